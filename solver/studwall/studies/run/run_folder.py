"""One prediction's report and files."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from studwall.io import atomic
from studwall.io.results.output_folder import OutputFolder
from studwall.io.results.result_file import save_prediction, write_bands
from studwall.prediction.paths import limiting_paths
from studwall.ratings.rate import HasBands, levels_by_band
from studwall.results import Prediction
from studwall.studies.run import sensitivity_report
from studwall.studies.run.sensitivity import Effect
from studwall.views import prediction_report


def save_report(
    prediction: Prediction,
    path: str | PathLike[str],
    measured: Mapping[int, float] | HasBands | None = None,
    *,
    threads: int | None = None,
) -> None:
    """Writes the report of `studwall run`, as one HTML file that holds its own pictures.

    Args:
        prediction: What `predict` gave.
        path: The file. One that exists is replaced only once the new one is whole.
        measured: A curve to overlay.
        threads: The cores for the rough solve that tells which path limits each band.

    Examples:
        >>> prediction = studwall.predict(studwall.load_wall("wall.toml"), studwall.Settings(max_hz=125))
        >>> studwall.save_report(prediction, "wall.html")
    """
    curve = None if measured is None else levels_by_band(measured)
    atomic.save(Path(path), prediction_report.report(prediction, curve, limiting_paths(prediction, threads)).html())


def write_prediction(
    prediction: Prediction,
    measured: prediction_report.Measured,
    paths: prediction_report.Paths,
    effects: Sequence[Effect],
    folder: OutputFolder,
) -> None:
    page = prediction_report.report(prediction, measured, paths)
    with folder.writing() as staging:
        save_prediction(prediction, staging / "result.h5")
        write_bands(prediction, staging / "result.csv")
        if effects:
            sensitivity_report.add_to(page, effects, prediction.hybrid.bands_hz)
            sensitivity_report.write_file(effects, prediction.hybrid.bands_hz, staging / "sensitivity.csv")
        page.write(staging)
