"""One prediction's files."""

from collections.abc import Callable, Mapping, Sequence

from studwall.io import atomic
from studwall.io.results.output_folder import OutputFolder
from studwall.io.results.result_file import save_prediction, write_account, write_bands
from studwall.results import Prediction
from studwall.studies.run.sensitivity import Effect


def write_prediction(
    prediction: Prediction,
    report: Callable[[], Mapping[str, bytes]],
    effects: Sequence[Effect],
    folder: OutputFolder,
    with_paths: bool,
) -> None:
    """`report` gives the report's files by their names. It is called last, for they may still be being drawn."""
    with folder.writing() as staging:
        save_prediction(prediction, staging / "result.h5")
        write_bands(prediction, staging / "result.csv")
        if with_paths and prediction.account is not None:
            write_account(prediction.account, staging / "paths.csv")
        if effects:
            from studwall.studies.run.sensitivity_report import write_file

            write_file(effects, prediction.as_built.bands_hz, staging / "sensitivity.csv")
        atomic.write_each(staging, report())
