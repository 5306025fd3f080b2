"""Reads a wall's numbers by their dotted keys."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from studwall.wall import library
from studwall.wall.editing import steps_of
from studwall.wall.wall import Wall


def _values(node: Any, steps: list[str], path: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    if isinstance(node, tuple):
        has_index = bool(steps) and steps[0].isdecimal()
        for index, item in enumerate(node):
            if not has_index or steps[0] == str(index):
                yield from _values(item, steps[has_index:], (*path, str(index)))
    elif not steps:
        yield ".".join(path), node
    elif isinstance(node, BaseModel) and steps[0] in type(node).model_fields:
        value = getattr(node, steps[0])
        if steps[0] == "thickness_mm" and value is None:
            value = library.GAUGES.get(getattr(node, "gauge", 0))
        yield from _values(value, steps[1:], (*path, steps[0]))


def numeric_values(wall: Wall, key: str) -> dict[str, float]:
    """Each real number that a key stands for, by its full key: leaf1.boards.density is that of every board.

    It is empty for a key that is unknown, is not set, or is a count, a switch or a name.
    """
    return {place: value for place, value in _values(wall, steps_of(key), ()) if isinstance(value, float)}
