"""Measured curves in thirds or octaves, with the bands down a column or along a row, whole or in several parts."""

import warnings
from collections.abc import Iterator
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from studwall.errors import AmbiguityError, InputError, InputWarning
from studwall.io import tables
from studwall.io.curve_cells import LOWER_BOUND_MARKS, NOMINAL, level, nominal_band, without_footnote
from studwall.io.curve_columns import Column, choose
from studwall.ratings.bands import BANDS_HZ

_HIGHEST_LEVEL_DB = 200


class MeasuredCurve(dict[int, float]):
    """R in dB by nominal band, with the header that was read, the bands that are only lower bounds, and any doubts."""

    column: str = ""
    lower_bounds: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()


class _Table(NamedTuple):
    """Cells turned so that the bands run down column `at`. `word` is what the file calls one of these rows."""

    rows: tables.Rows
    at: int
    word: str

    def bands(self, at: int) -> list[float | None]:
        return [nominal_band(row[at]) for row in self.rows]

    @property
    def merit(self) -> tuple[int, int]:
        """How many steps of a third or an octave the column has, and how many bands too high to be levels."""
        places = sorted({NOMINAL.index(band) for band in self.bands(self.at) if band in BANDS_HZ[3:]})
        return sum(high - low in (1, 3) for low, high in pairwise(places)), len(places)


def _in_kilohertz(rows: tables.Rows) -> tables.Rows:
    """With the unit put on the numbers of a column whose header says kHz."""
    marked: set[int] = set()
    found = []
    for row in rows:
        found.append([f"{cell}k" if at in marked and tables.number(cell) else cell for at, cell in enumerate(row)])
        marked |= {at for at, cell in enumerate(row) if "khz" in cell.lower() and not any(map(str.isdigit, cell))}
    return found


def _find_table(sheet: tables.Rows) -> _Table | None:
    turned = [list(column) for column in zip(*sheet, strict=True)]
    layouts = {"line": _in_kilohertz(sheet), "column": _in_kilohertz(turned)}
    found = [_Table(rows, at, word) for word, rows in layouts.items() for at in range(len(rows[0]) if rows else 0)]
    best = max(found, key=lambda table: table.merit, default=None)
    return best if best is not None and best.merit[1] >= 3 else None


def _body(table: _Table, at: int) -> range:
    """From the first row to the last that has a band in this column."""
    banded = [index for index, band in enumerate(table.bands(at)) if band is not None]
    # A lone number above the table, such as a year or a test's number, is no part of it.
    while len(banded) > 1 and banded[1] - banded[0] > 1 and sum(map(bool, table.rows[banded[0]])) == 1:
        banded.pop(0)
    return range(banded[0], banded[-1] + 1)


def _continues(table: _Table, at: int) -> bool:
    """Whether a column holds more of the table's bands, as where it is printed in two halves."""
    bands, own = table.bands(at), table.bands(table.at)
    if not any(bands) or all(bands[index] == own[index] for index in _body(table, table.at)):
        return False
    cells = [table.rows[index][at] for index in _body(table, at)]
    known = [band for band in bands if band]
    if any(level(cell) and not nominal_band(cell) for cell in cells):
        return False
    steps = {abs(NOMINAL.index(high) - NOMINAL.index(low)) for low, high in pairwise(known)}
    if max(known) > _HIGHEST_LEVEL_DB:
        return len(known) > 1 or _body(table, at).start in _body(table, table.at)
    # Low bands look like levels, so they must be all that the column has, and in step.
    numbers = sum(level(table.rows[index][at]) is not None for index in _body(table, table.at))
    return len(known) >= max(3, numbers) and steps in ({1}, {3})


def _columns(table: _Table, at: int, places: range) -> list[Column]:
    """The columns of numbers that go with the bands in column `at`."""
    body, bands = _body(table, at), table.bands(at)
    rows = [table.rows[index] for index in body if bands[index]]
    above = [row for row in table.rows[: body.start] if any(row[place] for place in places if place != at)][-2:]
    found = []
    for place in places:
        levels = [own.db for row in rows if (own := level(row[place]))]
        counts_rows = place < at and len(levels) > 3 and all(b - a == 1 for a, b in pairwise(levels))
        repeats_bands = all(nominal_band(row[place]) == nominal_band(row[at]) for row in rows)
        if levels and not repeats_bands and not counts_rows:
            found.append(Column(place, tuple(row[place] for row in above), max(levels)))
    return found


def _parts(path: Path, table: _Table, asked: str | None) -> Iterator[tuple[int, Column]]:
    """For each part of the table, the column of its bands and that of R."""
    width = len(table.rows[0])
    starts = [at for at in range(width) if at == table.at or _continues(table, at)]
    first, *later = (
        (at, _columns(table, at, range(0 if at == starts[0] else at, stop)))
        for at, stop in zip(starts, [*starts[1:], width], strict=True)
    )
    chosen = choose(path, first[1], asked)
    yield first[0], chosen
    for at, columns in later:
        same_place = [column for column in columns if column.place - at == chosen.place - first[0]]
        same_name = [column for column in columns if column.header and chosen.is_named(column.header)]
        matches = [column for column in same_place if not column.header or column in same_name] or same_name
        own_bands = set(filter(None, table.bands(at)))
        if len(matches) == 1:
            yield at, matches[0]
        elif asked is None or not own_bands & set(table.bands(first[0])):
            raise InputError(f"{path}: the table goes on beside itself, but with no column {chosen.label!r}")


