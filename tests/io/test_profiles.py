import math

import ezdxf
import pytest

from studwall import InputError, load_wall
from studwall.io.profiles import dxf
from support import small, write_wall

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
    left, right = math.tan(math.pi / 8), -math.tan(math.pi / 8)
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
