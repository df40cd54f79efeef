"""What to expect of a run: the best equations that it has, and the band of chance around them."""

import copy
from collections.abc import Collection, Sequence
from typing import NamedTuple, Self

import numpy as np

from basics.arrays import Floats
from ode_reference.corrected.chance import Runs, distance
from ode_reference.corrected.course import MOST_STEPS, Stepper
from ode_reference.corrected.system import Start
from world.engine.climate import Climate
from world.equations.blind_spots import blind_spot
from world.equations.corrected import (
    CORRECTIONS,
    closure_caveat,
    conditions_of,
    corrections_for,
    start_of,
    system_of,
    why_uncorrected,
)
from world.management.interventions import LogEntry
from world.scenario import Scenario

RUNS = 500
MOST_RESTARTS = 100  # that a picture waits for; each takes some 30 ms
JUST_AFTER = 1e-12


class Expected(NamedTuple):
    """Animals as [time, species]; NaN from where the equations cannot be followed."""

    curves: Floats
    low: Floats  # nine runs in ten lie from here
    high: Floats  # to here

    @classmethod
    def unknown(cls, times: int, species: int) -> Self:
        return cls(*np.full((3, times, species), np.nan))

    def holds(self, counts: Floats) -> Floats:
        """1 for each count in the band, 0 for each outside it, and NaN where there is none."""
        return np.where(np.isfinite(self.low), (self.low <= counts) & (counts <= self.high), np.nan)


