"""The default solver: τ as the mean power radiated under a few random diffuse loads, at as few lines as will do.

At low frequency so few load shapes radiate that all are solved, and nothing is random.
"""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.lines import DB_PER_RELATIVE
from studwall.hybrid.problem import Band
from studwall.hybrid.solvers.line_choice import EIGHTHS, FIVE_LINES, FOUR_LINES, LineShape, line_stages
from studwall.hybrid.solvers.resonances import is_damped
from studwall.hybrid.solvers.sampler import DRAFT, FULL, Sampler
from studwall.hybrid.solvers.sketch import Sketch

# Below this roughness, which is that of a loss factor of 0.016, four lines do for a draft.
_SMOOTH = 0.3
_FEW_POINTS = 200


def _line_shape(band: Band, sketch: Sketch | None) -> LineShape:
    """A cavity has sharp resonances only where it is not damped, and then only above the mass-air-mass resonance."""
    if is_damped(band.wall) or max(band.lines_hz) < band.wall.mass_air_mass_frequency:
        return LineShape.smooth(len(band.lines_hz), band.least_loss_factor)
    return LineShape.like(sketch.taus()) if sketch else LineShape.smooth(len(band.lines_hz), 0.0)


def _first_lines(band: Band, shape: LineShape) -> tuple[float, ...]:
    """A draft takes more where they are cheap, as they are on a frame of few points."""
    is_smooth, points = is_damped(band.wall) and shape.roughness < _SMOOTH, band.shapes.count
    if not band.problem.settings.quick or not (is_smooth or points):
        return EIGHTHS
    return FOUR_LINES if is_smooth and points > _FEW_POINTS else FIVE_LINES


def solve_band(band: Band, memory: float = np.inf, beside: float = 0.0) -> tuple[Array, Array]:
    """τ at each line, and its part in the standard error of their mean, which meets the settings' tolerance.

    `beside` is the τ of other paths, which will be added. A line that will not converge is solved exactly, if that
    fits in `memory` bytes.
    """
    settings, count = band.problem.settings, len(band.lines_hz)
    effort, allowed = DRAFT if settings.quick else FULL, (settings.allowed_error_db / DB_PER_RELATIVE) ** 2
    sketch = None if is_damped(band.wall) or band.problem.frame_path_only else Sketch(band)
    shape = _line_shape(band, sketch)
    if sketch:
        allowed *= effort.undamped_share
    sampler = Sampler(band, memory, effort, sketch)
    for stage in line_stages(count, _first_lines(band, shape)):
        chosen = np.union1d(stage, shape.peaks)
        sampler.start(chosen, shape.shape[chosen], allowed)
        taus, scatters, counts, _ = sampler.summary(chosen)
        shares, skipping = shape.filling(chosen, taus, scatters / counts)
        # Other paths dilute the error, but this path's own is never let more than double for that.
        total = (shares @ taus).sum()
        most = allowed * (total + min(total, count * beside)) ** 2
        if skipping <= effort.skipping_share * most:
            break
    variances = sampler.top_up(chosen, shares.sum(axis=0), min(most - skipping, effort.loads_share * most))
    taus = shares @ sampler.summary(chosen).taus
    if len(chosen) == count:
        return taus, np.sqrt(variances)
    return taus, taus * np.sqrt((skipping + variances.sum()) / (taus @ taus))
