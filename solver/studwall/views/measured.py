"""A measured curve as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from studwall.ratings.rate import rate


def measured_json(measured: Mapping[int, float]) -> dict[str, Any]:
    return {
        **asdict(rate(measured)),
        "bands_hz": list(measured),
        "r_db": list(measured.values()),
        "column": getattr(measured, "column", None),
        "lower_bounds_hz": getattr(measured, "lower_bounds", ()),
        "warnings": getattr(measured, "warnings", ()),
    }
