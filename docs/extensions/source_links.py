"""Makes a link such as [`miki`](../../solver/studwall/hybrid/operators/porous.py) open that function's source.

A link to a function that its file does not define fails the build.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx

PACKAGE = Path(__file__).parents[2] / "solver" / "studwall"
LINK = re.compile(r"\[`(?P<name>[\w.]+)`\]\(\.\./\.\./solver/studwall/(?P<module>[\w/]+)\.py\)")


def source_of(module: str) -> str:
    return (PACKAGE / f"{module}.py").read_text("utf-8")


def line_number_of(module: str, name: str) -> int:
    node = ast.parse(source_of(module))
    for part in name.split("."):
        definitions = [child for child in node.body if getattr(child, "name", None) == part]
        if not definitions:
            raise LookupError(f"the manual links to {name}, which {module}.py does not define")
        node = definitions[0]
    return node.lineno


def rewrite_links(app: Sphinx, page: str, text: list[str]) -> None:
    def anchor(link: re.Match[str]) -> str:
        address = f"../source/{link['module']}.html#line-{line_number_of(link['module'], link['name'])}"
        return f'<a href="{address}">`{link["name"]}`</a>'

    text[0] = LINK.sub(anchor, text[0])


def source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    pages = Path(app.srcdir).rglob("*.md")
    for module in sorted({link["module"] for page in pages for link in LINK.finditer(page.read_text("utf-8"))}):
        code = highlight(source_of(module), PythonLexer(), HtmlFormatter(linespans="line"))
        yield f"source/{module}", {"title": f"{module}.py", "body": f"<h1>{module}.py</h1>{code}"}, "page.html"


def setup(app: Sphinx) -> None:
    app.connect("source-read", rewrite_links)
    app.connect("html-collect-pages", source_pages)
