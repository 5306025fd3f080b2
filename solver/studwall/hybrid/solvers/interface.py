"""What every solver does: it gives τ at some of a band's lines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band

if TYPE_CHECKING:
    from studwall.hybrid.solvers.fast.solving.load_solver import Operators


class DeckLines(NamedTuple):
    """(lines, zones) each: the power in W that 1 N² on a floor's deck radiates below, and its mobility in m/(N s)."""

    radiated: Array
    mobility: Array


class SolvedLines(NamedTuple):
    """The part of a band's τ (lines,) that each solved line stands for, and some lines' operators, by index."""

    parts: Array
    operators: Mapping[int, "Operators"]


class Solved(NamedTuple):
    """(lines,) each: τ, and each line's part in the standard error of their sum.

    `fast` also gives a floor's `deck`, and the `lines` that it solved.
    """

    tau: Array
    tau_error: Array
    deck: DeckLines | None = None
    lines: SolvedLines | None = None


class Solver(Protocol):
    @property
    def precision(self) -> type:
        """The precision of the real numbers in the `Band` that it is given."""
        ...

    def lines_in_a_task(self, lines_per_band: int) -> int:
        """How many lines it solves in one call. Calls may run side by side."""
        ...

    def relative_work(self, modes: Array) -> Array:
        """(bands,): for the progress bar, from the number of a leaf's modes in each band."""
        ...

    def solve(self, band: Band, lines: slice, memory: float, other_tau: float) -> Solved:
        """It may take `memory` bytes. `other_tau` is that of other paths, which will be added to the result."""
        ...


@dataclass(frozen=True)
class DirectSolver:
    """One that factors the wall's matrix at each line by itself, and so has no error to report."""

    transmission: Callable[[Band, float], float]
    precision: type = np.float64

    def lines_in_a_task(self, lines_per_band: int) -> int:
        """Few, so that the cores share the top band, which is most of the work."""
        return 2

    def relative_work(self, modes: Array) -> Array:
        """Factoring grows as the cube of the modes, and assembling as the square."""
        return modes**2.7

    def solve(self, band: Band, lines: slice, memory: float, other_tau: float) -> Solved:
        tau = np.array([self.transmission(band, frequency) for frequency in band.lines_hz[lines]])
        return Solved(tau, np.zeros_like(tau))
