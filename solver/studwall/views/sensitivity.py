"""A wall's sensitivity to its inputs, as a table, a file, JSON and part of a report."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from studwall.io.tables import write_csv
from studwall.results import RATINGS
from studwall.studies.sensitivity import Effect
from studwall.views import style
from studwall.views.report import Report
from studwall.views.table import Table


def _label(effect: Effect) -> str:
    return f"{effect.name} × {effect.factor:.3g}"


def table(effects: Sequence[Effect]) -> Table:
    ratings = list(effects[0].ratings_db) if effects else []
    rows = [
        [_label(own), own.rms_db, *(f"{own.ratings_db[name]:+z.1f}" for name in ratings), ",".join(own.keys)]
        for own in effects
    ]
    return Table(
        "What a change does (dB)", ["Change", "RMS of the bands", *map(RATINGS.__getitem__, ratings), "Keys"], rows
    )


def as_json(effects: Sequence[Effect]) -> list[dict[str, Any]]:
    return [
        {"input": own.name, "keys": own.keys, "factor": own.factor, "r_db": np.round(own.r_db, 2).tolist()}
        | {name: round(change, 2) for name, change in own.ratings_db.items()}
        for own in effects
    ]


def write_file(effects: Sequence[Effect], bands_hz: Sequence[int], path: Path) -> None:
    header = ["input", "factor", *effects[0].ratings_db, *(f"r_{band}_db" for band in bands_hz)]
    rows = [[own.name, own.factor, *np.round([*own.ratings_db.values(), *own.r_db], 2).tolist()] for own in effects]
    write_csv(path, header, rows)


@style.own_settings
def ranked(effects: Sequence[Effect], bands_hz: Sequence[int]) -> Figure:
    figure = style.new_figure(9, 1.4 + 0.42 * len(effects))
    bars, by_band = figure.subplots(1, 2, width_ratios=(1, 2.4), sharey=True)
    bars.barh(range(len(effects)), [own.rms_db for own in effects], 0.6, color=style.BLUE)
    style.tidy(bars).set(xlabel="RMS change (dB)")
    bars.set_yticks(range(len(effects)), map(_label, effects))
    changes = np.array([own.r_db for own in effects])
    largest = max(1.0, np.abs(changes).max())
    image = by_band.imshow(changes, cmap="PuOr", vmin=-largest, vmax=largest, aspect="auto")
    by_band.set_xticks(range(len(bands_hz))[1::3], map(str, bands_hz[1::3]))
    by_band.set_xlabel("Frequency (Hz)")
    figure.colorbar(image, label="Change in R (dB)")
    return figure


def add_to(page: Report, effects: Sequence[Effect], bands_hz: Sequence[int]) -> None:
    page.heading("Sensitivity")
    caption = "What a plausible error in each input does. Those at the top are worth measuring, or freeing in a fit."
    page.figure("sensitivity", ranked(effects, bands_hz), caption)
    page.tables(table(effects))
