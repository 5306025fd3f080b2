"""Memory and work, estimated from the frame's description, so that what cannot fit is refused before it starts."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from studwall.errors import InputError
from studwall.hybrid.damping import is_damped
from studwall.hybrid.frame.framing import placements
from studwall.hybrid.frame.links import Joint, OnLeaf, Placement
from studwall.hybrid.settings import Method, Settings
from studwall.hybrid.shear import solid_share
from studwall.ratings import bands
from studwall.studs.member import MOST_BYTES_RECALLED
from studwall.wall.sections import Section
from studwall.wall.sections.elements import MemberSize
from studwall.wall.wall import Wall

# Past these, a run would take hours or tens of gigabytes.
MAX_POINTS = 12_000
MAX_JOINTS = 72_000
MAX_MEMBER_TIES = 22_000
MAX_SECTION_UNKNOWNS = 1500
MAX_MEMBER_MODES = 12_000
MAX_PLIES = 24
# The fast solver factors a smaller frame in less time than it would take to iterate.
FEWEST_POINTS_ITERATED = 1100
# What the fast solver may keep of a band's lines, for more loads or a balance of power. Others are set up again.
_MOST_BYTES_KEPT = 200e6


class FrameSize(NamedTuple):
    """Links to the leaves and within the frame, those of the joints that members share, and the placed members."""

    points: int
    joints: int
    seats: int
    placed: Sequence[Placement]

    @property
    def members(self) -> list[Placement]:
        """The placement with the most ties, of each kind of member."""
        by_ties = sorted(self.placed, key=lambda placement: len(placement.ties))
        return list({placement.key: placement for placement in by_ties}.values())


@lru_cache(maxsize=2)
def frame_size(wall: Wall) -> FrameSize:
    """Stops counting once a limit is passed, so that an absurd frame costs no time."""
    points = 0
    members_at = Counter[Joint]()
    placed = []
    for placement in placements(wall):
        points += sum(isinstance(tie.link, OnLeaf) for tie in placement.ties)
        members_at.update({tie.link for tie in placement.ties if isinstance(tie.link, Joint)})
        placed.append(placement)
        if points > MAX_POINTS or len(members_at) > MAX_JOINTS:
            break
    seats = sum(count > 1 for count in members_at.values())
    return FrameSize(points, len(members_at), seats, tuple(placed))


def leaf_modes(wall: Wall, settings: Settings, frequency: float) -> float:
    """How many modes of one leaf feel the air: κ²S/4π, for the largest coupled wavenumber κ."""
    return settings.coupled_wavenumber(wall, frequency) ** 2 * wall.area / (4 * math.pi)


def _kept_line_bytes(points: int, modes: float) -> float:
    """About what the fast solver's operators hold at one line."""
    return 8 * points**2 + 1000 * modes


def lines_that_fit(points: int, modes: float) -> int:
    """How many lines the fast solver may keep, on a frame of so many points and a leaf of so many modes."""
    return int(_MOST_BYTES_KEPT / _kept_line_bytes(points, modes))


def line_bytes(
    wall: Wall, settings: Settings, method: Method, frequency: float, frame: FrameSize | None = None
) -> float:
    """The peak memory of solving one line. The factors count the arrays that each solver holds at once."""
    frame = frame or frame_size(wall)
    modes = leaf_modes(wall, settings, frequency) * max(2, len(wall.leaves)) / 2
    operators = {"dense": 450 * modes**2, "exact": 22 * modes**2 + 80 * modes * frame.points, "fast": 8000 * modes}
    # The matrix over the points is counted for an iterated frame too, which falls back on it.
    links = 100 * frame.points**2 + 50 * frame.seats * (frame.seats + 2 * frame.points)
    # One member's matrices over its own links, of which it has about one for every two ties.
    links += 30 * max((len(member.ties) for member in frame.placed), default=0) ** 2
    of_thick_leaves = 3000 * modes * sum(solid_share(wall, leaf) > 0 for leaf in wall.leaves)
    return operators[method] + of_thick_leaves + links + 6e6 * wall.area * settings.truncation**2


def run_bytes(wall: Wall, settings: Settings, frame: FrameSize | None = None) -> float:
    """The peak memory of a run on one core."""
    frame = frame or frame_size(wall)
    highest_hz = bands.upper_edge(settings.max_hz)
    all_lines = settings.lines_per_band * _kept_line_bytes(frame.points, leaf_modes(wall, settings, highest_hz))
    kept = min(all_lines, _MOST_BYTES_KEPT) if settings.method == "fast" else 0
    return line_bytes(wall, settings, settings.method, highest_hz, frame) + kept


