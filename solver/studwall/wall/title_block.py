"""What a report says of itself. None of it changes a result."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from studwall.wall.base import AnyCase, Part


def _as_text(given: Any) -> Any:
    """TOML reads 2026-03-01 as a date."""
    return given.isoformat() if isinstance(given, date) else given


Text = Annotated[str, Field(max_length=200, coerce_numbers_to_str=True), BeforeValidator(_as_text)]


class TitleBlock(Part):
    project: Text | None = None
    client: Text | None = None
    author: Text | None = None
    date: Text | None = None
    units: Annotated[Literal["metric", "us"], AnyCase] = "metric"
