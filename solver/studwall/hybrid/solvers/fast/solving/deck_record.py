"""What a floor's solves say of its deck, gathered line by line."""

from collections import defaultdict

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.deck import ZONES, Deck
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from studwall.hybrid.solvers.interface import DeckLines


class DeckRecord:
    """The deck's motion is kept as a ratio to τ under the same loads, so that it gains from all that sharpens τ."""

    def __init__(self, band: Band) -> None:
        self._deck = Deck(band)
        self._squares: dict[float, Array] = defaultdict(lambda: np.zeros(ZONES))
        self._taus: dict[float, float] = defaultdict(float)
        self._mobilities: dict[float, Array] = {}

    def add(self, system: WallSystem, displacements: Array, taus: Array, tolerance: float) -> None:
        """`displacements` (loads, m, n) are the deck's, under loads from below that gave these τ."""
        frequency = system.frequency
        self._squares[frequency] += self._deck.mean_squares(displacements)
        self._taus[frequency] += taus.sum()
        if frequency not in self._mobilities:
            under_hammers = system.solve_roughly(self._deck.hammers, tolerance)[:, 0]
            self._mobilities[frequency] = self._deck.mobilities(under_hammers, frequency)

    def forget(self, frequency: float) -> None:
        self._squares.pop(frequency, None)
        self._taus.pop(frequency, None)

    def _nearest(self, frequency: float) -> float:
        return min(self._mobilities, key=lambda solved: abs(solved - frequency))

    def lines(self, lines_hz: list[float], chosen: Array, taus: Array, shares: Array) -> DeckLines:
        """`taus` are those of the `chosen` lines, which have these `shares` (lines, chosen) in all the lines."""
        solved = [self._nearest(lines_hz[line]) for line in chosen]
        per_tau = np.array([2 * np.pi * at * self._squares[at] / self._taus[at] for at in solved])
        mobilities = np.array([self._mobilities[self._nearest(frequency)] for frequency in lines_hz])
        return DeckLines(shares @ (taus[:, None] * per_tau), mobilities)
