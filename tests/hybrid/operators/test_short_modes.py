import numpy as np
import pytest

from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plate
from studwall.hybrid.operators.points import PointShapes
from studwall.hybrid.operators.short_modes import all_orders
from studwall.hybrid.shear import free_wavenumber
from support import BUILDS, HEAVY, REFINED, band_at, small

SOFT = {"thickness_mm": 50, "density": 150, "youngs_modulus_gpa": 0.01}
WALLS = {
    "paired screws": {"frame.screws.pair_gap_mm": 10},
    "clamps, orthotropic": REFINED | {"leaf2": HEAVY},
    "interlayer": BUILDS["damped"],
    "soft and thick": REFINED | {"leaf1.boards": [SOFT]},
    "a strip": {"width_m": 0.25, "frame.positions_mm": [120]},
}


@pytest.mark.parametrize("changes", WALLS.values(), ids=WALLS)
@pytest.mark.parametrize("frequency", [50, 900, 4000])
def test_the_interpolated_sum_is_the_sum_over_every_short_mode(changes, frequency):
    band = band_at(small(changes), frequency)
    wall = band.wall
    pairs = band.problem.pairs
    m = all_orders(wall.width_m, 1)
    n = all_orders(wall.height_m, 1)
    shapes = PointShapes(wall, pairs.grids, m, n)
    expected = 0
    outside = np.nonzero((m[:, None] > len(band.x.sine_orders)) | (n > len(band.y.sine_orders)))
    for number, leaf in enumerate(wall.leaves):
        modes = plate(wall, leaf, np.pi * m[:, None] / wall.width_m, np.pi * n / wall.height_m, frequency)
        at_points = shapes.matrix(number, *outside)
        expected += at_points / modes.at(2 * np.pi * frequency)[outside] @ at_points.T

    # Nothing is left of the rectangle's modes, not even the faces of a thick leaf.
    of_faces = band.as_the_frame_feels(Chain([0 * band.leaf_stiffness(frequency)]), frequency)
    found = band.point_receptance(frequency, Chain([-of_faces.main]))
    band.frame_at(frequency).add_to(frame := np.zeros_like(found))
    # Every combination of forces must be right, even the weak one that tilts a pair of screws.
    assert np.abs(np.linalg.eigvals(np.linalg.solve(expected, found - frame)) - 1).max() < 3e-3


def test_the_modes_that_feel_the_air_reach_past_the_free_wave_of_a_leaf_that_shears():
    wall = small(WALLS["soft and thick"])
    wavenumbers = np.linspace(5, 400, 4000)
    stiffness = plate(wall, wall.leaf1, wavenumbers[:, None], np.zeros(1), 4000).at(2 * np.pi * 4000).real.ravel()
    free = wavenumbers[stiffness < 0].max()
    assert free > 1.5 * wall.leaf1.bending_wavenumber(4000)
    assert free_wavenumber(wall, 4000) == pytest.approx(free, rel=0.04)
