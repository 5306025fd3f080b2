"""Fits the constants of the refined model, cross-validates them by source, and takes each mechanism out in turn.

    python validation/fit_constants.py fit|ablate IMPORTED_FOLDER SPECTRA_FOLDER WORK_FOLDER

IMPORTED_FOLDER comes from import_measured.py. Each band of each wall is made a quadratic in the logarithms of the
constants, through solutions at a centre and one step to either side, and the fit is made on those. `fit` leaves
WORK_FOLDER/left_out.json for record_errors.py: what leaving a wall's source out does to its curve.
"""

import argparse
import json
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from import_measured import AMERICAN
from studwall import Settings
from studwall.io.walls.measurements import TNO_FOLDER, load_specimens
from studwall.prediction.cases import Batch, Case
from studwall.ratings import bands
from studwall.ratings.unrounded import unrounded_ratings
from studwall.results import rating_values

SETTINGS = Settings(lines_per_band=4, tolerance_db=0.5)
# Name: (centre, step as a factor). The search stays within one and a half steps, which is the plausible range.
CONSTANTS = {
    "clamp_mm": (16, 1.5),
    "film_gap_mm": (0.055, 1.6),
    "stud_resistance": (0.65, 2),
    "fill_scattering": (0.22, 2),
    "surround_mobility": (1e-4, 2),
    "edge_stiffness": (1.1e7, 2),
}
REACH = 1.5
SOURCES = ("TNO", "North American", "catalogue")
ABLATIONS = {
    "nothing (the refined model)": {},
    "the clamp": {"refined.clamp_mm": 0},
    "the film": {"refined.film_gap_mm": 0},
    "the studs' resistance": {"refined.stud_resistance": 0},
    "scattering into the fill": {"refined.fill_scattering": 0},
    "the perimeter": {"refined.perimeter": False},
    "the edges' share of the damping": {"refined.edge_share": 0},
}


def source_of(specimen):
    if specimen.path.parent == TNO_FOLDER:
        return "TNO"
    return "North American" if specimen.wall.name.startswith((*AMERICAN, "ASHRAE")) else "catalogue"


def fitted_walls(imported, spectra):
    """Those of TNO, all with a curve, the North American laboratory tests, and every eighth of the building code's."""
    others = load_specimens(imported)
    code = [specimen for specimen in others if specimen.wall.name.startswith("NBC")][::8]
    tested = [
        specimen
        for specimen in others
        if specimen.curve or source_of(specimen) == "North American" and "NBC" not in specimen.wall.name
    ]
    return [*load_specimens(TNO_FOLDER), *load_specimens(spectra), *tested, *code]


def bearing_on(wall):
    """The constants that matter to a wall; solutions for the others are spared."""
    frame = wall.frame
    cavity = wall.cavity
    is_apart = frame.layout != "single"
    names = ["clamp_mm", "film_gap_mm"] if frame.channel or not (frame.is_timber or frame.layout == "double") else []
    names += [] if cavity.is_filled else ["stud_resistance"]
    names += ["fill_scattering"] if cavity.is_filled and cavity.fill < 0.75 * cavity.depth else []
    return names + (["surround_mobility", "edge_stiffness"] if is_apart else [])


def constants_at(steps):
    pairs = zip(CONSTANTS.items(), steps, strict=True)
    return {name: float(centre * factor**step) for (name, (centre, factor)), step in pairs}


def solve(folder, walls):
    """R by band for each wall."""
    cases = [Case(wall, SETTINGS) for wall in walls]
    with Batch(folder, None, None).running() as batch:
        batch.solve(cases)
        return [np.array(batch.result(case).hybrid.r_db) for case in cases]


def terms(steps):
    return np.array([1, *steps, *np.square(steps)])


def design(wall):
    unit = np.eye(len(CONSTANTS))
    active = [name in bearing_on(wall) for name in CONSTANTS]
    return [0 * unit[0], *(sign * unit[index] for index, sign in product(np.flatnonzero(active), (1, -1)))]


def octave_errors(specimen, r_db):
    predicted, measured = (
        bands.in_octaves(curve) for curve in (dict(zip(bands.BANDS_HZ, r_db, strict=True)), specimen.curve)
    )
    return [predicted[band] - level for band, level in measured.items() if band >= 125]


