from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from studwall import InputError, load_wall
from studwall.studs.deformation import SHARES, EnergySplit
from studwall.studs.dispersion import dispersion
from studwall.studs.extrusion import mesh_profile
from studwall.studs.member import Member, Port
from studwall.studs.member_modes import compute_modes, mesh_member, solve_member, supported_model
from studwall.studs.probes import bar_probes, surface_probes
from studwall.studs.substructures import Substructures
from studwall.studs.symmetry import Symmetry
from studwall.wall.sections import NamedProfile, PolylineProfile, TimberStud
from support import C_STUD, INPUTS, REFERENCE, TIMBER, levels, problem_of, small

SHELL_PORTS = tuple(Port(x, y, z) for x, y in ((0.02, 0.1), (0.0, 0.35), (0.023, 0.512)) for z in (0, 0.05))
SOLID_PORTS = tuple(Port(0.019, y, z, 0.02, 0.02) for y in (0.1, 0.35) for z in (0, 0.05))
UNEQUAL = {"shape": "polyline", "points_mm": [[40, 0], [0, 0], [0, 50], [30, 50]], "thickness_mm": 0.6}
HOLES = [{"width_mm": 20, "length_mm": 60, "first_mm": 110, "spacing_mm": 170}]


def hertz(modes):
    return modes.angular_frequencies / (2 * np.pi)


def test_the_papers_stud_against_calculix():
    stud = load_wall(REFERENCE / "air-1x12.5-50.toml").frame.stud
    expected = np.loadtxt(REFERENCE / "stud-c50-frequencies.csv", delimiter=",", skiprows=1)[:, 1]
    assert hertz(compute_modes(Member(stud, 2.65, (), 1000)))[:20] == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    "member",
    [
        Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 1000),
        Member(NamedProfile(**C_STUD, holes=HOLES), 0.6, SHELL_PORTS, 1000),
        Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 1000, ends="free"),
        Member(TimberStud(**TIMBER), 0.6, SOLID_PORTS, 1000),
    ],
    ids=["shell", "perforated", "floating", "timber"],
)
def test_receptance_matches_a_direct_solve_whatever_the_cutoff(member):
    mesh = mesh_member(member)
    omega = 2 * np.pi * 450
    model = supported_model(member, mesh)
    _, stiffness, mass = model.assemble()
    free = ~model.fixed.ravel()
    loads = (bar_probes if member.ports is SOLID_PORTS else surface_probes)(mesh, member.ports)[free].toarray()
    direct = loads.T @ splu((stiffness * (1 + 0.02j) - omega**2 * mass)[free][:, free].tocsc()).solve(loads + 0j)
    for cutoff_hz in (1000, 4000):
        modal = compute_modes(replace(member, cutoff_hz=cutoff_hz)).receptance(omega, 0.02)
        assert np.linalg.norm(modal - direct) < 0.015 * np.linalg.norm(direct)


def test_recovered_shapes_are_those_at_the_ports_and_have_unit_mass():
    member = Member(TimberStud(**TIMBER), 0.6, SOLID_PORTS, 3000)
    modes, pieces = solve_member(member)
    shapes = pieces.translations(np.eye(len(modes.shapes))).reshape(-1, len(modes.shapes))
    assert shapes.T @ bar_probes(mesh_member(member), member.ports) == pytest.approx(modes.shapes, abs=1e-7)
    assert shapes.T @ (pieces.model.assemble()[2] @ shapes) == pytest.approx(np.eye(len(modes.shapes)), abs=1e-6)


def test_timber_bends_as_a_timoshenko_beam():
    found = hertz(compute_modes(Member(TimberStud(**TIMBER), 2.0, (), 300)))
    k = np.pi / 2.0
    for depth in (0.038, 0.05):
        euler = k**2 * depth * np.sqrt(11e9 / (12 * 420)) / (2 * np.pi)
        expected = euler / np.sqrt(1 + (k * depth) ** 2 / 12 * (1 + 1.2 * 11 / 0.69))
        assert np.abs(found / expected - 1).min() < 0.003


def test_timber_compresses_across_its_depth_at_the_rod_resonance():
    stud = TimberStud(shape="timber", depth_mm=90, width_mm=10, material={"poisson": 0})
    faces = tuple(Port(0.005, 0.02, z, 0.01, 0.04) for z in (0, 0.09))
    modes = compute_modes(Member(stud, 0.04, faces, 20_000, ends="free"))
    squeezing = np.abs(modes.shapes @ [1, -1]) / np.maximum(hertz(modes), 100)
    assert hertz(modes)[squeezing.argmax()] == pytest.approx(np.sqrt(0.61e9 / 420) / (2 * 0.09), rel=0.002)


