"""What the equations say of a scenario: their long run, equilibrium and nullclines."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from basics.arrays import Floats
from ode_reference.solving.phase_plane import nullclines
from ode_reference.stability.equilibria import coexistence
from ode_reference.stability.long_run import long_run
from ode_reference.stability.verdict import verdict
from ui.model.messages import EquationSummary
from world.equations import equations
from world.equations.blind_spots import blind_spot
from world.equations.capacity import capacity_notes
from world.equations.year import year_of
from world.management.interventions import LogEntry
from world.scenario import Scenario

REACH = 12  # nullclines are traced out to this many times the equilibrium or the start


def analyse(
    scenario: Scenario,
    animals: Floats,
    pair: tuple[int, int] | None,
    time: float = 0,
    events: Sequence[LogEntry] = (),
) -> EquationSummary:
    """From so many animals at a `time`. `pair` is the plane in which nullclines are traced."""
    if reason := blind_spot(scenario, events):
        return EquationSummary("", reason, ())
    system, scale = equations(scenario), scenario.world.scale
    start = animals / scale
    found = long_run(system.web, year_of(system, time), start, quick=True)
    point, caveats = coexistence(found.equilibria), [*system.caveats.values()]
    if found.year:
        caveats.append("The nullclines are those of the mean rates.")
    kind = point.kind if point else found.fate.outcome
    lost = tuple(compress(scenario.names, (start > 0) & (found.fate.state <= 0)))
    analysis = EquationSummary(kind, verdict(found, scale, scenario), tuple(caveats))
    analysis = analysis._replace(lost=lost, notes=tuple(capacity_notes(scenario)))
    if pair is None or max(pair) >= len(start):
        return analysis
    centre = point.state if point else start
    size = np.maximum(np.maximum(centre, start), 1 / scale)[list(pair)]
    traced = nullclines(system.web, pair, (REACH * size[0], REACH * size[1]), centre)
    lines = [(species, line) for species in pair for line in traced[species]]
    return analysis._replace(
        pair=pair,
        equilibrium=point.state * scale if point else None,
        nullclines=tuple((species, line * scale) for species, line in lines),
    )
