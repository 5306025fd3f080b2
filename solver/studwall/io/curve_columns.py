"""Which of a table's columns is R. Headers are judged whole, and in doubt the user is asked."""

import re
from pathlib import Path
from typing import NamedTuple

from studwall.errors import AmbiguityError, InputError
from studwall.io import tables

# Whole headers, without their unit.
_NAMES_OF_R = {
    *("r", "tl", "stl", "sri", "r_measured", "measured_r", "tl_measured", "measured_tl"),
    *("transmission_loss", "sound_transmission_loss", "airborne_sound_transmission_loss", "transmission_loss_tl"),
    *("reduction_index", "sound_reduction_index", "sound_reduction_index_r", "schalldämm_maß", "schalldämm_maß_r"),
}
_OUR_OWN = "hybrid_r_db"
_UNIT_WORDS = {"db", "in"}
_WIDTH_OF_BAND = re.compile(r"_?(1_3|third|one_third|1_1)?_?(octave|oct|terz)(_bands?)?")
# A header is some other quantity if it has one of the first words, and nothing but these and the second.
_OTHER_WORDS = {
    *("ref", "reference", "contour", "shifted", "bezugskurve", "dev", "deviation", "deviations", "unfavourable"),
    *("unfavorable", "def", "deficiency", "deficiencies", "uncertainty", "error", "confidence", "limit", "limits"),
    *("max", "maximum", "rmax", "flanking", "l1", "l2", "lb", "b2", "spl", "source", "receive", "receiving"),
    *("background", "reverberation", "rt", "t", "t2", "t20", "t30", "t60", "absorption", "correction", "sd", "std"),
}
_FILLER_WORDS = {
    *("r", "tl", "rw", "stc", "iso", "astm", "717", "e413", "1", "95", "curve", "value", "values"),
    *("level", "room", "time", "noise", "area", "s", "m2", "m²", "of"),
}
# No wall's R stays under this in every band, as times, uncertainties and deviations do.
_LEAST_R_DB = 10


class Column(NamedTuple):
    """A column of numbers, with the cells above it from the top down."""

    place: int
    headers: tuple[str, ...]
    largest: float

    @property
    def header(self) -> str:
        return " ".join(filter(None, self.headers))

    @property
    def label(self) -> str:
        return self.header or f"number {self.place + 1}"

    @property
    def _names(self) -> list[str]:
        """Under the whole header, and under each of its lines."""
        return [tables.column_name(name) for name in (self.header, *self.headers) if name]

    def is_named(self, name: str) -> bool:
        return tables.column_name(name) in (*self._names, tables.column_name(self.label))

    @property
    def _words(self) -> list[str]:
        return [word for word in tables.column_name(self.header).split("_") if word and word not in _UNIT_WORDS]

    @property
    def is_surely_r(self) -> bool:
        bare = ("_".join(word for word in name.split("_") if word not in _UNIT_WORDS) for name in self._names)
        return any(_WIDTH_OF_BAND.sub("", name) in _NAMES_OF_R for name in bare) and not self.is_named_otherwise

    @property
    def is_named_otherwise(self) -> bool:
        words = set(self._words)
        has_other_unit = bool(re.search(r"[(\[] ?(s|sec|m2|m²|sabins?|%) ?[)\]]", self.header, re.IGNORECASE))
        return has_other_unit or (bool(words & _OTHER_WORDS) and words <= _OTHER_WORDS | _FILLER_WORDS)

    @property
    def could_be_r(self) -> bool:
        return self.is_surely_r or (self.largest >= _LEAST_R_DB and not self.is_named_otherwise)


def choose(path: Path, columns: list[Column], asked: str | None) -> Column:
    """The column that was asked for; else the only one; else one headed R when no other could be R."""
    if not columns:
        raise InputError(f"{path}: has frequencies but no levels beside them")
    listed = ", ".join(repr(column.label) for column in columns[:30])
    if asked is not None:
        exactly = [column for column in columns if column.label == asked.strip()]
        matches = exactly or [column for column in columns if column.is_named(asked)]
        if len(matches) != 1:
            raise InputError(f"{path}: has no single column named {asked!r} ({listed}); name one with --column")
        return matches[0]
    if len(columns) == 1:
        if columns[0].is_named_otherwise:
            message = f"{path}: its only column, {listed}, does not look like R; if it is, name it with --column"
            raise AmbiguityError(message, "column", (columns[0].label,))
        return columns[0]
    if any(column.header for column in columns) and not all(column.header for column in columns):
        raise InputError(
            f"{path}: has more values than headers ({listed}); with decimal commas, separate by semicolons, "
            "or else name one with --column"
        )
    candidates = [column for column in columns if column.header == _OUR_OWN]
    if candidates:
        return candidates[0]
    candidates = [column for column in columns if column.could_be_r]
    if len(candidates) == 1 and candidates[0].is_surely_r:
        return candidates[0]
    message = f"{path}: has several columns of levels ({listed}); name one with --column, or keep only one"
    raise AmbiguityError(message, "column", tuple(column.label for column in columns))
