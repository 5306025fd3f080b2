"""One flange of a member, screwed to one leaf. Each kind of fixing turns this into ties."""

from dataclasses import dataclass

from studwall.hybrid.frame.links import RIGID, Joint, Law, OnLeaf, Span, Tie, snapped
from studwall.studs.member import Port
from studwall.wall.fixings import Lining
from studwall.wall.layout import Layout
from studwall.wall.sections import Section
from studwall.wall.sections.outline import Flange
from studwall.wall.wall import Wall


@dataclass(frozen=True)
class Bearing:
    """`side` is 0 for the member's flange at z = 0, and 1 for the other.

    A stud is upright; channels and tracks lie across the wall. The member's x = 0 is at `origin` on the wall, and
    its x runs with the wall's axis, or against it if `sense` is -1. `neighbours` are the places, in m across
    them, of all like members on this leaf. The leaf may be left free to swing a member that is not `is_held_across`.
    """

    wall: Wall
    layout: Layout | Lining
    leaf: int
    section: Section
    side: int
    is_upright: bool
    origin: float
    sense: int = 1
    neighbours: tuple[float, ...] = ()
    is_held_across: bool = True

    @property
    def flange(self) -> Flange:
        return self.section.flanges[self.side]

    @property
    def z(self) -> float:
        """The place of the flange, in the member's axes."""
        return self.side * self.section.depth

    @property
    def length(self) -> float:
        return self.wall.height_m if self.is_upright else self.wall.width_m

    @property
    def stations(self) -> tuple[float, ...]:
        """The places of the screws, along the member."""
        return self.layout.screw_stations(self.leaf, self.length)

    @property
    def is_sheet(self) -> bool:
        """Whether the flange is a thin sheet, which a screw clamps to the board."""
        return self.section.grip == "clamp"

    @property
    def _row(self) -> str:
        return f"{self.layout.key} {'studs' if self.is_upright else 'rails'}"

    def _across(self, port: Port) -> float:
        """The port's place on the wall, across the member."""
        return snapped(self.origin + self.sense * port.x)

    def _spans(self, port: Port) -> tuple[Span, Span]:
        """The port's patch along the wall's x and y."""
        across = Span(self._across(port), port.size_x, port.order)
        along = Span(port.y, port.size_y)
        return (across, along) if self.is_upright else (along, across)

    def to_leaf(self, port: Port, law: Law = RIGID, is_screw: bool = False) -> Tie:
        """Ties the port to the patch of leaf that it faces. Seen in a mirror, a tilt changes its sign."""
        x, y = self._spans(port)
        link = OnLeaf(self.leaf, self.layout.key, self.is_upright, x, y, law, is_screw)
        return Tie(port, link, self.sense**port.order)

    def slope_along(self, port: Port, law: Law) -> OnLeaf:
        """A link to the leaf's slope along the member, over the port's patch."""
        x, y = self._spans(port)
        x, y = (x, y._replace(order=1)) if self.is_upright else (x._replace(order=1), y)
        return OnLeaf(self.leaf, self.layout.key, self.is_upright, x, y, law)

    def joint(self, kind: str, port: Port, law: Law = RIGID) -> Joint:
        """A link inside the frame that belongs to this port alone."""
        x, y = (self._across(port), port.y) if self.is_upright else (port.y, self._across(port))
        return Joint(f"{kind}, {self._row}, leaf {self.leaf}", x, y, law)
