"""How a wall's curve responds to the refined model's fitted constants, in a form that is quick to evaluate.

The two paths by the leaves' edges are explicit in their constants. What passes through the wall is solved, at the
centre values and one step to either side of each, and its R is taken as a quadratic in the steps.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from studwall import Settings, Wall
from studwall.arrays import Array
from studwall.hybrid.operators.perimeter import passed_by_edge
from studwall.prediction.cases import Batch, Case
from studwall.ratings import bands
from studwall.results import Prediction

# Name: (centre, step as a factor). One and a half steps each way are the range that is physically plausible.
CONSTANTS = {
    "clamp_mm": (19, 1.4),
    "film_gap_mm": (0.057, 1.5),
    "wool_damping": (0.11, 2),
    "timber_patch_mm": (13, 1.5),
    "stud_resistance": (0.45, 2),
    "fill_scattering": (0.4, 1.8),
    "track_lever_mm": (4.4, 1.5),
    "surround_mobility": (1e-4, 2),
    "edge_stiffness": (1.2e7, 2),
}
REACH = 1.5
AS_USERS_RUN = Settings(tolerance_db=0.2)
# Enough for the difference between two solutions, which share their lines and their random loads.
FOR_DIFFERENCES = Settings(lines_per_band=4, tolerance_db=0.5)


def constants_at(steps: Array) -> dict[str, float]:
    pairs = zip(CONSTANTS.items(), steps, strict=True)
    return {name: float(centre * factor**step) for (name, (centre, factor)), step in pairs}


CENTRE = constants_at(np.zeros(len(CONSTANTS)))


def with_constants(wall: Wall, constants: dict[str, float]) -> Wall:
    return wall.replace({f"refined.{name}": value for name, value in constants.items()})


def acting_inside(wall: Wall) -> list[str]:
    """The constants that change what passes through this wall."""
    frame = wall.frame
    cavity = wall.cavity
    is_steel_bridge = not frame.is_timber and frame.layout != "double"
    acts = {
        "clamp_mm": is_steel_bridge or frame.channel is not None,
        "film_gap_mm": is_steel_bridge or frame.channel is not None,
        "wool_damping": is_steel_bridge and cavity.is_filled,
        "timber_patch_mm": frame.is_timber and frame.layout != "double" and frame.channel is None,
        "stud_resistance": not cavity.is_filled,
        "fill_scattering": cavity.is_filled and cavity.fill < cavity.depth,
    }
    return [name for name, is_acting in acts.items() if is_acting]


def solve(folder: Path, cases: list[Case]) -> list[Prediction]:
    with Batch(folder, None, None).running() as batch:
        batch.solve(cases)
        return [batch.result(case) for case in cases]


def _through_db(prediction: Prediction) -> Array:
    lines = prediction.lines
    return -10 * np.log10(lines.tau.mean(axis=1) - lines.perimeter_tau - lines.track_tau)


@dataclass(frozen=True)
class Response:
    """`slopes` and `curvatures` are (constants, bands), in dB a step. The others are (bands,), at the centre."""

    wall: Wall
    through_db: Array
    slopes: Array
    curvatures: Array
    track_tau: Array
    surround_tau: Array
    # (leaves, bands): the edge stiffness, over the centre's, at which half the squared force passes.
    corners: Array

    def r_db(self, steps: Array, flanking_db: float = 0.0) -> Array:
        """`flanking_db` is how much more than the typical surround this one lets through."""
        ratios = {name: value / CENTRE[name] for name, value in constants_at(steps).items()}
        through = 10 ** (-(self.through_db + steps @ self.slopes + steps**2 @ self.curvatures) / 10)
        tracks = self.track_tau * ratios["track_lever_mm"] ** 4
        passed = np.prod((1 + self.corners**2) / (1 + (self.corners / ratios["edge_stiffness"]) ** 2), axis=0)
        surround = self.surround_tau * passed * ratios["surround_mobility"] ** 2 * 10 ** (flanking_db / 10)
        return -10 * np.log10(through + tracks + surround)


def _cases(wall: Wall) -> list[Case]:
    """The centre twice, and then a step up and a step down for each constant that acts inside the wall."""
    centre = with_constants(wall, CENTRE)
    cases = [Case(centre, AS_USERS_RUN), Case(centre, FOR_DIFFERENCES)]
    for name in acting_inside(wall):
        value, factor = CONSTANTS[name]
        cases += [Case(with_constants(centre, {name: value * step}), FOR_DIFFERENCES) for step in (factor, 1 / factor)]
    return [replace(case, label=wall.name) for case in cases]


def _response(solved: list[Prediction]) -> Response:
    full, coarse, *stepped = solved
    wall = full.wall
    slopes = np.zeros((len(CONSTANTS), len(bands.BANDS_HZ)))
    curvatures = np.zeros_like(slopes)
    for name, up, down in zip(acting_inside(wall), stepped[::2], stepped[1::2], strict=True):
        index = list(CONSTANTS).index(name)
        slopes[index] = (_through_db(up) - _through_db(down)) / 2
        curvatures[index] = (_through_db(up) + _through_db(down)) / 2 - _through_db(coarse)
    shares = [[passed_by_edge(wall, leaf, bands.centre(band)) for band in bands.BANDS_HZ] for leaf in wall.leaves]
    corners = np.sqrt(1 / np.square(shares) - 1)
    return Response(
        wall, _through_db(full), slopes, curvatures, full.lines.track_tau, full.lines.perimeter_tau, corners
    )


def responses(walls: list[Wall], folder: Path) -> list[Response]:
    """Solutions are kept in `folder`, so a second call is quick."""
    by_wall = [_cases(wall) for wall in walls]
    solved = iter(solve(folder, [case for cases in by_wall for case in cases]))
    return [_response([next(solved) for _ in cases]) for cases in by_wall]
