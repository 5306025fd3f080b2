import numpy as np
import pytest

from studwall import Settings, SolverError, load_wall, predict
from studwall.batch import machine
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.transmission import transmission_coefficient
from studwall.hybrid.settings import DRAFT_TRUNCATION_DB
from studwall.hybrid.solvers import dense, exact
from studwall.hybrid.solvers.fast.solving import wall_system
from studwall.hybrid.solvers.fast.solving.gmres import gmres
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from studwall.io.walls.measurements import TNO_FOLDER
from studwall.prediction.solving import solve_lines
from support import (
    BUILDS,
    EMPTY,
    HEAVY,
    REFERENCE,
    REFINED,
    THIRD,
    TIMBER,
    band_at,
    decibels,
    levels,
    problem_of,
    small,
)


def whole_line(wall, frequency, tolerance=1e-3):
    band = band_at(wall, frequency, np.float32)
    waves = PlaneWaves(wall.air, band.x, band.y, frequency)
    fields = WallSystem(band, frequency).solve(waves.principal(), tolerance)
    return transmission_coefficient(band.wall, frequency, waves.radiated(fields[:, -1]).sum())


@pytest.mark.parametrize("changes", BUILDS.values(), ids=BUILDS)
def test_the_three_solvers_agree(changes):
    for frequency in (55, 170, 1100):
        band = band_at(small(changes), frequency)
        direct = decibels(exact.transmission(band, frequency))
        assert decibels(dense.transmission(band, frequency)) == pytest.approx(direct, abs=1e-3)
        assert decibels(whole_line(small(changes), frequency)) == pytest.approx(direct, abs=0.03)


@pytest.mark.parametrize(
    ("path", "model", "frequency"),
    [(REFERENCE / "air-1x12.5-50.toml", "published", 585), (TNO_FOLDER / "air-2x12.5-100.toml", "refined", 455)],
    ids=["radiation damps the cavity", "one weak resonance"],
)
def test_the_fast_solvers_short_cuts_do_not_bias_an_empty_wall(path, model, frequency):
    wall = load_wall(path).replace({"model": model})
    direct = decibels(exact.transmission(band_at(wall, frequency), frequency))
    assert decibels(whole_line(wall, frequency, 0.02)) == pytest.approx(direct, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "mirrored"),
    [
        ({"frame": None, "cavity.fill_mm": 20, "cavity.fill_position": "leaf1"}, {"cavity.fill_position": "leaf2"}),
        ({"frame.stud": TIMBER}, {}),
        (BUILDS["channels"], {"frame.channel.leaf": 1}),
        # The paper's supports and screws are the same turned upside down only if the screws are symmetric.
        (REFINED | {"frame.screws.first_mm": 75}, {}),
        (
            BUILDS["staggered timber"]
            | {
                "frame.edge_studs": False,
                "frame.positions_mm": [400, 800],
                "frame.screws.first_mm": 75,
                "frame.screws.spacing_mm": 75,
            },
            {},
        ),
    ],
    ids=["partial fill", "timber", "channels", "steel", "staggered"],
)
def test_swapping_the_leaves_leaves_tau_unchanged(changes, mirrored):
    walls = small(changes | {"leaf1": HEAVY}), small(changes | mirrored | {"leaf2": HEAVY})
    for frequency in (90, 700):
        forward, backward = (decibels(exact.transmission(band_at(wall, frequency), frequency)) for wall in walls)
        assert forward == pytest.approx(backward, abs=0.01)


@pytest.mark.parametrize("name", ["air-1x12.5-50", "wool-2x12.5-100", "studless-wool-1x12.5-50"])
def test_low_bands_of_the_reference_walls(name):
    found = predict(load_wall(REFERENCE / f"{name}.toml"), Settings(max_hz=315), threads=1).hybrid.r_db
    differences = np.abs(found - np.loadtxt(REFERENCE / f"{name}.csv", delimiter=",", skiprows=1)[: len(found), 1])
    assert differences.mean() < 0.3 and differences.max() < 1


@pytest.mark.parametrize("changes", [{}, EMPTY])
def test_tightening_every_truncation_moves_no_band(changes):
    loose, tight = (
        solve_lines(problem_of(small(changes), method="exact", lines_per_band=4, truncation=factor), 1).r_db
        for factor in (1, 1.5)
    )
    assert loose == pytest.approx(tight, abs=0.2)


def test_fast_repeats_and_its_reported_error_is_honest():
    wall = small({"width_m": 2.0, "height_m": 1.6, "frame": None})
    options = {"max_hz": 1000, "lines_per_band": 4, "tolerance_db": 0.25}
    truth = solve_lines(problem_of(wall, method="exact", **options), 1).r_db
    runs = [solve_lines(problem_of(wall, seed=seed, **options), 1) for seed in range(12)]
    assert np.array_equal(runs[0].tau, solve_lines(problem_of(wall, seed=0, **options), 2).tau)
    misses = np.array([run.r_db - truth for run in runs])
    errors = np.array([run.error_db for run in runs])
    sampled = errors > 0.05
    assert errors.max() <= 0.25 and sampled.sum() > 30
    assert 0.7 < np.sqrt(np.mean((misses[sampled] / errors[sampled]) ** 2)) < 1.4
    assert np.abs(misses[errors == 0]).max() < 0.03


