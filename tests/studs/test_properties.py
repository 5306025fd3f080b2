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