class _Reader:
    """Gathers the levels of every part, and all that was left out on the way."""

    def __init__(self, path: Path, table: _Table) -> None:
        self._path, self._table = path, table
        self._levels: dict[int, float] = {}
        self._noted: dict[str, list[float]] = {"bound": [], "footnote": [], "empty": [], "outside": []}
        self._doubts: list[str] = []

    def read(self, at: int, column: Column) -> None:
        rows, body = self._table.rows, _body(self._table, at)
        for index in body:
            self._read_row(rows[index], f"{self._path}: {self._table.word} {index + 1}", at, column)
        for index in (body.start - 1, body.stop):
            named, cell = (rows[index][at], rows[index][column.place]) if 0 <= index < len(rows) else ("", "")
            if len(named) > 1 and any(map(str.isdigit, named[:2])) and level(cell):
                self._doubts.append(f"{self._table.word} {index + 1} is left out, for {named!r} is not a band")

    def _read_row(self, row: list[str], place: str, at: int, column: Column) -> None:
        named, cell = row[at], row[column.place]
        band, found = nominal_band(named), level(cell)
        if band is None:
            if found is not None:
                raise InputError(f"{place}: {named!r} is not a one-third-octave band")
            if cell and cell not in column.headers and set(row) & set(filter(None, column.headers)):
                raise InputError(f"{place}: the columns change their order here; keep one table in the file")
        elif band not in BANDS_HZ:
            self._noted["outside"].append(band)
        elif cell.lower() in tables.BLANKS:
            self._noted["empty"].append(band)
        elif found is None or not -50 <= found.db <= _HIGHEST_LEVEL_DB:
            raise InputError(f"{place}: {cell!r} at {band} Hz is not a level in dB")
        elif self._levels.setdefault(int(band), found.db) != found.db:
            raise InputError(f"{place}: {band} Hz appears twice, with different levels; keep one curve in the file")
        else:
            if found.is_lower_bound or row[column.place - 1] in LOWER_BOUND_MARKS or _ends_in_mark(row, column):
                self._noted["bound"].append(band)
            if found.has_footnote or without_footnote(named) != named:
                self._noted["footnote"].append(band)

    def curve(self, column: str) -> MeasuredCurve:
        if not self._levels:
            raise InputError(f"{self._path}: has no level between {BANDS_HZ[0]} and {BANDS_HZ[-1]} Hz")
        messages = {
            "bound": "R at {} Hz is only a lower bound, and so is any rating that rests on it",
            "footnote": "the footnote marks at {} Hz are passed over; see what the report says of them",
            "empty": "there is no level at {} Hz",
            "outside": f"the bands at {{}} Hz lie outside {BANDS_HZ[0]} to {BANDS_HZ[-1]} Hz, and are left out",
        }
        listed = {kind: ", ".join(f"{band:g}" for band in sorted(set(own))) for kind, own in self._noted.items() if own}
        doubts = [messages[kind].format(bands) for kind, bands in listed.items()] + self._doubts
        curve = MeasuredCurve(sorted(self._levels.items()))
        curve.column, curve.lower_bounds = column, tuple(sorted(map(int, self._noted["bound"])))
        curve.warnings = tuple(f"{self._path}: {doubt}" for doubt in doubts)
        return curve


def _ends_in_mark(row: list[str], column: Column) -> bool:
    """A column of marks may follow the levels, if no other level follows the mark."""
    mark, beyond = (*row[column.place + 1 : column.place + 3], "", "")[:2]
    return mark in LOWER_BOUND_MARKS and level(beyond) is None


def read_curve(path: Path, column: str | None = None, sheet: str | int | None = None) -> MeasuredCurve:
    """As `load_curve`, but its doubts are only in the result."""
    found = {name: table for name, rows in tables.read_sheets(path, sheet).items() if (table := _find_table(rows))}
    if not found:
        raise InputError(f"{path}: has no row or column of band frequencies, such as 100, 125, 160")
    if len(found) > 1:
        message = f"{path}: several sheets hold a curve ({', '.join(map(repr, found))}); name one with --sheet"
        raise AmbiguityError(message, "sheet", tuple(found))
    (table,) = found.values()
    reader, parts = _Reader(path, table), list(_parts(path, table, column))
    for part in parts:
        reader.read(*part)
    return reader.curve(parts[0][1].label)


def load_curve(path: str | PathLike[str], column: str | None = None, sheet: str | int | None = None) -> MeasuredCurve:
    """Reads a measured curve in one-third-octave or octave bands. Whatever is left out gives a warning.

    Args:
        path: A CSV, TSV, .xlsx, .ods or .xls file.
        column: The header of the curve, if more than one column could be R.
        sheet: The worksheet's name or number, if more than one holds a curve.

    Returns:
        A dict of R in dB by nominal band. Its `column` is the header that was read, and its `lower_bounds` are the
        bands marked ≥ or >.

    Raises:
        InputError: If the file cannot be read with certainty.

    Examples:
        >>> measured = studwall.load_curve("measured.csv")
        >>> measured.column, measured[500]
        ('R (dB)', 47.0)
    """
    curve = read_curve(Path(path), column, sheet)
    for doubt in curve.warnings:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return curve