def rating_errors(specimen, r_db):
    """Of the STC where that is what was measured, else of Rw and its sums. Rw and STC round down, by 0.5 on average."""
    predicted = unrounded_ratings(bands.BANDS_HZ, r_db)
    measured = rating_values(specimen.ratings)
    names = ["stc"] if source_of(specimen) == "North American" else ["rw", "rw_c", "rw_ctr"]
    return {
        name: predicted[name] - 0.5 * (name in ("rw", "stc")) - measured[name] for name in names if name in measured
    }


def fit(pairs):
    """Least squares on three RMS errors: the curves' octaves (counted twice), TNO's ratings, and the STCs."""

    def residuals(steps):
        octaves = []
        ratings = {source: [] for source in SOURCES}
        for specimen, surface in pairs:
            r_db = terms(steps) @ surface
            octaves += octave_errors(specimen, r_db)
            ratings[source_of(specimen)] += [] if specimen.curve else rating_errors(specimen, r_db).values()
        groups = [np.array(errors) / np.sqrt(len(errors)) for errors in (octaves, *ratings.values()) if errors]
        # The pull is 0.6 dB a step. It keeps a constant that the data hardly fix from running to a bound.
        return np.concatenate([2 * groups[0], *groups[1:], 0.6 * steps])

    return least_squares(residuals, np.zeros(len(CONSTANTS)), bounds=(-REACH, REACH)).x


def errors_row(specimens, curves):
    """RMS of the octaves; mean absolute error in TNO's Rw and Rw+Ctr, and in STC."""
    octaves = [error for pair in zip(specimens, curves, strict=True) for error in octave_errors(*pair)]
    cells = [f"{np.sqrt(np.mean(np.square(octaves))):.2f}" if octaves else "–"]
    for source, name in (("TNO", "rw"), ("TNO", "rw_ctr"), ("North American", "stc")):
        found = [rating_errors(*pair) for pair in zip(specimens, curves, strict=True) if source_of(pair[0]) == source]
        sizes = [abs(errors[name]) for errors in found if name in errors]
        cells.append(f"{np.mean(sizes):.1f}" if sizes else "–")
    return " | ".join(cells)


def cross_validate(specimens, work):
    designs = [design(specimen.wall) for specimen in specimens]
    walls = [
        specimen.wall.replace({f"refined.{name}": value for name, value in constants_at(steps).items()})
        for specimen, points in zip(specimens, designs, strict=True)
        for steps in points
    ]
    solutions = iter(solve(work, walls))
    surfaces = [
        np.linalg.lstsq([terms(at) for at in points], [next(solutions) for _ in points])[0] for points in designs
    ]
    pairs = list(zip(specimens, surfaces, strict=True))
    everything = fit(pairs)
    shifts = {}
    print(f"| left out | {' | '.join(CONSTANTS)} | errors on what was left out |")
    for source in (*SOURCES, None):
        steps = fit([pair for pair in pairs if source_of(pair[0]) != source])
        judged = [pair for pair in pairs if source in (None, source_of(pair[0]))]
        row = errors_row([specimen for specimen, _ in judged], [terms(steps) @ surface for _, surface in judged])
        values = " | ".join(f"{value:.2g}" for value in constants_at(steps).values())
        print(f"| {source or 'nothing'} | {values} | {row} |")
        if source is not None:
            shifts |= {
                specimen.wall.name: ((terms(steps) - terms(everything)) @ surface).tolist()
                for specimen, surface in judged
            }
    (work / "left_out.json").write_text(json.dumps(shifts))


def ablate(specimens, work):
    for name, change in ABLATIONS.items():
        constant = next(iter(change), "").removeprefix("refined.").replace("perimeter", "surround_mobility")
        matters = [constant in bearing_on(specimen.wall) or constant not in CONSTANTS for specimen in specimens]
        walls = [
            specimen.wall.replace(change if is_changed else {})
            for specimen, is_changed in zip(specimens, matters, strict=True)
        ]
        print(f"| {name} | {errors_row(specimens, solve(work, walls))} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("task", choices=("fit", "ablate"))
    for name in ("imported", "spectra", "work"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    chosen = fitted_walls(arguments.imported, arguments.spectra)
    print(f"{len(chosen)} walls. Errors: RMS of the octaves; mean absolute in TNO's Rw and Rw+Ctr, and in STC")
    (cross_validate if arguments.task == "fit" else ablate)(chosen, arguments.work)
