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
        wall, curve = common.checked_wall(path, settings), common.measured_curve(measured, column, sheet)
    folder = common.output_folder("results", out, path, inputs)

    from studwall.studies import sensitivity as study
    from studwall.studies.paths import limiting_paths
    from studwall.studies.predict import predict

    with common.progress_bar() as progress:
        prediction = predict(wall, settings, threads=threads, progress=progress)
        paths = limiting_paths(prediction, threads, progress)
        effects = study.sensitivity(prediction, threads, progress) if sensitivity else []

    from studwall.views import prediction as view
    from studwall.views import sensitivity as sensitivity_view
    from studwall.workflows.prediction import write_prediction

    write_prediction(prediction, curve, paths, effects, folder)
    if as_json:
        more = {"sensitivity": sensitivity_view.as_json(effects)} if sensitivity else {}
        common.print_json(view.as_json(prediction, curve, paths) | more)
    else:
        tables = [*view.tables(prediction, curve, paths), sensitivity_view.table(effects)]
        common.show(tables, wall.name, view.headline(prediction))
    common.warn(view.notes(prediction))
    common.tell(f"Results are in {folder.path}")
