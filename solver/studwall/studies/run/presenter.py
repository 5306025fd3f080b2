"""All that `studwall run` shows of a prediction.

Importing the plots' library and drawing take as long as a draft's solution, so they are done on another core. That is
why the views are imported only where they are used.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from studwall.views.table import Table
from studwall.views.units import Units
from studwall.wall.wall import Wall

if TYPE_CHECKING:
    from studwall.results import Prediction
    from studwall.studies.run.sensitivity import Effect
    from studwall.views.report import Report


class Presented(NamedTuple):
    """The report's files by their names, and what is printed: JSON, or sentences and tables; and the notes."""

    files: dict[str, bytes]
    as_json: dict[str, Any]
    sentences: list[str]
    tables: list[Table]
    notes: list[str]


@dataclass
class Presenter:
    """Each picture is drawn once, as soon as what it shows is known."""

    wall: Wall
    measured: Mapping[int, float] | None
    with_paths: bool
    units: Units
    _drawn: dict[str, bytes] = field(default_factory=dict)

    def _report(self, prediction: "Prediction", motion: dict[str, Any] | None = None) -> "Report":
        from studwall.views.prediction_report import report

        return report(
            prediction, self.measured, with_paths=self.with_paths, motion=motion, units=self.units, drawn=self._drawn
        )

    def draw_wall(self) -> None:
        from studwall.views.prediction_report import drawings_of
        from studwall.views.report import as_files

        for name, draw in drawings_of(self.wall, self.units).items():
            self._drawn |= as_files(name, draw())

    def draw_results(self, prediction: "Prediction") -> None:
        """It has all of the account but its limit, which no picture shows."""
        self._drawn = self._report(prediction).pictures

    def present(
        self, prediction: "Prediction", motion: dict[str, Any] | None, effects: Sequence["Effect"]
    ) -> Presented:
        from studwall.views import account, prediction_report

        page = self._report(prediction, motion)
        as_json = prediction_report.as_json(prediction, self.measured, self.with_paths)
        sentences = [self.wall.name, prediction_report.headline(prediction, self.units)]
        tables = prediction_report.tables(prediction, self.measured, self.units)
        if effects:
            from studwall.studies.run import sensitivity_report

            sensitivity_report.add_to(page, effects, prediction.as_built.bands_hz)
            as_json["sensitivity"] = sensitivity_report.as_json(effects)
            tables.append(sensitivity_report.table(effects))
        if self.with_paths and prediction.account is not None:
            tables += account.tables(prediction.account)
            sentences += filter(None, [account.limit_sentence(prediction, self.units)])
        return Presented(page.files(), as_json, sentences, tables, prediction_report.notes(prediction))
