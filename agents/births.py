"""The ways an animal enters the world."""

import math

from agents.arrays import ALIVE, Animals, Community, Herd, Land
from agents.compiled import inlined, rule
from agents.herd import join
from agents.movement import (
    NOWHERE,
    anywhere,
    arrival,
    compass,
    in_its_region,
    in_refuge,
    is_fenced,
    one_move,
)
from agents.randomness import below, exponential, gap_to_next, uniform
from agents.terrain import quality_at
from ode_reference.events import Cause


@inlined
def is_adult(animals: Animals, herd: Herd, i: int) -> bool:
    return herd.maturity_age == 0 or herd.now - animals.born[i] >= herd.maturity_age


@inlined
def give_birth(animals: Animals, herd: Herd, land: Land, parent: int, energy: float) -> None:
    """One young, beside its parent. A rooted species sheds it a cell away, like a seed.

    None is raised on land of quality 0.
    """
    x, y = animals.x[parent] + 0, animals.y[parent] + 0
    if herd.speed == 0:
        x, y = seed_falls(land, herd, x, y)
    if not land.has_map or quality_at(land, herd, x, y) > 0:
        join(animals, herd, x, y, energy, Cause.BIRTH)


@rule
def seed_falls(land: Land, herd: Herd, x: int, y: int) -> tuple[int, int]:
    if land.well_mixed:
        return in_its_region(land, herd, x, y) if land.has_map else anywhere(land, herd)
    east, south = compass(below(herd, 8))
    return one_move(land, herd, x, y, east, south)


@rule
def find_mates(herd: Herd, community: Community, span: float) -> None:
    """birth_rate × x / (x + allee), with the x that is expected midway through the step."""
    x, herd.mated = community.count[herd.species], 1
    if herd.allee:
        growth = herd.birth_rate * x / (x + herd.allee) + community.gain[herd.species]
        growth -= (
            herd.death_rate + herd.harvest_rate + herd.emigration + community.loss[herd.species]
        )
        arrivals = herd.immigration * herd.siblings - herd.harvest_quota
        x = x * math.exp(growth * span / 2) + arrivals * span / 2
        herd.mated = x / (x + herd.allee) if x > 0 else 0.0


@rule
def breed(animals: Animals, herd: Herd, land: Land, span: float) -> None:
    """+ birth_rate × x

    Litters are geometric, which counts the young that the young would bear within the span.
    """
    hazard = herd.birth_rate * herd.mated * span
    if herd.maturity_age > 0:
        hazard = math.log1p(hazard)  # the young bear none, so the mean litter is rate × span
    another = -math.expm1(-hazard)
    end = herd.start + herd.count
    i = herd.start + gap_to_next(herd, hazard)
    while i < end:
        if animals.fate[i] == ALIVE and is_adult(animals, herd, i):
            give_birth(animals, herd, land, i, herd.newborn_energy)
            if uniform(herd) < another:
                continue
        i += 1 + gap_to_next(herd, hazard)


@inlined
def on_border(land: Land, herd: Herd) -> tuple[int, int]:
    """One of the outermost cells, all equally likely."""
    if land.width <= 2 or land.height <= 2:
        return anywhere(land, herd)
    along = below(herd, land.width + land.height - 2)
    far_side = below(herd, 2)
    if along < land.width:
        return along, far_side * (land.height - 1)
    return far_side * (land.width - 1), along - land.width + 1


@rule
def immigrate(animals: Animals, herd: Herd, land: Land, span: float) -> None:
    """+ immigration. A hunter that meets a refuge on the border turns back."""
    due = herd.immigration * span
    while due > 0 and herd.count < herd.room_needed:
        due -= exponential(herd)
        if land.has_map:
            x, y = arrival(land, herd)
        else:
            x, y = on_border(land, herd) if herd.from_border else anywhere(land, herd)
        if due > 0 and x != NOWHERE and not (is_fenced(land, herd) and in_refuge(land, x, y)):
            join(animals, herd, x, y, herd.newborn_energy, Cause.IMMIGRATION)
