"""`run`: one run of the agents, under the monitor's eye."""

import logging
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from basics.arrays import Counts, Floats
from basics.errors import InputError
from basics.progress import Progress
from preywatch.commands.checks import check_workers
from preywatch.commands.run.atlas import atlas_files, has_atlas
from preywatch.output.results import Result, plain, to_csv
from surveillance.levels import LEVELS
from surveillance.monitor import Alert, Monitor, OnAlert, check_mode
from world.atlas import Atlas, atlas_of
from world.engine.climate import Climate
from world.engine.timetable import moved_times
from world.equations.capacity import capacity_notes
from world.equations.curves import reference
from world.management.interventions import LogEntry
from world.scenario import Scenario
from world.simulation import Simulation
from world.storage.scenario_file import Source, ending_at

Status = Literal["completed", "halted", "capacity"]
FILES = TABLE, FIGURE = "counts.csv", "run.png"
PROGRESS_REPORTS = 50


@dataclass(frozen=True, eq=False)
class RunResult(Result):
    """One run. `counts` are animals by species at `times`, which end at the moment it stopped."""

    scenario: Scenario = field(repr=False)  # with the seed and the interventions, to repeat it
    status: Status
    reason: str
    seed: int
    times: Floats = field(repr=False)
    counts: dict[str, Counts] = field(repr=False)
    alerts: list[Alert] = field(repr=False)
    events: list[LogEntry] = field(repr=False)
    books: dict[str, dict[str, int]] = field(repr=False)
    step_size: float
    agent_steps: int
    _climate: Climate = field(repr=False)
    notes: list[str] = field(default_factory=list)  # such as rough forecasts and moved times
    halt: Alert | None = field(default=None, repr=False)  # the alert that halted it, if one did

    @classmethod
    def of(
        cls, simulation: Simulation, *, until: float | None = None, halted_by: Alert | None = None
    ) -> Self:
        """The run so far. Its scenario ends at `until`, or else at the present moment."""
        until = simulation.time if until is None else until
        status, reason = _outcome(simulation, halted_by)
        times, counts = simulation.trajectory()
        asked = simulation.starting_scenario.with_run(until=until)
        return cls(
            scenario=simulation.replay_scenario(until),
            status=status,
            reason=reason,
            seed=simulation.seed,
            times=times,
            counts=counts,
            alerts=list(Monitor(simulation).alerts),
            events=list(simulation.events),
            books=simulation.books,
            step_size=simulation.step_size,
            agent_steps=simulation.agent_steps,
            _climate=simulation.climate,
            notes=[
                *Monitor(simulation).notes,
                *moved_times(asked, simulation.step_size),
                *capacity_notes(simulation.scenario),
            ],
            halt=halted_by,
        )

    @property
    def time(self) -> float:
        return float(self.times[-1])

    @property
    def final(self) -> dict[str, int]:
        return {name: int(counts[-1]) for name, counts in self.counts.items()}

    @property
    def extinctions(self) -> dict[str, float]:
        """For each species that died out, predators too, the first sample that found none."""
        gone = {
            name: np.flatnonzero((counts[:-1] > 0) & (counts[1:] == 0))
            for name, counts in self.counts.items()
        }
        return {name: float(self.times[rows[0] + 1]) for name, rows in gone.items() if len(rows)}

    @property
    def catastrophes(self) -> list[dict[str, Any]]:
        """Each that struck: its `time`, and its `number` among the scenario's."""
        spells = self._climate.spells(until=self.time) if self.scenario.catastrophe else ()
        return [{"time": s.end, "number": number} for s in spells for number in s.catastrophes]

    def reference(self) -> dict[str, Floats]:
        """The equations' curves at `times`, in animals, started afresh at each intervention."""
        curves = reference(self._climate, self.events, self.times)
        return dict(zip(self.counts, curves.T, strict=True))

    def atlas(self) -> Atlas:
        """Where each species `lived` and was `killed`. The run is lived again to find out."""
        atlas = atlas_of(self.scenario, round(self.time / self.step_size), self._climate.seed)
        if atlas.counts != self.final:
            logging.getLogger("preywatch").warning(
                "This release cannot repeat the saved run, so the maps show another like it."
            )
        return atlas

    def summary(self) -> dict[str, Any]:
        interventions = [
            event.intervention.model_dump(exclude_none=True) | {"text": event.text}
            for event in self.events
            if event.intervention
        ]
        return plain(
            {
                "status": self.status,
                "reason": self.reason,
                "seed": self.seed,
                "time": self.time,
                "counts": self.final,
                "alerts": [alert.summary() for alert in self.alerts],
                "extinctions": self.extinctions,
                "interventions": interventions,
                "catastrophes": self.catastrophes,
                "books": self.books,
                "step": self.step_size,
                "agent_steps": self.agent_steps,
                "notes": self.notes,
            }
        )

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.run.plot import draw_run
        from preywatch.output.style import to_png

        curves = self.reference()
        headings = ["time", *self.counts, *(f"{name} (equations)" for name in curves)]
        columns = [self.times, *self.counts.values(), *curves.values()]
        ended = {"completed": "ran for", "halted": "halted after"}.get(self.status)
        length = self.scenario.duration(self.time)
        title = f"Seed {self.seed}: {ended or 'reached capacity after'} {length}"
        moments = {level: [a.time for a in self.alerts if a.level == level] for level in LEVELS}
        done = {"intervention": [event.time for event in self.events if event.intervention]}
        done["catastrophe"] = [struck["time"] for struck in self.catastrophes]
        figure = draw_run(
            self._climate._replace(scenario=self.scenario),
            title,
            self.times,
            self.counts,
            curves,
            self.events,
            moments | done,
        )
        maps = atlas_files(self.atlas(), self.scenario, title) if has_atlas(self.scenario) else {}
        return maps | {
            TABLE: to_csv(headings, zip(*(column.tolist() for column in columns), strict=True)),
            FIGURE: to_png(figure),
        }


