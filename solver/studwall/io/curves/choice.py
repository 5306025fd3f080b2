"""Which column of which table is the curve. Headers are judged whole, and in doubt the user is asked."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from studwall.errors import AmbiguityError, InputError
from studwall.io.curves.band_tables import Column, Table
from studwall.io.curves.quantities import Quantity, impact_quantity, refusal
from studwall.io.sheets import tables

# Whole headers, without their unit.
_NAMES_OF_R = {
    "r",
    "tl",
    "stl",
    "sri",
    "r_measured",
    "measured_r",
    "tl_measured",
    "measured_tl",
    "transmission_loss",
    "sound_transmission_loss",
    "airborne_sound_transmission_loss",
    "transmission_loss_tl",
    "reduction_index",
    "sound_reduction_index",
    "sound_reduction_index_r",
    "schalldämm_maß",
    "schalldämm_maß_r",
}
_RESULT_HEADERS = {"R": "hybrid_r_db", "Ln": "ln_db"}
_UNIT_WORDS = {"db", "in"}
_WIDTH_OF_BAND = re.compile(r"_?(1_3|third|one_third|1_1)?_?(octave|oct|terz)(_bands?)?")
# A header is some other quantity if it has one of the first words, and nothing but these and the second.
_OTHER_WORDS = {
    "ref",
    "reference",
    "contour",
    "shifted",
    "bezugskurve",
    "dev",
    "deviation",
    "deviations",
    "unfavourable",
    "unfavorable",
    "def",
    "deficiency",
    "deficiencies",
    "uncertainty",
    "error",
    "confidence",
    "limit",
    "limits",
    "max",
    "maximum",
    "rmax",
    "flanking",
    "l1",
    "l2",
    "lb",
    "b2",
    "spl",
    "source",
    "receive",
    "receiving",
    "background",
    "reverberation",
    "rt",
    "t",
    "t2",
    "t20",
    "t30",
    "t60",
    "absorption",
    "correction",
    "sd",
    "std",
}
_FILLER_WORDS = {
    "r",
    "tl",
    "rw",
    "stc",
    "iso",
    "astm",
    "717",
    "e413",
    "1",
    "95",
    "curve",
    "value",
    "values",
    "level",
    "room",
    "time",
    "noise",
    "area",
    "s",
    "m2",
    "m²",
    "of",
}
# No wall's R stays under this in every band, as times, uncertainties and deviations do.
_LEAST_R_DB = 10
_OTHER_UNIT = re.compile(r"[(\[] ?(s|sec|m2|m²|sabins?|%|mm|kg/m[2²]) ?[)\]]", re.IGNORECASE)
_MOST_LISTED = 30


class Candidate(NamedTuple):
    """A column of a table, with a label that no other on the sheet has."""

    table: Table
    column: Column
    label: str


def _names(column: Column) -> list[str]:
    """Under the whole header, and under each of its rows."""
    return [tables.column_name(name) for name in (column.header, *column.headers) if name]


def _without_units(name: str) -> list[str]:
    return [word for word in name.split("_") if word and word not in _UNIT_WORDS]


def _is_named_otherwise(column: Column) -> bool:
    words = set(_without_units(tables.column_name(column.header)))
    is_other_quantity = bool(words & _OTHER_WORDS) and words <= _OTHER_WORDS | _FILLER_WORDS
    return is_other_quantity or bool(_OTHER_UNIT.search(column.header))


def _is_surely_r(column: Column) -> bool:
    bare_names = (_WIDTH_OF_BAND.sub("", "_".join(_without_units(name))) for name in _names(column))
    return any(name in _NAMES_OF_R for name in bare_names) and not _is_named_otherwise(column)


def _is_surely(quantity: Quantity, column: Column) -> bool:
    if quantity == "R":
        return _is_surely_r(column)
    is_its_contour = bool(set(_without_units(tables.column_name(column.header))) & _OTHER_WORDS)
    return impact_quantity(column.header) == quantity and not is_its_contour


def _is_surely_not(quantity: Quantity, column: Column) -> bool:
    if _is_surely(quantity, column):
        return False
    return _is_named_otherwise(column) or _is_surely_r(column) or impact_quantity(column.header) is not None


def _could_be(quantity: Quantity, column: Column) -> bool:
    return _is_surely(quantity, column) or (column.largest_db >= _LEAST_R_DB and not _is_surely_not(quantity, column))


def _width_of_bands(table: Table) -> str:
    return "octaves" if table.is_in_octaves else "thirds"


def _labels(table: Table, column: Column) -> list[str]:
    """From the plainest to one that is sure to be unique."""
    plain = column.header or f"number {column.place + 1}"
    run = table.first.run
    row, file_column = run.grid.place_in_file(column.place, run.top)
    titled = f"{table.first.title}: {plain}" if table.first.title else plain
    return [plain, f"{plain}, {_width_of_bands(table)}", titled, f"{plain} at line {row + 1}, column {file_column + 1}"]


def _candidates(found: Sequence[Table]) -> list[Candidate]:
    columns = [(table, column, _labels(table, column)) for table in found for column in table.first.columns]
    uses = Counter(label for _, _, labels in columns for label in set(labels))
    return [
        Candidate(table, column, next((label for label in labels if uses[label] == 1), labels[-1]))
        for table, column, labels in columns
    ]


def _question(path: Path, problem: str, candidates: Sequence[Candidate], advice: str = "") -> AmbiguityError:
    labels = tuple(candidate.label for candidate in candidates[:_MOST_LISTED])
    listed = ", ".join(map(repr, labels))
    if len(candidates) > len(labels):
        listed += f" and {len(candidates) - len(labels)} more"
    return AmbiguityError(f"{path}: {problem} ({listed}); {advice}name one with --column", "column", labels)


def _by_name(path: Path, candidates: Sequence[Candidate], asked: str) -> Candidate:
    """By its label; or else by its header in any spelling; or else by its table's title or width of bands."""
    name = tables.column_name(asked)

    def has_the_label(candidate: Candidate) -> bool:
        return candidate.label == asked.strip()

    def has_the_header(candidate: Candidate) -> bool:
        return name in (*_names(candidate.column), tables.column_name(candidate.label))

    def is_known_as(candidate: Candidate) -> bool:
        table = candidate.table
        others = (*candidate.column.aliases, *_labels(table, candidate.column), table.first.title)
        return name in (_width_of_bands(table), *(tables.column_name(other) for other in others if other))

    for is_meant in (has_the_label, has_the_header, is_known_as):
        matches = list(filter(is_meant, candidates))
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise _question(path, f"has no single column named {asked!r}", matches)
    raise _question(path, f"has no single column named {asked!r}", candidates)


