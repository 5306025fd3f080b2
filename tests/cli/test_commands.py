import json
import runpy
import sys

import matplotlib
import meshio
import pytest

import studwall
from studwall.io.plans.optimise_file import load_search
from studwall.io.plans.sweep_file import load_sweep
from studwall.io.walls.measurements import TNO_FOLDER, load_specimens
from studwall.ratings.bands import BANDS_HZ, in_octaves
from studwall.studies.validate.comparisons import validation_settings
from support import BUILDS, ROOT, TIMBER, answer, command, python, write_wall

EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
pytestmark = pytest.mark.usefixtures("in_a_new_folder")


def flat_curve(path, level=40):
    path.write_text("".join(f"{band},{level}\n" for band in BANDS_HZ))
    return path


def test_new_writes_a_wall_that_runs_and_never_overwrites(tmp_path):
    assert command("new", "w.toml").exit_code == 0
    found = answer("run", "w.toml", "--max-hz", 63)
    assert found["bands_hz"] == [50, 63] and found["hybrid"]["rw"] is None and len(found["davy"]["r_db"]) == 2
    (tmp_path / "w.toml").write_text("mine")
    assert command("new", "w.toml").exit_code == 2 and (tmp_path / "w.toml").read_text() == "mine"


def test_run_writes_its_files_and_prints_its_table(tmp_path):
    wall = write_wall(tmp_path / "w.toml", {"name": "[bold]$a^$\x1b[2J", "frame": None})
    result = command("run", wall, "--out", "out", "--measured", flat_curve(tmp_path / "c.csv"))
    stored = studwall.load_prediction("out/result.h5")
    assert "[bold]$a^$ [2J" in result.stdout and f"{stored.hybrid.r_db[10]:.1f}" in result.stdout
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "result.h5",
        "result.csv",
        "insulation.png",
        "wall.png",
        "paths.png",
        "report.html",
    }
    assert answer("rate", "out/result.csv")["rw"] == stored.hybrid.ratings.rw


def test_davy_is_null_with_a_reason(tmp_path):
    wall = write_wall(tmp_path / "w.toml", {"frame.channel": {"leaf": 1}, "cavity.depth_mm": 63})
    result = command("run", wall, "--max-hz", 50, "--json")
    assert json.loads(result.stdout)["davy"] is None and "resilient channels" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "missing.toml"),
        ("run", "w.toml", "--max-hz", 4500),
        ("run", "w.toml", "--method", "quick"),
        ("run", "w.toml", "--out", "w.toml"),
        ("run", "w.toml", "--measured", "w.toml"),
        ("stud", "w.toml"),
        ("audit", "w.toml", "--nightingale"),
        ("validate", "."),
        ("rate", "."),
    ],
)
def test_bad_input_is_status_2_and_one_line(tmp_path, arguments):
    write_wall(tmp_path / "w.toml", {"frame": None})
    result = command(*arguments, "--json")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert [path.name for path in tmp_path.iterdir()] == ["w.toml"]


def test_bad_input_is_found_before_numpy_is_loaded(tmp_path):
    write_wall(tmp_path / "w.toml", {"width_m": 30, "height_m": 30})
    # Another process may meanwhile import it for the pictures, but the answer does not wait for that one.
    script = "import atexit, sys, studwall.cli.main as cli; atexit.register(lambda: print(*sys.modules)); cli.main()"
    result = python("-c", script, "run", "w.toml", "--method", "dense")
    assert result.returncode == 2 and "too large for memory" in result.stderr
    assert "studwall.hybrid.sizes" in result.stdout and "numpy" not in result.stdout


def test_the_named_command_has_its_options_and_a_misspelt_one_is_told_of_the_rest():
    assert "--quick" in python("-m", "studwall", "run", "--help").stdout
    assert {"run", "sweep", "cache"} <= set(python("-m", "studwall", "--help").stdout.split())
    misspelt = python("-m", "studwall", "swep")
    assert misspelt.returncode == 2 and "sweep" in misspelt.stderr


@pytest.mark.parametrize("changes", [{}, {"frame.stud": TIMBER}], ids=["steel", "timber"])
@pytest.mark.slow
def test_stud(tmp_path, changes):
    found = answer("stud", write_wall(tmp_path / "w.toml", changes), "--max-hz", 400, "--at", 250, "--worth")
    assert found["frequencies_hz"] == sorted(found["frequencies_hz"]) and 1 < found["frequencies_hz"][0] < 400
    assert len(found["worth"]) == 3 and len(found["in_wall"][0]["studs"]) == 2
    assert len(meshio.read("w-stud/modes.vtu").point_data) >= min(12, len(found["frequencies_hz"]))
    assert abs(meshio.read("w-stud/studs_250hz.vtu").point_data["displacement_real"]).max() > 0


def test_a_stud_with_no_mode_in_range(tmp_path):
    assert answer("stud", write_wall(tmp_path / "w.toml"), "--max-hz", 2)["frequencies_hz"] == []