def channel_beam(depth, flange, thickness, length):
    """The three lowest frequencies of a simply supported channel, by Vlasov's thin-walled beam theory."""
    area = thickness * (depth + 2 * flange)
    k = np.pi / length
    modulus = 210e9
    centroid = flange**2 * thickness / area
    strong = thickness * depth**2 * (depth / 12 + flange / 2)
    weak = 2 * thickness * flange**3 / 3 - area * centroid**2
    offset = centroid + 3 * flange**2 / (6 * flange + depth)
    warping = thickness * flange**3 * depth**2 * (3 * flange + 2 * depth) / (12 * (6 * flange + depth))
    twisting = modulus * warping * k**4 + modulus / 2.5 * area * thickness**2 / 3 * k**2
    mass = 7800 * np.array([[area, area * offset], [area * offset, strong + weak + area * offset**2]])
    coupled = linalg.eigvalsh(np.diag([modulus * strong * k**4, twisting]), mass)
    return np.sort(np.sqrt([*coupled, modulus * weak * k**4 / (7800 * area)])) / (2 * np.pi)


@pytest.mark.parametrize(("thickness_mm", "rigid"), [(1.5, False), (0.5, True)])
def test_a_long_stud_is_a_thin_walled_beam_with_warping(thickness_mm, rigid):
    stud = NamedProfile(shape="U", depth_mm=50, flange_mm=30, thickness_mm=thickness_mm)
    member = Member(stud, 3.0, (), 300, ends="free", rigid_section=rigid)
    model = supported_model(member, mesh_member(member))
    expected = channel_beam(0.05, 0.03, thickness_mm * 1e-3, 3.0)
    assert dispersion(model, np.array([np.pi / 3]), 3)[0] == pytest.approx(expected, rel=0.02)
    model.fixed[np.isin(model.nodes[:, 1].round(6), (0, 3.0)), 0:3:2] = True
    found = hertz(Substructures(model, 300))
    assert np.abs(found[:, None] / expected - 1).min(axis=0).max() < 0.02


def shares_of(member):
    modes, pieces = solve_member(member)
    shares = EnergySplit(pieces.model, mesh_member(member)).shares(pieces.translations(np.eye(len(modes.shapes))))
    return hertz(modes), dict(zip(SHARES, shares.T, strict=True))


@pytest.mark.parametrize("changes", [{}, {"holes": HOLES}, {"shape": "Z", "corner_radius_mm": 2}])
def test_energy_shares_sum_to_one_and_a_thin_section_deforms(changes):
    _, shares = shares_of(Member(NamedProfile(**C_STUD | changes), 0.6, (), 1500))
    assert sum(shares.values()) == pytest.approx(1, abs=1e-6)
    assert min(shares[part].max() for part in ("web", "flanges", "lips")) > 0.05


def test_a_thick_compact_section_is_a_beam():
    stud = NamedProfile(shape="U", depth_mm=20, flange_mm=12, thickness_mm=3, element_mm=4)
    found, shares = shares_of(Member(stud, 1.0, (), 400, ends="free"))
    assert (shares["web"] + shares["flanges"] + shares["lips"]).max() < 0.005
    # Free ends raise the first bending mode by (4.730/π)².
    assert found[6] == pytest.approx(channel_beam(0.02, 0.012, 0.003, 1.0)[0] * (4.730 / np.pi) ** 2, rel=0.03)
    assert shares["bending_along"][6] > 0.99


def test_holes_take_their_area_from_the_web():
    whole, holed = (mesh_profile(NamedProfile(**C_STUD, holes=holes), 0.6) for holes in ([], HOLES))
    areas = [
        np.linalg.norm(np.cross(*np.diff(stud.nodes[stud.cells[:, :3]], axis=1).swapaxes(0, 1)), axis=1).sum()
        for stud in (whole, holed)
    ]
    assert areas[0] - areas[1] == pytest.approx(3 * 0.02 * 0.06)


def test_a_screw_off_the_shell_is_refused():
    with pytest.raises(InputError, match="misses the flange"):
        surface_probes(mesh_profile(NamedProfile(**C_STUD), 0.3), [Port(0.045, 0.1, 0.0)])


def test_small_round_holes_keep_their_area():
    stud = load_wall(INPUTS / "small-holes.toml").frame.stud
    corners = (surface := mesh_profile(stud, 1.0)).nodes[surface.cells]
    area = np.linalg.norm(np.cross(*np.diff(corners[:, :3], axis=1).swapaxes(0, 1)), axis=1).sum()
    assert 0.15 - area == pytest.approx(49 * np.pi * 0.003**2, rel=0.05)


@pytest.mark.parametrize("sizes", [{"shape": "C", "depth_mm": 100}, {"shape": "sigma", "depth_mm": 75}])
@pytest.mark.slow
def test_the_default_mesh_is_within_one_per_cent_of_converged(sizes):
    member = Member(NamedProfile(flange_mm=50, lip_mm=6, thickness_mm=0.6, **sizes), 1.0, (), 800)
    usual, finer = (hertz(compute_modes(replace(member, refinement=refinement)))[:20] for refinement in (1, 2))
    # The error falls as the square of the element's size.
    assert usual == pytest.approx(finer - (usual - finer) / 3, rel=0.01)


