"""Everything that the window can ask of the run, one method each."""

import secrets
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from basics.errors import InputError
from basics.files import SAVED_RUN_SUFFIX
from ui import wording
from ui.model.census import Census, age_structure
from ui.model.decision import Decision, plan_of
from ui.model.equation_results import EquationResults
from ui.model.experiment import ExperimentRunner
from ui.model.messages import (
    Edits,
    ForecastSummary,
    Halt,
    Message,
    Notice,
    Option,
    Refusal,
    Snapshot,
    ViewState,
)
from ui.model.monitor_ahead import catch_up
from ui.model.pace import Pace
from ui.model.run import LiveRun
from ui.model.saving import Saving
from ui.model.services import Services
from ui.model.thumbnails import thumbnails
from ui.model.timeline import Moment
from ui.model.undo import Checkpoint, Edit, UndoHistory
from world.maps.files import is_map
from world.scenario import Scenario
from world.scenario.guesses import moved_onto
from world.scenario.habitat import converted
from world.scenario.lookup import find_setting
from world.scenario.settings import changed
from world.scenario.tables import Change, Intervention
from world.simulation import Simulation
from world.storage.scenario_file import load

MOST_REMEMBERED = 20  # scenarios that are known to be in files
LEAP = 0.1  # of the timeline
BY_HAND = {
    "restock": "adding animals",
    "cull": "removing animals",
    "protect": "the new refuge",
    "unprotect": "rubbing out the refuge",
}


