import numpy as np
import pytest
from scipy.sparse.linalg import splu

from ideal_springs import recovered
from studwall import Settings, audit, load_wall, predict, simple_model, study_stud
from studwall.analytical.davy import resonance_frequency
from studwall.hybrid.operators.basis import PARITIES, quarter
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from studwall.io.walls.measurements import TNO_FOLDER
from studwall.prediction import stud_response
from studwall.prediction.confidence import confidence
from studwall.studies.audit.audit_report import write_files
from studwall.studies.audit.stud_to_board import stud_to_board
from studwall.studies.run.sensitivity import effects_of_inputs
from studwall.studs.member import Member
from studwall.studs.member_modes import mesh_member, supported_model
from studwall.studs.probes import surface_probes
from support import BUILDS, REFINED, ROOT, SINGLE, TIMBER, band_at, decibels, small, write_wall

CHANNELS = {"model": "refined", "frame.channel": {"spacing_mm": 400}, "cavity.depth_mm": 63}


@pytest.mark.parametrize("changes", [{}, {"frame.stud": TIMBER}, CHANNELS], ids=["steel", "timber", "channels"])
def test_the_studs_power_balances(changes):
    (response,) = stud_response.respond(small(changes), [400.0])
    for stud in response.studs:
        assert stud.power_lost > 0
        assert stud.power_in == pytest.approx(stud.power_out + stud.power_lost, rel=1e-6)
    tau = exact.transmission(band_at(small(changes), 400.0), 400.0)
    assert decibels(response.transmitted_power / response.incident_power) == pytest.approx(decibels(tau), abs=1.5)


def test_the_power_into_a_stud_against_a_direct_solve():
    """One leaf on one stud, with the stud's whole finite-element matrix and the Rayleigh integral, and no sampling."""
    wall = small(SINGLE | {"frame.positions_mm": [500]})
    frequency = 400.0
    band = band_at(wall, frequency)
    omega = 2 * np.pi * frequency
    (member,) = band.problem.frame.framing.members
    model = supported_model(member, mesh := mesh_member(Member(member.section, member.length, (), 0)))
    _, stiffness, mass = model.assemble()
    free = ~model.fixed.ravel()
    probes = surface_probes(mesh, member.ports)[free].toarray()
    stud = probes.T @ splu((stiffness * (1 + 0.02j) - omega**2 * mass)[free][:, free].tocsc()).solve(probes + 0j)
    at_screws = band.point_receptance(frequency) + stud
    covariance = 0
    band.problem.frame.at(omega).add_to(modal := np.zeros_like(stud))
    for parity in PARITIES:
        m, n = np.nonzero(quarter(band.coupled(frequency), parity))
        direct = band.rayleigh.matrix(frequency, parity, m, n)
        points = band.point_matrix(0, parity, m, n)
        moved = points @ np.linalg.inv(np.diag(quarter(band.leaf_stiffness(frequency)[0], parity)[m, n]) + 2 * direct)
        at_screws = at_screws + moved @ points.T
        covariance = covariance + moved @ direct.imag @ moved.conj().T
    forces = np.linalg.inv(at_screws - modal)
    # A diffuse field of 1 Pa rms loads the leaf with a covariance of 8π/(ρω²k) Im D, in amplitudes.
    scale = 8 * np.pi * 343 / (1.21 * omega**3)
    expected = -omega / 2 * scale * np.trace(stud.imag @ forces @ covariance @ forces.conj().T).real
    (response,) = stud_response.respond(wall, [frequency])
    assert decibels(response.studs[0].power_in) == pytest.approx(decibels(expected), abs=0.1)


def test_the_recovered_forces_move_the_frame_as_far_as_the_leaves():
    band = band_at(small(CHANNELS), 300.0, np.float32)
    system = WallSystem(band, 300.0)
    loads = PlaneWaves(band.wall.air, band.x, band.y, 300.0).principal()[-1:]
    field, forces = system.solve_with_frame(loads, 1e-5)
    on_leaves = band.shapes.read(field)[0]
    on_frame = band.point_receptance(300.0) @ forces[0]
    assert np.linalg.norm(on_leaves - on_frame) < 2e-3 * np.linalg.norm(on_leaves)


def test_a_deforming_section_lies_between_a_beam_and_no_studs():
    curves = stud_response.worth_of_deforming(small(), Settings(max_hz=1250, lines_per_band=4))
    rigid, shell, bare = (np.mean(curve.r_db[-4:]) for curve in curves.values())
    assert rigid + 3 < shell < bare


def test_timber_passes_force_as_a_block_does():
    wall = small({"frame.stud": TIMBER, "frame.screws": {"first_mm": 19, "spacing_mm": 38, "patch_mm": 38}})
    stiffness = study_stud(wall, max_hz=100).transfer_stiffness[0]
    assert stiffness.real == pytest.approx(0.61e9 * 0.038 / 0.05, rel=0.1)


def test_a_finer_mesh_moves_the_modes_a_little():
    study = study_stud(small(), max_hz=300, refine=True)
    assert 1e-4 < np.abs(study.finer_frequencies_hz / study.frequencies_hz - 1).max() < 0.06


