"""From a profile's file to the keys of a polyline stud, and back."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from studwall.errors import InputError
from studwall.io.profiles import cufsm, dxf
from studwall.io.sheets import tables
from studwall.wall.base import KeyedError
from studwall.wall.sections.outline import Point
from studwall.wall.sections.sheet import DEEPEST_MM, SHALLOWEST_MM
from studwall.wall.units import MILLIMETRES

_MILLIMETRES = MILLIMETRES | {"cm": 10.0}
_UNIT_NAMES = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", "ft": "feet"}


def _from_table(path: Path) -> dict[str, Any]:
    records = tables.read_records(path, ("x_mm", "z_mm"))
    points = [
        [tables.field(path, line_number, record, name) for name in ("x_mm", "z_mm")] for line_number, record in records
    ]
    for (line_number, _), point in zip(records, points, strict=True):
        if None in point:
            raise InputError(f"{path}: line {line_number}: a point needs both x_mm and z_mm")
    # A row's thickness is that of the segment that starts there.
    thicknesses = [tables.field(path, line_number, record, "thickness_mm") for line_number, record in records[:-1]]
    if not any(thickness is not None for thickness in thicknesses):
        return {"points_mm": points}
    if None in thicknesses:
        raise InputError(f"{path}: line {records[thicknesses.index(None)][0]}: thickness_mm is missing")
    return {"points_mm": points, "thickness_mm": thicknesses}


def _is_possible(width_mm: float, depth_mm: float) -> bool:
    """An outline of both faces is deeper than its mid-line, by the sheet."""
    return SHALLOWEST_MM <= depth_mm <= 1.02 * DEEPEST_MM and width_mm <= 1.02 * DEEPEST_MM


def _millimetres_per_unit(asked: Any, stated: str | None, points: Sequence[Point], path: Path) -> float:
    """`asked` is the wall file's unit, which outranks the one that the file has `stated`."""
    width, depth = (max(values) - min(values) for values in zip(*points, strict=True))
    size = max(width, depth)
    unit = stated if asked is None else str(asked).strip().lower()
    if unit is None:
        # No stud is over 16 in deep, so a larger profile that names no unit is in millimetres.
        if size <= 16:
            cause = f'is missing; {path} names no unit, and is {size:g} across: is that "in" or "mm"?'
            raise KeyedError("units", cause)
        return 1.0
    if unit not in _MILLIMETRES:
        raise KeyedError("units", f"{asked!r} is not one of {', '.join(_MILLIMETRES)}")
    scale = _MILLIMETRES[unit]
    if _is_possible(scale * width, scale * depth):
        return scale
    origin = f"the header of {path} gives its unit as" if asked is None else f"{path} is read in"
    likely = [other for other, factor in _MILLIMETRES.items() if _is_possible(factor * width, factor * depth)]
    advice = " or ".join(f'units = "{other}"' for other in likely) or "units"
    raise KeyedError(
        "units",
        f'{origin} {_UNIT_NAMES[unit]} ("{unit}"), which makes the stud {scale * width:g} x {scale * depth:g} mm, '
        f"not {SHALLOWEST_MM} to {DEEPEST_MM} mm deep; set {advice} to say what it is drawn in",
    )


def read_profile(path: Path, units: Any = None) -> dict[str, Any]:
    """`units` is the wall file's key, for formats that may not name their own."""
    thicknesses: list[float] = []
    stated = None
    if path.suffix.lower() == ".dxf":
        points, stated = dxf.read(path)
    elif cufsm.is_model(path):
        points, thicknesses = cufsm.read(path)
    elif units is None or str(units).strip().lower() == "mm":
        return _from_table(path)
    else:
        raise KeyedError("units", f"has no effect, for the columns of {path} are in millimetres")
    scale = _millimetres_per_unit(units, stated, points, path)
    keys: dict[str, Any] = {"points_mm": [[round(scale * value, 6) for value in point] for point in points]}
    if thicknesses:
        keys["thickness_mm"] = [round(scale * thickness, 6) for thickness in thicknesses]
    return keys


def write_profile(path: Path, points_mm: Sequence[Point], thicknesses_mm: Sequence[float]) -> None:
    """A thickness for each segment."""
    rows = [
        (x, z, thickness) for (x, z), thickness in zip(points_mm, [*thicknesses_mm, thicknesses_mm[-1]], strict=True)
    ]
    tables.write_csv(path, ("x_mm", "z_mm", "thickness_mm"), rows)
