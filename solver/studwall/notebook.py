"""How results show themselves at a prompt and in a notebook, and how those that hold arrays compare."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from html import escape
from typing import Any


def html_table(caption: str, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Floats to 0.1, and a dash for None."""

    def line(tag: str, values: Sequence[Any]) -> str:
        cells = (
            "–" if value is None else f"{value:.1f}" if isinstance(value, float) else str(value) for value in values
        )
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><caption>{escape(caption)}</caption>{line('th', header)}{body}</table>"


def same(first: Any, second: Any) -> bool:
    """Equality that looks into dataclasses, dicts and arrays."""
    if is_dataclass(first) and type(first) is type(second):
        return all(same(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[key], second[key]) for key in first)
    if hasattr(first, "shape") or hasattr(second, "shape"):
        return getattr(first, "shape", None) == getattr(second, "shape", None) and bool((first == second).all())
    return bool(first == second)
