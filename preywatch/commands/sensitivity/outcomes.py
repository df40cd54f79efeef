"""What is asked of the futures, and its measure at one set of values."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from basics.typos import suggest
from basics.wording import amount, listed
from surveillance.forecast.futures import Paths
from surveillance.forecast.uncertain_futures import UncertainFutures
from world.engine.seeds import Stream, replicate_seed
from world.scenario import Scenario

Kind = Literal["risk", "final", "lowest"]


class MeasuredOutcome(NamedTuple):
    kind: Kind
    species: tuple[str, ...]  # the risk is that of losing any, and numbers are added up

    @classmethod
    def chosen(cls, scenario: Scenario, kind: Kind, species: str | None) -> "MeasuredOutcome":
        if kind not in get_args(Kind):
            remedy = suggest(str(kind), get_args(Kind))
            raise InputError(f"outcome: '{kind}' is not a choice. {remedy}")
        if species is not None:
            scenario.index(species)  # refuses an unknown one
        elif not scenario.protected:
            raise InputError("species: the scenario protects none. Name one with --species.")
        return cls(kind, scenario.protected if species is None else (species,))

    def mean(self, scenario: Scenario, paths: Paths) -> float:
        columns = [scenario.index(name) for name in self.species]
        if self.kind == "risk":
            return float(np.isfinite(paths.lost[:, columns]).any(axis=1).mean())
        animals = paths.counts[:, :, columns].sum(axis=2)
        return float(np.mean(animals[:, -1] if self.kind == "final" else animals.min(axis=1)))

    def name(self, scenario: Scenario) -> str:
        """Such as 'risk to the rabbits'."""
        animals = listed(map(scenario.plural, self.species))
        if self.kind == "risk":
            return f"risk to {'any of the' if len(self.species) > 1 else 'the'} {animals}"
        return f"{self.kind} number of {animals}"

    def shown(self, value: float) -> str:
        return f"{value:.1%}" if self.kind == "risk" else amount(value)


def measure(
    futures: UncertainFutures,
    outcome: MeasuredOutcome,
    seed: int,
    each: int,
    point: tuple[int, Floats],
) -> list[float]:
    """Twice, with separate luck, over `each` futures.

    The points of one sample share their luck, so a setting that changes nothing differs by nothing.
    """
    sample, shares = point
    twins = (futures.given(shares, replicate_seed(seed, 2 * sample + twin)) for twin in (0, 1))
    lived = (twin.run((), Stream.FORECAST, range(each), futures.horizon) for twin in twins)
    return [outcome.mean(futures.scenario, paths) for paths in lived]
