"""One prediction's report and files."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from studwall.io import atomic
from studwall.io.output_folder import OutputFolder
from studwall.io.result_file import save_prediction, write_bands
from studwall.ratings.rate import HasBands, levels_by_band
from studwall.results import Prediction
from studwall.studies.paths import limiting_paths
from studwall.studies.sensitivity import Effect
from studwall.views import prediction as view
from studwall.views import sensitivity as sensitivity_view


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
    atomic.save(Path(path), view.report(prediction, curve, limiting_paths(prediction, threads)).html())


def write_prediction(
    prediction: Prediction, measured: view.Measured, paths: view.Paths, effects: Sequence[Effect], folder: OutputFolder
) -> None:
    page = view.report(prediction, measured, paths)
    with folder.writing() as staging:
        save_prediction(prediction, staging / "result.h5")
        write_bands(prediction, staging / "result.csv")
        if effects:
            sensitivity_view.add_to(page, effects, prediction.hybrid.bands_hz)
            sensitivity_view.write_file(effects, prediction.hybrid.bands_hz, staging / "sensitivity.csv")
        page.write(staging)