def choose(path: Path, found: Sequence[Table], asked: str | None, quantity: Quantity = "R") -> Candidate:
    """A column whose header names another quantity of impact sound is refused, even if it was asked for."""
    chosen = _likeliest(path, found, asked, quantity)
    if cause := refusal(chosen.column.header, quantity):
        raise InputError(f"{path}: {cause}")
    return chosen


def _likeliest(path: Path, found: Sequence[Table], asked: str | None, quantity: Quantity) -> Candidate:
    """The column that was asked for; else the only one; else one headed as wanted, when no other could be that."""
    candidates = _candidates(found)
    if not candidates:
        raise InputError(f"{path}: has frequencies but no levels beside them")
    if asked is not None:
        return _by_name(path, candidates, asked)
    if len(candidates) == 1:
        label = candidates[0].label
        if _is_surely_not(quantity, candidates[0].column) and not refusal(candidates[0].column.header, quantity):
            doubt = f"its only column, {label!r}, does not look like {quantity}"
            message = f"{path}: {doubt}; if it is, name it with --column"
            raise AmbiguityError(message, "column", (label,))
        return candidates[0]
    for table in found:
        if len({bool(column.header) for column in table.first.columns}) == 2:
            advice = "with decimal commas, separate by semicolons, or else "
            raise _question(path, "has more values than headers", candidates, advice)
    from_studwall = [candidate for candidate in candidates if candidate.column.header == _RESULT_HEADERS.get(quantity)]
    possible = from_studwall or [candidate for candidate in candidates if _could_be(quantity, candidate.column)]
    if len(possible) == 1 and (from_studwall or _is_surely(quantity, possible[0].column)):
        return possible[0]
    if not possible and (refused := [found for found in candidates if refusal(found.column.header, quantity)]):
        return refused[0]
    raise _question(path, "has several columns of levels", candidates, "keep only one, or ")
