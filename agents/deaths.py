"""Deaths that owe nothing to other animals."""

import math

from agents.arrays import Animals, Herd
from agents.compiled import inlined, rule, vectorised
from agents.herd import perish
from agents.randomness import below, exponential, gap_to_next, uniform
from ode_reference.events import Cause


@rule
def die(animals: Animals, herd: Herd, span: float) -> None:
    """- (death_rate + harvest_rate) × x"""
    rate = herd.death_rate + herd.harvest_rate
    i = herd.start + gap_to_next(herd, rate * span)
    while i < herd.start + herd.count:
        hunted = herd.harvest_rate > 0 and uniform(herd) * rate < herd.harvest_rate
        perish(animals, herd, i, Cause.HARVEST if hunted else Cause.SICKNESS)
        i += 1 + gap_to_next(herd, rate * span)


@rule
def leave(animals: Animals, herd: Herd, hazard: float, cause: Cause) -> None:
    """Each animal goes with the same chance: by emigration, or in a catastrophe."""
    i = herd.start + gap_to_next(herd, hazard)
    while i < herd.start + herd.count:
        perish(animals, herd, i, cause)
        i += 1 + gap_to_next(herd, hazard)


@rule
def fill_quota(animals: Animals, herd: Herd, span: float) -> None:
    """- harvest_quota, while any are left"""
    due = herd.harvest_quota * herd.share * span
    while due > 0 and herd.count > herd.unburied:
        due -= exponential(herd)
        living = herd.count - herd.unburied
        while due > 0 and herd.count - herd.unburied == living:
            perish(animals, herd, herd.start + below(herd, herd.count), Cause.HARVEST)


@rule
def grow_old(animals: Animals, herd: Herd, span: float) -> None:
    """Death comes at max_age, and with senescence it grows likelier with age before that."""
    if herd.senescence == 0 and (herd.max_age == math.inf or not count_too_old(animals, herd)):
        return
    oldest = 0.0
    for i in range(herd.start, herd.start + herd.count):
        age = herd.now - animals.born[i]
        if age >= herd.max_age:
            perish(animals, herd, i, Cause.OLD_AGE)
        elif age > oldest:
            oldest = age
    worst = senescence_hazard(herd, oldest, span)
    i = herd.start + gap_to_next(herd, worst)
    while i < herd.start + herd.count:
        hazard = senescence_hazard(herd, herd.now - animals.born[i], span)
        if uniform(herd) < math.expm1(-hazard) / math.expm1(-worst):
            perish(animals, herd, i, Cause.OLD_AGE)
        i += 1 + gap_to_next(herd, worst)


@vectorised
def count_too_old(animals: Animals, herd: Herd) -> int:
    too_old = 0
    for n in range(herd.count):
        too_old += herd.now - animals.born[herd.start + n] >= herd.max_age
    return too_old


@inlined
def senescence_hazard(herd: Herd, age: float, span: float) -> float:
    """Gompertz's hazard over the span that ended at this age, beyond the plain death rate."""
    return herd.death_rate * math.expm1(herd.senescence * (age - span / 2)) * span