@pytest.mark.parametrize("changes", [{}, {"frame": None}, {"frame.stud": TIMBER}], ids=["steel", "studless", "timber"])
def test_audit(tmp_path, changes):
    found = answer("audit", write_wall(tmp_path / "w.toml", changes), "--max-hz", 400)
    assert len(found["line_compliance"]) == len(found["point_compliance"]) == len(found["bands_hz"]) == 10
    assert any(found["point_compliance"]) == ("frame" not in changes) and len(found["models"]) == 5


def test_validate_a_folder_of_your_own(tmp_path):
    for name in ("a", "b"):
        write_wall(tmp_path / f"{name}.toml", {"name": name, "frame": None, "width_m": 0.6, "height_m": 0.5})
    flat_curve(tmp_path / "a.csv", 30)
    (tmp_path / "Measurements.CSV").write_text("Wall;Rw (dB);STC\nB;50;\n")
    found = answer("validate", ".", "--lines-per-band", 2)
    predicted = found["walls"][0]["predicted"]["published"]["rw"]
    seen = found["classes"]["no frame"]["published"]
    assert (seen["rw"]["bias"], seen["rw"]["walls"], seen["stc"]["walls"]) == (predicted - 40, 2, 1)
    assert found["curve_rms_db"]["davy"] > 5


def test_the_tno_walls_ship_with_their_ratings():
    assert sorted(specimen.ratings.rw for specimen in load_specimens(TNO_FOLDER)) == [
        34,
        34,
        34,
        38,
        41,
        42,
        42,
        42,
        45,
        46,
        47,
        49,
        50,
        52,
    ]


def test_library_schema_and_public_names():
    assert answer("library")["boards"]["gypsum-13"]["values"]["density"] == 770
    assert "cw75" in command("library").stdout
    assert "flow_resistivity" in json.loads(command("schema").stdout)["$defs"]["Cavity"]["properties"]
    assert all(getattr(studwall, name) is not None for name in studwall.__all__)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
@pytest.mark.slow
def test_examples(path):
    if path.stem.startswith("sweep"):
        assert len(load_sweep(path).variants) >= 8
    elif path.stem.startswith("optimise"):
        assert load_search(path).plan.evaluations == 100
    else:
        assert 5 < answer("run", path, "--max-hz", 50)["hybrid"]["r_db"][0] < 50


@pytest.mark.slow
def test_the_profile_example_and_the_meshes(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", "--max-hz", "63"])
    runpy.run_path(ROOT / "examples" / "compare_profiles.py")
    assert (tmp_path / "profiles.png").stat().st_size > 10_000
    monkeypatch.setattr(sys, "argv", ["", "."])
    runpy.run_path(ROOT / "meshes" / "regenerate.py")
    for path in (ROOT / "meshes").glob("*.csv"):
        assert (tmp_path / path.name).read_text() == path.read_text()


def test_the_first_example_gives_no_warning_about_the_wool():
    command("new", "w.toml")
    assert "Miki" not in command("run", "w.toml", "--max-hz", 50).stderr


@pytest.mark.parametrize("name", ["clips", "lining", "single", "single on studs", "triple", "damped"])
def test_every_kind_of_wall_runs_and_says_which_simple_model_covers_it(tmp_path, name):
    found = answer("run", write_wall(tmp_path / "w.toml", BUILDS[name]), "--max-hz", 100, "--quick")
    assert (found["davy"] is None) == any(
        "Davy's model" in warning and "no result" in warning for warning in found["warnings"]
    )
    assert (found["sharp"] is not None) == (name == "single")
    assert len(found["hybrid"]["low_db"]) == 4
    assert studwall.load_prediction("w-results/result.h5").wall == studwall.load_wall("w.toml")


@pytest.mark.slow
def test_octaves_are_overlaid_and_validated_against(tmp_path):
    wall = write_wall(tmp_path / "w.toml", {"frame": None, "width_m": 0.6, "height_m": 0.5})
    octaves = in_octaves(studwall.predict(studwall.load_wall(wall), validation_settings(2)).hybrid.by_band)
    (tmp_path / "w.csv").write_text("".join(f"{band},{level + 1}\n" for band, level in octaves.items()))
    assert "Measured, octave" in command("run", wall, "--measured", "w.csv", "--quick").stdout
    found = answer("validate", ".", "--lines-per-band", 2, "--jobs", 1)
    assert (
        found["curve_rms_db"]["published"] == pytest.approx(1, abs=0.02)
        and found["coverage"]["published"]["bands"] == 1
    )


def test_a_users_matplotlibrc_may_ask_for_tex(tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        assert command("run", write_wall(tmp_path / "w.toml", {"name": "50 % & _"}), "--max-hz", 50).exit_code == 0
        studwall.plot(studwall.load_prediction("w-results/result.h5")).savefig("again.png")
