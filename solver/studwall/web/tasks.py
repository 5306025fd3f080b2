"""The long work that the page asks for. Each task runs in the worker, and yields the events that the page is sent."""

import base64
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from studwall.hybrid.settings import Settings
from studwall.ratings import bands
from studwall.ratings.iso717 import shifted_reference
from studwall.results import Prediction
from studwall.studies.in_wall import Responder, settings_reaching
from studwall.studies.paths import limiting_paths
from studwall.studies.predict import predict
from studwall.studies.solve import Progress
from studwall.studs.deformation import deformed_section
from studwall.views import prediction as view
from studwall.wall.wall import Wall

Event = dict[str, Any]


def _shown(prediction: Prediction, paths: view.Paths = None) -> Event:
    rw = prediction.hybrid.ratings.rw
    return view.as_json(prediction, None, paths) | {
        "headline": prediction.hybrid.ratings.headline,
        "interval": prediction.interval and prediction.interval.headline,
        "reference": rw is not None and shifted_reference(rw),
        "notes": view.notes(prediction),
    }


def solve(wall: Wall, *, threads: int | None, progress: Progress) -> Iterator[Event]:
    def stage(name: str) -> Progress:
        return lambda own, share: progress(name if own == "Solving" else own, share)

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
        "deformation": {name: own.round(3).tolist() for name, own in shape.items()} | {"x": stud.position, "y": height}
    }


def report(
    prediction: Prediction, paths: view.Paths, measured: view.Measured, *, threads: int | None, progress: Progress
) -> Iterator[Event]:
    yield {"file": base64.b64encode(view.report(prediction, measured, paths).html()).decode()}
