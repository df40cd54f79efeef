"""A fit in plain words and small tables, the same on the terminal and in reports."""

import math
from typing import TYPE_CHECKING

from preywatch.report import Table
from surveillance.field.support import GUESSES

if TYPE_CHECKING:
    from preywatch.fitting import Fit

FIT_FIGURE = "The counts, the fitted path and the residuals"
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


def describe_model(fit: "Fit") -> str:
    error = f"{math.expm1(min(fit.rmse_log, 20)):.0%} (rmse_log {fit.rmse_log:.3f})"
    if fit.process_noise:
        return (
            f"{MODELS[fit.model]}, with process noise: no one orbit follows the {len(fit.times)} "
            f"counts. Predicted from those before it, a count is typically off by {error}."
        )
    return (
        f"{MODELS[fit.model]}, as one orbit through {len(fit.times)} counts. "
        f"A count is typically off it by {error}."
    )


def describe_scale(fit: "Fit") -> list[str]:
    """Of the fitted scenario, if its scale had to be chosen."""
    scale = fit.scenario.world.scale
    if fit.counts.scale is not None or scale == 1:
        return []
    return [f"So that it can run, the scenario has {scale:g} animals to a unit (see --scale)."]


def fit_tables(fit: "Fit") -> list[Table]:
    rates = [
        (name, f"{value:.4g}", f"{low:.3g} to {high:.3g}", MEANINGS[name].format(time=unit))
        for unit in [fit.counts.time_unit]
        for name, (value, low, high) in fit.parameters.items()
    ]
    forecasters = {"model": "the model"} | GUESSES
    scores = [
        (forecasters[name], *(f"{error:.3f}" for error in errors.values()))
        for name, errors in fit._support.errors.items()
    ]
    least = min(tried.aicc for tried in fit._tried)
    models = [
        (
            tried.model + " (chosen)" * (tried is fit._pair),
            *(
                f"{aicc - least:.1f}" if math.isfinite(aicc) else "ruled out"
                for aicc in (tried.orbit_aicc, tried.noisy_aicc)
            ),
        )
        for tried in fit._tried
    ]
    names = fit.counts.prey, fit.counts.predator
    return [
        Table("Rates", ("Rate", "Value", "80% interval", "Meaning"), rates),
        Table("Errors of log forecasts, one count ahead", ("Forecast by", *names, "Both"), scores),
        Table("AICc above the lowest", ("Model", "One orbit", "With process noise"), models),
    ]


def fit_assumptions(fit: "Fit") -> list[str]:
    survey = fit._pair.survey
    zeros = [
        f"A zero for '{name}' means too few to see: {unseen:.3g} is added before taking logarithms."
        for name, unseen in zip(fit.counts.counts, survey.unseen * survey.typical, strict=True)
        if unseen
    ]
    return [
        *fit.counts.notes,
        "The two species drive each other, at rates that do not change. Weather, disease, "
        "migration and other species enter only as noise.",
        "Counts are off by random factors, with no lasting bias, and both are in the same unit.",
        *zeros,
    ]
