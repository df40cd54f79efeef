"""Whether fences, refuges or patches decide a scenario's outcome. The equations know no places."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from basics.errors import InputError
from basics.wording import listed
from world.management.interventions import LogEntry
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.landscape import Landscape, landscape, refuges_of

FENCES, REFUGES, PATCHES = KINDS = "fences", "refuges", "patches"
POOR = 0.1  # of a species' best quality; worse land is a gap between its patches
MOST_GAPS = 0.05  # of the open land
MOST_LOST_IN_GAPS = 0.05  # of a species' births
MOST_CUT_OFF = 0.01  # of the habitable land, where nobody needs shelter from a predator


def blind_spot(scenario: Scenario, events: Sequence[LogEntry] = ()) -> str | None:
    """What to say in place of the equations' verdict and band of chance, if they do not apply.

    It counts what the scenario plans. For a run, give its present scenario and its `events`.
    """
    if not (unseen := unseen_places(scenario, events)):
        return None
    return (
        f"The equations cannot see the {listed(unseen)} here, which can decide who survives, "
        "so they give no verdict. Go by the animals' runs and forecasts."
    )


def unseen_places(scenario: Scenario, events: Sequence[LogEntry] = ()) -> list[str]:
    """Those of KINDS that it has, or will have."""
    steps = [*scenario.intervention, *(e.intervention for e in events if e.intervention)]
    actions = {step.action for step in steps}
    has_refuges, found = refuges_of(scenario) is not None, set()
    # The equations hold the share of land that is safe at the start, and no later one.
    if scenario.predation and ("protect" in actions or (has_refuges and "unprotect" in actions)):
        found.add(REFUGES)
    if scenario.habitat.is_set or has_refuges or "convert" in actions:
        for stage in _stages(scenario):
            found.update(_unseen_in(stage))
    return [kind for kind in KINDS if kind in found]


def _stages(scenario: Scenario) -> Iterator[Scenario]:
    """The scenario as it is, and after each planned change to the land or to the rates."""
    yield scenario
    for step in sorted(scenario.intervention, key=lambda step: step.time):
        if step.action in ("convert", "set"):
            with suppress(InputError):  # a run under way may be past this step
                yield (scenario := rates_after(scenario, step))


def _unseen_in(scenario: Scenario) -> Iterator[str]:
    # Animals that land on a random cell each step take their fair share of every place.
    unmixed = [
        name
        for name, species in scenario.species.items()
        if scenario.world.mixing == "local" or not species.speed
    ]
    if set(unmixed) & {*scenario.prey, *scenario.predators} and refuges_of(scenario) is not None:
        yield REFUGES
    if not scenario.habitat.is_set:
        return
    land = landscape(scenario)
    if _share_cut_off(land) > (0 if scenario.predation else MOST_CUT_OFF):
        yield FENCES
    if any(_lives_in_patches(scenario, land, name) for name in unmixed):
        yield PATCHES


@lru_cache(maxsize=4)
def _share_cut_off(land: Landscape) -> float:
    """The habitable land that cannot be reached from the largest piece of it."""
    from world.engine.terrain import regions  # only a map need wait for SciPy

    sizes = np.bincount(regions(land)[land.habitable])
    return float(1 - sizes.max() / sizes.sum()) if sizes.size else 0.0


def _lives_in_patches(scenario: Scenario, land: Landscape, name: str) -> bool:
    species, (qualities, cells) = scenario.species[name], land.make_up
    quality, open_cells = qualities[scenario.index(name)], np.count_nonzero(land.passable)
    closed = land.cells.size - open_cells  # these have quality 0, but nobody strays on to them
    poor = cells[quality <= POOR * quality[cells > 0].max()].sum() - closed
    barren = cells[quality == 0].sum() - closed
    lost = species.deaths_in_the_matrix * barren / open_cells
    turnover = species.birth_rate or species.death_rate
    return bool(poor / open_cells > MOST_GAPS or lost > MOST_LOST_IN_GAPS * turnover)
