"""What all plots share. Figures are made without pyplot, so nothing global changes."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from itertools import groupby
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from studwall.ratings import bands
from studwall.views.table import printable

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#009e73"
PINK = "#cc79a7"
SKY = "#56b4e9"
YELLOW = "#e69f00"
GREY = "#666666"
COLOURS = (BLUE, ORANGE, GREEN, PINK, YELLOW, SKY, GREY)
R_LABEL = "Sound reduction index R (dB)"


Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")
# A user's matplotlibrc may choose fonts and colours, but not these: TeX may be missing, and would typeset their text.
_FIXED: Any = {
    "text.usetex": False,
    "text.parse_math": True,
    "savefig.dpi": "figure",
    "savefig.bbox": "standard",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}

_STAMPS = {"png": ("Software",), "svg": ("Date", "Creator"), "pdf": ("CreationDate", "Creator", "Producer")}


def with_fixed_settings(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """A decorator for every function that draws."""

    @wraps(draw)
    def drawing(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Drawn:
        with matplotlib.rc_context(_FIXED):
            return draw(*arguments, **keywords)

    return drawing


class _Figure(Figure):
    """Ticks are made as a figure is drawn, which a caller may do long after, under settings of their own."""

    draw = with_fixed_settings(Figure.draw)

    def _repr_png_(self) -> bytes:
        return rendered(self)


def literal(text: str, width: int = 70) -> str:
    """Users' text, safe from being typeset as mathematics, and no longer than a title can be."""
    text = " ".join(printable(text).split())
    text = text if len(text) <= 2 * width else text[: 2 * width - 1] + "…"
    # A legend drops a label that starts with an underscore.
    return textwrap.fill(text, width).replace("$", r"\$").replace("_", "\u200b_", text.startswith("_"))


def told_apart(names: Sequence[str], longest: int = 60) -> list[str]:
    """Names for one legend. If some are too long, each loses the runs of words that all of them have."""
    if len(names) < 2 or max(map(len, names)) <= longest:
        return list(names)
    of_names = [name.split() for name in names]
    shared = set(of_names[0]).intersection(*of_names[1:])
    found = []
    for words in of_names:
        runs = [list(run) for _, run in groupby(words, key=shared.__contains__)]
        # The word on either side of a difference often says what that is of.
        kept = [[run[0], "…", run[-1]] if run[0] in shared and len(run) > 3 else run for run in runs]
        short = " ".join(word for run in kept for word in run)
        found.append(short if len(short) <= longest else f"{short[: longest // 3]}…{short[2 - 2 * longest // 3 :]}")
    return found


def new_figure(width: float = 8, height: float = 5) -> Figure:
    return _Figure((width, height), dpi=110, layout="constrained")


def tidy(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e5e5e5", linewidth=0.7)
    axes.set_axisbelow(True)
    return axes


def band_axis(axes: Axes, bands_hz: Sequence[int], label: str = R_LABEL) -> Axes:
    """A logarithmic frequency axis with a tick at each octave."""
    octaves = [band for band in bands.ALL_BANDS_HZ[2::3] if bands_hz[0] <= band <= bands_hz[-1]]
    ticks = octaves if len(octaves) > 2 else list(bands_hz)
    axes.set_xscale("log")
    axes.set_xticks(ticks, [str(tick) for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set(xlim=(bands_hz[0] / 1.13, bands_hz[-1] * 1.13), xlabel="Frequency (Hz)", ylabel=label)
    return tidy(axes)


def legend_below(axes: Axes) -> None:
    """Puts the legend under the axes, where it can cover nothing."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4, ncols=2, fontsize=9, frameon=False)


def panels(count: int, columns: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each of this size in inches."""
    columns = max(1, min(columns, count))
    rows = max(1, -(-count // columns))
    figure = new_figure(columns * width, rows * height + 0.3)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


@contextmanager
def _laid_out(figure: Figure, form: str) -> Iterator[None]:
    """Lays out a figure that is to be a PNG. Left to itself, `savefig` would draw it twice, once only for that."""
    engine = figure.get_layout_engine()
    if form != "png" or engine is None:
        yield
        return
    # This canvas keeps one renderer, and so measures each text only once.
    FigureCanvasAgg(figure)
    engine.execute(figure)
    figure.set_layout_engine(None)
    try:
        yield
    finally:
        figure.set_layout_engine(engine)


@with_fixed_settings
def rendered(figure: Figure, form: str = "png") -> bytes:
    """The figure as a file of the form "png", "svg" or "pdf", with no date and no program's name in it."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, which is no reason to alarm anyone.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        with _laid_out(figure, form):
            figure.savefig(buffer, format=form, metadata=dict.fromkeys(_STAMPS[form]))
    return buffer.getvalue()
