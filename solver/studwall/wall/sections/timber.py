"""Solid timber studs."""

from typing import Annotated, Literal

from pydantic import Field

from studwall.wall import library
from studwall.wall.base import MM, Number, Part, Range, by_name
from studwall.wall.materials import Timber
from studwall.wall.sections.outline import Flange
from studwall.wall.sections.sheet import Depth


class TimberStud(Part):
    shape: Literal["timber"] = "timber"
    depth_mm: Depth
    width_mm: Annotated[Number, Range(10, 200, "mm")]
    material: Annotated[Timber, by_name(library.TIMBERS), Field(default="softwood", validate_default=True)]
    element_mm: Annotated[Number, Range(3, 100, "mm")] = 15.0

    @property
    def depth(self) -> float:
        return self.depth_mm * MM

    @property
    def extent(self) -> tuple[float, float]:
        return 0.0, self.width_mm * MM

    @property
    def area(self) -> float:
        return self.depth * self.width_mm * MM

    @property
    def flanges(self) -> tuple[Flange, Flange]:
        return Flange(*self.extent), Flange(*self.extent)
