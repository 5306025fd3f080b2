"""Finds whether a frame is a row of studs that only the leaves join, which the fast solver can exploit."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Grid


class Part(NamedTuple):
    """A kind of assembly, and which of a stud's points are its own."""

    assembly: int
    places: tuple[int, ...]


class SeparateStuds(NamedTuple):
    """Those of a double frame that stand back to back count as one stud, of two parts.

    `numbers` is (studs, points of each), and `is_of_kind` (kinds, studs).
    """

    numbers: Array
    is_of_kind: Array
    kinds: list[tuple[Part, ...]]


def separate_studs(grids: Sequence[Grid], assemblies: Sequence[tuple[int, Array]]) -> SeparateStuds | None:
    """From each assembly's kind and points. None if one joins two studs, or if a grid's columns do not share out."""
    studs = sum(bool(np.any(points < grids[0].size)) for _, points in assemblies)
    if any(len(grid.x) % studs for grid in grids):
        return None
    # A grid's points are numbered column by column, so each stud has one run of them.
    ends = accumulate(grid.size for grid in grids)
    by_grid = [np.arange(end - grid.size, end).reshape(studs, -1) for grid, end in zip(grids, ends, strict=True)]
    numbers = np.hstack(by_grid)
    stud_of_point, place_of_point = np.divmod(np.argsort(numbers.ravel()), numbers.shape[1])

    parts_of_studs: list[tuple[Part, ...]] = [()] * studs
    for assembly, points in assemblies:
        touched = set(stud_of_point[points])
        if len(touched) > 1:
            return None
        for stud in touched:
            parts_of_studs[stud] += (Part(assembly, tuple(place_of_point[points])),)
    kinds = list(dict.fromkeys(parts_of_studs))
    is_of_kind = np.array([[parts == kind for parts in parts_of_studs] for kind in kinds])
    return SeparateStuds(numbers, is_of_kind, kinds)
