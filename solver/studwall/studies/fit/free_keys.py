"""The keys that a fit may change, with their starts and their bounds."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from studwall.errors import InputError
from studwall.wall import units
from studwall.wall.base import KeyedError
from studwall.wall.editing import steps_of
from studwall.wall.keys import numeric_values
from studwall.wall.wall import Wall

MAX_FREE_KEYS = 12
# How far a real specimen may be from a stated value, as a factor, by the key's last word. Masses and sizes are known.
_PLAUSIBLE = {"flow_resistivity": 30.0, "loss_factor": 10.0, "density": 2.0, "thickness_mm": 2.0, "poisson": 1.6}
_USUALLY_PLAUSIBLE = 10.0
_OF_A_SIZE = 4.0

# Names, each perhaps as "KEY=LOW:HIGH"; or bounds (or None) by name.
Free = str | Iterable[str] | Mapping[str, Sequence[float] | None]


class FreeKey(NamedTuple):
    """`name` is as the user wrote it. `starts` has every number that it stands for; all are scaled alike."""

    name: str
    starts: dict[str, float]
    low: float
    high: float

    @property
    def start(self) -> float:
        return next(iter(self.starts.values()))

    def changes(self, value: float) -> dict[str, float]:
        return {key: float(f"{start * value / self.start:.6g}") for key, start in self.starts.items()}


def _asked(free: Free) -> list[tuple[str, Any]]:
    if isinstance(free, Mapping):
        return list(free.items())
    pairs = (str(item).partition("=") for item in ([free] if isinstance(free, str) else free))
    return [(name.strip(), bounds.split(":") if bounds else None) for name, _, bounds in pairs]


def _starts(wall: Wall, name: str) -> dict[str, float]:
    starts: dict[str, float] = {}
    for key in name.split(","):
        if not (found := numeric_values(wall, key)):
            try:
                wall.replace({key: 1})
            except InputError as error:
                if "unknown key" in str(error):
                    raise KeyedError(name, str(error).partition(": ")[2]) from None
            hint = " Use its metric key." if units.spellings(key)[1:] and key.endswith(("_in", "_ft")) else ""
            raise KeyedError(name, f"is not a real number that this wall sets; give it a value in the wall file.{hint}")
        starts |= found
    if min(starts.values()) <= 0:
        raise KeyedError(name, "must start above zero, for it is fitted as a factor")
    return starts


def _furthest(wall: Wall, key: FreeKey, bound: float) -> float:
    """The value nearest `bound` at which the wall can still be built."""

    def is_buildable(value: float) -> bool:
        try:
            wall.replace(key.changes(value))
        except InputError:
            return False
        return True

    if is_buildable(bound):
        return bound
    good = key.start
    for _ in range(20):
        middle = math.sqrt(good * bound)
        good, bound = (middle, bound) if is_buildable(middle) else (good, middle)
    return good


def _free_key(wall: Wall, name: str, bounds: Any) -> FreeKey:
    key = FreeKey(name, _starts(wall, name), 0.0, 0.0)
    word = steps_of(name.split(",")[0])[-1]
    factor = _PLAUSIBLE.get(word, _OF_A_SIZE if word.endswith(("_mm", "_m")) else _USUALLY_PLAUSIBLE)
    low = key.start / factor
    high = key.start * factor
    if bounds is not None:
        try:
            low, high = (
                usual if given in ("", None) else float(given) for given, usual in zip(bounds, (low, high), strict=True)
            )
        except (TypeError, ValueError):
            raise KeyedError(name, "its bounds must be two numbers, as in KEY=2:4") from None
        if not 0 < low < high < math.inf:
            raise KeyedError(name, f"its bounds, {low:g} and {high:g}, must be above zero and in order")
    low, high = (_furthest(wall, key, bound) for bound in (low, high))
    if high < 1.001 * low:
        raise KeyedError(name, "cannot change within its bounds, or the wall could not be built")
    return key._replace(low=low, high=high)


def free_keys(wall: Wall, free: Free) -> list[FreeKey]:
    try:
        asked = _asked(free)
        if not 1 <= len(asked) <= MAX_FREE_KEYS:
            raise KeyedError("keys", f"name between 1 and {MAX_FREE_KEYS}")
        keys = [_free_key(wall, name, bounds) for name, bounds in asked]
        for index, key in enumerate(keys):
            for earlier in keys[:index]:
                if earlier.starts.keys() & key.starts.keys():
                    raise KeyedError(key.name, f"frees what {earlier.name} frees too")
    except KeyedError as error:
        raise InputError(f"--free: {error.key}: {error}") from None
    return keys
