"""A large frame's iteration, forced on small walls so that `exact` can judge it."""

import numpy as np
import pytest

from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.transmission import transmission_coefficient
from studwall.hybrid.solvers import exact
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.frame_waves import FrameWaves
from studwall.hybrid.solvers.fast.solving.preconditioner import Preconditioner
from studwall.hybrid.solvers.fast.solving.search_space import SearchSpace
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from support import BUILDS, EMPTY, HEAVY, REFINED, TIMBER, band_at, decibels, small

WIDE = {"width_m": 2.4, "frame.positions_mm": [250, 650, 1050, 1450, 1850, 2250]}
FRAMES = {
    "even": {},
    "uneven, empty": EMPTY | {"frame.positions_mm": [200, 330, 900, 1500, 1700, 2300], "leaf2": HEAVY},
    "edge studs and film": REFINED,
    "timber, unequal screws": {"frame.stud": TIMBER, "frame.screws.leaf2_spacing_mm": 180},
    "double": BUILDS["double"],
    "lining": BUILDS["lining"],
    "channels": BUILDS["channels"],
    "channels on both": BUILDS["channels on both"],
    "clips, empty": BUILDS["clips"] | EMPTY,
    "tracks": REFINED | {"refined.tracks": True},
}


def iterated(wall, frequency):
    band = band_at(wall, frequency, np.float32)
    waves = PlaneWaves(wall.air, band.x, band.y, frequency)
    system = WallSystem(band, frequency, FrameWaves(band, band.problem.frame.rows))
    return decibels(
        transmission_coefficient(
            band.wall, frequency, waves.radiated(system.solve(waves.principal(), 1e-3)[:, -1]).sum()
        )
    )


@pytest.mark.parametrize("changes", FRAMES.values(), ids=FRAMES)
def test_the_iteration_agrees_with_the_exact_solver(changes, monkeypatch):
    monkeypatch.delattr(Preconditioner, "_factors")
    wall = small(WIDE | changes)
    for frequency in (70, 300, 1100):
        direct = decibels(exact.transmission(band_at(wall, frequency), frequency))
        assert iterated(wall, frequency) == pytest.approx(direct, abs=0.03)


def test_links_that_do_not_converge_are_factored(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_LINK_STEPS", 1)
    wall = small(WIDE | FRAMES["uneven, empty"])
    assert iterated(wall, 170) == pytest.approx(decibels(exact.transmission(band_at(wall, 170), 170)), abs=0.03)


@pytest.mark.parametrize(
    ("changes", "pays"),
    [
        ({}, False),
        ({"frame.screws.spacing_mm": 25, "frame.screws.first_mm": 25, "width_m": 7.0}, True),
        ({"frame.screws.spacing_mm": 25, "frame.screws.first_mm": 25, "width_m": 7.0} | BUILDS["channels"], True),
    ],
    ids=["small", "large", "joined by channels"],
)
@pytest.mark.slow
def test_only_a_large_frame_is_iterated(changes, pays):
    wall = small({"frame.positions_mm": None, "frame.spacing_mm": 300, "frame.stud": TIMBER} | changes)
    assert (FrameWaves.where_they_pay(band_at(wall, 100, np.float32, max_hz=100)) is not None) == pays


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
