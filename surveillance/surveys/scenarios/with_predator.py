"""The prey and its predator, with the weather and the doubt that their fitted models have."""

import numpy as np

from surveillance.surveys.field_forecast import FieldForecast, PairForecast
from surveillance.surveys.pair.fitting import draw_worlds
from surveillance.surveys.pair.futures import weather_of
from surveillance.surveys.pair.model import PREDATOR, PREY, in_own_units
from surveillance.surveys.scenarios import common
from surveillance.surveys.scenarios.common import Draft, rounded
from world.scenario import Scenario
from world.scenario.validation import validate

WORLDS = 1000
# The counts tie the rates to each other, but a scenario draws each by itself, which spreads more.
UNTIED = 0.5


def with_predator(forecast: FieldForecast, pair_forecast: PairForecast, seed: int) -> Draft:
    counts, fit, fitted = (
        forecast.history.until_latest(),
        pair_forecast.pair.fits[0],
        pair_forecast.forecast.scenario,
    )
    (prey, predator), survey = counts.pair, fit.survey
    tables = common.common_tables(forecast, [prey, predator], seed)
    scale = tables["world"]["scale"]
    worlds = draw_worlds([fit], WORLDS, np.random.default_rng(0))
    rates, sizes = in_own_units(worlds.rates, survey.typical, survey.gap), np.exp(worlds.logs)
    spreads = np.median(weather_of(fit, worlds, scale, survey.gap), axis=1)
    births, deaths = f"species.{prey}.birth_rate", f"species.{predator}.death_rate"
    link, death_rate = fitted.predation[0], fitted.species[predator].death_rate

    def draft(variation: float, extra_growth: float) -> Scenario:
        birth_rate = fitted.species[prey].birth_rate
        birth_rate = max(birth_rate + extra_growth, birth_rate / 2)
        species = {name: kind.model_dump() for name, kind in fitted.species.items()}
        species[prey]["birth_rate"], uncertain = rounded(birth_rate), []
        for name, draws in zip(counts.pair, sizes * survey.typical[:, None], strict=True):
            uncertain.append(common.start_range(name, draws, scale))
            species[name]["initial"] = common.latest_within(counts.counts[name], uncertain[-1])
        for key, middle, draws in (
            (births, birth_rate, rates["prey_growth"]),
            (deaths, death_rate, rates["predator_death"]),
            ("predation.0.attack_rate", link.attack_rate, rates["attack_rate"]),
        ):
            uncertain.append(common.range_around(key, middle, UNTIED * variation * draws.std()))
        spread = variation * spreads / survey.gap
        weather = [
            common.weather_on(births, birth_rate, spread[PREY], survey.gap),
            common.weather_on(deaths, death_rate, spread[PREDATOR], survey.gap),
        ]
        own = {"species": species, "weather": weather, "uncertain": uncertain}
        return validate(Scenario, tables | own | {"predation": [link.model_dump()]})

    return draft