def run(
    scenario: Source | Simulation,
    *,
    seed: int | None = None,
    until: float | None = None,
    on_alert: OnAlert = "halt",
    workers: int | None = None,
    progress: Progress | None = None,
) -> RunResult:
    """Run a scenario, or carry a `Simulation` on from where it stands.

    At a critical alert, `on_alert` halts, applies the advice, or records it; "off" forecasts
    nothing. `workers` is the number of threads for forecasts, and never changes the result.
    """
    check_mode(on_alert)
    check_workers(workers)
    if not isinstance(scenario, Simulation):
        simulation = Simulation(ending_at(until, scenario), seed)
    elif seed is None:
        simulation = scenario
    else:
        raise InputError("seed: a run that has begun keeps its own. Leave the seed out.")
    until = ending_at(until, simulation.scenario).run.until
    first, last = simulation.steps, simulation.steps_to(until)
    if last < first:
        raise InputError(f"until: the run is already at time {simulation.time:g}. End it later.")
    if simulation.scenario.uncertain and on_alert != "off":
        logging.getLogger("preywatch").warning(
            "A run and its alerts take the written values. `assess` allows for [[uncertain]]."
        )
    monitor, halt = Monitor(simulation, workers=workers), None
    if on_alert == "apply" and (advice := monitor.pending_advice):
        monitor.apply(advice)
    batch = (last - first) // (PROGRESS_REPORTS if progress else 1) + 1
    while simulation.steps < last and not (halt or simulation.at_capacity):
        halt = monitor.step(min(batch, last - simulation.steps), on_alert)
        if progress:
            progress((simulation.steps - first) / (last - first))
    return RunResult.of(simulation, until=until, halted_by=halt)


def _outcome(simulation: Simulation, halt: Alert | None) -> tuple[Status, str]:
    scenario, counts = simulation.scenario, simulation.counts
    if halt is not None:
        return "halted", halt.message
    if not simulation.at_capacity:
        return "completed", ""
    most = max(counts, key=counts.__getitem__)
    return "capacity", (
        f"The animals passed world.max_animals ({scenario.world.max_animals:,}), with "
        f"{counts[most]:,} {scenario.plural(most)}. Add crowding, lower world.scale, or raise "
        "that limit."
    )
