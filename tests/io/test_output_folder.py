from pathlib import Path

import pytest

from studwall.ratings.bands import BANDS_HZ
from support import command, write_wall

pytestmark = pytest.mark.usefixtures("in_a_new_folder")
CURVE = "".join(f"{band},40\n" for band in BANDS_HZ)
QUICK = ("--max-hz", 63)


def wall(path="w.toml", **changes):
    Path(path).parent.mkdir(exist_ok=True)
    return write_wall(Path(path), {"frame": None} | changes)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "w.toml", "--measured", "lab/result.csv", "--out", "lab"),
        ("run", "w.toml", "--measured", "link.csv", "--out", "lab/../lab"),
        ("validate", "v", "--out", "v"),
        ("audit", "lab/springs.toml", "--out", "lab"),
        ("fit", "lab/fitted.toml", "--measured", "link.csv", "--free", "cavity.flow_resistivity", "--out", "lab"),
    ],
)
def test_no_output_overwrites_an_input(arguments):
    for name in ("w.toml", "v/walls.toml", "lab/fitted.toml"):
        wall(name)
    wall("lab/springs.toml", davy={"constants_file": "constants.csv"})
    Path("lab/constants.csv").write_text("band_hz,line_compliance\n500,1e-7\n")
    for name in ("lab/result.csv", "v/walls.csv"):
        Path(name).write_text(CURVE)
    Path("link.csv").symlink_to("lab/result.csv")
    before = contents()
    result = command(*arguments)
    assert result.exit_code == 2 and "is an input, and would be overwritten" in result.stderr and contents() == before


def test_walls_of_one_name_get_folders_of_their_own():
    for name in ("a", "b", "a", "b"):
        result = command("run", wall(f"{name}/w.toml", name=name), *QUICK)
    assert "w-results holds the results of another file" in result.stderr
    assert ["<h1>a</h1>" in path.read_text() for path in sorted(Path().glob("w-results*/report.html"))] == [True, False]


def test_stale_files_go_and_the_users_own_are_kept():
    command("run", wall(), *QUICK, "--sensitivity", "--out", "out")
    Path("out/notes.txt").write_text("mine")
    Path("out/result.csv").write_text("edited")
    result = command("run", "w.toml", *QUICK, "--out", "out")
    assert not list(Path("out").rglob("sensitivity*")) and "result.csv did not come from this run" in result.stderr
    assert (Path("out/notes.txt").read_text(), Path("out/earlier/1/result.csv").read_text()) == ("mine", "edited")
