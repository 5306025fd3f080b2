"""What every part of a wall shares: immutability, plausible ranges and errors that know their key."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator
from pydantic_core import core_schema

from studwall.wall import units
from studwall.wall.library import Shelf

MM = 1e-3
GPA = 1e9


class KeyedError(ValueError):
    """A fault that spans several values; `key` is the one to change, relative to the part that raised it."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def numbered(table: str, near: int) -> str:
    """The wall file's name for a table behind leaf `near`, counted from 0: cavity, cavity2 and cavity3."""
    return f"{table}{near + 1}" if near else table


def suggestion(word: str, choices: Iterable[Any]) -> str:
    """A hint to append to a message about an unknown word. It never changes a number, which would be another size."""
    names = [str(choice) for choice in choices]
    digits = re.sub(r"\D", "", word)
    same_size = [name for name in names if not digits or re.sub(r"\D", "", name) == digits]
    close = [name for name in same_size if name.startswith(f"{word}_")] or get_close_matches(word[:100], same_size, 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(names)}"


def plain_value(value: Any) -> Any:
    """A NumPy scalar or array as Python's own number or list; anything else as it is."""
    return value.tolist() if hasattr(value, "tolist") else value


def fold_keys(table: Mapping[Any, Any]) -> dict[str, Any]:
    """The table with lower-case keys and plain values."""
    folded: dict[str, Any] = {}
    for key, value in table.items():
        name = str(key).strip().lower()
        if name in folded:
            raise KeyedError(name, "is given twice, in different letter case")
        folded[name] = plain_value(value)
    return folded


class Part(BaseModel):
    """A frozen, validated table of the wall file. Keys are read in any letter case, and lengths in US units too."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def shorthand_keys(cls) -> tuple[str, ...]:
        """Keys that are no fields, because `_with_defaults` turns them into others."""
        return ()

    @classmethod
    def _with_defaults(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Hook for parts that draw values from the library."""
        return table

    @model_validator(mode="before")
    @classmethod
    def _read_table(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        table = fold_keys(given)
        for key in list(table):
            if key in cls.model_fields or key in cls.shorthand_keys():
                continue
            metric = units.metric_key(key, cls.model_fields)
            if metric is None:
                raise KeyedError(key, f"unknown key; {suggestion(key, cls.model_fields)}")
            if metric in table:
                raise KeyedError(key, f"repeats {metric} in another unit; give one of them")
            try:
                table[metric] = units.converted(table.pop(key), key, metric)
            except (TypeError, ValueError, OverflowError):
                raise KeyedError(key, "must be a number") from None
        return cls._with_defaults(table)


def _not_a_switch(value: Any) -> Any:
    value = plain_value(value)
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _as_choice(value: Any) -> Any:
    """A choice may be typed in any letter case, and a numbered one in quotes."""
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    return int(word) if word.isdecimal() and len(word) < 10 else word


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Whole = Annotated[int, BeforeValidator(_not_a_switch)]
AnyCase = BeforeValidator(_as_choice)


@dataclass(frozen=True)
class Range:
    """The values that a key may take. Its message spots a value typed in the wrong unit."""

    low: float
    high: float
    unit: str = ""
    or_zero: bool = False

    def check(self, value: float) -> float:
        if self.low <= value <= self.high or (self.or_zero and value == 0):
            return value
        if abs(value) > 1e300:
            raise ValueError(f"is far too large; it must be at most {self.high:g} {self.unit}".rstrip())
        allowed = f"{'0 or ' if self.or_zero else ''}between {self.low:g} and {self.high:g} {self.unit}".rstrip()
        if value < 0 <= self.low:
            raise ValueError(f"{value:g} is negative; it must be {allowed}")
        raise ValueError(f"{value:g} must be {allowed}{units.hint(value, self.unit, self.low, self.high)}")

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_after_validator_function(self.check, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        limits = {"minimum": 0 if self.or_zero else self.low, "maximum": self.high}
        return handler(schema) | limits | ({"unit": self.unit} if self.unit else {})


def known_name(key: str, typed: Any, shelf: Shelf) -> str:
    """The name of the library's entry that was meant."""
    name = shelf.name_for(typed)
    if name is None:
        raise KeyedError(key, f"{typed!r} is not in the library; {shelf.hint(typed)}")
    return name


def look_up(key: str, name: Any, shelf: Shelf) -> dict[str, Any]:
    """The values of a library entry."""
    return dict(shelf[known_name(key, name, shelf)].values)


def by_name(shelf: Shelf) -> BeforeValidator:
    """Lets a library name stand for a table."""

    def resolve(given: Any) -> Any:
        return look_up("", given, shelf) if isinstance(given, str) else given

    return BeforeValidator(resolve)
