"""The entry point."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer
from typer.models import CommandInfo

from studwall.cli import (
    audit,
    cache,
    compare,
    export,
    fit,
    library,
    new,
    optimise,
    rate,
    rooms,
    run,
    schema,
    serve,
    stud,
    suggest,
    sweep,
    validate,
    verify,
)
from studwall.cli.common import WARNED_OF_INPUT, tell, warn
from studwall.errors import InputError, InputWarning, SolverError
from studwall.io.results.plot_forms import plots_as
from studwall.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"studwall {__version__}")
        raise typer.Exit


@app.callback()
def _studwall(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Airborne and impact sound insulation of stud walls and floors."""


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    """2 for bad input, 130 for Ctrl-C and 1 for any other failure, each with one message.

    It also carries out --plots, for every command that has that option.
    """

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        WARNED_OF_INPUT.clear()

        def tell_once(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in WARNED_OF_INPUT:
                WARNED_OF_INPUT.append(str(message))
                warn([str(message)])

        try:
            with warnings.catch_warnings(), plots_as(arguments.get("plots"), "--plots"):
                warnings.simplefilter("always", InputWarning)
                warnings.showwarning = tell_once
                command(**arguments)
        except KeyboardInterrupt:
            tell("interrupted")
            raise typer.Exit(130) from None
        except (InputError, SolverError, OSError, MemoryError) as error:
            tell(f"error: {str(error) or 'out of memory'}")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

    return guarded


for _command in (
    new.new,
    run.run,
    compare.compare,
    suggest.suggest,
    rooms.rooms,
    audit.audit,
    stud.stud,
    validate.validate,
    sweep.sweep,
    fit.fit,
    optimise.optimise,
    export.export,
    verify.verify,
    serve.serve,
    rate.rate,
    library.library,
    schema.schema,
    cache.cache,
):
    app.command()(_with_exit_status(_command))


def _name_of(command: CommandInfo) -> str:
    return getattr(command.callback, "__name__", "")


def main() -> None:
    # A console with a narrow code page must not turn a wall's name into a crash.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # Until a study asks for more, the libraries of linear algebra need not start a thread on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # And a thread that has run out of work need not spin for a tenth of a second, on a core that others want.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    # Most objects are made by imports and never die, so the collector need not look so often, nor at all at the end.
    gc.set_threshold(50_000)
    # Setting up a command's options takes time, so only the one that was named is set up.
    named = [command for command in app.registered_commands if [_name_of(command)] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    try:
        app(prog_name="studwall")
    finally:
        gc.freeze()
