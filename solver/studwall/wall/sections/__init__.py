"""Studs: named thin-walled shapes, polylines, whole shell meshes and timber.

A stud's own axes are x along its flanges, y along its length and z across the cavity, from the lower-numbered leaf.
Sizes of thin-walled shapes are those of the mid-surface.
"""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator

from studwall.wall.base import KeyedError, fold_keys, suggestion
from studwall.wall.sections.mesh import MeshStud
from studwall.wall.sections.named import NamedProfile
from studwall.wall.sections.polyline import PolylineProfile
from studwall.wall.sections.timber import TimberStud
from studwall.wall.sections.trade_names import stud_by_name

SHAPES = ("C", "U", "Z", "sigma", "acoustic", "polyline", "mesh", "timber")


def _read_stud(given: Any) -> Any:
    if isinstance(given, str):
        return stud_by_name(given)
    if not isinstance(given, Mapping):
        return given
    table = fold_keys(given)
    if "shape" not in table:
        raise KeyedError("shape", f"is missing; choose from {', '.join(SHAPES)}")
    shape = str(table["shape"]).strip()
    for known in SHAPES:
        if known.lower() == shape.lower():
            return {**table, "shape": known}
    raise KeyedError("shape", f"unknown shape {shape!r}; {suggestion(shape, SHAPES)}")


Section = NamedProfile | PolylineProfile | MeshStud | TimberStud
Stud = Annotated[Section, Discriminator("shape"), BeforeValidator(_read_stud)]
