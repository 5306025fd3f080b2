"""Gathers the errors that `studwall validate --json` found, for the package to quote beside each prediction.

    python validation/record_errors.py LEFT_OUT.json WALL_FOLDER OUTPUT.json [WALL_FOLDER OUTPUT.json ...]

LEFT_OUT.json comes from fit_constants.py, and moves each wall's curve to where a fit without its source puts it.
Writes solver/studwall/data/seen_errors.json, which holds statistics only, and prints the tables of the docs.
"""

import json
import sys
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

import numpy as np

from import_measured import AMERICAN
from studwall.hybrid.lines import Lines
from studwall.hybrid.operators.rooms import room_scatter_db
from studwall.io.walls.measurements import load_specimens
from studwall.prediction.confidence import traits
from studwall.prediction.interval import DEVIATIONS
from studwall.ratings.bands import BANDS_HZ, OCTAVES_HZ
from studwall.results import RATINGS, SeenError
from studwall.studies.validate.comparisons import HYBRID_MODELS, MODELS
from studwall.version import MODEL_REVISIONS

# A class's own walls are pooled with this many typical ones, so that a class of two gets no narrow interval by luck.
PRIOR_WALLS = 4
FLAT = Lines(*np.ones((3, len(BANDS_HZ), 1)))


def seen(walls, model, rating):
    known = [wall for wall in walls if rating in wall["measured"] and rating in wall["predicted"].get(model, {})]
    errors = [wall["predicted"][model][rating] - wall["measured"][rating] for wall in known]
    return SeenError.of(errors) if errors else None


def row(label, walls, rating):
    found = [seen(walls, model, rating) for model in MODELS]
    if found[0]:
        cells = (
            f"{error.bias:+.1f} / {error.mean:.1f} / {error.worst:g}" if error else "not covered" for error in found
        )
        print(f"| {label} | {RATINGS[rating]} | {found[0].walls} | {' | '.join(cells)} |")


def left_out_errors(wall, model):
    """(octaves, 3): the error of each third, or of its octave where only that was measured; NaN where neither was."""
    errors = {int(band): error for band, error in wall["band_errors_db"].get(model, {}).items()}
    if set(errors) <= set(OCTAVES_HZ):
        found = np.repeat([errors.get(band, np.nan) for band in OCTAVES_HZ], 3)
    else:
        found = np.array([errors.get(band, np.nan) for band in BANDS_HZ])
    shift = np.reshape(wall["shift"], (-1, 3)).mean(axis=1, keepdims=True) if model == "refined" else 0
    return found.reshape(-1, 3) + shift


def mean(values, axis):
    """Of those that are known; NaN where none is."""
    return np.ma.masked_invalid(values).mean(axis=axis).filled(np.nan)


def octave_variances(walls, model):
    """(walls, octaves): each squared error, less what the rooms explain of it."""
    squares = [mean(left_out_errors(wall, model), 1) ** 2 - np.mean(wall["rooms"] ** 2, axis=1) / 3 for wall in walls]
    return np.reshape(squares, (-1, len(OCTAVES_HZ)))


def within_octaves(walls, model):
    """(octaves,): the variance of thirds about their octave, less the rooms'."""
    thirds = [wall for wall in walls if "160" in wall["band_errors_db"].get(model, {})]
    variances = [
        np.var(left_out_errors(wall, model), axis=1) - np.mean(wall["rooms"] ** 2, axis=1) * 2 / 3 for wall in thirds
    ]
    return np.maximum(np.nan_to_num(mean(variances, 0)), 0)


def rating_variance(walls, model):
    errors = [wall["predicted"][model]["stc"] - wall["measured"]["stc"] for wall in walls if "stc" in wall["measured"]]
    return np.mean(np.square(errors)) if errors else 0.0


def spread_db(members, walls, model):
    """The model's standard deviation in every third, for one class. Its bias counts, for the curve is not corrected.

    A class whose STCs scatter more than the rest starts from a spread that is wider in that ratio.
    """
    typical = mean(octave_variances(walls, model), 0) * max(
        1, rating_variance(members, model) / rating_variance(walls, model)
    )
    of_class = octave_variances(members, model)
    variances = (np.nansum(of_class, axis=0) + PRIOR_WALLS * typical) / (
        np.isfinite(of_class).sum(axis=0) + PRIOR_WALLS
    )
    variances = np.maximum(variances + within_octaves(walls, model), 1)
    # Too few curves reach below 100 Hz, so the 125 Hz octave stands for those bands.
    return np.sqrt(np.interp(range(len(BANDS_HZ)), range(4, len(BANDS_HZ), 3), variances[1:]))


