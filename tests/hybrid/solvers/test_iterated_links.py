"""A large frame's iteration, forced on small walls so that `exact` can judge it."""

import numpy as np
import pytest

from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.transmission import transmission_coefficient
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.level_waves import LevelBlocks, LevelWaves
from studwall.hybrid.solvers.fast.solving.preconditioner import Preconditioner
from studwall.hybrid.solvers.fast.solving.row_waves import RowBlocks, RowWaves
from studwall.hybrid.solvers.fast.solving.search_space import SearchSpace
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from support import BUILDS, EMPTY, HEAVY, REFINED, THIRD, TIMBER, band_at, decibels, problem_of, small

WIDE = {"width_m": 2.4, "frame.positions_mm": [250, 650, 1050, 1450, 1850, 2250]}
FRAMES = {
    "even": {},
    "uneven, empty": EMPTY | {"frame.positions_mm": [200, 330, 900, 1500, 1700, 2300], "leaf2": HEAVY},
    "timber, unequal screws": {"frame.stud": TIMBER, "frame.screws.leaf2_spacing_mm": 180},
    "double": BUILDS["double"],
    "channels": BUILDS["channels"],
    "channels on both": BUILDS["channels on both"],
    "clips, empty": BUILDS["clips"] | EMPTY,
    "tracks": REFINED | {"refined.tracks": True} | BUILDS["staggered steel"],
}
WITH_LEVELS = {
    "edge studs and film": REFINED,
    "lining": BUILDS["lining"],
    "refined, uneven, empty": REFINED | FRAMES["uneven, empty"],
    "refined, timber": REFINED | {"frame.stud": TIMBER},
    "refined, double": REFINED | BUILDS["double"],
    "refined, three leaves": REFINED | THIRD,
}
FRAMES |= WITH_LEVELS | {"refined, unequal screws": REFINED | {"frame.screws.leaf2_spacing_mm": 180}}
CLOSE_SCREWS = REFINED | {"frame.screws.spacing_mm": 25, "frame.screws.first_mm": 25, "width_m": 7.0}


def across_rows(band):
    return FrameWaves(band, [RowWaves(band, row) for row in band.problem.frame.rows])


def up_members(band):
    return FrameWaves(band, LevelWaves(band, band.problem.frame.levels))


def iterated(wall, frequency, frame_waves=across_rows):
    band = band_at(wall, frequency, np.float32)
    waves = PlaneWaves(wall.air, band.x, band.y, frequency)
    system = WallSystem(band, frequency, frame_waves(band))
    return decibels(
        transmission_coefficient(
            band.wall, frequency, waves.radiated(system.solve(waves.principal(), 1e-3)[:, -1]).sum()
        )
    )


@pytest.mark.parametrize("name", FRAMES)
def test_the_iteration_agrees_with_the_exact_solver(name, monkeypatch):
    monkeypatch.delattr(Preconditioner, "_factors")
    wall = small(WIDE | FRAMES[name])
    assert (problem_of(wall).frame.levels is not None) == (name in WITH_LEVELS)
    for frequency in (70, 300, 1100):
        direct = decibels(exact.transmission(band_at(wall, frequency), frequency))
        for waves in (across_rows, up_members) if name in WITH_LEVELS else (across_rows,):
            assert iterated(wall, frequency, waves) == pytest.approx(direct, abs=0.03)


@pytest.mark.parametrize("name", WITH_LEVELS)
def test_the_waves_up_the_members_are_exact_for_each_wave_on_itself(name):
    """Against the whole matrix, taken to those waves and cut down to its blocks."""
    band = band_at(small(WIDE | FRAMES[name]), 400, np.float32)
    waves = LevelWaves(band, band.problem.frame.levels)
    levels, at_each = waves.levels.points.shape
    basis = np.zeros((band.shapes.count, levels, at_each))
    for place, shares in enumerate(waves.shares):
        basis[waves.levels.points[:, place], :, place] = shares
    whole = band.point_receptance(400)
    by_wave = basis.swapaxes(0, 1)
    inverse = np.sum(by_wave @ np.linalg.inv(by_wave.mT @ whole @ by_wave) @ by_wave.mT, axis=0)
    blocks = LevelBlocks(waves, band.frame_at(400), band.unsolved_receptance(400), band.short_modes.at(400))
    found = blocks.solve(np.eye(len(whole), dtype=np.complex64))
    assert np.linalg.norm(found - inverse) < 1e-3 * np.linalg.norm(inverse)


