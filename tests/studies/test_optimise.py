import numpy as np
import pytest

from studwall import InputError, load_wall, optimise
from studwall.io.plans.optimise_file import load_search
from studwall.studies.optimise.stud_shapes import StudShapes, stud_of
from studwall.studs import properties
from support import TIMBER, answer, small, write_wall

# Three closely screwed studs carry most of the sound through this wall, so a better stud shows.
TINY = {
    "model": "refined",
    "width_m": 0.7,
    "height_m": 0.5,
    "refined.perimeter": False,
    "frame.positions_mm": [175, 350, 525],
    "frame.edge_studs": False,
    "frame.screws.first_mm": 50,
    "frame.screws.spacing_mm": 100,
    "frame.stud.thickness_mm": 0.8,
    "frame.stud.depth_mm": 90,
    "frame.stud.element_mm": 14,
    "cavity.depth_mm": 90,
    "cavity.flow_resistivity": 20_000,
    "leaf1.boards": [{"count": 2, "material": "gypsum-16"}],
    "leaf2.boards": [{"count": 2, "material": "gypsum-16"}],
}


@pytest.mark.parametrize("slots", [False, True])
def test_every_candidate_holds_the_limits_and_can_be_made(slots):
    start = small(TINY).frame.stud
    shapes = StudShapes(load_search({"wall": small(TINY), "slots": slots}))
    walls = list(filter(None, map(shapes.wall, (np.random.default_rng(0).random((300, shapes.genes)) ** 2).tolist())))
    assert len(walls) > 30 and any(stud_of(wall).holes for wall in walls) == slots
    for stud in map(stud_of, walls):
        assert properties.mass_per_metre(stud) <= 1.15 * properties.mass_per_metre(start)
        assert properties.bending_stiffness(stud) >= properties.bending_stiffness(start)
        assert (stud.depth, stud.extent, stud.flanges) == (start.depth, start.extent, start.flanges)
        assert min(stud.outline.lengths) >= 0.004 - 1e-12 and stud.outline.rounded(0.001)


def test_a_search_gains_repeats_and_resumes(tmp_path):
    write_wall(tmp_path / "w.toml", TINY)
    (plan := tmp_path / "plan.toml").write_text('wall = "w.toml"\nevaluations = 8')
    found = answer("optimise", plan, "--out", tmp_path / "out", "--jobs", 1)
    out = tmp_path / "out"
    assert found["best"]["objective"] > found["start"]["objective"] + 2 and found["evaluations"] == 8
    assert found["best"]["steel_kg_m"] <= 1.15 * found["start"]["steel_kg_m"]
    best = load_wall(out / "best.toml").frame.stud
    for name in ("best.csv", "best.dxf"):
        stud = {"shape": "polyline", "file": name, "thickness_mm": best.thickness_mm[0]}
        again = write_wall(out / "again.toml", {"cavity.depth_mm": 90, "frame.stud": stud})
        assert load_wall(again).frame.stud.outline == best.outline
    assert "Only plain C studs have been validated" in (out / "report.html").read_text()

    stored = {path: path.stat().st_mtime_ns for path in sorted(out.glob("cases/*.h5"))}
    for lost in list(stored)[::9]:
        lost.unlink()
        del stored[lost]
    assert answer("optimise", plan, "--out", out, "--jobs", 1) == found
    assert all(path.stat().st_mtime_ns == time for path, time in stored.items())


def test_where_nothing_can_beat_the_start_it_says_so(tmp_path):
    found = optimise({"wall": small(TINY), "max_steel_ratio": 0.5, "evaluations": 4}, tmp_path, jobs=1)
    assert found.best is found.start and "Nothing beats the start" in (tmp_path / "report.html").read_text()
    assert load_wall(tmp_path / "best.toml") == small(TINY)


def test_timber_is_refused(tmp_path):
    with pytest.raises(InputError, match="wall: needs a .frame. of steel studs"):
        optimise({"wall": small({"frame.stud": TIMBER})}, tmp_path)
