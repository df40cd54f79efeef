"""Tasks and their replies as plain bytes, for workers that were installed by someone else.

A scheduler then needs no Preywatch, no bytecode reaches another Python, and a clone can work with
an installed package, whose modules have other names.
"""

import io
import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

import preywatch
from preywatch.layout import local_name


def wrap(task: Callable[[], Any]) -> Callable[[], bytes]:
    """The task in terms of the standard library alone. Give what it returns to `unwrap`."""
    return partial(pickle.loads, pickle.dumps(_SelfRunningTask(task)))


def unwrap(reply: bytes) -> Any:
    """What the task returned. Raises what it raised."""
    answer, error = _Reader(io.BytesIO(reply)).load()
    if error is not None:
        raise error
    return answer


class _SelfRunningTask:
    """Unpickling it carries out its task."""

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return _carry_out, (preywatch.__version__, pickle.dumps(self._task))


def _carry_out(version: str, pickled: bytes) -> bytes:
    if preywatch.__version__ != version:
        raise ImportError(f"it has Preywatch {preywatch.__version__}")
    try:
        return pickle.dumps((_Reader(io.BytesIO(pickled)).load()(), None))
    except Exception as error:
        return pickle.dumps((None, error))


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        try:
            return super().find_class(local_name(module), name)
        except AttributeError:
            raise ImportError(f"the versions of {module} differ") from None
