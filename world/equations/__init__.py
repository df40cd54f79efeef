"""Turns a scenario into its equations, and says how well the agents should follow them."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from basics.arrays import Floats
from ode_reference import forcing
from ode_reference.events import Event
from ode_reference.food_web import FoodWeb
from ode_reference.solving.integrate import EventsAt
from world.engine.grid import is_sparse
from world.equations.land import CAVEAT, over_the_habitable_area, with_sheltered_prey
from world.maps.files import MapPath
from world.maps.raster import Packed
from world.scenario import Scenario
from world.scenario.ages import age_structure, is_age_structured
from world.scenario.climate import factors, with_each_doubled, with_plain_crowding
from world.scenario.events import events_of
from world.scenario.landscape import refuges_of
from world.scenario.tables import Season, Species

ALLEE_ROUNDS = 5
IRRELEVANT_TABLES = {"intervention", "observed", "monitor", "uncertain"}


@dataclass(frozen=True, eq=False)
class Equations:
    """The food web in units of the equations. `caveats` maps each inexact part to its reason."""

    web: FoodWeb
    caveats: dict[str, str]
    seasons: tuple[Season, ...] = ()
    forced: Callable[[Floats], list[Event]] | None = None  # from the logarithms of the factors
    forced_as_written: Callable[[Floats], list[Event]] | None = None
    weathers: int = 0

    def events_at(
        self, weather: Sequence[float] | None = None, *, as_written: bool = False
    ) -> EventsAt | None:
        """The events at any time, with the `weather` as logarithms of its factors, or else average.

        None if they are those of `web`, which has the mean rates. With `as_written`, the rates are
        the scenario's own, with no approximations for space, age or energy.
        """
        forced = self.forced_as_written if as_written else self.forced
        if not forced or not (self.seasons or weather):
            return None
        spell = weather or [0.0] * self.weathers

        def at(time: float) -> list[Event]:
            logs = [forcing.season(time, s.amplitude, s.period, s.peak) for s in self.seasons]
            return forced(np.array([*logs, *spell]))

        return at

    @property
    def exact(self) -> bool:
        return not self.caveats


def equations(scenario: Scenario) -> Equations:
    """Exact where the rules have a term, and approximate, with a caveat, where they have none."""
    # A scenario holds dicts and cannot be hashed, so its JSON is the cache's key.
    held = scenario.habitat.held
    return _equations(scenario.model_dump_json(exclude=IRRELEVANT_TABLES), held and held.packed)


@lru_cache(maxsize=64)
def _equations(as_json: str, raster: Packed | None) -> Equations:
    tables = json.loads(as_json)
    if raster is not None:
        tables["habitat"]["map"] = MapPath.of(tables["habitat"]["map"], raster)
    scenario = Scenario.model_validate(tables)
    simplified, caveats = with_plain_crowding(scenario), {}
    if reason := _spatial_caveat(scenario):
        caveats["space"] = reason
    if scenario.habitat.is_set:
        simplified, caveats["habitat"] = over_the_habitable_area(simplified), CAVEAT
    if scenario.predation and refuges_of(scenario) is not None:
        simplified = with_sheltered_prey(simplified)
        caveats["refuge"] = "Refuges enter the equations only as a share of prey that is safe."
    if any(map(is_age_structured, scenario.species.values())):
        simplified = _at_stable_ages(simplified)
        caveats["age structure"] = (
            "The equations have no ages; their rates are those of the stable age structure "
            "(Euler-Lotka)."
        )
    if any(scenario.lives_by_energy(name) for name in scenario.species):
        # Imported here, because nothing else in the equations needs the compiled engine.
        from world.equations.measured_rates import with_measured_rates

        simplified = with_measured_rates(scenario, simplified)
        caveats["energy"] = (
            "The equations have no hunger; their rates come from a pilot run of the agents."
        )
    events, written = list(events_of(simplified)), list(events_of(scenario))
    web = FoodWeb(scenario.names, events)
    if not factors(scenario):
        return Equations(web, caveats)
    doubled = [list(events_of(each)) for each in with_each_doubled(scenario)]
    applied = forcing.Forcing.of(written, doubled).applied
    weathers = len(scenario.weather)
    return Equations(web, caveats, scenario.season, applied(events), applied(written), weathers)


def meets_on_foot(scenario: Scenario) -> bool:
    return scenario.world.mixing == "local" and _has_meetings(scenario)


def _has_meetings(scenario: Scenario) -> bool:
    """If nobody affects anybody, it does not matter where they stand."""
    crowded = any(
        kind.self_crowding and not is_sparse(scenario, name)
        for name, kind in scenario.species.items()
    )
    return bool(scenario.predation or scenario.competition or crowded)


def _spatial_caveat(scenario: Scenario) -> str | None:
    if meets_on_foot(scenario):
        return "Animals meet only their neighbours; the equations assume that all meet all."
    if _has_meetings(scenario) and not all(s.speed for s in scenario.species.values()):
        return "A rooted species does not mix; the equations assume that all meet all."
    return None


def _at_stable_ages(scenario: Scenario) -> Scenario:
    adults, kinds = dict.fromkeys(scenario.names, 1.0), dict(scenario.species)
    for name, species in scenario.species.items():
        if is_age_structured(species):
            ages = age_structure(species, name in scenario.predators)
            adults[name] = ages.adult_share
            births = species.birth_rate * ages.adult_share
            kinds[name] = species.replace(birth_rate=births, death_rate=ages.death_rate)
            if species.allee:
                kinds[name] = _with_fewer_mates(species, name in scenario.predators)
    links = (k.replace(conversion=k.conversion * adults[k.predator]) for k in scenario.predation)
    return scenario.replace(species=kinds, predation=tuple(links))


def _with_fewer_mates(species: Species, hunts: bool) -> Species:
    """An Allee effect also shifts the ages, so match growth at the threshold and at equilibrium."""
    levels = species.allee * np.array([0.5, 3])
    for _ in range(ALLEE_ROUNDS):
        mated = species.birth_rate * levels / (levels + species.allee)
        few, many = (age_structure(species.replace(birth_rate=rate), hunts) for rate in mated)
        births = mated * [few.adult_share, many.adult_share] + [many.death_rate - few.death_rate, 0]
        # Births of b x / (x + a) a head are a straight line between the inverses.
        slope, intercept = np.polyfit(1 / levels, 1 / births, 1)
        if min(slope, intercept) <= 0:
            return species.replace(
                birth_rate=species.birth_rate * many.adult_share, death_rate=many.death_rate
            )
        rate, allee, losses = (
            1 / intercept,
            slope / intercept,
            many.death_rate + species.removal_rate,
        )
        crowding = species.crowding
        roots = np.roots([crowding, crowding * allee + losses - rate, losses * allee])
        if np.isreal(roots).all() and (found := np.sort(roots.real[roots.real > 0])).size:
            levels = np.array([found[0], max(found[-1], 1.01 * found[0])])
    return species.replace(birth_rate=rate, allee=allee, death_rate=many.death_rate)
