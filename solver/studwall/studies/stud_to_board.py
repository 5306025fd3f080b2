"""Nightingale's test, numerically: a point force on one timber stud that is screwed to one sheet of board."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from studwall.analytical.nightingale import velocity_level_difference
from studwall.arrays import Array
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.basis import sines
from studwall.hybrid.operators.leaves import thin_plate_stiffness
from studwall.io.mode_cache import cached_modes
from studwall.ratings import bands
from studwall.studs.member import Member, Port
from studwall.wall.base import MM
from studwall.wall.leaves import Leaf
from studwall.wall.sections import TimberStud

SHEET_WIDTH, STUD_FROM_EDGE = 1.22, 0.406
_DISC = 8 * MM  # the square with the area of his 9 mm disc
_STRAY_STIFFNESS = 1e6  # N/m at each chance contact: an illustration, since nobody has measured it
_GOLDEN = 0.6180339887
_LINES = 8


@dataclass(frozen=True)
class StudToBoard:
    """Velocity level differences in dB for each band.

    `cases` are from stud to board; `across_stud` is from under the force to the face opposite.
    """

    bands_hz: tuple[int, ...]
    cases: dict[str, Array]
    across_stud: Array


def stud_to_board(stud: TimberStud, leaf: Leaf, height: float) -> StudToBoard:
    """The force acts on the stud's free face, at each of seven places in turn; levels are means over 14 points."""
    middle, width, screw = stud.width_mm * MM / 2, stud.width_mm * MM, 0.45 * height

    def scattered(count: int, start: int, z: float, size: float) -> list[Port]:
        heights = (0.05 + 0.9 * (index * _GOLDEN % 1) for index in range(start, start + count))
        return [Port(middle, round(share * height, 6), z, size, size) for share in heights]

    quarters = product((-width / 4, width / 4), repeat=2)
    groups = {
        "force": scattered(7, 1, 0.0, width),
        "opposite": scattered(7, 1, stud.depth, width),
        "sample": scattered(14, 8, 0.0, _DISC),
        "disc": [Port(middle, screw, stud.depth, _DISC, _DISC)],
        "pad": [Port(middle + x, screw + y, stud.depth, width / 2, width / 2) for x, y in quarters],
        "stray": scattered(6, 22, stud.depth, _DISC),
    }
    ports = tuple(port for group in groups.values() for port in group)
    names = np.array([name for name, group in groups.items() for _ in group])
    # The disc needs smaller bricks than a wall does, as far as the section's size allows.
    element_mm = min(stud.element_mm, max(10.0, (stud.width_mm * stud.depth_mm / 32) ** 0.5))
    member = Member(stud.model_copy(update={"element_mm": element_mm}), height, ports, 8000.0)
    solid, beam = cached_modes(member), cached_modes(replace(member, rigid_section=True))
    cases = {
        "rigid section, 9 mm disc": (beam, ("disc",)),
        "9 mm disc": (solid, ("disc",)),
        "pad as wide as the stud": (solid, ("pad",)),
        "9 mm disc and six stray contacts": (solid, ("disc", "stray")),
    }

    m, n = (np.arange(1, int(400 * side / np.pi)) for side in (SHEET_WIDTH, height))
    static = thin_plate_stiffness(leaf.bending, np.pi * m[:, None] / SHEET_WIDTH, np.pi * n / height).ravel()
    touching = np.flatnonzero(np.isin(names, ("disc", "pad", "stray")))
    board = np.array(
        [
            np.outer(
                sines(m, SHEET_WIDTH, [Span(STUD_FROM_EDGE - middle + port.x, port.size_x)]),
                sines(n, height, [Span(port.y, port.size_y)]),
            ).ravel()
            for port in (ports[index] for index in touching)
        ]
    )
    bands_hz = bands.between(100, 5000)
    squares = np.zeros((len(cases), 4, len(bands_hz)))
    for (column, band), line in product(enumerate(bands_hz), range(_LINES)):
        omega = 2 * np.pi * bands.lines(band, _LINES)[line]
        responses = board / (static - leaf.surface_mass * omega**2)
        on_board, energy = responses @ board.T, responses.conj() @ responses.T
        on_board += np.diag((names[touching] == "stray") / _STRAY_STIFFNESS)
        for row, (modes, contacts) in enumerate(cases.values()):
            receptance, used = (
                modes.receptance(omega, stud.material.loss_factor),
                np.isin(names[touching], contacts),
            )
            free, at, among = receptance[:, names == "force"], touching[used], np.ix_(used, used)
            forces = np.linalg.solve(receptance[np.ix_(at, at)] + on_board[among], free[at])
            motion = np.abs(free - receptance[:, at] @ forces) ** 2
            sheet = np.vdot(forces, energy[among] @ forces).real / (SHEET_WIDTH * height)
            faces = [np.trace(motion[names == face]) for face in ("force", "opposite")]
            squares[row, :, column] += [motion[names == "sample"].mean(axis=0).sum(), sheet, *faces]

    levels = 10 * np.log10(squares)
    formula = [velocity_level_difference(stud, leaf, SHEET_WIDTH * height, 1, band) for band in bands_hz]
    found = {name: level[0] - level[1] for name, level in zip(cases, levels, strict=True)}
    return StudToBoard(bands_hz, {"mobility formula": np.array(formula), **found}, levels[1, 2] - levels[1, 3])
