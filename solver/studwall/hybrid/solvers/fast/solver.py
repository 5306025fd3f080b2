"""The fast solver for one band: τ under a few random diffuse loads, at as few lines as will do.

At low frequency so few load shapes radiate that all are solved, and nothing is random.
"""

from functools import lru_cache

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.damping import is_damped
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.sampling.line_choice import LineShape, line_stages
from studwall.hybrid.solvers.fast.sampling.sampler import Sampler
from studwall.hybrid.solvers.fast.sampling.sketch import Sketch
from studwall.hybrid.solvers.fast.solving.load_solver import LoadSolver
from studwall.hybrid.solvers.interface import Solved, SolvedLines


def _least_loss_factor(band: Band) -> float:
    """The least loss factor of the wall's modes.

    One that is mostly in a member of the frame loses energy in the leaves as well.
    """
    shortest = np.s_[:, -1, -1]
    of_leaves = float(np.min(np.angle(band.plates.stiffness[shortest]) - np.angle(band.plates.mass[shortest])))
    of_members = [member.section.material.loss_factor for member in band.problem.frame.framing.members]
    return min([of_leaves, *((of_member + min(of_leaves, 2 * of_member)) / 2 for of_member in of_members)])


def _line_shape(band: Band, sketch: Sketch | None) -> LineShape:
    """A cavity has sharp resonances only where it is not damped, and then only above the mass-air-mass resonance."""
    if is_damped(band.wall) or max(band.lines_hz) < band.wall.mass_air_mass_frequency:
        return LineShape.smooth(len(band.lines_hz), _least_loss_factor(band))
    return LineShape.like(sketch.taus()) if sketch else LineShape.smooth(len(band.lines_hz), 0.0)


def _first_lines(band: Band, shape: LineShape) -> tuple[float, ...]:
    """A draft takes more where they are cheap, as they are on a frame of few points."""
    is_smooth = is_damped(band.wall) and shape.roughness < tuning.SMOOTH_ROUGHNESS
    points = band.shapes.count
    if not band.problem.settings.quick or not (is_smooth or points):
        return tuning.EIGHTHS
    return tuning.FOUR_LINES if is_smooth and points > tuning.FEW_POINTS else tuning.FIVE_LINES


def solve_band(band: Band, memory: float = np.inf, other_tau: float = 0.0) -> Solved:
    """τ at every line. The variance of their sum, from skipping lines and from the loads, meets the tolerance ε in dB:

        var(skipping) + var(loads) <= (ε ln(10)/10 · Σ τ)².

    `other_tau` is that of other paths, which will be added. A line that will not converge is solved exactly, if that
    fits in `memory` bytes.
    """
    settings = band.problem.settings
    count = len(band.lines_hz)
    effort = tuning.effort_of(settings.quick)
    relative_variance = (settings.allowed_error_db / DB_PER_RELATIVE) ** 2
    if is_damped(band.wall) or band.problem.frame_path_only:
        sketch = None
        load_solver = LoadSolver(band)
    else:
        cavities = lru_cache(tuning.CAVITIES_KEPT)(band.cavities)
        sketch = Sketch(band, cavities)
        load_solver = LoadSolver(band, cavities)
        relative_variance *= effort.undamped_share
    shape = _line_shape(band, sketch)
    sampler = Sampler(band, load_solver, memory, effort, sketch)

    # Add lines until skipping the rest costs little enough.
    for stage in line_stages(count, _first_lines(band, shape)):
        chosen = np.union1d(stage, shape.peaks)
        sampler.start(chosen, shape.shape[chosen], relative_variance)
        summary = sampler.summary(chosen)
        filling = shape.filling(chosen, summary.taus, summary.variances)
        total = (filling.shares @ summary.taus).sum()
        # Other paths dilute the error, but this path's own is never let more than double for that.
        allowed = relative_variance * (total + min(total, count * other_tau)) ** 2
        if filling.variance <= effort.skipping_share * allowed:
            break

    # Add loads until they fit in what is left.
    left_for_loads = min(allowed - filling.variance, effort.loads_share * allowed)
    variances = sampler.top_up(chosen, filling.shares.sum(axis=0), left_for_loads)
    of_chosen = sampler.summary(chosen).taus
    taus = filling.shares @ of_chosen
    record = load_solver.deck
    deck = record.lines(band.lines_hz, chosen, of_chosen, filling.shares) if record else None
    parts = np.bincount(chosen, filling.shares.sum(axis=0) * of_chosen, count)
    lines = SolvedLines(np.maximum(parts, 0), sampler.kept)
    if len(chosen) == count:
        return Solved(taus, np.sqrt(variances), deck, lines)
    return Solved(taus, taus * np.sqrt((filling.variance + variances.sum()) / (taus @ taus)), deck, lines)


class FastSolver:
    precision: type = np.float32

    def lines_in_a_task(self, lines_per_band: int) -> int:
        """All, for it chooses among them."""
        return lines_per_band

    def relative_work(self, modes: Array) -> Array:
        """The air's work grows with the modes, and the frame's is the same in every band."""
        return modes + modes.max() / 3

    def solve(self, band: Band, lines: slice, memory: float, other_tau: float) -> Solved:
        return solve_band(band, memory, other_tau)
