"""The pictures of a search for a better stud."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from studwall.prediction.stud_response import WallResponse
from studwall.results import RATINGS
from studwall.studies.optimise.bounds import stud_of
from studwall.studies.optimise.outcome import Candidate, Optimisation
from studwall.views import style
from studwall.views.deformation import draw_section
from studwall.wall.base import MM

# The first two are as their curves are drawn.
_MARKS = {
    "start": ("s", style.BLUE),
    "best": ("*", style.ORANGE),
    "sigma": ("D", style.PINK),
    "acoustic": ("^", style.YELLOW),
}
_DRAWN_ON_A_FRONT = 6


def start_and_best(found: Optimisation) -> dict[str, Candidate]:
    return {"start": found.start, "best": found.best}


def _draw_profile(axes: Axes, candidate: Candidate, colour: str) -> None:
    stud = stud_of(candidate.wall)
    axes.plot(*np.transpose(stud.outline.points) / MM, color=colour, linewidth=2)
    for row in stud.holes:
        axes.axhspan(*np.divide(row.span(stud.depth), MM), color="#e69f0033", linewidth=0)
    axes.set_aspect("equal")
    axes.margins(0.15, 0.06)


@style.with_fixed_settings
def profiles(found: Optimisation) -> Figure:
    figure = style.new_figure(7, 3.8)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (name, candidate) in zip(panels, start_and_best(found).items(), strict=True):
        stud = stud_of(candidate.wall)
        _draw_profile(axes, candidate, _MARKS[name][1])
        slots = ", slotted where shaded" if stud.holes else ""
        axes.set_title(f"{name}: {stud.thickness / MM:.3g} mm, {candidate.steel_kg_m:.3f} kg/m{slots}", size=10)
        style.tidy(axes).set(xlabel="mm")
    return figure


def unbeaten(drafts: Sequence[Candidate], cost: Callable[[Candidate], float]) -> list[Candidate]:
    """The front: by rising cost, each draft that rates higher than all that cost less."""
    front: list[Candidate] = []
    for candidate in sorted(drafts, key=lambda candidate: (cost(candidate), -candidate.objective)):
        if not front or candidate.objective > front[-1].objective:
            front.append(candidate)
    return front


def _front(found: Optimisation, measure: Callable[[Candidate], float], label: str, is_cost: bool) -> Figure:
    """The rating against `measure`, with some profiles of the front drawn above it."""
    front = unbeaten(found.drafts, lambda candidate: measure(candidate) if is_cost else -measure(candidate))
    figure = style.new_figure(7.5, 6.2)
    grid = figure.add_gridspec(2, _DRAWN_ON_A_FRONT, height_ratios=(1, 3))
    axes = style.tidy(figure.add_subplot(grid[1, :]))

    def places(candidates: Sequence[Candidate]) -> tuple[list[float], list[float]]:
        return [measure(candidate) for candidate in candidates], [candidate.objective for candidate in candidates]

    axes.plot(*places(found.drafts), ".", color="#999999", label="drafts")
    axes.plot(*places(front), ".-", color=style.GREEN, label="their front")
    for name, candidate in (start_and_best(found) | found.usual).items():
        marker, colour = _MARKS[name]
        is_outside = bool(found.broken_bounds(candidate))
        text = f"{name}, in full{', outside the bounds' if is_outside else ''}"
        fill = "none" if is_outside else colour
        axes.plot(*places([candidate]), marker, color=colour, markerfacecolor=fill, markersize=10, label=text)

    # Those nearest to equal steps along the axis, from left to right.
    steps = np.linspace(min(map(measure, front)), max(map(measure, front)), _DRAWN_ON_A_FRONT)
    nearest = [int(np.abs(np.subtract(places(front)[0], step)).argmin()) for step in steps]
    for number, index in enumerate(dict.fromkeys(nearest), 1):
        candidate = front[index]
        place = (measure(candidate), candidate.objective)
        axes.annotate(str(number), place, xytext=(0, 6), textcoords="offset points", ha="center", color=style.GREEN)
        panel = figure.add_subplot(grid[0, number - 1])
        _draw_profile(panel, candidate, style.GREEN)
        panel.set_title(f"{number}: {stud_of(candidate.wall).thickness / MM:.2f} mm", size=9)
        panel.set_axis_off()
    axes.margins(0.05, 0.1)
    axes.set(xlabel=label, ylabel=f"{RATINGS[found.search.plan.objective]}, unrounded (dB)")
    style.legend_below(axes)
    return figure


@style.with_fixed_settings
def steel_front(found: Optimisation) -> Figure:
    return _front(found, lambda candidate: candidate.steel_kg_m, "Steel (kg/m)", is_cost=True)


@style.with_fixed_settings
def push_front(found: Optimisation) -> Figure:
    return _front(found, found.push_ratio, "Stiffness under a screw, over that of a plain C of 0.48 mm", is_cost=False)


@style.with_fixed_settings
def deformation(responses: Mapping[str, Sequence[WallResponse]]) -> Figure:
    shown = [(name, response) for name, of_stud in responses.items() for response in of_stud]
    figure, panels = style.panels(len(shown), len(shown) // len(responses), 2.2, 2.4)
    for axes, (name, response) in zip(panels, shown, strict=True):
        stud = response.busiest_stud
        draw_section(axes, stud.skin, stud.motion, f"{name}, {response.frequency_hz:g} Hz")
    return figure
