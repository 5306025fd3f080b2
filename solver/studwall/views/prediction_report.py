"""One prediction as tables, JSON and a report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from studwall.prediction.simple_models import baseline
from studwall.ratings import bands
from studwall.ratings.rate import rate
from studwall.results import RATINGS, Curve, Prediction
from studwall.views import account as account_view
from studwall.views import composite as composite_view
from studwall.views import impact as impact_view
from studwall.views import laboratory, methods
from studwall.views.build_up import build_up
from studwall.views.drawing import draw_fixings, draw_section
from studwall.views.insulation import mark_paths, plot
from studwall.views.measured import measured_json, source_sentences
from studwall.views.report import Report
from studwall.views.table import Table, impact_ratings_table, ratings_table
from studwall.views.units import METRIC, Units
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
    found = {
        "name": prediction.wall.name,
        "model": prediction.wall.model,
        "model_revision": prediction.model_revision,
        "draft": prediction.settings.quick,
        "bands_hz": prediction.hybrid.bands_hz,
        "hybrid": {
            **(curve_json(prediction.hybrid) or {}),
            "error_db": prediction.lines.error_db.round(4).tolist(),
            **(_rounded(asdict(prediction.interval)) if prediction.interval else {}),
            "limiting_path": account and account.limiting_paths,
            "laboratory_bands_hz": prediction.laboratory_bands_hz,
        },
        "alone": curve_json(prediction.alone),
        "davy": curve_json(prediction.davy),
        "sharp": curve_json(baseline(prediction).get("Sharp")),
        "confidence": asdict(prediction.confidence),
        "warnings": prediction.warnings,
    }
    if prediction.impact is not None:
        found["impact"] = impact_view.as_json(prediction.impact)
    if prediction.composite is not None:
        found["composite"] = composite_view.as_json(prediction.composite, prediction.hybrid.bands_hz)
    if measured:
        found["measured"] = measured_json(measured)
    if account and with_paths:
        found |= account_view.as_json(account, prediction)
    return found


def notes(prediction: Prediction) -> list[str]:
    """All that a reader of the result should know."""
    found = [*filter(None, [prediction.confidence.note]), *prediction.warnings]
    if prediction.settings.quick:
        margin_db = prediction.lines.draft_margin_db
        found.insert(0, f"this is a draft, whose bands may be up to {margin_db:.1f} dB from the full solution")
    return found


def _notes_for_a_client(prediction: Prediction) -> list[str]:
    """The notes that bear on the predicted numbers. The rest are about the simple model that stands beside them."""
    return [note for note in notes(prediction) if not note.startswith("Davy's model")]


def headline(prediction: Prediction, units: Units = METRIC) -> str:
    """The ratings with their intervals, in a few sentences."""
    if not (ratings := units.headline(prediction.hybrid.ratings)):
        return "The bands solved do not cover Rw or STC."
    sentences = [f"{'Draft: ' * prediction.settings.quick}{ratings}."]
    if prediction.interval is not None:
        sentences.append(f"Nine tests in ten: {units.lead_first(prediction.interval.headline)}.")
    if (impact := prediction.impact) is not None:
        sentences.append(
            f"Impact: {units.headline(impact.ratings)}; nine in ten: {units.lead_first(impact.interval_headline)}."
        )
    sentences += laboratory.sentences(prediction, units)
    if prediction.composite is not None and (whole := units.headline(prediction.composite.ratings)):
        sentences.append(f"With its openings and leaks: {whole}.")
    return " ".join(sentences)


def _columns(prediction: Prediction, name: str, units: Units) -> dict[str, Sequence[Any]]:
    """What every table by band starts with."""
    bands_hz = prediction.hybrid.bands_hz
    columns: dict[str, Sequence[Any]] = {"Hz": bands_hz, name: prediction.hybrid.r_db}
    if prediction.interval is not None:
        columns |= {"90 % from": prediction.interval.low_db, "to": prediction.interval.high_db}
    if prediction.composite is not None:
        columns["As built"] = [prediction.composite.by_band.get(band) for band in bands_hz]
    if prediction.impact is not None:
        columns["Ln"] = prediction.impact.ln_db
    if any(limited := laboratory.marks(prediction, units)):
        columns["Lab. limits"] = limited
    return columns


def _by_band(title: str, prediction: Prediction, columns: Mapping[str, Sequence[Any]]) -> Table:
    return Table(
        title + ", draft" * prediction.settings.quick, list(columns), list(zip(*columns.values(), strict=True))
    )


def _bands_table(prediction: Prediction, others: Mapping[str, Mapping[int, float]], units: Units) -> Table:
    columns = _columns(prediction, "Hybrid", units)
    if prediction.alone is not None:
        columns["Alone"] = prediction.alone.r_db
    columns |= {name: [curve.get(band) for band in prediction.hybrid.bands_hz] for name, curve in others.items()}
    if prediction.interval is not None:
        columns |= {"SD, rooms": prediction.interval.rooms_sd_db, "SD, model": prediction.interval.model_sd_db}
    columns["Solver's error"] = [f"{error:.2f}" for error in prediction.lines.error_db]
    if prediction.account and (paths := prediction.account.limiting_paths):
        columns["Limited by"] = paths
    return _by_band(f"{units.symbol} (dB)", prediction, columns)


def _errors_table(prediction: Prediction) -> Table:
    confidence = prediction.confidence
    seen = [
        [RATINGS[name], error.walls, f"{error.bias:+.1f}", error.mean, round(error.worst)]
        for name, error in confidence.errors.items()
    ]
    header = ["", f"{prediction.wall.element.capitalize()}s", "Bias", "Mean abs.", "Worst"]
    return Table(f"Errors seen for {confidence.wall_class} (dB)", header, seen, confidence.basis)


def tables(prediction: Prediction, measured: Measured = None, units: Units = METRIC) -> list[Table]:
    """Bands, ratings, and the errors seen in validation."""
    others: dict[str, Mapping[int, float]] = {name: curve.by_band for name, curve in baseline(prediction).items()}
    rated = {"Hybrid": prediction.hybrid.ratings}
    rated |= {"Alone": prediction.alone.ratings} if prediction.alone else {}
    rated |= {"As built": prediction.composite.ratings} if prediction.composite else {}
    rated |= {name: curve.ratings for name, curve in baseline(prediction).items()}
    if measured:
        is_apparent = getattr(measured, "quantity", "R") != "R"
        rated["Measured R'" if is_apparent else "Measured"] = rate(measured)
    if measured and bands.are_octaves(measured):
        others["Hybrid, octave"] = bands.in_octaves(prediction.hybrid.by_band)
        others["Measured, octave"] = measured
    elif measured:
        others["Measured"] = measured
    found = [
        _bands_table(prediction, others, units),
        ratings_table(rated),
    ]
    if prediction.impact is not None:
        of_floor = {"Alone": prediction.impact.alone_ratings} if prediction.impact.alone_db else {}
        found.append(impact_ratings_table({"Hybrid": prediction.impact.ratings} | of_floor))
    if prediction.composite is not None:
        found.append(composite_view.table(prediction.composite, units))
    return [*found, _errors_table(prediction)]


def wall_table(wall: Wall) -> Table:
    return build_up(wall, Units.named(wall.report.units))


def title_block(page: Report, wall: Wall) -> None:
    given = wall.report
    page.facts({"Project": given.project, "Client": given.client, "Author": given.author, "Date": given.date})


def _ratings(page: Report, prediction: Prediction, units: Units) -> None:
    element = prediction.wall.element
    label = "Without its openings and leaks" if prediction.composite else "Airborne sound"
    if prediction.interval is not None and prediction.interval.headline:
        label += f" (90 %: {units.lead_first(prediction.interval.headline)})"
    facts = {}
    if prediction.composite is not None:
        facts["With its openings and leaks"] = units.headline(prediction.composite.ratings)
    facts[label] = units.headline(prediction.hybrid.ratings)
    if (impact := prediction.impact) is not None:
        facts[f"Impact sound (90 %: {units.lead_first(impact.interval_headline)})"] = units.headline(impact.ratings)
    page.facts(facts)
    if of_laboratory := laboratory.sentences(prediction, units):
        page.text(" ".join(of_laboratory))
    if not prediction.hybrid.ratings.headline:
        page.text(headline(prediction))
    kind = "draft prediction" if prediction.settings.quick else "prediction"
    unchecked = "" if prediction.confidence.errors else f" No measurement has checked this kind of {element}."
    page.text(
        f"This is a {kind} for a laboratory, and not a test result. Nine tests in ten should fall within the 90 % "
        f"ranges. In a building, flanking and workmanship usually take several decibels more.{unchecked}"
    )
    if prediction.composite is not None:
        page.text(composite_view.sentence(prediction.composite, units))
    page.notes(map(units.in_text, _notes_for_a_client(prediction)))


def _insulation(prediction: Prediction, measured: Measured, strip: Sequence[str] | None, units: Units) -> Figure:
    figure = plot(prediction, measured, units="us" if units.is_us else "metric")
    if strip is not None:
        mark_paths(figure, prediction.hybrid.bands_hz, strip)
    return figure


def drawings_of(wall: Wall, units: Units) -> dict[str, Callable[[], Figure]]:
    """How to draw those of the report's pictures that need no result, by their names."""
    drawings: dict[str, Callable[[], Figure]] = {"wall": partial(draw_section, wall, units)}
    if wall.layouts or wall.linings:
        drawings["fixings"] = partial(draw_fixings, wall, units)
    return drawings


