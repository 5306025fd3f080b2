"""The default solver: τ as the mean power radiated under a few random diffuse loads, at as few lines as will do.

At low frequency so few load shapes radiate that all are solved, and nothing is random.
"""

import numpy as np

from studwall.arrays import Array
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.operators.plane_waves import PlaneWaves, radiating_shapes
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.estimates import Estimate, load_scatters
from studwall.hybrid.solvers.line_choice import filled_in, line_stages, skipping_variance
from studwall.hybrid.solvers.matrix_free import Line, NotConverged
from studwall.hybrid.solvers.resonances import is_damped
from studwall.hybrid.solvers.stud_waves import StudWaves

_PILOT_LOADS, _MOST_FIRST_LOADS = 6, 24
_LINES_KEPT, _MOST_POINTS_KEPT = 5, 1500
# Complex values in one batch of fields; more would fall out of the processor's cache.
_BATCH_SIZE = 110_000
# The iteration's relative error, for each dB of standard error that is allowed. It is random, and averages out.
_ITERATION_ERROR_PER_DB = 0.2
_LOOSEST_ITERATION = 0.06
# The first loads are this many times those that should do. Fewer would stop on low estimates, and bias τ.
_FIRST_SHARE = 1.15
# An undamped cavity transmits in rare spikes, so a draft of it starts with more lines and aims at less variance.
_SPIKY_SHARE = 0.5


class _BandSolver:
    def __init__(self, band: Band, memory: float) -> None:
        self._band, self._memory, self._settings = band, memory, band.problem.settings
        self._relative_scatters: list[float] = []
        self._stud_waves = StudWaves.where_they_pay(band)
        self._kept: list[Estimate] = []
        self._iteration_error = min(_LOOSEST_ITERATION, _ITERATION_ERROR_PER_DB * self._settings.allowed_error_db)

    def improve(self, estimate: Estimate, wanted: int) -> None:
        """Solves `wanted` more loads, or the whole line where that costs little more."""
        band, frequency = self._band, estimate.frequency
        line, waves = estimate.operators or (
            Line(band, frequency, self._stud_waves),
            PlaneWaves(band.wall.air, band.x, band.y, frequency),
        )
        batch = max(1, _BATCH_SIZE // (len(band.wall.leaves) * band.wavenumbers.size))

        def taus(loads: Array) -> list[float]:
            parts = np.array_split(loads, -(-len(loads) // batch))
            far = np.concatenate([line.solve(part, self._iteration_error)[:, -1] for part in parts])
            return band.transmission(frequency, waves.radiated(far)).tolist()

        try:
            if radiating_shapes(band.wall, frequency) <= max(1.5 * wanted, 24):
                estimate.value = sum(taus(waves.principal()))
            else:
                for count in estimate.plan_rounds(wanted):
                    estimate.samples += taus(waves.random(estimate.generator, count, estimate.strata))
                self._keep(estimate, (line, waves))
            if not 0 < estimate.tau < np.inf:
                raise NotConverged(f"the power radiated at {frequency:.0f} Hz was lost in rounding")
        except NotConverged as failure:
            if sizes.line_bytes(band.wall, self._settings, "exact", frequency) > self._memory:
                raise SolverError(f"{failure}, and the wall is too large to solve that line exactly") from None
            estimate.value = exact.transmission(Band(band.problem, band.lines_hz), frequency)

    def _keep(self, estimate: Estimate, operators: tuple[Line, PlaneWaves]) -> None:
        """The lines that transmit most are the ones that will be given more loads."""
        if estimate.operators is None and self._band.shapes.count <= _MOST_POINTS_KEPT:
            estimate.operators = operators
            self._kept = sorted([*self._kept, estimate], key=lambda own: own.tau)
            if len(self._kept) > _LINES_KEPT:
                self._kept.pop(0).operators = None

    def start(self, estimate: Estimate, loads_per_scatter: float) -> None:
        """A line's load count comes from the lines before it, never from its own scatter, which would bias it."""
        scatters = self._relative_scatters
        wanted = max(2, int(np.ceil(loads_per_scatter * sum(scatters) / len(scatters)))) if scatters else _PILOT_LOADS
        self.improve(estimate, min(wanted, _MOST_FIRST_LOADS))
        if estimate.value is None:
            scatters += [estimate.scatter / estimate.tau**2] * (len(estimate.samples) - estimate.strata)

    def top_up(self, estimates: list[Estimate], allowed: float) -> Array:
        """Adds loads until the relative variance of the lines' sum is `allowed`; gives each line's variance."""
        while True:
            scatters, counts = load_scatters(estimates)
            variances, most = scatters / counts, allowed * sum(estimate.tau for estimate in estimates) ** 2
            if not variances.sum() > most:
                return variances
            # Neyman's allocation, which sends loads to the lines that scatter most.
            spreads = np.sqrt(scatters)
            missing = np.ceil(1.1 * spreads * spreads.sum() / most).astype(int) - counts
            # Setting a line up again costs several loads, so a line that gets any more gets half as many again.
            missing = np.where(missing > 0, np.maximum(missing, counts // 2), 0)
            for index in np.argsort(-variances):
                if missing[index] > 0 and variances.sum() > most:
                    self.improve(estimates[index], max(2, missing[index]))
                    variances[index] = np.divide(*load_scatters(estimates))[index]


def solve_band(band: Band, memory: float = np.inf) -> tuple[Array, Array]:
    """τ at each line, and its part in the standard error of their mean, which meets the settings' tolerance.

    A line that will not converge is solved exactly, if that fits in `memory` bytes.
    """
    settings, solver, count = band.problem.settings, _BandSolver(band, memory), len(band.lines_hz)
    allowed = (settings.allowed_error_db / DB_PER_RELATIVE) ** 2
    is_spiky = not is_damped(band.wall)
    if settings.quick and is_spiky:
        allowed = max(_SPIKY_SHARE * allowed, (settings.tolerance_db / DB_PER_RELATIVE) ** 2)
    stages, known = line_stages(count, settings.quick and not is_spiky), dict[int, Estimate]()
    # A draft counts on stopping early, and shares its error with the lines that it skips.
    loads_per_scatter = 2.5 / (allowed * len(stages[0])) if settings.quick else _FIRST_SHARE / (allowed * count)
    for chosen in stages:
        for index in chosen:
            if index not in known:
                frequency = band.lines_hz[index]
                known[index] = Estimate(frequency, np.random.default_rng([settings.seed, round(1e3 * frequency)]))
                solver.start(known[index], loads_per_scatter)
        estimates = [known[index] for index in chosen]
        taus, noise = np.array([estimate.tau for estimate in estimates]), np.divide(*load_scatters(estimates))
        skipping = skipping_variance(taus, noise, count)
        if skipping == 0 or skipping + noise.sum() / taus.sum() ** 2 <= allowed:
            break
    variances = solver.top_up(estimates, allowed - skipping)
    taus = np.array([estimate.tau for estimate in estimates])
    if len(chosen) == count:
        return taus, np.sqrt(variances)
    all_taus = filled_in(chosen, taus, count)
    relative_error = np.sqrt(skipping + variances.sum() / taus.sum() ** 2)
    return all_taus, all_taus * (relative_error * all_taus.sum() / np.linalg.norm(all_taus))