def test_the_eigensolver_for_long_studs_gives_the_same_modes(monkeypatch):
    member = Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 2000)
    usual = compute_modes(member).receptance(2 * np.pi * 700, 0.02)
    monkeypatch.setattr("studwall.studs.piece_modes._LARGE_EIGENPROBLEM", 0)
    lean = compute_modes(member).receptance(2 * np.pi * 700, 0.02)
    assert np.linalg.norm(lean - usual) < 1e-6 * np.linalg.norm(usual)


@pytest.mark.parametrize(
    ("member", "symmetries"),
    [
        (Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 2000), [True, False]),
        (Member(NamedProfile(**C_STUD), 0.64, SHELL_PORTS, 2000, ends="free"), [True, True]),
        (Member(NamedProfile(**C_STUD | {"shape": "Z"}), 0.44, (), 2000), [True, False]),
        (Member(PolylineProfile(**UNEQUAL), 0.6, (), 2000), [False, False]),
        (Member(TimberStud(**TIMBER), 0.6, SOLID_PORTS, 6000), [True, True]),
    ],
    ids=["hinged C", "floating C", "Z", "unequal flanges", "timber"],
)
def test_splitting_by_symmetry_finds_the_modes_of_the_whole(member, symmetries, monkeypatch):
    split, pieces = solve_member(member)
    assert pieces._root.modes.parities.all(axis=0).tolist() == symmetries
    monkeypatch.setattr(Symmetry, "of", lambda *_: None)
    whole, _ = solve_member(member)
    trusted = np.count_nonzero(hertz(split) < 0.7 * member.cutoff_hz)
    assert trusted > 5 and hertz(split)[:trusted] == pytest.approx(hertz(whole)[:trusted], rel=1e-3, abs=0.1)
    found, expected = (modes.receptance(2 * np.pi * 700, 0.02) for modes in (split, whole))
    assert np.linalg.norm(found - expected) <= 1e-3 * np.linalg.norm(expected)


def test_a_probe_whose_entries_repeat_reads_their_sum():
    member = Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 1000)
    modes, pieces = solve_member(member)
    probes = surface_probes(mesh_member(member), member.ports)
    halves = sparse.csr_array((probes.data.repeat(2) / 2, probes.indices.repeat(2), 2 * probes.indptr), probes.shape)
    assert pieces.at_ports(halves)[0] == pytest.approx(modes.shapes, abs=1e-9)


def test_a_clamp_converges_with_the_mesh():
    ports = tuple(Port(0.02, 0.1, z, 0.019, 0.019, order=order) for z in (0, 0.05) for order in (0, 1))
    stiffnesses = []
    for refinement in (1, 2, 4):
        modes = compute_modes(Member(NamedProfile(**C_STUD), 0.2, ports, 1000, refinement=refinement))
        stiffnesses.append(np.linalg.inv(modes.receptance(2 * np.pi * 30, 0).real)[0, 2])
    coarse, fine = np.abs(np.diff(stiffnesses) / stiffnesses[-1])
    assert fine < coarse / 3  # nearly as the square of the size


def test_modes_moved_into_the_residual_leave_the_receptance_as_it_was():
    modes = compute_modes(Member(NamedProfile(**C_STUD), 0.6, SHELL_PORTS, 4000))
    whole, fewer = (kept.receptance(2 * np.pi * 300, 0.02) for kept in (modes, modes.up_to(900)))
    assert len(modes.up_to(900).shapes) < len(modes.shapes) / 3
    assert np.linalg.norm(fewer - whole) < 2e-3 * np.linalg.norm(whole)


def test_a_finely_drawn_arc_is_meshed_with_few_points_and_gives_the_same_wall():
    angles = np.linspace(0, np.pi, 50)
    bulge = [[8 * np.sin(angle), 25 - 8 * np.cos(angle)] for angle in angles]
    stud = {"shape": "polyline", "points_mm": [[40, 0], [0, 0], *bulge, [0, 50], [40, 50]], "thickness_mm": 0.6}
    wall = small({"frame.stud": stud, "model": "refined"})
    drawn = wall.frame.stud
    meshed = problem_of(wall).frame.framing.members[0].section
    assert len(meshed.outline.points) < 0.5 * len(drawn.outline.points)
    assert meshed.flanges == drawn.flanges and meshed.area == pytest.approx(drawn.area, rel=1e-3)
    thinned = levels(wall)
    with mock.patch("studwall.wall.sections.polyline._thinned", lambda profile: profile):
        assert thinned == pytest.approx(levels(wall.replace({"name": "point by point"})), abs=0.2)
