"""Compiles every build of the engine ahead of need, so that a change of scenario does not wait."""

import os
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path

from agents.cache import ROOT, is_missing
from world.engine.builds import ENGINES
from world.simulation import Simulation


@cache
def precompile_in_background() -> "subprocess.Popen[bytes] | None":
    """Once, in a process of low priority that ends with this one. None if nothing is missing."""
    if not any(map(is_missing, ENGINES.values())):
        return None
    return subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=ROOT,  # so that our modules are found, and not a user's of the same name
        env=os.environ | _absolute_cache_folder(),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),  # on Windows
    )


def _absolute_cache_folder() -> dict[str, str]:
    folder = os.environ.get("NUMBA_CACHE_DIR")
    return {"NUMBA_CACHE_DIR": str(Path(folder).resolve())} if folder else {}


def precompile() -> None:
    world = Simulation(seed=0).ecosystem
    for build in ENGINES:
        world.build = build
        world.advance(1)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # which returns when the parent's end of the pipe closes
    os._exit(0)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    precompile()
