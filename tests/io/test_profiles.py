import math

import ezdxf
import h5py
import numpy as np
import pytest
import scipy.io

from studwall import InputError, load_wall
from studwall.errors import InputWarning
from studwall.io.profiles import dxf
from support import INPUTS, command, small, write_wall

POINTS = ((40, 8), (40, 0), (0, 0), (0, 50), (40, 50), (40, 42))


def stud_from(path, **keys):
    stud = {"shape": "polyline", "file": path.name} | keys
    return load_wall(write_wall(path.with_name("w.toml"), {"frame.stud": stud, "cavity.depth_mm": 60})).frame.stud


def drawing(path, draw, units=4):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    document.saveas(path)
    return path


@pytest.mark.parametrize("line_end", [b"\n", b"  \r\n"])
def test_our_own_dxf_reads_back(tmp_path, line_end):
    dxf.write(tmp_path / "p.dxf", POINTS)
    assert not ezdxf.readfile(tmp_path / "p.dxf").audit().has_errors
    (tmp_path / "p.dxf").write_bytes((tmp_path / "p.dxf").read_bytes().replace(b"\n", line_end))
    assert stud_from(tmp_path / "p.dxf", thickness_mm=0.6).outline == small().frame.stud.outline


def test_loose_lines_in_inches_with_a_label(tmp_path):
    def draw(space):
        for index in (3, 0, 4, 1, 2):
            space.add_line(
                *([value / 25.4 for value in point] for point in POINTS[index : index + 2][:: (-1) ** index])
            )
        space.add_text("C 50")

    stud = stud_from(drawing(tmp_path / "p.dxf", draw, units=1), thickness_mm=0.6)
    assert stud.points_mm in (POINTS, POINTS[::-1])


def test_both_faces_with_rounded_corners(tmp_path):
    left = math.tan(math.pi / 8)
    right = -math.tan(math.pi / 8)
    outside = [(40, 0, 0), (2, 0, right), (0, 2, 0), (0, 49, right), (2, 51, 0), (40, 51, 0)]
    inside = [(40, 50, 0), (2, 50, left), (1, 49, 0), (1, 2, left), (2, 1, 0), (40, 1, 0)]
    stud = stud_from(
        drawing(tmp_path / "p.dxf", lambda space: space.add_lwpolyline(outside + inside, "xyb", close=True))
    )
    assert stud.area == pytest.approx(1e-6 * (2 * 38 + 47 + 1.5 * math.pi), rel=0.005)
    assert stud.depth == pytest.approx(0.05)


def test_what_a_drawing_has_besides_is_refused_by_name(tmp_path):
    def draw(space):
        space.add_lwpolyline(POINTS)
        space.add_circle((0, 25), 5)

    with pytest.raises(InputError, match="frame.stud.file: .*it has a CIRCLE"):
        stud_from(drawing(tmp_path / "p.dxf", draw), thickness_mm=0.6)


def test_a_cufsm_model_in_inches(tmp_path):
    nodes = "".join(f"{number} {x / 25.4} {z / 25.4} 1 1 1 1 33.0\n" for number, (x, z) in enumerate(POINTS, 1))
    elements = "".join(f"{number} {number} {number + 1} {0.6 / 25.4} 100;\n" for number in (2, 1, 3, 5, 4))
    (tmp_path / "p.txt").write_text(
        f"prop = [100 29500 29500 0.3 0.3 11346]\nnode = [\n{nodes}];\nelem = [\n{elements}];"
    )
    assert stud_from(tmp_path / "p.txt", units="in").outline == small().frame.stud.outline
    with pytest.raises(InputError, match="frame.stud.units: is missing"):
        stud_from(tmp_path / "p.txt")


