"""The account of a prediction's power: by which paths it crosses the wall, and what takes it on the way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from studwall.arrays import Array
from studwall.batch import machine, parallel
from studwall.hybrid import sizes
from studwall.hybrid.band import Band
from studwall.hybrid.lines import Lines
from studwall.hybrid.operators.perimeter import has_remainder
from studwall.hybrid.power.balance import RADIATED
from studwall.hybrid.power.band_account import LINES, BandAccount, band_account
from studwall.hybrid.problem import Problem
from studwall.hybrid.solvers.interface import SolvedLines
from studwall.prediction.limit import with_limit
from studwall.prediction.solving import Progress, no_progress, set_up, worker_count
from studwall.results import Prediction
from studwall.results.account import ACROSS_TRACKS, REMAINDER, Account, Shares


def _of_band(problem: Problem, lines: Lines, count: int, number: int) -> BandAccount:
    machine.prepare_heap()
    band = Band(problem, lines.frequencies_hz[number].tolist(), np.float32)
    return band_account(band, SolvedLines(lines.through_tau[number], {}), count)


def _of_bands(problem: Problem, lines: Lines, count: int, threads: int | None, progress: Progress) -> list[BandAccount]:
    numbers = range(len(lines.tau))[::-1]
    workers = worker_count(problem.wall, replace(problem.settings, method="fast"), threads)
    found = {}
    with closing(parallel.completed(partial(_of_band, problem, lines, count), numbers, workers)) as results:
        for number, of_band in results:
            found[number] = of_band
            progress("Paths", len(found) / len(numbers))
    return [found[number] for number in sorted(found)]


def _by_member(problem: Problem, by_points: Array) -> dict[str, Array]:
    """Each member's share, from the shares (bands, points). Members that do not touch the last leaf are left out."""
    framing = problem.frame.framing
    found: dict[str, Array] = {}
    for placement, mount in zip(sizes.frame_size(problem.wall).placed, framing.mounts, strict=True):
        of_member = by_points[:, sorted({link for link in mount.links if link < framing.points})]
        if of_member.any():
            name = f"{placement.kind} at {placement.position:.2f} m"
            found[name] = found.get(name, 0) + of_member.sum(axis=1)
    return found


def _strain(problem: Problem, by_band: Sequence[BandAccount], threads: int | None) -> dict[str, Array]:
    """The shares of the studs' strain.

    Like studs are added with random phases, so that one field at each line stands for them all.
    """
    from studwall.studs.strain import StrainSplit
    from studwall.studs.surface import PARTS

    frame = problem.frame
    studs = frame.framing.mounts[: sum(len(layout.studs) for layout in problem.wall.layouts)]
    steel = {mount.member for mount in studs if frame.framing.members[mount.member].section.sheet}
    if not steel:
        return {}
    generator = np.random.default_rng(0)
    omegas = 2 * np.pi * np.concatenate([of_band.frequencies for of_band in by_band])
    on_members = defaultdict(list)
    for omega, on_points in zip(omegas, np.vstack([of_band.on_frame for of_band in by_band]), strict=True):
        on_mounts = frame.port_forces(omega, on_points[:, None])
        for member in steel:
            alike = np.hstack(
                [forces for mount, forces in zip(studs, on_mounts, strict=False) if mount.member == member]
            )
            on_members[member].append(alike @ np.exp(2j * np.pi * generator.random(alike.shape[1])))
    first_lines = np.cumsum([0, *(len(of_band.frequencies) for of_band in by_band[:-1])])
    in_bands = np.zeros((len(by_band), len(PARTS)))
    for member, forces in on_members.items():
        with threadpool_limits(machine.thread_count(threads)):
            in_bands += StrainSplit(frame.framing.members[member]).energies(omegas, np.transpose(forces), first_lines)
    return dict(zip(PARTS, (in_bands / in_bands.sum(axis=1, keepdims=True)).T, strict=True))


def _as_shares(by_name: Mapping[str, Array]) -> Shares:
    return {name: tuple(values.tolist()) for name, values in by_name.items()}


def account_of(
    problem: Problem,
    lines: Lines,
    threads: int | None = None,
    progress: Progress | None = None,
    with_strain: bool = True,
    lines_per_band: int = LINES,
    by_band: Sequence[BandAccount] = (),
) -> Account:
    """The paths by the edges are independent of the rest, so each has its part of τ.

    What passes through the wall is divided as is the net power that the cavity and the frame give to the last leaf.
    Unless the solver has given the accounts `by_band`, some lines of each band are solved again.
    """
    by_band = by_band or _of_bands(problem, lines, lines_per_band, threads, progress or no_progress)
    total_tau = lines.tau.mean(axis=1)
    through_tau = lines.through_tau.mean(axis=1)
    through = through_tau / total_tau

    members = _by_member(problem, through[:, None] * [of_band.by_points for of_band in by_band])
    if lines.track_tau is not None and lines.track_tau.any():
        members[REMAINDER if has_remainder(problem.wall) else ACROSS_TRACKS] = lines.track_tau / total_tau
    paths = {
        "cavity": through * [of_band.by_cavity for of_band in by_band],
        "frame": sum(members.values(), np.zeros(len(through))),
        "perimeter": np.zeros(len(through)) if lines.perimeter_tau is None else lines.perimeter_tau / total_tau,
    }
    is_single_leaf = len(problem.wall.leaves) == 1

    entering = np.array([of_band.entering for of_band in by_band])
    balance = {name: np.array([of_band.taken[name] for of_band in by_band]) / entering for name in by_band[0].taken}
    return Account(
        bands_hz=problem.settings.bands_hz,
        paths={} if is_single_leaf else _as_shares(paths),
        members={} if is_single_leaf else _as_shares(members),
        entering=tuple((through_tau / balance[RADIATED]).tolist()),
        balance=_as_shares(balance),
        strain=_as_shares(_strain(problem, by_band, threads)) if with_strain else {},
    )


def with_account(
    prediction: Prediction, threads: int | None = None, progress: Progress | None = None, with_strain: bool = True
) -> Prediction:
    """The same prediction, with its account. The strain takes the studs' modes again, which is most of the time."""
    problem = set_up(prediction.wall, replace(prediction.settings, method="fast"), threads, progress)
    account = account_of(problem, prediction.lines, threads, progress, with_strain)
    return with_limit(problem, replace(prediction, account=account), threads)
