from typing import TYPE_CHECKING, Annotated

import typer

from studwall.cli import common

if TYPE_CHECKING:
    from studwall.results import Prediction
    from studwall.studies.run.presenter import Presented


def run(
    path: common.WallFile,
    out: common.Out = None,
    method: Annotated[str, typer.Option(metavar="fast|exact|dense", help="The solver.")] = "fast",
    min_hz: common.MinHz = 50,
    max_hz: common.MaxHz = 5000,
    quick: common.Quick = False,
    as_json: common.AsJson = False,
    measured: common.Measured = None,
    column: common.Column = None,
    sheet: common.Sheet = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Also rank what a plausible change in each input does.")
    ] = False,
    paths: Annotated[
        bool, typer.Option("--paths", help="Also say where the sound goes: by which path, and what takes it.")
    ] = False,
    animate: Annotated[
        int | None, typer.Option(metavar="BAND", help="Show the wall's section moving in this band, in the report.")
    ] = None,
    tolerance_db: Annotated[float, typer.Option(help="The fast solver's standard error in each band.")] = 0.1,
    seed: Annotated[int, typer.Option(help="Seeds the fast solver's loads.")] = 0,
    threads: common.Threads = None,
    units: common.UnitsName = None,
    plots: common.Plots = None,
) -> None:
    """Predict a wall with the hybrid model and Davy's. Results go to WALL-results/."""
    from studwall.batch import machine
    from studwall.batch.aside import Aside
    from studwall.studies.run.presenter import Presenter, Shown

    # Imports take a third of a draft's time, so each waits for a moment when the other core has work too.
    with Aside(Presenter(), spare_core=machine.thread_count(threads) > 1) as aside:
        aside.prepare(Presenter.import_views)

        from studwall.hybrid.settings import Settings
        from studwall.io.text import files_read
        from studwall.views.units import Units

        settings = Settings(
            method=method,  # type: ignore[arg-type]
            min_hz=min_hz,
            max_hz=max_hz,
            tolerance_db=tolerance_db,
            seed=seed,
            quick=quick,
        )
        with files_read() as inputs:
            wall = common.checked_wall(path, settings)
            curve = common.measured_curve(measured, column, sheet)
        shown = Shown(curve, paths, Units.named(units or wall.report.units, "--units"))
        folder = common.output_folder("results", out, path, inputs)
        aside.prepare(Presenter.draw_wall, wall, shown)

        from studwall.prediction.predict import predict_with_account
        from studwall.studies.run.animated_band import check_animated_band, motion_of
        from studwall.studies.run.sensitivity import effects_of_inputs

        def draw_results(so_far: "Prediction") -> None:
            aside.prepare(Presenter.draw_results, so_far, shown)

        if animate is not None:
            check_animated_band("--animate", animate, settings.bands_hz)
        with common.progress_bar() as progress:
            prediction = predict_with_account(wall, settings, threads, progress, paths, before_limit=draw_results)
            motion = motion_of(prediction, animate, shown.units, threads, progress)
            effects = effects_of_inputs(prediction, threads, progress) if sensitivity else []
        presented = aside.ask(Presenter.present, prediction, shown, motion, effects)

        from studwall.studies.run.run_folder import write_prediction

        write_prediction(prediction, lambda: presented().files, effects, folder, paths)

    _print(presented(), as_json)
    common.tell(f"Results are in {folder.path}")


def _print(presented: "Presented", as_json: bool) -> None:
    if as_json:
        common.print_json(presented.as_json)
    else:
        common.show(presented.tables, *presented.sentences)
    common.warn(presented.notes)
