"""The default solver: τ as the mean power radiated under a few random diffuse loads, at as few lines as will do.

At low frequency so few load shapes radiate that all are solved, and nothing is random.
"""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.operators.plane_waves import radiating_shapes
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.estimates import Estimate, Summary, summarised
from studwall.hybrid.solvers.line_choice import LineShape, line_stages
from studwall.hybrid.solvers.line_solver import LineSolver, Operators
from studwall.hybrid.solvers.matrix_free import NotConverged
from studwall.hybrid.solvers.resonances import is_damped
from studwall.hybrid.solvers.sketch import Sketch

_FEWEST_LOADS, _MOST_FIRST_LOADS = 2, 24
# A field of few shapes can have its power in one, which a few loads would miss. Loads times shapes are at least this.
_FEW_SHAPES, _LOADS_FOR_FEW_SHAPES = 300, 8
# The lines of a later stage need fewer loads, since the earlier ones then have more than their share.
_LATER_SHARE = 0.6
_LINES_KEPT, _MOST_BYTES_OF_A_LINE = 5, 70e6
# A diffuse field of more shapes than this scatters too little to pay for a control.
_MOST_SHAPES_CONTROLLED = 2000
_FORESEEN_ABOVE = 2.6


class _Effort(NamedTuple):
    """`skipping_share` is the most of a band's variance that may come of skipping lines.

    A line's first loads are `first_share` times those that should do: fewer would stop on low estimates, and bias τ.
    What a control leaves of the scatter comes in rare large parts, so such a line has at least `controlled_loads`.
    """

    pilot_loads: int
    controlled_loads: int
    shapes_solved_whole: int
    skipping_share: float
    first_share: float


_FULL = _Effort(pilot_loads=6, controlled_loads=4, shapes_solved_whole=24, skipping_share=0.25, first_share=1.6)
_DRAFT = _Effort(pilot_loads=4, controlled_loads=2, shapes_solved_whole=18, skipping_share=0.6, first_share=2.5)


class _Sampler:
    """Solves loads at a band's lines, which are known by their index, and keeps what they told."""

    def __init__(self, band: Band, memory: float, effort: _Effort, sketch: Sketch | None) -> None:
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
        if size <= _MOST_BYTES_OF_A_LINE and self._effort is _FULL:
            self._kept[index] = operators
            if len(self._kept) > _LINES_KEPT:
                del self._kept[min(self._kept, key=lambda own: self._estimates[own].moments.tau)]

    def summary(self, chosen: Array) -> Summary:
        return summarised([self._estimates[index] for index in chosen])

    def start(self, chosen: Array, expected: Array, allowed: float) -> None:
        """Solves those of the lines that are new, with enough loads for a relative variance of about `allowed`.

        `expected` is their τ but for a factor. A line's load count comes from that and from the lines before it, never from its own scatter, which would bias it.
        """
        band, effort = self._band, self._effort
        share = effort.first_share * (_LATER_SHARE if self._estimates else 1)
        fewest = effort.controlled_loads if self._control else _FEWEST_LOADS
        fewest = max(fewest, min(_LOADS_FOR_FEW_SHAPES, int(_FEW_SHAPES / radiating_shapes(band.wall, band.middle_hz))))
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


def _line_shape(band: Band, sketch: Sketch | None) -> LineShape:
    """A cavity has sharp resonances only where it is not damped, and then only above the mass-air-mass resonance."""
    if is_damped(band.wall) or max(band.lines_hz) < band.wall.mass_air_mass_frequency:
        return LineShape.smooth(len(band.lines_hz), band.least_loss_factor)
    return LineShape.like(sketch.taus()) if sketch else LineShape.smooth(len(band.lines_hz), 0.0)


def _starts_sparse(band: Band) -> bool:
    """In a draft, but not just above an undamped cavity's resonance, where a frame moves the peaks of the sketch."""
    lowest = band.wall.mass_air_mass_frequency
    is_unforeseen = not is_damped(band.wall) and lowest < max(band.lines_hz) < _FORESEEN_ABOVE * lowest
    return band.problem.settings.quick and not is_unforeseen


def solve_band(band: Band, memory: float = np.inf, beside: float = 0.0) -> tuple[Array, Array]:
    """τ at each line, and its part in the standard error of their mean, which meets the settings' tolerance.

    `beside` is the τ of other paths, which will be added. A line that will not converge is solved exactly, if that
    fits in `memory` bytes.
    """
    settings, count = band.problem.settings, len(band.lines_hz)
    effort, allowed = _DRAFT if settings.quick else _FULL, (settings.allowed_error_db / DB_PER_RELATIVE) ** 2
    sketch = None if is_damped(band.wall) or band.problem.frame_path_only else Sketch(band)
    shape = _line_shape(band, sketch)
    sampler = _Sampler(band, memory, effort, sketch)
    for stage in line_stages(count, _starts_sparse(band)):
        chosen = np.union1d(stage, shape.peaks)
        sampler.start(chosen, shape.shape[chosen], allowed)
        taus, scatters, counts, _ = sampler.summary(chosen)
        shares, skipping = shape.filling(chosen, taus, scatters / counts)
        # Other paths dilute the error, but this path's own is never let more than double for that.
        total = (shares @ taus).sum()
        most = allowed * (total + min(total, count * beside)) ** 2
        if skipping <= effort.skipping_share * most:
            break
    variances = sampler.top_up(chosen, shares.sum(axis=0), most - skipping)
    taus = shares @ sampler.summary(chosen).taus
    if len(chosen) == count:
        return taus, np.sqrt(variances)
    return taus, taus * np.sqrt((skipping + variances.sum()) / (taus @ taus))
