"""A search for a better stud as tables, files, JSON and a report."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from studwall.io.profiles import dxf
from studwall.io.profiles.profile_file import write_profile
from studwall.io.sheets.tables import write_csv
from studwall.io.walls.wall_file import save_wall
from studwall.prediction.stud_response import WallResponse
from studwall.results import RATINGS
from studwall.studies.optimise.search import Candidate, Optimisation
from studwall.studies.optimise.stud_shapes import stud_of
from studwall.views import style
from studwall.views.deformation import draw_section
from studwall.views.insulation import compare
from studwall.views.report import Report
from studwall.views.table import Table
from studwall.wall.base import MM

CAUTIONS = (
    "Only plain C studs have been validated against measurement. Test a new profile before relying on its gain.",
    "Strength, buckling and fire are not checked. The crushing stiffness is the web's linear one, between its ends.",
)
_COLOURS = {"start": style.BLUE, "best": style.ORANGE}  # as their curves are drawn


def _points_mm(candidate: Candidate) -> list[tuple[float, float]]:
    return [(round(x / MM, 4), round(z / MM, 4)) for x, z in stud_of(candidate.wall).outline.points]


def _both(found: Optimisation) -> dict[str, Candidate]:
    return {"start": found.start, "best": found.best}


def tables(found: Optimisation) -> list[Table]:
    start = found.start
    best = found.best
    rows = [[f"{RATINGS[found.search.plan.objective]}, unrounded (dB)", start.objective, best.objective, None]]
    for name, values in {
        "Sheet (mm)": [stud_of(candidate.wall).thickness / MM for candidate in (start, best)],
        "Steel (kg/m)": [start.steel_kg_m, best.steel_kg_m],
        "Bending stiffness (kN m²)": [start.bending_stiffness / 1e3, best.bending_stiffness / 1e3],
        "Web's crushing stiffness (MN/m per m)": [start.crushing_stiffness / 1e6, best.crushing_stiffness / 1e6],
    }.items():
        rows.append([name, *(f"{value:.4g}" for value in values), f"{values[1] / values[0]:.3g}"])
    gains = [[name, f"{gain:+.1f}"] for name, gain in found.gains_db.items() if found.is_improved]
    return [
        Table("The stud", ["", "Start", "Best", "Ratio"], rows),
        Table("The gain in each trial", ["Trial", "dB"], gains),
    ]


def as_json(found: Optimisation) -> dict[str, Any]:
    studs = {
        name: {
            "objective": round(candidate.objective, 3),
            "steel_kg_m": round(candidate.steel_kg_m, 5),
            "bending_stiffness": round(candidate.bending_stiffness, 2),
            "crushing_stiffness": round(candidate.crushing_stiffness),
        }
        for name, candidate in _both(found).items()
    }
    gains = {name: round(gain, 2) for name, gain in found.gains_db.items()}
    return studs | {"improved": found.is_improved, "gains_db": gains, "evaluations": len(found.drafts)}


def write_files(found: Optimisation, folder: Path) -> None:
    save_wall(found.best.wall, folder / "best.toml")
    write_profile(
        folder / "best.csv",
        _points_mm(found.best),
        [sheet / MM for sheet in stud_of(found.best.wall).outline.thicknesses],
    )
    dxf.write(folder / "best.dxf", _points_mm(found.best))
    rows = [
        (
            number,
            round(candidate.objective, 2),
            round(candidate.steel_kg_m, 4),
            stud_of(candidate.wall).thickness / MM,
            json.dumps(_points_mm(candidate)),
        )
        for number, candidate in enumerate(found.drafts, 1)
    ]
    write_csv(
        folder / "candidates.csv", ("evaluation", "draft_objective", "steel_kg_m", "thickness_mm", "points_mm"), rows
    )


@style.with_fixed_settings
def profiles(found: Optimisation) -> Figure:
    figure = style.new_figure(7, 3.8)
    for axes, (name, candidate) in zip(
        figure.subplots(1, 2, sharex=True, sharey=True), _both(found).items(), strict=True
    ):
        stud = stud_of(candidate.wall)
        axes.plot(*np.array(_points_mm(candidate)).T, color=_COLOURS[name], linewidth=2)
        for row in stud.holes:
            axes.axhspan(*np.divide(row.span(stud.depth), MM), color="#e69f0033", linewidth=0)
        slots = ", slotted where shaded" if stud.holes else ""
        axes.set_title(f"{name}: {stud.thickness / MM:.3g} mm, {candidate.steel_kg_m:.3f} kg/m{slots}", size=10)
        style.tidy(axes).set(aspect="equal", xlabel="mm")
        axes.margins(0.15, 0.06)
    return figure


@style.with_fixed_settings
def front(found: Optimisation) -> Figure:
    figure = style.new_figure(7, 4.2)
    axes = style.tidy(figure.add_subplot())
    drafts = sorted((candidate.steel_kg_m, candidate.objective) for candidate in found.drafts)
    steel, objective = np.reshape(drafts, (-1, 2)).T
    axes.plot(steel, objective, ".", color="#999999", label="drafts")
    axes.step(steel, np.maximum.accumulate(objective), where="post", color=style.GREEN, label="their front")
    for (name, candidate), marker in zip(_both(found).items(), "s*", strict=True):
        axes.plot(
            candidate.steel_kg_m,
            candidate.objective,
            marker,
            color=_COLOURS[name],
            markersize=11,
            label=f"{name}, in full",
        )
    axes.set(xlabel="Steel (kg/m)", ylabel=f"{RATINGS[found.search.plan.objective]}, unrounded (dB)")
    axes.legend(fontsize=9)
    return figure


@style.with_fixed_settings
def deformation(responses: Mapping[str, Sequence[WallResponse]]) -> Figure:
    shown = [(name, response) for name, of_stud in responses.items() for response in of_stud]
    figure, panels = style.panels(len(shown), len(shown) // len(responses), 2.2, 2.4)
    for axes, (name, response) in zip(panels, shown, strict=True):
        stud = response.busiest_stud
        draw_section(axes, stud.skin, stud.motion, f"{name}, {response.frequency_hz:g} Hz")
    return figure


def report(found: Optimisation, responses: Mapping[str, Sequence[WallResponse]], failures: Sequence[str]) -> Report:
    page = Report("search for a better stud", found.search.wall.name)
    page.text(found.summary)
    page.notes([*CAUTIONS, *(f"a candidate could not be solved: {reason}" for reason in dict.fromkeys(failures))])
    page.figure("profiles", profiles(found), "The mid-lines, to scale, with sharp corners as they were solved.")
    page.tables(*tables(found))
    page.figure(
        "curves",
        compare({name: candidate.curve for name, candidate in _both(found).items()}, ""),
        "Both solved in full.",
    )
    page.figure("front", front(found), f"The rating against the steel, for all {len(found.drafts)} profiles tried.")
    if responses:
        caption = "How the busiest stud deforms in the bands that gained most. Each is drawn to a scale of its own."
        page.figure("deformation", deformation(responses), caption)
    return page
