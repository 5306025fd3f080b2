"""Puts the hybrid model on this machine: finds the frame's modes, and solves the bands side by side."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from studwall.batch import machine, parallel
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.band import Band
from studwall.hybrid.edge_paths import EdgePaths, edge_paths
from studwall.hybrid.frame.framing import Framing, build_framing
from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.hybrid.lines import DB_PER_RELATIVE, Lines
from studwall.hybrid.power.band_account import BandAccount, band_account
from studwall.hybrid.problem import Problem
from studwall.hybrid.settings import DRAFT_TRUNCATION_DB, Settings
from studwall.hybrid.solvers.by_name import SOLVERS
from studwall.hybrid.solvers.interface import DeckLines, Solved
from studwall.hybrid.unframed import unframed_transmission
from studwall.io.mode_cache import cached_modes, is_cached
from studwall.ratings import bands
from studwall.studs.modes import ModeSource
from studwall.wall.wall import Wall

# Called with the name of a stage and the share of it that is done.
Progress = Callable[[str, float], None]


def no_progress(stage: str, share: float) -> None:
    pass


def framing_of(wall: Wall, settings: Settings, rigid_studs: bool = False) -> Framing:
    """Raises InputError for a wall that is too large for this machine."""
    frame = sizes.check_size(wall, settings, machine.memory_budget())
    return build_framing(frame.placed, settings.member_cutoff_hz, rigid_studs)


def connect(
    framing: Framing, threads: int | None = None, progress: Progress | None = None, source: ModeSource = cached_modes
) -> FrameReceptance:
    """The framing with its members' modes. Members that are not in the cache are solved side by side."""
    threads = machine.thread_count(threads)
    machine.prepare_heap()
    report = progress or no_progress
    missing = [member for member in framing.members if not is_cached(member)]
    if missing:
        report("Frame modes", 0)
    solved = {}
    if source is cached_modes and len(missing) > 1 and threads > 1:
        needed = max(member.section.elements.size(member.length, member.cutoff_hz).bytes for member in missing)
        workers = min(threads, machine.workers_that_fit(needed))
        solved = {id(member): modes for member, modes in parallel.completed(source, missing, workers)}
    # Threads that are woken spin for a while afterwards, on the cores that the bands are about to need.
    with threadpool_limits(threads if len(missing) > len(solved) else 1):
        modes = [solved.get(id(member)) or source(member) for member in framing.members]
    with threadpool_limits(1):
        return FrameReceptance(framing, modes)


def set_up(wall: Wall, settings: Settings, threads: int | None = None, progress: Progress | None = None) -> Problem:
    return problem_with(wall, settings, connect(framing_of(wall, settings), threads, progress))


def problem_with(wall: Wall, settings: Settings, frame: FrameReceptance, frame_path_only: bool = False) -> Problem:
    with threadpool_limits(1):
        return Problem(wall, settings, frame, frame_path_only, records_point_loads=wall.is_floor)


def worker_count(wall: Wall, settings: Settings, threads: int | None) -> int:
    """How many bands may be solved side by side: one on each core, as far as the memory allows."""
    that_fit = int(machine.memory_budget() / sizes.run_bytes(wall, settings))
    return max(1, min(machine.thread_count(threads), that_fit))


class _Task(NamedTuple):
    """Some lines of one band. It indexes an array (bands, lines)."""

    band: int
    lines: slice


class _OfTask(NamedTuple):
    """τ through the wall at a task's lines, the band's τ round it, and about what it would pass with no frame."""

    solved: Solved
    by_edges: EdgePaths
    unframed_tau: float
    account: BandAccount | None


def _solve_task(problem: Problem, memory: float, is_bridged: bool, with_account: bool, task: _Task) -> _OfTask:
    machine.prepare_heap()
    settings = problem.settings
    solver = SOLVERS[settings.method]
    band_hz = settings.bands_hz[task.band]
    band = Band(problem, bands.lines(band_hz, settings.lines_per_band), solver.precision, keeps_lines=with_account)
    by_edges = edge_paths(band, bands.centre(band_hz))
    solved = solver.solve(band, task.lines, memory, by_edges.tracks + by_edges.laboratory)
    unframed_tau = unframed_transmission(band) if is_bridged else np.inf
    account = band_account(band, solved.lines) if with_account and solved.lines else None
    return _OfTask(solved._replace(lines=None), by_edges, unframed_tau, account)


