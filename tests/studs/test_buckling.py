import numpy as np
import pytest

from studwall.studs.buckling import buckling
from studwall.studs.finite_strips import FiniteStrips
from studwall.studs.surface import CrossSection
from studwall.wall.materials import Metal
from studwall.wall.sections import NamedProfile

WIDTH = 0.1
SHEET = 0.001


@pytest.mark.parametrize(
    ("far_stress", "held_edges", "half_wavelength", "coefficient"),
    [(1, [0, -1], 1, 4.0), (1, [0, -1], 2, 6.25), (-1, [0, -1], 2 / 3, 23.9), (1, [0], 50, 0.426)],
)
@pytest.mark.parametrize("tilt", [0, 1])
def test_a_plate_against_timoshenko(far_stress, held_edges, half_wavelength, coefficient, tilt):
    """σ = k π² E/(12 (1 - ν²)) · (t/b)², in compression, in bending, and with one edge free."""
    across = np.linspace(0, WIDTH, 13)
    pairs = np.column_stack([np.arange(12), np.arange(1, 13)])
    plate = CrossSection(np.outer(across, [np.cos(tilt), np.sin(tilt)]), pairs, np.full(12, SHEET))
    is_held = np.zeros((13, 4), dtype=bool)
    is_held[np.ix_(held_edges, [0, 2])] = True
    # Edges that are held in the plate's plane would resist Poisson's contraction, but take no part in its buckling.
    steel = Metal(youngs_modulus_gpa=200, poisson=0.3, density=7800)
    stress = FiniteStrips(plate, steel, np.linspace(1, far_stress, 13)).load_factor(half_wavelength * WIDTH, is_held)
    assert stress == pytest.approx(coefficient * np.pi**2 * 200e9 / 10.92 * (SHEET / WIDTH) ** 2, rel=0.003)


@pytest.mark.parametrize(
    ("changes", "local", "distortional"),
    [
        ({}, 1766.1, 976.5),
        ({"thickness_mm": 0.48}, 275.5, 252.2),
        ({"shape": "sigma"}, 1941.7, 1121.5),
        ({"lip_mm": 18}, 1992.2, 2784.1),
        ({"corner_radius_mm": 3}, 1794.1, 982.5),
    ],
)
def test_the_moments_are_the_minima_that_pycufsm_finds(changes, local, distortional):
    """In N m, from the signature curves of pyCUFSM 0.2.0 on the same strips."""
    sizes = {"shape": "C", "depth_mm": 100, "flange_mm": 50, "lip_mm": 6, "thickness_mm": 0.9}
    found = buckling(NamedProfile(**sizes | changes))
    assert found.local_moment == pytest.approx(local, rel=0.002)
    assert found.distortional_moment == pytest.approx(distortional, rel=0.02)