class Driver(Saving):
    def __init__(self, services: Services, tell: Callable[[Message], None]) -> None:
        super().__init__(services, tell)
        self.pace = Pace()
        self.runs_begun, self.running, self.watching = 0, False, True
        self._showing, self._census = ViewState(), Census()
        self._steps_asked, self._halted_at, self._web = 0, -1, 0
        self._equation_results, self._decision = EquationResults(self.tasks), Decision(self.tasks)
        self._experiments, self._history = ExperimentRunner(self.tasks), UndoHistory()

    # Beginning

    def begin(self, scenario: Scenario, seed: int | None = None) -> None:
        """A scenario that is in a file, or can be had again."""
        self._open(Simulation(scenario, seed))
        self._forget_edits()

    def play(self, scenario: Scenario, web: int = 0) -> None:
        """Unlike two commands, this starts nothing if the scenario is refused."""
        with self._edit("running the web"):
            self._open(Simulation(scenario), web)
        if not web:
            self._forget_edits()
        self.start()

    def reset(self) -> None:
        """The same seed again, with every change made to the parameters."""
        self._start_again(self._draft, self.run.simulation.seed, "the reset")

    def restore(self) -> None:
        """Start again with the parameters as they were opened."""
        self._start_again(self._opened, self.run.simulation.seed, "restoring the values")

    def reseed(self, text: str = "") -> None:
        try:
            seed = changed(self._draft, {"run.seed": text}).run.seed
        except InputError as error:
            return self._tell(Refusal("run.seed", str(error)))
        seed = secrets.randbelow(1_000_000) if seed is None else seed
        self._start_again(self._draft, seed, "the new seed")

    def _start_again(self, scenario: Scenario, seed: int, name: str) -> None:
        run, same = self.run, (scenario, seed) == (self._draft, self.run.simulation.seed)
        is_no_change = same and run.untouched and not run.timeline.latest
        with nullcontext() if is_no_change else self._edit(name):
            self._begin_run(Simulation(scenario, seed))

    def _open(self, simulation: Simulation, web: int = 0) -> None:
        self._begin_run(simulation)
        self._opened, self._web = self._draft, web

    def _begin_run(self, simulation: Simulation, *, same_world: bool = False) -> None:
        self._switch_to(LiveRun(simulation, self.tasks))
        self._draft = simulation.starting_scenario
        self._changed_keys: set[str] = set()  # the keys that the user has changed in this run
        if not same_world:
            self._experiments.end()

    def _switch_to(self, run: LiveRun) -> None:
        simulation = run.simulation
        if self.runs_begun:
            self.run.cancel_forecasts()
            if simulation.scenario is not self.run.simulation.scenario:
                self._equation_results.cancel()
        self.run, self._census = run, Census()
        self.runs_begun += 1
        self._pause()
        self.pace.fit(simulation.step_size, simulation.scenario.run.pace, run.horizon)

    def close(self) -> None:
        """Give up whatever is being worked out."""
        self._decision.cancel()
        self._experiments.end()
        if self.runs_begun:
            self.run.cancel_forecasts()

    def _pause(self) -> None:
        self.running, self._steps_asked = False, 0
        self._halted_at = self.run.simulation.steps if self.run.halt else -1

    # Going on

    def start(self) -> None:
        """After a halt, this goes on without the advice."""
        self.running = self._may_go_on()
        self.pace.start(time.monotonic())

    def stop(self) -> None:
        self.running, self._steps_asked = False, 0

    def step(self) -> None:
        self.running = False
        self._steps_asked = min(self._steps_asked + 1, 10) if self._may_go_on() else 0

    def _may_go_on(self) -> bool:
        if self.run.simulation.at_capacity:
            self._tell(Notice(self._capacity_note(), "warning"))
        elif self._halted_at == self.run.simulation.steps:
            self.run.halt = None
        return not self.run.simulation.at_capacity

    def set_speed(self, speed: float) -> None:
        self.pace.speed = speed

    def set_watching(self, watching: bool) -> None:
        self.watching = watching
        self.run.cancel_forecasts()
        self.run.halt = None

    def rewind(self, moment: float | None = None) -> None:
        """Go to the kept moment nearest to a time, or else to the one before this."""
        timeline, now = self.run.timeline, self.run.simulation.time
        if moment is not None and moment >= now >= timeline.latest:
            return self.stop()
        self._return_to(timeline.before(now) if moment is None else timeline.nearest(moment))

    def leap(self, direction: int) -> None:
        """A large step along the timeline: back, or forward again through what was rewound."""
        simulation, timeline = self.run.simulation, self.run.timeline
        span = direction * LEAP * max(simulation.scenario.run.until, timeline.latest)
        if moment := timeline.away_from(simulation.time, span):
            self._return_to(moment)

    def _return_to(self, moment: Moment) -> None:
        left = self.run.simulation.scenario
        self.run.return_to(moment)
        self._rewind_draft(left)
        self._census.forget_kills()
        self._pause()

    def _rewind_draft(self, left: Scenario) -> None:
        """A rate that a rewind takes back must not return, unseen, at Reset."""
        scenarios = (self._draft, left, self.run.simulation.scenario)
        values = {
            key: [find_setting(s, key).value for s in scenarios] for key in self._changed_keys
        }
        back = {key: now for key, (planned, was, now) in values.items() if planned == was != now}
        with suppress(InputError):  # it may not suit a key that waits for Reset
            self._draft = changed(self._draft, back)

    def forget_left(self) -> None:
        self.run.left = None

    def work(self, now: float) -> tuple[bool, float | None]:
        """Do what is due. Gives whether anything changed, and the seconds until more is due."""
        run = self.run
        self._equation_results.update(run, self._showing)
        news = self.watching and run.take_forecast(ahead=self.running)
        if not (self.running or self._steps_asked) or (self.watching and run.awaits_forecast):
            return news, None
        if self.running and (wait := self.pace.wait(now)):
            return news, wait
        if run.halt and self._halted_at != run.simulation.steps:
            self._pause()
        else:
            self._take_step(now)
        return True, 0.0

    def _take_step(self, now: float) -> None:
        simulation = self.run.simulation
        scenario, before = simulation.scenario, simulation.time
        for loss in self.run.step():
            self._tell(Notice(loss.text, loss.tone))
        self.pace.stepped(now)
        self._steps_asked = max(0, self._steps_asked - 1)
        if simulation.at_capacity:
            self.stop()
            self._tell(Notice(self._capacity_note(), "warning"))
        elif before < scenario.run.until * (1 - 1e-12) <= simulation.time:
            self.stop()
            length = scenario.duration(scenario.run.until)
            self._tell(Notice(f"The run has had its {length}. Start carries it on.", ends_run=True))

    def _capacity_note(self) -> str:
        most = self.run.simulation.scenario.world.max_animals
        return f"The world is full: over {most:,} animals. Rewind, or reset and add crowding."

    # Steering

    def set(self, key: str, text: str) -> None:
        """A live key takes effect now. Any other waits for Reset, unless nothing has happened."""
        simulation = self.run.simulation
        try:
            draft = changed(self._draft, {key: text})
            setting = find_setting(draft, key)
            is_due = setting.value != find_setting(simulation.scenario, key).value
            if draft == self._draft and not (is_due and setting.about.live):
                return None  # or the same value again would end a halt
            with self._edit(f"the change to “{setting.about.label}”", key):
                if self.run.untouched and not self.running:
                    self._begin_run(Simulation(draft, simulation.seed), same_world=True)
                elif setting.about.live:
                    self.run.intervene({"action": "set", "setting": key, "value": setting.value})
                    self._changed_keys.add(key)
                self._draft = draft
        except InputError as error:
            self._tell(Refusal(key, str(error)))

    def intervene(self, intervention: Mapping[str, Any], same_stroke: bool = False) -> None:
        """All the dabs of one stroke of a brush are undone together."""
        with self._edit(BY_HAND.get(intervention["action"], "the change"), goes_on=same_stroke):
            self._do_by_hand(intervention)

    def _do_by_hand(self, *interventions: Intervention | Mapping[str, Any]) -> None:
        before = len(self.run.simulation.events)
        self.run.intervene(*interventions)
        self._unsaved_events |= {id(event): event for event in self.run.simulation.events[before:]}

    def paint(self, change: Change) -> None:
        """Unlike a cull, it outlasts Reset, and is saved with the scenario."""
        draft, simulation = converted(self._draft, change), self.run.simulation
        with self._edit("the painting"):
            if self.run.untouched and not self.running:
                self._begin_run(Simulation(draft, simulation.seed))
            else:
                self.run.intervene({"action": "convert", **change.model_dump()})
            self._draft = draft

    def restart_equations(self) -> None:
        with self._edit("restarting the equations"):
            self.run.restart_equations()

    def apply(self, pick: Option | float) -> None:
        """At a halt: one of its options, or a cull of this share of the predators."""
        if self._halt and (plan := plan_of(self.run.simulation, self._halt, pick)):
            with self._edit("your decision at the halt"):
                self._do_by_hand(*plan)
            self.start()

    def try_out(self, pick: Option | float) -> None:
        if self._halt:
            self._decision.try_out(self.run.simulation, self._halt, pick)

    def experiment(self, key: str, values: tuple[float, ...]) -> None:
        """Forecast the risk at each of these values of a key."""
        self._experiments.begin(self.run, self._draft, key, values)

    def end_experiment(self) -> None:
        self._experiments.end()

    # Undoing

    def undo(self) -> None:
        if self._history.done:
            self._restore_checkpoint(
                self._history.exchange(self._checkpoint(), forwards=False), "Undid"
            )

    def redo(self) -> None:
        if self._history.undone:
            self._restore_checkpoint(
                self._history.exchange(self._checkpoint(), forwards=True), "Redid"
            )

    @contextmanager
    def _edit(self, name: str, key: str = "", *, goes_on: bool = False) -> Iterator[None]:
        """Record the changes made in the block as one edit for Undo, unless they are refused."""
        history = self._history
        merges = history.done and (goes_on or history.continues(key))
        before = None if merges else self._checkpoint()
        yield
        history.record(name, before, key)

    def _forget_edits(self) -> None:
        self._history, self._unsaved_events = UndoHistory(), {}
        self._in_files = [*self._in_files[-MOST_REMEMBERED:], self._draft]

    def _checkpoint(self) -> Checkpoint:
        run = self.run
        moment = Moment(
            run.simulation.copy(), run.trace.traced(), run.forecast, run.halt, run.disasters
        )
        return Checkpoint(
            run, moment, run.timeline.copy(), run.left, self._draft, self._opened, self._web,
            frozenset(self._changed_keys), self._halted_at,
        )  # fmt: skip

    def _restore_checkpoint(self, edit: Edit, verb: str) -> None:
        then, steps = edit.other_side, self.run.simulation.steps
        run, simulation = then.run, then.moment.simulation
        if run is not self.run:
            self._experiments.end()
            self._switch_to(run)
        run.return_to(then.moment)
        run.timeline, run.left = then.timeline.copy(), then.left
        run.halt = run.halt if self.watching else None
        self._census.forget_kills()
        self._pause()
        self._draft, self._opened, self._web = then.draft, then.opened, then.web
        self._changed_keys, self._halted_at = set(then.changed_keys), then.halted_at
        when = wording.moment(simulation.scenario, simulation.time, run.horizon).lower()
        moved = "" if simulation.steps == steps else f" The run is at {when} again."
        self._tell(Notice(f"{verb} {edit.name}.{moved}"))

    # Opening

    def open(self, path: Path) -> None:
        """A saved run, a map to put this scenario on, or else a scenario."""
        if path.suffix.lower() == SAVED_RUN_SUFFIX:
            self.resume(path)
        elif is_map(path):
            self.put_on_map(path, self._draft, self._web)
        else:
            self.begin(load(path))

    def put_on_map(self, path: Path, scenario: Scenario, web: int) -> None:
        self._tell(Notice(f"Opening {path.name}…"))
        moved, guesses = moved_onto(scenario, path)
        with self._edit("the new map"):
            self._open(Simulation(moved), web)
        self._tell(Notice(guesses))

    def resume(self, path: Path) -> None:
        self._open(simulation := Simulation.load(path))
        self._forget_edits()
        run, clone = self.run, simulation.copy()

        def show(found: tuple[ForecastSummary, Halt | None]) -> None:
            if self.run is run and not run.revision and run.simulation.steps == clone.steps:
                run.forecast, run.halt = found
                self._halted_at = clone.steps

        if not run.awaits_forecast:
            self.tasks.start(lambda: catch_up(clone), show)

    # Looking

    def set_showing(self, showing: ViewState) -> None:
        self._showing = showing

    def make_thumbnails(self) -> None:
        def send_each() -> None:
            for thumbnail in thumbnails():
                self._tell(thumbnail)

        self.tasks.start(send_each, lasting=True)

    @property
    def _halt(self) -> Halt | None:
        """An alert halts the run only when the run would otherwise go on."""
        return self.run.halt if self._halted_at == self.run.simulation.steps else None

    def snapshot(self, handled: int) -> Snapshot:
        run, simulation = self.run, self.run.simulation
        decision, done, undone = self._decision, self._history.done, self._history.undone
        decision.update(simulation, self._halt)
        forecasting = self.watching and run.awaits_forecast
        return Snapshot(
            scenario=simulation.scenario,
            draft=self._draft,
            counts=tuple(simulation.counts.values()),
            curves=run.trace.curves(),
            seed=simulation.seed,
            run=self.runs_begun,
            web=self._web,
            handled=handled,
            time=simulation.time,
            steps=simulation.steps,
            step_seconds=self.pace.step_seconds,
            horizon=run.horizon,
            latest=max(run.timeline.latest, simulation.time),
            running=self.running,
            watching=self.watching,
            forecasting=forecasting,
            busy=bool(forecasting or self.tasks.under_way or self._steps_asked),
            at_capacity=simulation.at_capacity,
            level=run.monitor.level,
            picture=self._census.picture(simulation, self._showing),
            forecast=run.forecast if self.watching else None,
            halt=self._halt,
            alternatives=decision.alternatives.result or (),
            seeking=decision.alternatives.running,
            trial=decision.trial.result,
            comparison=run.comparison(),
            experiment=self._experiments.findings(run, self._draft),
            preview=self._equation_results.preview.result,
            analysis=self._equation_results.analysis.result,
            marks=run.marks(),
            ages=age_structure(simulation) if self._showing.ages else (),
            deaths=run.deaths(),
            edits=Edits(
                done[-1].name if done else "", undone[-1].name if undone else "", self._unsaved
            ),
            progress=run.progress if self.watching else None,
            has_rare=self._equation_results.has_rare.result,
            flows=run.flows(self._showing.process),
        )
