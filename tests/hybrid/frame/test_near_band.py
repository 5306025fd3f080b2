"""A member's far modes are interpolated over a band. The sum over every mode is the judge."""

import numpy as np
import pytest

from studwall.hybrid.frame.near_band import near_band
from studwall.ratings import bands
from studwall.studs.modes import Modes


def many_modes():
    generator = np.random.default_rng(0)
    angular_frequencies = 2 * np.pi * np.sort(generator.uniform(10, 8000, 1500))
    above = generator.normal(size=(40, 12)) / (2 * np.pi * 9000)
    residual = np.array([above.T @ above, above.T @ above / (2 * np.pi * 9000) ** 2])
    return Modes(angular_frequencies, generator.normal(size=(1500, 12)), residual, 8000)


@pytest.mark.parametrize("loss_factor", [0.001, 0.02, 0.3])
@pytest.mark.parametrize("band_hz", [50, 630, 5000])
def test_the_receptance_and_its_loss_are_those_of_all_the_modes(band_hz, loss_factor):
    modes = many_modes()
    lines = bands.lines(band_hz, 16)
    near = near_band(modes, min(lines), max(lines), loss_factor)
    for omega in 2 * np.pi * np.array(lines):
        found, expected = (each.receptance(omega, loss_factor) for each in (near, modes))
        assert np.linalg.norm(found - expected) < 3e-4 * np.linalg.norm(expected)
        assert np.linalg.norm(found.imag - expected.imag) < 1e-3 * np.linalg.norm(expected.imag)


def test_a_lightly_damped_member_keeps_the_modes_within_three_or_four_radii():
    kept_hz = near_band(many_modes(), 560, 710, 0.02).angular_frequencies / (2 * np.pi)
    radii = (kept_hz**2 - (710**2 + 560**2) / 2) / ((710**2 - 560**2) / 2)
    assert -4 < radii.min() < -3 and 3 < radii.max() < 4


def test_the_loss_is_the_work_that_the_forces_do():
    generator = np.random.default_rng(1)
    forces = generator.normal(size=(12, 3)) + 1j * generator.normal(size=(12, 3))
    omega = 2 * np.pi * 630
    for modes in (many_modes(), near_band(many_modes(), 560, 710, 0.02)):
        work = -np.vdot(forces, modes.receptance(omega, 0.02) @ forces).imag
        assert modes.loss(omega, 0.02, forces) == pytest.approx(work, rel=1e-9, abs=0)
