"""The compiled loop that takes the herds through the stages of step after step."""

import math
from typing import Any

from numpy.typing import NDArray

from agents.arrays import HALVINGS, Community, Herd
from agents.cell_index import count_buckets, fill_index
from agents.climate import catastrophe_hazard, scale_rates, update_factors
from agents.compiled import inlined, rule
from agents.density import add_up_census
from agents.encounters import gather_last_step
from agents.intrinsics import by_address
from agents.look_ahead import count_species, look_ahead
from agents.randomness import below
from agents.sight import leave_tracks
from agents.sorting import SORT_EVERY, sort_into_bands
from agents.zones import add_up_zones
from basics.arrays import Counts
from world.state import (
    EVENING,
    HUNT,
    INDEXING,
    MEAL,
    MORNING,
    MOST_ENCOUNTERS,
    ROUNDING,
    SMALLEST_SHARE,
    Clock,
    State,
)
from world.step import evening, morning, the_hunt, the_meal

DONE, FULL, NEEDS_ROOM, TURNS_DUE, PAUSED = range(5)
ALONE, SHARE = -1, -2
STAGES_PER_CALL = 50_000  # a tick can hold a million steps, and Ctrl-C is heard only in Python


def work(arrays: State, job: int, first_tick: int, log: Counts) -> int:
    """Run on ALONE, or run on and SHARE the turns out, or take the turn of herd number `job`.

    Running on means a tick for each row of `log`, whose counts are written there. It returns early
    for what Python must do: make room, or hand turns to threads. Calling it again carries on.
    """
    world = by_address(arrays)
    clock, each = world.clock, len(world.herds) // world.community.species
    for _ in range(STAGES_PER_CALL):
        if clock.ticks - first_tick == len(log):
            return DONE
        if not clock.handed_out:
            prepare_stage(world)
            if not has_room(world.herds, world.community, clock):
                return NEEDS_ROOM
            if job == SHARE:
                clock.handed_out = True
                return TURNS_DUE
        for turn in range(len(world.herds)):
            row = world.order[turn // each] * each + turn % each
            if row == job or job == ALONE:
                take_turn(world, row)
        if job >= 0:
            return DONE
        clock.handed_out = False
        clock.stage = (clock.stage + 1) % (EVENING + 1)
        counts = log[clock.ticks - first_tick]
        if clock.stage == MORNING and finish_step(world.herds, world.order, clock, counts):
            return FULL
    return PAUSED


@inlined
def take_turn(world: State, row: int) -> None:
    clock, herd = world.clock, world.herds[row]
    began = (clock.ticks + clock.into_tick) * clock.tick
    span = clock.share * clock.tick
    if clock.stage == MORNING:
        herd.now, herd.caught = began, 0
        herd.share = (herd.count + 1e-9) / (world.community.count[herd.species] + 1e-9)
        herd.births_from, herd.births_span = began, span / 2
        if world.land.is_vast and clock.ticks % SORT_EVERY == 0 and clock.into_tick == 0:
            sort_into_bands(world.animals, herd, world.land)
        morning(world, herd, span)
    elif clock.stage == INDEXING:
        fill_index(world.animals, herd, world.land, world.community, world.cell_index)
    elif clock.stage == HUNT:
        herd.now = began + span / 2
        the_hunt(world, herd, span)
    elif clock.stage == MEAL:
        herd.births_span = span
        the_meal(world, herd)
    else:
        herd.now = began + span
        herd.births_from, herd.births_span = began + span / 2, span / 2
        evening(world, herd, span)


@inlined
def prepare_stage(world: State) -> None:
    """The work that spans herds. It draws no random numbers, so it can safely be repeated."""
    clock, land = world.clock, world.land
    if clock.stage == MORNING and clock.has_forcings:
        apply_forcings(world, 0.0)
    if clock.stage <= INDEXING:
        # The step is chosen at the well-mixed rates, which walkers reach where they are densest.
        gather_last_step(world.herds, world.community, clock.stage == INDEXING)
        count_species(world.herds, world.encounters, world.community)
    if clock.stage == INDEXING:
        look_ahead(world.encounters, world.community, clock.share * clock.tick)
        if land.has_map:
            add_up_zones(world.herds, land, world.community)
        else:
            add_up_census(world.herds, world.community)
        if not count_buckets(world.animals, world.herds, land, world.community, world.cell_index):
            clock.stage = HUNT
    elif clock.stage == MORNING:
        choose_step(clock, world.community)
        if clock.has_forcings:
            apply_forcings(world, clock.share)
        clock.mealtime = is_mealtime(clock)
        if land.has_tracks:
            leave_tracks(world.animals, world.herds, land)


@rule
def choose_step(clock: Clock, community: Community) -> None:
    """Halve the step until no species gains or loses much by encounters within it."""
    clock.share = clock.largest_share
    for species in range(community.species):
        gain, loss = community.gain[species], community.loss[species]
        per_tick = (gain if gain > loss else loss) * clock.tick
        if community.count[species] > 0 and not clock.forced:
            while per_tick * clock.share > MOST_ENCOUNTERS and clock.share > SMALLEST_SHARE:
                clock.share /= 2
    if clock.share > 1 - clock.into_tick:
        clock.share = 1 - clock.into_tick
    halvings = int(0.5 - math.log2(clock.share)) if clock.share < 1 else 0
    community.halvings = halvings if halvings < HALVINGS else HALVINGS - 1
    community.last_step_began = (clock.ticks + clock.into_tick - clock.share) * clock.tick


@rule
def apply_forcings(world: State, share: float) -> None:
    """Set the rates for the middle of a step. Catastrophes strike as a tick ends."""
    clock, forcings = world.clock, world.forcings
    began = (clock.ticks + clock.into_tick) * clock.tick
    update_factors(forcings, began, began + share * clock.tick / 2)
    for table in range(len(world.tables)):
        scale_rates(world.forced_rates, forcings, table, world.tables[table])
    for herd in world.herds:
        herd.catastrophe = 0
        if clock.into_tick + share >= 1:
            tick = clock.ticks * clock.tick, (clock.ticks + 1) * clock.tick
            herd.catastrophe = catastrophe_hazard(forcings, herd.species, *tick)


@rule
def is_mealtime(clock: Clock) -> bool:
    """Whether a multiple of the time between meals falls in this step."""
    per_tick = clock.tick / clock.meal_interval
    began = (clock.ticks + clock.into_tick - ROUNDING * clock.share) * per_tick
    return math.ceil(began) < began + clock.share * per_tick


@rule
def has_room(herds: NDArray[Any], community: Community, clock: Clock) -> bool:
    enough = True
    for herd in herds:
        # Only newcomers enough to overfill the world by themselves, with some to spare for
        # deaths, may be turned away: a herd can pass the limit and be back under it in one step.
        newcomers = min(most_newcomers(herd, herds, community, clock), 1.2 * clock.max_animals + 50)
        herd.room_needed = herd.count + int(newcomers)
        enough &= herd.room_needed <= herd.room
    return enough


@inlined
def most_newcomers(herd: Herd, herds: NDArray[Any], community: Community, clock: Clock) -> float:
    """More than can join a herd in this stage: for births, ten standard deviations more."""
    if INDEXING <= clock.stage <= HUNT:
        return 0.0
    if clock.stage == MEAL:
        young = 0.0
        for prey in herds:
            young += prey.caught * math.ceil(community.conversion[herd.species, prey.species])
        return young
    span = clock.share * clock.tick
    growth = 1 + herd.birth_rate * span
    if herd.breed_chance:
        growth *= (1 + herd.breed_chance) ** span
    expected = (herd.count + herd.immigration * span) * growth - herd.count
    return expected + 10 * math.sqrt(expected * growth) + 50


@rule
def finish_step(herds: NDArray[Any], order: Counts, clock: Clock, counts: Counts) -> bool:
    """Move the clock on and note the counts. True if there are now too many animals."""
    for turn in range(len(counts)):
        counts[turn] = 0
        place = below(clock, turn + 1)  # a fresh order, so that being listed first is no help
        order[turn] = order[place]
        order[place] = turn
    total = 0
    for herd in herds:
        counts[herd.species] += herd.count
        total += herd.count
    clock.agent_steps += total
    clock.into_tick += clock.share
    if clock.into_tick >= 1 or total > clock.max_animals:
        clock.ticks += 1
        clock.into_tick = 0
    return total > clock.max_animals