def _first_sheet(
    page: Report, prediction: Prediction, measured: Measured, strip: Sequence[str] | None, units: Units
) -> None:
    """What a client reads."""
    title_block(page, prediction.wall)
    with page.section("ratings"):
        _ratings(page, prediction, units)
    with page.section("build-up"):
        page.figure("wall", drawings_of(prediction.wall, units)["wall"], "A section, to scale.")
        page.tables(build_up(prediction.wall, units))
    caption = " ".join(["Predicted, in one-third-octave bands.", *source_sentences(measured)])
    if any(laboratory.marks(prediction)):
        caption += f" Where the laboratory limits a band, the {prediction.wall.element} itself is better than shown."
    if strip is not None:
        caption += " This result is of an earlier revision. The strip divides it among the paths as today's does."
    with page.section("results"):
        page.figure("insulation", partial(_insulation, prediction, measured, strip, units), caption)
        page.tables(_by_band("By band (dB)", prediction, _columns(prediction, units.symbol, units)))


def report(
    prediction: Prediction,
    measured: Measured = None,
    *,
    with_paths: bool = False,
    motion: dict[str, Any] | None = None,
    strip: Sequence[str] | None = None,
    units: Units | None = None,
    drawn: Mapping[str, bytes] | None = None,
) -> Report:
    """`with_paths` gives the whole account. A result that has none may have a `strip` of the limiting paths."""
    wall = prediction.wall
    units = units or Units.named(wall.report.units)
    page = Report("draft prediction" if prediction.settings.quick else "prediction", wall.name, drawn)
    page.methods = methods.of_predictions([prediction])
    with page.section("client"):
        _first_sheet(page, prediction, measured, strip, units)
    account_view.add_to(page, prediction, with_paths, units)
    if motion is not None:
        page.heading("How it moves")
        page.motion(motion)
    page.heading("In detail, and how far to trust it")
    further = [note for note in notes(prediction) if note not in _notes_for_a_client(prediction)]
    page.notes(map(units.in_text, [*further, *getattr(measured, "warnings", ())]))
    page.tables(*tables(prediction, measured, units))
    if fixings := drawings_of(wall, units).get("fixings"):
        page.figure("fixings", fixings, "The members and screws, as they were modelled.")
    return page
