"""A measured curve as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from studwall.ratings.impact import rate_impact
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


def measured_impact_json(measured: Mapping[int, float]) -> dict[str, Any]:
    return {
        **asdict(rate_impact(measured)),
        "bands_hz": list(measured),
        "ln_db": list(measured.values()),
        "column": getattr(measured, "column", None),
        "upper_bounds_hz": getattr(measured, "lower_bounds", ()),
        "warnings": getattr(measured, "warnings", ()),
    }
