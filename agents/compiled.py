"""How rules become machine code. Nothing here is ecology."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

# Rules allocate nothing, so they can do without Numba's reference counts (`_nrt`), which would
# cost a small world more than its animals do.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def rule(function: F) -> F:
    """Compile a function that compiled code calls. It is cached as part of its callers."""
    return numba.njit(**OPTIONS, no_cpython_wrapper=True)(function)


def inlined(function: F) -> F:
    """A rule that is called for one animal at a time, and so must cost no call."""
    return numba.njit(**OPTIONS, no_cpython_wrapper=True, forceinline=True)(function)


def stage(function: F) -> F:
    """A list of rules. It becomes part of its caller, which saves compiling them all once more."""
    return numba.njit(**OPTIONS, no_cpython_wrapper=True, inline="always")(function)


def entry(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk."""
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(function.__module__))
    try:
        return numba.njit(**OPTIONS, cache=True)(function)
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def _cache_folder(module: str) -> Path:
    """A folder named after the source: Numba alone misses a change to a rule in another file."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), *_compiled_files(here.parent / module.split(".")[0])]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    digest += "-checked" if numba.config.BOUNDSCHECK else ""
    home = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("preywatch"))
    for folder in (home / digest, Path(tempfile.gettempdir()) / f"preywatch-{_user()}-{digest}"):
        with suppress(OSError):
            folder.mkdir(0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            # Numba runs what it finds there, so a shared place will do only if the folder is ours.
            if folder.parent == home or folder.lstat().st_uid == _user():
                return folder
    return Path(tempfile.mkdtemp(prefix="preywatch-"))


def _user() -> int:
    return os.getuid() if hasattr(os, "getuid") else 0  # Windows gives each user a temporary folder


def _compiled_files(package: Path) -> list[Path]:
    return [p for p in sorted(package.glob("*.py")) if b"agents.compiled" in p.read_bytes()]


class _Announcer(event.Listener):
    """Explains the wait, once."""

    told = False

    def on_start(self, started: event.Event) -> None:
        ours = started.data["dispatcher"].targetoptions.items() >= OPTIONS.items()
        if ours and not self.told:
            self.told = True
            logging.getLogger("preywatch").warning(
                "Compiling the simulation for this computer. Later runs start at once."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
