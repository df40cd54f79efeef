"""`solve`: the equations alone, accurately or by one of two closed forms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError, SolverError
from basics.progress import Progress
from basics.typos import suggest
from ode_reference.food_web import FoodWeb
from ode_reference.solving.closed_forms import eigen_modes, linearised
from ode_reference.solving.integrate import integrate
from ode_reference.stability.equilibria import coexistence, equilibria
from preywatch.commands.solve.shared import equations_alone, sample_times
from preywatch.output.results import Result, plain, to_csv
from world.equations.blind_spots import blind_spot
from world.equations.capacity import capacity_notes
from world.equations.corrected import (
    CORRECTIONS,
    closure_caveat,
    corrected_course,
    corrections_for,
    why_uncorrected,
)
from world.scenario import Scenario
from world.storage.scenario_file import Source, ending_at

Method = Literal["accurate", "eigen", "linear"]
Kind = Literal["classic", "corrected"]
FILES = TABLE, FIGURE = "solution.csv", "solution.png"
MOST_STEPS = 100_000


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A solution of a scenario's equations. `counts` and `accurate` are in animals, by species.

    For the methods 'eigen' and 'linear', `counts` is their approximation, which may be negative.
    """

    scenario: Scenario = field(repr=False)
    method: Method
    times: Floats = field(repr=False)
    counts: dict[str, Floats] = field(repr=False)
    accurate: dict[str, Floats] = field(repr=False)
    caveats: dict[str, str]
    _details: dict[str, Any] = field(default_factory=dict, repr=False)
    equations: Kind = "classic"

    @property
    def final(self) -> dict[str, float]:
        """The last state, in units of the equations."""
        return self._in_units(lambda name: self.counts[name][-1])

    @property
    def blind_spot(self) -> str | None:
        """Why the equations do not apply, if fences, refuges or patches can decide the outcome."""
        return blind_spot(self.scenario)

    @property
    def notes(self) -> list[str]:
        """Where each species really settles, if not at its carrying capacity."""
        return capacity_notes(self.scenario)

    @property
    def nrmse(self) -> dict[str, float]:
        """Root mean square distance from the accurate solution, over that solution's mean."""
        with np.errstate(all="ignore"):
            return {
                name: float(np.sqrt(np.mean((self.counts[name] - true) ** 2)) / true.mean())
                for name, true in self.accurate.items()
            }

    def summary(self) -> dict[str, Any]:
        """What `--json` prints. Populations are in units of the equations."""
        summary = {
            "method": self.method,
            "equations": self.equations,
            "time": self.times[-1],
            "scale": self.scenario.world.scale,
            "final": self.final,
            "low": self._in_units(lambda name: self.counts[name].min()),
            "peak": self._in_units(lambda name: self.counts[name].max()),
            "caveats": self.caveats,
            "blind_spot": self.blind_spot,
            "notes": self.notes,
        }
        if self.method != "accurate":
            summary |= self._details | {
                "accurate_final": self._in_units(lambda name: self.accurate[name][-1]),
                "nrmse": self.nrmse,
                "max_error": self._in_units(
                    lambda name: np.abs(self.counts[name] - self.accurate[name]).max()
                ),
            }
        return plain(summary)

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.solve.plot import draw_solution
        from preywatch.output.style import to_png

        columns = [("time", self.times), *self.counts.items()]
        if self.method != "accurate":
            columns += [(f"{name} (accurate)", true) for name, true in self.accurate.items()]
        headings, values = zip(*columns, strict=True)
        return {
            TABLE: to_csv(headings, np.column_stack(values).tolist()),
            FIGURE: to_png(
                draw_solution(
                    self.scenario,
                    self.times,
                    self.accurate,
                    self.method,
                    self.counts,
                    self.caveats,
                    self.equations,
                )
            ),
        }

    def _in_units(self, animals: Callable[[str], float]) -> dict[str, float]:
        return {name: float(animals(name)) / self.scenario.world.scale for name in self.counts}


