"""Every key of a scenario, with the label, unit, range and help that all else uses."""

from typing import Literal, Self

from basics import limits
from world.scenario.keys import REQUIRED, Table, key
from world.scenario.places import COLOUR, Area, Change, Code, Habitat, Line

FORMAT = 1
DEADLY = 10
SIDE, RATE, TIME = limits.GRID_SIDE, limits.RATE, limits.TIME
PER_TIME, PER_PAIR = "per time unit", "per unit per time unit"

# One key to a paragraph reads better than one argument to a line.
# fmt: off


class World(Table):
    """The grid."""

    width: int = key(100, "Width", "Cells from left to right.",
        unit="cells", low=1, high=SIDE, typical=300)
    height: int = key(100, "Height", "Cells from top to bottom.",
        unit="cells", low=1, high=SIDE, typical=300)
    scale: float = key(1.0, "Scale", "Animals per unit of the equations. More animals, less noise.",
        unit="animals", low=1e-6, high=1e9, typical=1000)
    mixing: Literal["local", "global"] = key("local", "Mixing",
        "local: animals walk. global: every animal lands on a random cell each step.", live=True)
    edges: Literal["wrap", "walls"] = key("wrap", "Edges",
        "wrap: leaving one side enters the other. walls, as on a map: animals turn back.",
        live=True)
    max_animals: int = key(20_000_000, "Most animals", "Past this the run ends as 'capacity'.",
        unit="animals", low=1, high=limits.ANIMALS)


class Run(Table):
    """The clock."""

    until: float = key(30.0, "Run until", "When the run ends.",
        unit="time units", low=0, high=TIME, typical=200)
    seed: int | None = key(None, "Seed", "Fixes the run. Without one, one is drawn and shown.",
        low=0, high=limits.SEED)
    climate_seed: int | None = key(None, "Weather seed",
        "Fixes a run's weather and catastrophes apart from its animals. Unset, the seed does.",
        low=0, high=limits.SEED)
    step: float | None = key(None, "Step", "Forces a step. Unset, the engine picks a safe one.",
        unit="time units", low=1e-9, high=TIME)
    longest_step: float | None = key(None, "Longest step",
        "Fixes the step, but lets the engine divide it where the rates need that.",
        unit="time units", low=1e-9, high=TIME)
    sample_every: float | None = key(None, "Sample every",
        "Time between recorded counts. Unset, every step, thinned as a long run goes on.",
        unit="time units", low=1e-9, high=TIME)
    time_unit: str = key("time unit", "Time unit", "Its name in the singular, such as 'year'.",
        max_length=30)
    pace: float | None = key(None, "Pace", "How fast the window plays at normal speed.",
        unit="time units per second", low=1e-6, high=TIME)