def _tasks(settings: Settings) -> list[_Task]:
    """The dearest first, so that the cores finish together."""
    size = SOLVERS[settings.method].lines_in_a_task(settings.lines_per_band)
    starts = range(0, settings.lines_per_band, size)
    tasks = [_Task(band, slice(start, start + size)) for band in range(len(settings.bands_hz)) for start in starts]
    return tasks[::-1]


def solve_lines(problem: Problem, threads: int | None = None, progress: Progress | None = None) -> Lines:
    """τ at every line of every band, through the wall and round it."""
    return solve_bands(problem, threads, progress, with_accounts=False)[0]


def solve_bands(
    problem: Problem, threads: int | None, progress: Progress | None, with_accounts: bool
) -> tuple[Lines, list[BandAccount]]:
    """The same as `solve_lines`. The fast solver can also give each band's account, from the lines that it solves."""
    wall = problem.wall
    settings = problem.settings
    report = progress or no_progress
    frequencies = np.array([bands.lines(band, settings.lines_per_band) for band in settings.bands_hz])
    tau = np.zeros(frequencies.shape)
    error = np.zeros(frequencies.shape)
    unframed = np.zeros(len(frequencies))
    by_edges = [EdgePaths()] * len(frequencies)
    decks: list[DeckLines | None] = [None] * len(frequencies)
    accounts: list[BandAccount | None] = [None] * len(frequencies)
    modes = np.array([sizes.leaf_modes(wall, settings, highest) for highest in frequencies[:, -1]])
    work = SOLVERS[settings.method].relative_work(modes)[:, None] * np.ones_like(tau)

    memory = machine.memory_budget()
    workers = worker_count(wall, settings, threads)
    report("Solving", 0)
    is_bridged = any(problem.frame.joins(near, near + 1) for near in range(len(wall.cavities)))
    solve_task = partial(_solve_task, problem, memory / 2, is_bridged, with_accounts)
    with closing(parallel.completed(solve_task, _tasks(settings), workers)) as results:
        for task, of_task in results:
            tau[task] = of_task.solved.tau
            error[task] = of_task.solved.tau_error
            decks[task.band] = of_task.solved.deck
            accounts[task.band] = of_task.account
            by_edges[task.band] = of_task.by_edges
            unframed[task.band] = of_task.unframed_tau
            report("Solving", float(work[tau != 0].sum() / work.sum()))
    invalid = ~(np.isfinite(tau) & (tau > 0))
    if invalid.any():
        raise SolverError(f"no valid transmission at {frequencies[invalid][0]:.0f} Hz")
    if settings.quick:
        # The lines' parts of the error add as squares, so each takes its part of the band's.
        of_band = DRAFT_TRUNCATION_DB / DB_PER_RELATIVE * tau.sum(axis=1, keepdims=True)
        error = np.hypot(error, of_band / np.sqrt(settings.lines_per_band))
    tracks, surround, rooms, tapped_tracks, tapped_surround = np.transpose(by_edges)
    lines = Lines(
        frequencies_hz=frequencies,
        tau=tau + (tracks + surround + rooms)[:, None],
        tau_error=error,
        perimeter_tau=surround + rooms,
        track_tau=tracks,
        rooms_tau=rooms,
        air_share=np.minimum(unframed / tau.mean(axis=1), 1),
    )
    if of_bands := [deck for deck in decks if deck is not None]:
        radiated, mobility = map(np.array, zip(*of_bands, strict=True))
        radiated += (tapped_tracks + tapped_surround)[:, None, None]
        lines = replace(lines, deck_radiated=radiated, deck_mobility=mobility, deck_surround=tapped_surround)
    return lines, [account for account in accounts if account is not None]
