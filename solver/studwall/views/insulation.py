"""Plots of the sound reduction index."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from studwall.errors import InputError
from studwall.prediction.interval import DEVIATIONS
from studwall.prediction.simple_models import baseline
from studwall.ratings import bands
from studwall.ratings.iso717 import shifted_reference
from studwall.ratings.rate import HasBands, levels_by_band, rate
from studwall.results import Curve, Prediction
from studwall.views import style
from studwall.wall.wall import Wall

PATH_COLOURS = {"cavity": style.YELLOW, "frame": style.SKY, "perimeter": style.PINK}


def draw_curve(axes: Axes, name: str, r_db: Mapping[int, float], colour: str, linestyle: str = "-") -> None:
    label = ": ".join(filter(None, (style.literal(name), rate(r_db).headline)))
    axes.plot(
        list(r_db), list(r_db.values()), color=colour, linestyle=linestyle, marker="o", markersize=3.5, label=label
    )


def draw_measured(axes: Axes, measured: Mapping[int, float] | None) -> None:
    if not measured:
        return
    draw_curve(axes, "measured, octaves" if bands.are_octaves(measured) else "measured", measured, "black")
    if bounds := getattr(measured, "lower_bounds", ()):
        axes.plot(bounds, [measured[band] for band in bounds], "k^", markersize=8, label="at least")


def _draw_hybrid(axes: Axes, prediction: Prediction, name: str, colour: str, is_alone: bool) -> None:
    draw_curve(axes, name, prediction.hybrid.by_band, colour)
    if (interval := prediction.interval) is not None:
        label = ": ".join(filter(None, ("90 % of tests", interval.headline))) if is_alone else None
        bands_hz = prediction.hybrid.bands_hz
        r_db = np.array(prediction.hybrid.r_db)
        shade = partial(axes.fill_between, bands_hz, color=colour, linewidth=0)
        shade(interval.low_db, interval.high_db, alpha=0.13, label=label)
        if is_alone:
            rooms_db = DEVIATIONS * np.array(interval.rooms_sd_db)
            shade(r_db - rooms_db, r_db + rooms_db, alpha=0.22, label="of which the rooms alone")


def _mark_frequencies(axes: Axes, wall: Wall) -> None:
    marks = {round(frequency): "critical" for frequency in wall.critical_frequencies}
    marks |= {round(frequency): "mass-air-mass" for frequency in wall.mass_air_mass_frequencies}
    for frequency, name in marks.items():
        if axes.get_xlim()[0] < frequency < axes.get_xlim()[1]:
            axes.axvline(frequency, color=style.GREY, linestyle=":", linewidth=1)
            height, side = (0.05, "bottom") if name == "critical" else (0.63, "top")
            is_highest = frequency == max(marked for marked, kind in marks.items() if kind == name)
            axes.text(
                frequency * (1.02 if is_highest else 0.98),
                height,
                f"{name}, {frequency} Hz",
                transform=axes.get_xaxis_transform(),
                rotation=90,
                ha="left" if is_highest else "right",
                va=side,
                color=style.GREY,
                size=8,
            )


def _draw_one(axes: Axes, prediction: Prediction) -> None:
    wall = prediction.wall
    hybrid = prediction.hybrid
    _draw_hybrid(axes, prediction, f"hybrid, {wall.model}", style.BLUE, is_alone=True)
    for name, curve in baseline(prediction).items():
        draw_curve(axes, name, curve.by_band, style.ORANGE)
    if hybrid.ratings.rw is not None:
        reference = shifted_reference(hybrid.ratings.rw)
        axes.plot(list(reference), list(reference.values()), "--", color=style.GREY, label="shifted reference curve")
    _mark_frequencies(axes, wall)
    axes.set_title(style.literal(wall.name))


@style.with_fixed_settings
def plot(
    prediction: Prediction | Sequence[Prediction],
    measured: Mapping[int, float] | HasBands | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Plots R with its interval. One prediction also gets the simple model, the reference curve and its resonances.

    Args:
        prediction: One prediction, or a list of them to overlay.
        measured: A curve in thirds or octaves.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The Matplotlib figure.

    Examples:
        >>> wall, settings = studwall.load_wall("wall.toml"), studwall.Settings(max_hz=125)
        >>> heavier = wall.replace({"name": "Two boards", "leaf1.boards.count, leaf2.boards.count": 2})
        >>> figure = studwall.plot([studwall.predict(wall, settings), studwall.predict(heavier, settings)])
        >>> figure.savefig("walls.png")
    """
    predictions = [prediction] if isinstance(prediction, Prediction) else list(prediction)
    if not predictions or not all(isinstance(result, Prediction) for result in predictions):
        raise InputError("prediction: must be what predict gives, or a list of those")
    bands_hz = max((result.hybrid.bands_hz for result in predictions), key=len)
    axes = style.band_axis(style.new_figure().add_subplot() if ax is None else ax, bands_hz)
    if len(predictions) == 1:
        _draw_one(axes, predictions[0])
    else:
        names = [result.wall.name for result in predictions]
        for number, (result, colour) in enumerate(zip(predictions, cycle(style.COLOURS)), 1):
            name = result.wall.name if names.count(result.wall.name) == 1 else f"{result.wall.name} ({number})"
            _draw_hybrid(axes, result, name, colour, is_alone=False)
    if measured is not None:
        draw_measured(axes, measured if hasattr(measured, "lower_bounds") else levels_by_band(measured))  # type: ignore[arg-type]
    axes.legend(loc="upper left", fontsize=9, framealpha=1)
    return axes.figure.figure


@style.with_fixed_settings
def mark_paths(figure: Figure, bands_hz: Sequence[int], paths: Sequence[str]) -> None:
    """A strip along the foot of the plot, coloured by the path that limits each band."""
    axes = figure.axes[0]
    for name, colour in PATH_COLOURS.items():
        for number, band in enumerate(band for band, path in zip(bands_hz, paths, strict=True) if path == name):
            edges = bands.centre(band) * 2 ** (-1 / 6), bands.upper_edge(band)
            axes.axvspan(
                *edges, 0, 0.025, color=colour, linewidth=0, label=None if number else f"limited by the {name}"
            )
    axes.legend(loc="upper left", fontsize=8, framealpha=1)


@style.with_fixed_settings
def compare(curves: Mapping[str, Curve], title: str) -> Figure:
    figure = style.new_figure()
    axes = style.band_axis(figure.add_subplot(), next(iter(curves.values())).bands_hz)
    for (name, curve), colour in zip(curves.items(), style.COLOURS, strict=False):
        draw_curve(axes, name, curve.by_band, colour)
    axes.set_title(style.literal(title))
    axes.legend(loc="upper left", fontsize=9)
    return figure