def correlation_octaves(walls, model):
    """The distance over which the correlation of the errors falls by e, from that of neighbouring octaves."""
    octaves = np.array([mean(left_out_errors(wall, model), 1) for wall in walls])
    variance = np.nanmean(octaves**2) + within_octaves(walls, model).mean()
    return round(-1 / np.log(np.nanmean(octaves[:, 1:] * octaves[:, :-1]) / variance), 2)


def coverage(judged, walls):
    """Of the octaves, with the constants fitted without each wall's source, and the spread without the wall."""
    inside = []
    for wall in judged:
        others = [other for other in walls if other is not wall]
        spread = spread_db([other for other in others if other["class"] == wall["class"]], others, "refined")
        half_widths = DEVIATIONS * np.hypot(spread.reshape(-1, 3), wall["rooms"]).mean(axis=1)
        errors = mean(left_out_errors(wall, "refined"), 1)
        inside += list((np.abs(errors) <= half_widths)[np.isfinite(errors)])
    return np.mean(inside)


def read_walls(folder, output, shifts):
    walls = json.loads(Path(output).read_text())["walls"]
    for specimen, wall in zip(load_specimens(Path(folder)), walls, strict=True):
        rooms = room_scatter_db(specimen.wall, BANDS_HZ, FLAT).reshape(-1, 3)
        wall |= {
            "traits": traits(specimen.wall),
            "rooms": rooms,
            "shift": shifts.get(wall["name"], [0] * len(BANDS_HZ)),
        }
    return walls


def print_tables(name, walls, shifts):
    for rating in RATINGS:
        row(name, walls, rating)
        for wall_class in sorted({wall["class"] for wall in walls}) if rating in ("rw", "stc") else ():
            row(f"  {wall_class}", [wall for wall in walls if wall["class"] == wall_class], rating)
    american = [wall for wall in walls if wall["name"].startswith(AMERICAN)]
    tests = [wall for wall in american if not wall["name"].startswith("NBC")]
    row("North American, not in the fit", [wall for wall in american if wall["name"] not in shifts], "stc")
    row("laboratory tests", tests, "stc")
    row("those that Davy covers", [wall for wall in tests if "davy" in wall["predicted"]], "stc")
    row("European", [wall for wall in walls if not wall["name"].startswith(AMERICAN)], "rw")


def main(left_out, *arguments):
    shifts = json.loads(Path(left_out).read_text())
    classes = defaultdict(list)
    folders = {
        folder: read_walls(folder, output, shifts)
        for folder, output in zip(arguments[::2], arguments[1::2], strict=True)
    }
    everything = [wall for walls in folders.values() for wall in walls]
    for folder, walls in folders.items():
        print_tables(Path(folder).name, walls, shifts)
        if with_curves := [wall for wall in walls if wall["band_errors_db"]["refined"]]:
            print(
                f"{Path(folder).name}: {coverage(with_curves, everything):.0%} of the octaves inside, cross-validated"
            )
    for wall in everything:
        classes[wall["class"]].append(wall)
    record = {
        "format_version": 1,
        "revisions": MODEL_REVISIONS,
        "correlation_octaves": {model: correlation_octaves(everything, model) for model in HYBRID_MODELS},
        "classes": {
            name: {
                "ranges": {
                    trait: [round(pick(wall["traits"][trait] for wall in walls), 3) for pick in (min, max)]
                    for trait in walls[0]["traits"]
                },
                "spread_db": {model: spread_db(walls, everything, model).round(1).tolist() for model in HYBRID_MODELS},
                **{
                    model: {key: asdict(error) for key in RATINGS if (error := seen(walls, model, key))}
                    for model in HYBRID_MODELS
                },
            }
            for name, walls in sorted(classes.items())
        },
    }
    target = Path(__file__).parent.parent / "solver/studwall/data/seen_errors.json"
    target.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
