"""`analyze`: the equilibria of a scenario's equations, their stability, and the long run."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from basics.arrays import Floats
from basics.progress import Progress
from ode_reference.food_web import FoodWeb
from ode_reference.stability import equilibria as theory
from ode_reference.stability.conserved import conserved_quantity
from ode_reference.stability.cycles import Cycle
from ode_reference.stability.fate import Fate, Outcome
from ode_reference.stability.invasion import R0, reproduction_numbers
from ode_reference.stability.long_run import LongRun, long_run
from ode_reference.stability.seasonal.cycles import SeasonalCycle
from ode_reference.stability.seasonal.invasion import seasonal_reproduction_numbers
from ode_reference.stability.tipping import TippingPoint, level
from ode_reference.stability.verdict import verdict
from preywatch.commands.solve.shared import equations_alone
from preywatch.output.results import Result, plain, to_csv
from world.equations.blind_spots import blind_spot
from world.equations.capacity import capacity_notes
from world.equations.year import year_of
from world.scenario import Scenario
from world.storage.scenario_file import Source, load

FILES = TABLE, FIGURE = "equilibria.csv", "analysis.png"
# Past this many equilibria their Jacobians would swell the summary to hundreds of megabytes.
MOST_JACOBIANS = 1024


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A state, by species, at which nothing changes. It is `feasible` if none is negative."""

    state: dict[str, float]
    feasible: bool
    kind: theory.Kind
    eigenvalues: theory.Complexes
    jacobian: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Analysis(Result):
    """What a scenario's equations do. Populations are in units of the equations.

    With a `blind_spot` they do not apply. It is then the `verdict`, and all else describes the same
    animals on even, open land.
    """

    scenario: Scenario = field(repr=False)
    verdict: str
    equilibria: list[Equilibrium] = field(repr=False)
    small_oscillation_period: float | None
    caveats: dict[str, str]
    _found: LongRun = field(repr=False)
    _r0: dict[str, R0] = field(repr=False)
    blind_spot: str | None = field(default=None, repr=False)
    notes: list[str] = field(default_factory=list, repr=False)

    @property
    def _fate(self) -> Fate:
        return self._found.fate

    @property
    def outcome(self) -> Outcome:
        """Where the scenario's start leads."""
        return self._fate.outcome

    @property
    def period(self) -> float | None:
        """The period of the cycle that the start leads to, if it leads to one."""
        return self._fate.period

    @property
    def r0_by_predator(self) -> dict[str, float | None]:
        """Each predator's reproduction number, or None where it is undefined."""
        return {name: r0.value for name, r0 in self._r0.items()}

    @property
    def r0(self) -> float | None:
        """The predator's reproduction number, if there is just one predator and it is defined."""
        return next(iter(self._r0.values())).value if len(self._r0) == 1 else None

    @property
    def tipping_points(self) -> list[dict[str, Any]]:
        """Each Allee threshold, predator pit or other balance that parts two long runs."""
        return [plain(self._tipping_point(tip)) for tip in self._found.tipping_points]

    @property
    def yearly_cycles(self) -> list[dict[str, Any]]:
        """With seasons, these take the place of the equilibria."""
        return [plain(self._cycle(cycle)) for cycle in self._found.yearly_cycles]

    def summary(self) -> dict[str, Any]:
        with_jacobian = len(self.equilibria) <= MOST_JACOBIANS
        year, cycle = self._found.year, self._fate.cycle
        return plain(
            {
                "verdict": self.verdict,
                "blind_spot": self.blind_spot,
                "notes": self.notes,
                "outcome": self.outcome,
                "r0": self.r0,
                "r0_by_predator": self.r0_by_predator,
                "r0_meaning": {name: r0.meaning for name, r0 in self._r0.items()},
                "period": self.period,
                "small_oscillation_period": self.small_oscillation_period,
                "cycle": self._cycle(cycle) if cycle and self.period else None,
                "seasonal": year is not None,
                "year": year.length if year and year.repeats else None,
                "yearly_cycles": self.yearly_cycles,
                "tipping_points": self.tipping_points,
                "conserved": self._conserved(),
                "caveats": self.caveats,
                "scale": self.scenario.world.scale,
                "found_by_search": not self._fate.web.is_linear,
                "infeasible_listed": len(self._fate.web.names)
                <= theory.MOST_SPECIES_WITH_INFEASIBLE,
            }
        ) | {"equilibria": [_describe(point, with_jacobian) for point in self.equilibria]}

    def _files(self) -> dict[str, bytes]:
        from preywatch.commands.analyze.plot import draw_analysis
        from preywatch.output.style import to_png

        figure = draw_analysis(self.scenario, self._found, self.caveats)
        return {TABLE: self._table(), FIGURE: to_png(figure)}

    def _table(self) -> bytes:
        if self._found.year:
            headings = (*self.scenario.names, "stability", "multiplier_re", "multiplier_im")
            means = (
                (*cycle.mean.tolist(), cycle.stability, leading.real, leading.imag)
                for cycle in self._found.yearly_cycles
                for leading in cycle.multipliers[:1]
            )
            return to_csv(headings, means)
        headings = (*self.scenario.names, "feasible", "kind", "leading_re", "leading_im")
        rows = (
            (*point.state.values(), point.feasible, point.kind, leading.real, leading.imag)
            for point in self.equilibria
            for leading in point.eigenvalues[:1]
        )
        return to_csv(headings, rows)

    def _cycle(self, cycle: Cycle) -> dict[str, Any]:
        web, measures = self._fate.web, {"low": cycle.low, "mean": cycle.mean, "peak": cycle.peak}
        sizes = {key: _by_species(web, sizes) for key, sizes in measures.items()}
        if not isinstance(cycle, SeasonalCycle):
            return sizes
        return sizes | {
            "start": _by_species(web, cycle.orbit[0]),
            "stability": cycle.stability,
            "multipliers": _pairs(cycle.multipliers),
        }

    def _tipping_point(self, tip: TippingPoint) -> dict[str, Any]:
        web = self._fate.web

        def side(end: Fate) -> dict[str, Any]:
            known = end.outcome not in ("unbounded", "unsettled")
            return {
                "outcome": end.outcome,
                "state": _by_species(web, level(end)) if known else None,
            }

        return {
            "species": web.names[tip.species],
            "kind": tip.kind,
            "level": tip.state[tip.species],
            "state": _by_species(web, tip.state),
            "below": side(tip.below),
            "above": side(tip.above),
            "shock": tip.shock,
            "cycle": tip.cycle and self._cycle(tip.cycle),
        }

    def _conserved(self) -> dict[str, Any] | None:
        if self._found.year or (quantity := conserved_quantity(self._fate.web)) is None:
            return None
        return {
            "formula": quantity.formula(),
            "linear": _by_species(self._fate.web, quantity.linear),
            "logarithmic": _by_species(self._fate.web, quantity.logarithmic),
            "value": quantity.at(self._fate.start),
        }


