"""Channels that lie across the studs and carry a leaf: resilient ones, and hat channels on clips.

A channel on the near side of the studs is the mirror image of one on the far side, which has the same receptance.
"""

from collections.abc import Iterator
from typing import NamedTuple

from studwall.hybrid.frame.bearing import Bearing
from studwall.hybrid.frame.clip import clip_feet, clip_in_shear
from studwall.hybrid.frame.fixings import leaf_ties
from studwall.hybrid.frame.links import RIGID, Joint, Law, Placement, Pose, Tie, snapped
from studwall.hybrid.frame.screw import grips
from studwall.studs.member import Port, X
from studwall.wall.layout import Layout, PlacedStud
from studwall.wall.wall import Wall


class Seat(NamedTuple):
    """Where a channel rests on a stud: at `x` in the channel's own axes."""

    x: float
    joint: Joint


def _origin(layout: Layout, row: int) -> float:
    """The height of a channel's x = 0."""
    return layout.channel_heights[row] - layout.channel_profile.flanges[1].centre


def _pose(layout: Layout, leaf: int, row: int) -> Pose:
    """Its face lies against its leaf."""
    depth = layout.channel_profile.depth
    if layout.cavity is None or leaf == layout.near:
        return Pose(layout.near, (0.0, _origin(layout, row), depth), is_upright=False, z_sense=-1)
    return Pose(layout.near, (0.0, _origin(layout, row), layout.cavity.depth - depth), is_upright=False)


def seats(layout: Layout, leaf: int, row: int, stud: PlacedStud) -> list[Seat]:
    """A resilient channel is held at its screw, and at its heel too unless it may pivot.

    Studs without a clip in this row have no seat.
    """
    laws: dict[float, Law] = {}
    if layout.frame.clips is None:
        base = layout.channel_profile.flanges[0]
        held_at = [base.centre] if layout.mechanisms.channel_pivot else [base.centre, base.heel]
        laws = dict.fromkeys(held_at, RIGID)
    elif stud in layout.clipped_studs(leaf, row):
        laws = clip_feet(layout.frame.clips)
    stud_flange = layout.frame.stud.flanges[leaf - layout.near]
    along_channel = snapped(stud.x + stud_flange.centre - layout.centre_line)
    kind = f"seat, {layout.key}, leaf {leaf}"
    origin = _origin(layout, row)
    return [Seat(x, Joint(kind, along_channel, snapped(origin + x), law)) for x, law in laws.items()]


def _on_stud(layout: Layout, resting: list[Seat]) -> list[Tie]:
    """A stud is all but rigid along its length, so it also holds the channel's height."""
    ties = [Tie(Port(seat.x, seat.joint.x, 0.0), seat.joint) for seat in resting]
    if resting:
        x, joint = resting[0]
        law = RIGID if layout.frame.clips is None else clip_in_shear(layout.frame.clips)
        ties.append(Tie(Port(x, joint.x, 0.0, axis=X), Joint(f"height at {joint.kind}", joint.x, joint.y, law)))
    return ties


def place_channels(wall: Wall, layout: Layout) -> Iterator[Placement]:
    key = f"{layout.key}.{'channel' if layout.frame.clips is None else 'clips'}"
    for leaf in layout.furred:
        for row in range(len(layout.channel_heights)):
            profile = layout.channel_profile
            bearing = Bearing(wall, layout, leaf, profile, side=1, is_upright=False, origin=_origin(layout, row))
            ties = leaf_ties(bearing)
            if wall.mechanisms.channel_restraint:
                # The board is stiff and heavy in its own plane, so its screws keep the face from moving up or down.
                ties += [Tie(grip._replace(axis=X), bearing.joint("restraint", grip)) for grip in grips(bearing)]
            for stud in layout.studs:
                if leaf in stud.leaves:
                    ties += _on_stud(layout, seats(layout, leaf, row, stud))
            pose = _pose(layout, leaf, row)
            yield Placement(key, profile, wall.width_m, "free", ties, "channel", layout.channel_heights[row], pose)
