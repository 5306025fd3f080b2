"""A member whose ports have moved is read again from its reduced mesh."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from studwall import Settings, load_wall
from studwall.prediction.solving import framing_of
from studwall.studs import member_modes
from studwall.studs.member import Member, Port
from studwall.studs.member_modes import compute_modes, solve_member
from studwall.wall.sections import NamedProfile
from support import C_STUD, ROOT

STUD = Member(NamedProfile(**C_STUD), 0.6, (Port(0.02, 0.1, 0),), 2000)


@pytest.fixture(autouse=True)
def nothing_recalled(monkeypatch):
    monkeypatch.setattr(member_modes, "_recent", {})


def pieces_of(member):
    return solve_member(member, recalls=True)[1]


def test_moved_ports_reuse_the_pieces_and_give_the_same_modes():
    moved = replace(STUD, ports=(Port(0.02, 0.25, 0), Port(0.02, 0.4, 0.05)))
    first = pieces_of(STUD)
    recalled, second = solve_member(moved, recalls=True)
    afresh = compute_modes(moved)
    assert second is first
    assert np.array_equal(recalled.shapes, afresh.shapes) and np.array_equal(recalled.residual, afresh.residual)


@pytest.mark.parametrize(
    "change",
    [
        {"length": 0.5},
        {"cutoff_hz": 1000},
        {"ends": "free"},
        {"section": NamedProfile(**C_STUD | {"material": {"density": 7000}})},
    ],
    ids=lambda change: next(iter(change)),
)
def test_any_other_change_makes_another_member(change):
    assert pieces_of(STUD) is not pieces_of(replace(STUD, **change))


def test_the_two_that_were_used_last_are_kept_if_they_fit(monkeypatch):
    second, third = (replace(STUD, length=length) for length in (0.4, 0.5))
    of_first, of_second = pieces_of(STUD), pieces_of(second)
    pieces_of(STUD)
    pieces_of(third)
    assert pieces_of(STUD) is of_first and pieces_of(second) is not of_second
    monkeypatch.setattr(member_modes, "MOST_BYTES_RECALLED", of_first.bytes - 1)
    pieces_of(STUD)
    assert pieces_of(STUD) is not of_first


@pytest.mark.slow
@pytest.mark.parametrize("example", ["two-boards", "truss-floor"])
def test_the_memory_that_a_member_takes_and_keeps_is_what_is_counted(example):
    member = framing_of(load_wall(ROOT / "examples" / f"{example}.toml"), Settings()).members[0]
    tracemalloc.start()
    try:
        pieces = solve_member(member)[1]
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert pieces.bytes == pytest.approx(kept, rel=0.1)
    assert peak < member.section.elements.size(member.length, member.cutoff_hz).bytes < 5 * peak