class Expectation:
    """Follows a run. Ask for ascending times, and tell it of each event. Copies may be shallow.

    Where there are no corrected equations it follows the classic ones. `corrects` and `caveat` are
    of the stretch since the last event; `corrections_made` and `caveats` of the whole run.
    Once there is a `blind_spot`, the equations do not apply and there is no band.
    """

    _stepper: Stepper | None  # None once the equations are lost
    _runs: tuple[Runs, Runs] | None  # at both ends of its step
    _noted: float
    _strayed: float

    def __init__(
        self,
        scenario: Scenario,
        corrections: Collection[str] = CORRECTIONS,
        runs: int = RUNS,
        climate: Climate | None = None,
    ) -> None:
        """With no `runs` there is no band, and with no `climate` no weather or catastrophe."""
        self._spell_after = climate.lookup() if climate else None
        self._corrections, self._span = corrections, scenario.run.until
        self.corrections_made: frozenset[str] = frozenset()
        self.caveats: dict[str, str] = {}
        self._fenced = False
        self.blind_spot = blind_spot(scenario)
        animals = np.tile(scenario.starting_counts, (runs, 1))
        self._begin(scenario, start_of(scenario), 0.0, animals)

    def at(self, times: Floats, most_steps: int = MOST_STEPS) -> Expected:
        found = np.full((3, len(times), len(self._scenario.species)), np.nan)
        done = 0
        while self._stepper:
            stepper = self._stepper
            if (reached := int(times.searchsorted(stepper.now.time, "right"))) > done:
                due, done = slice(done, reached), reached
                found[0, due] = stepper.numbers_at(times[due]) * stepper.system.scale
                if self._runs:
                    found[1:, due] = self._band(stepper, times[due], found[0, due])
            if done == len(times):
                break
            self._advance(stepper, has_steps_left=most_steps > 0)
            most_steps -= 1
        return Expected(*found)

    def is_usual(self, time: float, counts: Floats) -> bool | None:
        """Record the run's counts, and say whether chance explains all since the last event."""
        _, low, high = self.at(np.array([time]))
        if not (self._stepper and self._runs):
            return None
        self._strayed += max(time - self._noted, 0) * float(distance(counts, np.r_[low, high]))
        self._noted = time
        return bool(self._strayed <= self._runs[1].usual)

    def restart(self, event: LogEntry, replicates: int = 1) -> None:
        """Go on from the event's counts, with the ages and pairs that the equations had reached.

        If those are the mean of several `replicates`, each run keeps its distance from it.
        """
        scenario, counts = event.scenario, np.array(event.counts, float)
        self.at(np.array([event.time]))
        start, offsets = start_of(scenario, counts), np.zeros((self._count, len(counts)))
        if stepper := self._stepper:
            start = _carried(stepper.carried(event.time), start, event)
            if self._runs and replicates > 1:
                offsets = self._offsets(stepper, event) * np.sqrt(1 - 1 / replicates)
        self._note_places(event)
        self._begin(scenario, start, event.time, np.maximum(counts + offsets, 0).round())

    def _note_places(self, event: LogEntry) -> None:
        self._fenced |= bool(event.intervention and event.intervention.action == "protect")
        # Planned interventions were already checked at the start.
        present = event.scenario.replace(intervention=())
        self.blind_spot = self.blind_spot or blind_spot(present, [event])

    def _begin(self, scenario: Scenario, start: Start, time: float, animals: Floats) -> None:
        if self.blind_spot:
            animals = animals[:0]
        self._scenario, self.caveat = scenario, why_uncorrected(scenario, self._fenced)
        if self.caveat:
            self.caveats = self.caveats | {"corrections": self.caveat}
        applied = (
            set() if self.caveat else corrections_for(scenario).intersection(self._corrections)
        )
        self.corrects, self.corrections_made = bool(applied), self.corrections_made | applied
        self._count, self._noted, self._strayed = len(animals), time, 0.0
        conditions = conditions_of(scenario, applied, self._spell_after)
        self._stepper = Stepper(system_of(scenario, applied), start, time, self._span, conditions)
        system = self._stepper.system
        self._runs = (Runs.at(system, self._stepper.now, animals),) * 2 if len(animals) else None

    def _advance(self, stepper: Stepper, has_steps_left: bool) -> None:
        self._stepper = stepper = copy.copy(stepper)
        if not (has_steps_left and stepper.advance()):
            if self.corrects:
                self.caveat = "The corrected equations cannot be followed this far."
                self.corrects, self.caveats = False, self.caveats | {"corrections": self.caveat}
            self._stepper = None
            return
        if self._runs:
            runs = self._runs[1]
            if stepper.survival is None:
                self._runs = runs, runs.stepped(stepper.system, stepper.before, stepper.now)
            else:
                self._runs = runs, runs.thinned(stepper.system, stepper.now, stepper.survival)
        if not self.caveat:
            self.caveat = closure_caveat(
                self._scenario, stepper.system.events, stepper.now.realised
            )
            self.caveats = self.caveats | ({"closure": self.caveat} if self.caveat else {})

    def _band(self, stepper: Stepper, times: Floats, curves: Floats) -> Floats:
        """In whole animals, as [low or high, time, species]. It bends as the curves do."""
        assert self._runs
        scale = stepper.system.scale
        before, now = (
            runs.band / (moment.numbers * scale + 1)
            for runs, moment in zip(self._runs, (stepper.before, stepper.now), strict=True)
        )
        return np.round(stepper.between(before, now, times).swapaxes(0, 1) * (curves + 1))

    def _offsets(self, stepper: Stepper, event: LogEntry) -> Floats:
        """How far each run is from their mean, once the event is over."""
        assert self._runs
        totals = self._runs[1].totals(stepper.system, stepper.now)
        offsets, done = totals - totals.mean(axis=0), event.intervention
        if done and done.fraction and not done.has_place:
            offsets[:, event.scenario.index(str(done.species))] *= 1 - done.fraction
        return np.asarray(offsets)

    def through(
        self,
        events: Sequence[LogEntry],
        times: Floats,
        replicates: int = 1,
        most_steps: int = MOST_STEPS,
        most_restarts: int | None = None,
    ) -> Expected:
        """At the moment of an event it gives the value just before, as the recorded counts do.

        Given `most_restarts`, it follows only so many of the last events, and is NaN before them.
        """
        cuts = times.searchsorted([event.time + JUST_AFTER for event in events], "right")
        stretches = np.split(times, cuts)
        skipped = 0 if most_restarts is None else max(len(events) - most_restarts, 0)
        if skipped:
            self._stepper = None
        parts = [self.at(stretches[0], most_steps)]
        for number, (event, stretch) in enumerate(zip(events, stretches[1:], strict=True)):
            if number < skipped:
                self._note_places(event)
            else:
                self.restart(event, replicates)
            parts.append(self.at(stretch, most_steps))
        return Expected(*np.concatenate(parts, axis=1))


def _carried(old: Start, fresh: Start, event: LogEntry) -> Start:
    """`fresh`'s numbers with `old`'s ages and pairs, apart from any animals just released."""
    done, kept = event.intervention, np.where(old.numbers > 0, 1.0, 0.0)
    if done and done.action == "restock":
        species = event.scenario.index(str(done.species))
        kept[species] *= max(1 - (done.count or 0) / max(event.counts[species], 1), 0)
    cohorts = tuple(
        ours.resized(share * new.number).joined(new.resized((1 - share) * new.number))
        for ours, new, share in zip(old.cohorts, fresh.cohorts, kept, strict=True)
    )
    # Pairs among the last few animals are no guide to a run that has many.
    kept *= np.minimum(old.numbers / np.maximum(kept * fresh.numbers, 1e-300), 1) ** 0.5
    return Start(cohorts, None if old.pairs is None else old.pairs * np.outer(kept, kept))
