"""Which path limits a wall's rating, and what the rating would be without it."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from studwall.arrays import Array
from studwall.batch import machine, parallel
from studwall.hybrid.band import Band
from studwall.hybrid.frame.framing import build_framing
from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.hybrid.lines import Lines
from studwall.hybrid.problem import Problem
from studwall.hybrid.settings import Settings
from studwall.hybrid.solvers.fast.solver import solve_band
from studwall.prediction.solving import worker_count
from studwall.ratings import bands
from studwall.ratings.astm import STC_BANDS
from studwall.ratings.iso717 import RATED_BANDS, shifted_reference
from studwall.results import Curve, Prediction
from studwall.results.account import Account, Limit

# A rating in whole decibels needs no more than this.
_ROUGH = Settings(lines_per_band=2, tolerance_db=1.0, quick=True)


def _tau_of_band(problem: Problem, memory: float, task: tuple[int, float]) -> float:
    """The mean τ through the wall in one band. The `task` is that band, and the τ of the paths that will be added."""
    machine.prepare_heap()
    band_hz, other_tau = task
    band = Band(problem, bands.lines(band_hz, problem.settings.lines_per_band), np.float32)
    return float(solve_band(band, memory, other_tau).tau.mean())


def _tau_through(problem: Problem, bands_hz: list[int], other_taus: Array, threads: int | None) -> Array:
    tasks = list(zip(bands_hz, other_taus.tolist(), strict=True))
    workers = worker_count(problem.wall, problem.settings, threads)
    solve = partial(_tau_of_band, problem, machine.memory_budget() / 2)
    with closing(parallel.completed(solve, tasks[::-1], workers)) as results:
        found = dict(results)
    return np.array([found[task] for task in tasks])


def _tau_without(path: str, problem: Problem, lines: Lines, is_rated: Array, threads: int | None) -> Array:
    """τ without one path, in each band that `is_rated`.

    Taking away the cavity's path or the frame's changes the other, so that wall is solved.
    """
    wall = problem.wall
    assert lines.perimeter_tau is not None
    perimeter = lines.perimeter_tau[is_rated]
    if path == "perimeter":
        return lines.tau[is_rated].mean(axis=1) - perimeter
    bands_hz = list(compress(problem.settings.bands_hz, is_rated))
    tracks = np.zeros(len(bands_hz)) if lines.track_tau is None else lines.track_tau[is_rated]
    settings = replace(_ROUGH, max_hz=bands_hz[-1], truncation=problem.settings.truncation)
    if path == "frame":
        no_frame = FrameReceptance(build_framing([], settings.member_cutoff_hz), [])
        return _tau_through(Problem(wall, settings, no_frame), bands_hz, perimeter, threads) + perimeter
    by_edges = tracks + perimeter
    if not problem.frame.joins(0, len(wall.leaves) - 1):
        return by_edges
    return (
        _tau_through(Problem(wall, settings, problem.frame, frame_path_only=True), bands_hz, by_edges, threads)
        + by_edges
    )


def _limit_of(problem: Problem, prediction: Prediction, account: Account, threads: int | None) -> Limit | None:
    """Rw is set by the bands that fall short of its contour. It is limited by the path with the most in those."""
    hybrid = prediction.hybrid
    if hybrid.ratings.rw is None or not account.paths or prediction.lines.perimeter_tau is None:
        return None
    short = [band for band, level in shifted_reference(hybrid.ratings.rw).items() if hybrid.by_band[band] < level]
    is_short = np.isin(hybrid.bands_hz, short)
    path = max(account.paths, key=lambda name: np.mean(account.paths[name], where=is_short))
    largest = dict(zip(hybrid.bands_hz, account.limiting_paths or (), strict=True))
    its_bands = tuple(band for band in short if largest[band] == path)
    is_rated = np.isin(hybrid.bands_hz, [*RATED_BANDS, *STC_BANDS])
    tau = _tau_without(path, problem, prediction.lines, is_rated, threads)
    if not tau.all():
        return Limit(path, its_bands, None, None)
    ratings = Curve.of(compress(hybrid.bands_hz, is_rated), -10 * np.log10(tau)).ratings
    return Limit(path, its_bands, ratings.rw, ratings.stc)


def with_limit(problem: Problem, prediction: Prediction, threads: int | None) -> Prediction:
    """The same prediction, whose account now has its limit."""
    account = prediction.account
    assert account is not None
    return replace(prediction, account=replace(account, limit=_limit_of(problem, prediction, account, threads)))
