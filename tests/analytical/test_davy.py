import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studwall import InputError, build_wall, mobility_level_difference, simple_model
from studwall.analytical import davy, nightingale
from studwall.analytical.cavity_path import CavityPath
from studwall.analytical.panel import Opening, Panel, opening, panels
from studwall.analytical.stud_path import FourPole, StudPath
from studwall.io.sheets.tables import read_records
from support import TIMBER, small


def davy_wall(board, width, depth, spacing, stud, screws):
    leaf = {"boards": [{"material": board}]}
    frame = {"spacing_mm": spacing, "stud": stud | {"depth_mm": depth}, "screws": {"spacing_mm": screws}}
    cavity = {"depth_mm": depth, "material": "glass-fibre-batt"}
    return build_wall(
        {"width_m": width, "height_m": 2.44, "leaf1": leaf, "leaf2": leaf, "cavity": cavity, "frame": frame}
    )


WALLS = {
    "W": davy_wall("gypsum-13", 3.05, 90, 406, {"shape": "timber", "width_mm": 39}, 406),
    "S": davy_wall("gypsum-16", 3.66, 92, 610, {"shape": "C", "flange_mm": 32, "gauge": 25}, 305),
}
TABLE = [record for _, record in read_records(Path(__file__).with_name("davy_walls.csv"), ["wall"])]


@pytest.mark.parametrize("name", WALLS)
def test_tabulated_walls(name):
    wall = WALLS[name]
    rows = [row for row in TABLE if row["wall"] == name]
    found = {f"studs_{kind}": simple_model(wall, f"davy-2019-{kind}").studs_db for kind in ("point", "line")}
    for year in (2012, 2019):
        result = simple_model(wall, f"davy-{year}")
        found |= {f"cavity_{year}": result.cavity_db, f"total_{year}": result.total.r_db}
    for column, levels in found.items():
        assert levels == pytest.approx([float(row[column]) for row in rows], abs=0.1), column
    sigmas = [opening(wall).radiation_efficiency(panels(wall)[0], int(row["band_hz"])) for row in rows]
    assert sigmas == pytest.approx([float(row["sigma"]) for row in rows], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "year", "expected"),
    [("W", 2012, (42, 42, -3, -9, 29)), ("W", 2019, (34, 37, -5, -10, 23)), ("S", 2019, (45, 46, -3, -8, 31))],
)
def test_tabulated_ratings(name, year, expected):
    found = simple_model(WALLS[name], f"davy-{year}").total.ratings
    assert (found.stc, found.rw, found.c, found.ctr, found.oitc) == expected


def formula_path(connection, frequency):
    leaves = Panel(10, 1000, 0.03), Panel(15, 2000, 0.04)
    density = 1 / 0.6 if connection == "line" else 1 / (0.6 * 0.25)
    return StudPath(Opening(1, 4, 1.2, 340), leaves, (0.5, 0.75), connection, density, frequency)


@pytest.mark.parametrize(
    ("connection", "compliance", "expected"),
    [
        ("point", 0, (3.566087e-2, 4.382176e-4, 5.404073e-5)),
        ("point", 5e-7, (1.799420e-2, 4.455160e-5, 2.115515e-6)),
        ("line", 0, (3.076743e-2, 6.571935e-4, 1.006585e-4)),
        ("line", 2e-7, (1.128562e-2, 5.693891e-6, 1.763552e-7)),
    ],
)
def test_formula_table(connection, compliance, expected):
    found = [
        formula_path(connection, hertz).transmission(FourPole.mass_spring_mass(math.tau * hertz, compliance))
        for hertz in (500, 1500, 2500)
    ]
    assert found == pytest.approx(expected, rel=1e-6)


@given(st.floats(50, 5000), st.floats(0, 1e-5))
def test_four_poles_reduce_to_equations_40_and_45(f, compliance):
    spring = FourPole.mass_spring_mass(math.tau * f, compliance)
    q = (f < 1000) + math.pi * 1000 * 0.5 / (4 * f * 0.03)
    r = (f < 2000) + math.pi * 2000 * 0.75 / (4 * f * 0.04)
    below = (10 * 2000 + 15 * 1000) ** 2 + 64 * (f * 150 * 340**2 * compliance) ** 2
    point = 16 / 0.15 * 1.2**2 * 340**4 * q * r / (math.pi**5 * f**2 * below)
    r = (f < 2000) + 0.75 / 0.08 * math.sqrt(2000 / f)
    g = 10 * math.sqrt(2000) + 15 * math.sqrt(1000)
    below = g**2 + (8 * math.pi * f**1.5 * 150 * 340 * compliance - g) ** 2
    line = 8 * 1.2**2 * 340**3 * q * r / (math.pi**3 * 0.6 * f**2 * below)
    assert [formula_path(kind, f).transmission(spring) for kind in ("point", "line")] == pytest.approx([point, line])


