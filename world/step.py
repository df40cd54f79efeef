"""One step of the life cycle. Every herd finishes a stage before any begins the next.

Births, deaths and crowding act for half a step on each side of the hunt, in mirror order. That
cancels the error of taking them one at a time, and keeps the agents on the equations' orbit.
"""

from agents.arrays import MEET, NO_HUNT, SEIZE, STALK, Herd
from agents.births import breed, find_mates, immigrate
from agents.compiled import stage
from agents.deaths import die, fill_quota, grow_old, leave
from agents.density import be_counted, crowd
from agents.encounters import count_young
from agents.energy import breed_on_energy, graze, starve
from agents.herd import bury
from agents.hunting import feed, meet, seize, stalk
from agents.movement import scatter, scatter_on_map, walk
from agents.randomness import uniform
from agents.sight import chase_and_flee
from agents.zones import be_counted_by_zone, crowd_by_zone
from ode_reference.events import Cause
from world.state import State


@stage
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
    if not herd.prey:  # hunters have yet to eat, so their reckoning comes in the evening
        starve(animals, herd, span)
        breed_on_energy(animals, herd, land, span)
    bury(animals, herd)
    if not land.has_map:
        be_counted(animals, herd, world.community)
    elif herd.felt:
        be_counted_by_zone(animals, herd, land)
    count_young(animals, herd, world.community)


@stage
def the_hunt(world: State, herd: Herd, span: float) -> None:
    animals, land, community = world.animals, world.land, world.community
    early = land.has_map and uniform(herd) < 0.5
    jostle(world, herd, span, early)
    for turn in range(community.species):
        predator = world.order[turn]
        present = community.count[predator] > 0
        tactic = community.tactic[predator, herd.species] if present else NO_HUNT
        if tactic == STALK:
            stalk(animals, herd, predator, land, community, world.cell_index, span)
        elif tactic == MEET:
            meet(animals, herd, predator, world.herds, land, community, span)
        elif tactic == SEIZE and world.clock.mealtime:
            seize(animals, herd, predator, land, world.cell_index)
    jostle(world, herd, span, not early)


@stage
def the_meal(world: State, herd: Herd) -> None:
    for prey in world.herds:
        if herd.prey >> prey.species & 1:
            feed(world.animals, herd, prey, world.community, world.land)


@stage
def evening(world: State, herd: Herd, span: float) -> None:
    animals, land = world.animals, world.land
    grow_old(animals, herd, span)
    if herd.prey:
        starve(animals, herd, span)
        breed_on_energy(animals, herd, land, span)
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


@stage
def jostle(world: State, herd: Herd, span: float, its_turn: bool) -> None:
    """On a map it is slow, so a whole step's crowding falls on one side of the hunt, by lot."""
    if not world.land.has_map:
        crowd(world.animals, herd, world.community, span / 2)
    elif herd.crowded and its_turn:
        crowd_by_zone(world.animals, herd, world.land, world.community, span)


@stage
def move(world: State, herd: Herd, span: float) -> None:
    if herd.speed == 0:
        return
    if world.land.well_mixed and world.land.has_map:
        scatter_on_map(world.animals, herd, world.land)
    elif world.land.well_mixed:
        scatter(world.animals, herd, world.land)
    elif herd.sight > 0:
        chase_and_flee(world.animals, herd, world.land, span)
    else:
        walk(world.animals, herd, world.land, span)
