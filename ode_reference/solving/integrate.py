"""Follows the equations through time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from basics.arrays import Floats
from basics.errors import SolverError
from basics.progress import Progress
from ode_reference.events import Event
from ode_reference.food_web import FoodWeb, per_capita

EventsAt = Callable[[float], Sequence[Event]]

TOLERANCE = 1e-12
MOST_STEPS = 50_000
CEILING = 1e100
STEPS_BETWEEN_STIFFNESS_CHECKS = 25
# Growth per head times the time gone by. Past this, the clock has too few digits to follow it.
EXPLOSIVE = 1e11


class UnboundedError(SolverError):
    """A species has grown past all that can be followed."""


class Stretch(NamedTuple):
    """One step of the solver. `at` gives the state at a time, or times, within it."""

    begin: float
    end: float
    state: Floats  # at the end
    at: Callable[[ArrayLike], Floats]  # valid only until the next step is taken


def integrate(
    web: FoodWeb,
    start: ArrayLike,
    times: ArrayLike,
    *,
    tolerance: float = TOLERANCE,
    partial: bool = False,
    most_steps: int = MOST_STEPS,
    progress: Progress | None = None,
    events_at: EventsAt | None = None,
) -> Floats:
    """The state at each of the ascending `times`, as [time, species], from `start` at times[0].

    `tolerance` is the relative error allowed in each step. If the end cannot be reached this
    raises SolverError or, with `partial`, gives NaN from there on. If the rates change with time,
    `events_at` gives the web's events at any time.
    """
    moments = np.asarray(times, dtype=float)
    elapsed = moments - moments[:1]
    if not np.isfinite(elapsed).all() or (np.diff(elapsed) < 0).any():
        raise ValueError("times must be finite and ascending")
    states = np.full((len(elapsed), len(web.names)), np.nan)
    done = int(np.searchsorted(elapsed, 0, side="right"))
    states[:done] = start
    duration = elapsed.max(initial=0)
    try:
        later = events_at and (lambda time: events_at(moments[0] + time))
        options: dict[str, Any] = {"tolerance": tolerance, "most_steps": most_steps}
        for stretch in follow(web, start, duration, events_at=later, **options):
            reached = int(np.searchsorted(elapsed, stretch.end, side="right"))
            if reached > done:
                states[done:reached] = stretch.at(elapsed[done:reached])
                done = reached
                if progress:
                    progress(stretch.end / duration)
    except SolverError:
        if not partial:
            raise
    return states


def follow(
    web: FoodWeb,
    start: ArrayLike,
    duration: float,
    *,
    tolerance: float = TOLERANCE,
    most_steps: int = MOST_STEPS,
    events_at: EventsAt | None = None,
) -> Iterator[Stretch]:
    """The solution from time 0, step by step: by DOP853, and by Radau wherever it is stiff."""
    state = np.array(start, dtype=float)
    if not (np.isfinite(state) & (state >= 0)).all():
        raise ValueError("the starting state must be finite and not negative")
    if duration == 0:
        return
    logs = _Logarithms(web, state, events_at)
    if not logs.present.any():
        yield Stretch(0, duration, state, lambda times: np.zeros((*np.shape(times), len(state))))
        return

    solver = logs.solver(0, logs.start, duration, tolerance, stiff=False)
    stiff = False
    for step in range(1, most_steps + 1):
        _advance(solver, logs)
        stretch = logs.stretch(solver)
        if stretch.state.max() > CEILING:
            yield from _up_to_the_ceiling(web, stretch)
        yield stretch
        if solver.status == "finished":
            return
        if logs.offset.any() and (logs.populations(solver.y) >= logs.offset).all():
            solver = logs.solver(solver.t, logs.drop_offsets(solver.y), duration, tolerance, stiff)
        elif step % STEPS_BETWEEN_STIFFNESS_CHECKS == 0:
            # Past about 2, an explicit step is held back by stability and not by accuracy.
            rates = np.linalg.eigvals(logs.jacobian(solver.t, solver.y))
            stiffness = solver.step_size * np.abs(rates).max()
            if stiffness < 0.5 if stiff else stiffness > 2:
                stiff = not stiff
                solver = logs.solver(solver.t, solver.y, duration, tolerance, stiff=stiff)
    raise SolverError(
        f"The equations took {most_steps:,} steps to reach time {solver.t:.6g} of {duration:g}. "
        "End sooner, or lower the rates."
    )


def _advance(solver: Any, logs: "_Logarithms") -> None:
    with np.errstate(all="ignore"):  # a trial step may overflow; the solver then shortens it
        try:
            solver.step()
        except ValueError:  # Radau's linear algebra refuses what has overflowed
            solver.status = "failed"
    if solver.status == "failed" or not np.isfinite(solver.y).all():
        populations = logs.populations(solver.y)
        with np.errstate(all="ignore"):
            growth = logs.slope(solver.t, solver.y)
        if (exploding := growth * solver.t > EXPLOSIVE).any():
            name = logs.web.names[(populations * exploding).argmax()]
            raise UnboundedError(
                f"In the equations, '{name}' grows without bound, ever faster, as time nears "
                f"{solver.t:.6g}. End sooner, or give it some crowding."
            )
        raise SolverError(
            f"The equations change too fast to follow at time {solver.t:.6g}, where "
            f"'{logs.web.names[populations.argmax()]}' is at {populations.max():.3g}. "
            "End sooner, lower the rates, or add crowding."
        )


def _up_to_the_ceiling(web: FoodWeb, stretch: Stretch) -> Iterator[Stretch]:
    """The part of a step that comes before a population overflows, and then the error."""
    from scipy.optimize import bisect

    end = stretch.begin
    if stretch.at(end).max() < CEILING:
        end = bisect(lambda time: stretch.at(time).max() - CEILING, stretch.begin, stretch.end)
        yield stretch._replace(end=end, state=stretch.at(end))
    raise UnboundedError(
        f"In the equations, '{web.names[stretch.state.argmax()]}' grows without bound, passing "
        f"{CEILING:g} at time {end:.6g}. End sooner, or give it some crowding."
    )


class _Logarithms:
    """The equations in log(x + offset), so that x stays positive and is accurate however small.

    The offset lets immigrants start at zero, and is dropped once they have arrived. Species that
    are absent for good are left out.
    """

    def __init__(self, web: FoodWeb, state: Floats, events_at: EventsAt | None) -> None:
        self.names, self.events_at = web.names, events_at
        self.present = (state > 0) | (web.immigration > 0)
        self.web = web.among(self.present)
        self.immigrant = self.web.immigration > 0
        self.offset = np.maximum(1e-12 * self.web.immigration, 1e-300) * (state[self.present] == 0)
        self.start = np.log(state[self.present] + self.offset)
        self.open = bool(self.immigrant.any())

    def populations(self, logs: Floats) -> Floats:
        return np.maximum(np.exp(np.minimum(logs, 300)) - self.offset, 0)

    def drop_offsets(self, logs: Floats) -> Floats:
        """The same state in plain logarithms, which are used from now on."""
        plain = np.log(self.populations(logs), out=logs.copy(), where=self.offset > 0)
        self.offset = np.zeros_like(self.offset)
        return plain

    def rates(self, time: float, state: Floats) -> tuple[Floats, Floats]:
        """Growth per head, and immigration."""
        if self.events_at is None:
            return self.web.per_capita(state), self.web.immigration
        events, (whole, arrivals) = self.events_at(time), np.zeros((2, len(self.present)))
        whole[self.present] = state
        for event in events:
            arrivals[event.species] += 0 if event.per_head else event.rate
        return per_capita(events, whole)[self.present], arrivals[self.present]

    def slope(self, time: float, logs: Floats) -> Floats:
        state = self.populations(logs)
        growth, immigration = self.rates(time, state)
        if self.open:
            change = growth * state + immigration
            np.divide(change, state + self.offset, out=growth, where=self.immigrant)
        return growth

    def jacobian(self, time: float, logs: Floats) -> Floats:
        state, web = self.populations(logs), self.web
        if self.events_at is not None:
            web = FoodWeb(self.names, self.events_at(time)).among(self.present)
        shifted = state + self.offset
        share = np.divide(state, shifted, out=np.ones_like(state), where=self.immigrant)
        dilution = web.per_capita(state) - self.slope(time, logs)
        return share[:, None] * web.sensitivity(state) * shifted + np.diag(dilution)

    def solver(self, time: float, logs: Floats, end: float, tolerance: float, stiff: bool) -> Any:
        from scipy.integrate import DOP853, Radau  # slow to import, and many runs never need it

        # An absolute error in a logarithm is a relative error in the population.
        accuracy = {"atol": tolerance, "rtol": max(tolerance / 100, 1e-13)}
        with np.errstate(all="ignore"):
            if stiff:
                return Radau(self.slope, time, logs, end, jac=self.jacobian, **accuracy)
            return DOP853(self.slope, time, logs, end, **accuracy)

    def stretch(self, solver: Any) -> Stretch:
        curve = None

        def at(times: ArrayLike) -> Floats:
            nonlocal curve
            curve = curve or solver.dense_output()  # costly, and most steps hold no sample
            return self._whole(curve(times).T)

        return Stretch(solver.t_old, solver.t, self._whole(solver.y), at)

    def _whole(self, logs: Floats) -> Floats:
        states = np.zeros((*logs.shape[:-1], len(self.present)))
        states[..., self.present] = self.populations(logs)
        return states
