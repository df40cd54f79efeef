"""The long run of the equations, in plain words."""

from collections.abc import Sized
from itertools import compress
from typing import Protocol

import numpy as np

from basics.arrays import Floats, Members
from basics.wording import capital, listed
from ode_reference.stability.fate import Fate
from ode_reference.stability.long_run import LongRun
from ode_reference.stability.seasonal.cycles import SeasonalCycle
from ode_reference.stability.seasonal.fate import SeasonalFate
from ode_reference.stability.tipping import TippingPoint, level

MOST_LEVELS, MOST_TIPPING_POINTS = 4, 2
ANOTHER_STATE = " There is another stable state, to which a large shock could tip them."
NAMED = {
    "Allee threshold": " That is an Allee threshold.",
    "predator pit": " That is the rim of a predator pit.",
    "quota threshold": " There the quota takes all their growth.",
    "other": "",
}


class Words(Protocol):
    """How a scenario speaks of its species and its time, and the chance events that it has."""

    @property
    def weather(self) -> Sized: ...
    @property
    def catastrophe(self) -> Sized: ...
    def plural(self, name: str) -> str: ...
    def animals(self, count: float, name: str) -> str: ...
    def duration(self, time: float) -> str: ...


def verdict(found: LongRun, scale: float, words: Words) -> str:
    """A few sentences, in whole animals."""
    chance = list(compress(("weather", "catastrophes"), (words.weather, words.catastrophe)))
    caveat = f" That leaves out {listed(chance)}." if chance else ""
    return _described(found, scale, words) + caveat


def _described(found: LongRun, scale: float, words: Words) -> str:
    fate, fixed = found.fate, (found.year or found.fate.web).fixed
    names, held = fate.web.names, fixed & (fate.start > 0)
    describer = _SeasonalDescriber if found.year else _Describer
    if fixed.all() or not held.any():
        return capital(describer(found, scale, words, np.full(len(names), True)).describe())
    other_levels = (words.animals(scale * fate.start[i], names[i]) for i in np.flatnonzero(held))
    return f"With {listed(other_levels)}, {describer(found, scale, words, ~fixed).describe()}"


class _Describer:
    def __init__(self, found: LongRun, scale: float, words: Words, told: Members) -> None:
        self.found, self.fate, self.scale, self.words = found, found.fate, scale, words
        self.here = told & ((self.fate.start > 0) | (self.fate.web.immigration > 0))
        self.left, self.away = self.here & (self.fate.state > 0), told & ~self.here

    def describe(self) -> str:
        tips = self.found.tipping_points[:MOST_TIPPING_POINTS]
        return self._long_run() + ("".join(map(self._tipping, tips)) or self._other_fates())

    def _long_run(self) -> str:
        fate = self.fate
        if fate.outcome == "unbounded":
            return f"{self._the(fate.state == fate.state.max())} will grow without bound."
        lost = self.here & ~self.left
        if not self.here.any():
            return "there is nothing here to grow."
        if not self.left.any():
            gone = self._the(lost) if lost.sum() < max(len(lost), 2) else "every species"
            return f"{gone} will die out."
        if fate.outcome == "unsettled":
            rest = self._unsettled()
        else:
            rest = self._cycling() if fate.period else self._at_rest()
        return f"{self._the(lost)} will die out. {capital(rest)}" if lost.any() else rest

    def _unsettled(self) -> str:
        # By Poincaré and Bendixson, it takes three species or else seasons to do either.
        may_be_chaotic = self.left.sum() > (1 if self.found.year else 2)
        return (
            f"after {self.words.duration(self.fate.time)} the numbers had neither settled nor "
            "repeated. They may change very slowly"
            f"{', mix several cycles, or be chaotic' if may_be_chaotic else ''}."
        )

    def _cycling(self) -> str:
        period = self.words.duration(self.fate.period or 0)
        cycling = f"{self._the(self.left)} will rise and fall every {period}"
        if self.fate.outcome == "limit cycle":
            return f"{cycling}. This is a limit cycle: after a small shock the same swings return."
        return (
            f"{cycling}. The cycle is neutral: the start sets its size, and shocks never wear off."
        )

    def _at_rest(self) -> str:
        point, duration = self.fate.equilibrium, self.words.duration
        left, levels = self._the(self.left), self._levels(self.fate.state[self.left])
        # At the greatest yield, the level and the tipping point below it are as good as one.
        unstable = (p.state for p in self.found.equilibria if not p.stable)
        at_threshold = bool(point and point.stable) and any(
            np.allclose(s, self.fate.state, rtol=1e-3, atol=0) for s in unstable
        )
        if point is None or at_threshold or not point.stable:
            tipping = at_threshold or (point is not None and point.eigenvalues[0].real > 0)
            shock = "the least shock would upset that" if tipping else "nothing undoes a shock"
            return f"{left} will rest at {levels}, but {shock}."
        if point.period is None:
            return f"{left} will settle at {levels}, and return there after a small shock."
        damping = next(-value.real for value in point.eigenvalues if value.imag)
        return (
            f"{left} will settle at {levels}, in swings that come every {duration(point.period)} "
            f"and halve in {duration(np.log(2) / damping)}."
        )

    def _other_fates(self) -> str:
        """Whether a large shock, or another start, would lead elsewhere."""
        elsewhere = any(
            point.feasible
            and point.stable
            and not point.state[self.away].any()
            and not np.allclose(point.state, self.fate.state, rtol=1e-3, atol=0)
            for point in self.found.equilibria
        )
        if not elsewhere or self.fate.outcome in ("unsettled", "unbounded"):
            return ""
        return ANOTHER_STATE

    def _tipping(self, tip: TippingPoint) -> str:
        species, names = tip.species, self.fate.web.names
        itself, size = np.arange(len(names)) == species, self._levels([tip.state[species]])
        if tip.cycle:
            size = self._range(tip.cycle.low[species], tip.cycle.peak[species])
            if " to " in size:
                size += ", by season,"
        below, above = (self._would(end, species) for end in (tip.below, tip.above))
        if self.here.sum() == 1:
            is_above = self.fate.state[species] > tip.state[species]
            side, then = ("Below", below) if is_above else ("Above", above)
            return f" {side} the tipping point of {size} they would {then}.{NAMED[tip.kind]}"
        others = np.flatnonzero(self.here & ~itself)
        levels = listed(self._some(tip.state[other], names[other]) for other in others)
        told = (
            f" {capital(self._the(itself))} have a tipping point at {size} with "
            f"{levels if len(others) < MOST_LEVELS else 'the others in balance'}: below it they "
            f"would {below}, and above it {above}.{NAMED[tip.kind]}"
        )
        if tip.shock is None or tip.shock == tip.state[species]:
            return told
        move = "fall" if tip.shock < self.fate.state[species] else "rise"
        return f"{told} Once all have settled, a {move} to {self._levels([tip.shock])} tips them."

    def _would(self, end: Fate, species: int) -> str:
        size = level(end)[species]
        if not size:
            return "be lost"
        if end.outcome == "unbounded" and size == end.state.max():
            return "grow without bound"
        if end.outcome in ("unbounded", "unsettled"):
            return "carry on"
        return f"{'cycle around' if end.period else 'settle at'} {self._levels([size])}"

    def _some(self, size: float, name: str) -> str:
        count = self.scale * size
        if count < 1:
            return f"{'next to no' if count else 'no'} {self.words.plural(name)}"
        return self.words.animals(count, name)

    def _range(self, low: float, peak: float) -> str:
        return " to ".join(dict.fromkeys(self._levels([size]) for size in (low, peak)))

    def _the(self, members: Members) -> str:
        return f"the {listed(map(self.words.plural, compress(self.fate.web.names, members)))}"

    def _levels(self, sizes: Floats | list[float]) -> str:
        animals = (self.scale * size for size in sizes)
        levels = [f"{count:,.0f}" if count >= 1 else "less than one" for count in animals]
        return listed(levels) if len(levels) <= MOST_LEVELS else "steady levels"


