import pytest

import studwall
from studwall import InputError, Settings
from studwall.errors import InputWarning
from support import answer, small, write_wall

pytestmark = pytest.mark.usefixtures("in_a_new_folder")
PRODUCTS = """
[boards.Quiet]
thickness_mm = 12.5
surface_mass_kg_m2 = 12
critical_frequency_hz = 2800

[boards.stiff]
thickness_mm = 10
density = 1000
bending_stiffness = 400

[wools.felt]
flow_resistivity = 12000

[studs.deep]
shape = "C"
depth_mm = 120
flange_mm = 45
thickness_mm = 0.7

[clips.soft]
stiffness = 3e4
loss_factor = 0.2
"""
USING = {
    "library_file": "mine.toml",
    "leaf1.boards": [{"material": "quiet"}],
    "leaf2.boards": [{"material": "stiff"}],
    "cavity": {"material": "felt", "depth_mm": 60},
    "frame": None,
}


@pytest.fixture
def products(tmp_path):
    (tmp_path / "mine.toml").write_text(PRODUCTS)
    return tmp_path / "mine.toml"


def test_a_data_sheets_figures_come_back(tmp_path, products):
    frame = {"spacing_mm": 600, "stud": "deep", "clips": {"material": "soft"}}
    wall = studwall.load_wall(write_wall(tmp_path / "w.toml", USING | {"frame": frame, "cavity.depth_mm": None}))
    assert (wall.leaf1.surface_mass, wall.critical_frequencies[0]) == pytest.approx((12, 2800), rel=1e-3)
    assert wall.leaf2.bending_stiffness == pytest.approx(400)
    assert (wall.cavity.flow_resistivity, wall.cavity.depth_mm, wall.frame.clips.stiffness) == (12000, 161, 3e4)
    assert answer("library", products)["boards"]["quiet"]["region"] == "Your own"
    assert answer("library", tmp_path / "w.toml")["wools"].keys() - answer("library")["wools"].keys() == {"felt"}


def test_a_result_opens_without_the_file_and_a_sweep_follows_it(tmp_path, products):
    write_wall(tmp_path / "w.toml", USING)
    plan = {"wall": "w.toml", "max_hz": 63, "vary": {"leaf2.boards.0.material": ["quiet", "stiff"]}}

    def swept():
        return [studwall.load_prediction(f"out/cases/{case.key}.h5") for case in studwall.sweep(plan, "out", jobs=1)]

    before = swept()
    products.write_text(PRODUCTS.replace("kg_m2 = 12", "kg_m2 = 24"))
    after = swept()
    assert [found.wall.leaf2.surface_mass for found in before + after] == pytest.approx([12, 10, 24, 10])

    studwall.save_prediction(after[0], "kept.h5")
    studwall.save_wall(after[0].wall, "kept.toml")
    products.unlink()
    assert studwall.load_prediction("kept.h5").wall == after[0].wall == studwall.load_wall("kept.toml")


def test_a_clash_is_reported_and_leaves_other_walls_alone(tmp_path, products):
    products.write_text('[boards."plasterboard-12.5"]\nthickness_mm = 12.5\ndensity = 900\nyoungs_modulus_gpa = 3')
    with pytest.warns(InputWarning, match="boards.plasterboard-12.5 is also a built-in name"):
        wall = studwall.load_wall(write_wall(tmp_path / "w.toml", {"library_file": "mine.toml", "frame": None}))
    assert (wall.leaf1.boards[0].density, small().leaf1.boards[0].density) == (900, 720)
    assert any("also a built-in name" in warning for warning in studwall.predict(wall, Settings(max_hz=50)).warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[bords.a]\ndensity = 700", "bords: is no kind of product; did you mean 'boards'"),
        ("[boards.a]\nthickness_mm = 12\ndensity = 700", "boards.a.youngs_modulus_gpa: is missing"),
        ("[boards.a-12.5]\nthickness_mm = 12", "put a name that has a dot in quotes"),
        ("[wools.a]\nfill_density = 20", "wools.a."),
        ("format_version = 2", "format_version: is 2"),
    ],
)
def test_a_fault_names_the_file_and_the_entry(tmp_path, products, text, message):
    products.write_text(text)
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        studwall.load_wall(write_wall(tmp_path / "w.toml", {"library_file": "mine.toml"}))


@pytest.mark.parametrize(
    "typed", ["5/8 type X", '5/8" Type X gypsum board', "Type X 5/8 in", "type x 15,9 mm", "⅝ type-x"]
)
def test_a_name_is_understood_as_people_type_it(typed):
    assert small({"leaf1.boards": [{"material": typed}]}).leaf1.boards[0].thickness_mm == 15.9


def test_a_suggestion_never_changes_the_size():
    with pytest.raises(InputError, match="did you mean 'type-x-12.7'"):
        small({"leaf1.boards": [{"material": "1/2 tpye x"}]})