def analyze(scenario: Source, *, progress: Progress | None = None) -> Analysis:
    """Find the equilibria of a scenario's equations, their stability, and where its start leads.

    With seasons it finds yearly cycles instead of equilibria.
    """
    scenario = load(scenario)
    reference = equations_alone(scenario)
    web, year, start = reference.web, year_of(reference), np.array(scenario.start, dtype=float)
    found = long_run(web, year, start, progress=progress)
    together = theory.coexistence(found.equilibria) or found.fate.equilibrium
    unseen = blind_spot(scenario)
    return Analysis(
        scenario,
        unseen or verdict(found, scenario.world.scale, scenario),
        [
            Equilibrium(_by_species(web, p.state), p.feasible, p.kind, p.eigenvalues, p.jacobian)
            for p in found.equilibria
        ],
        together.period if together else None,
        reference.caveats,
        found,
        seasonal_reproduction_numbers(year, start)
        if year
        else reproduction_numbers(web, start, found.equilibria),
        unseen,
        capacity_notes(scenario),
    )


def _by_species(web: FoodWeb, values: Floats) -> dict[str, float]:
    return dict(zip(web.names, values.tolist(), strict=True))


def _describe(point: Equilibrium, with_jacobian: bool) -> dict[str, Any]:
    return {
        "state": dict(point.state),
        "feasible": point.feasible,
        "kind": point.kind,
        "eigenvalues": _pairs(point.eigenvalues),
        "jacobian": _listed(point.jacobian) if with_jacobian else None,
    }


def _pairs(values: theory.Complexes) -> list[Any]:
    return _listed(np.column_stack([values.real, values.imag]))


def _listed(table: Floats) -> list[Any]:
    """With None for −∞, which JSON lacks."""
    return list(np.where(np.isfinite(table), table, np.array(None)).tolist())
