"""The command line. A command is one function in one module, and one line in COMMANDS.

Commands import their work inside the function, so that `--help` answers at once.
"""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

import preywatch
from basics.errors import InputError, SolverError
from preywatch.commands.analyze.cli import analyze
from preywatch.commands.assess.cli import assess
from preywatch.commands.compare.cli import compare
from preywatch.commands.fit.cli import fit
from preywatch.commands.gui.cli import gui
from preywatch.commands.habitat.cli import habitat
from preywatch.commands.presets.cli import presets
from preywatch.commands.run.cli import run
from preywatch.commands.sensitivity.cli import sensitivity
from preywatch.commands.solve.cli import solve
from preywatch.commands.sweep.cli import rerun, sweep
from preywatch.commands.watch.cli import watch
from preywatch.output import terminal

COMMANDS: tuple[Callable[..., None], ...] = (
    gui,
    presets,
    habitat,
    run,
    assess,
    sensitivity,
    compare,
    solve,
    analyze,
    fit,
    watch,
    sweep,
    rerun,
)
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"Preywatch {preywatch.__version__}")
        raise typer.Exit


Version = Annotated[
    bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
]


def _without_command(context: typer.Context, version: Version = False) -> None:
    """A predator-prey simulator that watches for extinction."""
    if context.invoked_subcommand is None:
        gui()


class _Commands(TyperGroup):
    def invoke(self, context: Any) -> Any:
        try:
            return super().invoke(context)
        except EOFError as error:  # Typer would take it for Ctrl-D at a prompt, and say "Aborted!"
            raise OSError(
                f"A file or a connection ended too soon ({str(error) or 'no more data'}). "
                "Check that the files you gave are whole, and try again."
            ) from error


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # Rich's help pages take longer to import than all the rest
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(invoke_without_command=True)(_without_command)
    for command in COMMANDS:
        app.command()(command)
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command and exit: with 0 for work done, 2 for bad input, 1 for other failures."""
    if arguments is None:
        # The collector would spend half a second on Numba's objects, coming in and going out.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    terminal.tolerate_any_encoding()
    try:
        with terminal.showing_warnings():
            try:
                build_app()(arguments, prog_name="preywatch")
            finally:
                _flush_output()
    except InputError as error:
        _fail(BAD_INPUT, str(error))
    except SolverError as error:
        _fail(FAILED, str(error))
    except MemoryError:
        _fail(FAILED, "Out of memory. Lower world.scale, or use a smaller grid.")
    except BrokenPipeError:
        sys.exit(FAILED)  # the reader, such as `head`, has seen enough
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _fail(FAILED, f"{where}{error.strerror or error}")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    sys.exit(0)


def _flush_output() -> None:
    try:
        print(end="", flush=True)
    except OSError:
        # Python would try again on its way out, and complain in its own words.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _fail(status: int, message: str) -> NoReturn:
    terminal.note(f"Error: {message}", style="red")
    sys.exit(status)
