"""Telling a caller how much of a long piece of work is done."""

from collections.abc import Callable

Progress = Callable[[float], None]  # is given the share done


def halves(progress: Progress | None) -> tuple[Progress | None, Progress | None]:
    """A `Progress` for each of two parts that take about as long as each other."""
    if progress is None:
        return None, None
    return (lambda done: progress(done / 2)), (lambda done: progress((1 + done) / 2))
