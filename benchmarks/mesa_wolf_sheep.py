"""The `wolf-sheep-grass` rules in Mesa 3, kept lean: no grass agents and no data collector."""

import mesa
from mesa.discrete_space import Cell, CellAgent, OrthogonalMooreGrid

SIDE, SHEEP, WOLVES, REGROWTH = 100, 1000, 500, 10


class Animal(CellAgent):
    gain: int
    breed_chance: float

    def __init__(self, model: "Meadow", cell: Cell, energy: float) -> None:
        super().__init__(model)
        self.cell, self.energy = cell, energy

    def step(self) -> None:
        self.cell = self.cell.neighborhood.select_random_cell()
        self.energy -= 1
        self.eat()
        if self.energy < 0:
            self.remove()
        elif self.random.random() < self.breed_chance:
            self.energy /= 2
            type(self)(self.model, self.cell, self.energy)

    def eat(self) -> None:
        raise NotImplementedError


class Sheep(Animal):
    gain, breed_chance = 5, 0.4

    def eat(self) -> None:
        model = self.model
        if model.grown_at[self.cell] <= model.now:
            model.grown_at[self.cell] = model.now + REGROWTH
            self.energy += self.gain


class Wolf(Animal):
    gain, breed_chance = 13, 0.2

    def eat(self) -> None:
        if sheep := [animal for animal in self.cell.agents if type(animal) is Sheep]:
            self.random.choice(sheep).remove()
            self.energy += self.gain


class Meadow(mesa.Model):
    def __init__(self, seed: int) -> None:
        super().__init__(seed=seed)
        self.grid = OrthogonalMooreGrid((SIDE, SIDE), torus=False, random=self.random)
        cells = self.grid.all_cells.cells
        self.now = self.agent_steps = 0
        self.grown_at = {cell: self.random.uniform(-REGROWTH, REGROWTH) for cell in cells}
        for kind, count in ((Sheep, SHEEP), (Wolf, WOLVES)):
            for cell in self.random.choices(cells, k=count):
                kind(self, cell, self.random.uniform(0, 2 * kind.gain))

    def step(self) -> None:
        self.agents_by_type[Sheep].shuffle_do("step")
        self.agents_by_type[Wolf].shuffle_do("step")
        self.now += 1
        self.agent_steps += len(self.agents)


def run(seed: int) -> tuple[int, int, int]:
    """Sheep and wolves after 100 steps, and the agent steps taken."""
    meadow = Meadow(seed)
    for _ in range(100):
        meadow.step()
    return len(meadow.agents_by_type[Sheep]), len(meadow.agents_by_type[Wolf]), meadow.agent_steps
