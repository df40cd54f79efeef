"""What the builder asks of the run's process: a web's equations, solved and analysed."""

import threading
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.events import Event
from ui.model.messages import Process
from ui.model.requests import Reply, RequestResult
from ui.model.services import Services
from world.scenario import Scenario

TOPIC = "web"
POINTS, TOLERANCE, MOST_STEPS = 400, 1e-6, 5000
_analysing = threading.Lock()  # with seasons an analysis takes seconds, and cannot be stopped


class WebSolution(NamedTuple):
    names: tuple[str, ...]
    times: Floats
    animals: Floats  # [time, species]; NaN from where the equations could not be followed
    events: tuple[Event, ...]  # with approximations for the rules that have no term
    caveats: tuple[str, ...]
    varying: tuple[Process, ...]  # with the seasons or the weather


def saved(scenario: Scenario) -> Reply:
    """Tells the builder that a scenario is safely in a file, from wherever it was saved."""
    return Reply(TOPIC, 0, content=scenario)


def solve_web(scenario: Scenario, services: Services, progress: Progress) -> RequestResult:
    from ode_reference.solving.integrate import integrate  # the window starts without SciPy
    from ui.model.flow_meter import varying_processes
    from world.equations import equations

    system, times = equations(scenario), np.linspace(0, scenario.run.until or 1, POINTS)
    states = integrate(
        system.web, scenario.start, times,
        tolerance=TOLERANCE, partial=True, most_steps=MOST_STEPS, events_at=system.events_at(),
    )  # fmt: skip
    animals, caveats = states * scenario.world.scale, tuple(system.caveats.values())
    events, varying = system.web.events, varying_processes(scenario, system)
    return RequestResult(WebSolution(scenario.names, times, animals, events, caveats, varying))


def analyse_web(scenario: Scenario, services: Services, progress: Progress) -> RequestResult:
    from ui.model.analysis import analyse

    with _analysing:
        progress(0)  # raises if the web was edited while this waited for the lock
        animals = np.array(scenario.start) * scenario.world.scale
        return RequestResult(analyse(scenario, animals, None).verdict)
