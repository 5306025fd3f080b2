"""What random loads have told of τ at one line, and how far it can be trusted."""

from dataclasses import dataclass, field

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.solvers.matrix_free import Line

# Fewer strata would gain little, and would make the scatter harder to judge.
_FEWEST_STRATA, _MOST_STRATA = 4, 20
_MOST_AT_ONCE = 64


@dataclass
class Estimate:
    """What is known of one line: its value, or τ under each load so far, which come in rounds of `strata`."""

    frequency: float
    generator: np.random.Generator
    value: float | None = None
    samples: list[float] = field(default_factory=list)
    strata: int = 1
    operators: tuple[Line, PlaneWaves] | None = None

    @property
    def tau(self) -> float:
        return sum(self.samples) / len(self.samples) if self.value is None else self.value

    @property
    def scatter(self) -> float:
        """The variance of one load, about the mean of its stratum."""
        if self.value is not None:
            return 0.0
        return float(np.reshape(self.samples, (-1, self.strata)).var(axis=0, ddof=1).mean())

    def plan_rounds(self, wanted: int) -> list[int]:
        """How many loads to draw at a time, for about `wanted` more. It takes two rounds to see the scatter.

        Where many more are wanted, it starts afresh, for finer strata are worth more than the loads so far.
        """
        finer, rounds = min(_MOST_STRATA, wanted // 2), -(-wanted // self.strata)
        if finer >= _FEWEST_STRATA and finer > self.strata and wanted >= 1.5 * len(self.samples):
            self.samples, self.strata, rounds = [], finer, wanted // finer
        at_once = _MOST_AT_ONCE // self.strata
        return [min(at_once, rounds - done) * self.strata for done in range(0, rounds, at_once)]


def load_scatters(estimates: list[Estimate]) -> tuple[Array, Array]:
    """For each line, the variance of one load and the number of loads.

    A few loads that miss a line's rare large values look both low and steady. So no line is taken to scatter less
    than its band does on the whole, or the loads would stop early with too small an error.
    """
    own = np.array([estimate.scatter for estimate in estimates])
    counts = np.array([max(1, len(estimate.samples)) for estimate in estimates])
    squares = np.array([estimate.tau**2 * (estimate.value is None) for estimate in estimates])
    if not squares.any():
        return own, counts
    return np.maximum(own, squares * own.sum() / squares.sum()), counts
