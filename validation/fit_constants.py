"""Fits the nine constants of the refined model, leaves each series of tests out in turn, and each mechanism.

    python validation/fit_constants.py fit|ablate IMPORTED_FOLDER MEASURED_FOLDER WORK_FOLDER

IMPORTED_FOLDER comes from import_measured.py. `fit` leaves WORK_FOLDER/left_out.json for record_errors.py: what
leaving a wall's series out does to its curve, and the constants of each such fit.

The fit has two stages. First each series gets a flanking level of its own, so that the wall's constants do not absorb
the laboratories. Then those constants are held, and the two of the surround are fitted again for all series at once.
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from response import (
    CONSTANTS,
    FOR_DIFFERENCES,
    REACH,
    Response,
    acting_inside,
    constants_at,
    responses,
    solve,
)
from series import AMERICAN_SERIES, is_typical_value, is_written_in_full, series_of
from studwall.arrays import Array
from studwall.io.walls.measurements import TNO_FOLDER, Specimen, load_specimens
from studwall.prediction.cases import Case
from studwall.ratings import bands
from studwall.ratings.unrounded import unrounded_ratings
from studwall.results import rating_values

# The fit minimises the sum of the squares of each kind's RMS error times its weight.
WEIGHTS = {"thirds": 2.0, "octaves": 2.0, "TNO's ratings": 1.0, "tested STC": 1.0, "typical STC": 0.7}
# In dB for a step of a constant, and for 6 dB of a series' flanking. It holds what the data hardly fix.
PULL_DB = 0.4
OF_SURROUND = [list(CONSTANTS).index(name) for name in ("surround_mobility", "edge_stiffness")]
ABLATIONS = {
    "nothing": {},
    "the clamp": {"clamp_mm": 0},
    "the film": {"film_gap_mm": 0},
    "the wool's damping of the stud": {"wool_damping": 0},
    "the studs' resistance": {"stud_resistance": 0},
    "scattering into the fill": {"fill_scattering": 0},
    "the tracks' path": {"track_lever_mm": 0},
    "the perimeter": {"perimeter": False},
    "the channels' pivot": {"channel_pivot": False},
    "shear": {"thick_leaves": False},
}


class Fitted(NamedTuple):
    """The constants as steps from their centres: with one typical surround, and with a level in dB for each series."""

    typical: Array
    by_series: Array
    flanking_db: dict[str, float]


def fitted_walls(imported: Path, measured: Path) -> list[Specimen]:
    """TNO's walls, all stud walls with a curve, the North American tests, and every eighth of the code's values."""
    table = load_specimens(imported)
    code = [specimen for specimen in table if is_typical_value(specimen)]
    tested = [
        specimen
        for specimen in table
        if specimen.curve or (series_of(specimen) in AMERICAN_SERIES and not is_typical_value(specimen))
    ]
    thirds = filter(is_written_in_full, load_specimens(measured / "thirds"))
    return [*load_specimens(TNO_FOLDER), *load_specimens(measured / "spectra"), *thirds, *tested, *code[::8]]


def kind_of(specimen: Specimen) -> str:
    if specimen.curve:
        return "octaves" if bands.are_octaves(specimen.curve) else "thirds"
    if series_of(specimen) == "TNO":
        return "TNO's ratings"
    return "typical STC" if is_typical_value(specimen) else "tested STC"


def errors_of(specimen: Specimen, r_db: Array) -> list[float]:
    """By band from 100 Hz if it has a curve, and else of its ratings. Rw and STC round down, by 0.5 on average."""
    if specimen.curve:
        predicted = bands.like(dict(zip(bands.BANDS_HZ, r_db, strict=True)), specimen.curve)
        return [level - specimen.curve[band] for band, level in predicted.items() if band >= 100]
    predicted = unrounded_ratings(bands.BANDS_HZ, r_db)
    measured = rating_values(specimen.ratings)
    names = ["rw", "rw_c", "rw_ctr"] if series_of(specimen) == "TNO" else ["stc"]
    return [predicted[name] - 0.5 * (name in ("rw", "stc")) - measured[name] for name in names if name in measured]


def errors_by_kind(specimens: list[Specimen], curves: list[Array]) -> dict[str, Array]:
    errors = defaultdict(list)
    for specimen, r_db in zip(specimens, curves, strict=True):
        errors[kind_of(specimen)] += errors_of(specimen, r_db)
    return {kind: np.array(found) for kind, found in errors.items()}


def curves_at(known: dict[Path, Response], specimens: list[Specimen], steps: Array, flanking_db: dict) -> list[Array]:
    return [known[specimen.path].r_db(steps, flanking_db.get(series_of(specimen), 0.0)) for specimen in specimens]


def fit(known: dict[Path, Response], specimens: list[Specimen]) -> Fitted:
    series = sorted({series_of(specimen) for specimen in specimens})
    count = len(CONSTANTS)

    def residuals(steps: Array, levels_db: Array) -> Array:
        curves = curves_at(known, specimens, steps, dict(zip(series, levels_db, strict=True)))
        by_kind = errors_by_kind(specimens, curves)
        weighted = [WEIGHTS[kind] * errors / np.sqrt(len(errors)) for kind, errors in by_kind.items()]
        return np.concatenate([*weighted, PULL_DB * steps, PULL_DB * levels_db / 6])

    bounds = np.array([REACH] * count + [20.0] * len(series))
    first = least_squares(lambda x: residuals(x[:count], x[count:]), 0 * bounds, bounds=(-bounds, bounds)).x

    def with_surround(surround_steps: Array) -> Array:
        steps = first[:count].copy()
        steps[OF_SURROUND] = surround_steps
        return steps

    no_levels = np.zeros(len(series))
    second = least_squares(lambda x: residuals(with_surround(x), no_levels), [0, 0], bounds=(-REACH, REACH)).x
    return Fitted(with_surround(second), first[:count], dict(zip(series, first[count:].tolist(), strict=True)))


def errors_row(specimens: list[Specimen], curves: list[Array]) -> str:
    errors = errors_by_kind(specimens, curves)
    return " | ".join(f"{np.sqrt(np.mean(errors[kind] ** 2)):.2f}" if kind in errors else "–" for kind in WEIGHTS)


def constants_row(steps: Array) -> str:
    return " | ".join(f"{value:.3g}" for value in constants_at(steps).values())


def cross_validate(specimens: list[Specimen], work: Path) -> None:
    solved = responses([specimen.wall for specimen in specimens], work)
    known = {specimen.path: response for specimen, response in zip(specimens, solved, strict=True)}
    whole = fit(known, specimens)
    shifts = {}
    constants = {}
    left_out_curves = {}
    print(f"| left out | {' | '.join(CONSTANTS)} |")
    for series in whole.flanking_db:
        steps = fit(known, [specimen for specimen in specimens if series_of(specimen) != series]).typical
        constants[series] = constants_at(steps)
        print(f"| {series} | {constants_row(steps)} |", flush=True)
        for specimen in specimens:
            if series_of(specimen) == series:
                response = known[specimen.path]
                left_out_curves[specimen.path] = response.r_db(steps)
                shifts[specimen.path.stem] = (response.r_db(steps) - response.r_db(whole.typical)).tolist()
    print(f"| nothing | {constants_row(whole.typical)} |")
    print("Steps from the centre:", whole.typical.round(2), f"of at most {REACH}")
    print("With a level for each series:", constants_row(whole.by_series))
    print("Flanking by series, in dB:", {series: round(level, 1) for series, level in whole.flanking_db.items()})
    print(f"| RMS error | {' | '.join(WEIGHTS)} |")
    ways = {
        "in the fit, with a surround for each series": curves_at(known, specimens, whole.by_series, whole.flanking_db),
        "in the fit, with the typical surround": curves_at(known, specimens, whole.typical, {}),
        "each series left out, with the typical surround": [left_out_curves[specimen.path] for specimen in specimens],
    }
    for name, curves in ways.items():
        print(f"| {name} | {errors_row(specimens, curves)} |")
    (work / "left_out.json").write_text(json.dumps({"shifts_db": shifts, "constants": constants}))


def _ablated(specimen: Specimen, change: dict) -> Case:
    """A wall that the mechanism does not touch is left as it is, so that its solution is reused."""
    wall = specimen.wall
    idle = {"clamp_mm", "film_gap_mm", "wool_damping", "stud_resistance", "fill_scattering"} - set(acting_inside(wall))
    if wall.frame.channel is None:
        idle.add("channel_pivot")
    changes = {f"refined.{key}": value for key, value in change.items() if key not in idle}
    return Case(wall.replace(changes), FOR_DIFFERENCES, wall.name)


def ablate(specimens: list[Specimen], work: Path) -> None:
    print(f"| taken out | {' | '.join(WEIGHTS)} |")
    for name, change in ABLATIONS.items():
        predictions = solve(work, [_ablated(specimen, change) for specimen in specimens])
        curves = [np.array(prediction.hybrid) for prediction in predictions]
        print(f"| {name} | {errors_row(specimens, curves)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("task", choices=("fit", "ablate"))
    for argument in ("imported", "measured", "work"):
        parser.add_argument(argument, type=Path)
    arguments = parser.parse_args()
    chosen = fitted_walls(arguments.imported, arguments.measured)
    print(f"{len(chosen)} walls")
    (cross_validate if arguments.task == "fit" else ablate)(chosen, arguments.work)
