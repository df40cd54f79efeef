"""`assess`: the risk from a scenario's starting state, and the advice."""

from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from basics import limits
from basics.cores import usual_threads
from basics.progress import Progress, halves
from preywatch.commands.assess.shared_futures import shared
from preywatch.commands.checks import check_count, check_workers
from preywatch.output.report import REPORT, Table, describe_world, html_report
from preywatch.output.results import SCENARIO, Result, plain, to_csv
from preywatch.parallel.cluster import Cluster
from surveillance.advice.case import Case
from surveillance.advice.cull_curve import CullCurve, cull_curves
from surveillance.advice.result import Advice, forecast_with
from surveillance.advice.search import Adviser
from surveillance.advice.table import HEADINGS, choices, note
from surveillance.advice.wording import describe_later_losses
from surveillance.forecast.forecaster import Forecaster
from surveillance.forecast.futures import Futures
from surveillance.forecast.risk import FAN_QUANTILES, Forecast
from surveillance.forecast.uncertain_futures import with_draws
from surveillance.forecast.wording import describe_risk, describe_uncertainty
from world.engine.seeds import choose_seed
from world.scenario import Scenario
from world.scenario.uncertainty import at_the_middle
from world.simulation import Simulation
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
    _futures: Futures = field(repr=False)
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

    @property
    def findings(self) -> list[str]:
        """The risks in words, the gravest first, and then what was uncertain."""
        gravest_first = sorted(self.risk, key=lambda name: -self.risk[name])
        risks = [describe_risk(self.forecast, name) for name in gravest_first]
        risks = risks or ["No species is watched: each is a pest, or left out of monitor.protect."]
        risks += describe_later_losses(self.scenario, self._lost_later)
        return risks + describe_uncertainty(self.scenario)

    @property
    def conclusion(self) -> str:
        """The advice in words, or else that none is needed."""
        if self.advice:
            return self.advice.text
        return f"No control is needed{' yet' * bool(self._lost_later)}."

    @cached_property
    def alternatives(self) -> list[Advice]:
        """Up to three other sorts of control. They are tried when first asked for."""
        return [*self._adviser.alternatives(self.advice)] if self._adviser and self.advice else []

    def choices(self) -> Table:
        """The advice and its alternatives, side by side."""
        options = [self.advice, *self.alternatives] if self.advice else []
        rows = choices(self.scenario, options)
        return Table("Choices", HEADINGS, rows, note(self.scenario, self.forecast.horizon))

    def controlled(self) -> Forecast | None:
        """The forecast if the advice is taken."""
        if self.advice is None or not self.advice.actions:
            return None
        plan = self.advice.actions
        futures = self._adviser.case.futures_for(plan) if self._adviser else self._futures
        return forecast_with(futures, plan, self.advice.replicates)

    def cull_curves(self) -> list[CullCurve]:
        """The gravest risk against the size of a cull: now, and at the predators' peak."""
        if not self.risk:
            return []
        gravest = max(self.risk, key=self.risk.__getitem__)
        return cull_curves(self._futures, self.forecast, gravest, self.advice)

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
        forecast, findings = self.forecast, [*self.findings, self.conclusion]
        risks = [
            (name, f"{self.risk[name]:.1%}", f"{low:.1%} to {high:.1%}")
            for name, (low, high) in self.interval.items()
        ]
        basis = "the corrected equations" if forecast.method == "corrected" else forecast.method
        futures = (
            f"Each risk is the share of {forecast.replicates:,} futures, run on {basis}, "
            f"that lose the species. The scenario's {'other ' * bool(self.scenario.uncertain)}"
            "rates and starting numbers are taken as exact."
        )
        return html_report(
            self.scenario,
            findings,
            overview=[self.choices()],
            figures={"The forecast, and the risk against the size of a cull": figure},
            tables=[Table("Risks", ("Species", "Chance of loss", "95% interval"), risks)],
            assumptions=[futures, *describe_world(self.scenario, uncertain=True)],
            command=["assess", SCENARIO, "--replicates", forecast.replicates, "--seed", self.seed],
        )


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
    forecaster = Forecaster(Simulation(at_the_middle(scenario)), workers=workers, new_founders=True)
    if scenario.uncertain:
        threads = 1 if scheduler else workers or usual_threads()
        forecaster.futures = with_draws(forecaster.futures, scenario, seed, threads)
    futures = forecaster.futures
    with ExitStack() as stack:
        if scheduler is not None:
            cluster = stack.enter_context(closing(Cluster(scheduler)))
            forecaster.futures = stack.enter_context(shared(futures, scenario, cluster))
        forecasting, advising = halves(progress)
        forecast = forecaster.forecast(replicates, forecasting)
        gravest = max(forecaster.watched, key=forecast.risk.__getitem__, default=None)
        if gravest is None or forecast.risk[gravest] <= scenario.monitor.target_risk:
            cases = (Case.of(forecaster, forecast, name) for name in forecaster.watched)
            later = {case.name: time for case in cases if (time := case.time_of_doom())}
            return Assessment(scenario, seed, forecast, None, futures, _lost_later=later)
        if futures is forecaster.by_counts:  # its trials are too brief to send away
            forecaster.futures = futures
        adviser = Adviser(Case.of(forecaster, forecast, gravest), later=True)
        return Assessment(scenario, seed, forecast, adviser.advise(advising), futures, adviser)
