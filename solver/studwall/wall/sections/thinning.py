"""A finely drawn profile, with only the points that its shape needs. Finding modes takes the cube of their number."""

import math
from functools import lru_cache
from itertools import pairwise

from studwall.wall.base import MM
from studwall.wall.sections.outline import FLAT, Outline, Point, nearest_on_segment
from studwall.wall.sections.polyline import PolylineProfile

# How far the line may move, over the size of an element: 0.06 mm as a rule. That draws an arc of 2 mm in facets of 28°.
_STRAY_PER_ELEMENT = 0.012


def _needed_between(points: tuple[Point, ...], first: int, last: int, stray: float) -> list[int]:
    """Douglas and Peucker's rule: keep the point furthest from the chord, if it is too far, and look on both sides."""
    if last - first < 2:
        return []
    distances = {
        index: math.dist(points[index], nearest_on_segment(points[index], points[first], points[last]))
        for index in range(first + 1, last)
    }
    furthest = max(distances, key=distances.__getitem__)
    if distances[furthest] < stray:
        return []
    return [*_needed_between(points, first, furthest, stray), furthest, *_needed_between(points, furthest, last, stray)]


def _fixed_points(outline: Outline) -> list[int]:
    """The ends, the edges of the flats against the leaves, the extremes in depth, and where the thickness changes."""
    heights = [z for _, z in outline.points]
    last = len(heights) - 1
    fixed = {0, last, heights.index(min(heights)), heights.index(max(heights))}
    for level in (0.0, outline.depth):
        is_on_leaf = [abs(z - level) < FLAT for z in heights]
        fixed.update(i for i in range(1, last) if is_on_leaf[i] and not (is_on_leaf[i - 1] and is_on_leaf[i + 1]))
    fixed.update(i for i in range(1, last) if outline.thicknesses[i - 1] != outline.thicknesses[i])
    return sorted(fixed)


@lru_cache(maxsize=16)
def thinned(profile: PolylineProfile) -> PolylineProfile:
    """The same flanges, depth and thicknesses. A profile that has no point to spare is given back as it is."""
    outline = profile.outline
    stray = _STRAY_PER_ELEMENT * profile.element_mm * MM
    kept = [0]
    for first, last in pairwise(_fixed_points(outline)):
        kept += [*_needed_between(outline.points, first, last, stray), last]
    if len(kept) == len(outline.points):
        return profile
    # Not validated again: it is a valid profile already, and must not be taken for a drawing of both faces.
    return PolylineProfile.model_construct(
        material=profile.material,
        holes=profile.holes,
        element_mm=profile.element_mm,
        points_mm=tuple((outline.points[index][0] / MM, outline.points[index][1] / MM) for index in kept),
        thickness_mm=tuple(outline.thicknesses[index] / MM for index in kept[:-1]),
    )
