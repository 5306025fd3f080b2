"""τ under given loads at a band's lines, with as little work as the allowed error lets it do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.matrix_free import Line
from studwall.hybrid.solvers.resonances import is_damped
from studwall.hybrid.solvers.stud_waves import StudWaves

# Complex values in one batch of fields; more would fall out of the processor's cache.
_BATCH_SIZE = 110_000
# The iteration's relative error, for each dB of standard error that is allowed. It is random, and averages out.
_ITERATION_ERROR_PER_DB = 0.2
_LOOSEST_ITERATION = 0.06
# This far above its resonances, a damped wall often does without the iteration. That is checked on a few loads in
# every so many solves, where τ may change by this share of the allowed error.
_ABOVE_RESONANCE, _CHECKED_EVERY, _LOADS_CHECKED, _SLIGHT_CHANGE = 3, 6, 3, 0.5
_MOST_CHANGE = 0.04


class Operators(NamedTuple):
    line: Line
    waves: PlaneWaves


class LineSolver:
    def __init__(self, band: Band) -> None:
        self._band, self._stud_waves = band, StudWaves.where_they_pay(band)
        wall, allowed_db = band.wall, band.problem.settings.allowed_error_db
        self._tolerance = min(_LOOSEST_ITERATION, _ITERATION_ERROR_PER_DB * allowed_db)
        self._slight = min(_MOST_CHANGE, _SLIGHT_CHANGE * allowed_db / DB_PER_RELATIVE)
        is_high = band.middle_hz > _ABOVE_RESONANCE * max(wall.mass_air_mass_frequencies, default=0)
        self._iterates, self._solves = not (is_damped(wall) and is_high), 0

    def operators(self, frequency: float) -> Operators:
        band = self._band
        return Operators(Line(band, frequency, self._stud_waves), PlaneWaves(band.wall.air, band.x, band.y, frequency))

    def taus(self, operators: Operators, loads: Array) -> Array:
        """Under each of the loads (loads, orders along x, orders along y)."""
        (line, waves), band = operators, self._band
        batch = max(1, _BATCH_SIZE // (len(band.wall.leaves) * band.wavenumbers.size))

        def by(solve: Callable[[Array, float], Array], chosen: Array) -> Array:
            parts = np.array_split(chosen, -(-len(chosen) // batch)) if len(chosen) > batch else [chosen]
            far = np.concatenate([solve(part, self._tolerance)[:, -1] for part in parts])
            return band.transmission(line.frequency, waves.radiated(far))

        if self._iterates:
            return by(line.solve, loads)
        found, is_checked = by(line.solve_roughly, loads), self._solves % _CHECKED_EVERY == 0
        self._solves += 1
        if is_checked:
            checked = by(line.solve, loads[:_LOADS_CHECKED])
            change = np.linalg.norm(found[: len(checked)] - checked)
            self._iterates = not change < self._slight * np.linalg.norm(checked)
            found[: len(checked)] = checked
            if self._iterates and len(loads) > len(checked):
                found[len(checked) :] = by(line.solve, loads[len(checked) :])
        return found
