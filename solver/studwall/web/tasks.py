"""The long work that the page asks for. Each task runs in the worker, and yields the events that the page is sent."""

import base64
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from studwall.hybrid.settings import Settings
from studwall.prediction.paths import limiting_paths
from studwall.prediction.predict import predict
from studwall.prediction.solving import Progress
from studwall.prediction.stud_response import Responder, settings_reaching
from studwall.ratings import bands
from studwall.ratings.iso717 import shifted_reference
from studwall.results import Prediction
from studwall.studs.deformation import deformed_section
from studwall.views import prediction_report
from studwall.wall.wall import Wall

Event = dict[str, Any]


def _shown(prediction: Prediction, paths: prediction_report.Paths = None) -> Event:
    rw = prediction.hybrid.ratings.rw
    return prediction_report.as_json(prediction, None, paths) | {
        "headline": prediction.hybrid.ratings.headline,
        "interval": prediction.interval and prediction.interval.headline,
        "reference": rw is not None and shifted_reference(rw),
        "notes": prediction_report.notes(prediction),
    }


def solve(wall: Wall, *, threads: int | None, progress: Progress) -> Iterator[Event]:
    def stage(name: str) -> Progress:
        return lambda reported, share: progress(name if reported == "Solving" else reported, share)

    yield {"draft": _shown(predict(wall, Settings(quick=True), threads=threads, progress=stage("Draft")))}
    prediction = predict(wall, threads=threads, progress=stage("Full solve"))
    paths = limiting_paths(prediction, threads, progress)
    yield {"full": _shown(prediction, paths), "keep": (prediction, paths)}


@lru_cache(maxsize=1)
def _responder(wall: Wall, top_band: int, threads: int | None) -> Responder:
    return Responder(wall, bands.centre(top_band), threads)


def deform(wall: Wall, band: int, *, threads: int | None, progress: Progress) -> Iterator[Event]:
    """The busiest stud's section in mm, and the real and imaginary parts of its motion, the largest of which is 1."""
    progress("Stud's motion", 0)
    top_band = 1250 if settings_reaching(band).max_hz <= 1250 else 5000
    stud = _responder(wall, top_band, threads).at(float(band)).busiest_stud
    points, motion, height = deformed_section(stud.skin, stud.motion)
    motion = motion / np.abs(motion).max()
    shape = {"points": 1e3 * (points - points.min(axis=(0, 1))), "real": motion.real, "imaginary": motion.imag}
    yield {
        "deformation": {name: coordinates.round(3).tolist() for name, coordinates in shape.items()}
        | {"x": stud.position, "y": height}
    }


def report(
    prediction: Prediction,
    paths: prediction_report.Paths,
    measured: prediction_report.Measured,
    *,
    threads: int | None,
    progress: Progress,
) -> Iterator[Event]:
    yield {"file": base64.b64encode(prediction_report.report(prediction, measured, paths).html()).decode()}
