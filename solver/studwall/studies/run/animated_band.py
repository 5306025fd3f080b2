"""The animation in one prediction's report."""

from collections.abc import Sequence
from typing import Any

from studwall.errors import InputError
from studwall.prediction.solving import Progress
from studwall.ratings import bands
from studwall.results import Prediction
from studwall.views.units import Units


def check_animated_band(key: str, band_hz: int, bands_hz: Sequence[int]) -> None:
    bands.check_band(key, band_hz)
    if band_hz not in bands_hz:
        raise InputError(f"{key}: {band_hz} Hz lies above the highest band that is solved, {bands_hz[-1]} Hz")


def motion_of(
    prediction: Prediction, band_hz: int | None, units: Units, threads: int | None, progress: Progress | None = None
) -> dict[str, Any] | None:
    if band_hz is None:
        return None
    from studwall.prediction.stud_response import Responder
    from studwall.views.motion import animation

    return animation(Responder(prediction.wall, bands.centre(band_hz), threads, progress), prediction, band_hz, units)
