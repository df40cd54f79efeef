"""Forecasts from counts alone, by state-space models that tell real change from counting error."""

from surveillance.surveys.trends.control import Control, ControlEffect, control_effect
from surveillance.surveys.trends.dennis import Dennis
from surveillance.surveys.trends.estimate import Band
from surveillance.surveys.trends.fitting import TrendFit, fit
from surveillance.surveys.trends.others import PredatorRole, predator_role
from surveillance.surveys.trends.prospects import Prospects
from surveillance.surveys.trends.survey import FEWEST_COUNTS, Survey

__all__ = [
    "FEWEST_COUNTS",
    "Band",
    "Control",
    "ControlEffect",
    "Dennis",
    "PredatorRole",
    "Prospects",
    "Survey",
    "TrendFit",
    "control_effect",
    "fit",
    "predator_role",
]