def test_mass_spring_mass_is_the_product_of_its_parts():
    omega = 900.0
    spring = 2e-6 / (1 + 0.1j)
    chain = np.array([[1, 0.3j * omega], [0, 1]]) @ [[1, 0], [1j * omega * spring, 1]] @ [[1, 0.7j * omega], [0, 1]]
    assert FourPole.mass_spring_mass(omega, 2e-6, 0.3, 0.7, 0.1) == pytest.approx(chain.ravel())


@pytest.mark.parametrize("connection", ["point", "line"])
def test_compliance_inverts_transmission(connection):
    path = formula_path(connection, 800)
    assert path.compliance_for(path.transmission(FourPole.mass_spring_mass(math.tau * 800, 3e-6))) == pytest.approx(
        3e-6
    )
    assert path.compliance_for(3 * path.transmission(FourPole())) is None


def test_resonant_cavity_term_tends_to_the_textbook_formula():
    leaves = (Panel(400, 1000, 0.01), Panel(300, 1020, 0.012))
    hole = Opening(10, 13, 1.21, 343)
    f = 2500
    a = [hole.mass_impedance(leaf.mass, f) for leaf in leaves]
    xi = [f / leaf.critical_hz for leaf in leaves]
    y1 = 0.01 * xi[1] + 0.012 * xi[0]
    y2 = 2 * (xi[0] - xi[1])
    textbook = math.pi * y1 / (2 * (a[0] * a[1]) ** 2 * 0.01 * 0.012 * (y1**2 + y2**2))
    assert CavityPath(hole, leaves, 50, 0.1, 1.0).transmission(f) == pytest.approx(textbook, rel=0.04)


def test_lines_do_not_depend_on_which_leaf_is_first():
    thick = {"boards": [{"material": "gypsum-16"}]}
    connector = {"compliance": 1e-6, "mass1": 0.4, "mass2": 0.1}
    first = simple_model(small({"leaf1": thick}), connector=connector)
    second = simple_model(small({"leaf2": thick}), connector=connector | {"mass1": 0.1, "mass2": 0.4})
    assert first.total.r_db == pytest.approx(second.total.r_db)


def test_what_the_model_covers():
    assert simple_model(small({"frame.layout": "double", "cavity.depth_mm": 120})).studs_db is None
    assert "50 mm studs" in simple_model(small()).assumptions[0]
    assert simple_model(WALLS["S"]).assumptions == ()
    for changes in ({"frame.layout": "staggered"}, {"frame.channel": {"leaf": 2}}):
        with pytest.raises(davy.NotCovered):
            simple_model(small(changes | {"cavity.depth_mm": 70}))
    with pytest.raises(InputError, match="did you mean 'sharp'"):
        simple_model(small(), "shrap")


def test_sharp_has_the_slopes_of_mass_law_and_double_wall():
    result = simple_model(WALLS["W"], "sharp")
    cavity, studs = (
        dict(zip(result.total.bands_hz, path, strict=True)) for path in (result.cavity_db, result.studs_db)
    )
    slopes = cavity[100] - cavity[50], cavity[400] - cavity[200], studs[1000] - studs[500]
    assert slopes == pytest.approx((6, 18, 6), abs=0.1)
    # The usual field-incidence mass law, 20 log(m f) - 47.
    assert cavity[50] == pytest.approx(20 * math.log10(20.02 * 50) - 47.5, abs=0.5)


def test_nightingale_against_davys_plate_mobility_and_a_power_balance():
    wall = small({"frame.stud": TIMBER})
    leaf = wall.leaf2
    mobility = nightingale.board_mobility(wall.leaf2)
    assert mobility == pytest.approx(math.tau * wall.critical_frequencies[1] / (8 * leaf.surface_mass * 343**2))
    omega = math.tau * 500
    bending = 11e9 * 0.038 * 0.05**3 / 12
    mass = 420 * 0.038 * 0.05
    beam = omega * (1 - 1j) / (4 * bending * (mass * omega**2 / bending) ** 0.75)
    board_velocity = 4 * mobility / abs(beam + mobility) ** 2 / (0.03 * omega * leaf.surface_mass * wall.area)
    assert mobility_level_difference(wall, 500) == pytest.approx(-10 * math.log10(board_velocity))
