"""The tables of a wall's chain of leaves, and the depth of a cavity that follows what stands in it."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from studwall.wall.base import MM, KeyedError, fold_keys, numbered
from studwall.wall.checking import first_fault
from studwall.wall.fixings import Fixings
from studwall.wall.frame import Frame
from studwall.wall.units import spellings

LEAVES = ("leaf1", "leaf2", "leaf3", "leaf4")
CAVITIES = tuple(numbered("cavity", near) for near in range(3))
FRAMES = tuple(numbered("frame", near) for near in range(3))
FIXINGS = tuple(numbered("fixings", near) for near in range(3))
# Each table, and those that make no sense without it. A single leaf may have a frame.
NEEDED_BY = {
    "leaf2": ("cavity", "fixings", "leaf3", "cavity2", "frame2"),
    "cavity": ("leaf2",),
    "leaf3": ("cavity2", "frame2", "fixings2", "leaf4"),
    "cavity2": ("leaf3",),
    "leaf4": ("cavity3", "frame3", "fixings3"),
    "cavity3": ("leaf4",),
}


def _checked(key: str, given: Any) -> Frame | Fixings:
    try:
        return (Frame if key in FRAMES else Fixings).model_validate(given)
    except ValidationError as failure:
        inner, cause = first_fault(failure)
        raise KeyedError(f"{key}.{inner}".rstrip("."), cause) from None


def with_following_depths(table: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The table with the depth of each cavity that states none, and the names of those cavities."""
    table = dict(table)
    following = []
    for name, beyond, *inside in zip(CAVITIES, LEAVES[1:], FRAMES, FIXINGS, strict=True):
        key = next((key for key in inside if table.get(key) is not None), None)
        cavity = {} if table.get(name) is None else table[name]
        if key is None or table.get(beyond) is None or not isinstance(cavity, Mapping):
            continue
        try:
            cavity = fold_keys(cavity)
        except KeyedError as error:
            raise KeyedError(f"{name}.{error.key}", str(error)) from None
        if not cavity.keys() & {*spellings("depth_mm"), "layer"}:
            table[key] = _checked(key, table[key])
            table[name] = cavity | {"depth_mm": round(table[key].depth_needed / MM, 6)}
            following.append(name)
    return table, following
