import numpy as np
import pytest
from scipy.optimize import brentq

from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plate
from support import REFINED, SINGLE, levels, small

BOARD = {"thickness_mm": 12.5, "density": 720, "youngs_modulus_gpa": 2.5, "loss_factor": 0.0001}
ONE_BOARD = 2.5e9 * 0.0125**3 / (12 * (1 - 0.3**2))


def bending(bond, wavenumber, count=2):
    wall = small({"leaf1": {"boards": [BOARD | {"count": count}], "bond": bond}})
    return plate(wall, wall.leaf1, np.array([[wavenumber]]), np.zeros(1), 1000).stiffness.item() / wavenumber**4


def interlayer(modulus_mpa, loss_factor=0.0, thickness_mm=0.01):
    return {"thickness_mm": thickness_mm, "shear_modulus_mpa": modulus_mpa, "loss_factor": loss_factor}


@pytest.mark.parametrize("count", [2, 3])
def test_a_bond_runs_from_slipping_boards_to_one_thick_one(count):
    slipping = count * ONE_BOARD
    solid = count**3 * ONE_BOARD
    found = [bending(bond, 20.0, count).real for bond in ("none", interlayer(1e-6), interlayer(1e6), "rigid")]
    assert found == pytest.approx([slipping, slipping, solid, solid], rel=2e-3)


@pytest.mark.parametrize("wavenumber", [3.0, 15.0, 60.0])
def test_the_loss_factor_of_ross_kerwin_and_ungar(wavenumber):
    stretching = 2.5e9 * 0.0125 / (1 - 0.3**2)
    beta = 0.8
    shear = 1e6 / (0.0005 * wavenumber**2) * 2 / stretching
    geometry = 0.013**2 * stretching / 2 / (2 * ONE_BOARD)
    expected = beta * shear * geometry / (1 + (2 + geometry) * shear + (1 + geometry) * (1 + beta**2) * shear**2)
    found = bending(interlayer(1.0, beta, 0.5), wavenumber)
    assert found.imag / found.real == pytest.approx(expected, abs=2e-4)


def free_wave(wall, frequency):
    def stiffness(k):
        return plate(wall, wall.leaf1, np.array([[k]]), np.zeros(1), frequency).at(2 * np.pi * frequency).real.item()

    return brentq(stiffness, 1, 100)


@pytest.mark.parametrize("frequency", [500, 3000])
def test_free_waves_on_concrete_follow_mindlins_dispersion(frequency):
    wall = small(REFINED | SINGLE | {"frame": None, "leaf1.boards": [{"material": "concrete", "thickness_mm": 200}]})
    omega = 2 * np.pi * frequency
    stated_speed = np.sqrt(30e9 / (2300 * 0.96))
    shear_speed = np.sqrt(5 / 6 * 12.5e9 / 2300)

    def mindlin(omega, plate_speed):
        a = (omega / plate_speed) ** 2
        b = (omega / shear_speed) ** 2
        thin = 12 * (omega / plate_speed / 0.2) ** 2
        return np.sqrt((a + b) / 2 + np.sqrt(thin + ((a - b) / 2) ** 2))

    # The modulus is that which leaves the critical frequency where thin-plate theory has it.
    critical = np.sqrt(12) * 343**2 / (stated_speed * 0.2)
    plate_speed = brentq(lambda speed: mindlin(critical, speed) - critical / 343, stated_speed, 2 * stated_speed)
    found = free_wave(wall, frequency)
    assert found == pytest.approx(mindlin(omega, plate_speed), rel=1e-3)
    assert found > 1.03 * wall.leaf1.bending_wavenumber(frequency)


@pytest.mark.parametrize("board", [{"material": "plasterboard-12.5"}, {"material": "glass", "thickness_mm": 6}])
def test_shear_leaves_the_critical_frequency_where_it_was(board):
    wall = small(REFINED | SINGLE | {"frame": None, "leaf1.boards": [board]})
    (critical,) = wall.critical_frequencies
    assert free_wave(wall, critical) == pytest.approx(2 * np.pi * critical / 343, rel=1e-3)


def test_a_large_limp_leaf_follows_the_mass_law():
    limp = {"thickness_mm": 2, "density": 5000, "youngs_modulus_gpa": 5}
    wall = small(SINGLE | {"frame": None, "leaf1.boards": [limp], "width_m": 2, "height_m": 2})
    k = 2 * np.pi * 500 / 343
    # Sewell (1970), for a square in a baffle.
    expected = 20 * np.log10(k * 10 / (2 * 1.21)) - 10 * np.log10(np.log(k * 2) + 0.16)
    assert levels(wall, max_hz=500, method="fast")[-1] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("leaves", [1, 2, 3, 4])
def test_a_chains_inverse(leaves):
    main, cross = (
        np.random.default_rng(count).normal(size=(count, 2, 3, 2)) @ [1, 1j] for count in (leaves, leaves - 1)
    )
    chain = Chain([main, cross][:leaves])
    fields = np.random.default_rng(9).normal(size=(2, leaves, 2, 3))
    assert chain.inverse().times(chain.times(fields)) == pytest.approx(fields)
