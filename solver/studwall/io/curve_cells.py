"""What one cell of a measured curve says: a band, or a level, perhaps with a mark."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from studwall.io import tables
from studwall.ratings.bands import BANDS_HZ

# Bands outside the model's are recognised, so that they are not taken for faults.
NOMINAL = (10, 12.5, 16, 20, 25, 31.5, 40, *BANDS_HZ, 6300, 8000, 10000, 12500, 16000, 20000)
LOWER_BOUND_MARKS = ("≥", "≧", "⩾", ">=", "=>", ">")
_FREQUENCY = re.compile(r"(?P<value>\d[\d.,' ]*?) ?(?P<kilo>k(?P<decimals>\d*))? ?(hz)?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"^[*†‡]+ ?| ?([*†‡§¹²³⁰⁴-⁹ᵃᵇᶜᵈ⁾]+\)?|\((\*+|[a-z\d])\)|\[[a-z\d]\]|[a-z]\)|(?<= )\d\)|[a-d])$")
_LONGEST = 40


class Level(NamedTuple):
    db: float
    is_lower_bound: bool
    has_footnote: bool


def without_footnote(cell: str) -> str:
    return _FOOTNOTE.sub("", cell).strip()


@lru_cache(maxsize=10_000)
def nominal_band(cell: str) -> float | None:
    """The nominal band that a cell names, by its nominal or exact centre."""
    if len(cell) > _LONGEST:
        return None
    cell = without_footnote(cell)
    readings = [tables.number(cell)]
    if match := _FREQUENCY.fullmatch(cell):
        written = match["value"] + (f".{match['decimals']}" if match["decimals"] else "")
        value = tables.number(written)
        readings.append(value and value * (1000 if match["kilo"] else 1))
        # No band lies near 1 Hz, so "1.250" and "1,250" can only be thousands.
        if not match["kilo"] and (grouped := re.fullmatch(r"(\d{1,2})[.,' ](\d{3})([.,]\d+)?", written)):
            readings.append(tables.number("".join(grouped.groups(""))))
    for hertz in readings:
        if hertz is not None and 9 < hertz < 21_000:
            nearest = min(NOMINAL, key=lambda band: abs(math.log(hertz / band)))
            if abs(math.log(hertz / nearest)) < 0.03:
                return nearest
    return None


def level(cell: str) -> Level | None:
    """None if the cell is no level. Brackets round one are a footnote too."""
    if len(cell) > _LONGEST:
        return None
    mark = next((mark for mark in LOWER_BOUND_MARKS if cell.startswith(mark)), "")
    marked = re.sub(r"(?<=[\d*]) ?db\b", "", cell.removeprefix(mark), flags=re.IGNORECASE).strip()
    bracketed = re.fullmatch(r"\((.*)\)", marked)
    bare = bracketed[1] if bracketed else without_footnote(marked)
    value = tables.number(bare)
    return None if value is None else Level(value, bool(mark), bare != marked)
