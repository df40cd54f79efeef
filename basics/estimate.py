"""A measured value, and how sure it is."""

from typing import NamedTuple


class Estimate(NamedTuple):
    """A value and the ends of its interval: 95% for a Sobol index, and 80% from field counts."""

    value: float
    low: float
    high: float
