"""Animals on foot meet all the time, and a step looks only once. These rules make up for that."""

from typing import Any

from numpy.typing import NDArray

from agents.arrays import Animals, Community, Herd
from agents.births import is_adult
from agents.compiled import inlined, rule, vectorised

# One that was born in the last step missed half of it on average, and makes that up in this one.
YOUNG_EFFORT = 1.5


@inlined
def strike_chance(community: Community, predator: int, prey: int, hazard: float) -> float:
    """A predator thins the prey around it even within a step, the more so the longer they stay.

    Without this it would find them all fresh. `world.engine.contact` derives it.
    """
    thinning = 1 + hazard * community.missed_contact[community.halvings, predator, prey]
    return hazard / thinning if thinning > 0 else 1.0


@inlined
def is_young(animals: Animals, community: Community, i: int) -> bool:
    return animals.born[i] > community.last_step_began


@vectorised
def count_young(animals: Animals, herd: Herd, community: Community) -> None:
    young = immature = 0
    if herd.prey and (herd.on_foot or herd.maturity_age > 0):
        for n in range(herd.count):
            young += is_young(animals, community, herd.start + n)
            immature += not is_adult(animals, herd, herd.start + n)
    herd.newborn, herd.immature = young, immature


@inlined
def efforts(community: Community, predator: int, prey: int, chance: float) -> tuple[float, float]:
    """How hard the old and the young hunt, for a mean of 1 and no chance above 1.

    The look-ahead adds the kills of those born within a step. This puts them where the births are.
    """
    if not community.on_foot[predator, prey] or chance >= 1:
        return 1.0, 1.0
    extra = YOUNG_EFFORT if YOUNG_EFFORT * chance < 1 else 1 / chance
    old = 1 / (1 + (extra - 1) * community.newborn[predator] / community.count[predator])
    return old, old * extra


@inlined
def note_shortfall(
    prey: Herd, predator: int, community: Community, kills: int, span: float
) -> None:
    """The share of the well-mixed kills that were not made. A few kills say little, hence the 1."""
    if community.on_foot[predator, prey.species]:
        mean_count = prey.count * community.midway[prey.species]
        expected = community.mixed_kill_rate[predator, prey.species] * mean_count * span
        prey.shortfall[predator] = (expected - kills) / (expected + 1)


@rule
def gather_last_step(herds: NDArray[Any], community: Community, as_realised: bool) -> None:
    """Walkers meet less often than the well mixed, and the look-ahead must know by how much."""
    for species in range(community.species):
        community.newborn[species] = community.immature[species] = 0
        for prey in range(community.species):
            community.shortfall[species, prey] = 0
    share = community.species / len(herds)  # of its species that a herd is
    for herd in herds:
        community.newborn[herd.species] += herd.newborn
        if as_realised and herd.immature:
            community.immature[herd.species] += share * herd.immature / herd.count
        for predator in range(community.species):
            if as_realised and community.on_foot[predator, herd.species]:
                community.shortfall[predator, herd.species] += herd.shortfall[predator] * share
