"""The monitor: it forecasts as the run goes on, warns early, and halts when it is time to act."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from basics.errors import InputError
from basics.progress import Progress
from basics.typos import suggest
from surveillance.advice.adviser import Adviser
from surveillance.advice.case import Case
from surveillance.advice.result import Advice
from surveillance.forecast.causes import LossCause
from surveillance.forecast.certainty import is_clear_of, is_precise
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import SAMPLES_PER_HORIZON
from surveillance.forecast.risk import Forecast
from surveillance.forecast.timing import last_moment, time_to_act
from surveillance.forecast.wording import describe_low_starts, describe_risk
from surveillance.levels import LEVELS, Level
from world.simulation import Simulation

OnAlert = Literal["halt", "apply", "record", "off"]

# Time between forecasts, in horizons.
WHEN_SAFE, WHEN_UNSURE, WHEN_CLOSE, SOONEST = 1 / 2, 1 / 8, 1 / 24, 1 / SAMPLES_PER_HORIZON
EARLY = 0.75  # the next forecast comes this share of the way to a close call, or to the time to act
CLOSE_CALL = 2  # animals above the floor, in any future
CALM_FOR = 1 / 4  # horizons of low risk before a level falls, so that it does not flicker
FIRST_REPLICATES = 36  # if none of so many has a loss, the risk is under 0.1


class Alert(BaseModel):
    """A rise in one species' level. A critical one carries advice."""

    model_config = ConfigDict(frozen=True)

    time: float
    level: Level
    species: str
    count: int
    risk: float
    interval: tuple[float, float]
    horizon: float
    likely_time: float | None  # from the alert to the loss
    cause: LossCause | None
    message: str
    advice: Advice | None = None

    @property
    def finding(self) -> str:
        """The start of the message: the risk, its time and its cause."""
        return self.message.removesuffix(self.advice.in_full if self.advice else "").strip()

    @property
    def headline(self) -> str:
        """What to do, such as 'Predator control needed: remove 343 of 490 predators.'"""
        return (self.advice.headline or self.advice.text) if self.advice else ""

    @property
    def outcome(self) -> str:
        """What that does to the risk."""
        return (self.advice and self.advice.outcome) or ""

    def summary(self) -> dict[str, Any]:
        fields = self.model_dump(mode="json", exclude={"advice"})
        return fields | {"advice": self.advice and self.advice.summary()}


class SpeciesWatch(BaseModel):
    """What the monitor remembers of one species."""

    level: Level = "ok"
    last_worry: float = 0.0  # when its risk was last near a warning
    quiet_until: float = 0.0  # advice that was declined, or no help, is not sought again at once


class Memory(BaseModel):
    """Kept in the simulation's notes, so that a copied or resumed run has the same alerts."""

    next_step: int = 0
    events_seen: int = 0
    watches: dict[str, SpeciesWatch] = {}
    alerts: list[Alert] = []
    unconfirmed: str | None = None  # a note on the first forecast that could not be confirmed
    unwatched: list[str] = []  # notes on the species that start at or below their floor


