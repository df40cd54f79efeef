"""One step of the life cycle. Every herd finishes a stage before any begins the next.

Births, deaths and crowding act for half a step on each side of the hunt, in mirror order. That
cancels the error of taking them one at a time, and keeps the agents on the equations' orbit.
"""

from agents.arrays import MEET, NO_HUNT, SEIZE, STALK, Herd
from agents.births import breed, find_mates, immigrate
from agents.compiled import inlined
from agents.deaths import die, fill_quota, grow_old, leave
from agents.density import crowd, take_census
from agents.encounters import count_young
from agents.energy import breed_on_energy, graze, starve
from agents.herd import bury
from agents.hunting import feed, meet, seize, stalk
from agents.movement import scatter, scatter_on_map, walk
from agents.randomness import uniform
from agents.sight import chase_and_flee
from agents.zones import crowd_by_zone, take_census_by_zone
from ode_reference.events import Cause
from world.state import State


@inlined
def morning(world: State, herd: Herd, span: float) -> None:
    animals, land = world.animals, world.land
    if herd.on_foot:  # first, so that the hunt finds the morning's young beside their parents
        move(world, herd, span)
    find_mates(herd, world.community, span)
    die(animals, herd, span / 2)
    if herd.emigration or herd.harvest_quota:
        leave(animals, herd, herd.emigration * span / 2, Cause.EMIGRATION)
        fill_quota(animals, herd, span / 2)
    if herd.immigration:
        immigrate(animals, herd, land, span / 2)
    breed(animals, herd, land, span / 2)
    if not herd.on_foot:
        move(world, herd, span)
    if world.clock.mealtime and herd.grass_gain:
        graze(animals, herd, land)
    if not herd.prey:  # hunters have yet to eat, so theirs is spent in the evening
        spend_energy(world, herd, span)
    bury(animals, herd)
    if not land.has_map:
        take_census(animals, herd, world.community)
    elif herd.density_matters:
        take_census_by_zone(animals, herd, land)
    count_young(animals, herd, world.community)


@inlined
def the_hunt(world: State, herd: Herd, span: float) -> None:
    animals, land, community = world.animals, world.land, world.community
    early = land.has_map and uniform(herd) < 0.5
    suffer_crowding(world, herd, span, early)
    for turn in range(community.species):
        predator = world.order[turn]
        present = community.count[predator] > 0
        tactic = community.tactic[predator, herd.species] if present else NO_HUNT
        if tactic == STALK:
            stalk(animals, herd, predator, land, community, world.cell_index, span)
        elif land.well_mixed and tactic == MEET:
            meet(animals, herd, predator, world.herds, land, community, span)
        elif community.seizing and tactic == SEIZE and world.clock.mealtime:
            seize(animals, herd, predator, land, world.cell_index)
    suffer_crowding(world, herd, span, not early)


@inlined
def the_meal(world: State, herd: Herd) -> None:
    for prey in world.herds:
        if herd.prey >> prey.species & 1:
            feed(world.animals, herd, prey, world.community, world.land)


@inlined
def evening(world: State, herd: Herd, span: float) -> None:
    animals, land = world.animals, world.land
    grow_old(animals, herd, span)
    if herd.prey:
        spend_energy(world, herd, span)
    breed(animals, herd, land, span / 2)
    if herd.immigration:
        immigrate(animals, herd, land, span / 2)
    if herd.emigration or herd.harvest_quota:
        fill_quota(animals, herd, span / 2)
        leave(animals, herd, herd.emigration * span / 2, Cause.EMIGRATION)
    die(animals, herd, span / 2)
    if herd.catastrophe:
        leave(animals, herd, herd.catastrophe, Cause.CATASTROPHE)
    bury(animals, herd)


@inlined
def spend_energy(world: State, herd: Herd, span: float) -> None:
    if herd.energy_use:
        starve(world.animals, herd, span)
    if herd.breed_chance:
        breed_on_energy(world.animals, herd, world.land, span)


@inlined
def suffer_crowding(world: State, herd: Herd, span: float, on_this_side: bool) -> None:
    """Half on each side of the hunt. On a map that is slow, so one side gets all, by lot."""
    if not herd.crowded:
        return
    if not world.land.has_map:
        crowd(world.animals, herd, world.community, span / 2)
    elif on_this_side:
        crowd_by_zone(world.animals, herd, world.land, world.community, span)


@inlined
def move(world: State, herd: Herd, span: float) -> None:
    if herd.speed == 0:
        return
    if world.land.well_mixed and world.land.has_map:
        scatter_on_map(world.animals, herd, world.land)
    elif world.land.well_mixed:
        scatter(world.animals, herd, world.land)
    elif herd.sight:
        chase_and_flee(world.animals, herd, world.land, span)
    else:
        walk(world.animals, herd, world.land, span)
