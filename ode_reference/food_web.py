"""The Lotka-Volterra equations of a food web."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class FoodWeb:
    """Rates by species. Tables are indexed [predator, prey], or [sufferer, rival] for competition.

    The diagonal of `competition` is crowding.
    """

    names: tuple[str, ...]
    birth: Floats
    death: Floats
    harvest: Floats
    immigration: Floats
    competition: Floats
    attack: Floats
    handling: Floats
    conversion: Floats

    @property
    def growth(self) -> Floats:
        """Growth per head of each species when it is rare and alone."""
        return self.birth - self.death - self.harvest

    def effective_attack(self, state: Floats) -> Floats:
        """Attack rates [predator, prey] once time spent handling prey is taken out."""
        return self.attack / (1 + (self.handling * self.attack) @ state)[:, None]

    def per_capita(self, state: Floats) -> Floats:
        """Growth per head of each species, without immigration."""
        attack = self.effective_attack(state)
        fed = (self.conversion * attack) @ state
        return self.growth - self.competition @ state - state @ attack + fed

    def slope(self, state: Floats) -> Floats:
        """dx/dt."""
        return self.per_capita(state) * state + self.immigration

    def sensitivity(self, state: Floats) -> Floats:
        """How the growth per head of species i changes with species j, as [i, j]."""
        attack = self.effective_attack(state)
        busy = self.handling * attack
        feeding = self.conversion * attack
        spared = (attack.T * state) @ busy
        sated = (feeding @ state)[:, None] * busy
        return feeding - sated - attack.T + spared - self.competition

    def jacobian(self, state: Floats) -> Floats:
        """How dx[i]/dt changes with x[j], as [i, j]."""
        return np.diag(self.per_capita(state)) + state[:, None] * self.sensitivity(state)

    def among(self, members: NDArray[np.bool_]) -> "FoodWeb":
        """The web that is left when only `members` are present."""
        pairs = np.ix_(members, members)
        return FoodWeb(
            tuple(compress(self.names, members)),
            self.birth[members],
            self.death[members],
            self.harvest[members],
            self.immigration[members],
            self.competition[pairs],
            self.attack[pairs],
            self.handling[pairs],
            self.conversion[pairs],
        )
