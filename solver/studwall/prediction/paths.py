"""Which path carries most of the sound in each band: the cavity, the frame or the perimeter."""

from dataclasses import replace

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.problem import Problem
from studwall.hybrid.settings import Settings
from studwall.prediction.solving import Progress, connect, framing_of, problem_with, set_up, solve_lines
from studwall.results import Prediction
from studwall.version import MODEL_REVISIONS

PATHS = ("cavity", "frame", "perimeter")
# Telling the strongest of three paths needs no more than this.
_ROUGH = Settings(lines_per_band=2, tolerance_db=1.0, quick=True)


def limiting_paths(
    prediction: Prediction, threads: int | None = None, progress: Progress | None = None
) -> tuple[str, ...] | None:
    """One of PATHS for each band. None for a single leaf, and for a result of some earlier physics.

    Each is solved roughly by itself: the cavity's without the frames, and the frame's with nothing crossing a cavity.
    """
    wall = prediction.wall
    lines = prediction.lines
    if len(wall.leaves) == 1 or lines.perimeter_tau is None or prediction.model_revision != MODEL_REVISIONS[wall.model]:
        return None
    settings = replace(_ROUGH, max_hz=prediction.settings.max_hz, truncation=prediction.settings.truncation)

    def alone(problem: Problem) -> Array:
        return solve_lines(problem, threads, progress and (lambda _, share: progress("Paths", share))).tau.mean(axis=1)

    frame_share = np.zeros(len(lines.tau))
    if any(layout.bridges or wall.is_joined_by_tracks(layout) for layout in wall.layouts):
        frame = connect(framing_of(wall, settings), threads)
        if frame.joins(0, len(wall.leaves) - 1):
            by_frame = alone(problem_with(wall, settings, frame, frame_path_only=True))
            frame_share = by_frame / (by_frame + alone(set_up(wall.without_frames(), settings)))
    tracks = 0.0 if lines.track_tau is None else lines.track_tau
    through = lines.tau.mean(axis=1) - lines.perimeter_tau - tracks
    taus = [through * (1 - frame_share), through * frame_share + tracks, lines.perimeter_tau]
    return tuple(PATHS[path] for path in np.argmax(taus, axis=0))
