"""Equations whose rates change with time."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.events import Event, Number

LEAST_FACTOR = 1e-12  # a season may bring a rate to nothing, and some numbers go by its inverse


def season(time: float, amplitude: float, period: float, peak: float) -> float:
    """The logarithm of the factor on a rate."""
    factor = 1 + amplitude * math.cos(2 * math.pi * (time - peak) / period)
    return math.log(factor if factor > LEAST_FACTOR else LEAST_FACTOR)


def weather(z: float, sd: float) -> float:
    """The same for a spell of weather. The factor's mean is 1."""
    return sd * z - sd * sd / 2


def powers_of(plain: Floats, doubled: Floats) -> Floats:
    """The exponent of a setting in each number of an event, found by doubling the setting."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.log2(doubled / plain), nan=0, posinf=0, neginf=0).round(9)


def _numbers(event: Event) -> list[Number]:
    steep = (weight for weight, _ in event.slowed_by_powers.values())
    return [event.rate, event.young, *event.slowed_by.values(), *steep]


class Forcing(NamedTuple):
    """How a list of events depends on some factors, each of which multiplies settings."""

    powers: tuple[Floats, ...]  # for each event, as [number in it, factor]

    @classmethod
    def of(cls, plain: Sequence[Event], doubled: Sequence[Sequence[Event]]) -> "Forcing":
        """`doubled` holds the events with each factor at 2."""
        tables = (
            np.array([_numbers(e) for e in same], float)
            for same in zip(plain, *doubled, strict=True)
        )
        return cls(tuple(powers_of(table[0], table[1:]).T for table in tables))

    def applied(self, events: Sequence[Event]) -> Callable[[Floats], list[Event]]:
        """A function from the factors' logarithms to those of the events that happen at all."""
        pairs = [pair for pair in zip(events, self.powers, strict=True) if pair[0].rate]
        moved = [(n, np.array(_numbers(e)), p) for n, (e, p) in enumerate(pairs) if p.any()]

        def events_at(logs: Floats) -> list[Event]:
            now = [event for event, _ in pairs]
            for place, numbers, powers in moved:
                now[place] = _with_numbers(now[place], (numbers * np.exp(powers @ logs)).tolist())
            return now

        return events_at


def _with_numbers(event: Event, numbers: list[float]) -> Event:
    rate, young, *weights = numbers
    steep = zip(event.slowed_by_powers.items(), weights[len(event.slowed_by) :], strict=True)
    return event._replace(
        rate=rate,
        young=young,
        slowed_by=dict(zip(event.slowed_by, weights, strict=False)),
        slowed_by_powers={other: (weight, power) for (other, (_, power)), weight in steep},
    )
