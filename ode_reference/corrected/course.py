"""Follows the corrected equations through time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.corrected.system import LAST_ANIMAL, Start, System, SystemState
from ode_reference.events import Cause, Event
from ode_reference.solving.integrate import CEILING, EventsAt

MOST_STEPS, FEWEST_STEPS = 20_000, 8
CATASTROPHE_SPAN = 1e-10  # how long one takes, as a share of the time so far


class Course(NamedTuple):
    """A solution, by time first, in units of the equations. NaN from where it cannot be followed.

    `realised`, `adult` and `old_age` are what space and age make of the rates: see `events_at`.
    """

    events: tuple[Event, ...]
    times: Floats
    numbers: Floats  # [time, species]
    covariance: Floats  # [time, species, species], between runs, by the linear noise approximation
    realised: Floats  # [time, event]: its rate over that of the well mixed
    adult: Floats  # [time, species]: the share that breeds
    old_age: Floats  # [time, species]: deaths per head

    def events_at(self, row: int) -> list[Event]:
        """Events of ageless, well-mixed animals that would change as these do at times[row]."""
        adult, events = self.adult[row], []
        for event, share in zip(self.events, self.realised[row], strict=True):
            share *= adult[event.species] if event.cause == Cause.BIRTH else 1
            young = 0 if event.partner is None else event.young * adult[event.partner]
            events.append(event._replace(rate=event.rate * share, young=young))
        return events + [Event(Cause.OLD_AGE, *each) for each in enumerate(self.old_age[row])]


class Conditions(NamedTuple):
    """The rates for a stretch of time. `survival` is each species' share that outlives its end."""

    events_at: EventsAt | None = None  # None if the rates stay as they are
    longest_step: float = math.inf
    until: float = math.inf
    survival: Floats | None = None


class Stepper:
    """The solution between two moments, `before` and `now`. A shallow copy goes on by itself."""

    def __init__(
        self,
        system: System,
        start: Start,
        time: float,
        span: float,
        conditions: Callable[[float], Conditions] | None = None,
    ) -> None:
        """`span` is about how long it will be followed. `conditions` gives those after a time."""
        self.system = system = system.with_events(system.true_events, start.numbers)
        self.before = self.now = system.begin(start, time)
        self.survival: Floats | None = None  # if the last step was a catastrophe
        self._longest, self._last = (span or 1) / FEWEST_STEPS, 0.0
        self._trend, self._conditions = system.trend(self.now), conditions

    def advance(self) -> bool:
        """Take a step, unless the equations have run away."""
        with np.errstate(all="ignore"):
            if self._conditions is None and self.system.is_tabled:
                self._last = step = self.system.safe_step(self.now, self._last, self._longest)
            elif not (step := self._prepare()) and self.survival is not None:
                return True
            then, trend = self.system.advance(self.now, self._trend, step)
        if not (0 <= then.numbers.min() <= then.numbers.max() < CEILING):
            return False
        if then.time == self.now.time or not np.isfinite(then.pairs).all():
            return False
        self.before, self.now, self._trend = self.now, then, trend
        return True

    def _prepare(self) -> float:
        """Choose a step and take on the rates of its middle, or else meet a catastrophe."""
        now, constant = self.now, self.system.true_events
        given = self._conditions(now.time) if self._conditions else Conditions()
        events_at, self.survival = given.events_at or (lambda _: constant), None
        end = given.until if given.survival is None else given.until * (1 - CATASTROPHE_SPAN)
        if given.survival is not None and now.time >= end * (1 - CATASTROPHE_SPAN / 10):
            self.before, self.survival = now, given.survival
            self.now = self.system.thinned(now, given.survival)._replace(time=given.until)
            return 0.0
        # A quota would take the last fraction of an animal in ever shorter steps.
        left = np.ones(len(now.numbers))
        if not self.system.is_tabled:
            left[(now.numbers * self.system.scale < LAST_ANIMAL) & (now.slope < 0)] = 0
        system = self.system.with_events(events_at(now.time), now.numbers * left)
        now = system.thinned(now, left)
        self._last = system.safe_step(now, self._last, min(self._longest, given.longest_step))
        step = min(self._last, end - now.time)
        midway = np.maximum(now.numbers + now.slope * step / 2, 0)
        self.system = system.with_events(events_at(now.time + step / 2), midway)
        self.now = self.system.thinned(now, left)
        self._trend = self.system.trend(self.now)
        return step

    def between(self, before: Floats, now: Floats, times: Floats) -> Floats:
        """A value at times within the step, by time first."""
        return np.asarray(before + np.multiply.outer(self._share(times), now - before))

    def numbers_at(self, times: Floats) -> Floats:
        """By the cubic that has the step's slope at both ends."""
        before, now, share = self.before, self.now, self._share(times)[:, None]
        span, rise = now.time - before.time, now.numbers - before.numbers
        bend = (1 - share) * (span * before.slope - rise) - share * (span * now.slope - rise)
        return np.maximum(before.numbers + share * (rise + (1 - share) * bend), 0)

    def carried(self, time: float) -> Start:
        """The ages and pairs at a time within the step, for a restart to carry over."""
        system, moment = self.system, self.before
        if time > moment.time:
            moment = system.advance(moment, system.trend(moment), time - moment.time)[0]
        return Start(moment.cohorts, system.correlations.by_species(moment.pairs))

    def _share(self, times: Floats) -> Floats:
        return (times - self.before.time) / (self.now.time - self.before.time or 1)


def solve(
    system: System,
    start: Start,
    times: Floats,
    progress: Progress | None = None,
    conditions: Callable[[float], Conditions] | None = None,
) -> Course:
    """The solution at the ascending `times`, from `start` at times[0]."""
    stepper, done = Stepper(system, start, times[0], times[-1] - times[0], conditions), 0
    numbers = np.full((len(times), len(system.lives)), np.nan)
    others = [np.full((len(times), *part.shape), np.nan) for part in _read(system, stepper.now)]
    for _ in range(MOST_STEPS):
        if (reached := int(times.searchsorted(stepper.now.time, "right"))) > done:
            due, done = slice(done, reached), reached
            numbers[due] = stepper.numbers_at(times[due])
            ends = _read(stepper.system, stepper.before), _read(stepper.system, stepper.now)
            for column, before, now in zip(others, *ends, strict=True):
                column[due] = stepper.between(before, now, times[due])
            if progress:
                progress(done / len(times))
        if done == len(times) or not stepper.advance():
            break
    return Course(system.events, times, numbers, *others)


def _read(system: System, moment: SystemState) -> tuple[Floats, ...]:
    flows, numbers = system.flows, moment.numbers
    per_head = flows.members / np.maximum(numbers, 1e-300)[:, None]
    flat = system.correlations.by_species(moment.pairs[0])
    return (
        (flat * np.outer(numbers, numbers) + np.diag(numbers)) / system.scale,
        moment.realised,
        np.where(numbers > 0, per_head @ (moment.stages * moment.rates.adult), 1),
        system.old_age(moment.stages, moment.rates),
    )
