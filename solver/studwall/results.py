"""What a prediction is: immutable, and complete with the wall, settings and version that gave it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from studwall.account import Account
from studwall.arrays import Array
from studwall.composite import Composite
from studwall.hybrid.lines import Lines
from studwall.hybrid.settings import Settings
from studwall.impact import Impact
from studwall.notebook import html_table
from studwall.ratings.impact import ImpactRatings
from studwall.ratings.rate import Ratings, rate
from studwall.wall.wall import Wall

# The ratings by which predictions are judged, with their printed names.
RATINGS = {"rw": "Rw", "rw_c": "Rw+C", "rw_ctr": "Rw+Ctr", "stc": "STC", "ln_w": "Ln,w", "iic": "IIC"}


def rating_values(ratings: Ratings, impact: ImpactRatings | None = None) -> dict[str, int]:
    """Those of RATINGS that are known."""
    sums = {
        "rw": (ratings.rw,),
        "rw_c": (ratings.rw, ratings.c),
        "rw_ctr": (ratings.rw, ratings.ctr),
        "stc": (ratings.stc,),
        "ln_w": (impact.ln_w if impact else None,),
        "iic": (impact.iic if impact else None,),
    }
    return {name: sum(filter(None, terms)) for name, terms in sums.items() if None not in terms}


@dataclass(frozen=True)
class Curve:
    """The sound reduction index by band, with its ratings. `numpy.asarray` gives its levels.

    Attributes:
        bands_hz: The nominal bands.
        r_db: R in each.
        ratings: Its single-number ratings.

    Examples:
        >>> curve = studwall.Curve.of([125, 250, 500, 1000, 2000], [36, 45, 52, 55, 56])
        >>> curve
        Curve(125-2000 Hz, Rw 54 (-2; -6))
        >>> curve.by_band[500], float(numpy.asarray(curve).max())
        (52.0, 56.0)
    """

    bands_hz: tuple[int, ...]
    r_db: tuple[float, ...]
    ratings: Ratings

    @classmethod
    def of(cls, bands_hz: Iterable[int], r_db: Iterable[float]) -> "Curve":
        """From bands in Hz and levels in dB, as lists or arrays."""
        bands = tuple(map(int, bands_hz))
        levels = tuple(map(float, r_db))
        return cls(bands, levels, rate(dict(zip(bands, levels, strict=True))))

    @property
    def by_band(self) -> dict[int, float]:
        """R in dB, keyed by band."""
        return dict(zip(self.bands_hz, self.r_db, strict=True))

    def to_arrays(self) -> tuple[Array, Array]:
        """The bands in Hz, and R in dB."""
        return np.array(self.bands_hz), np.array(self.r_db)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.r_db, dtype=dtype)

    @property
    def _summary(self) -> str:
        return ", ".join(filter(None, (f"{self.bands_hz[0]}-{self.bands_hz[-1]} Hz", self.ratings.headline)))

    def __repr__(self) -> str:
        return f"Curve({self._summary})"

    def _repr_html_(self) -> str:
        return html_table(self._summary, ["Hz", *self.bands_hz], [["R (dB)", *self.r_db]])


@dataclass(frozen=True)
class SeenError:
    """Predicted minus measured over some validation walls, dB."""

    walls: int
    bias: float
    mean: float
    worst: float

    @classmethod
    def of(cls, errors: Sequence[float]) -> "SeenError":
        sizes = list(map(abs, errors))
        return cls(len(errors), round(fmean(errors), 2), round(fmean(sizes), 2), max(sizes))


@dataclass(frozen=True)
class Confidence:
    """The errors seen for this class of wall, by rating ("rw", "rw_c", "rw_ctr", "stc"), and why they may not hold.

    `basis` says in a few sentences what those errors rest on, and where Davy's model does better.
    """

    wall_class: str
    errors: dict[str, SeenError]
    note: str | None
    basis: str | None = None

    def __hash__(self) -> int:
        return hash((self.wall_class, self.note))


@dataclass(frozen=True)
class Interval:
    """Where one laboratory test should fall nine times in ten, in dB.

    `rooms_sd_db` and `model_sd_db` are the standard deviations of its two parts, by band. A rating's limits are None
    if the bands do not cover it.
    """

    low_db: tuple[float, ...]
    high_db: tuple[float, ...]
    rooms_sd_db: tuple[float, ...]
    model_sd_db: tuple[float, ...]
    rw_low: int | None = None
    rw_high: int | None = None
    stc_low: int | None = None
    stc_high: int | None = None

    @property
    def headline(self) -> str:
        """Such as "Rw 41 to 48, STC 40 to 48"; empty if neither is covered."""
        limits = {"Rw": (self.rw_low, self.rw_high), "STC": (self.stc_low, self.stc_high)}
        return ", ".join(f"{name} {low} to {high}" for name, (low, high) in limits.items() if low is not None)

    def __repr__(self) -> str:
        return f"Interval({self.headline or f'{len(self.low_db)} bands'})"


@dataclass(frozen=True)
class Prediction:
    """What `predict` gives.

    Attributes:
        wall: The wall that was solved.
        settings: How finely.
        version: Of studwall.
        lines: The transmission at every frequency.
        hybrid: The hybrid model's curve.
        davy: Davy's. It is None where his model does not apply, and `warnings` then says why.
        confidence: The errors that validation found for this class of wall.
        warnings: What a reader of the result should know.
        interval: The 90 % interval for one laboratory test. It is None in a result that 0.1.0 stored.
        model_revision: Of the physics of the wall's model.
        account: Where the sound goes, if `predict` was asked for the paths.
        impact: A floor's impact sound.
        composite: The wall with its openings and leaks, if it has any. `hybrid` is the wall alone.

    Examples:
        >>> prediction = studwall.predict(studwall.load_wall("wall.toml"), studwall.Settings(max_hz=125))
        >>> prediction
        Prediction('My wall', refined, 50-125 Hz)
        >>> prediction.interval.low_db[0] < prediction.hybrid.r_db[0] < prediction.interval.high_db[0]
        True
    """

    wall: Wall
    settings: Settings
    version: str
    lines: Lines
    hybrid: Curve
    davy: Curve | None
    confidence: Confidence
    warnings: tuple[str, ...]
    interval: Interval | None = None
    model_revision: int = 1
    account: Account | None = None
    impact: Impact | None = None
    composite: Composite | None = None

    @property
    def as_built(self) -> Curve:
        """What a test of the whole would measure: the composite if there is one, and else `hybrid`."""
        whole = self.composite
        return self.hybrid if whole is None else Curve(whole.bands_hz, whole.r_db, whole.ratings)

    def __repr__(self) -> str:
        return f"Prediction({self.wall.name!r}, {self.wall.model}, {self.hybrid._summary})"

    def _repr_html_(self) -> str:
        rows: list[list[Any]] = [["Hybrid", *self.hybrid.r_db]]
        if self.interval is not None:
            rows += [["90 % from", *self.interval.low_db], ["to", *self.interval.high_db]]
        if self.davy is not None:
            rows.append(["Davy", *self.davy.r_db])
        if self.composite is not None:
            rows.append(["With openings and leaks", *map(self.composite.by_band.get, self.hybrid.bands_hz)])
        if self.impact is not None:
            rows.append([self.impact.ratings.headline or "Ln", *self.impact.ln_db])
        return html_table(f"{self.wall.name}: {self.hybrid._summary}", ["Hz", *self.hybrid.bands_hz], rows)
