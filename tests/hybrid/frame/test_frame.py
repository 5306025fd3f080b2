import numpy as np
import pytest
from scipy.linalg import solve_banded

from studwall.hybrid import sizes
from studwall.hybrid.frame.film import SqueezeFilm
from studwall.hybrid.frame.framing import build_framing, placements
from studwall.hybrid.frame.links import Joint, OnLeaf, Span, Spring
from studwall.hybrid.operators.basis import sines
from studwall.prediction.solving import problem_with, solve_lines
from studwall.wall.materials import Air
from support import BUILDS, REFINED, TIMBER, problem_of, small


def links(changes):
    return [tie.link for placement in placements(small(changes)) for tie in placement.ties]


@pytest.mark.parametrize("changes", BUILDS.values(), ids=BUILDS)
def test_the_size_estimate_counts_what_is_built(changes):
    framing = build_framing(placements(small(changes)), 1000)
    size = sizes.frame_size(small(changes))
    assert (size.points, size.points + size.joints) == (framing.points, len(framing.laws))


@pytest.mark.parametrize("changes", BUILDS.values(), ids=BUILDS)
def test_every_frame_is_reciprocal_and_gives_out_no_energy(changes):
    frame = problem_of(small(changes)).frame
    for frequency in (60, 900):
        receptance = np.zeros((frame.framing.points,) * 2, dtype=complex)
        frame.at(2 * np.pi * frequency).add_to(receptance)
        size = np.linalg.norm(receptance)
        assert np.linalg.norm(receptance - receptance.T) <= 1e-8 * size
        assert np.all(np.linalg.eigvalsh(receptance.imag) <= 1e-7 * size)


def test_a_file_that_sets_the_contact_gets_that_spring_for_each_layer_and_no_clamp():
    layers = {"leaf2.boards": [{"count": 2, "material": "plasterboard-12.5"}, {"material": "osb-12"}]}
    found = links(REFINED | layers | {"refined": {"contact_stiffness": 1e5, "contact_damping": 300}})
    springs = {(link.leaf, link.law) for link in found if not link.is_screw}
    assert springs == {(0, Spring(1e5, damping=300)), (1, Spring(3e5, damping=900))}
    assert {link.x[1:] for link in found} == {(0, 0)}


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize("frequency", [20, 3000])
def test_the_film_against_finite_differences_of_reynolds_equation(order, frequency):
    air = Air()
    gap = 5e-5
    width = 0.05
    omega = 2 * np.pi * frequency
    count = 4000
    shape = np.sqrt(3) * np.linspace(-1, 1, count + 2)[1:-1] if order else np.ones(count)
    flow = gap / (12 * air.viscosity / gap**2 + 1.2j * omega * air.density) / (width / (count + 1)) ** 2
    diagonals = np.outer([-flow, 2 * flow + 1j * omega * gap / air.pressure, -flow], np.ones(count))
    pressure = solve_banded((1, 1), diagonals, 1j * omega * shape)
    stiffness = np.sum(pressure * shape) * width / (count + 1)
    assert SqueezeFilm(air, gap, width, 1.0, order).compliance(omega) * stiffness == pytest.approx(1, rel=1e-3)


def test_a_tilt_on_the_leaf_is_the_first_moment_of_the_sine():
    across = np.linspace(-1, 1, 20_001)
    moment = np.mean(np.sqrt(2 / 1.2) * np.sin(30 * np.pi * (0.3 + 0.02 * across) / 1.2) * np.sqrt(3) * across)
    assert sines(np.array([30]), 1.2, [Span(0.3, 0.04, 1)]).item() == pytest.approx(moment, rel=1e-3, abs=1e-9)
    tilted = sines(np.array([7]), 1.2, [Span(0.3, 0.001, 1)]).item()
    slope = np.sqrt(2 / 1.2) * 7 * np.pi / 1.2 * np.cos(7 * np.pi * 0.3 / 1.2)
    assert tilted == pytest.approx(slope * 0.001 / np.sqrt(12), rel=1e-4)


