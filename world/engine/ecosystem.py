"""The animals and land of one world, and the Python around the compiled engine."""

import copy
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from agents.arrays import COMMUNITY, HERD, PLAIN_TRAITS, Animals, CellIndex, Land
from agents.compiled import WHOLE, Build
from agents.look_ahead import EVENT
from basics.arrays import Counts
from world.engine import loop
from world.engine.builds import ENGINES, leanest_build
from world.engine.forcings import (
    Records,
    as_numbers,
    continued,
    forced_rates_of,
    forcings_of,
    reseed,
)
from world.engine.grid import bare_land, copied, fenced, sow_grass, with_refuges, with_rules
from world.engine.memory import NO_ANIMALS, NO_INDEX, cell_index_for, copy_of, reallocate
from world.engine.step_size import checked_tick, largest_share, meal_interval
from world.engine.traits import community_of, encounters_of, takes_turns, write_traits
from world.scenario import Scenario
from world.scenario.climate import with_each_doubled
from world.scenario.landscape import refuges_of
from world.state import CLOCK, FlatRates, State

# A world that starts with this many has two herds to a species, so that threads can share them.
# Not if the first to come is served, though: the first herd would always be first.
SPLIT_FROM = 100_000
TRAITS_FROM = dict(HERD.fields or {})[PLAIN_TRAITS[0]][1]  # bytes into a herd; the rest are rates


class RateTables(NamedTuple):
    """The parts of the state that hold a scenario's rates."""

    herds: Records
    community: Records
    encounters: Records

    @property
    def tables(self) -> FlatRates:
        return FlatRates(*map(as_numbers, self))


class Regime(NamedTuple):
    """All of a world that its scenario and its fences decide, for copies of it to take over."""

    scenario: Scenario
    largest_share: float
    meal_interval: float
    build: Build
    rates: RateTables
    land: Land
    forcings: Records
    forced_rates: Records


def _traits(herds: Records) -> NDArray[np.uint8]:
    """The bytes of each herd that the scenario decides."""
    return herds.view(np.uint8).reshape(len(herds), -1)[:, TRAITS_FROM:]


def _rates(scenario: Scenario, herds: Records, tick: float) -> RateTables:
    write_traits(scenario, herds)
    return RateTables(herds, community_of(scenario, tick).base, encounters_of(scenario))


