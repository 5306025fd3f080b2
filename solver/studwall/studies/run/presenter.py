"""All that `studwall run` shows of a prediction.

Importing the plots' library and drawing take as long as a draft's solution, so they are done on another core. That is
why the views are imported only where they are used.
"""

import importlib
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from studwall.results import Prediction
    from studwall.studies.run.sensitivity import Effect
    from studwall.views.report import Report
    from studwall.views.table import Table
    from studwall.views.units import Units
    from studwall.wall.wall import Wall


class Shown(NamedTuple):
    """What the user chose to see: a curve to overlay, the whole account or only its paths, and the units."""

    measured: Mapping[int, float] | None
    with_paths: bool
    units: "Units"


class Presented(NamedTuple):
    """The report's files by their names, and what is printed: JSON, or sentences and tables; and the notes."""

    files: dict[str, bytes]
    as_json: dict[str, Any]
    sentences: list[str]
    tables: "list[Table]"
    notes: list[str]


class Presenter:
    """Each picture is drawn once, as soon as what it shows is known."""

    def __init__(self) -> None:
        self._drawn: dict[str, bytes] = {}

    def _report(self, prediction: "Prediction", shown: Shown, motion: dict[str, Any] | None = None) -> "Report":
        from studwall.views.prediction_report import report

        measured, with_paths, units = shown
        return report(prediction, measured, with_paths=with_paths, motion=motion, units=units, drawn=self._drawn)

    def import_views(self) -> None:
        """It needs no wall, so it can start while that is read."""
        importlib.import_module("studwall.views.prediction_report")

    def draw_wall(self, wall: "Wall", shown: Shown) -> None:
        from studwall.views.prediction_report import drawings_of
        from studwall.views.report import as_files

        for name, draw in drawings_of(wall, shown.units).items():
            self._drawn |= as_files(name, draw())

    def draw_results(self, prediction: "Prediction", shown: Shown) -> None:
        """It has all of the account but its limit, which no picture shows."""
        self._drawn = self._report(prediction, shown).pictures

    def present(
        self, prediction: "Prediction", shown: Shown, motion: dict[str, Any] | None, effects: Sequence["Effect"]
    ) -> Presented:
        from studwall.views import account, prediction_report

        page = self._report(prediction, shown, motion)
        as_json = prediction_report.as_json(prediction, shown.measured, shown.with_paths)
        sentences = [prediction.wall.name, prediction_report.headline(prediction, shown.units)]
        tables = prediction_report.tables(prediction, shown.measured, shown.units)
        if effects:
            from studwall.studies.run import sensitivity_report

            sensitivity_report.add_to(page, effects, prediction.as_built.bands_hz)
            as_json["sensitivity"] = sensitivity_report.as_json(effects)
            tables.append(sensitivity_report.table(effects))
        if shown.with_paths and prediction.account is not None:
            tables += account.tables(prediction.account)
            sentences += filter(None, [account.limit_sentence(prediction, shown.units)])
        return Presented(page.files(), as_json, sentences, tables, prediction_report.notes(prediction))