def through_the_frame(changes):
    """The mean of R from 200 to 800 Hz, with nothing crossing the cavity."""
    whole = problem_of(small(changes), max_hz=800, lines_per_band=4)
    return solve_lines(problem_with(whole.wall, whole.settings, whole.frame, frame_path_only=True), 1).r_db[6:].mean()


def test_thicker_steel_carries_more_sound_through_the_clamp():
    thin, middle, thick = (through_the_frame(REFINED | {"frame.stud.thickness_mm": sheet}) for sheet in (0.5, 0.9, 1.4))
    assert thin > middle + 1.5 > thick + 3


def test_the_clamp_spreads_from_the_screws_head_through_the_leaf():
    boards = {"leaf2.boards": [{"count": 2, "material": "plasterboard-12.5"}], "refined.clamp_mm": 15}
    sides = {(link.leaf, link.y.size) for link in links(REFINED | boards) if isinstance(link, OnLeaf)}
    assert sides == {(0, 0.015), (1, 0.022)}


def test_clips_are_staggered_and_soft_ones_isolate():
    changes = BUILDS["clips"] | {"frame.stud": TIMBER, "frame.positions_mm": [400, 800], "frame.clips.spacing_mm": 800}
    seats = {link for link in links(changes) if isinstance(link, Joint) and link.kind.startswith("seat")}
    # Each clip has two feet, and two more joints in the wall's plane.
    assert len(seats) == 3 * 3 * (2 + 2) and len({link.x for link in seats}) == 4
    soft, stiff = (through_the_frame(changes | {"frame.clips.stiffness": stiffness}) for stiffness in (1e4, 1e9))
    assert soft > stiff + 3


def test_a_lining_touches_one_leaf():
    assert {link.leaf for link in links(BUILDS["lining"]) if isinstance(link, OnLeaf)} == {1}
    assert not problem_of(small(BUILDS["lining"])).frame.joins(0, 1)
    assert problem_of(small(BUILDS["triple, screwed through"])).frame.joins(0, 2)


def frame_receptance(changes, frequency):
    frame = problem_of(small(changes)).frame
    total = np.zeros((frame.framing.points,) * 2, dtype=complex)
    frame.at(2 * np.pi * frequency).add_to(total)
    return total


@pytest.mark.parametrize(("fill_mm", "sheet_mm", "added"), [(50, 0.5, 0.1), (25, 0.5, 0.05), (50, 1.0, 0.05)])
def test_wool_damps_a_stud_as_lossier_steel_would(fill_mm, sheet_mm, added):
    wall = REFINED | {"cavity.fill_mm": fill_mm, "frame.stud.thickness_mm": sheet_mm}
    of_steel = small().frame.stud.material.loss_factor
    by_wool = frame_receptance(wall | {"refined.wool_damping": 0.1}, 900)
    lossier = {"refined.wool_damping": 0, "frame.stud.material": {"loss_factor": of_steel + added}}
    assert by_wool == pytest.approx(frame_receptance(wall | lossier, 900), rel=1e-6, abs=1e-15)
    assert by_wool != pytest.approx(frame_receptance(wall | {"refined.wool_damping": 0}, 900), rel=1e-2, abs=1e-15)


def test_a_channel_that_pivots_is_softer():
    """Rayleigh's theorem: taking a constraint away cannot stiffen a structure, and softens it under one load."""
    without_film = BUILDS["channels"] | {"refined.film_gap_mm": 0, "refined.in_plane": False}
    pivoting = frame_receptance(without_film, 2).real
    seated = frame_receptance(without_film | {"refined.channel_pivot": False}, 2).real
    gains = np.linalg.eigvalsh(pivoting - seated)
    (layout,) = small(without_film).layouts
    heels = len(layout.studs) * len(layout.channel_heights)
    assert gains.min() > -1e-7 * gains.max() and np.count_nonzero(gains > 1e-7 * gains.max()) == heels
