"""τ under given loads at a band's lines, with as little work as the allowed error lets it do."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.damping import is_damped
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.transmission import transmission_coefficient
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.deck_record import DeckRecord
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem

# `Band.cavities`, or the same with a memory.
Cavities = Callable[[float], list[Faces]]


class Operators(NamedTuple):
    """The wall and the diffuse field at one line."""

    system: WallSystem
    waves: PlaneWaves

    @classmethod
    def at(
        cls, band: Band, frequency: float, frame_waves: FrameWaves | None = None, cavities: list[Faces] | None = None
    ) -> "Operators":
        system = WallSystem(band, frequency, frame_waves, cavities)
        return cls(system, PlaneWaves(band.wall.air, band.x, band.y, frequency))


class _Response(NamedTuple):
    """The radiating leaf's displacements (loads, m, n), and τ under each load."""

    fields: Array
    taus: Array


class LoadSolver:
    def __init__(self, band: Band, cavities: Cavities | None = None) -> None:
        allowed_db = band.problem.settings.allowed_error_db
        self._band = band
        self._cavities = cavities or band.cavities
        self._frame_waves = FrameWaves.where_they_pay(band)
        self._tolerance = min(tuning.LOOSEST_ITERATION, tuning.ITERATION_ERROR_PER_DB * allowed_db)
        self._slight_change = min(tuning.MOST_CHANGE, tuning.SLIGHT_SHARE_OF_ERROR * allowed_db / DB_PER_RELATIVE)
        highest_resonance = max(band.wall.mass_air_mass_frequencies, default=0)
        is_far_above_resonance = band.middle_hz > tuning.ABOVE_RESONANCE * highest_resonance
        self._iterates = not (is_damped(band.wall) and is_far_above_resonance)
        self._rough_solves = 0
        self.deck = DeckRecord(band) if band.problem.records_point_loads else None

    def operators(self, frequency: float) -> Operators:
        return Operators.at(self._band, frequency, self._frame_waves, self._cavities(frequency))

    def _response(self, solve: Callable[[Array, float, int], Array], operators: Operators, loads: Array) -> _Response:
        band = self._band
        batch_size = tuning.BATCH_SIZE_OF_LARGE_FRAMES if self._frame_waves else tuning.BATCH_SIZE
        in_a_batch = max(1, batch_size // (len(band.wall.leaves) * band.wavenumbers.size))
        batches = np.array_split(loads, math.ceil(len(loads) / in_a_batch)) if len(loads) > in_a_batch else [loads]
        # τ is the same both ways, and by reciprocity, loads on the last leaf also tell what a point load radiates.
        loaded, radiating = (0, -1) if self.deck is None else (-1, 0)
        fields = np.concatenate([solve(batch, self._tolerance, loaded)[:, radiating] for batch in batches])
        taus = transmission_coefficient(band.wall, operators.system.frequency, operators.waves.radiated(fields))
        return _Response(fields, taus)

    def _checked_response(self, operators: Operators, loads: Array) -> _Response:
        """Where the preconditioner alone may do, that is checked now and then.

        If a check fails, the band is iterated from there on.
        """
        system = operators.system
        if self._iterates:
            return self._response(system.solve, operators, loads)
        fields, taus = self._response(system.solve_roughly, operators, loads)
        is_checked = self._rough_solves % tuning.CHECKED_EVERY == 0
        self._rough_solves += 1
        if is_checked:
            iterated = self._response(system.solve, operators, loads[: tuning.LOADS_CHECKED])
            count = len(iterated.taus)
            change = np.linalg.norm(taus[:count] - iterated.taus)
            self._iterates = not change < self._slight_change * np.linalg.norm(iterated.taus)
            fields[:count], taus[:count] = iterated
            if self._iterates and len(loads) > count:
                fields[count:], taus[count:] = self._response(system.solve, operators, loads[count:])
        return _Response(fields, taus)

    def taus(self, operators: Operators, loads: Array) -> Array:
        """(loads,): τ under each of the loads (loads, m, n)."""
        fields, taus = self._checked_response(operators, loads)
        if self.deck is not None:
            self.deck.add(operators.system, fields, taus, self._tolerance)
        return taus

    def whole_tau(self, operators: Operators) -> float:
        """τ under every load shape that radiates, which takes the place of any random loads at this line."""
        if self.deck is not None:
            self.deck.forget(operators.system.frequency)
        return self.taus(operators, operators.waves.principal()).sum()
