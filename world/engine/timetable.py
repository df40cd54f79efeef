"""Things happen between steps, so steps must end on the times that a scenario asks for."""

import math
from collections.abc import Iterable
from fractions import Fraction

from world.scenario import Scenario
from world.state import ROUNDING

ROUND_STEPS = (1, 0.5, 0.25, 0.2, 0.1)
# How much shorter than the safe step one may be: in any run, and in one that has few steps even so.
MOST_SHORTENING, MOST_IN_A_SHORT_RUN, FEW_STEPS = 10, 100, 10_000
ROUND_IS_WORTH = 2.5  # times the steps


def round_down(step: float) -> float:
    decade = 10.0 ** math.ceil(math.log10(step) - 1e-9)
    return next(float(f"{r * decade:.3g}") for r in ROUND_STEPS if r * decade <= step * (1 + 1e-9))


def is_on_a_step(time: float, step: float) -> bool:
    return abs(math.remainder(time, step)) <= ROUNDING * step


def step_ending_on(times: Iterable[float], safe: float, until: float) -> float:
    """The longest step up to `safe` that ends on each time, but any that would cost too much."""
    shortest = min(safe / MOST_SHORTENING, max(safe / MOST_IN_A_SHORT_RUN, until / FEW_STEPS))
    times = [time for time in times if time]
    if all(is_on_a_step(time, safe) for time in times):
        return safe
    common = Fraction(0)
    for time in times:
        shared = _common_measure(common, Fraction(time).limit_denominator(10**6))
        if shared >= shortest * (1 - 1e-9):
            common = shared
    if not common:
        return safe
    step = float(common / math.ceil(common / safe - ROUNDING))
    round_step = round_down(step)
    while round_step * ROUND_IS_WORTH >= step:
        if is_on_a_step(float(common), round_step):
            return round_step
        round_step = round_down(round_step * 0.99)
    return step


def _common_measure(a: Fraction, b: Fraction) -> Fraction:
    top = math.gcd(a.numerator * b.denominator, b.numerator * a.denominator)
    return Fraction(top, a.denominator * b.denominator)


def end_of_step(time: float, step: float) -> float:
    """When something that is asked for at a time comes about."""
    return float(f"{math.ceil(time / step - ROUNDING) * step:.13g}")


def sample_stride(every: float | None, step: float) -> int:
    """The steps between recorded counts."""
    return max(1, round(every / step)) if every else 1


def moved_times(scenario: Scenario, step: float) -> list[str]:
    """A sentence for each time that falls within a step, and so is moved."""
    run = scenario.run
    plans = [step for plan in scenario.intervention for step in (plan, plan.repeat) if step]
    asked = [(f"The {plan.action}", plan.time) for plan in plans if plan.time <= run.until]
    asked += [("The first change of weather", spell.every) for spell in scenario.weather]
    moved = [
        f"{what} is moved from time {time:.10g} to {end_of_step(time, step):.10g}"
        for what, time in dict.fromkeys([*asked, ("The end", run.until)])
        if not is_on_a_step(time, step)
    ]
    every = sample_stride(run.sample_every, step) * step
    if run.sample_every and not math.isclose(every, run.sample_every, rel_tol=ROUNDING):
        moved.append(f"Counts are recorded every {every:.10g}, not every {run.sample_every:.10g}")
    key = "run.step" if run.step else "run.longest_step"
    why = f"because a step is {step:.10g} long. Start with a {key} that divides that time."
    return [f"{sentence}, {why}" for sentence in moved]
