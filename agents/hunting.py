"""Catching prey, and turning kills into young."""

import math
from typing import Any

from numpy.typing import NDArray

from agents.arrays import (
    ALIVE,
    BATCH,
    CAUGHT,
    DEAD,
    KILL_SITES,
    Animals,
    CellIndex,
    Community,
    Herd,
    Land,
)
from agents.births import give_birth, is_adult
from agents.cell_index import bucket_of, fetch_ahead, stands_at
from agents.compiled import inlined, rule
from agents.density import density_around, place_of
from agents.encounters import efforts, is_young, note_shortfall, strike_chance
from agents.energy import eat
from agents.herd import draw_turns, next_turn, record_deaths
from agents.intrinsics import prefetch
from agents.look_ahead import exposure
from agents.movement import in_refuge, on_grid
from agents.randomness import below, gap_to_next, uniform
from agents.terrain import has_clear_line, home
from ode_reference.events import Cause


@rule
def kill_hazard(
    community: Community, land: Land, predator: int, prey: int, patch: int, span: float
) -> float:
    """attack_rate × prey^(shape − 1) / (1 + handling + interference), for one predator."""
    busy, attack = 1.0, community.attack[predator, prey]
    if not community.hunts_use_density:
        return attack * community.midway[predator] * exposure(community, prey, span)
    for meal in range(community.species):
        handling = community.handling_time[predator, meal] * community.attack[predator, meal]
        if handling > 0:
            there = density_around(land, community, meal, patch, prey)
            power = community.power[predator, meal]
            busy += handling * (there if power == 1 else there**power)
    if community.power[predator, prey] != 1:
        there = density_around(land, community, prey, patch, prey)
        attack *= there ** (community.power[predator, prey] - 1)
    if community.interference[predator, prey] > 0:
        rivals = density_around(land, community, predator, patch, predator)
        busy += community.interference[predator, prey] * rivals
    attack /= busy
    return attack * community.midway[predator] * exposure(community, prey, span)


@rule
def catch_chance(
    community: Community, land: Land, predator: int, prey: int, patch: int, span: float
) -> float:
    """The chance that one predator catches one prey within its reach.

    They are that close for a share (cells in reach) / cells of the time, so the hazard is
    kill_hazard × cells / (cells in reach), and the attack rate is kept.
    """
    side = 2 * community.reach[predator, prey] + 1
    hazard = kill_hazard(community, land, predator, prey, patch, span) * land.open_cells
    return strike_chance(community, predator, prey, hazard / (side * side))


@rule
def stalk(
    animals: Animals,
    prey: Herd,
    predator: int,
    land: Land,
    community: Community,
    cell_index: CellIndex,
    span: float,
) -> None:
    """Each predator strikes at each prey within its reach.

    Strikes are drawn at the highest chance of any hunter in any patch, and then thinned to the
    chance of the hunter in question.
    """
    reach, caught = community.reach[predator, prey.species], prey.caught
    places = 1
    if community.hunts_use_density:
        places = land.terrain.zones if land.has_map else community.patches
    worst = 0.0
    for patch in range(places):
        if not land.has_map or home(land, prey.species, patch).opens_patch:
            here = catch_chance(community, land, predator, prey.species, patch, span)
            worst = here if here > worst else worst
    old, young = efforts(community, predator, prey.species, worst)
    best = young * worst if young * worst < 1 else 1.0
    hazard = -math.log1p(-best) if best < 1 else math.inf
    first, scale = cell_index.first_bucket[predator], cell_index.bucket_scale[predator]
    misses = gap_to_next(prey, hazard)
    for south in range(-reach, reach + 1):
        for east in range(-reach, reach + 1):
            for i in range(prey.start, prey.start + prey.count):
                fetch_ahead(animals, land, cell_index, first, scale, i)
                x, y = animals.x[i] + east, animals.y[i] + south
                if reach and not on_grid(land, x, y):
                    if not land.wraps:
                        continue
                    x, y = x % land.width, y % land.height
                bucket = first + bucket_of(land, scale, x, y)
                strike, end = cell_index.buckets[bucket] + misses, cell_index.buckets[bucket + 1]
                while strike < end:
                    hunter = cell_index.hunters[strike] + 0
                    hunter = ~hunter if hunter < 0 else hunter  # as `seize` marks the fed
                    if stands_at(animals, scale, hunter, x, y):
                        chance = worst
                        if community.hunts_use_density and places > 1:
                            patch = place_of(land, community, x, y)
                            chance = catch_chance(
                                community, land, predator, prey.species, patch, span
                            )
                        chance *= young if is_young(animals, community, hunter) else old
                        lands = chance >= best or uniform(prey) * best < chance
                        if land.has_map and lands and reach:
                            lands = has_clear_line(land, x, y, -east, -south)
                        if lands:
                            catch(animals, prey, land, i, hunter)
                    strike += 1 + gap_to_next(prey, hazard)
                misses = strike - end
    note_shortfall(prey, predator, community, prey.caught - caught, span)


