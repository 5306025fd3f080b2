"""The leaf modes that a band's lines share, and each of the wall's operators on those modes."""

from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.receptance import FrameBlocks
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.cavity import Faces, cavity_stiffness, chained, with_compliances
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.hybrid.operators.pairs import LeavesAtPoints
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.radiation import Rayleigh
from studwall.hybrid.operators.short_modes import ShortModes
from studwall.hybrid.operators.thick_leaf import ThickLeaf
from studwall.hybrid.operators.transforms import Radiation, Transform
from studwall.hybrid.problem import Problem

# With fewer lines, it does not pay to interpolate the members' far modes.
_MANY_LINES = 4


class Band:
    """The modes are a rectangle of orders (m, n), just large enough for the highest of `lines_hz`.

    `precision` is that of the real numbers in the operators.

    With `keeps_lines`, a solver keeps each line's operators, for a balance of power will follow.
    """

    def __init__(
        self, problem: Problem, lines_hz: list[float], precision: type = np.float64, keeps_lines: bool = False
    ) -> None:
        wall = problem.wall
        settings = problem.settings
        highest_hz = max(lines_hz)
        self.problem = problem
        self.wall = wall
        self.lines_hz = lines_hz
        self.keeps_lines = keeps_lines
        self._precision = precision
        # Midway in ω², against which a plate's dynamic stiffness is linear.
        self.middle_hz = float(np.sqrt((min(lines_hz) ** 2 + highest_hz**2) / 2))

        reach = settings.coupled_wavenumber(wall, highest_hz)
        self.x = Side.up_to(reach, wall.width_m, settings.truncation)
        self.y = Side.up_to(reach, wall.height_m, settings.truncation)
        kx = self.x.sine_wavenumbers[:, None]
        ky = self.y.sine_wavenumbers
        self.wavenumbers = np.hypot(kx, ky)

        self.plates = plates(wall, kx, ky, self.middle_hz, precision)
        self.thick_leaves = self._thick_leaves_at(self.x.sine_wavenumbers, self.y.sine_wavenumbers)
        self.rayleigh = Rayleigh(wall.air, self.x, self.y, highest_hz)
        self.shapes = PointShapes(wall, problem.frame.framing.grids, self.x.sine_orders, self.y.sine_orders, precision)
        self.short_modes = ShortModes(wall, self.x, self.y, settings.truncation, self.middle_hz, precision)
        self.frame_modes = problem.frame.modes_up_to(settings.dynamic_cutoff_hz(highest_hz), precision)
        # The direct solvers, in double precision, sum every mode, and so check this too.
        if precision is np.float32 and len(lines_hz) >= _MANY_LINES:
            self.frame_modes = problem.frame.modes_near(lines_hz, self.frame_modes)

    def _thick_leaves_at(self, kx: Array, ky: Array) -> dict[int, ThickLeaf]:
        return {
            number: ThickLeaf(self.wall, self.wall.leaves[number], table, kx, ky, self.middle_hz, self._precision)
            for number, table in self.problem.branch_tables.items()
        }

    @cached_property
    def thick_leaves_on_cosines(self) -> dict[int, ThickLeaf]:
        """The leaves with two faces, by their numbers, as the cavities' modes meet them."""
        return self._thick_leaves_at(self.x.cosine_wavenumbers, self.y.cosine_wavenumbers)

    @cached_property
    def transforms(self) -> tuple[Transform, Transform]:
        """The transforms between sines and cosines, along x and along y."""
        return Transform(self.x), Transform(self.y)

    def coupled(self, frequency: float) -> Array:
        """(m, n): which modes of the rectangle feel the air."""
        return self.wavenumbers <= self.problem.settings.coupled_wavenumber(self.wall, frequency)

    def leaf_stiffness(self, frequency: float) -> Array:
        """(leaves, m, n) in Pa/m: the dynamic stiffness in vacuo, eq. 7."""
        stiffness = self.plates.at(2 * np.pi * frequency)
        for number, thick in self.thick_leaves.items():
            stiffness[number] = (1 - thick.share) * stiffness[number] + thick.at(frequency).stiffness
        return stiffness

    def compliances_beside(self, near: int, frequency: float) -> tuple[Array | float, Array | float]:
        """(p, q) in m/Pa: those of the two faces that bound a cavity. A thin leaf's face has none."""
        thick = self.thick_leaves_on_cosines
        first = thick[near].at(frequency).far if near in thick else 0.0
        second = thick[near + 1].at(frequency).near if near + 1 in thick else 0.0
        return first, second

    def as_the_frame_feels(self, modal: Chain, frequency: float) -> Chain:
        """The modes' receptance in m/Pa, with the compliance of each thick leaf's face that has members on it."""
        if not self.thick_leaves:
            return modal
        main = modal.main.copy()
        framed = {layout.near for layout in self.wall.layouts} | {lining.near for lining in self.wall.linings}
        for number, thick in self.thick_leaves.items():
            faces = thick.at(frequency)
            main[number] += faces.far if number in framed else faces.near
        return Chain([main, *modal.diagonals[1:]])

    def cavities(self, frequency: float) -> list[Faces]:
        """(p, q) in Pa/m: each cavity's stiffness on its lateral modes, eq. 29."""
        kx: Array = self.x.cosine_wavenumbers.astype(self._precision)
        ky: Array = self.y.cosine_wavenumbers.astype(self._precision)
        nears = range(len(self.wall.cavities))
        cavities = [cavity_stiffness(self.wall, near, frequency, kx[:, None], ky) for near in nears]
        for near in nears:
            if self.thick_leaves.keys() & {near, near + 1}:
                cavities[near] = with_compliances(cavities[near], *self.compliances_beside(near, frequency))
        if self.problem.frame_path_only:
            return [faces._replace(cross=0 * faces.cross) for faces in cavities]
        return cavities

    def chained(self, cavities: list[Faces]) -> Chain:
        """The cavities' stiffnesses as one matrix over the leaves."""
        shape = len(self.x.cosine_orders), len(self.y.cosine_orders)
        return chained(cavities, np.zeros(shape, dtype=np.result_type(self._precision, np.complex64)))

    def radiation(self, frequency: float) -> Radiation:
        """The direct-field stiffness of eq. 34, in the form in which it is diagonal."""
        return Radiation.of(self.rayleigh.spectrum(frequency), self.x, self.y)

    def frame_at(self, frequency: float) -> FrameBlocks:
        return self.problem.frame.at(2 * np.pi * float(frequency), self.frame_modes)

    @cached_property
    def at_points(self) -> LeavesAtPoints:
        """The leaves between all the frame's points."""
        return LeavesAtPoints.of(self.problem.pairs, self.shapes, self.problem.all_shapes, self.short_modes)

    @cached_property
    def at_points_of_a_half(self) -> LeavesAtPoints:
        """The first leaf of a mirrored wall, between its own points."""
        return LeavesAtPoints.of(self.problem.pairs_in_a_half, self.shapes, self.problem.all_shapes, self.short_modes)

    def unsolved_receptance(self, frequency: float) -> Chain:
        """(m, n) in m/Pa: the receptance in vacuo of the rectangle's modes that feel no air, and zero for the rest."""
        return Chain([~self.coupled(frequency) / self.leaf_stiffness(frequency)])

    def point_receptance(self, frequency: float, modal: Chain | None = None, frame: FrameBlocks | None = None) -> Array:
        """(points, points) in m/N: the matrix that eq. 30 inverts, A = C G Cᵀ + C_short G_short C_shortᵀ + A_frame.

        G is `modal`, the receptance in m/Pa of the rectangle's modes, or else `unsolved_receptance`. The `frame` at
        this frequency may be given, if it is at hand.
        """
        within = self.as_the_frame_feels(modal or self.unsolved_receptance(frequency), frequency)
        (total,) = self.at_points.receptance(within, self.short_modes.at(frequency))
        (frame or self.frame_at(frequency)).add_to(total)
        return total

    def half_receptances(self, frequency: float, modal: Chain, frame: FrameBlocks) -> Array:
        """The stack of the even and the odd part of a mirrored wall's `point_receptance`, on its first leaf."""
        own = modal.main[0]
        across = modal.diagonals[1][0]
        on_first_leaf = Chain([np.array([own + across, own - across])[None]])
        halves = self.at_points_of_a_half.receptance(on_first_leaf, self.short_modes.at(frequency))[:, 0]
        frame.add_halves_to(halves)
        return halves

    def point_matrix(self, leaf: int, parity: tuple[int, int], m: Array, n: Array) -> Array:
        """C (points, modes) in 1/m, eq. 26, for the modes that have the indices (m, n) within one parity class."""
        first_m = parity[0] * (len(self.x.sine_orders) // 2)
        first_n = parity[1] * (len(self.y.sine_orders) // 2)
        return self.shapes.matrix(leaf, first_m + m, first_n + n)
