"""Lengths in inches and feet, and hints for a value that was typed in the wrong unit."""

from collections.abc import Container
from typing import Any

MILLIMETRES = {"mm": 1.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
KG_M2_PER_LB_FT2 = 4.882428
# m. A size in inches goes by its nearest millimetre: a 2x4 is 3.5 in, 88.9 mm and 89 mm deep.
ROUNDING = 0.5e-3

# For each unit, what is typed by mistake and the factor that mends it.
_SLIPS = {
    "mm": {"metres": 1e3, "inches": 25.4},
    "m": {"millimetres": 1e-3, "centimetres": 1e-2},
    "GPa": {"pascals": 1e-9, "megapascals": 1e-3},
    "µm": {"metres": 1e6},
}


def exceeds(size: float, room: float, parts: int = 1) -> bool:
    """Whether a size in metres is larger than its room, by more than the rounding of the `parts` that add up to it."""
    return size - room > parts * ROUNDING + 1e-9


def spellings(key: str) -> list[str]:
    """The same length's key in every unit; any other key alone."""
    stem, _, unit = key.rpartition("_")
    return [f"{stem}_{other}" for other in MILLIMETRES] if stem and unit in MILLIMETRES else [key]


def metric_key(key: str, known: Container[str]) -> str | None:
    """The known key that one in inches or feet stands for: depth_mm for depth_in."""
    if not key.endswith(("_in", "_ft")):
        return None
    return next((other for other in spellings(key) if other in known), None)


def converted(value: Any, key: str, metric: str) -> Any:
    """A number, or nested lists of them, from the unit of `key` to that of `metric`."""
    if isinstance(value, list | tuple):
        return [converted(item, key, metric) for item in value]
    if isinstance(value, bool):
        raise TypeError("a switch is no length")
    factor = MILLIMETRES[key.rpartition("_")[2]] / MILLIMETRES[metric.rpartition("_")[2]]
    return round(float(value) * factor, 9)


def hint(value: float, unit: str, low: float, high: float) -> str:
    """Names each slip that would make the value an ordinary one, or is empty.

    A key's limits are far wider than what is built, so only the middle of the range counts as ordinary.
    """
    if low <= 0:
        return ""
    margin = (high / low) ** 0.2
    usual_low, usual_high = (0.1, 250.0) if unit == "GPa" else (low * margin, high / margin)
    readings = [
        f"was it typed in {typed}? That is {value * factor:.3g} {unit}"
        for typed, factor in _SLIPS.get(unit, {}).items()
        if usual_low <= value * factor <= usual_high
    ]
    return f" ({'; or '.join(readings)})" if readings else ""
