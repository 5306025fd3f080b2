"""CUFSM's tables: nodes as "number x z 1 1 1 1 stress", and perhaps elements as "number from to thickness material"."""

import re
from pathlib import Path

from studwall.errors import InputError
from studwall.io import tables, text
from studwall.io.profiles.segments import in_order
from studwall.wall.sections.outline import Point

_NODE_FIELDS, _ELEMENT_FIELDS, _MATERIAL_FIELDS = 8, 5, 6


def _numeric_rows(path: Path) -> list[tuple[int, list[float]]]:
    """With their line numbers. Titles, and the brackets of MATLAB, are passed over."""
    content = text.plain(text.decode(text.read_bytes(path), path))
    found = []
    for line, written in enumerate(content.split("\n"), 1):
        words = re.findall(r"[^\s,;\[\]]+", written.partition("%")[0].rpartition("=")[2])
        numbers = [tables.number(word[:50]) for word in words]
        if numbers and numbers[0] is not None:
            if None in numbers:
                raise InputError(f"{path}: line {line}: {words[numbers.index(None)][:30]!r} is not a number")
            found.append((line, [number for number in numbers if number is not None]))
    return found


def is_node_table(path: Path) -> bool:
    """Whether it has rows of eight numbers, of which the fourth to the seventh are switches."""
    try:
        rows = _numeric_rows(path)
    except InputError:
        return False
    return sum(len(row) == _NODE_FIELDS and set(row[3:7]) <= {0, 1} for _, row in rows) >= 3


def read(path: Path) -> tuple[list[Point], list[float]]:
    """The points in order, and the segments' thicknesses if there are elements. Both are in the file's unit."""
    nodes: dict[float, Point] = {}
    elements = []
    for line, row in _numeric_rows(path):
        if len(row) == _NODE_FIELDS and row[0] not in nodes:
            nodes[row[0]] = row[1], row[2]
        elif len(row) == _ELEMENT_FIELDS:
            elements.append(row)
        elif len(row) != _MATERIAL_FIELDS:
            raise InputError(f"{path}: line {line}: is no new node, element or material of a CUFSM model")
    if not elements:
        return list(nodes.values()), []
    try:
        ends, order = in_order([(row[1], row[2]) for row in elements])
        return [nodes[end] for end in ends], [elements[number][3] for number in order]
    except KeyError as error:
        raise InputError(f"{path}: an element names node {error.args[0]:g}, which does not exist") from None
    except ValueError as error:
        raise InputError(f"{path}: cannot be read as a profile: {error}") from None