class Species(Table):
    """One population. Every rule is off until its key is set."""

    initial: float = key(0.0, "Starting number", "At time 0, in units of world.scale animals.",
        unit="units", low=0, high=1e14, typical=1000)
    birth_rate: float = key(0.0, "Birth rate", "Young per adult, whatever it eats.",
        unit=PER_TIME, low=0, high=RATE, typical=2, live=True)
    death_rate: float = key(0.0, "Death rate",
        "Deaths per head from natural causes, such as hunger, sickness and accident.",
        unit=PER_TIME, low=0, high=RATE, typical=2, live=True)
    crowding: float = key(0.0, "Crowding", "Extra deaths per head for each unit of its own kind.",
        unit=PER_PAIR, low=0, high=RATE, typical=0.01, live=True)
    carrying_capacity: float | None = key(None, "Carrying capacity",
        "Stands for crowding = (birth_rate − death_rate) / K. Ages or mates may hold it lower.",
        unit="units", low=1e-9, high=1e14, typical=1000, live=True)
    allee: float = key(0.0, "Allee effect", "The number at which want of mates halves the births.",
        unit="units", low=0, high=1e14, typical=50, live=True)
    harvest_rate: float = key(0.0, "Harvest rate", "Deaths per head from hunting by people.",
        unit=PER_TIME, low=0, high=RATE, typical=1, live=True)
    harvest_quota: float = key(0.0, "Harvest quota", "Taken by people, while any are left.",
        unit="units per time unit", low=0, high=1e9, typical=20, live=True)
    emigration: float = key(0.0, "Emigration", "Departures per head.",
        unit=PER_TIME, low=0, high=RATE, typical=1, live=True)
    immigration: float = key(0.0, "Immigration", "Newcomers, however many are here already.",
        unit="units per time unit", low=0, high=1e9, typical=20, live=True)
    immigration_from: Literal["anywhere", "border"] = key("anywhere", "Newcomers arrive",
        "anywhere: on any cell. border: on the outermost cells.", live=True)
    maturity_age: float = key(0.0, "Age of maturity", "Younger animals have no young.",
        unit="time units", low=0, high=TIME, typical=5, live=True)
    max_age: float | None = key(None, "Greatest age", "Animals die on reaching this age.",
        unit="time units", low=1e-6, high=TIME, typical=30, live=True)
    senescence: float = key(0.0, "Senescence",
        "The death rate grows with age, as death_rate × exp(senescence × age).",
        unit=PER_TIME, low=0, high=RATE, typical=1, live=True)
    starvation_time: float | None = key(None, "Starves after",
        "An animal dies when it has gone this long without a meal.",
        unit="time units", low=1e-6, high=TIME, typical=10)
    energy_use: float = key(0.0, "Energy use", "Energy burnt. Below zero energy an animal starves.",
        unit="energy per time unit", low=0, high=RATE, typical=5, live=True)
    initial_energy: float = key(0.0, "Starting energy",
        "The first animals have up to this much; later arrivals have half of it.",
        unit="energy", low=0, high=RATE, typical=50)
    grass_gain: float = key(0.0, "Energy from grass", "Gained by eating the grass of one cell.",
        unit="energy", low=0, high=RATE, typical=20, live=True)
    breed_chance: float = key(0.0, "Chance to breed",
        "Chance that an adult has one young in a time unit, and gives it half its energy.",
        unit=PER_TIME, low=0, high=1, typical=1, live=True)
    speed: float = key(10.0, "Speed", "Moves to a neighbouring cell. 0 is rooted, like a plant.",
        unit="cells per time unit", low=0, high=RATE, typical=100, live=True)
    sight: int = key(0, "Sight", "Flees the nearest predator in sight, or chases the nearest prey.",
        unit="cells", low=0, high=10, typical=10, live=True)
    preference: float = key(0.0, "Habitat preference",
        "On a map, a move to worse land is made with chance (its quality / this cell's) ^ this.",
        low=0, high=10, typical=2, live=True)
    matrix_mortality: float | None = key(None, "Matrix mortality",
        "Deaths per head on land of quality 0. Unset, 10 × birth_rate if it has crowding, else 0.",
        unit=PER_TIME, low=0, high=RATE, typical=10, live=True)
    floor: float | None = key(None, "Floor", "Its own monitor.floor. Setting one has it watched.",
        unit="animals", low=0, high=limits.ANIMALS, typical=100, live=True)
    pest: bool = key(False, "Pest", "It is not watched, and advice need not keep it.")
    removal_cost: float = key(1.0, "Cost of removal", "What advice counts for taking one animal.",
        low=0, high=1e9, typical=100)
    release_cost: float = key(1.0, "Cost of release", "What advice counts for releasing one.",
        low=0, high=1e9, typical=100)
    plural: str | None = key(None, "Plural", "What several are called. Unset, as in English.",
        max_length=60)
    colour: str | None = key(None, "Colour", "As '#rrggbb'. Unset, prey are green, predators red.",
        pattern=COLOUR)

    @property
    def removal_rate(self) -> float:
        """Losses per head that fall on all ages alike."""
        return self.harvest_rate + self.emigration

    @property
    def deaths_in_the_matrix(self) -> float:
        """`matrix_mortality`. Where there is a capacity to share, land with no share is deadly."""
        if self.matrix_mortality is not None:
            return self.matrix_mortality
        return DEADLY * (self.birth_rate or self.death_rate) if self.self_crowding else 0.0

    @property
    def self_crowding(self) -> float:
        """`crowding`, or what `carrying_capacity` stands for."""
        capacity = self.carrying_capacity
        return self.crowding if capacity is None else (self.birth_rate - self.death_rate) / capacity


class Predation(Table):
    """One species eats another."""

    predator: str = key(REQUIRED, "Predator", "The species that hunts.")
    prey: str = key(REQUIRED, "Prey", "The species that is eaten.")
    attack_rate: float = key(0.0, "Attack rate", "Kills per prey for each unit of predators.",
        unit=PER_PAIR, low=0, high=RATE, typical=0.05, live=True)
    conversion: float = key(0.0, "Young per kill", "On average; may exceed 1.",
        unit="young", low=0, high=1000, typical=2, live=True)
    handling_time: float = key(0.0, "Handling time",
        "Time that a kill takes from hunting. Above 0 gives Holling type II.",
        unit="time units", low=0, high=TIME, typical=1, live=True)
    shape: float = key(1.0, "Shape", "Kills rise with the prey to this power. 2 gives Holling III.",
        low=1, high=5, typical=3, live=True)
    interference: float = key(0.0, "Interference",
        "How much each unit of predators slows the hunt of the rest (Beddington-DeAngelis).",
        unit="per unit", low=0, high=RATE, typical=0.1, live=True)
    reach: int = key(0, "Reach", "How far off a predator can strike. 0 is its own cell.",
        unit="cells", low=0, high=10, typical=5, live=True)
    always_catches: bool = key(False, "Always catches",
        "In place of an attack rate: at each turn, a predator takes one prey of its cell.")
    energy_gain: float = key(0.0, "Energy from a kill", "Gained by the predator.",
        unit="energy", low=0, high=RATE, typical=50, live=True)