def check_member(key: str, section: Section, size: MemberSize, memory: float, source: object) -> None:
    """`key` is the table of the wall file that sets the section."""
    if size.modes > MAX_MEMBER_MODES:
        raise InputError(
            f"{source}: {key}: the member has about {size.modes:.0f} modes to find, and the limit is "
            f"{MAX_MEMBER_MODES}; lower --max-hz to 1250, or make the wall smaller"
        )
    if size.unknowns > MAX_SECTION_UNKNOWNS or size.bytes > memory:
        mesh_key = f".{section.mesh_key}"
        raise InputError(
            f"{source}: {key}{mesh_key if '.stud' in key else ''}: the mesh is too fine, with about "
            f"{size.unknowns:.0f} unknowns across the section (the limit is {MAX_SECTION_UNKNOWNS}) and "
            f"{size.bytes / 1e9:.0f} GB of memory; use larger elements or a smaller section"
        )


def peak_bytes(wall: Wall, settings: Settings) -> float:
    """The peak memory of a whole process on one core, finding the frame's modes included."""
    frame = frame_size(wall)
    members = [member.section.elements.size(member.length, settings.member_cutoff_hz).bytes for member in frame.members]
    return 2e8 + min(sum(members), MOST_BYTES_RECALLED) + max([run_bytes(wall, settings, frame), *members])


def solve_seconds(wall: Wall, settings: Settings) -> float:
    """A rough time on one core, with the frame's modes cached."""
    seconds = 0.0
    size = frame_size(wall)
    points = size.points
    is_iterated = settings.method == "fast" and points >= FEWEST_POINTS_ITERATED
    frame = 1.5e-5 * points if is_iterated else 1e-8 * points**2 + 3e-11 * points**3
    frame += 1e-10 * size.seats**3
    for band in settings.bands_hz:
        modes = leaf_modes(wall, settings, bands.centre(band)) * len(wall.leaves) / 2
        operators = {"fast": 1.2e-6 * modes, "exact": 6e-11 * modes**3, "dense": 3e-9 * modes**3}[settings.method]
        seconds += settings.lines_per_band * (0.0015 + operators + frame)
    return seconds * (1 if is_damped(wall) else 1.8) / (2.6 if settings.quick else 1)


def check_size(wall: Wall, settings: Settings, memory: float, source: object = "wall") -> FrameSize:
    """Raises InputError for a wall that is too large to solve in `memory` bytes."""
    too_large = f"{source}: width_m, height_m: a {wall.width_m:g} x {wall.height_m:g} m wall is too large for memory"
    for number, leaf in enumerate(wall.leaves, 1):
        if solid_share(wall, leaf) and (plies := sum(map(len, leaf.stacks))) > MAX_PLIES:
            cause = f"a thick leaf may have {MAX_PLIES} plies and boards in all, and this has {plies}"
            raise InputError(f"{source}: leaf{number}.boards: {cause}")
    frame = frame_size(wall)
    ties = max((len(member.ties) for member in frame.members), default=0)
    for count, limit, what in (
        (frame.points, MAX_POINTS, "points where it meets the leaves"),
        (frame.joints, MAX_JOINTS, "joints"),
        (ties, MAX_MEMBER_TIES, "ties on one member"),
    ):
        if count > limit:
            raise InputError(
                f"{too_large}: its frame has {count} or more {what}, and the limit is {limit}; "
                "make it smaller or raise frame.screws.spacing_mm"
            )
    needed = run_bytes(wall, settings, frame)
    if needed > memory:
        advice = "lower --max-hz" + ("" if settings.method == "fast" else " or use --method fast")
        raise InputError(
            f"{too_large}: the {settings.method} solver needs about {needed / 1e9:.0f} GB to {settings.max_hz} Hz "
            f"and {memory / 1e9:.0f} GB can be had; {advice}"
        )
    for member in frame.members:
        size = member.section.elements.size(member.length, settings.member_cutoff_hz)
        check_member(member.key, member.section, size, memory, source)
    for index, opening in enumerate(wall.openings):
        if opening.wall is not None:
            check_size(opening.wall, settings, memory, f"{source}: openings[{index}].wall_file")
    return frame


def check_stud_study(wall: Wall, max_hz: float, refine: bool, memory: float, source: object = "wall") -> float:
    """Raises InputError if the wall's stud cannot be studied to `max_hz`; else gives the cut-off of its modes."""
    if not wall.layouts:
        raise InputError(f"{source}: frame: is missing, so there is no stud to study")
    if not 1 <= max_hz <= 20_000:
        raise InputError(f"max_hz: {max_hz:g} must be between 1 and 20000")
    cutoff_hz = max(1000.0, 1.6 * float(max_hz))
    layout = wall.layouts[0]
    size = layout.frame.stud.elements.size(wall.height_m, cutoff_hz, 2 if refine else 1)
    check_member(f"{layout.key}.stud", layout.frame.stud, size, memory, source)
    return cutoff_hz
