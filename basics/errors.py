"""The errors that are no fault of the program."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, key or row, and the remedy."""


class SolverError(ArithmeticError):
    """The equations could not be followed to the end. The message says how far, and why."""


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Prefix the message of any `InputError` with the file or key that caused it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