def test_links_that_do_not_converge_are_factored(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_LINK_STEPS", 1)
    wall = small(WIDE | FRAMES["uneven, empty"])
    assert iterated(wall, 170) == pytest.approx(decibels(exact.transmission(band_at(wall, 170), 170)), abs=0.03)


@pytest.mark.parametrize(
    ("changes", "blocks"),
    [
        ({}, None),
        (CLOSE_SCREWS, LevelBlocks),
        (CLOSE_SCREWS | {"frame.screws.spacing_mm": 50, "width_m": 10.0}, RowBlocks),
        (CLOSE_SCREWS | BUILDS["channels"], RowBlocks),
    ],
    ids=["small", "more screws than studs", "more studs than screws", "joined by channels"],
)
@pytest.mark.slow
def test_only_a_large_frame_is_iterated_and_along_the_side_with_more_waves(changes, blocks):
    wall = small({"frame.positions_mm": None, "frame.spacing_mm": 300, "frame.stud": TIMBER} | changes)
    band = band_at(wall, 100, np.float32, max_hz=100)
    waves = FrameWaves.where_they_pay(band)
    found = waves and type(waves.blocks(band.frame_at(100), band.unsolved_receptance(100), band.short_modes.at(100)))
    assert found is blocks


def searched(room, monkeypatch):
    """Two solves of a matrix that is near the identity but for 30 shapes. Gives each one's residual and steps."""
    monkeypatch.setattr(tuning, "MOST_DIRECTIONS", room)
    generator = np.random.default_rng(0)
    shapes = np.linalg.qr(generator.normal(size=(300, 30)))[0]
    matrix = np.eye(300) + (shapes * np.linspace(1, 20, 30) * (1 + 0.5j)) @ shapes.T
    space = SearchSpace(300)
    steps = []

    def search(residuals):
        steps[-1] += 1
        return residuals, (residuals @ matrix).astype(np.complex64)

    errors = []
    for _ in range(2):
        steps.append(0)
        targets = generator.normal(size=(3, 300)).astype(np.complex64)
        solution = space.solve(search, targets, 1e-3)
        errors.append(np.linalg.norm(solution @ matrix - targets) / np.linalg.norm(targets))
    return errors, steps


def test_a_second_solve_gains_from_the_first(monkeypatch):
    errors, (first, second) = searched(100, monkeypatch)
    assert max(errors) < 1e-3
    assert second <= first / 2


def test_a_search_that_runs_out_of_room_still_converges(monkeypatch):
    errors, _ = searched(10, monkeypatch)
    assert max(errors) < 1e-3


def test_a_search_that_stalls_for_many_steps_neither_overflows_nor_gives_up():
    """A cyclic shift leaves the residual whole until the last step. Its twentieth power is beyond single precision."""
    matrix = 1e4 * np.roll(np.eye(20, dtype=np.complex64), 1, axis=1)
    target = np.eye(1, 20, dtype=np.complex64)
    with np.errstate(all="raise"):
        solution = SearchSpace(20).solve(lambda leads: (leads, leads @ matrix), target, 1e-3)
    assert solution @ matrix == pytest.approx(target, abs=1e-5)


def test_a_search_that_finds_nothing_new_gives_up():
    target = np.ones((1, 5), dtype=np.complex64)
    always_the_same = np.eye(1, 5, dtype=np.complex64)
    assert SearchSpace(5).solve(lambda leads: (always_the_same, always_the_same), target, 1e-3) is None