def solve(
    scenario: Source,
    *,
    until: float | None = None,
    method: Method = "accurate",
    weights: Sequence[float] | None = None,
    equations: Kind = "classic",
    progress: Progress | None = None,
) -> Solution:
    """Solve a scenario's equations from its start.

    'eigen' is a sum of two exponential modes, whose `weights` come from the start unless given.
    'linear' is the linearisation at coexistence. Both are compared with the accurate solution.
    The 'corrected' `equations` allow for space and age.
    """
    if equations not in get_args(Kind):
        advice = suggest(str(equations), get_args(Kind))
        raise InputError(f"There are no equations called '{equations}'. {advice}")
    if equations == "corrected" and method in ("eigen", "linear"):
        raise InputError(f"The method '{method}' is for the classic equations. Use 'accurate'.")
    if method not in get_args(Method):
        raise InputError(f"There is no method '{method}'. {suggest(str(method), get_args(Method))}")
    if weights is not None and method != "eigen":
        raise InputError("weights: only the method 'eigen' has them. Choose it, or leave them out.")
    scenario = ending_at(until, scenario)
    if equations == "corrected" and (reason := why_uncorrected(scenario)):
        raise InputError(f"{reason} Use the classic ones.")
    reference = equations_alone(scenario)
    web, start = reference.web, np.array(scenario.start)
    times = sample_times(scenario, web)

    def in_animals(states: Floats) -> dict[str, Floats]:
        return dict(zip(scenario.names, states.T * scenario.world.scale, strict=True))

    if equations == "corrected" and corrections_for(scenario):
        states, caveats = _corrected(scenario, times, reference.caveats, progress)
        counts = in_animals(states)
        return Solution(scenario, method, times, counts, counts, caveats, equations=equations)
    approximation = None
    if method == "eigen":
        approximation, details = _by_modes(web, start, times, weights)
    elif method == "linear":
        approximation, details = _by_linearising(web, start, times)
    options: dict[str, Any] = {"most_steps": MOST_STEPS, "events_at": reference.events_at()}
    accurate = in_animals(integrate(web, start, times, progress=progress, **options))
    solution = Solution(
        scenario, method, times, accurate, accurate, reference.caveats, equations=equations
    )
    if approximation is None:
        return solution
    caveats = reference.caveats
    if scenario.season:
        caveats = caveats | {"seasons": f"The method '{method}' takes each rate at its mean."}
    return replace(solution, counts=in_animals(approximation), caveats=caveats, _details=details)


def _corrected(
    scenario: Scenario, times: Floats, caveats: dict[str, str], progress: Progress | None
) -> tuple[Floats, dict[str, str]]:
    course = corrected_course(scenario, times, progress=progress)
    if not (followed := np.isfinite(course.numbers).all(axis=1)).all():
        raise SolverError(
            f"The corrected equations cannot be followed to time {times[followed.argmin()]:.6g}. "
            "End sooner, let the animals walk faster, or use the classic ones."
        )
    caveats = {kind: reason for kind, reason in caveats.items() if kind not in CORRECTIONS}
    if reason := closure_caveat(scenario, course.events, course.realised):
        caveats["closure"] = reason
    return course.numbers, caveats


def _by_modes(
    web: FoodWeb, start: Floats, times: Floats, given: Sequence[float] | None
) -> tuple[Floats, dict[str, Any]]:
    if web.predator_prey_pair() is None:
        raise InputError(
            "The method 'eigen' needs two species, one with an attack rate on the other. "
            "Use 'accurate' or 'linear'."
        )
    if (modes := eigen_modes(web)) is None:
        raise InputError(
            "The method 'eigen' needs two distinct real eigenvalues, and these rates give none. "
            "Raise the predator's death rate, or use 'accurate'."
        )
    weights = modes.weights_from(start) if given is None else _two_numbers(given)
    return modes.at(times, weights), {
        "eigenvalues": [(value, 0.0) for value in modes.eigenvalues],
        "eigenvectors": [dict(zip(web.names, row, strict=True)) for row in modes.eigenvectors],
        "weights": weights,
    }


def _two_numbers(given: Sequence[float]) -> Floats:
    try:
        weights = np.array(given, dtype=float)
    except (TypeError, ValueError):
        weights = np.empty(0)
    if weights.shape != (2,) or not np.isfinite(weights).all():
        raise InputError("weights: give two numbers, the faster mode's first, as in 0.5,2.")
    return weights


def _by_linearising(web: FoodWeb, start: Floats, times: Floats) -> tuple[Floats, dict[str, Any]]:
    if (point := coexistence(equilibria(web, start))) is None:
        raise InputError(
            "The method 'linear' needs an equilibrium at which every species is present, and "
            "there is none. Use 'accurate'; `analyze` lists the equilibria."
        )
    return linearised(point.state, point.jacobian, start, times), {
        "eigenvalues": [(value.real, value.imag) for value in point.eigenvalues],
        "equilibrium": dict(zip(web.names, point.state, strict=True)),
    }
