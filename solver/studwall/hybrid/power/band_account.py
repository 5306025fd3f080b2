"""A band's balance of power, from a few of its lines."""

import math
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.operators.plane_waves import radiating_shapes
from studwall.hybrid.power.balance import RADIATED, balance_of
from studwall.hybrid.power.diffuse_state import DiffuseState, diffuse_state
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.load_solver import Operators
from studwall.hybrid.solvers.interface import SolvedLines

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
    share_so_far = np.cumsum(taus) / taus.sum()
    lines, times = np.unique(np.searchsorted(share_so_far, middles), return_counts=True)
    return lines, times / count


def _one_sample_each(states: list[DiffuseState]) -> Array:
    """(lines, points): the forces on the frame when each line's loads act together, with random phases."""
    generator = np.random.default_rng(0)
    samples = []
    for state in states:
        phases = np.exp(2j * np.pi * generator.random(len(state.loads)))
        samples.append(phases @ state.on_frame)
    return np.array(samples)


def band_account(band: Band, solved: SolvedLines, count: int = LINES) -> BandAccount:
    """The band must be in single precision."""
    lines, weights = lines_by_transmission(solved.parts, count)
    frequencies = np.array(band.lines_hz)[lines]
    shapes = radiating_shapes(band.wall, band.middle_hz)
    loads = next(loads for most, loads in _LOADS_BY_SHAPES.items() if shapes < most)
    are_all_kept = solved.operators.keys() >= set(lines.tolist())
    frame_waves = None if are_all_kept else FrameWaves.where_they_pay(band)
    states = []
    balances = []
    for line, frequency in zip(lines.tolist(), frequencies.tolist(), strict=True):
        operators = solved.operators.get(line) or Operators.at(band, frequency, frame_waves)
        states.append(diffuse_state(band, frequency, loads, operators))
        balances.append(balance_of(band, states[-1]))

    entering = np.array([balance.entering for balance in balances])
    taken = {name: np.array([balance.taken[name] for balance in balances]) for name in balances[0].taken}
    by_cavity = np.array([balance.by_cavity for balance in balances])
    by_points = np.array([balance.by_points for balance in balances])
    received = by_cavity + by_points.sum(axis=1)
    # A single leaf receives nothing by either path.
    per_received = weights / np.where(received == 0, 1.0, received)
    per_radiated = weights / taken[RADIATED]
    return BandAccount(
        entering=float(per_radiated @ entering),
        taken={name: float(per_radiated @ of_lines) for name, of_lines in taken.items()},
        by_cavity=per_received @ by_cavity,
        by_points=per_received @ by_points,
        frequencies=frequencies,
        on_frame=np.sqrt(per_radiated)[:, None] * _one_sample_each(states),
    )
