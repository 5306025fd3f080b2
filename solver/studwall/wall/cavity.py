"""The space between the leaves, and what fills it."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from studwall.wall import library
from studwall.wall.base import MM, AnyCase, KeyedError, Number, Part, Range, look_up
from studwall.wall.units import exceeds

_JCA_KEYS = ("porosity", "tortuosity", "viscous_length_um", "thermal_length_um")


class Cavity(Part):
    """Empty, or filled wholly or in part with a fibrous absorber."""

    depth_mm: Annotated[Number, Range(5, 1000, "mm")]
    reverberation_time_s: Annotated[Number, Range(0.005, 20, "s")] | None = None
    material: str | None = None
    flow_resistivity: Annotated[Number, Range(200, 500_000, "Pa·s/m²")] | None = None
    fill_mm: Annotated[Number, Range(2, 1000, "mm")] | None = None
    fill_position: Annotated[Literal["centre", "leaf1", "leaf2", "leaf3"], AnyCase] = "centre"
    fill_density: Annotated[Number, Range(2, 500, "kg/m³")] | None = None
    limp: bool = False
    porous_model: Annotated[Literal["miki", "jca"], AnyCase] = "miki"
    porosity: Annotated[Number, Range(0.1, 1)] | None = None
    tortuosity: Annotated[Number, Range(1, 10)] | None = None
    viscous_length_um: Annotated[Number, Range(1, 5000, "µm")] | None = None
    thermal_length_um: Annotated[Number, Range(1, 5000, "µm")] | None = None

    @classmethod
    def _with_defaults(cls, table: dict[str, Any]) -> dict[str, Any]:
        if table.get("material") is None:
            return table
        return {**look_up("material", table["material"], library.WOOLS), **table}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.is_filled:
            for key in ("fill_mm", "fill_density", "limp", *_JCA_KEYS):
                if getattr(self, key):
                    raise KeyedError(key, "describes a fill, but there is no flow_resistivity or material")
        elif self.reverberation_time_s is not None:
            raise KeyedError("reverberation_time_s", "is for an empty cavity, but flow_resistivity fills this one")
        if self.fill_mm is not None and exceeds(self.fill_mm * MM, self.depth):
            raise KeyedError("fill_mm", f"a {self.fill_mm:g} mm fill is thicker than the {self.depth_mm:g} mm cavity")
        if self.limp and self.fill_density is None:
            raise KeyedError("fill_density", "is missing; a limp fill needs it")
        for key in _JCA_KEYS:
            if self.porous_model == "jca" and getattr(self, key) is None:
                raise KeyedError(key, 'is missing; porous_model = "jca" needs it')
            if self.porous_model != "jca" and getattr(self, key) is not None:
                raise KeyedError(key, 'has no effect unless porous_model = "jca"')
        return self

    @property
    def is_filled(self) -> bool:
        return self.flow_resistivity is not None

    @property
    def depth(self) -> float:
        """m."""
        return self.depth_mm * MM

    @property
    def fill(self) -> float:
        """Thickness of the fill, m."""
        return min(self.fill_mm or self.depth_mm, self.depth_mm) * MM if self.is_filled else 0.0

    @property
    def layers(self) -> list[tuple[float, bool]]:
        """Those of a cavity between the first two leaves."""
        return self.layers_behind(0)

    def layers_behind(self, near: int) -> list[tuple[float, bool]]:
        """(thickness in m, is porous) from the leaf with index `near` to the next."""
        gap = self.depth - self.fill
        if not self.is_filled:
            return [(gap, False)]
        before = {"centre": gap / 2, f"leaf{near + 1}": 0.0, f"leaf{near + 2}": gap}[self.fill_position]
        stack = [(before, False), (self.fill, True), (gap - before, False)]
        return [(thickness, porous) for thickness, porous in stack if thickness > 1e-6]
