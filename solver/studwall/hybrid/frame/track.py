"""The tracks on the floor and the ceiling, which both leaves of a staggered frame are screwed to."""

from collections.abc import Iterator

from studwall.hybrid.frame.bearing import Bearing
from studwall.hybrid.frame.fixings import leaf_ties
from studwall.hybrid.frame.links import Joint, Placement, Pose, Tie, snapped
from studwall.studs.member import Port, X, Z
from studwall.wall.base import MM, numbered
from studwall.wall.layout import Layout
from studwall.wall.sections import NamedProfile, Section, TimberStud
from studwall.wall.wall import Wall

# Those of a usual drywall track, and of its anchors in m.
_FLANGE_MM = 30
_ANCHOR_SPACING = 0.6
_FIRST_ANCHOR = 0.08


def _section(layout: Layout) -> Section:
    """As wide as the cavity, and of the studs' material."""
    assert layout.cavity is not None
    stud = layout.frame.stud
    depth_mm = layout.cavity.depth_mm
    if isinstance(stud, TimberStud):
        return stud.model_copy(update={"depth_mm": depth_mm})
    # Not validated: a cavity may be deeper than any stud.
    sheet_mm = round(stud.thickness / MM, 6)
    return NamedProfile.model_construct(
        shape="U", depth_mm=depth_mm, flange_mm=_FLANGE_MM, thickness_mm=sheet_mm, material=stud.material
    )


def _anchors(width: float) -> list[float]:
    gaps = max(1, round(width / _ANCHOR_SPACING))
    return [snapped(_FIRST_ANCHOR + index * (width - 2 * _FIRST_ANCHOR) / gaps) for index in range(gaps + 1)]


def place_tracks(wall: Wall, layout: Layout) -> Iterator[Placement]:
    """A track on the floor and its mirror image on the ceiling, anchored through the middle of the web."""
    if not wall.is_joined_by_tracks(layout):
        return
    section = _section(layout)
    patch = layout.patch
    for height, upwards in ((0.0, 1), (wall.height_m, -1)):
        ties = []
        for along in _anchors(wall.width_m):
            for axis in (X, Z):
                anchor = Port(0.0, along, section.depth / 2, size_y=patch, size_z=patch, axis=axis)
                ties.append(Tie(anchor, Joint(f"anchor along axis {axis}, {layout.key}", along, height)))
        for side, leaf in enumerate(layout.leaves_beside):
            bearing = Bearing(wall, layout, leaf, section, side, is_upright=False, origin=height, sense=upwards)
            ties += leaf_ties(bearing)
        cavity = numbered("cavity", layout.near)
        pose = Pose(layout.near, (0.0, height, 0.0), is_upright=False, x_sense=upwards)
        yield Placement(f"{cavity}.depth_mm (the tracks)", section, wall.width_m, "free", ties, "track", height, pose)
