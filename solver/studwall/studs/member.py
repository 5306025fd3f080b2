"""A length of framing with its supports and ports: all that its modes depend on. No numpy, so sizes check fast."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from studwall.wall.sections import Section

X = 0
Y = 1
Z = 2
Ends = Literal["hinged", "in tracks", "free"]
# What may stay in memory of the latest members, so that their modes can be read at other ports.
MOST_BYTES_RECALLED = 300e6


class Port(NamedTuple):
    """One way in which a member is held: a translation along `axis`, weighted over a box round a point.

    The weight is Legendre's polynomial of this `order` across the box's x, with a mean square of one. Order 0 reads
    the box's mean, 1 its tilt and 2 its curvature, each in metres. Coordinates are the member's own, in metres.
    """

    x: float
    y: float
    z: float
    size_x: float = 0.0
    size_y: float = 0.0
    size_z: float = 0.0
    axis: int = Z
    order: int = 0

    @property
    def centre(self) -> tuple[float, float, float]:
        return self.x, self.y, self.z

    @property
    def sizes(self) -> tuple[float, float, float]:
        return self.size_x, self.size_y, self.size_z


@dataclass(frozen=True)
class Member:
    """A section drawn out to a `length` in m, whose modes are wanted to `cutoff_hz`.

    Hinged ends are the paper's on a shell: every translation is fixed along the leaf-1 flange at the bottom
    and the leaf-2 flange at the top. A shell "in tracks" has both flanges held at both ends, but may slide along its
    length. Either way, a solid has both end faces held in their own plane.
    """

    section: Section
    length: float
    ports: tuple[Port, ...]
    cutoff_hz: float
    ends: Ends = "hinged"
    rigid_section: bool = False
    refinement: int = 1
