"""The Lotka-Volterra equations of a food web."""

from dataclasses import dataclass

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
