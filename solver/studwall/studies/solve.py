"""Puts the hybrid model on this machine: finds the frame's modes, and solves the lines, a band to a core."""

from collections.abc import Callable
from contextlib import closing
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from studwall.arrays import Array
from studwall.batch import machine, parallel
from studwall.errors import SolverError
from studwall.hybrid import sizes
from studwall.hybrid.frame.framing import Framing, build_framing
from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.hybrid.lines import Lines
from studwall.hybrid.problem import Band, Problem
from studwall.hybrid.settings import Settings
from studwall.hybrid.solvers import dense, exact, fast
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
    threads, report = machine.thread_count(threads), progress or no_progress
    missing = [member for member in framing.members if not is_cached(member)]
    if missing:
        report("Frame modes", 0)
    found = {}
    if source is cached_modes and len(missing) > 1 and threads > 1:
        needed = max(sizes.member_size(own.section, own.length, own.cutoff_hz).bytes for own in missing)
        workers = min(threads, machine.workers_that_fit(needed))
        found = {id(member): modes for member, modes in parallel.completed(source, missing, workers)}
    with threadpool_limits(threads):
        return FrameReceptance(framing, [found.get(id(member)) or source(member) for member in framing.members])


def set_up(wall: Wall, settings: Settings, threads: int | None = None, progress: Progress | None = None) -> Problem:
    return problem_with(wall, settings, connect(framing_of(wall, settings), threads, progress))


def problem_with(wall: Wall, settings: Settings, frame: FrameReceptance, frame_path_only: bool = False) -> Problem:
    with threadpool_limits(1):
        return Problem(wall, settings, frame, frame_path_only)


def _solve_part(problem: Problem, memory: float, part: tuple[int, slice]) -> tuple[Array, Array, float]:
    """τ and its error at some lines of one band, and the band's τ round the perimeter."""
    machine.prepare_heap()
    (index, chosen), settings = part, problem.settings
    band_hz = settings.bands_hz[index]
    lines = bands.lines(band_hz, settings.lines_per_band)
    band = Band(problem, lines, np.float32 if settings.method == "fast" else np.float64)
    perimeter = band.round_the_perimeter(bands.centre(band_hz))
    if settings.method == "fast":
        return *fast.solve_band(band, memory, perimeter), perimeter
    solver = exact if settings.method == "exact" else dense
    tau = np.array([solver.transmission(band, line) for line in lines[chosen]])
    return tau, np.zeros_like(tau), perimeter


def solve_lines(problem: Problem, threads: int | None = None, progress: Progress | None = None) -> Lines:
    wall, settings, report = problem.wall, problem.settings, progress or no_progress
    frequencies = np.array([bands.lines(band, settings.lines_per_band) for band in settings.bands_hz])
    tau, error = np.zeros((2, *frequencies.shape))
    perimeter = np.zeros(len(frequencies))
    modes = np.array([sizes.leaf_modes(wall, settings, lines[-1]) for lines in frequencies])
    work = (modes + modes.max() / 3 if settings.method == "fast" else modes**2.7)[:, None] * np.ones_like(tau)

    step = settings.lines_per_band if settings.method == "fast" else 2
    starts = range(0, settings.lines_per_band, step)
    # The dearest first, so that the cores finish together.
    parts = [(index, slice(start, start + step)) for index in range(len(frequencies)) for start in starts][::-1]
    memory = machine.memory_budget()
    workers = max(1, min(machine.thread_count(threads), int(memory / sizes.run_bytes(wall, settings))))
    report("Solving", 0)
    with closing(parallel.completed(partial(_solve_part, problem, memory / 2), parts, workers)) as solved:
        for part, found in solved:
            tau[part], error[part], perimeter[part[0]] = found
            report("Solving", float(work[tau != 0].sum() / work.sum()))
    invalid = ~(np.isfinite(tau) & (tau > 0))
    if invalid.any():
        raise SolverError(f"no valid transmission at {frequencies[invalid][0]:.0f} Hz")
    return Lines(frequencies, tau + perimeter[:, None], error, perimeter)
