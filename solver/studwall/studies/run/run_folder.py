"""One prediction's files, and the animation in its report."""

from collections.abc import Mapping, Sequence
from typing import Any

from studwall.errors import InputError
from studwall.io import atomic
from studwall.io.results.output_folder import OutputFolder
from studwall.io.results.result_file import save_prediction, write_account, write_bands
from studwall.prediction.solving import Progress
from studwall.ratings import bands
from studwall.results import Prediction
from studwall.studies.run.sensitivity import Effect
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


def write_prediction(
    prediction: Prediction,
    report: Mapping[str, bytes],
    effects: Sequence[Effect],
    folder: OutputFolder,
    with_paths: bool,
) -> None:
    """`report` is the report's files, by their names."""
    with folder.writing() as staging:
        save_prediction(prediction, staging / "result.h5")
        write_bands(prediction, staging / "result.csv")
        if with_paths and prediction.account is not None:
            write_account(prediction.account, staging / "paths.csv")
        if effects:
            from studwall.studies.run.sensitivity_report import write_file

            write_file(effects, prediction.as_built.bands_hz, staging / "sensitivity.csv")
        atomic.write_each(staging, report)
