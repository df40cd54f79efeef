"""OLD: names that the advice still imports. Nothing makes a `LargeFutures`."""

TRIAL_WORK, VERY_LARGE = 1e8, 8000


class LargeFutures:
    pass
