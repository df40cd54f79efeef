"""When futures on numbers have the same odds as the agents.

The keys and actions for which that is known are listed, and all else takes agents. So a new key
gives slow forecasts until it is added here, and never wrong ones.
"""

from collections.abc import Iterable, Iterator, Mapping

from world.equations import equations
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.keys import Table
from world.scenario.tables import (
    Catastrophe,
    Competition,
    Grass,
    Intervention,
    Observed,
    Predation,
    Run,
    Season,
    Species,
    Surveillance,
    Uncertain,
    Weather,
    World,
)

# Each has an event that is true to its rule, or else no bearing on well-mixed numbers.
# fmt: off
ON_NUMBERS: Mapping[type[Table], set[str]] = {
    Scenario: {
        "format", "name", "description", "source", "world", "run", "species", "predation",
        "competition", "season", "weather", "catastrophe", "uncertain", "grass", "monitor",
        "observed",
    },
    World: {"width", "height", "scale", "mixing", "edges", "max_animals"},
    Run: {"until", "seed", "climate_seed", "longest_step", "sample_every", "time_unit", "pace"},
    Species: {
        "initial", "birth_rate", "death_rate", "crowding", "carrying_capacity", "allee",
        "harvest_rate", "harvest_quota", "emigration", "immigration", "immigration_from",
        "initial_energy", "grass_gain", "speed", "preference", "matrix_mortality", "floor", "pest",
        "release_cost",
        "removal_cost", "plural", "colour",
    },
    Predation: {
        "predator", "prey", "attack_rate", "conversion", "handling_time", "shape", "interference",
        "energy_gain",
    },
    Competition: {"species", "rival", "rate"},
    Season: {"setting", "amplitude", "period", "peak"},
    Weather: {"setting", "sd", "every", "persistence"},
    Catastrophe: {"species", "rate", "survival"},
    Uncertain: {"setting", "low", "high"},
    Grass: {"regrow_time"},
    Surveillance: {
        "floor", "protect", "horizon", "warning_risk", "critical_risk", "target_risk", "replicates",
        "repeat_cost", "unwatched_weight",
    },
    Observed: {"origin", "times", "counts"},
    Intervention: {
        "time", "every", "until", "action", "species", "count", "fraction", "rate", "setting",
        "value",
    },
}
# fmt: on
ACTIONS = {"cull", "restock", "harvest", "cancel", "set"}


def numbers_are_exact(scenario: Scenario, due: Iterable[Intervention]) -> bool:
    """For the scenario as it is, and as each of the interventions that are due leaves it."""
    stages = _stages(scenario, due)
    return stages is not None and all(equations(stage).exact for stage in stages)


def _stages(scenario: Scenario, due: Iterable[Intervention]) -> list[Scenario] | None:
    """The scenario now and after each change, or None if any of it is not known."""
    stages = [scenario.replace(intervention=())]
    for step in due:
        if step.action not in ACTIONS or not _uses_only(step):
            return None
        if (after := rates_after(stages[-1], step)) != stages[-1]:
            stages.append(after)
    return stages if all(_uses_only(stage) for stage in stages) else None


def _uses_only(table: Table) -> bool:
    """Whether every other key, in it and in the tables within it, is at its default."""
    listed = ON_NUMBERS.get(type(table), set())
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if name not in listed:
            if value != field.get_default(call_default_factory=True):
                return False
        elif not all(_uses_only(inner) for inner in _tables_in(value)):
            return False
    return True


def _tables_in(value: object) -> Iterator[Table]:
    if isinstance(value, dict):
        value = tuple(value.values())
    values = value if isinstance(value, tuple) else (value,)
    return (each for each in values if isinstance(each, Table))
