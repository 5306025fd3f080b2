from typing import Annotated

import typer

from studwall.cli import common


def run(
    path: common.WallFile,
    out: common.Out = None,
    method: Annotated[str, typer.Option(metavar="fast|exact|dense", help="The solver.")] = "fast",
    max_hz: common.MaxHz = 5000,
    quick: common.Quick = False,
    as_json: common.AsJson = False,
    measured: common.Measured = None,
    column: common.Column = None,
    sheet: common.Sheet = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Also rank what a plausible change in each input does.")
    ] = False,
    tolerance_db: Annotated[float, typer.Option(help="The fast solver's standard error in each band.")] = 0.1,
    seed: Annotated[int, typer.Option(help="Seeds the fast solver's loads.")] = 0,
    threads: common.Threads = None,
) -> None:
    """Predict a wall with the hybrid model and Davy's. Results go to WALL-results/."""
    from studwall.hybrid.settings import Settings
    from studwall.io.text import files_read

    settings = Settings(method=method, max_hz=max_hz, tolerance_db=tolerance_db, seed=seed, quick=quick)  # type: ignore[arg-type]
    with files_read() as inputs:
        wall = common.checked_wall(path, settings)
        curve = common.measured_curve(measured, column, sheet)
    folder = common.output_folder("results", out, path, inputs)

    from studwall.prediction.paths import limiting_paths
    from studwall.prediction.predict import predict
    from studwall.studies.run.sensitivity import effects_of_inputs

    with common.progress_bar() as progress:
        prediction = predict(wall, settings, threads=threads, progress=progress)
        paths = limiting_paths(prediction, threads, progress)
        effects = effects_of_inputs(prediction, threads, progress) if sensitivity else []

    from studwall.studies.run import sensitivity_report
    from studwall.studies.run.run_folder import write_prediction
    from studwall.views import prediction_report

    write_prediction(prediction, curve, paths, effects, folder)
    if as_json:
        more = {"sensitivity": sensitivity_report.as_json(effects)} if sensitivity else {}
        common.print_json(prediction_report.as_json(prediction, curve, paths) | more)
    else:
        tables = [*prediction_report.tables(prediction, curve, paths), sensitivity_report.table(effects)]
        common.show(tables, wall.name, prediction_report.headline(prediction))
    common.warn(prediction_report.notes(prediction))
    common.tell(f"Results are in {folder.path}")