def test_known_behaviour_of_timber_walls():
    settings = Settings(max_hz=630, lines_per_band=4, tolerance_db=0.4)
    single, channels, staggered, double = (
        predict(load_wall(ROOT / "examples" / f"{name}.toml"), settings, threads=1).hybrid.by_band
        for name in ("timber", "resilient-channels", "staggered", "double-frame")
    )
    assert min((100, 125, 160, 200, 250), key=lambda band: single[band] - 20 * np.log10(band)) in (125, 160)
    assert min(single[125], single[160]) < min(single[100], single[200])
    assert channels[100] < channels[125] < channels[160] and channels[125] > single[125] + 7
    means = [
        np.mean([curve[band] for band in (125, 160, 200, 250, 315, 400, 500, 630)])
        for curve in (single, staggered, double)
    ]
    assert means[0] + 3 < means[1] < means[2] - 3


@pytest.mark.parametrize("connection", ["line", "point"])
def test_the_audits_constants_feed_back_through_a_wall_file(tmp_path, connection):
    found = audit(small(), Settings(max_hz=1250, lines_per_band=4, tolerance_db=0.3))
    write_files(found, None, tmp_path)
    wall = load_wall(
        write_wall(tmp_path / "w.toml", {"davy": {"constants_file": "constants.csv", "connection": connection}})
    )
    fits = np.array([value is not None for value in getattr(found, f"{connection}_compliance")])
    assert fits.sum() >= 6
    assert np.array(simple_model(wall, max_hz=1250).studs_db)[fits] == pytest.approx(
        np.array(found.stud_path.r_db)[fits], abs=0.01
    )
    assert resonance_frequency(wall, wall.davy.resonance_multiplier) == pytest.approx(found.resonance_hz)


def test_separate_frames_have_no_stud_path():
    found = audit(small({"frame.layout": "double", "cavity.depth_mm": 120}), Settings(max_hz=100, lines_per_band=2))
    assert found.stud_path is None and set(found.line_compliance) == {None}
    assert not any("nothing joins" in warning for warning in found.warnings)
    assert found.prediction.element == found.prediction.hybrid


def test_ideal_springs_give_back_their_compliance():
    ratios = recovered(1e-6, Settings(max_hz=1250, lines_per_band=4, tolerance_db=0.3))
    assert all(0.5 < ratio < 2 for band, ratio in ratios.items() if band >= 400)


@pytest.mark.slow
def test_nightingales_three_effects():
    wall = load_wall(ROOT / "examples" / "nightingale.toml")
    test = stud_to_board(wall.frame.stud, wall.leaf2, wall.height_m)
    formula, rigid, disc, pad, stray = test.cases.values()
    low = np.array(test.bands_hz) <= 630
    high = np.array(test.bands_hz) >= 2000
    assert abs(np.mean((disc - formula)[low])) < 3
    assert np.abs(test.across_stud[low]).max() < 1 < np.abs(test.across_stud[high]).max()
    assert np.mean((disc - rigid)[high]) > 3 and np.mean((disc - pad)[high]) > 3 and np.mean(disc - stray) > 2


def test_confidence_follows_the_class_of_wall():
    inside = confidence(load_wall(TNO_FOLDER / "wool-2x12.5-50.toml"))
    assert inside.note is None and inside.errors["rw"].walls >= 14
    assert "area" in confidence(small()).note
    assert "outside every validated class" in confidence(small({"frame.fixed_to": 1, "cavity.depth_mm": 60})).note


def test_each_path_limits_the_wall_that_it_should():
    settings = Settings(max_hz=1000, lines_per_band=2, tolerance_db=0.5)
    builds = {
        "frame": {"frame.stud": TIMBER},
        "cavity": {"frame": None, "cavity.flow_resistivity": None},
        "perimeter": BUILDS["double"] | {"cavity.fill_mm": 120},
    }
    for path, changes in builds.items():
        assert predict(small(REFINED | changes), settings, threads=1, paths=True).account.limiting_paths[-1] == path


def test_the_interval_has_two_parts_and_is_wider_for_a_stud_that_no_curve_has_checked():
    settings = Settings(max_hz=4000, lines_per_band=1, tolerance_db=1)
    usual, roomy = (
        predict(small(SINGLE | {"frame": None} | rooms), settings, threads=1)
        for rooms in ({}, {"laboratory": {"source_volume_m3": 400, "receiving_volume_m3": 400}})
    )
    found = usual.interval
    margins = np.abs(np.subtract([found.low_db, found.high_db], usual.hybrid.r_db)) / 1.645
    of_model = np.sqrt(margins**2 - np.square(found.rooms_sd_db))
    assert of_model.mean(axis=0) == pytest.approx(found.model_sd_db, rel=2e-3)
    assert roomy.hybrid == usual.hybrid and np.all(np.less(roomy.interval.rooms_sd_db, found.rooms_sd_db))
    assert (
        found.rw_low < usual.hybrid.ratings.rw < found.rw_high
        and found.stc_low < usual.hybrid.ratings.stc < found.stc_high
    )
    known, unknown = (
        predict(small(REFINED | {"frame.stud.shape": shape}), Settings(max_hz=1000), threads=1).interval
        for shape in ("C", "Z")
    )
    assert unknown.model_sd_db[-1] > known.model_sd_db[-1]


def test_a_leafs_sensitivity_to_its_mass_is_the_mass_law():
    prediction = predict(small(SINGLE | {"frame": None}), Settings(max_hz=1000, lines_per_band=4), threads=1)
    effects = {effect.name: effect for effect in effects_of_inputs(prediction, 1)}
    assert set(effects) == {"board mass", "board modulus", "board damping"}
    assert np.mean(effects["board mass"].r_db[-5:]) == pytest.approx(20 * np.log10(1.1), abs=0.3)