class Monitor:
    """Watches one simulation. Forecasts fall on set steps, so a seed fixes the alerts too."""

    def __init__(
        self,
        simulation: Simulation,
        *,
        workers: int | None = None,
        check_cancelled: Callable[[], None] | None = None,
        progress: Progress | None = None,
    ) -> None:
        """`check_cancelled` is called often during a long forecast, and may raise to give it up.

        `progress` is given the share that is done of each forecast, and of each search for advice.
        """
        self.simulation = simulation
        self.forecast: Forecast | None = None  # the latest
        self._workers, self._check_cancelled, self._progress = workers, check_cancelled, progress
        try:
            self._memory = Memory.model_validate(simulation.notes.get("monitor", {}))
        except ValidationError:
            raise InputError("The saved run's alerts are damaged. Use another copy.") from None

    @property
    def alerts(self) -> list[Alert]:
        return self._memory.alerts

    @property
    def notes(self) -> list[str]:
        """Why silence may not mean safety, if so."""
        rough = [self._memory.unconfirmed] if self._memory.unconfirmed else []
        return [*self._memory.unwatched, *rough]

    @property
    def level(self) -> Level:
        """The highest level of any protected species."""
        levels = (watch.level for watch in self._memory.watches.values())
        return max(levels, key=LEVELS.index, default="ok")

    @property
    def due(self) -> bool:
        """Whether the next step waits for a forecast. Any intervention calls for a new one."""
        simulation, memory = self.simulation, self._memory
        return simulation.steps >= memory.next_step or len(simulation.events) != memory.events_seen

    @property
    def pending_alert(self) -> Alert | None:
        """The critical alert of this very moment, unless something has been done since.

        Other species' warnings may follow it in `alerts`. An intervention lowers every level.
        """
        if self.due:
            return None
        critical = {name for name, each in self._memory.watches.items() if each.level == "critical"}
        for alert in reversed(self.alerts):
            is_now = alert.time == self.simulation.time
            if is_now and alert.level == "critical" and alert.species in critical:
                return alert
        return None

    @property
    def pending_advice(self) -> Advice | None:
        alert = self.pending_alert
        return alert.advice if alert else None

    def forecaster(self) -> Forecaster:
        """The futures of the present moment, for trying plans of one's own."""
        return Forecaster(
            self.simulation,
            workers=self._workers,
            check_cancelled=self._check_cancelled,
            monitoring=True,
        )

    def alternatives(self) -> Iterator[Advice]:
        """Up to three other controls than the pending advice. Each may take seconds to try."""
        if advice := self.pending_advice:
            forecaster = self.forecaster()
            forecast = self.forecast or forecaster.forecast(advice.replicates)
            yield from Adviser(Case.of(forecaster, forecast, advice.species)).alternatives(advice)

    def step(self, steps: int = 1, on_alert: OnAlert = "halt") -> Alert | None:
        """Step the simulation under watch. Gives the alert that halted it, if one did."""
        check_mode(on_alert)
        simulation, last = self.simulation, self.simulation.steps + steps
        if on_alert == "off":
            simulation.step(steps)
        while simulation.steps < last and not simulation.at_capacity:
            alert = self.check() if self.due else None
            if alert and on_alert == "halt":
                return alert
            if alert and alert.advice and on_alert == "apply":
                self.apply(alert.advice)
                continue  # the changed world gets its own forecast, as when a person steers
            stop = min(last, self._memory.next_step, simulation.next_planned_step())
            simulation.step(max(1, stop - simulation.steps))
        return None

    def apply(self, advice: Advice) -> None:
        for action in advice.actions:
            self.simulation.intervene(action)

    def check(self) -> Alert | None:
        """Forecast now and update the levels. Gives a new critical alert, if there is one."""
        simulation, forecaster = self.simulation, self.forecaster()
        memory = self._memory.model_copy(update={"alerts": list(self.alerts)})
        here = [name for name in forecaster.watched if simulation.counts[name]]
        memory.watches = {
            name: memory.watches.get(name, SpeciesWatch()).model_copy() for name in here
        }
        if any(event.intervention for event in simulation.events[memory.events_seen :]):
            for watch in memory.watches.values():  # judge the changed world afresh
                watch.level = min(watch.level, "warning", key=LEVELS.index)
                watch.last_worry = 0.0
                watch.quiet_until = min(watch.quiet_until, simulation.time + simulation.step_size)
        forecast, critical, wait = self._forecast(forecaster, memory), None, WHEN_SAFE
        for name in sorted(memory.watches, key=lambda name: -forecast.risk[name]):
            wait = min(wait, _wait(forecast, name))
            if critical is None and self._is_time_to_act(forecast, name, memory.watches[name]):
                critical = self._call_for_action(forecaster, forecast, name, memory)
            self._warn_or_calm(forecast, name, memory)
        memory.next_step = simulation.steps + max(
            1, int(wait * forecaster.horizon / simulation.step_size)
        )
        memory.next_step = _or_next_catastrophe(simulation, memory.next_step)
        memory.events_seen = len(simulation.events)
        if not simulation.steps:
            memory.unwatched = describe_low_starts(forecast)
        if forecast.caveat and not memory.unconfirmed:
            memory.unconfirmed = (
                f"The forecast at time {forecast.time:g} is rough. {forecast.caveat}"
            )
        self._memory, self.forecast = memory, forecast
        simulation.notes["monitor"] = memory.model_dump(mode="json")
        return critical

    def _forecast(self, forecaster: Forecaster, memory: Memory) -> Forecast:
        """On enough futures to tell each species' level, and more if that raises an alert."""
        settings, names = self.simulation.scenario.monitor, list(memory.watches)
        calm = [name for name in names if memory.watches[name].level == "ok"]

        def is_enough(forecast: Forecast) -> bool:
            warns = any(forecast.risk[name] >= settings.warning_risk for name in calm)
            if warns or any(self._is_time_to_act(forecast, *w) for w in memory.watches.items()):
                return is_precise(forecast, names, settings.replicates)
            return is_clear_of(forecast, calm, settings.warning_risk) and is_clear_of(
                forecast, names, settings.critical_risk
            )

        return forecaster.screen() or forecaster.forecast(
            settings.replicates, self._progress, until=is_enough, first=FIRST_REPLICATES
        )

    def _is_time_to_act(self, forecast: Forecast, name: str, watch: SpeciesWatch) -> bool:
        return (
            forecast.risk[name] >= forecast.scenario.monitor.critical_risk
            and forecast.time >= watch.quiet_until
            and time_to_act(forecast, name) < EARLY * SOONEST * forecast.horizon
            and not _can_open_with_a_warning(forecast, name)
        )

    def _call_for_action(
        self, forecaster: Forecaster, forecast: Forecast, name: str, memory: Memory
    ) -> Alert | None:
        """Go critical, unless no control helps yet and there is time to try again."""
        watch = memory.watches[name]
        advice = Adviser(Case.of(forecaster, forecast, name)).advise(self._progress)
        time_left = last_moment(forecast, name)
        if advice.risk > advice.risk_without / 2 and time_left > WHEN_CLOSE * forecast.horizon:
            watch.quiet_until = forecast.time + time_left / 2
            return None
        watch.level, watch.quiet_until = "critical", forecast.time + forecast.horizon / 2
        alert = _alert(forecast, name, "critical", advice)
        memory.alerts.append(alert)
        return alert

    def _warn_or_calm(self, forecast: Forecast, name: str, memory: Memory) -> None:
        watch, risk = memory.watches[name], forecast.risk[name]
        warning_risk = forecast.scenario.monitor.warning_risk
        if risk >= warning_risk and watch.level == "ok":
            watch.level = "warning"
            memory.alerts.append(_alert(forecast, name, "warning"))
        if risk >= min(warning_risk, forecast.scenario.monitor.critical_risk) / 2:
            watch.last_worry = forecast.time
        elif (
            not watch.last_worry or forecast.time - watch.last_worry >= CALM_FOR * forecast.horizon
        ):
            watch.level = "ok"


