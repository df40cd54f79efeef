"""The prey alone, with the growth, regulation and variation that the forecast's futures have."""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.scenarios import common
from surveillance.surveys.scenarios.common import Draft, rounded
from surveillance.surveys.trends import Survey
from world.scenario import Scenario
from world.scenario.validation import validate

LEAST_DEATHS = 0.3  # per head between counts, which sets the part that chance plays among few
DEATHS_TO_VARIATION = 2  # so that the death rate can vary that much and stay above 0
ONE_DEVIATION = (0.16, 0.5, 0.84)  # either side of the middle
RETURN_RATES = np.linspace(1.5, 0, 31)  # of density dependence, per interval: those to try


class Dynamics(NamedTuple):
    """Per unit of time, and in the units of the counts."""

    growth: float  # when few
    crowding: float
    variation: float  # the standard deviation of growth from one spell to the next
    trend_sd: float  # the standard deviation of its long-term mean
    spell: float
    seasonal: complex  # the yearly swing of growth, as an amplitude and a phase


def prey_alone(forecast: FieldForecast, seed: int) -> Draft:
    counts, dynamics = forecast.history.counts, _dynamics(forecast)
    prey, key = counts.prey, f"species.{counts.prey}"
    tables = common.common_tables(forecast, [prey], seed)
    start = common.start_range(prey, forecast.prospects.start, tables["world"]["scale"])
    seasons, swing = forecast.fit.survey.seasons, abs(dynamics.seasonal)

    def draft(variation: float, extra_growth: float) -> Scenario:
        growth = dynamics.growth + extra_growth
        spread, trend_sd = variation * dynamics.variation, variation**0.5 * dynamics.trend_sd
        deaths = max(variation * LEAST_DEATHS / dynamics.spell, DEATHS_TO_VARIATION * spread)
        # There must be births enough to fall with the season, and in every future.
        deaths = max(deaths, max(2 * trend_sd, swing) - growth)
        species = {
            "plural": counts.label(prey),
            "initial": common.latest_within(forecast.history.prey, start),
            "birth_rate": rounded(deaths + growth),
            "death_rate": rounded(deaths),
            "crowding": rounded(dynamics.crowding),
        }
        own: common.Table = {
            "species": {prey: species},
            "weather": [common.weather_on(f"{key}.death_rate", deaths, spread, dynamics.spell)],
            "uncertain": [
                start,
                common.range_around(f"{key}.birth_rate", deaths + growth, trend_sd),
            ],
        }
        if seasons:
            peak = -np.angle(dynamics.seasonal) / (2 * np.pi) % 1 * seasons.year
            share = min(rounded(swing / (deaths + growth)), 1)
            season = {"amplitude": share, "period": seasons.year, "peak": rounded(peak)}
            own["season"] = [{"setting": f"{key}.birth_rate", **season}]
        return validate(Scenario, tables | own)

    return draft


def _dynamics(forecast: FieldForecast) -> Dynamics:
    """Futures that spread more slowly than a random walk are regulated, and faster have a trend."""
    prospects, survey = forecast.prospects, forecast.fit.survey
    times = np.append(survey.times[-1], prospects.times)
    numbers = np.column_stack([prospects.start, prospects.numbers])
    low, middle, high = np.log(np.quantile(numbers, ONE_DEVIATION, axis=0).clip(survey.vanishing))
    # Futures that are lost spread no further, so the count of spells stops before many are.
    spells = max(int(np.cumprod(low[1:] > np.log(survey.vanishing)).sum()), 1)
    variances, spell = ((high - low) / 2) ** 2, float(times[1] - times[0])

    variation = forecast.fit.real_variation.value * np.sqrt(spell / survey.interval)
    variation = np.sqrt(max(variation**2, variances[1] - variances[0]))  # with any sudden falls
    trend_sd = variation / np.sqrt(len(survey.times))
    left = np.exp(-np.outer(RETURN_RATES, range(spells + 1)))  # of a shock, after so many spells
    expected = variances[0] * left[:, -1] ** 2
    deaths = max(LEAST_DEATHS, spell * abs(_seasonal_growth(survey, 0)))
    by_chance = 2 * deaths * survey.share_of_one(middle[: spells + 1]).mean()
    expected += max(variation**2, by_chance) * (left[:, :-1] ** 2).sum(axis=1)
    expected += (trend_sd * left[:, :-1].sum(axis=1)) ** 2
    return_rate = float(np.interp(variances[spells], expected, RETURN_RATES)) if spells > 1 else 0.0
    trend_sd = np.sqrt(trend_sd**2 + max(variances[spells] - expected[-1], 0) / spells**2)

    level, exposure = middle - survey.season_at(times), spell * exprel(-return_rate)
    return Dynamics(
        growth=(return_rate + (level[spells] - level[0]) / spells) / spell,
        crowding=return_rate / spell / np.exp(middle[: spells + 1]).mean(),
        variation=variation / exposure,
        trend_sd=trend_sd / exposure,
        spell=spell,
        seasonal=_seasonal_growth(survey, return_rate / spell),
    )


def _seasonal_growth(survey: Survey, return_rate: float) -> complex:
    """The sine wave of growth that gives the numbers their yearly wave, at this rate of return."""
    if survey.seasons is None:
        return 0j
    year = survey.seasons.year
    effects = survey.season_at(survey.times[-1] + np.linspace(0, year, 48, endpoint=False))
    wave = 2 * np.fft.rfft(effects)[1] / len(effects)
    return complex(wave * (2j * np.pi / year + return_rate))
