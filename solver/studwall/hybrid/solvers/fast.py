"""The default solver: τ as the mean power radiated under a few random diffuse loads, at as few lines as will do.

At low frequency so few load shapes radiate that all are solved, and nothing is random.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.operators.plane_waves import PlaneWaves, radiating_shapes
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.estimates import Estimate, Summary, summarised
from studwall.hybrid.solvers.line_choice import LineShape, line_stages, roughness
from studwall.hybrid.solvers.matrix_free import Line, NotConverged
from studwall.hybrid.solvers.resonances import is_damped
from studwall.hybrid.solvers.sketch import Sketch
from studwall.hybrid.solvers.stud_waves import StudWaves

_MOST_FIRST_LOADS = 24
RR=0.7
# The lines of a later stage need fewer loads, since the earlier ones then have more than their share.
_LATER_SHARE = 0.6
_LINES_KEPT, _MOST_POINTS_KEPT = 5, 3000
# Complex values in one batch of fields; more would fall out of the processor's cache.
_BATCH_SIZE = 110_000
# The iteration's relative error, for each dB of standard error that is allowed. It is random, and averages out.
_ITERATION_ERROR_PER_DB = 0.2
_LOOSEST_ITERATION = 0.06
# A draft leaves the iteration out if it changes τ by less than this, this far above the cavities' resonances.
_SLIGHT_CHANGE, _ABOVE_RESONANCE = 0.035, 3
# A diffuse field of more shapes than this scatters too little to pay for a control.
_MOST_SHAPES_CONTROLLED = 2000


class _Effort(NamedTuple):
    """`skipping_share` is the most of a band's variance that may come of skipping lines. The first loads are
    `first_share` times those that should do: fewer would stop on low estimates, and bias τ.
    """

    pilot_loads: int
    shapes_solved_whole: int
    skipping_share: float
    first_share: float


_FULL, _DRAFT = _Effort(6, 24, 0.35, 1.25), _Effort(4, 10, 0.6, 2.5)


class _Operators(NamedTuple):
    line: Line
    waves: PlaneWaves
    sketch_weights: Array | None


class _BandSolver:
    def __init__(self, band: Band, memory: float) -> None:
        self._band, self._memory, self._settings = band, memory, band.problem.settings
        self.effort = _DRAFT if self._settings.quick else _FULL
        self._iteration_error = min(_LOOSEST_ITERATION, _ITERATION_ERROR_PER_DB * self._settings.allowed_error_db)
        self._stud_waves = StudWaves.where_they_pay(band)
        is_crossed = not band.problem.frame_path_only
        self.sketch = Sketch(band) if is_crossed and not is_damped(band.wall) else None
        self._estimates: dict[int, Estimate] = {}
        self._generators: dict[int, np.random.Generator] = {}
        self._kept: dict[int, _Operators] = {}
        is_high = band.middle_hz > _ABOVE_RESONANCE * max(band.wall.mass_air_mass_frequencies, default=0)
        may_skip_air = self._settings.quick and is_damped(band.wall) and is_high
        self._needs_air: bool | None = None if may_skip_air else True

    def _operators(self, frequency: float, is_random: bool) -> _Operators:
        band = self._band
        waves = PlaneWaves(band.wall.air, band.x, band.y, frequency)
        is_controlled = is_random and radiating_shapes(band.wall, band.middle_hz) < _MOST_SHAPES_CONTROLLED
        weights = self.sketch.weights(frequency, waves) if self.sketch and is_controlled else None
        return _Operators(Line(band, frequency, self._stud_waves), waves, weights)

    def _taus(self, operators: _Operators, loads: Array) -> Array:
        """Where the air adds little to the preconditioner under a draft's first loads, its later ones do without."""
        (line, waves, _), band = operators, self._band
        batch = max(1, _BATCH_SIZE // (len(band.wall.leaves) * band.wavenumbers.size))
        parts = np.array_split(loads, -(-len(loads) // batch)) if len(loads) > batch else [loads]

        def taus(solve: Callable[[Array, float], Array]) -> Array:
            far = np.concatenate([solve(part, self._iteration_error)[:, -1] for part in parts])
            return band.transmission(line.frequency, waves.radiated(far))

        found = taus(line.solve_roughly if self._needs_air is False else line.solve)
        if self._needs_air is None:
            self._needs_air = not np.linalg.norm(taus(line.solve_roughly) - found) < _SLIGHT_CHANGE * np.linalg.norm(found)
        return found

    def _improve(self, index: int, wanted: int) -> None:
        """Solves `wanted` more loads, or the whole line where that costs little more."""
        band, frequency, estimate = self._band, self._band.lines_hz[index], self._estimates[index]
        is_random = radiating_shapes(band.wall, frequency) > max(1.5 * wanted, self.effort.shapes_solved_whole)
        _, waves, weights = operators = self._kept.get(index) or self._operators(frequency, is_random)

        try:
            if is_random:
                for count in estimate.plan_rounds(wanted):
                    loads = waves.random(self._generators[index], count, estimate.strata)
                    controls = self.sketch.powers(weights, loads) if self.sketch and weights is not None else np.ones(count)
                    estimate.add(self._taus(operators, loads), controls)
                self._keep(index, operators)
            else:
                estimate.settle(self._taus(operators, waves.principal()).sum())
            if not 0 < estimate.moments.tau < np.inf:
                raise NotConverged(f"the power radiated at {frequency:.0f} Hz was lost in rounding")
        except NotConverged as failure:
            if sizes.line_bytes(band.wall, self._settings, "exact", frequency) > self._memory:
                raise SolverError(f"{failure}, and the wall is too large to solve that line exactly") from None
            estimate.settle(exact.transmission(Band(band.problem, band.lines_hz), frequency))

    def _keep(self, index: int, operators: _Operators) -> None:
        """The lines that transmit most are the ones that will be given more loads."""
        if self._band.shapes.count <= _MOST_POINTS_KEPT:
            self._kept[index] = operators
            if len(self._kept) > _LINES_KEPT:
                del self._kept[min(self._kept, key=lambda own: self._estimates[own].moments.tau)]

    def summary(self, chosen: Array) -> Summary:
        return summarised([self._estimates[index] for index in chosen])

    def start(self, chosen: Array, allowed: float) -> None:
        """Solves those of the lines that are new, with enough loads for a relative variance of about `allowed`.

        A line's load count comes from the lines before it, never from its own scatter, which would bias it.
        """
        share = self.effort.first_share * (_LATER_SHARE if self._estimates else 1)
        for index in chosen:
            if index not in self._estimates:
                wanted = self.effort.pilot_loads
                if self._estimates and (scatter := summarised(list(self._estimates.values())).scatter) is not None:
                    wanted = int(np.ceil(share * scatter / (allowed * len(chosen))))
                self._estimates[index] = Estimate()
                self._generators[index] = np.random.default_rng(
                    [self._settings.seed, round(1e3 * self._band.lines_hz[index])]
                )
                self._improve(index, min(max(wanted, 2), _MOST_FIRST_LOADS))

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
                    self._improve(chosen[place], max(2, missing[place]))
                    now = self.summary(chosen)
                    variances = weights**2 * now.scatters / now.counts


def solve_band(band: Band, memory: float = np.inf, beside: float = 0.0) -> tuple[Array, Array]:
    """τ at each line, and its part in the standard error of their mean, which meets the settings' tolerance.

    `beside` is the τ of other paths, which will be added. A line that will not converge is solved exactly, if that
    fits in `memory` bytes.
    """
    settings, solver, count = band.problem.settings, _BandSolver(band, memory), len(band.lines_hz)
    allowed, stages = (settings.allowed_error_db / DB_PER_RELATIVE) ** 2, line_stages(count, settings.quick)
    if is_damped(band.wall):
        shape = LineShape(count, roughness(band.least_loss_factor))
    else:
        shape = LineShape(count, RR, solver.sketch.taus() if solver.sketch and len(stages) > 1 else None)
    for stage in stages:
        chosen = np.union1d(stage, shape.peaks)
        solver.start(chosen, allowed)
        taus, scatters, counts, _ = solver.summary(chosen)
        shares, skipping = shape.filling(chosen, taus, scatters / counts)
        # Other paths dilute the error, but this one is never let be more than twice as rough for that.
        total = (shares @ taus).sum()
        most = allowed * (total + min(total, count * beside)) ** 2
        if skipping <= solver.effort.skipping_share * most:
            break
    variances = solver.top_up(chosen, shares.sum(axis=0), most - skipping)
    taus = shares @ solver.summary(chosen).taus
    if len(chosen) == count:
        return taus, np.sqrt(variances)
    return taus, taus * np.sqrt((skipping + variances.sum()) / (taus @ taus))
