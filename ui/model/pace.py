"""When the next step falls due."""

import math

SECONDS_A_CYCLE = 15.0
MOST_OWED = 0.1  # seconds; a longer delay is not made up, so that a stall brings no burst


class Pace:
    def __init__(self) -> None:
        self.speed = 1.0  # times normal; infinity is as fast as possible
        self._normal = 1.0
        self._last = -math.inf

    @property
    def step_seconds(self) -> float:
        return self._normal / self.speed

    def fit(self, step: float, pace: float | None, horizon: float) -> None:
        self._normal = step / (pace or horizon / SECONDS_A_CYCLE)

    def start(self, now: float) -> None:
        self._last = now - self.step_seconds

    def wait(self, now: float) -> float:
        """Seconds until the next step."""
        return max(0.0, self._last + self.step_seconds - now)

    def stepped(self, now: float) -> None:
        due = self._last + self.step_seconds
        self._last = due if now - due <= MOST_OWED else now