class _SeasonalDescriber(_Describer):
    fate: SeasonalFate

    def _cycling(self) -> str:
        cycle, duration = self.fate.cycle, self.words.duration
        assert cycle
        ranges = list(map(self._range, cycle.low[self.left], cycle.peak[self.left]))
        sizes = f", at {listed(ranges)}" if len(ranges) <= MOST_LEVELS else ""
        if cycle.years > 1:
            return (
                f"{self._the(self.left)} will settle into a cycle of {duration(cycle.period)}"
                f"{sizes}. {self._shocks(cycle)}{self._yearly()}"
            )
        return (
            f"{self._the(self.left)} will rise and fall with the seasons, in a yearly cycle"
            f"{'' if cycle.period == 1 else f' of {duration(cycle.period)}'}{sizes}. "
            f"{self._shocks(cycle)}"
        )

    def _at_rest(self) -> str:
        assert self.fate.cycle
        levels = self._levels(self.fate.state[self.left])
        rest = f"{self._the(self.left)} will rest at {levels}, whatever the season."
        return f"{rest} {self._shocks(self.fate.cycle)}"

    def _unsettled(self) -> str:
        if not self.fate.year.repeats and len(self.fate.year_starts) > 1:
            return (
                "the seasons never fall into step, so there is no yearly cycle and "
                f"{self._the(self.left)} will never quite repeat their numbers."
            )
        if (swing := self.fate.swing) is None:
            return super()._unsettled() + self._yearly()
        duration = self.words.duration
        return (
            f"{self._the(self.left)} will peak about every {duration(float(f'{swing:.2g}'))}, in "
            f"swings that had not repeated after {duration(self.fate.time)}. They may fade very "
            f"slowly, go on out of step with the seasons, or be chaotic.{self._yearly()}"
        )

    def _shocks(self, cycle: SeasonalCycle) -> str:
        if cycle.stability == "neutral":
            return "That is neutral: the start sets it, and shocks never wear off."
        if cycle.stability == "unstable":
            return "That is unstable: the least shock would upset it."
        fading = -cycle.exponents[0].real
        if fading < np.log(2):
            halving = self.words.duration(cycle.period * np.log(2) / fading)
            return f"That is stable: a small shock halves in {halving}."
        return f"That is stable: a small shock halves within {self.words.duration(cycle.period)}."

    def _yearly(self) -> str:
        """Of the yearly cycle that the species which last could have, and do not reach."""
        kinds = {
            c.stability for c in self._cycles() if ((c.mean > 0) == (self.fate.state > 0)).all()
        }
        if "stable" in kinds:
            return " A stable yearly cycle exists too."
        if "neutral" in kinds:
            return " The yearly cycle is neutral: swings around it never wear off."
        return " The yearly cycle is unstable." if kinds else ""

    def _other_fates(self) -> str:
        reached = self.fate.cycle
        if reached is None or reached.years > 1:
            return ""
        if all(cycle.is_like(reached) for cycle in self._cycles() if cycle.stability == "stable"):
            return ""
        return ANOTHER_STATE

    def _cycles(self) -> list[SeasonalCycle]:
        """The yearly cycles of the species at hand."""
        return [c.among(self.here) for c in self.found.yearly_cycles if not c.mean[self.away].any()]
