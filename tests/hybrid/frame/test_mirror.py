"""A wall that is its own mirror image is solved in two halves, which must change nothing."""

import pytest

from studwall.hybrid.frame import mounted
from studwall.hybrid.solvers.fast.solving import preconditioner
from studwall.prediction.solving import solve_lines
from support import EMPTY, HEAVY, REFINED, TIMBER, problem_of, small

WALLS = {
    "published": {},
    "refined": REFINED,
    "empty": REFINED | EMPTY,
    "timber": REFINED | {"frame.stud": TIMBER},
    "unlike leaves": REFINED | {"leaf2": HEAVY},
    "wool on one leaf": REFINED | {"cavity.fill_mm": 25, "cavity.fill_position": "leaf1"},
    "z stud": REFINED | {"frame.stud.shape": "Z"},
    "unlike screws": REFINED | {"frame.screws.leaf2_spacing_mm": 180},
}


def solved(name, method="fast"):
    return solve_lines(problem_of(small(WALLS[name]), method=method, lines_per_band=2, max_hz=630), 1).r_db


@pytest.mark.parametrize("name", WALLS)
def test_the_halves_give_the_result_of_the_whole(name, monkeypatch):
    in_halves = solved(name)
    monkeypatch.setattr(mounted, "_mirror_of", lambda *_: None)
    assert in_halves == pytest.approx(solved(name), abs=0.005)


@pytest.mark.parametrize(
    ("name", "is_halved"),
    [(name, name in ("refined", "empty", "timber")) for name in WALLS],
)
def test_only_a_wall_that_is_its_own_image_is_factorised_in_halves(name, is_halved, monkeypatch):
    """The published model pins one flange of a stud at the bottom, and the other at the top."""
    calls = []
    factors = preconditioner.MirroredFactors
    monkeypatch.setattr(preconditioner, "MirroredFactors", lambda *given: calls.append(1) or factors(*given))
    solved(name)
    assert bool(calls) == is_halved