class Ecosystem:
    """An empty world, until `world.management.actions.populate` puts animals into it."""

    def __init__(self, scenario: Scenario, seeds: np.random.SeedSequence) -> None:
        tick, total = checked_tick(scenario), sum(scenario.starting_counts)
        each = 2 if total >= SPLIT_FROM and not takes_turns(scenario) else 1
        herds = np.zeros(len(scenario.species) * each, HERD)
        herds["row"] = herds["next_identity"] = np.arange(len(herds))
        herds["species"] = herds["row"] // each
        herds["siblings"], herds["identity_stride"] = each, len(herds)
        herds["room_needed"] = np.repeat(scenario.starting_counts, each) // each + 1
        clock = np.zeros(1, CLOCK)[0]
        clock["tick"] = tick
        land = bare_land(scenario.world)
        if (refuges := refuges_of(scenario)) is not None:
            land = fenced(land, scenario, refuges)
        order = np.arange(len(scenario.species))
        rates = RateTables(herds, np.zeros(1, COMMUNITY), np.zeros(0, EVENT))  # `adopt` fills them
        self.state = State(
            NO_ANIMALS, herds, order, land, rates.community[0], rates.encounters, NO_INDEX, clock,
            forcings_of(scenario), forced_rates_of([], []), rates.tables,
        )  # fmt: skip
        self.reseed(seeds)
        self.state.order[:] = self.generator().permutation(order)
        self.adopt(scenario)
        self.make_room()

    @property
    def clock(self) -> Any:
        return self.state.clock

    @property
    def time(self) -> float:
        return float(f"{self.clock['ticks'] * self.clock['tick']:.13g}")

    @property
    def counts(self) -> Counts:
        return self.by_species("count")

    @property
    def is_full(self) -> bool:
        return bool(sum(self.state.herds["count"].tolist()) > self.clock["max_animals"])

    def by_species(self, field: str) -> Counts:
        """A field of the herds, added up for each species."""
        values = self.state.herds[field]
        if len(values) == len(self.state.order):
            return values.copy()
        return values.reshape(len(self.state.order), -1, *values.shape[1:]).sum(axis=1)

    def herds_of(self, species: int) -> list[Any]:
        each = len(self.state.herds) // len(self.state.order)
        return list(self.state.herds[species * each : (species + 1) * each])

    def reseed(self, seeds: np.random.SeedSequence) -> None:
        keys = seeds.generate_state(len(self.state.herds) + 1, np.uint64)
        self.state.clock["random_state"], self.state.herds["random_state"] = keys[0], keys[1:]
        reseed(self.state.forcings, seeds)

    def generator(self) -> np.random.Generator:
        """Random numbers for something done to the world from outside, fresh at each call."""
        self.clock["random_state"] = (int(self.clock["random_state"]) + 1) % 2**64
        return np.random.default_rng(int(self.clock["random_state"]))

    def start_afresh(self) -> None:
        """Draw again what chance decided in an empty world: the order of turns, and the grass."""
        rng, land = self.generator(), self.state.land
        rng.shuffle(self.state.order)
        if len(land.grass):
            land.grass[:] = sow_grass(land, self.time, rng)

    def adopt(self, scenario: Scenario) -> None:
        """Live by this scenario's rates from now on. The tick stays, and is divided if need be."""
        world, tick = self.state, float(self.clock["tick"])
        share = largest_share(scenario, tick)
        rates = _rates(scenario, copy_of(world.herds), tick)
        doubled = [_rates(each, copy_of(world.herds), tick) for each in with_each_doubled(scenario)]
        sighted, community = bool(rates.herds["sight"].any()), rates.community[0]
        land = with_rules(world.land, scenario.world, scenario.grass.regrow_time, sighted)
        if scenario.habitat.is_set:
            from world.engine.terrain import with_terrain  # only a map need wait for SciPy

            land = with_refuges(with_terrain(land, scenario, community), scenario, land.refuge)
        forced_rates = forced_rates_of(rates, doubled)
        self.follow(
            Regime(
                scenario,
                share,
                meal_interval(scenario),
                WHOLE,
                rates,
                land,
                forcings_of(scenario),
                forced_rates,
            )
        )
        # Changing the land makes it a map, and one wait for the compiler is better than two.
        if not any(plan.action == "convert" for plan in scenario.intervention):
            self.build = leanest_build(self.state)

    def regime(self) -> Regime:
        world, clock = self.state, self.clock
        return Regime(
            scenario=self.scenario,
            largest_share=float(clock["largest_share"]),
            meal_interval=float(clock["meal_interval"]),
            build=self.build,
            rates=RateTables(*map(copy_of, (world.herds, world.community.base, world.encounters))),
            land=world.land,
            forcings=copy_of(world.forcings),
            forced_rates=world.forced_rates,
        )

    def follow(self, regime: Regime) -> None:
        """Live under this regime from now on, with the same animals, grass and weather."""
        world, clock, scenario = self.state, self.clock, regime.scenario
        self.scenario, self.build = scenario, regime.build
        clock["largest_share"], clock["meal_interval"] = regime.largest_share, regime.meal_interval
        clock["forced"] = scenario.run.step is not None
        clock["has_forcings"] = len(regime.forcings) > 0
        clock["max_animals"] = scenario.world.max_animals
        _traits(world.herds)[:] = _traits(regime.rates.herds)
        rates = RateTables(world.herds, *map(copy_of, regime.rates[1:]))
        land, community = copied(regime.land, world.land.grass), rates.community[0]
        if not len(land.grass) and any(kind.grass_gain for kind in scenario.species.values()):
            land = land._replace(grass=sow_grass(land, self.time, self.generator()))
        cell_index = world.cell_index
        if community["tactic"].tobytes() != world.community["tactic"].tobytes():
            cell_index = cell_index_for(world.herds, land, community)
        self.state = world._replace(
            land=land,
            community=community,
            encounters=rates.encounters,
            cell_index=cell_index,
            forcings=continued(regime.forcings, world.forcings),
            forced_rates=regime.forced_rates,
            tables=rates.tables,
        )

    def make_room(self) -> None:
        """Give each herd at least its `room_needed`."""
        arrays = list(self.state.animals)
        self.state = world = self.state._replace(animals=NO_ANIMALS, cell_index=NO_INDEX)
        animals = reallocate(arrays, world.herds)
        cell_index = cell_index_for(world.herds, world.land, world.community)
        self.state = world._replace(animals=animals, cell_index=cell_index)

    def advance(self, ticks: int, threads: int = 1) -> Counts:
        """Run on, and give the counts after each tick. It stops early if the world fills up."""
        log = np.empty((ticks, len(self.state.order)), np.int64)
        return log[: self.advance_into(log, threads)]

    def advance_into(self, log: Counts, threads: int = 1) -> int:
        """The same, with a tick for each row of `log`. Gives the number of rows filled."""
        first = int(self.clock["ticks"])
        # In a loop of the web, a catch depends on what other herds have just caught.
        apart = threads > 1 and not (
            takes_turns(self.scenario) or self.state.herds["in_loop"].any()
        )
        if apart and self.counts.sum() >= SPLIT_FROM:
            with ThreadPoolExecutor(threads - 1) as pool:
                while self._run(loop.SHARE, first, log) == loop.TURNS_DUE:
                    self._share_turns(pool, threads, first, log)
        else:
            self._run(loop.ALONE, first, log)
        return int(self.clock["ticks"]) - first

    def _run(self, job: int, first: int, log: Counts) -> int:
        while True:
            stop = ENGINES[self.build](self.state, job, first, log)
            if stop == loop.NEEDS_ROOM:
                self.make_room()
            elif stop != loop.PAUSED:
                return stop

    def _share_turns(self, pool: ThreadPoolExecutor, threads: int, first: int, log: Counts) -> None:
        def take_turns(thread: int) -> None:
            for row in range(thread, len(self.state.herds), threads):
                ENGINES[self.build](self.state, row, first, log)

        others = [pool.submit(take_turns, thread) for thread in range(1, threads)]
        take_turns(0)
        for other in others:
            other.result()

    def emptied(self) -> Self:
        """A copy with no animals."""
        twin = copy.copy(self)
        twin.state = self.state._replace(animals=NO_ANIMALS)
        twin = twin.copy()
        for field in ("count", "room_needed", "caught"):
            twin.state.herds[field] = 0
        twin.make_room()
        return twin

    def copy(self) -> Self:
        twin, world = copy.copy(self), self.state
        rates = RateTables(*map(copy_of, (world.herds, world.community.base, world.encounters)))
        twin.state = State(
            animals=Animals(*(array.copy() for array in world.animals)),
            herds=rates.herds,
            order=world.order.copy(),
            land=copied(world.land, world.land.grass.copy()),
            community=rates.community[0],
            encounters=rates.encounters,
            cell_index=CellIndex(*map(np.empty_like, world.cell_index)),
            clock=copy_of(world.clock.base)[0],
            forcings=copy_of(world.forcings),
            forced_rates=world.forced_rates,
            tables=rates.tables,
        )
        return twin