def check_mode(on_alert: str) -> None:
    if on_alert not in get_args(OnAlert):
        remedy = suggest(str(on_alert), get_args(OnAlert))
        raise InputError(f"on-alert: '{on_alert}' is not a choice. {remedy}")


def _can_open_with_a_warning(forecast: Forecast, name: str) -> bool:
    """A run is not halted before anything has moved, unless a loss or a planned action is near."""
    opening, next_look = WHEN_UNSURE * forecast.horizon, WHEN_CLOSE * forecast.horizon
    return (
        forecast.time < opening
        and forecast.time + last_moment(forecast, name) > 2 * opening
        and all(step.time > forecast.time + next_look for step in forecast.planned)
    )


def _or_next_catastrophe(simulation: Simulation, step: int) -> int:
    """A catastrophe calls for a new forecast."""
    if not simulation.scenario.catastrophe:
        return step
    spells = simulation.climate.spells(simulation.time, step * simulation.step_size)
    return next((simulation.steps_to(spell.end) for spell in spells if spell.catastrophes), step)


def _wait(forecast: Forecast, name: str) -> float:
    """Horizons until the next forecast: fewer as the moment to act draws near."""
    if forecast.screened:
        return WHEN_SAFE
    scenario, paths = forecast.scenario, forecast.paths
    spare = forecast.above_floor[:, :, scenario.index(name)].min(axis=0)
    close_calls = paths.times[spare <= min(CLOSE_CALL, spare[0] / 2)]
    wait = max(SOONEST, min(WHEN_UNSURE, EARLY * close_calls.min(initial=inf) / forecast.horizon))
    if forecast.risk[name] >= scenario.monitor.warning_risk:
        until_act = time_to_act(forecast, name) / forecast.horizon
        wait = min(wait, max(SOONEST, EARLY * until_act) if until_act else WHEN_CLOSE)
    return wait


def _alert(forecast: Forecast, name: str, level: Level, advice: Advice | None = None) -> Alert:
    return Alert(
        time=forecast.time,
        level=level,
        species=name,
        count=int(forecast.paths.counts[0, 0, forecast.scenario.index(name)]),
        risk=forecast.risk[name],
        interval=forecast.interval[name],
        horizon=forecast.horizon,
        likely_time=forecast.likely_time[name],
        cause=forecast.cause[name],
        message=" ".join([describe_risk(forecast, name), *([advice.in_full] if advice else [])]),
        advice=advice,
    )