def cufsm_model(**others):
    nodes = [[number, x / 25.4, z / 25.4, 1, 1, 1, 1, 33] for number, (x, z) in enumerate(POINTS, 1)]
    elements = [[number, number, number + 1, 0.6 / 25.4, 100] for number in (2, 1, 3, 5, 4)]
    return {"prop": np.ones((1, 6)), "node": np.array(nodes), "elem": np.array(elements)} | others


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}], ids=str)
def test_cufsms_own_file_with_the_results_of_an_analysis(tmp_path, options):
    scipy.io.savemat(tmp_path / "p.MAT", cufsm_model(shapes=np.random.default_rng(0).random((2000, 500))), **options)
    assert stud_from(tmp_path / "p.MAT", units="in").outline == small().frame.stud.outline
    with pytest.raises(InputError, match="frame.stud.units: is missing"):
        stud_from(tmp_path / "p.MAT")


def test_cufsms_own_file_in_version_7_3(tmp_path):
    with h5py.File(tmp_path / "p.mat", "w", userblock_size=512) as file:
        file.update({name: table.T for name, table in cufsm_model().items()})
    with (tmp_path / "p.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    assert stud_from(tmp_path / "p.mat", units="in").outline == small().frame.stud.outline


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"other": 1}, "no variable named node"),
        (cufsm_model(node="text"), "not a table of numbers"),
        (cufsm_model(node=np.zeros((500_000, 8))), "the limit is 1000 rows"),
        (cufsm_model(node=np.full((6, 8), np.nan)), "not finite"),
        (cufsm_model(elem=np.ones((5, 2))), "an element its number"),
        (cufsm_model(elem=np.array([[1, 1, 9, 0.02, 100]])), "names node 9"),
    ],
    ids=range(6),
)
def test_matlab_files_that_are_no_stud(tmp_path, variables, message):
    scipy.io.savemat(tmp_path / "p.mat", variables, do_compression=True)
    with pytest.raises(InputError, match=f"frame.stud.file: .*p.mat: .*{message}"):
        stud_from(tmp_path / "p.mat", units="in")


@pytest.mark.parametrize("hide", ["off", "freeze", "invisible"])
def test_what_a_drawing_hides_is_left_out(tmp_path, hide):
    document = ezdxf.new(units=4)
    layer = document.layers.add("Construction")
    space = document.modelspace()
    attributes = {"layer": "CONSTRUCTION", "invisible": hide == "invisible"}
    if hide != "invisible":
        getattr(layer, hide)()
    space.add_line(POINTS[0], (30, 8), dxfattribs=attributes)
    space.add_circle((0, 25), 5, dxfattribs=attributes)
    document.saveas(tmp_path / "p.dxf")
    with pytest.raises(InputError, match="all its lines are off, frozen or invisible"):
        stud_from(tmp_path / "p.dxf", thickness_mm=0.6)
    space.add_lwpolyline(POINTS)
    document.saveas(tmp_path / "p.dxf")
    with pytest.warns(InputWarning, match="left out .on 'CONSTRUCTION'"):
        assert stud_from(tmp_path / "p.dxf", thickness_mm=0.6).outline == small().frame.stud.outline


@pytest.mark.parametrize(("code", "name"), [(1, "inches"), (2, "feet"), (5, "centimetres"), (6, "metres")])
def test_a_headers_impossible_unit_is_named_with_the_key_that_mends_it(tmp_path, code, name):
    path = drawing(tmp_path / "p.dxf", lambda space: space.add_lwpolyline(POINTS), units=code)
    with pytest.raises(InputError, match=f'frame.stud.units: the header .* as {name} .* units = "mm"'):
        stud_from(path, thickness_mm=0.6)
    assert stud_from(path, thickness_mm=0.6, units="mm").outline == small().frame.stud.outline


@pytest.mark.parametrize(("name", "status"), [("two-by-four", 0), ("saved-model", 0), ("drawing-header", 2)])
def test_walls_as_north_americans_write_them(tmp_path, name, status):
    result = command("run", INPUTS / f"{name}.toml", "--quick", "--max-hz", 63, "--out", tmp_path)
    assert result.exit_code == status and ("frame.stud.units: " in result.stderr) == bool(status)
