import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from studwall.hybrid.operators import porous
from studwall.hybrid.operators.basis import PARITIES, projection, quarter
from studwall.hybrid.operators.cavity import cavity_layers, cavity_stiffness, layer_stiffness
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.solvers import exact
from studwall.wall.materials import Air
from support import REFERENCE, band_at, decibels, small

JCA = {"porous_model": "jca", "porosity": 0.97, "tortuosity": 1.1, "viscous_length_um": 90, "thermal_length_um": 200}


def cavity(**keys):
    return small({"frame": None, "cavity": {"depth_mm": 100, "flow_resistivity": 8000} | keys})


@pytest.mark.parametrize(("m", "p"), [(1, 0), (1, 2), (2, 1), (3, 3), (4, 9)])
def test_projection_is_the_integral(m, p):
    integral = integrate.quad(lambda x: np.sin(m * np.pi * x) * np.cos(p * np.pi * x), 0, 1)[0]
    assert projection(np.array([m]), np.array([p])).item() == pytest.approx(integral * (2 if p else 2**0.5), abs=1e-12)


@pytest.mark.parametrize("position", ["leaf1", "centre", "leaf2"])
@pytest.mark.parametrize("admittance", [0, 0.02])
def test_layered_cavity_against_plane_wave_transfer_matrices(position, admittance):
    refined = {"model": "refined", "refined.surface_admittance": admittance}
    wall = small({"cavity.depth_mm": 100, "cavity.fill_mm": 35, "cavity.fill_position": position} | refined)
    omega = 2 * np.pi * 700
    lateral = 9.0
    chain = face = np.array([[1, 0], [admittance / (1.21 * 343), 1]])  # on (pressure, velocity)
    for fluid, thickness in cavity_layers(wall, 0, 700):
        kz = np.sqrt(omega**2 * fluid.density / fluid.bulk_modulus - lateral**2 + 0j)
        impedance = omega * fluid.density / kz
        phase = kz * thickness
        chain = chain @ [
            [np.cos(phase), 1j * impedance * np.sin(phase)],
            [1j * np.sin(phase) / impedance, np.cos(phase)],
        ]
    (a, _), (c, d) = chain @ face
    found = cavity_stiffness(wall, 0, 700, np.zeros((1, 1)), np.array([lateral]))
    assert np.ravel(found) == pytest.approx(1j * omega * np.array([a, -1, d]) / c, rel=1e-7)


def test_a_deep_cavity_does_not_overflow():
    assert np.isfinite(cavity_stiffness(cavity(depth_mm=1000), 0, 5000, np.zeros((1, 1)), np.array([1e4]))).all()


@given(st.floats(40, 6000), st.floats(200, 500_000), st.booleans(), st.booleans())
def test_no_fill_gives_out_energy(frequency, resistivity, jca, limp):
    wall = cavity(flow_resistivity=resistivity, limp=limp, fill_density=12, **JCA if jca else {})
    fluid = porous.fill_fluid(wall.air, wall.cavity, frequency)
    assert fluid.density.imag <= 0 <= fluid.bulk_modulus.imag


def test_limits_of_jca_and_the_limp_frame():
    slow, quick = (porous.fill_fluid(Air(), cavity(**JCA).cavity, frequency) for frequency in (0.01, 1e9))
    adiabatic = 1.21 * 343**2 / 0.97
    assert (slow.density * 0.02j * np.pi, slow.bulk_modulus) == pytest.approx((8000, adiabatic / 1.4), rel=1e-3)
    assert tuple(quick) == pytest.approx((1.21 * 1.1 / 0.97, adiabatic), rel=3e-3)
    limp = porous.fill_fluid(Air(), cavity(**JCA, limp=True, fill_density=20).cavity, 0.01)
    assert limp.density == pytest.approx(20 + 0.97 * 1.21, rel=1e-3)


def test_miki_warns_outside_its_range():
    assert porous.range_warnings("cavity", cavity(flow_resistivity=4800).cavity, 50) == []
    assert "give out energy" in porous.range_warnings("cavity", cavity(flow_resistivity=60_000).cavity, 50)[0]


def test_the_dip_lies_at_the_mass_air_mass_frequency():
    wall = small({"frame": None, "cavity": {"depth_mm": 50}})
    frequencies = np.linspace(60, 200, 1401)
    antiphase = [
        np.subtract(*cavity_stiffness(wall, 0, f, np.zeros((1, 1)), np.zeros(1))[:2]) - 9 * (2 * np.pi * f) ** 2
        for f in frequencies
    ]
    assert frequencies[np.abs(antiphase).argmin()] == pytest.approx(wall.mass_air_mass_frequency, rel=0.003)


@pytest.mark.parametrize("frequency", [60, 900])
def test_plane_waves_add_up_to_the_rayleigh_integral(frequency):
    band = band_at(cavity(), frequency)
    loads = PlaneWaves(band.wall.air, band.x, band.y, frequency).principal().real
    for parity in PARITIES:
        m, n = np.nonzero(quarter(band.coupled(frequency), parity))
        of_class = quarter(loads, parity)[:, m, n]
        resistance = band.rayleigh.matrix(frequency, parity, m, n).imag
        assert of_class.T @ of_class == pytest.approx(
            resistance, abs=5e-4 * np.sum(loads**2, axis=(1, 2)).max() + 1e-3 * resistance.max()
        )


def test_a_single_board_against_pyva():
    wall = small({"frame": None, "leaf2": None, "cavity": None, "width_m": 3.75, "height_m": 2.65})
    for frequency, expected in np.loadtxt(REFERENCE / "single-board.csv", delimiter=",", skiprows=1):
        assert decibels(exact.transmission(band_at(wall, frequency), frequency)) == pytest.approx(expected, abs=0.3)


def test_the_boundary_layers_damp_a_wide_slit_as_kirchhoff_found():
    fluid = porous.gap_fluid(small({"model": "refined", "frame": None, "cavity": {"depth_mm": 50}}), 0, 0.05, 1000)
    viscous = np.sqrt(2 * 1.84e-5 / (1.21 * 2 * np.pi * 1000))
    slowness = np.sqrt(fluid.density / fluid.bulk_modulus) * 343
    assert -slowness.imag == pytest.approx(viscous * (1 + 0.4 / np.sqrt(0.71)) / (2 * 0.05), rel=0.01)


def test_a_resistance_across_the_studs_leaves_waves_along_them_alone_and_takes_energy_from_the_rest():
    air = porous.Fluid(1.21, 1.42e5)
    omega = 2000.0
    k = np.array([0.0, 4.0])
    free, hindered = (np.array(layer_stiffness(air, 0.05, omega, k[:, None], k, across)) for across in (0, 500))
    assert hindered[:, 0] == pytest.approx(free[:, 0])
    near, cross, _ = hindered[:, 1]
    assert np.all((near + cross).imag > 0) and np.all((near - cross).imag > 0)