@rule
def meet(
    animals: Animals,
    prey: Herd,
    predator: int,
    herds: NDArray[Any],
    land: Land,
    community: Community,
    span: float,
) -> None:
    """Stalking in a well-mixed world, where any predator is as likely to share a prey's cell.

    So the captor is drawn from them all. The odds are those of `stalk` after a scattering, but
    nobody need be looked up, and a sparse grid needs no shorter step.
    """
    hunters = community.count[predator]
    hazard = kill_hazard(community, land, predator, prey.species, 0, span) * hunters
    i = prey.start + gap_to_next(prey, hazard)
    while i < prey.start + prey.count:
        n, row = below(prey, int(hunters)), 0
        while herds[row].species != predator or n >= herds[row].count:
            n -= herds[row].count * (herds[row].species == predator)
            row += 1
        catch(animals, prey, land, i, herds[row].start + n)
        i += 1 + gap_to_next(prey, hazard)


@rule
def seize(animals: Animals, prey: Herd, predator: int, land: Land, cell_index: CellIndex) -> None:
    """Predators that always catch: each takes one prey of its cell, while any is left."""
    first, scale = cell_index.first_bucket[predator], cell_index.bucket_scale[predator]
    i, stride = draw_turns(prey)
    for _ in range(prey.count):
        x, y = animals.x[i], animals.y[i]
        bucket = first + bucket_of(land, scale, x, y)
        hungry, chosen = 0, 0
        for place in range(cell_index.buckets[bucket], cell_index.buckets[bucket + 1]):
            hunter = cell_index.hunters[place]
            if hunter >= 0 and stands_at(animals, scale, hunter, x, y):
                hungry += 1
                if hungry == 1 or below(prey, hungry) == 0:
                    chosen = place
        if hungry and animals.fate[i] == ALIVE:
            catch(animals, prey, land, i, cell_index.hunters[chosen])
            if animals.fate[i] == CAUGHT:
                cell_index.hunters[chosen] = ~cell_index.hunters[chosen]  # it has had its one meal
        i = next_turn(prey, i, stride)


@inlined
def catch(animals: Animals, prey: Herd, land: Land, i: int, hunter: int) -> None:
    """A prey makes one meal. If several hunters catch it, each is as likely to get it."""
    fate = animals.fate[i]
    if fate == DEAD or in_refuge(land, animals.x[i], animals.y[i]):
        return
    if prey.in_loop and is_eaten_by(animals, hunter, i):
        return
    if fate == ALIVE:
        cell = animals.y[i] * land.width + animals.x[i]
        prey.kill_sites[prey.books[Cause.PREDATION.value] % KILL_SITES] = cell
        if land.terrain.kill_layers:
            land.terrain.kills[prey.species * land.width * land.height + cell] += 1
        record_deaths(prey, Cause.PREDATION, 1)
        prey.caught += 1
        animals.fate[i] = CAUGHT
        animals.captor[i] = hunter
    elif fate < 255:
        animals.fate[i] = fate + 1
        if below(prey, fate + 2 - CAUGHT) == 0:
            animals.captor[i] = hunter


@inlined
def is_eaten_by(animals: Animals, hunter: int, i: int) -> bool:
    """Whether the hunter is animal i, or is eaten by it through a chain of this step's kills."""
    while hunter != i and animals.fate[hunter] >= CAUGHT:
        hunter = animals.captor[hunter] + 0
    return hunter == i


@rule
def feed(animals: Animals, hunters: Herd, prey: Herd, community: Community, land: Land) -> None:
    """+ conversion × kills"""
    conversion = community.conversion[hunters.species, prey.species]
    if hunters.maturity_age > 0:  # some of the kills stand for those of young born within the step
        conversion /= 1 + community.young[hunters.species] * hunters.births_span / 2
    energy_gain = community.energy_gain[hunters.species, prey.species]
    i, left = prey.start, prey.caught
    while left > 0:
        kills = left if left < BATCH else BATCH
        i, ours = next_captors(animals, hunters, i, kills)
        left -= kills
        for n in range(ours):
            hunter = hunters.batch[n] + 0
            hunters.eaten[prey.species] += 1
            animals.kills[hunter] += animals.kills[hunter] < 2**16 - 1
            if energy_gain > 0:
                eat(animals, hunters, hunter, energy_gain)
            if is_adult(animals, hunters, hunter):
                for _ in range(int(conversion + uniform(hunters))):
                    give_birth(animals, hunters, land, hunter, hunters.newborn_energy)


@inlined
def next_captors(animals: Animals, hunters: Herd, i: int, kills: int) -> tuple[int, int]:
    """Note this herd's captors of the next few prey, so that memory can fetch them all at once."""
    for n in range(kills):
        while animals.fate[i] < CAUGHT:
            i += 1
        prefetch(animals.captor, i)
        hunters.batch[n] = i
        i += 1
    ours = 0
    for n in range(kills):
        hunter = hunters.batch[ours] = animals.captor[hunters.batch[n]]
        ours += (hunters.start <= hunter) & (hunter < hunters.start + hunters.room)
    for n in range(ours):
        hunter = hunters.batch[n]
        prefetch(animals.kills, hunter)
        prefetch(animals.x, hunter)
        prefetch(animals.y, hunter)
    return i, ours