def test_a_line_that_does_not_converge_is_solved_exactly_or_fails(monkeypatch):
    monkeypatch.setattr(wall_system, "gmres", lambda apply, targets, *_: (targets, 0.9))
    problem = problem_of(small(), max_hz=63, lines_per_band=2)
    direct = solve_lines(problem_of(small(), max_hz=63, lines_per_band=2, method="exact"), 1)
    assert solve_lines(problem, 1).tau == pytest.approx(direct.tau)
    monkeypatch.setattr(machine, "memory_budget", lambda: 1.0)
    with pytest.raises(SolverError, match="stopped at a residual"):
        solve_lines(problem, 1)


def test_gmres_solves_each_system_and_reports_its_error():
    generator = np.random.default_rng(0)
    matrix, targets = (generator.normal(size=(rows, 60, 2)) @ [1, 1j] for rows in (60, 3))
    for scale, most, converged in ((15, 60, True), (15, 5, False), (30, 2, False), (8, 60, True)):
        solution, error = gmres(lambda vectors, _, scale=scale: vectors @ matrix / scale, targets, 1e-8, most)
        misses = np.linalg.norm(solution + solution @ matrix / scale - targets, axis=1) / np.linalg.norm(
            targets, axis=1
        )
        assert (error <= 1e-8) == converged
        assert np.sqrt(np.mean(misses**2)) == pytest.approx(error, rel=0.2, abs=1e-12)


def test_refined_with_everything_off_is_the_published_model():
    off = dict.fromkeys(small().refined.model_dump().keys() - {"edge_stiffness"}, 0)
    walls = small(EMPTY), small(EMPTY | REFINED | {"refined": off, "frame.edge_studs": False}), small(EMPTY | REFINED)
    published, stripped, refined = (levels(wall, max_hz=400) for wall in walls)
    assert stripped == pytest.approx(published) and np.abs(refined - published).max() > 1


@pytest.mark.parametrize("changes", [{}, EMPTY], ids=["wool", "empty"])
def test_a_draft_is_close_to_the_exact_curve_and_says_how_close(changes):
    wall = small(REFINED | changes | {"width_m": 2.0, "height_m": 1.6})
    truth = levels(wall, max_hz=630, lines_per_band=16)
    draft = solve_lines(problem_of(wall, max_hz=630, quick=True), 1)
    misses = draft.r_db - truth
    assert np.sqrt(np.mean(misses**2)) < 0.5 and np.abs(misses).max() < 1.2
    assert (
        draft.error_db.max() <= np.hypot(0.45, DRAFT_TRUNCATION_DB)
        and np.mean(np.abs(misses) < 2 * draft.error_db + 0.1) > 0.8
    )


def test_a_triple_leaf_whose_middle_leaf_vanishes_is_the_double_leaf():
    wool = {"depth_mm": 50, "flow_resistivity": 5000}
    film = {"boards": [{"thickness_mm": 0.4, "density": 20, "youngs_modulus_gpa": 0.001}]}
    double = small({"frame": None, "cavity": wool | {"depth_mm": 100}})
    triple = small({"frame": None, "leaf2": film, "cavity2": wool, "leaf3": double.leaf2.model_dump()})
    assert levels(triple, max_hz=250, method="fast") == pytest.approx(levels(double, max_hz=250), abs=0.5)


def test_a_triple_leaf_transmits_alike_from_both_sides():
    frame = {"positions_mm": [310, 820], "stud": TIMBER}
    one = small().leaf1.model_dump()
    two = THIRD["leaf3"]
    wool = {"depth_mm": 50, "flow_resistivity": 5000}
    air = {"depth_mm": 70}
    forward = {"leaf1": HEAVY, "leaf2": one, "leaf3": two, "cavity": wool, "cavity2": air, "frame": frame}
    backward = {
        "leaf1": two,
        "leaf2": one,
        "leaf3": HEAVY,
        "cavity": air,
        "cavity2": wool,
        "frame": None,
        "frame2": frame,
    }
    there, back = (levels(small(REFINED | changes), max_hz=315) for changes in (forward, backward))
    assert there == pytest.approx(back, abs=0.01)


def test_a_third_leaf_costs_insulation_at_low_frequency():
    board = {"material": "type-x-12.7"}
    wool = {"depth_mm": 105, "material": "glass-fibre-batt"}
    common = {"frame": None, "width_m": 3.05, "height_m": 2.44, "leaf1.boards": [board]}
    triple = small(common | {"leaf2.boards": [board] * 2, "leaf3.boards": [board], "cavity": wool, "cavity2": wool})
    double = small(
        common | {"leaf1.boards": [board] * 2, "leaf2.boards": [board] * 2, "cavity": wool | {"depth_mm": 210}}
    )
    assert np.all(levels(triple, max_hz=100)[1:] < levels(double, max_hz=100)[1:] - 2)
