"""The promises to users: what was made with a released version opens and runs with every later one."""

import json
import shutil
from pathlib import Path

import pytest

import studwall
from support import answer, command, python


@pytest.fixture(autouse=True, params=sorted((Path(__file__).parent / "released").iterdir()), ids=lambda path: path.name)
def in_a_copy(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "copy"))
    monkeypatch.setenv("STUDWALL_CACHE", str(tmp_path / "copy" / "cache"))


def test_its_script_runs():
    result = python("script.py")
    assert result.returncode == 0, result.stderr


def test_its_result_opens_whole_and_can_be_stored_plotted_and_reported():
    found, printed = studwall.load_prediction("result.h5"), json.loads(Path("result.json").read_text())
    assert found.hybrid.r_db == pytest.approx(printed["hybrid"]["r_db"], abs=1e-3) and found.warnings == tuple(
        printed["warnings"]
    )
    assert (found.wall, found.interval, found.model_revision) == (studwall.load_wall("wall.toml"), None, 1)
    studwall.save_prediction(found, "again.h5")
    studwall.save_report(found, "again.html")
    assert studwall.load_prediction("again.h5") == found


def test_its_wall_gives_every_field_that_it_gave():
    printed, found = json.loads(Path("result.json").read_text()), answer("run", "wall.toml", "--max-hz", 100)
    assert printed.keys() <= found.keys() and printed["hybrid"].keys() <= found["hybrid"].keys()
    assert found["davy"] == printed["davy"]
    old, new = (Path(name).read_text().splitlines()[0] for name in ("result.csv", "wall-results/result.csv"))
    assert new.startswith(old)


def test_its_sweep_is_solved_again_with_a_reason_and_its_cases_stay():
    before = {path: path.read_bytes() for path in Path("sweep/cases").iterdir()}
    result = command("sweep", "sweep.toml", "--out", "sweep", "--jobs", 1)
    assert result.exit_code == 0 and "2 stored cases are from revision 1 of the refined model" in result.stderr
    assert all(path.read_bytes() == content for path, content in before.items()) and "2 to solve" in result.stderr
