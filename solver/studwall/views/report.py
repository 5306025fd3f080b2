"""One self-contained HTML page, fit to print, with its pictures also saved beside it."""

import base64
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader
from matplotlib.figure import Figure

from studwall.io import atomic
from studwall.io.results.plot_forms import vector_form
from studwall.version import __version__
from studwall.views.style import rendered
from studwall.views.table import Table, printable

_TEMPLATES = Environment(loader=PackageLoader("studwall.views"), autoescape=True, trim_blocks=True, lstrip_blocks=True)


def as_files(name: str, figure: Figure) -> dict[str, bytes]:
    """The picture as PNG, and in the vector form that was asked for."""
    return {f"{name}.{form}": rendered(figure, form) for form in filter(None, ("png", vector_form.get()))}


class Report:
    """`drawn` holds pictures that have been rendered before, as `pictures` does: by the names of their files."""

    def __init__(self, kind: str, title: str, drawn: Mapping[str, bytes] | None = None) -> None:
        self.kind = kind
        self.title = printable(title)
        self.blocks: list[tuple[str, Any]] = []
        # The paragraph of methods that ends the page.
        self.methods = ""
        self.pictures = dict(drawn or {})

    def heading(self, text: str) -> None:
        self.blocks.append(("heading", text))

    @contextmanager
    def section(self, style: str) -> Iterator[None]:
        """What is added meanwhile is laid out as report.css has it for this class."""
        self.blocks.append(("open", style))
        yield
        self.blocks.append(("close", None))

    def facts(self, facts: Mapping[str, str | None]) -> None:
        """Labelled values in a row. Those that are not given are left out."""
        self.blocks.append(("facts", {label: printable(value) for label, value in facts.items() if value}))

    def text(self, text: str) -> None:
        self.blocks.append(("text", text))

    def notes(self, notes: Iterable[str]) -> None:
        self.blocks.append(("notes", list(notes)))

    def tables(self, *tables: Table) -> None:
        """Side by side where they fit."""
        self.blocks.append(("tables", [table for table in tables if table.rows]))

    def figure(self, name: str, figure: Figure | Callable[[], Figure], caption: str) -> None:
        """A function that makes the figure is called only if it has not been drawn before."""
        if isinstance(figure, Figure):
            self.pictures |= as_files(name, figure)
        elif f"{name}.png" not in self.pictures:
            self.pictures |= as_files(name, figure())
        self.blocks.append(("figure", (base64.b64encode(self.pictures[f"{name}.png"]).decode(), caption)))

    def motion(self, section: dict[str, Any]) -> None:
        """An animation, from `motion.animation`."""
        self.blocks.append(("motion", section))

    def files(self) -> dict[str, bytes]:
        return self.pictures | {"report.html": self.html()}

    def write(self, folder: Path) -> None:
        atomic.write_each(folder, self.files())

    def html(self) -> bytes:
        return _TEMPLATES.get_template("report.html").render(report=self, version=__version__).encode(errors="replace")
