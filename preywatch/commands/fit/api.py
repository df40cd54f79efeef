"""`fit`: the rates of a prey and its predator, from field counts."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from basics.estimate import Estimate
from basics.progress import Progress, halves
from preywatch.commands.fit import wording
from preywatch.output.report import REPORT, html_report
from preywatch.output.results import Result, plain, to_csv
from surveillance.spreadsheets.choices import Choices, Codes
from surveillance.spreadsheets.counts import FieldCounts, sites_in
from surveillance.surveys.pair.as_scenario import as_scenario, playable_scale
from surveillance.surveys.pair.fitting import PairFit, fit_models, rms
from surveillance.surveys.pair.holdout import FEWEST_TO_FIT
from surveillance.surveys.pair.model import Model, check_model
from surveillance.surveys.pair.support import Support, support_for
from surveillance.surveys.pair.survey import PairSurvey
from world.scenario import Scenario

FILES = TABLE, FIGURE, _ = "fit.csv", "fit.png", REPORT
DRIFTS = "No one orbit follows the counts, so a run drifts from them."


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """A model fitted to field counts. Rates are in the units of the file."""

    counts: FieldCounts
    _tried: list[PairFit] = field(repr=False)
    _support: Support = field(repr=False)

    @property
    def _pair(self) -> PairFit:
        return self._tried[0]

    @property
    def model(self) -> Model:
        return self._pair.model

    @property
    def process_noise(self) -> bool:
        """Whether the fit needed process noise, because no fixed orbit follows the counts."""
        return self._pair.process_noise

    @property
    def parameters(self) -> dict[str, Estimate]:
        """Each rate, with its 80% interval."""
        return {name: Estimate(*numbers) for name, numbers in self._pair.estimates.items()}

    @property
    def times(self) -> Floats:
        """Those at which anything was counted."""
        return self.counts.times[_counted(self.counts)]

    @property
    def residuals(self) -> dict[str, Floats]:
        """At `times`: log counts less the orbit or, with process noise, less their predictions."""
        residuals = self._pair.residuals[self._pair.survey.counted]
        return dict(zip(self.counts.counts, residuals.T, strict=True))

    @property
    def rmse_log(self) -> float:
        return rms(self._pair.residuals)

    @property
    def quality(self) -> str:
        """'good', 'fair', 'poor' or 'untested', from forecasts of held-out counts."""
        return self._support.quality

    @property
    def finding(self) -> str:
        return self._support.text

    @cached_property
    def scenario(self) -> Scenario:
        """The fitted rates from the fitted start, with the counts as `observed`."""
        track, survey = self._pair.best, self._pair.survey
        start = np.exp(track.logs[0]) * survey.typical
        about = [
            f"The {self.model} model, fitted to {len(self.times)} field counts.",
            self.finding,
            *([DRIFTS] if self.process_noise else []),
            *self.counts.notes,
        ]
        return as_scenario(
            self.counts,
            self._pair,
            track.rates,
            start,
            origin=survey.start,
            until=float(self.times[-1] - survey.start),
            scale=self.counts.scale or playable_scale(self.counts, start),
            description=" ".join(about)[:2000],
        )

    def summary(self) -> dict[str, Any]:
        counts, support = self.counts, self._support
        return plain(
            {
                "prey": counts.prey,
                "predator": counts.predator,
                "observations": len(self.times),
                "time_unit": counts.time_unit,
                "model": self.model,
                "process_noise": self.process_noise,
                "rmse_log": self.rmse_log,
                "parameters": {name: rate._asdict() for name, rate in self.parameters.items()},
                "aicc": {
                    tried.model: {"orbit": tried.orbit_aicc, "process_noise": tried.noisy_aicc}
                    for tried in self._tried
                },
                "holdout": {"observations": support.held_out, "rmse_log": support.errors},
                "quality": self.quality,
                "finding": self.finding,
                "notes": counts.notes,
            }
        )

    def _files(self) -> dict[str, bytes]:
        files = self._own_files()
        files[REPORT] = html_report(
            self.scenario,
            [self.finding, wording.describe_model(self._pair)],
            subtitle=wording.describe_survey(self.counts.source, self.times),
            figures={wording.fit_caption(self._pair): files[FIGURE]},
            tables=wording.fit_tables(self.counts, self._tried, self._support),
            assumptions=[
                *wording.fit_assumptions(self.counts, self._pair.survey),
                *wording.describe_scale(self.counts.scale, self.scenario.world.scale),
            ],
            command=["fit", *self._arguments()],
        )
        return files

    def _own_files(self) -> dict[str, bytes]:
        from preywatch.commands.fit.plot import draw_fit
        from preywatch.output.style import to_png

        survey = self._pair.survey
        fitted = np.exp(self._pair.best.logs[survey.counted]) * survey.typical
        columns = {"time": self.times}
        for (name, counts), path in zip(self.counts.counts.items(), fitted.T, strict=True):
            columns[f"{name} (counted)"] = counts[_counted(self.counts)]
            columns[f"{name} (fitted)"] = path
            columns[f"{name} (log residual)"] = self.residuals[name]
        table = to_csv(list(columns), np.column_stack(list(columns.values())).tolist())
        return {TABLE: table, FIGURE: to_png(draw_fit(self.scenario, self._pair))}

    def _arguments(self) -> list[object]:
        """Those of the command that gives this fit."""
        options = {"--model": self.model if len(self._tried) == 1 else None}
        given = [*options.items(), ("--scale", self.counts.scale)]
        flags = [word for option in given if option[1] is not None for word in option]
        return [self.counts.source, *self.counts._choices.as_flags(), *flags]


def fit(
    counts: FieldCounts | str | PathLike[str],
    *,
    time: str | None = None,
    prey: str | None = None,
    predator: str | None = None,
    predator_time: str | None = None,
    encoding: str | None = None,
    missing: Codes = None,
    log: bool = False,
    model: Model | None = None,
    scale: float | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Fit the classic, logistic and Holling II models, and keep the simplest that will do.

    `scale` is the animals to a unit of the counts. For more ways to read a file, pass the result
    of `read_counts`.
    """
    check_model(model)
    choices = Choices.of(
        time=time, prey=prey, predator=predator, predator_time=predator_time, encoding=encoding,
        missing=missing, log=log,
    )  # fmt: skip
    counts = _paired(sites_in(counts, choices, scale, needs_predator=True)[0].counts)
    if reason := _why_unfit(counts):
        raise InputError(f"{counts.source}: {reason}")
    counted = _counted(counts)
    both = np.column_stack(list(counts.counts.values()))
    survey = PairSurvey.of(counts.times[counted], both[counted])
    fitting, judging = halves(progress)
    tried = fit_models(survey, model, fitting)
    return Fit(counts, tried, support_for(tried[0], judging))


def _paired(counts: FieldCounts) -> FieldCounts:
    """Beside the prey, the only other species is the predator, whatever its name."""
    if counts.predator is None and len(counts.others) == 1:
        sites = sites_in(counts.source, counts._choices, counts.scale, needs_predator=True)
        counts = sites[0].counts
    prey, predator = counts.pair
    return replace(counts, counts={name: counts.counts[name] for name in (prey, predator)})


def _why_unfit(counts: FieldCounts) -> str | None:
    for name, series in counts.counts.items():
        if (number := int(np.isfinite(series).sum())) < FEWEST_TO_FIT:
            return (
                f"too few rows: '{name}' has {number} counts, and a fit takes at least "
                f"{FEWEST_TO_FIT}. Add more."
            )
        if not (series > 0).any():
            return f"every count of '{name}' is 0, so there is nothing to fit. Check the column."
    return None


def _counted(counts: FieldCounts) -> np.ndarray:
    return np.logical_or(*(np.isfinite(counts.counts[name]) for name in counts.pair))
