"""What a thin-walled stud weighs, and how stiff it is, per metre of its length."""

import numpy as np

from studwall.arrays import Array
from studwall.wall.base import GPA, MM
from studwall.wall.sections.profile import Profile

_STRIPS = 200


def _strips(profile: Profile) -> tuple[Array, Array, Array, Array]:
    """The mid-line cut fine: each strip's middle (n, 2) as (x, z), its direction (n, 2), length and thickness."""
    points = np.array(profile.outline.points)
    sides = np.diff(points, axis=0)
    middles = points[:-1, None] + sides[:, None] * ((np.arange(_STRIPS) + 0.5) / _STRIPS)[:, None]
    lengths = np.linalg.norm(sides, axis=1)
    per_segment = sides / lengths[:, None], lengths / _STRIPS, np.array(profile.outline.thicknesses)
    directions, widths, thicknesses = (np.repeat(values, _STRIPS, axis=0) for values in per_segment)
    return middles.reshape(-1, 2), directions, widths, thicknesses


def _in_web(profile: Profile) -> Array:
    """Which strips lie between the two flanges."""
    z = _strips(profile)[0][:, 1]
    near, far = np.flatnonzero(z < 1e-6), np.flatnonzero(z > profile.depth - 1e-6)
    first, last = (near[-1], far[0]) if near[0] < far[0] else (far[-1], near[0])
    return (np.arange(len(z)) > first) & (np.arange(len(z)) < last)


def _solid_shares(profile: Profile) -> Array:
    """The share of each strip's length that holes leave."""
    z = _strips(profile)[0][:, 1]
    shares = np.ones_like(z)
    for row in profile.holes:
        low, high = row.span(profile.depth)
        is_pierced = _in_web(profile) & (z > low) & (z < high)
        shares -= is_pierced * row.area / ((high - low) * row.spacing_mm * MM)
    return shares


def mass_per_metre(profile: Profile) -> float:
    """kg/m."""
    _, _, lengths, thicknesses = _strips(profile)
    return float(profile.material.density * np.sum(lengths * thicknesses * _solid_shares(profile)))


def bending_stiffness(profile: Profile) -> float:
    """EI across the wall in N m², at a section through the holes."""
    middles, _, lengths, thicknesses = _strips(profile)
    areas, z = lengths * thicknesses * (_solid_shares(profile) == 1), middles[:, 1]
    return float(profile.material.youngs_modulus_gpa * GPA * np.sum(areas * (z - np.average(z, weights=areas)) ** 2))


def crushing_stiffness(profile: Profile) -> float:
    """N/m per metre, for line loads that press the web's two ends together, which are free to turn.

    By Castigliano's theorem: a strip yields by its distance from the load's line in bending, and along itself in
    compression. It is linear, and says nothing of buckling.
    """
    middles, directions, lengths, thicknesses = _strips(profile)
    modulus = profile.material.youngs_modulus_gpa * GPA / (1 - profile.material.poisson**2)
    levers = middles[:, 0] - profile.flanges[0].heel
    compliances = 12 * levers**2 / thicknesses**3 + directions[:, 1] ** 2 / thicknesses
    return float(modulus / np.sum((compliances * lengths / _solid_shares(profile))[_in_web(profile)]))
