"""The film of air that is squeezed between a steel flange and the board on it."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from studwall.hybrid.frame.bearing import Bearing
from studwall.hybrid.frame.links import Tie, snapped
from studwall.hybrid.frame.screw import grips, is_clamped
from studwall.studs.member import Port
from studwall.wall.materials import Air
from studwall.wall.sections.outline import Flange

# For each screw. With four, R is within about 1 dB of that with a film that is tied to the board all along the flange.
PIECES = 4


@dataclass(frozen=True)
class SqueezeFilm:
    """A strip of film that vents along its two long edges. Lengths in m; `order` is 0 to close it and 1 to rock it."""

    air: Air = field(hash=False)
    gap: float
    width: float
    length: float
    order: int

    def compliance(self, omega: float) -> complex:
        """The film's compliance in m/N, from Reynolds' equation for an isothermal film (Blech 1983), with the air's
        inertia to first order.

        For a gap h, a width w, a length l and the ambient pressure P, it is

            h / (P w l (1 - e)),    v = (w/2) √(iωσ/P),    σ = 12μ/h² + 1.2 iωρ.

        e is the share of the squeezed air that escapes: tanh(v)/v when the film closes, and 3 (v coth(v) - 1)/v² when
        it rocks. Slowly closed, the film is a dashpot of μw³/h³ per length, and a fifth of that when rocked. Quickly
        closed, the air is trapped, and it is a spring.
        """
        pressure = self.air.pressure
        resistivity = 12 * self.air.viscosity / self.gap**2 + 1.2j * omega * self.air.density
        venting = self.width / 2 * cmath.sqrt(1j * omega * resistivity / pressure)
        tanh = cmath.tanh(venting)
        escaped = 3 * (venting / tanh - 1) / venting**2 if self.order else tanh / venting
        return self.gap / (pressure * self.width * self.length * (1 - escaped))


class _Gap(NamedTuple):
    """One of a piece's two gaps, which is the sum of its `terms`: ports, each with a weight."""

    kind: str
    piece: Port
    law: SqueezeFilm
    terms: list[tuple[Port, float]]


def _gaps_of_piece(closing: SqueezeFilm, piece: Port, screw: Port, is_tilted: bool) -> Iterator[_Gap]:
    """A piece of film between the flange and the board round this screw.

    A port of order 1 and width b reads a slope θ as θb/√12. So with the clamp's width b, the flange's width w, and the
    lever a from the clamp to the flange's centre, the film's two gaps are

        closing = flange - screw - √12 (a/b) · screw's tilt,    rocking = flange's tilt - (w/b) · screw's tilt.

    Between screws a flange mostly rocks about their row, so rocking is where the film matters.
    """
    tilt = screw._replace(order=1)
    closing_terms = [(piece, 1.0), (screw, -1.0)]
    if is_tilted and (lever := snapped(piece.x - screw.x)):
        closing_terms.append((tilt, -(12**0.5) * lever / screw.size_x))
    yield _Gap("film", piece, closing, closing_terms)
    if is_tilted:
        rocking_terms = [(piece._replace(order=1), 1.0), (tilt, -piece.size_x / screw.size_x)]
        yield _Gap("rocked film", piece, replace(closing, order=1), rocking_terms)


@lru_cache(maxsize=8)
def _gaps(
    air: Air, gap: float, flange: Flange, length: float, screws: tuple[Port, ...], is_tilted: bool, pieces: int
) -> list[_Gap]:
    """The film along one flange. It is the same on every stud of a row."""
    midway = [(below.y + above.y) / 2 for below, above in pairwise(screws)]
    gaps: list[_Gap] = []
    for screw, (first, last) in zip(screws, pairwise([0.0, *midway, length]), strict=True):
        for start, end in pairwise(first + (last - first) * index / pieces for index in range(pieces + 1)):
            piece = Port(
                snapped(flange.centre), snapped((start + end) / 2), screw.z, flange.width, snapped(end - start)
            )
            closing = SqueezeFilm(air, gap, flange.width, piece.size_y, order=0)
            gaps += _gaps_of_piece(closing, piece, screw, is_tilted)
    return gaps


def film_ties(bearing: Bearing) -> Iterator[Tie]:
    """The film is cut into pieces, short enough to follow the flange's waves. Each acts on the nearest screw.

    The screw stands for the board near it, which is far stiffer than the flange. So the film adds no points on the
    leaf, and little time.
    """
    wall = bearing.wall
    if not (bearing.is_sheet and wall.mechanisms.film_gap):
        return
    # Each layer of board has screws of its own, and is taken to hold as much film that close. Damping goes as 1/gap³.
    height = wall.mechanisms.film_gap / wall.leaves[bearing.leaf].board_count ** (1 / 3)
    screws = tuple({grip.y: grip for grip in grips(bearing)}.values())
    for gap in _gaps(wall.air, height, bearing.flange, bearing.length, screws, is_clamped(bearing), PIECES):
        joint = bearing.joint(gap.kind, gap.piece, gap.law)
        for port, weight in gap.terms:
            yield Tie(port, joint, weight)
