from typing import Annotated

import typer

from studwall.cli import common
from studwall.errors import InputError


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 takes a free one.")] = 8765,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")] = False,
    threads: common.Threads = None,
) -> None:
    """Open a local page to build a wall and watch its curve."""
    try:
        from studwall.web.server import run_server
    except ModuleNotFoundError as error:
        if error.name not in ("starlette", "uvicorn"):
            raise
        raise InputError(
            'serve: needs a web server; install studwall with its [web] extra: pip install ".[web]"'
        ) from None
    run_server(port, not no_browser, threads, common.tell)
