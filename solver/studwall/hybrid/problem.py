"""The operators that all three solvers share. Modal arrays end in (orders along x, orders along y)."""

from functools import cached_property

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.cavity import Faces, cavity_stiffness, chained
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.hybrid.operators.pairs import PointPairs, Products
from studwall.hybrid.operators.perimeter import flanking_transmission, perimeter_trace
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.radiation import Rayleigh
from studwall.hybrid.operators.residual import ShortModes, short_orders
from studwall.hybrid.operators.transforms import Radiation, Transform
from studwall.hybrid.settings import Settings
from studwall.wall.wall import Wall

# The frame's modes this far above a band are static in it, but for the first term in ω².
_FRAME_MARGIN, _DRAFT_FRAME_MARGIN = 3.0, 1.8
_PERIMETER_STEPS = 2
# A line's cavities are wanted for its sketch, and again when it is solved.
_CAVITIES_KEPT = 16


class Problem:
    """A wall ready to solve. With `frame_path_only` each leaf feels the cavities, but nothing crosses them."""

    def __init__(self, wall: Wall, settings: Settings, frame: FrameReceptance, frame_path_only: bool = False) -> None:
        self.wall, self.settings, self.frame, self.frame_path_only = wall, settings, frame, frame_path_only
        orders = (short_orders(side, settings.truncation) for side in (wall.width_m, wall.height_m))
        self.all_shapes = PointShapes(wall, frame.framing.grids, next(orders), next(orders))
        self.pairs = PointPairs(frame.framing.grids)


class Band:
    """What some neighbouring lines share: a rectangle of leaf modes, and all that depends only on it.

    `precision` is that of the real numbers in its operators.
    """

    def __init__(self, problem: Problem, lines_hz: list[float], precision: type = np.float64) -> None:
        self.problem, self.wall, self.lines_hz, self._precision = problem, problem.wall, lines_hz, precision
        self._complex = np.result_type(precision, np.complex64)
        wall, settings, top = problem.wall, problem.settings, max(lines_hz)
        highest = settings.coupled_wavenumber(wall, top)
        self.x, self.y = (Side.up_to(highest, side, settings.truncation) for side in (wall.width_m, wall.height_m))
        kx, ky = self.x.sine_wavenumbers[:, None], self.y.sine_wavenumbers
        self.wavenumbers = np.hypot(kx, ky)
        self.middle_hz = float(np.sqrt((min(lines_hz) ** 2 + top**2) / 2))
        self._plates = plates(wall, kx, ky, self.middle_hz, precision)
        self.rayleigh = Rayleigh(wall.air, self.x, self.y, top)
        self.shapes = PointShapes(wall, problem.frame.framing.grids, self.x.sine_orders, self.y.sine_orders, precision)
        self.short_modes = ShortModes(wall, self.x, self.y, settings.truncation, self.middle_hz, precision)
        self._cavities: dict[float, list[Faces]] = {}
        margin = _DRAFT_FRAME_MARGIN if settings.quick else _FRAME_MARGIN
        self.frame_modes = problem.frame.modes_up_to(margin * top * settings.truncation, precision)

    @cached_property
    def transforms(self) -> tuple[Transform, Transform]:
        return Transform(self.x), Transform(self.y)

    @cached_property
    def _products(self) -> tuple[Products, Products]:
        """Of the rectangle's modes, and of the short ones."""
        pairs, every = self.problem.pairs, self.problem.all_shapes
        return pairs.products(self.shapes.x, self.shapes.y), pairs.products(every.x, every.y, self.short_modes.shares)

    def coupled(self, frequency: float) -> Array:
        """Which modes of the rectangle feel the air."""
        return self.wavenumbers <= self.problem.settings.coupled_wavenumber(self.wall, frequency)

    def leaf_stiffness(self, frequency: float) -> Array:
        """(leaves, orders along x, orders along y): the dynamic stiffness in vacuo, Pa/m."""
        return self._plates.at(2 * np.pi * frequency)

    @property
    def least_loss_factor(self) -> float:
        """Of the wall's modes. One that is mostly in a member of the frame loses energy in the leaves as well."""
        stiffness, mass = (own[:, -1, -1] for own in self._plates)
        leaves = float(np.min(np.angle(stiffness) - np.angle(mass)))
        members = (member.section.material.loss_factor for member in self.problem.frame.framing.members)
        return min([leaves, *((own + min(leaves, 2 * own)) / 2 for own in members)])

    def cavities(self, frequency: float) -> list[Faces]:
        """Each cavity's stiffness on the cosines (along x, along y), Pa/m."""
        if frequency not in self._cavities:
            kx: Array = self.x.cosine_wavenumbers.astype(self._precision)
            ky: Array = self.y.cosine_wavenumbers.astype(self._precision)
            nears = range(len(self.wall.cavities))
            found = [cavity_stiffness(self.wall, near, frequency, kx[:, None], ky) for near in nears]
            if self.problem.frame_path_only:
                found = [faces._replace(cross=0 * faces.cross) for faces in found]
            if len(self._cavities) == _CAVITIES_KEPT:
                return found
            self._cavities[frequency] = found
        return list(self._cavities[frequency])

    def chained(self, cavities: list[Faces]) -> Chain:
        return chained(cavities, np.zeros((len(self.x.cosine_orders), len(self.y.cosine_orders)), dtype=self._complex))

    def radiation(self, frequency: float) -> Radiation:
        return Radiation.of(self.rayleigh.spectrum(frequency), self.x, self.y)

    def point_receptance(self, frequency: float, modal: Chain | None = None) -> Array:
        """(points, points) in m/N: of the frame, the modes beyond the rectangle, and those within it as `modal` says.

        By default these are the rectangle's uncoupled modes, in vacuo.
        """
        modal = modal or Chain([~self.coupled(frequency) / self.leaf_stiffness(frequency)])
        within, beyond = self._products
        total = self.problem.pairs.receptance((within, modal), (beyond, self.short_modes.at(frequency)))[0]
        self.problem.frame.add_to(total, 2 * np.pi * float(frequency), self.frame_modes)
        return total

    def point_matrix(self, leaf: int, parity: tuple[int, int], m: Array, n: Array) -> Array:
        """C (points, modes) for the modes of one parity class that have these indices within it."""
        half_x, half_y = (size // 2 for size in self.wavenumbers.shape)
        return self.shapes.matrix(leaf, parity[0] * half_x + m, parity[1] * half_y + n)

    def transmission(self, frequency: float, trace: Array | float) -> Array:
        """τ from tr(Im D H Im D Hᴴ): Van den Wyngaert (2018), eqs. 32 and 38, in which the room's volume cancels."""
        wavenumber = 2 * np.pi * frequency / self.wall.air.sound_speed
        return np.asarray(16 * np.pi / (wavenumber**2 * self.wall.area) * trace)

    def round_the_perimeter(self, centre_hz: float) -> float:
        """The mean τ of that path over the third of an octave round `centre_hz`."""
        if self.problem.frame_path_only:
            return 0.0
        if self.wall.laboratory.flanking_limit_db:
            return flanking_transmission(self.wall, centre_hz)
        if not self.wall.has_perimeter_path:
            return 0.0
        edges, taus = centre_hz * np.logspace(-1 / 6, 1 / 6, _PERIMETER_STEPS + 1, base=2), []
        for step in range(_PERIMETER_STEPS):
            within = edges[step : step + 2]
            radiation = self.radiation(within.mean()).diagonal(*self.transforms)
            taus.append(self.transmission(within.mean(), perimeter_trace(self.wall, self.x, self.y, radiation, within)))
        return float(np.mean(taus))
