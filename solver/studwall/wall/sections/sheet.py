"""The sheet metal that thin-walled members are made of."""

from typing import Annotated

from pydantic import Field

from studwall.wall import library
from studwall.wall.base import KeyedError, Number, Range, by_name
from studwall.wall.materials import Metal

SHALLOWEST_MM = 10
DEEPEST_MM = 400

Depth = Annotated[Number, Range(SHALLOWEST_MM, DEEPEST_MM, "mm")]
Sheet = Annotated[Number, Range(0.1, 20, "mm")]
NamedMetal = Annotated[Metal, by_name(library.METALS), Field(default="steel", validate_default=True)]


def sheet_thickness_mm(thickness_mm: float | None, gauge: int | None) -> float:
    if thickness_mm is not None and gauge is not None:
        raise KeyedError("gauge", "give thickness_mm or gauge, not both")
    if thickness_mm is not None:
        return thickness_mm
    if gauge is None:
        raise KeyedError("thickness_mm", "is missing; give it or a gauge")
    if gauge not in library.GAUGES:
        raise KeyedError("gauge", f"{gauge} is not one of {', '.join(map(str, library.GAUGES))}")
    return library.GAUGES[gauge]
