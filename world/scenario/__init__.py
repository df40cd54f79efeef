"""The scenario: one description of a system, from which both agents and equations are made."""

from pathlib import Path
from typing import Self

from pydantic import ValidationInfo, model_validator

from basics.colours import colours_for
from basics.wording import duration, plural
from world.scenario.consistency import check_consistency, check_known
from world.scenario.habitat import with_its_map
from world.scenario.tables import Intervention, Tables
from world.scenario.uncertainty import ranges_of


class Scenario(Tables):
    """A whole system. It cannot be changed; `settings.changed` makes an altered copy."""

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        """The context may give the folder from which a map's path counts."""
        if self.habitat.map is not None:
            vars(self).update(vars(with_its_map(self, info.context or Path())))
        check_consistency(self)
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.species)

    @property
    def predators(self) -> tuple[str, ...]:
        hunters = {link.predator for link in self.predation}
        return tuple(name for name in self.species if name in hunters)

    @property
    def prey(self) -> tuple[str, ...]:
        hunted = {link.prey for link in self.predation}
        return tuple(name for name in self.species if name in hunted)

    @property
    def in_loops(self) -> set[str]:
        """The species from which a chain of eating leads back to themselves."""
        eats = {(link.predator, link.prey) for link in self.predation}
        for between in set(self.predators) & set(self.prey):
            hunters = [predator for predator, prey in eats if prey == between]
            eats |= {(h, prey) for predator, prey in eats if predator == between for h in hunters}
        return {predator for predator, prey in eats if predator == prey}

    @property
    def protected(self) -> tuple[str, ...]:
        """The species that the monitor watches: every prey, or else everyone, but no pest.

        A floor of its own makes any species one of them.
        """
        if self.monitor.protect is not None:
            return self.monitor.protect
        wanted = tuple(name for name, species in self.species.items() if not species.pest)
        usual = [name for name in wanted if name in self.prey] or wanted
        return tuple(name for name in wanted if name in usual or self.species[name].floor)

    @property
    def floors(self) -> tuple[float, ...]:
        """By species, the number of animals at which it counts as lost."""
        return tuple(map(self.floor_of, self.species))

    def floor_of(self, name: str) -> float:
        own = self.species[name].floor
        return self.monitor.floor * (name in self.protected) if own is None else own

    @property
    def colours(self) -> dict[str, str]:
        chosen = {name: species.colour for name, species in self.species.items()}
        return colours_for(chosen, self.prey, self.predators)

    @property
    def start(self) -> tuple[float, ...]:
        """The starting state in units of the equations."""
        return tuple(species.initial for species in self.species.values())

    @property
    def starting_counts(self) -> tuple[int, ...]:
        """The starting state in whole animals."""
        return tuple(int(units * self.world.scale + 0.5) for units in self.start)

    def with_run(self, **keys: float) -> Self:
        """A copy with some keys of [run] changed, unchecked."""
        return self.replace(run=self.run.replace(**keys))

    def with_interventions(self, plans: tuple[Intervention, ...]) -> Self:
        """An unchecked copy.

        Uncertain ranges name an intervention by its position, so they are dropped if that may
        change.
        """
        if plans == self.intervention:
            return self
        pairs = zip(self.uncertain, ranges_of(self), strict=True)
        kept = tuple(unsure for unsure, each in pairs if each.path[0] != "intervention")
        return self.replace(intervention=plans, uncertain=kept)

    def index(self, name: str) -> int:
        """A species' place in the order of the file."""
        check_known(self.species, "species", name)
        return self.names.index(name)

    def lives_by_energy(self, name: str) -> bool:
        """Whether a species follows a rule that has no term in the equations."""
        species = self.species[name]
        seizes = any(link.always_catches and link.predator == name for link in self.predation)
        return bool(species.energy_use or species.starvation_time or species.breed_chance or seizes)

    def plural(self, name: str) -> str:
        return self.species[name].plural or plural(name)

    def animals(self, count: float, name: str) -> str:
        """A number of whole animals in words, such as '1,200 foxes'."""
        return f"1 {name}" if round(count) == 1 else f"{count:,.0f} {self.plural(name)}"

    def duration(self, time: float) -> str:
        """A length of time in words, such as '8 years'."""
        return duration(time, self.run.time_unit)
