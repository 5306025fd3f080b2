"""One prediction's report, from Python."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from studwall.io import atomic
from studwall.prediction.paths import with_account
from studwall.ratings.rate import HasBands
from studwall.results import Prediction
from studwall.studies.run.animated_band import check_animated_band, motion_of
from studwall.version import MODEL_REVISIONS
from studwall.views import prediction_report
from studwall.views.measured import overlay_of
from studwall.views.units import Units


def save_report(
    prediction: Prediction,
    path: str | PathLike[str],
    measured: Mapping[int, float] | HasBands | None = None,
    *,
    threads: int | None = None,
    animate_hz: int | None = None,
    units: str | None = None,
) -> None:
    """Writes the report of `studwall run`, as one HTML file that holds its own pictures.

    A prediction that has an `account` gets all of it, and any other the shares of the three paths.

    Args:
        prediction: What `predict` gave.
        path: The file. One that exists is replaced only once the new one is whole.
        measured: A curve to overlay.
        threads: The cores for finding the paths and the motion.
        animate_hz: A band in which to show a section of the wall as it moves.
        units: "metric" or "us". By default it is the wall's `report.units`.

    Examples:
        >>> prediction = studwall.predict(studwall.load_wall("wall.toml"), studwall.Settings(max_hz=125))
        >>> studwall.save_report(prediction, "wall.html")
    """
    curve = overlay_of(measured)
    shown_in = Units.named(units or prediction.wall.report.units)
    if animate_hz is not None:
        check_animated_band("animate_hz", animate_hz, prediction.hybrid.bands_hz)
    with_paths = prediction.account is not None
    strip = None
    if not with_paths:
        accounted = with_account(prediction, threads, with_strain=False)
        if prediction.model_revision == MODEL_REVISIONS[prediction.wall.model]:
            prediction = accounted
        elif accounted.account is not None:
            strip = accounted.account.limiting_paths
    motion = motion_of(prediction, animate_hz, shown_in, threads)
    page = prediction_report.report(
        prediction, curve, with_paths=with_paths, motion=motion, strip=strip, units=shown_in
    )
    atomic.save(Path(path), page.html())
