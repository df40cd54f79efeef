"""`assess`: the risk from a scenario's starting state, and the advice."""

from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from basics import limits
from basics.progress import Progress, halves
from preywatch.commands.assess.shared_futures import Workers
from preywatch.commands.checks import check_count, check_workers
from preywatch.output.report import REPORT, ReportTable, describe_world, html_report
from preywatch.output.results import SCENARIO, Result, plain, to_csv
from preywatch.parallel.cluster import Cluster
from surveillance.advice.adviser import Adviser
from surveillance.advice.case import Case
from surveillance.advice.cull_curve import CullCurve, cull_curves
from surveillance.advice.result import Advice
from surveillance.advice.table import choices, headings, note
from surveillance.conclusion import conclude, in_need, notable_others
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.risk import FAN_QUANTILES, Forecast, wilson_interval
from surveillance.forecast.sampling import sample
from surveillance.forecast.wording import describe_uncertainty
from surveillance.levels import Conclusion
from world.engine.seeds import Stream, choose_seed
from world.equations.capacity import capacity_notes
from world.scenario import Scenario
from world.storage.scenario_file import Source, load

FILES = TABLE, FIGURE, _ = "forecast.csv", "assessment.png", REPORT
REPLICATES = 1000


@dataclass(frozen=True, eq=False)
class Assessment(Result):
    """The risks within the horizon. There is advice when one of them is above the target."""

    scenario: Scenario = field(repr=False)
    seed: int
    forecast: Forecast = field(repr=False)
    advice: Advice | None
    _forecaster: Forecaster = field(repr=False)
    _adviser: Adviser | None = field(default=None, repr=False)
    _lost_later: dict[str, float] = field(default_factory=dict, repr=False)

    @property
    def risk(self) -> dict[str, float]:
        """For each protected species, the chance of falling to the floor."""
        return self.forecast.risk

    @property
    def interval(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each risk."""
        return self.forecast.interval

    @cached_property
    def _concluded(self) -> Conclusion:
        return conclude(self.forecast, self.advice, self._lost_later)

    @property
    def findings(self) -> list[str]:
        """The risks in words, the gravest first, and then what was uncertain."""
        return [*self._concluded.findings, *describe_uncertainty(self.scenario)]

    @property
    def conclusion(self) -> str:
        """The advice in words, or else why there is none."""
        return self._concluded.action

    @cached_property
    def notes(self) -> list[str]:
        """Where the scenario may not do what its keys suggest."""
        return capacity_notes(self.scenario)

    def risks(self) -> ReportTable:
        """A row for each watched species and each predator, or for all if none is watched."""
        forecast = self.forecast
        names = dict.fromkeys([*self.risk, *forecast.predator_risk, *notable_others(forecast)])
        rows = [(name, *_chance_of_loss(forecast, name)) for name in names]
        return ReportTable("Risks", ("Species", "Chance of loss", "95% interval"), rows)

    @cached_property
    def alternatives(self) -> list[Advice]:
        """Up to three other sorts of control. They are tried when first asked for."""
        return [*self._adviser.alternatives(self.advice)] if self._adviser and self.advice else []

    def choices(self) -> ReportTable:
        """The advice and its alternatives, side by side."""
        if self.advice is None:
            return ReportTable("Choices", (), [])
        scenario, name = self.scenario, self.advice.species
        rows = choices(scenario, [self.advice, *self.alternatives])
        return ReportTable(
            "Choices", headings(scenario, name), rows, note(scenario, self.forecast.horizon, name)
        )

    def controlled(self) -> Forecast | None:
        """The forecast if the advice is taken."""
        if self.advice is None or not self.advice.actions:
            return None
        plan = self.advice.actions
        futures = self._forecaster.futures_for(plan)
        return sample(futures, plan, Stream.CONFIRMATION, self.advice.replicates)

    def cull_curves(self) -> list[CullCurve]:
        """The gravest risk against the size of a cull: now, and at the predators' peak."""
        gravest = self.advice.species if self.advice else self._concluded.species
        futures = self._forecaster.futures
        return cull_curves(futures, self.forecast, gravest, self.advice) if gravest else []

    def summary(self) -> dict[str, Any]:
        forecast = self.forecast
        return plain(
            {
                "risk": self.risk,
                "interval": self.interval,
                "likely_time": forecast.likely_time,
                "cause": forecast.cause,
                "predator_risk": forecast.predator_risk,
                "advice": self.advice and self.advice.summary(),
                "alternatives": [other.summary() for other in self.alternatives],
                "findings": self.findings,
                "conclusion": self.conclusion,
                "notes": self.notes,
                "uncertain": [unsure.model_dump() for unsure in self.scenario.uncertain],
                "horizon": forecast.horizon,
                "replicates": forecast.replicates,
                "method": forecast.method,
                "confirmed": not forecast.caveat,
                "seed": self.seed,
            }
        )

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.assess.plot import draw_assessment
        from preywatch.output.style import to_png

        controlled = self.controlled()
        figure = draw_assessment(self.forecast, controlled, self.advice, self.cull_curves())
        files = {TABLE: fan_table(self.forecast, controlled), FIGURE: to_png(figure)}
        files[REPORT] = self._report(files[FIGURE])
        return files

    def _report(self, figure: bytes) -> bytes:
        forecast, findings = self.forecast, [*self.findings, self.conclusion, *self.notes]
        rates = "other rates" if self.scenario.uncertain else "rates"
        futures = (
            f"Each risk is the share of {forecast.replicates:,} futures, run on {forecast.method}, "
            f"that lose the species. The scenario's {rates} and starting numbers are taken "
            "as exact."
        )
        return html_report(
            self.scenario,
            findings,
            level=self._concluded.level if self.risk else None,
            overview=[self.choices()],
            figures={"The forecast, and the risk against the size of a cull": figure},
            tables=[self.risks()],
            assumptions=[futures, *describe_world(self.scenario, uncertain=True)],
            command=["assess", SCENARIO, "--replicates", forecast.replicates, "--seed", self.seed],
        )


def _chance_of_loss(forecast: Forecast, name: str) -> tuple[str, str]:
    if (state := forecast.state(name)) in ("gone", "below floor"):
        return "none now" if state == "gone" else "at or below its floor now", "-"
    losses = forecast.losses(name)
    low, high = wilson_interval(losses, forecast.replicates)
    return f"{losses / forecast.replicates:.1%}", f"{low:.1%} to {high:.1%}"


def fan_table(forecast: Forecast, controlled: Forecast | None) -> bytes:
    rows = [
        (control, name, time, *quantiles)
        for control, future in (("none", forecast), ("advice", controlled))
        if future is not None
        for name in forecast.scenario.names
        for times, fan in [future.fan(name)]
        for time, quantiles in zip(times.round(12), fan.T, strict=True)
    ]
    return to_csv(["control", "species", "time", *(f"{q:.0%}" for q in FAN_QUANTILES)], rows)


def assess(
    scenario: Source,
    *,
    horizon: float | None = None,
    replicates: int = REPLICATES,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Forecast from the starting state, and find the least harmful control that cures.

    Neither `workers` (threads) nor `scheduler` (a Dask scheduler's address) changes the result.
    """
    check_count("replicates", replicates, limits.FORECAST_REPLICATES)
    check_workers(workers)
    scenario = load(scenario, {} if horizon is None else {"monitor.horizon": horizon})
    seed = choose_seed(scenario.run.seed, seed)
    scenario = load(scenario, {"run.seed": seed})
    with closing(Workers(None if scheduler is None else Cluster(scheduler))) as remote:
        threads = 1 if scheduler else workers
        forecaster = Forecaster.from_start(scenario, seed, workers=threads, share=remote.share)
        forecasting, advising = halves(progress)
        forecast = forecaster.forecast(replicates, forecasting)
        if not (needy := in_need(forecast)):
            cases = (Case.of(forecaster, forecast, name) for name in forecaster.watched)
            later = {case.name: time for case in cases if (time := case.time_of_doom())}
            return Assessment(scenario, seed, forecast, None, forecaster, _lost_later=later)
        adviser = Adviser(Case.of(forecaster, forecast, needy[0]), later=True)
        return Assessment(scenario, seed, forecast, adviser.advise(advising), forecaster, adviser)
