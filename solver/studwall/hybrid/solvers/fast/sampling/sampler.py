"""How many loads each of a band's lines gets, and what they tell."""

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.band import Band
from studwall.hybrid.operators.plane_waves import radiating_shapes
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.sampling.estimates import Estimate, Summary, summarised
from studwall.hybrid.solvers.fast.sampling.sketch import Sketch
from studwall.hybrid.solvers.fast.solving.load_solver import LoadSolver, Operators
from studwall.hybrid.solvers.fast.solving.wall_system import NotConverged
from studwall.hybrid.solvers.fast.tuning import Effort


class Sampler:
    """Lines are known by their index in the band. One that will not converge is solved exactly, if `memory` allows."""

    def __init__(self, band: Band, solver: LoadSolver, memory: float, effort: Effort, sketch: Sketch | None) -> None:
        self._band = band
        self._solver = solver
        self._memory = memory
        self._effort = effort
        self._shapes = radiating_shapes(band.wall, band.middle_hz)
        self._control = sketch if self._shapes < tuning.MOST_SHAPES_CONTROLLED else None
        self._estimates: dict[int, Estimate] = {}
        self._generators: dict[int, np.random.Generator] = {}
        self.kept: dict[int, Operators] = {}
        wanted = len(band.lines_hz) if band.keeps_lines else effort.lines_kept
        self._room = min(wanted, sizes.lines_that_fit(band.shapes.count, band.wavenumbers.size))

    def _add_random_loads(self, line: int, operators: Operators, wanted: int) -> None:
        frequency = self._band.lines_hz[line]
        estimate = self._estimates[line]
        for count in estimate.plan_rounds(wanted):
            loads = operators.waves.random(self._generators[line], count, estimate.strata)
            controls = self._control.powers(frequency, operators.waves, loads) if self._control else None
            estimate.add(self._solver.taus(operators, loads), controls)

    def _improve(self, line: int, wanted: int) -> None:
        """Solves `wanted` more loads, or the whole line where that costs little more."""
        band = self._band
        frequency = band.lines_hz[line]
        estimate = self._estimates[line]
        affordable = max(tuning.WHOLE_LINE_MARGIN * wanted, self._effort.shapes_solved_whole)
        try:
            operators = self.kept.get(line) or self._solver.operators(frequency)
            if radiating_shapes(band.wall, frequency) <= affordable:
                estimate.settle(self._solver.whole_tau(operators))
            else:
                self._add_random_loads(line, operators, wanted)
            if not 0 < estimate.moments.tau < np.inf:
                raise NotConverged(f"the power radiated at {frequency:.0f} Hz was lost in rounding")
            self._keep(line, operators)
        except (NotConverged, np.linalg.LinAlgError) as failure:
            if sizes.line_bytes(band.wall, band.problem.settings, "exact", frequency) > self._memory:
                raise SolverError(f"{failure}, and the wall is too large to solve that line exactly") from None
            estimate.settle(exact.transmission(Band(band.problem, band.lines_hz), frequency))

    def _keep(self, line: int, operators: Operators) -> None:
        """The lines that transmit most are the ones that will be given more loads, or a balance of power."""
        if self._band.keeps_lines or not self._estimates[line].is_whole:
            self.kept[line] = operators
        if len(self.kept) > self._room:
            del self.kept[min(self.kept, key=lambda kept: self._estimates[kept].moments.tau)]

    def summary(self, chosen: Array) -> Summary:
        return summarised([self._estimates[line] for line in chosen])

    @property
    def _fewest_loads(self) -> int:
        by_control = self._effort.controlled_loads if self._control else tuning.FEWEST_LOADS
        by_shapes = [loads for shapes, loads in self._effort.loads_by_shapes.items() if self._shapes < shapes]
        return max([by_control, *by_shapes])

    def start(self, chosen: Array, expected: Array, relative_variance: float) -> None:
        """Solves those of the lines that are new, with enough loads for about this variance of the band's τ.

        `expected` is their τ but for a factor. A line with the share w of it gets w s² / `relative_variance` loads, and
        some to spare. The scatter s² comes from the lines before it, never from its own loads, which would bias it.
        """
        spare = self._effort.spare_loads * (tuning.LATER_SHARE if self._estimates else 1)
        fewest = self._fewest_loads
        for place in np.argsort(-expected, kind="stable"):
            line = chosen[place]
            if line in self._estimates:
                continue
            scatter = summarised(list(self._estimates.values())).scatter if self._estimates else None
            share = expected[place] / expected.sum()
            wanted = (
                self._effort.pilot_loads if scatter is None else np.ceil(spare * share * scatter / relative_variance)
            )
            wanted = max(wanted, fewest, round(fewest * share * len(chosen)))
            # Seeded by the frequency, so that a line's loads do not depend on which others are solved.
            seeds = self._band.problem.settings.seed, round(1e3 * self._band.lines_hz[line])
            self._generators[line] = np.random.default_rng(seeds)
            self._estimates[line] = Estimate()
            self._improve(line, int(min(wanted, tuning.MOST_FIRST_LOADS)))

    def top_up(self, chosen: Array, weights: Array, allowed: float) -> Array:
        """Adds loads until the variance of the lines' weighted sum is at most `allowed`; gives each line's part in it.

        By Neyman's allocation, a line of weight w whose loads have the deviation s gets w s · Σ (w s) / `allowed`.
        """
        while True:
            summary = self.summary(chosen)
            variances = weights**2 * summary.scatters / summary.counts
            if not variances.sum() > allowed:
                return variances
            spreads = weights * np.sqrt(summary.scatters)
            needed = np.ceil(tuning.TOP_UP_MARGIN * spreads * spreads.sum() / allowed).astype(int)
            missing = needed - summary.counts
            # Setting a line up again costs several loads, so a line that gets any more gets half as many again.
            missing = np.where(missing > 0, np.maximum(missing, summary.counts // 2), 0)
            for place in np.argsort(-variances):
                if missing[place] > 0 and variances.sum() > allowed:
                    self._improve(chosen[place], max(tuning.FEWEST_LOADS, missing[place]))
                    summary = self.summary(chosen)
                    variances = weights**2 * summary.scatters / summary.counts
