"""What a thin-walled stud weighs, and how stiff it is, per metre of its length."""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.wall.base import GPA, MM
from studwall.wall.sections.profile import Profile

_STRIPS = 200


class _Strips(NamedTuple):
    """The mid-line cut fine. `middles` and `directions` are (n, 2) as (x, z). Sizes are in m."""

    middles: Array
    directions: Array
    widths: Array
    thicknesses: Array


def _strips(profile: Profile) -> _Strips:
    points = np.array(profile.outline.points)
    sides = np.diff(points, axis=0)
    middles = points[:-1, None] + sides[:, None] * ((np.arange(_STRIPS) + 0.5) / _STRIPS)[:, None]
    lengths = np.linalg.norm(sides, axis=1)
    return _Strips(
        middles=middles.reshape(-1, 2),
        directions=np.repeat(sides / lengths[:, None], _STRIPS, axis=0),
        widths=np.repeat(lengths / _STRIPS, _STRIPS),
        thicknesses=np.repeat(profile.outline.thicknesses, _STRIPS),
    )


def _in_web(profile: Profile) -> Array:
    """Which strips lie between the two flanges."""
    z = _strips(profile).middles[:, 1]
    near = np.flatnonzero(z < 1e-6)
    far = np.flatnonzero(z > profile.depth - 1e-6)
    first, last = (near[-1], far[0]) if near[0] < far[0] else (far[-1], near[0])
    return (np.arange(len(z)) > first) & (np.arange(len(z)) < last)


def _solid_shares(profile: Profile) -> Array:
    """The share of each strip's length that holes leave."""
    z = _strips(profile).middles[:, 1]
    shares = np.ones_like(z)
    for row in profile.holes:
        low, high = row.span(profile.depth)
        is_pierced = _in_web(profile) & (z > low) & (z < high)
        shares -= is_pierced * row.area / ((high - low) * row.spacing_mm * MM)
    return shares


def mass_per_metre(profile: Profile) -> float:
    """ρ ∫ t ds in kg/m, less the holes."""
    _, _, lengths, thicknesses = _strips(profile)
    return float(profile.material.density * np.sum(lengths * thicknesses * _solid_shares(profile)))


def bending_stiffness(profile: Profile) -> float:
    """EI = E ∫ (z - z̄)² t ds across the wall, in N m², at a section through the holes."""
    middles, _, lengths, thicknesses = _strips(profile)
    areas = lengths * thicknesses * (_solid_shares(profile) == 1)
    z = middles[:, 1]
    return float(profile.material.youngs_modulus_gpa * GPA * np.sum(areas * (z - np.average(z, weights=areas)) ** 2))


def crushing_stiffness(profile: Profile) -> float:
    """N/m per metre, for line loads that press the web's two ends together, which are free to turn.

    By Castigliano's theorem, a strip yields by its distance x from the loads in bending, and along itself in
    compression:

        1/k = (1 - ν²)/E · ∫ (12 x²/t³ + (dz/ds)²/t) ds.

    It is linear, and says nothing of buckling.
    """
    middles, directions, lengths, thicknesses = _strips(profile)
    modulus = profile.material.youngs_modulus_gpa * GPA / (1 - profile.material.poisson**2)
    levers = middles[:, 0] - profile.flanges[0].heel
    compliances = 12 * levers**2 / thicknesses**3 + directions[:, 1] ** 2 / thicknesses
    return float(modulus / np.sum((compliances * lengths / _solid_shares(profile))[_in_web(profile)]))
