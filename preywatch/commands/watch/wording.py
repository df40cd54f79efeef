"""A forecast from field counts in captions and assumptions, for the terminal and reports."""

import numpy as np

from basics.arrays import Floats
from preywatch.output.terminal import BARS
from surveillance.surveys import wording
from surveillance.surveys.field_forecast import FieldForecast
from surveillance.surveys.history import SiteHistory
from surveillance.surveys.trends import FEWEST_COUNTS

SITE_CAPTION = (
    "Dots are the counts, and the line through them the estimated level, with its 80% band. "
    "The fan holds half and nine tenths of the counts to come."
)
ADVICE_CAPTION = (
    "The advice, tried in the predator-prey model. Lines are the middle future, and the bands hold "
    "half and nine tenths of all futures. The last panel tries culls of every size: solid lines "
    "are the risk to the prey, and dashed ones the risk to the predators."
)
TOO_FEW = f"There are too few counts: a forecast takes {FEWEST_COUNTS}."
SPARKS = 10


def describe_now(time_unit: str, latest: float) -> str:
    """A report may be read long after the survey ended."""
    return f"Times count from the latest count ({time_unit} {latest:.7g}), not from today."


def assumptions(histories: list[SiteHistory], forecast: FieldForecast | None = None) -> list[str]:
    """With the `forecast`, if there is only one site."""
    said = describe_units(histories)
    if forecast:
        said += wording.describe_models(forecast)
        said.append(
            "The risk is the share of futures that lose the prey. Each has its own model, true "
            "number and luck."
        )
    return [
        *said,
        "The future is like the past: trends may shift and sudden falls occur, but no new threat "
        "is foreseen. Counts are off by random factors, with no lasting bias.",
    ]


def describe_units(histories: list[SiteHistory]) -> list[str]:
    indices = sum(history.is_index for history in histories)
    if 0 < indices < len(histories):
        return [
            f"Counts are taken as single animals, but as an index at {indices} of the sites, whose "
            "counts are often under 1 or in another unit. If that is wrong, give --scale."
        ]
    return [wording.describe_unit(histories[0])]


def sparkline(times: Floats, counts: Floats) -> str:
    """A plot from zero to the highest count that fits in a line of text."""
    if not len(counts):
        return ""
    heights = np.interp(np.linspace(times[0], times[-1], min(len(times), SPARKS)), times, counts)
    steps = np.round(heights / (heights.max() or 1) * (len(BARS) - 1)).astype(int)
    return "".join(BARS[step] for step in steps)
