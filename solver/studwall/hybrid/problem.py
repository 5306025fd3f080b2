"""A wall that is ready to solve, with what all its bands share."""

from functools import cached_property

from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.hybrid.operators.pairs import PointPairs
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.short_modes import all_orders
from studwall.hybrid.operators.thick_leaf import BranchTable, branch_table
from studwall.hybrid.settings import Settings
from studwall.hybrid.shear import solid_share
from studwall.ratings import bands
from studwall.wall.wall import Wall


class Problem:
    """A wall that is ready to be solved.

    With `frame_path_only`, each leaf feels the cavities, but nothing crosses them.

    With `records_point_loads`, a solver also records what a point force on the first leaf radiates from the last.

    `all_shapes` are the leaves' modes at the frame's points, down to the shortest wave.

    A wall that `is_mirrored` in its middle plane can be solved in two halves, as `mirror.py` describes.
    """

    def __init__(
        self,
        wall: Wall,
        settings: Settings,
        frame: FrameReceptance,
        frame_path_only: bool = False,
        records_point_loads: bool = False,
    ) -> None:
        self.wall = wall
        self.settings = settings
        self.frame = frame
        self.frame_path_only = frame_path_only
        self.records_point_loads = records_point_loads
        orders_x = all_orders(wall.width_m, settings.truncation)
        orders_y = all_orders(wall.height_m, settings.truncation)
        self.all_shapes = PointShapes(wall, frame.framing.grids, orders_x, orders_y)
        self.branch_tables = _branch_tables(wall, settings)
        self.is_mirrored = _is_own_image(wall) and frame.is_mirrored and not self.branch_tables

    @cached_property
    def pairs(self) -> PointPairs:
        return PointPairs(self.frame.framing.grids)

    @cached_property
    def pairs_in_a_half(self) -> PointPairs:
        """The pairs of points on the first leaf of a wall that `is_mirrored`."""
        return PointPairs([grid for grid in self.frame.framing.grids if grid.leaf == 0])


def _is_own_image(wall: Wall) -> bool:
    """Whether it has two like leaves, and a cavity that is the same from either of them."""
    if wall.leaves != wall.leaves[:1] * 2:
        return False
    layers = wall.cavities[0].layers_behind(0)
    return layers == layers[::-1]


def _branch_tables(wall: Wall, settings: Settings) -> dict[int, BranchTable]:
    """The waves in each thick leaf, by its number. The cavities' cosines reach a little beyond the leaves' sines."""
    highest = 1.2 * settings.coupled_wavenumber(wall, bands.upper_edge(settings.max_hz))
    return {
        number: branch_table(leaf, wall.air.sound_speed, wall.width_m, wall.height_m, highest)
        for number, leaf in enumerate(wall.leaves)
        if solid_share(wall, leaf)
    }
