"""Where the sound goes: an account as sentences, tables, a figure and JSON."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from studwall.ratings import bands
from studwall.results import Prediction
from studwall.results.account import Account, Shares
from studwall.views import style
from studwall.views.report import Report
from studwall.views.table import Table
from studwall.views.units import METRIC, Units

_COLOURS = {
    "cavity": style.YELLOW,
    "frame": style.SKY,
    "perimeter": style.PINK,
    "studs": style.SKY,
    "channels": style.GREEN,
    "tracks": style.BLUE,
    "dabs": style.GREY,
    "empirical remainder": style.ORANGE,
    "leaf 1": "#bbbbbb",
    "leaf 2": "#888888",
    "leaf 3": "#555555",
    "leaf 4": "#333333",
    "leaves in plane": "#dddddd",
    "edges": style.PINK,
    "members": style.SKY,
    "film": style.BLUE,
    "fixings": style.GREEN,
    "radiated": style.ORANGE,
    "web": style.BLUE,
    "flanges": style.SKY,
    "lips": style.GREEN,
}
_NAMES = {"cavity": "the cavity", "frame": "the frame", "perimeter": "the path round the perimeter"}
NEGATIVE_SHARES = (
    "A share below zero means that power flows back: the last leaf loses more by that path than it gains, as when the "
    "studs drive it and the wool damps it. The other shares then add up to more than 100 %."
)


def band_spans(bands_hz: Sequence[int]) -> str:
    """The bands in words, such as "100 to 160 and 2500 Hz"."""
    runs: list[list[int]] = []
    for band in bands_hz:
        if runs and bands.ALL_BANDS_HZ.index(band) == bands.ALL_BANDS_HZ.index(runs[-1][-1]) + 1:
            runs[-1].append(band)
        else:
            runs.append([band])
    return " and ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs) + " Hz"


def limit_sentence(prediction: Prediction, units: Units = METRIC) -> str | None:
    limit = prediction.account.limit if prediction.account else None
    ratings = prediction.hybrid.ratings
    if limit is None or ratings.rw is None:
        return None
    where = f", at {band_spans(limit.bands_hz)}" if limit.bands_hz else ""
    alone = f" of the {prediction.wall.element} alone" if prediction.composite else ""
    found = f"The rating{alone} is limited by {_NAMES[limit.path]}{where}."
    if limit.rw_without is None:
        return f"{found} It is the only path that is modelled for this wall."
    if limit.rw_without <= ratings.rw:
        return f"{found} Yet taking that path away would gain nothing, for the others would then carry more."
    gains = [f"{limit.rw_without - ratings.rw} dB in Rw"]
    if limit.stc_without is not None and ratings.stc is not None and limit.stc_without > ratings.stc:
        gains.append(f"{limit.stc_without - ratings.stc} in STC")
    held = "with the rest of the build and the laboratory as they are"
    held += ", and before any opening or leak" * (prediction.composite is not None)
    gained = " and ".join(gains[::-1] if units.is_us else gains)
    return f"{found} Taking that path away altogether would gain at most {gained}, {held}."


def shares_in_words(prediction: Prediction) -> dict[int, str]:
    """For each band, such as "the door 62 %, cavity -4 %, studs 38 %, perimeter 4 %". They add up to the whole."""
    account = prediction.account
    wall = prediction.wall
    if account is None:
        return {}
    of_wall: Shares = {f"the {wall.element} itself": (1.0,) * len(account.bands_hz)}
    if paths := account.paths:
        of_wall = _seen({"cavity": paths["cavity"], **account.kinds_of_member, "perimeter": paths["perimeter"]})
    whole = prediction.composite
    found = {}
    for number, band in enumerate(account.bands_hz):
        shares = [(name, values[number]) for name, values in of_wall.items()]
        if whole is not None and band in whole.bands_hz:
            at = whole.bands_hz.index(band)
            passed = [(part, part.area_m2 * 10 ** (-part.r_db[at] / 10)) for part in whole.parts]
            total = sum(power for _, power in passed)
            through_wall = sum(power for part, power in passed if part.kind == wall.element) / total
            weak = [(part.name, power / total) for part, power in passed if part.kind != wall.element]
            shares = [*weak, *((name, through_wall * share) for name, share in shares)]
        found[band] = ", ".join(f"{name} {100 * share:z.0f} %" for name, share in shares)
    return found


def _rounded(shares: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    return {name: [float(f"{share:.9g}") for share in values] for name, values in shares.items()}


def as_json(account: Account, prediction: Prediction) -> dict[str, Any]:
    limit = account.limit and account.limit._asdict() | {"sentence": limit_sentence(prediction)}
    return {
        "paths": _rounded(account.paths) or None,
        "frame_paths": _rounded(account.kinds_of_member),
        "members": _rounded(account.members),
        **_rounded({"entering": account.entering}),
        "balance": _rounded(account.balance),
        "strain": _rounded(account.strain),
        "limit": limit,
    }


def _seen(shares: Shares) -> Shares:
    """The shares, without the parts that this wall lacks."""
    return {name: values for name, values in shares.items() if np.abs(values).max() > 1e-12}


def _in_percent(title: str, account: Account, shares: Shares, remark: str | None = None) -> Table:
    rows = [[band, *(100 * values[index] for values in shares.values())] for index, band in enumerate(account.bands_hz)]
    return Table(title, ["Hz", *map(str.capitalize, shares)], rows if shares else [], remark)


def _has_backflow(account: Account) -> bool:
    return any(min(shares) < -0.005 for shares in account.paths.values())


def tables(account: Account) -> list[Table]:
    paths = {}
    for path, shares in account.paths.items():
        paths[path] = shares
        if path == "frame":
            paths |= {f"its {kind}": of_kind for kind, of_kind in account.kinds_of_member.items()}
    remark = NEGATIVE_SHARES if _has_backflow(account) else None
    balance = _seen(account.balance) | {"sum": tuple(np.sum(list(account.balance.values()), axis=0).tolist())}
    return [
        _in_percent("Transmitted power, by path (%)", account, paths, remark),
        _in_percent(
            "Power that enters, by what takes it (%)",
            account,
            {"enters": account.entering} | balance,
            "The first column is the share of the incident power that enters. Members are studs, channels and tracks.",
        ),
        _in_percent("Strain energy in the steel studs (%)", account, account.strain),
    ]


def _stacked(axes: Axes, account: Account, shares: Shares, label: str) -> None:
    """Positive shares pile upwards from zero, and negative ones downwards."""
    style.band_axis(axes, account.bands_hz, label)
    centres = np.array([bands.centre(band) for band in account.bands_hz])
    left = centres * 2**-0.15
    right = centres * 2**0.15
    above = np.zeros(len(centres))
    below = np.zeros(len(centres))
    for name, values in _seen(shares).items():
        heights = np.array(values)
        bottoms = np.where(heights < 0, below, above)
        # One collection is drawn in a fraction of the time that a patch for each bar takes.
        bars = np.transpose([[left, left, right, right], [bottoms, bottoms + heights, bottoms + heights, bottoms]])
        collection = PolyCollection(list(bars), facecolor=_COLOURS[name], linewidth=0, label=name)
        collection.sticky_edges.y.extend(bottoms)
        axes.add_collection(collection)
        above += np.maximum(heights, 0)
        below += np.minimum(heights, 0)
    axes.autoscale_view(scalex=False)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9, frameon=False)


@style.with_fixed_settings
def figure(account: Account, in_full: bool) -> Figure:
    """The paths, with the frame by kind of member; and `in_full`, the balance and the strain too."""
    panels = {}
    if account.paths:
        paths = {"cavity": account.paths["cavity"], **account.kinds_of_member, "perimeter": account.paths["perimeter"]}
        panels["Transmitted power"] = paths
    if in_full:
        panels["Power that enters"] = account.balance
    if in_full and account.strain:
        panels["Studs' strain energy"] = account.strain
    drawn, axes = style.panels(len(panels), 1, 8, 2.5)
    for of_panel, (label, shares) in zip(axes, panels.items(), strict=True):
        _stacked(of_panel, account, shares, label)
    return drawn


def add_to(page: Report, prediction: Prediction, in_full: bool, units: Units) -> None:
    account = prediction.account
    if account is None or not (account.paths or in_full):
        return
    page.heading("Where the sound goes")
    if sentence := limit_sentence(prediction, units):
        page.text(sentence)
    caption = "Shares by band." + (f" {NEGATIVE_SHARES}" if _has_backflow(account) else "")
    page.figure("paths", partial(figure, account, in_full), caption)
    if in_full:
        page.tables(*tables(account))
