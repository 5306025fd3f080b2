import pytest

from studwall.studs import properties
from studwall.wall.sections import NamedProfile

SIZES = {"depth_mm": 100, "flange_mm": 50, "thickness_mm": 1.0}
MODULUS = 210e9 / (1 - 0.25**2)


def test_a_channel_against_its_closed_forms():
    channel = NamedProfile(shape="U", **SIZES)
    assert properties.mass_per_metre(channel) == pytest.approx(7800 * 0.2 * 1e-3)
    assert properties.bending_stiffness(channel) == pytest.approx(
        210e9 * 1e-3 * 0.1**2 * (0.1 / 12 + 0.05 / 2), rel=1e-4
    )
    assert properties.crushing_stiffness(channel) == pytest.approx(MODULUS * 1e-3 / 0.1)


def test_a_fold_yields_as_two_cantilevers():
    folded = NamedProfile(shape="acoustic", fold_depth_mm=15, fold_width_mm=40, **SIZES)
    compliance = 2 * 0.025 * 0.015**2 / 3 / (MODULUS * 1e-9 / 12)
    assert properties.crushing_stiffness(folded) == pytest.approx(1 / compliance, rel=0.005)


def test_holes_take_their_steel():
    holes = [{"width_mm": 20, "length_mm": 50, "first_mm": 50, "spacing_mm": 100}]
    assert properties.mass_per_metre(NamedProfile(shape="U", holes=holes, **SIZES)) == pytest.approx(7800 * 0.19 * 1e-3)


def test_a_makers_figures_for_a_channel():
    found = properties.section_properties(NamedProfile(shape="U", **SIZES))
    assert found.strip_width == pytest.approx(0.2) and found.torsion_constant == pytest.approx(0.2e-9 / 3)
    assert found.section_modulus == pytest.approx(1e-3 * 0.1**2 * (0.1 / 12 + 0.05 / 2) / 0.05, rel=1e-4)
    assert found.minor_inertia == pytest.approx(2e-3 * 0.05**3 / 3 - 2e-4 * 0.0125**2, rel=1e-4)


@pytest.mark.parametrize(("shape", "bends"), [("C", 4), ("acoustic", 7), ("sigma", 8)])
@pytest.mark.parametrize("radius", [0, 2])
def test_a_rounded_fold_is_one_bend(shape, bends, radius):
    stud = NamedProfile(shape=shape, lip_mm=8, corner_radius_mm=radius, **SIZES)
    assert properties.section_properties(stud).bends == bends
