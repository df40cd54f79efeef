"""A fit in plain words and small tables, for the terminal and reports."""

import math
from pathlib import PurePath

from basics.arrays import Floats
from preywatch.output.report import ReportTable
from surveillance.spreadsheets.counts import FieldCounts
from surveillance.surveys.pair.fitting import CLEARLY_BETTER, PairFit, rms
from surveillance.surveys.pair.support import GUESSES, Support
from surveillance.surveys.pair.survey import PairSurvey

MODELS = {
    "classic": "Classic Lotka-Volterra model",
    "logistic": "Logistic model (the prey crowds itself)",
    "holling": "Holling II model (kills take time, and the prey crowds itself)",
}
MEANINGS = {
    "prey_growth": "prey growth per {time}, alone",
    "attack_rate": "prey loss per unit of predators",
    "predator_death": "predator loss per {time}, alone",
    "predator_gain": "predator growth per unit of prey",
    "crowding": "prey loss per unit of prey",
    "handling_time": "{time}s spent on a kill",
}
SCORES_NOTE = (
    "Later counts were hidden, and each was forecast from those before it. Smaller is better: "
    "0.1 is a typical miss of about 10%, and 0.7 of a factor of two."
)
MODELS_NOTE = (
    "Smaller is better. One orbit is a single path through all the counts; process noise lets "
    f"good and bad spells move it. A richer model has to win by {CLEARLY_BETTER}."
)


def describe_survey(source: str, times: Floats) -> str:
    first, last = times[[0, -1]]
    return f"{PurePath(source).name}: counts from {first:.7g} to {last:.7g}"


def fit_caption(fit: PairFit) -> str:
    lines = "each stroke is where the model leads next" if fit.process_noise else "lines the model"
    return (
        f"Dots are the counts, and {lines}. Below are the model's misses: long runs on one side "
        "of zero mean that it leaves something out."
    )


def describe_model(fit: PairFit) -> str:
    rmse_log, counts = rms(fit.residuals), len(fit.survey.counted)
    error = f"{math.expm1(min(rmse_log, 20)):.0%} (rmse_log {rmse_log:.3f})"
    if fit.process_noise:
        return (
            f"{MODELS[fit.model]}, with process noise: no one orbit follows the {counts} "
            f"counts. Predicted from those before it, a count is typically off by {error}."
        )
    return (
        f"{MODELS[fit.model]}, as one orbit through {counts} counts. "
        f"A count typically differs from it by {error}."
    )


def describe_scale(given: float | None, scale: float) -> list[str]:
    """Of the fitted scenario, if its scale had to be chosen."""
    if given is not None or scale == 1:
        return []
    return [f"So that it can run, the scenario has {scale:g} animals to a unit (see --scale)."]


def fit_tables(counts: FieldCounts, fits: list[PairFit], support: Support) -> list[ReportTable]:
    unit = counts.time_unit
    rates = [
        (name, f"{value:.4g}", f"{low:.3g} to {high:.3g}", MEANINGS[name].format(time=unit))
        for name, (value, low, high) in fits[0].estimates.items()
    ]
    forecasters = {"model": "the model"} | GUESSES
    scores = [
        (forecasters[name], *(f"{error:.3f}" for error in errors.values()))
        for name, errors in support.errors.items()
    ]
    least = min(tried.aicc for tried in fits)
    models = [
        (
            f"{tried.model} (chosen)" if tried is fits[0] else tried.model,
            *(
                f"{aicc - least:.1f}" if math.isfinite(aicc) else "ruled out"
                for aicc in (tried.orbit_aicc, tried.noisy_aicc)
            ),
        )
        for tried in fits
    ]
    return [
        ReportTable("Rates", ("Rate", "Value", "80% interval", "Meaning"), rates),
        ReportTable(
            "Errors of log forecasts, one count ahead",
            ("Forecast by", *map(counts.label, counts.pair), "Both"),
            scores,
            SCORES_NOTE,
        ),
        ReportTable(
            "Models compared, by AICc above the lowest",
            ("Model", "One orbit", "With process noise"),
            models,
            MODELS_NOTE,
        ),
    ]


def fit_assumptions(counts: FieldCounts, survey: PairSurvey) -> list[str]:
    zeros = [
        f"A zero for '{name}' means too few to see: {unseen:.3g} is added before taking logarithms."
        for name, unseen in zip(counts.counts, survey.unseen * survey.typical, strict=True)
        if unseen
    ]
    return [
        *counts.notes,
        "The two species drive each other, at rates that do not change. Weather, disease, "
        "migration and other species enter only as noise.",
        "Counts are off by random factors, with no lasting bias, and both are in the same unit.",
        *zeros,
    ]