class Competition(Table):
    """One species suffers from another's numbers. Give two tables for harm both ways."""

    species: str = key(REQUIRED, "Species", "The species that suffers.")
    rival: str = key(REQUIRED, "Rival", "The species that crowds it.")
    rate: float = key(0.0, "Competition", "Extra deaths per head for each unit of the rival.",
        unit=PER_PAIR, low=0, high=RATE, typical=0.01, live=True)


class Season(Table):
    """A rate is multiplied by 1 + amplitude × cos(2π (time − peak) / period)."""

    setting: str = key(REQUIRED, "Setting", "The rate, named as for --set.")
    amplitude: float = key(REQUIRED, "Amplitude", "The swing either way, as a share of the rate.",
        low=0, high=1, typical=1, live=True)
    period: float = key(1.0, "Period", "The length of a year.",
        unit="time units", low=1e-6, high=TIME, typical=12)
    peak: float = key(0.0, "Peak", "A time at which the rate is highest.",
        unit="time units", low=-TIME, high=TIME, typical=1, live=True)


class Weather(Table):
    """Good and bad spells. A rate is multiplied by exp(sd × z − sd² / 2), for a normal z."""

    setting: str | tuple[str, ...] = key(REQUIRED, "Setting",
        "The rate, named as for --set, or a list of rates that share one z.")
    sd: float = key(REQUIRED, "Spread", "The standard deviation of the rate's logarithm.",
        low=0, high=5, typical=1, live=True)
    every: float = key(1.0, "Spell", "The time for which each z holds.",
        unit="time units", low=1e-6, high=TIME, typical=5)
    persistence: float = key(0.0, "Persistence", "The correlation of each z with the last.",
        low=-1, high=1, typical=1)

    @property
    def settings(self) -> tuple[str, ...]:
        return (self.setting,) if isinstance(self.setting, str) else self.setting


class Catastrophe(Table):
    """Disasters that come at random."""

    species: str | tuple[str, ...] | None = key(None, "Species",
        "The one that they strike, or a list. Unset, all.")
    rate: float = key(REQUIRED, "Frequency", "How often they come, on average.",
        unit=PER_TIME, low=0, high=1000, typical=0.5)
    survival: float = key(REQUIRED, "Survival", "Each animal's chance of living through one.",
        low=0, high=1, typical=1, live=True)

    @property
    def named(self) -> tuple[str, ...]:
        return (self.species,) if isinstance(self.species, str) else self.species or ()

    def strikes(self, name: str) -> bool:
        return self.species is None or name in self.named


class Uncertain(Table):
    """A value known only to lie in a range. Each future of `assess` draws its own, evenly."""

    setting: str = key(REQUIRED, "Setting", "The key, named as for --set.")
    low: float = key(REQUIRED, "Low", "The least that it may be.")
    high: float = key(REQUIRED, "High", "The most that it may be.")


class Grass(Table):
    """Food on every cell. Half of it starts grown, the rest part-way."""

    regrow_time: float = key(10.0, "Regrowth", "Time for eaten grass to grow back.",
        unit="time units", low=0, high=TIME, typical=50, live=True)


class Surveillance(Table):
    """What the monitor watches for."""

    floor: float = key(0.0, "Floor", "Prey at or below this many animals counts as lost.",
        unit="animals", low=0, high=limits.ANIMALS, typical=100, live=True)
    protect: tuple[str, ...] | None = key(None, "Protect", "Species to watch. Unset, every prey.")
    horizon: float | None = key(None, "Horizon", "How far to look ahead. Unset, about one cycle.",
        unit="time units", low=1e-6, high=TIME, typical=50, live=True)
    warning_risk: float = key(0.1, "Warning risk", "The chance of loss that raises a warning.",
        low=0.001, high=1, typical=1, live=True)
    critical_risk: float = key(0.25, "Critical risk", "The chance of loss that calls for action.",
        low=0.001, high=1, typical=1, live=True)
    target_risk: float = key(0.05, "Target risk", "Advice aims to bring the risk below this.",
        low=0.001, high=1, typical=0.5, live=True)
    replicates: int = key(200, "Replicates", "Runs ahead that make up a full forecast.",
        low=20, high=10_000, typical=1000, live=True)
    repeat_cost: float = key(1.15, "Cost of repeats",
        "Advice multiplies the cost of a yearly cull or release by this, as it must be kept up.",
        low=0.01, high=1000, typical=3)
    unwatched_weight: float = key(0.5, "Weight of others",
        "What advice counts for losing an unwatched species, where a watched one counts 1.",
        low=0.01, high=1, typical=1)


