"""The long work that the page asks for. Each task runs in the worker, and yields the events that the page is sent."""

import base64
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from studwall.hybrid.settings import Settings
from studwall.prediction.paths import with_account
from studwall.prediction.predict import predict
from studwall.prediction.solving import Progress
from studwall.prediction.stud_response import Responder
from studwall.ratings import bands
from studwall.ratings.iso717 import shifted_reference
from studwall.results import Prediction
from studwall.views import prediction_report
from studwall.views.account import NEGATIVE_SHARES
from studwall.views.motion import animation
from studwall.wall.wall import Wall

Event = dict[str, Any]


def _shown(prediction: Prediction) -> Event:
    rw = prediction.hybrid.ratings.rw
    return prediction_report.as_json(prediction, with_paths=True) | {
        "headline": prediction.hybrid.ratings.headline,
        "interval": prediction.interval and prediction.interval.headline,
        "reference": rw is not None and shifted_reference(rw),
        "notes": prediction_report.notes(prediction),
        "negative_shares": NEGATIVE_SHARES,
    }


def solve(wall: Wall, *, threads: int | None, progress: Progress) -> Iterator[Event]:
    def stage(name: str) -> Progress:
        return lambda reported, share: progress(name if reported == "Solving" else reported, share)

    yield {"draft": _shown(predict(wall, Settings(quick=True), threads=threads, progress=stage("Draft")))}
    prediction = predict(wall, threads=threads, progress=stage("Full solve"))
    prediction = with_account(prediction, threads, progress, with_strain=False)
    yield {"full": _shown(prediction), "keep": prediction}


@lru_cache(maxsize=1)
def _responder(wall: Wall, top_band: int, threads: int | None) -> Responder:
    return Responder(wall, bands.centre(top_band), threads)


def _animation(prediction: Prediction, band: int, threads: int | None) -> dict[str, Any]:
    return animation(_responder(prediction.wall, 1250 if band <= 1250 else 5000, threads), prediction, band)


def motion(prediction: Prediction, band: int, *, threads: int | None, progress: Progress) -> Iterator[Event]:
    progress("Motion", 0)
    yield {"motion": _animation(prediction, band, threads)}


def report(
    prediction: Prediction,
    measured: prediction_report.Measured,
    band: int | None,
    *,
    threads: int | None,
    progress: Progress,
) -> Iterator[Event]:
    """With the whole account, and the motion in the band that the page shows."""
    prediction = with_account(prediction, threads, progress)
    section = None if band is None else _animation(prediction, band, threads)
    page = prediction_report.report(prediction, measured, with_paths=True, motion=section)
    yield {"file": base64.b64encode(page.html()).decode()}
