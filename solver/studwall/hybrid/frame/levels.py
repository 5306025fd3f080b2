"""Sorts a frame's points into levels, where its members all stand upright and are screwed at the same heights.

The fast solver exploits that such a frame repeats itself from one level to the next.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.framing import Framing, Grid
from studwall.hybrid.frame.links import Span
from studwall.hybrid.frame.mounted import MountedMember


class OnLevels(NamedTuple):
    """A mounted member's `points` (levels, points at each) among its own, and each copy's `places` in a level."""

    points: Array
    places: Array


class Levels(NamedTuple):
    """The `heights` in m, and the frame's `points` (levels, points at each).

    Each grid has its `spans` (levels, spans at each) along y, by their numbers. Each mounted member has a part.
    """

    heights: Array
    points: Array
    spans: list[Array]
    parts: list[OnLevels]


def _spans_by_level(grid: Grid, heights: list[float]) -> Array | None:
    """(levels, spans at each), or None unless the grid is upright and has the same kinds of span at every height."""
    numbers = {span: number for number, span in enumerate(grid.y)}
    kinds = sorted({(span.size, span.order) for span in grid.y})
    if not grid.is_upright or len(numbers) != len(heights) * len(kinds):
        return None
    return np.array([[numbers[Span(height, *kind)] for kind in kinds] for height in heights])


def levels_of(framing: Framing, mounted: Sequence[MountedMember]) -> Levels | None:
    """The frame's levels, or None if it has none that repeat.

    Members must stand in tracks, and not on each other. Other ends bend and twist them as no sine does.
    """
    if any(member.ends != "in tracks" for member in framing.members) or any(member.seats.size for member in mounted):
        return None
    grids = framing.grids
    heights = sorted({span.centre for grid in grids for span in grid.y})
    spans = [of_grid for grid in grids if (of_grid := _spans_by_level(grid, heights)) is not None]
    if not grids or len(spans) < len(grids):
        return None
    by_grid = []
    start = 0
    for grid, its_spans in zip(grids, spans, strict=True):
        numbers = start + np.arange(grid.size).reshape(len(grid.x), len(grid.y))
        by_grid.append(numbers.T[its_spans].reshape(len(heights), -1))
        start += grid.size
    points = np.hstack(by_grid)
    level_of_point, place_of_point = np.empty((2, points.size), dtype=int)
    level_of_point[points], place_of_point[points] = np.indices(points.shape)

    parts = []
    for member in mounted:
        first_copy = member.points[0]
        by_level = np.lexsort([place_of_point[first_copy], level_of_point[first_copy]])
        if len(by_level) % len(heights):
            return None
        own_points = by_level.reshape(len(heights), -1)
        places = place_of_point[member.points[:, own_points[0]]]
        if not np.array_equal(member.points[:, own_points], points[:, places].swapaxes(0, 1)):
            return None
        parts.append(OnLevels(own_points, places))
    return Levels(np.array(heights), points, spans, parts)
