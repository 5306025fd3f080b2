"""One prediction as tables, JSON and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from studwall.prediction.simple_models import baseline
from studwall.ratings import bands
from studwall.ratings.rate import rate
from studwall.results import RATINGS, Curve, Prediction
from studwall.views import account as account_view
from studwall.views.drawing import draw_wall
from studwall.views.insulation import mark_paths, plot
from studwall.views.measured import measured_json
from studwall.views.report import Report
from studwall.views.table import Table, ratings_table
from studwall.wall.wall import Wall

Measured = Mapping[int, float] | None


def _rounded(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: [round(level, 3) for level in value] if isinstance(value, tuple) else value
        for name, value in values.items()
    }


def curve_json(curve: Curve | None) -> dict[str, Any] | None:
    return None if curve is None else _rounded({"r_db": curve.r_db, **asdict(curve.ratings)})


def as_json(prediction: Prediction, measured: Measured = None, with_paths: bool = False) -> dict[str, Any]:
    account = prediction.account
    return {
        "name": prediction.wall.name,
        "model": prediction.wall.model,
        "model_revision": prediction.model_revision,
        "bands_hz": prediction.hybrid.bands_hz,
        "hybrid": {
            **(curve_json(prediction.hybrid) or {}),
            "error_db": prediction.lines.error_db.round(4).tolist(),
            **(_rounded(asdict(prediction.interval)) if prediction.interval else {}),
            "limiting_path": account and account.limiting_paths,
        },
        "davy": curve_json(prediction.davy),
        "sharp": curve_json(baseline(prediction).get("Sharp")),
        "confidence": asdict(prediction.confidence),
        "warnings": prediction.warnings,
        **({"measured": measured_json(measured)} if measured else {}),
        **(account_view.as_json(account, prediction.hybrid.ratings) if account and with_paths else {}),
    }


def notes(prediction: Prediction) -> list[str]:
    return [*filter(None, [prediction.confidence.note]), *prediction.warnings]


def headline(prediction: Prediction) -> str:
    if not (ratings := prediction.hybrid.ratings.headline):
        return "The bands solved do not cover Rw or STC."
    return f"{ratings}. Nine tests in ten: {prediction.interval.headline}." if prediction.interval else ratings


def _bands_table(prediction: Prediction, others: Mapping[str, Mapping[int, float]]) -> Table:
    bands_hz = prediction.hybrid.bands_hz
    interval = prediction.interval
    columns: dict[str, Sequence[Any]] = {"Hz": bands_hz, "Hybrid": prediction.hybrid.r_db}
    if interval is not None:
        columns |= {"90 % from": interval.low_db, "to": interval.high_db}
    columns |= {name: [curve.get(band) for band in bands_hz] for name, curve in others.items()}
    if interval is not None:
        columns |= {"SD, rooms": interval.rooms_sd_db, "SD, model": interval.model_sd_db}
    columns["Solver's error"] = [f"{error:.2f}" for error in prediction.lines.error_db]
    if prediction.account and (paths := prediction.account.limiting_paths):
        columns["Limited by"] = paths
    return Table("R (dB)", list(columns), list(zip(*columns.values(), strict=True)))


def tables(prediction: Prediction, measured: Measured = None) -> list[Table]:
    """Bands, ratings, and the errors seen in validation."""
    others: dict[str, Mapping[int, float]] = {name: curve.by_band for name, curve in baseline(prediction).items()}
    rated = {"Hybrid": prediction.hybrid.by_band, **others, **({"Measured": measured} if measured else {})}
    if measured and bands.are_octaves(measured):
        others["Hybrid, octave"] = bands.in_octaves(prediction.hybrid.by_band)
        others["Measured, octave"] = measured
    elif measured:
        others["Measured"] = measured
    confidence = prediction.confidence
    seen = [
        [RATINGS[name], error.walls, f"{error.bias:+.1f}", error.mean, round(error.worst)]
        for name, error in confidence.errors.items()
    ]
    return [
        _bands_table(prediction, others),
        ratings_table({name: rate(curve) for name, curve in rated.items()}),
        Table(
            f"Errors seen for {confidence.wall_class} (dB)",
            ["", "Walls", "Bias", "Mean abs.", "Worst"],
            seen,
            confidence.basis,
        ),
    ]


def wall_table(wall: Wall) -> Table:
    return Table("As modelled", ["Part", "Build"], wall.description)


def report(
    prediction: Prediction,
    measured: Measured = None,
    *,
    with_paths: bool = False,
    motion: dict[str, Any] | None = None,
    strip: Sequence[str] | None = None,
) -> Report:
    """`with_paths` gives the whole account. A result that has none may have a `strip` of the limiting paths."""
    page = Report("prediction", prediction.wall.name)
    figure = plot(prediction, measured)
    caption = "Sound reduction index in one-third-octave bands."
    if strip is not None:
        mark_paths(figure, prediction.hybrid.bands_hz, strip)
        caption += (
            " This result is of an earlier revision. The strip divides it between cavity and frame as today's does."
        )
    page.text(headline(prediction))
    page.figure("insulation", figure, caption)
    page.notes([*notes(prediction), *getattr(measured, "warnings", ())])
    page.tables(*tables(prediction, measured))
    if prediction.account is not None:
        account_view.add_to(page, prediction.account, prediction.hybrid.ratings, with_paths)
    if motion is not None:
        page.heading("How it moves")
        page.motion(motion)
    page.heading("The wall")
    page.tables(wall_table(prediction.wall))
    page.figure("wall", draw_wall(prediction.wall), "Plan section, and the fixings seen from leaf 1's side.")
    return page