class Intervention(Table):
    """Something done to the world at a set time."""

    time: float = key(0.0, "Time", "When it is done.", unit="time units", low=0, high=TIME)
    every: float | None = key(None, "Every", "Repeats it at this interval.",
        unit="time units", low=1e-6, high=TIME)
    until: float | None = key(None, "Until", "The last time for a repeat. Unset, it never ends.",
        unit="time units", low=0, high=TIME)
    action: Literal[
        "cull", "restock", "harvest", "cancel", "set", "protect", "unprotect", "convert"
    ] = key(REQUIRED, "Action",
        "cull or restock a species, change its harvest rate, cancel its planned culls, set a key, "
        "protect or unprotect a place as a refuge, or convert it to another class of land.")
    species: str | None = key(None, "Species", "For cull, restock, harvest and cancel.")
    count: int | None = key(None, "Count", "Animals to cull or restock.",
        unit="animals", low=0, high=limits.ANIMALS)
    fraction: float | None = key(None, "Fraction", "The share to cull, in place of a count.",
        low=0, high=1)
    rate: float | None = key(None, "Rate", "The new harvest rate.",
        unit=PER_TIME, low=0, high=RATE)
    area: Area | None = key(None, "Area", "Where, as {x, y, width, height}. Unset, everywhere.")
    habitat: Code | None = key(None, "Habitat", "Where, as a class of the map, by name or code.")
    line: Line | None = key(None, "Line", "Where to convert, as [[x, y], [x, y], ...].")
    thickness: int | None = key(None, "Thickness", "Of the line. Unset, 1.",
        unit="cells", low=1, high=SIDE)
    to: Code | None = key(None, "To", "The new class: one of yours, good, poor, barren or barrier.")
    setting: str | None = key(None, "Setting", "The key to set, as for --set.")
    value: float | str | None = key(None, "Value", "Its new value. Unset, its default.")

    @property
    def has_place(self) -> bool:
        """Whether it is done to some cells only."""
        return bool(self.area or self.line) or self.habitat is not None

    @property
    def change(self) -> Change:
        """What a `convert` does to the map."""
        return Change(**{name: getattr(self, name) for name in Change.model_fields})

    @property
    def repeat(self) -> Self | None:
        """The same plan from its next time on, if it has one."""
        time = float(f"{self.time + (self.every or 0):.13g}")
        goes_on = self.every and (self.until is None or time <= self.until)
        return self.replace(time=time) if goes_on else None

    def cancels(self, other: Self) -> bool:
        return (self.action, other.action, self.species) == ("cancel", "cull", other.species)


class Observed(Table):
    """Field counts to draw over the curves."""

    model_config = Table.model_config | {"allow_inf_nan": True}

    origin: float = key(0.0, "Origin", "The survey's own time at time 0, such as the year 1900.")
    times: tuple[float, ...] = key(REQUIRED, "Times", "Time of each count, from time 0.",
        unit="time units")
    counts: dict[str, tuple[float, ...]] = key(REQUIRED, "Counts",
        "A list for each species; nan where a count is missing.", unit="units")


class Tables(Table):
    """All the tables of a file."""

    format: int = key(FORMAT, "Format", "The version of this file format.", low=1, high=FORMAT)
    name: str = key("Untitled", "Name", "Shown in titles.", max_length=200)
    description: str = key("", "Description", "What to watch for.", max_length=2000)
    source: str = key("", "Source", "Where the model comes from.", max_length=2000)
    # fmt: on
    world: World = World()
    run: Run = Run()
    species: dict[str, Species]
    predation: tuple[Predation, ...] = ()
    competition: tuple[Competition, ...] = ()
    season: tuple[Season, ...] = ()
    weather: tuple[Weather, ...] = ()
    catastrophe: tuple[Catastrophe, ...] = ()
    uncertain: tuple[Uncertain, ...] = ()
    grass: Grass = Grass()
    habitat: Habitat = Habitat()
    refuge: tuple[Area, ...] = ()
    monitor: Surveillance = Surveillance()
    intervention: tuple[Intervention, ...] = ()
    observed: Observed | None = None
