"""The long run of the equations, in plain words."""

from collections.abc import Callable, Iterable

import numpy as np

from ode_reference.fate import Fate

MOST_LEVELS = 4


def verdict(
    fate: Fate,
    *,
    plural: Callable[[str], str] = str,
    duration: Callable[[float], str] = "{:.3g} time units".format,
) -> str:
    """A few sentences. `plural` words a species' name, and `duration` a length of time."""
    names = np.array([plural(name) for name in fate.names], dtype=object)
    left, lost = names[fate.state > 0], names[(fate.state == 0) & (fate.start > 0)]
    if fate.outcome == "unbounded":
        return f"The {names[fate.state.argmax()]} will grow without bound."
    if fate.outcome == "unsettled":
        return (
            f"After {duration(fate.time)} the numbers had neither settled nor repeated. "
            "They may change very slowly, mix several cycles, or be chaotic."
        )
    if not len(left):
        return "Every species will die out." if len(lost) else "There is nothing here to grow."
    losses = f"The {_listed(lost)} will die out. " if len(lost) else ""
    if fate.cycle is None:
        return losses + _at_rest(fate, _listed(left), duration)
    cycling = f"{losses}The {_listed(left)} will rise and fall every {duration(fate.cycle.period)}"
    if fate.outcome == "limit cycle":
        return f"{cycling}. This is a limit cycle: after a small shock the same swings return."
    return f"{cycling}. The cycle is neutral: the start sets its size, and shocks never wear off."


def _at_rest(fate: Fate, left: str, duration: Callable[[float], str]) -> str:
    sizes = [f"{size:,.0f}" if size >= 1000 else f"{size:.4g}" for size in fate.state if size]
    levels = _listed(sizes) if len(sizes) <= MOST_LEVELS else "steady levels"
    point = fate.equilibrium
    if point is None or not point.stable:
        tipping = point is not None and point.eigenvalues[0].real > 0
        shock = "the least shock would upset that" if tipping else "nothing undoes a shock"
        return f"The {left} will rest at {levels}, but {shock}."
    settling = f"The {left} will settle at {levels}"
    if point.period is None:
        return f"{settling}, and return there after a small shock."
    damping = next(-value.real for value in point.eigenvalues if value.imag)
    return (
        f"{settling}, in swings that come every {duration(point.period)} "
        f"and halve in {duration(np.log(2) / damping)}."
    )


def _listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
