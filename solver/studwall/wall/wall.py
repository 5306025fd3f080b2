"""The wall: a chain of one, two or three leaves, with a cavity between each two."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from studwall.errors import InputError
from studwall.notebook import html_table
from studwall.wall import describe, editing
from studwall.wall.base import AnyCase, KeyedError, Number, Part, Range
from studwall.wall.cavity import Cavity
from studwall.wall.checking import validated
from studwall.wall.fitting import check_frame_fits
from studwall.wall.frame import Frame
from studwall.wall.laboratory import Laboratory
from studwall.wall.layout import Layout
from studwall.wall.leaves import Leaf
from studwall.wall.materials import Air
from studwall.wall.options import DavyOptions, Refinements, no_refinements

Side = Annotated[Number, Range(0.2, 30, "m")]
# Each table, and those that make no sense without it.
_NEEDED_BY = {
    "leaf2": ("cavity", "leaf3", "cavity2", "frame2"),
    "cavity": ("leaf2",),
    "leaf3": ("cavity2", "frame2"),
    "cavity2": ("leaf3",),
}
_OPTIONS = ("air", "laboratory", "refined", "davy")


@lru_cache(maxsize=64)
def _softest_wavenumber(leaves: tuple[Leaf, ...]) -> float:
    return max(leaf.bending_wavenumber(1.0) for leaf in leaves)


class Wall(Part):
    """A wall, frozen and validated. The fields are the keys of the wall file; tables may be given as dicts.

    Attributes:
        name: What reports call it.
        model: "refined" or "published".
        width_m: Across the studs.
        height_m: Along the studs.

    Examples:
        >>> wall = studwall.load_wall("wall.toml")
        >>> wall.cavity.depth_mm, round(wall.mass_air_mass_frequency)
        (75.0, 103)
    """

    format_version: Annotated[Literal[1], AnyCase] = 1
    name: Annotated[str, Field(max_length=500, coerce_numbers_to_str=True)] = "wall"
    model: Annotated[Literal["published", "refined"], AnyCase] = "refined"
    width_m: Side
    height_m: Side
    air: Air = Field(default_factory=Air)
    leaf1: Leaf
    leaf2: Leaf | None = None
    leaf3: Leaf | None = None
    cavity: Cavity | None = None
    cavity2: Cavity | None = None
    frame: Frame | None = None
    frame2: Frame | None = None
    laboratory: Laboratory = Field(default_factory=Laboratory)
    refined: Refinements = Field(default_factory=Refinements)
    davy: DavyOptions = Field(default_factory=DavyOptions)

    @model_validator(mode="after")
    def _buildable(self) -> Self:
        for key, others in _NEEDED_BY.items():
            given = [other for other in others if getattr(self, other) is not None]
            if given and getattr(self, key) is None:
                raise KeyedError(key, f"is missing; a wall with a {given[0]} needs it")
        for key, cavity, beyond in (("cavity", self.cavity, "leaf3"), ("cavity2", self.cavity2, "leaf1")):
            if cavity is not None and cavity.fill_position == beyond:
                raise KeyedError(f"{key}.fill_position", f"{beyond} is not beside this cavity")
        for layout in self.layouts:
            check_frame_fits(layout)
        if self.davy.connector is not None and self.frame is None:
            raise KeyedError("davy.connector", "needs a frame, to tell how many connections there are")
        return self

    def replace(self, changes: Mapping[str, Any]) -> "Wall":
        """A new, validated wall with some keys changed.

        A new `material` drops the old material's values, a `gauge` the thickness, and so on: what is set counts.

        Args:
            changes: Values by dotted key, as in a sweep. None removes a key or a table.

        Returns:
            The changed wall. This one stays as it is.

        Raises:
            InputError: If a key is unknown, or the changed wall cannot be built.

        Examples:
            >>> wall = studwall.load_wall("wall.toml")
            >>> heavier = wall.replace({"frame.stud.thickness_mm": 0.9, "leaf1.boards.count": 2})
            >>> heavier.leaf1.surface_mass, wall.leaf1.surface_mass
            (18.0, 9.0)
        """
        try:
            table = editing.edited(self.to_table(), changes)
        except KeyedError as error:
            raise InputError(f"replace: {error.key}: {error}") from None
        for key in changes:
            if str(key).lower().endswith("file"):
                raise InputError(f"replace: {key}: a Wall names no files; use build_wall, which reads them")
        return validated(Wall, table, "replace")

    def without_frames(self) -> "Wall":
        """The cavity path alone: no studs, and nothing round the perimeter."""
        return self.replace(dict.fromkeys(("frame", "frame2", "davy.connector", "laboratory.flanking_limit_db")))

    def to_table(self) -> dict[str, Any]:
        """The keys of a wall file that gives this wall. Options at their defaults are left out."""
        table = self.model_dump(mode="json", exclude_none=True, exclude=set(_OPTIONS))
        for key in _OPTIONS:
            if options := getattr(self, key).model_dump(mode="json", exclude_defaults=True):
                table[key] = options
        return table

    def __repr__(self) -> str:
        return f"Wall({self.name!r}, {self.width_m:g} x {self.height_m:g} m, {self.surface_mass:.1f} kg/m²)"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return html_table(self.name, ["Part", "Build"], self.description)

    @property
    def description(self) -> list[tuple[str, str]]:
        """Each part in a few words, from the source room to the receiving room."""
        rows = [("Size", f"{self.width_m:g} x {self.height_m:g} m, {self.surface_mass:.1f} kg/m²")]
        for index, leaf in enumerate(self.leaves):
            rows.append((f"Leaf {index + 1}", describe.leaf(leaf, self.air)))
            second = " 2" if index else ""
            rows += [(f"Cavity{second}", describe.cavity(cavity)) for cavity in self.cavities[index : index + 1]]
            rows += [(f"Frame{second}", describe.frame(layout)) for layout in self.layouts if layout.near == index]
        return [*rows, ("Model", self.model)]

    @property
    def leaves(self) -> tuple[Leaf, ...]:
        """From the source room to the receiving room."""
        return tuple(leaf for leaf in (self.leaf1, self.leaf2, self.leaf3) if leaf is not None)

    @property
    def cavities(self) -> tuple[Cavity, ...]:
        """Cavity i lies between leaves i and i + 1."""
        return tuple(cavity for cavity in (self.cavity, self.cavity2) if cavity is not None)

    @property
    def layouts(self) -> tuple[Layout, ...]:
        """Each frame in its place."""
        found = []
        for near, (frame, cavity) in enumerate(((self.frame, self.cavity), (self.frame2, self.cavity2))):
            if frame is not None:
                has_edge_studs = self.model == "refined" if frame.edge_studs is None else frame.edge_studs
                layout = Layout(frame, near, cavity, self.width_m, self.height_m, has_edge_studs, self.mechanisms)
                found.append(layout)
        return tuple(found)

    @property
    def area(self) -> float:
        """m²."""
        return self.width_m * self.height_m

    @property
    def mechanisms(self) -> Refinements:
        """The refinements in force: none under the published model."""
        return self.refined if self.model == "refined" else no_refinements()

    @property
    def is_damped(self) -> bool:
        """Whether wool takes up enough of every cavity to leave it no sharp resonances."""
        return all(cavity.is_filled and cavity.fill >= cavity.depth / 2 for cavity in self.cavities)

    @property
    def has_edge_studs(self) -> bool:
        return any(layout.has_edge_studs for layout in self.layouts)

    @property
    def has_tracks(self) -> bool:
        return any(map(self.is_joined_by_tracks, self.layouts))

    def is_joined_by_tracks(self, layout: Layout) -> bool:
        """Tracks are members only where they are the only bridge. Beside studs that bridge, their modes add little."""
        return layout.frame.layout == "staggered" and not layout.furred and self.mechanisms.tracks

    @property
    def has_track_path(self) -> bool:
        """Whether the two leaves share tracks and edge studs, across which sound is computed to pass."""
        is_shared = self.frame is not None and self.frame.layout != "double" and self.frame.fixed_to is None
        is_on = self.mechanisms.tracks and self.mechanisms.track_lever_mm > 0
        return len(self.leaves) == 2 and is_shared and is_on

    @property
    def has_perimeter_path(self) -> bool:
        """Whether sound is computed to go round through the surround that the frames are anchored to."""
        is_on = self.mechanisms.perimeter and self.mechanisms.surround_mobility > 0
        is_computed = is_on and not self.laboratory.flanking_limit_db
        return is_computed and len(self.leaves) > 1 and bool(self.frame or self.frame2)

    @property
    def bending_wavenumber_at_1_hz(self) -> float:
        """rad/m, on the softest leaf. It grows as the root of the frequency."""
        return _softest_wavenumber(self.leaves)

    @property
    def surface_mass(self) -> float:
        """Of boards, studs and fill (where its density is known), kg/m²."""
        mass = sum(leaf.surface_mass for leaf in self.leaves)
        mass += sum(cavity.fill * (cavity.fill_density or 0) for cavity in self.cavities)
        for layout in self.layouts:
            stud = layout.frame.stud
            mass += len(layout.studs) * stud.area * stud.material.density / self.width_m
        return mass

    @property
    def mass_air_mass_frequencies(self) -> tuple[float, ...]:
        """Hz, one for each cavity and lowest first, with adiabatic air springs and no studs.

        For one cavity of depth d, ω² = (ρc²/d) (1/m₁ + 1/m₂).
        """
        masses = [leaf.surface_mass for leaf in self.leaves]
        springs = [self.air.density * self.air.sound_speed**2 / cavity.depth for cavity in self.cavities]
        squares = [spring * (1 / masses[index] + 1 / masses[index + 1]) for index, spring in enumerate(springs)]
        if len(squares) == 2:
            # The middle leaf couples the two cavities' resonances, which pushes them apart.
            coupling = math.sqrt(springs[0] * springs[1]) / masses[1]
            split = math.hypot((squares[0] - squares[1]) / 2, coupling)
            squares = [sum(squares) / 2 - split, sum(squares) / 2 + split]
        return tuple(math.sqrt(square) / math.tau for square in squares)

    @property
    def mass_air_mass_frequency(self) -> float:
        """The lowest of them; zero for a single leaf."""
        return min(self.mass_air_mass_frequencies, default=0.0)

    @property
    def critical_frequencies(self) -> tuple[float, ...]:
        """Hz, for each leaf."""
        return tuple(leaf.critical_frequency(self.air.sound_speed) for leaf in self.leaves)
