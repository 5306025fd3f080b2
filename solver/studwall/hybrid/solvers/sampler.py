"""How many loads each of a band's lines gets, and what they tell."""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.operators.plane_waves import radiating_shapes
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.estimates import Estimate, Summary, summarised
from studwall.hybrid.solvers.line_solver import LineSolver, Operators
from studwall.hybrid.solvers.matrix_free import NotConverged
from studwall.hybrid.solvers.sketch import Sketch

_FEWEST_LOADS, _MOST_FIRST_LOADS = 2, 24
# The lines of a later stage need fewer loads, since the earlier ones then have more than their share.
_LATER_SHARE = 0.6
_LINES_KEPT, _MOST_BYTES_OF_A_LINE = 5, 70e6
# A diffuse field of more shapes than this scatters too little to pay for a control.
_MOST_SHAPES_CONTROLLED = 2000


class Effort(NamedTuple):
    """How hard a run or a draft tries. A share is of the variance that a band is allowed."""

    pilot_loads: int  # at a band's first line
    controlled_loads: int  # the fewest where there is a control, for what it leaves comes in rare large parts
    loads_by_shapes: dict[int, int]  # the fewest under so many shapes, for the power may all be in one of them
    shapes_solved_whole: int
    spare_loads: float  # first loads over those that should do; fewer would stop on low estimates, and bias τ
    skipping_share: float  # the most that may come of skipping lines
    loads_share: float  # and of the loads
    undamped_share: float  # what is aimed at where a cavity is undamped, since its scatter is harder to judge


FULL = Effort(
    pilot_loads=6,
    controlled_loads=4,
    loads_by_shapes={40: 8, 75: 5, 12_000: 3},
    shapes_solved_whole=24,
    spare_loads=1.6,
    skipping_share=0.35,
    loads_share=1.0,
    undamped_share=0.7,
)
DRAFT = Effort(
    pilot_loads=3,
    controlled_loads=2,
    loads_by_shapes={40: 8, 60: 5, 100: 3},
    shapes_solved_whole=18,
    spare_loads=4.0,
    skipping_share=0.64,
    loads_share=0.4,
    undamped_share=1.0,
)


class Sampler:
    """Lines are known by their index in the band. One that will not converge is solved exactly, if `memory` allows."""

    def __init__(self, band: Band, memory: float, effort: Effort, sketch: Sketch | None) -> None:
        self._band, self._memory, self._effort, self._solver = band, memory, effort, LineSolver(band)
        self._control = sketch if radiating_shapes(band.wall, band.middle_hz) < _MOST_SHAPES_CONTROLLED else None
        self._estimates: dict[int, Estimate] = {}
        self._generators: dict[int, np.random.Generator] = {}
        self._kept: dict[int, Operators] = {}

    def _improve(self, index: int, wanted: int) -> None:
        """Solves `wanted` more loads, or the whole line where that costs little more."""
        band, frequency, estimate = self._band, self._band.lines_hz[index], self._estimates[index]
        operators = self._kept.get(index) or self._solver.operators(frequency)
        try:
            if radiating_shapes(band.wall, frequency) <= max(1.5 * wanted, self._effort.shapes_solved_whole):
                estimate.settle(self._solver.taus(operators, operators.waves.principal()).sum())
            else:
                for count in estimate.plan_rounds(wanted):
                    loads = operators.waves.random(self._generators[index], count, estimate.strata)
                    controls = self._control.powers(frequency, operators.waves, loads) if self._control else None
                    estimate.add(self._solver.taus(operators, loads), controls)
                self._keep(index, operators)
            if not 0 < estimate.moments.tau < np.inf:
                raise NotConverged(f"the power radiated at {frequency:.0f} Hz was lost in rounding")
        except NotConverged as failure:
            if sizes.line_bytes(band.wall, band.problem.settings, "exact", frequency) > self._memory:
                raise SolverError(f"{failure}, and the wall is too large to solve that line exactly") from None
            estimate.settle(exact.transmission(Band(band.problem, band.lines_hz), frequency))

    def _keep(self, index: int, operators: Operators) -> None:
        """The lines that transmit most are the ones that will be given more loads. A draft seldom needs any."""
        size = 8 * self._band.shapes.count**2 + 1000 * self._band.wavenumbers.size
        if size <= _MOST_BYTES_OF_A_LINE and self._effort is FULL:
            self._kept[index] = operators
            if len(self._kept) > _LINES_KEPT:
                del self._kept[min(self._kept, key=lambda own: self._estimates[own].moments.tau)]

    def summary(self, chosen: Array) -> Summary:
        return summarised([self._estimates[index] for index in chosen])

    def start(self, chosen: Array, expected: Array, allowed: float) -> None:
        """Solves those of the lines that are new, with enough loads for a relative variance of about `allowed`.

        `expected` is their τ but for a factor. A line's load count comes from that and from the lines before it,
        never from its own scatter, which would bias it.
        """
        band, effort = self._band, self._effort
        share = effort.spare_loads * (_LATER_SHARE if self._estimates else 1)
        fewest = effort.controlled_loads if self._control else _FEWEST_LOADS
        shapes = radiating_shapes(band.wall, band.middle_hz)
        fewest = max([fewest, *(loads for most, loads in effort.loads_by_shapes.items() if shapes < most)])
        for place in np.argsort(-expected, kind="stable"):
            if (index := chosen[place]) not in self._estimates:
                scatter = summarised(list(self._estimates.values())).scatter if self._estimates else None
                part = expected[place] / expected.sum()
                wanted = effort.pilot_loads if scatter is None else np.ceil(share * part * scatter / allowed)
                seeds = band.problem.settings.seed, round(1e3 * band.lines_hz[index])
                self._estimates[index], self._generators[index] = Estimate(), np.random.default_rng(seeds)
                wanted = max(wanted, fewest, round(fewest * part * len(chosen)))
                self._improve(index, int(min(wanted, _MOST_FIRST_LOADS)))

    def top_up(self, chosen: Array, weights: Array, most: float) -> Array:
        """Adds loads until the variance of the lines' weighted sum is at most `most`; gives each line's part in it."""
        while True:
            _, scatters, counts, _ = self.summary(chosen)
            variances = weights**2 * scatters / counts
            if not variances.sum() > most:
                return variances
            # Neyman's allocation, which sends loads to the lines that scatter most.
            spreads = weights * np.sqrt(scatters)
            missing = np.ceil(1.1 * spreads * spreads.sum() / most).astype(int) - counts
            # Setting a line up again costs several loads, so a line that gets any more gets half as many again.
            missing = np.where(missing > 0, np.maximum(missing, counts // 2), 0)
            for place in np.argsort(-variances):
                if missing[place] > 0 and variances.sum() > most:
                    self._improve(chosen[place], max(_FEWEST_LOADS, missing[place]))
                    now = self.summary(chosen)
                    variances = weights**2 * now.scatters / now.counts
