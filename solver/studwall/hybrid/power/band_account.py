"""A band's balance of power, from a few of its lines."""

import math
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.operators.plane_waves import radiating_shapes
from studwall.hybrid.power.balance import RADIATED, balance_of
from studwall.hybrid.power.diffuse_state import diffuse_state
from studwall.hybrid.solvers.fast.solving.row_waves import FrameWaves

# More lines and loads cost time in proportion. validation/shares.py gives the error that these leave.
LINES = 3
_LOADS_BY_SHAPES = {100: 8, 600: 4, math.inf: 2}


class BandAccount(NamedTuple):
    """Powers are over the one that is radiated. `by_cavity` and `by_points` (points,) are shares, and sum to one.

    `on_frame` (lines, points) is one sample of the forces on the frame at each of `frequencies`, for a unit of
    radiated power.
    """

    entering: float
    taken: dict[str, float]
    by_cavity: float
    by_points: Array
    frequencies: Array
    on_frame: Array


def lines_by_transmission(taus: Array, count: int) -> tuple[Array, Array]:
    """Lines that each stand for an equal part of the band's τ, and their weights. A strong one may take several."""
    middles = (np.arange(count) + 0.5) / count
    lines, times = np.unique(np.searchsorted(np.cumsum(taus) / taus.sum(), middles), return_counts=True)
    return lines, times / count


def band_account(band: Band, taus: Array, count: int = LINES) -> BandAccount:
    """`taus` is τ through the wall at each of the band's lines. The band must be in single precision."""
    lines, weights = lines_by_transmission(taus, count)
    frequencies = np.array(band.lines_hz)[lines]
    shapes = radiating_shapes(band.wall, band.middle_hz)
    loads = next(loads for most, loads in _LOADS_BY_SHAPES.items() if shapes < most)
    frame_waves = FrameWaves.where_they_pay(band)
    states = [diffuse_state(band, frequency, loads, frame_waves) for frequency in frequencies.tolist()]
    balances = [balance_of(band, state) for state in states]

    per_radiated = weights / [balance.taken[RADIATED] for balance in balances]
    per_received = weights / [balance.by_cavity + balance.by_points.sum() or 1.0 for balance in balances]
    generator = np.random.default_rng(0)
    samples = [np.exp(2j * np.pi * generator.random(len(state.loads))) @ state.on_frame for state in states]
    return BandAccount(
        entering=float(per_radiated @ [balance.entering for balance in balances]),
        taken={name: float(per_radiated @ [of_line.taken[name] for of_line in balances]) for name in balances[0].taken},
        by_cavity=per_received @ [balance.by_cavity for balance in balances],
        by_points=per_received @ np.array([balance.by_points for balance in balances]),
        frequencies=frequencies,
        on_frame=np.sqrt(per_radiated)[:, None] * samples,
    )
