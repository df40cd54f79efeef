"""Small valid scenarios that mix every key. One seed gives one scenario.

Most set only a few unusual keys, since a shortcut that overlooks one key hides behind any other
that rules the shortcut out. `test_random_scenarios.py` fails until a new key appears here.
"""

import random
from contextlib import suppress

import numpy as np

from basics.errors import InputError
from world.maps.files import MapPath
from world.maps.raster import Raster
from world.scenario import Scenario
from world.scenario.keys import table_in
from world.scenario.lookup import settings
from world.scenario.validation import validate
from world.simulation import Simulation

NAMES = ["vole", "hare", "stoat", "owl"]
MOST = 1500  # animals in a trial run
TIMES = [0, 0.5, 1, 1, 1.37, 2, 2]  # few, so that plans often fall at one moment

# By table, what a key may be, in animals: a pair is a range, and a list a choice.
VALUES = {
    "world": {
        "mixing": ["local", "global"],
        "edges": ["wrap", "walls"],
    },
    "run": {
        "seed": (0, 999),
        "climate_seed": (0, 999),
        "step": [0.02, 0.05],
        "longest_step": [0.1, 0.25],
        "sample_every": [0.5],
        "time_unit": ["year", "month"],
        "pace": (0.5, 2.0),
    },
    "species": {
        "initial": (2, 60),
        "birth_rate": (0.2, 1.5),
        "death_rate": (0.1, 1.0),
        "crowding": (0.002, 0.03),
        "carrying_capacity": (10.0, 120.0),
        "allee": (1.0, 15.0),
        "harvest_rate": (0.1, 1.0),
        "harvest_quota": (1.0, 10.0),
        "emigration": (0.05, 0.6),
        "immigration": (0.2, 5.0),
        "immigration_from": ["anywhere", "border"],
        "maturity_age": (0.2, 1.0),
        "max_age": (1.0, 4.0),
        "senescence": (0.1, 0.8),
        "starvation_time": (0.7, 3.0),
        "energy_use": (0.5, 2.0),
        "initial_energy": (2.0, 8.0),
        "grass_gain": (0.5, 3.0),
        "breed_chance": (0.1, 0.6),
        "speed": [0, 1, 30],
        "sight": (1, 2),
        "preference": (0.5, 2.0),
        "matrix_mortality": (0.0, 2.0),
        "floor": (1, 12),
        "pest": [True],
        "removal_cost": (0.1, 10.0),
        "release_cost": (0.1, 10.0),
        "colour": ["#3366aa"],
    },
    "predation": {
        "attack_rate": (0.005, 0.08),
        "conversion": (0.05, 1.2),
        "handling_time": (0.05, 0.5),
        "shape": (1.0, 1.4),
        "interference": (0.01, 0.2),
        "reach": (1, 2),
        "energy_gain": (1.0, 5.0),
    },
    "competition": {"rate": (0.002, 0.02)},
    "season": {"amplitude": (0.2, 1.0), "period": [0.5, 2.0], "peak": (0.0, 1.0)},
    "weather": {"sd": (0.2, 1.0), "every": [0.5, 2.0], "persistence": (-0.5, 0.9)},
    "catastrophe": {"rate": (0.1, 1.0), "survival": (0.05, 0.8)},
    "grass": {"regrow_time": (0.5, 4.0)},
    "monitor": {
        "floor": (1, 10),
        "horizon": [2.0, 3.0, 4.5, 6.0],
        "warning_risk": (0.05, 0.2),
        "critical_risk": (0.2, 0.5),
        "target_risk": (0.03, 0.15),
        "replicates": [50, 100],
        "repeat_cost": (1.0, 3.0),
        "unwatched_weight": (0.2, 1.0),
    },
}
UNITS = {
    (table, key): table_in(Scenario.model_fields[table].annotation).about(key).unit
    for table, keys in VALUES.items()
    for key in keys
}
# The power of world.scale that turns a number in animals into one in units of the equations.
POWERS = {
    "units": -1,
    "units per time unit": -1,
    "per unit": 1,
    "per unit per time unit": 1,
}


def random_scenario(seed):
    """Drafts whose keys contradict each other are passed over, and so are those that explode."""
    maker = Maker(seed)
    while True:
        with suppress(InputError):
            scenario = maker.scenario()
            trial = Simulation(scenario.replace(world=scenario.world.replace(max_animals=MOST)), 0)
            trial.run_until(max(scenario.run.until, scenario.monitor.horizon))
            if not trial.at_capacity:
                return scenario


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.rarely = self.random.choice([0.02, 0.05, 0.15])  # the chance of each unusual key
        self.scale = self.random.choice([1, 1, 0.5, 10])
        self.names = NAMES[: self.random.choice([1, 2, 2, 2, 3, 4])]
        self.width, self.height = self.random.randint(6, 16), self.random.randint(6, 16)
        self.has_map = self.chance(0.15)
        self.mixing = self.random.choice(["global", "global", "local"])

    def chance(self, chance):
        return self.random.random() < chance

    def some(self, make, chance):
        """Mostly none, and now and then several."""
        count = self.random.choice([1, 1, 2, 3]) if self.chance(chance) else 0
        return [make() for _ in range(count)]

    def value(self, table, key):
        choices = VALUES[table][key]
        if isinstance(choices, list):
            return self.random.choice(choices)
        whole = isinstance(choices[0], int)
        value = self.random.randint(*choices) if whole else round(self.random.uniform(*choices), 4)
        power = POWERS.get(UNITS[table, key], 0)
        return value * self.scale**power if power else value

    def table(self, table, *usual):
        keys = [key for key in VALUES[table] if key in usual or self.chance(self.rarely)]
        return {key: self.value(table, key) for key in keys}

    def scenario(self):
        links = self.links()
        hunters = {link["predator"] for link in links if link["predator"] != link["prey"]}
        world = {"width": self.width, "height": self.height, "scale": self.scale}
        tables = {
            "name": "Made at random",
            "description": "A test.",
            "source": "None.",
            "world": self.table("world") | world | {"mixing": self.mixing, "max_animals": 100_000},
            "run": self.table("run") | {"until": self.random.choice([4, 6])},
            "species": {name: self.species(name, name in hunters) for name in self.names},
            "predation": links,
            "competition": self.some(self.competition, 2 * self.rarely),
            "catastrophe": self.some(self.catastrophe, 0.15),
            "refuge": self.some(self.area, self.rarely),
            "grass": self.table("grass"),
            "monitor": self.monitor(),
            "habitat": self.habitat() if self.has_map else {},
            "observed": self.observed() if self.chance(self.rarely) else None,
        }
        # The rest name keys of what has been made so far.
        known = [
            s for s in settings(validate(Scenario, tables)) if s.name in VALUES.get(s.path[0], ())
        ]
        rates = [s.key for s in known if s.is_rate and s.value]
        tables["season"] = self.some(lambda: self.season(rates), 0.15)
        tables["weather"] = self.some(lambda: self.weather(rates), 0.15)
        tables["uncertain"] = self.some(lambda: self.uncertain(known), 0.15)
        tables["intervention"] = self.some(lambda: self.intervention(known), 0.6)
        if self.chance(0.1):
            tables["intervention"].append(self.reintroduction(tables["species"]))
        return validate(Scenario, tables)

    def species(self, name, hunts):
        plural = {"plural": f"wild {name}s"} if self.chance(self.rarely) else {}
        if hunts:
            return self.table("species", "initial", "death_rate") | plural
        limit = self.random.choice(["crowding", "carrying_capacity"])
        threats = [key for key in ("death_rate", "harvest_rate", "floor") if self.chance(0.4)]
        return self.table("species", "initial", "birth_rate", limit, *threats) | plural

    def links(self):
        """Later species mostly eat earlier ones. Rarely there is a loop, or a cannibal."""
        links = []
        for high, predator in enumerate(self.names):
            for low, prey in enumerate(self.names):
                if not self.chance(0.9 / high if low < high else self.rarely / 2):
                    continue
                link = self.table("predation", "attack_rate", "conversion")
                if self.chance(self.rarely / 2):
                    link = {"always_catches": True, "conversion": 0.2}
                links.append({"predator": predator, "prey": prey} | link)
        return links

    def name(self):
        return self.random.choice(self.names)

    def competition(self):
        return {"species": self.name(), "rival": self.name()} | self.table("competition", "rate")

    def catastrophe(self):
        struck = self.random.choice([None, self.name(), self.names[:2]])
        return {"species": struck} | self.table("catastrophe", "rate", "survival")

    def season(self, rates):
        return {"setting": self.random.choice(rates)} | self.table("season", "amplitude", "peak")

    def weather(self, rates):
        shared = self.random.sample(rates, min(2, len(rates)))
        return {"setting": self.random.choice([shared, shared[0]])} | self.table("weather", "sd")

    def uncertain(self, known):
        setting = self.random.choice([s for s in known if s.is_rate or s.name == "initial"])
        low, high = sorted(self.value(setting.path[0], setting.name) for _ in range(2))
        return {"setting": setting.key, "low": low, "high": high}

    def monitor(self):
        watched = self.random.sample(self.names, self.random.randint(1, len(self.names)))
        protect = {"protect": watched} if self.chance(0.25) else {}
        return self.table("monitor", "horizon") | protect

    def observed(self):
        return {"origin": 2000, "times": [0, 1], "counts": {self.name(): [5, 7]}}

    def area(self):
        x, y = self.random.randrange(self.width // 2), self.random.randrange(self.height // 2)
        width, height = (
            self.random.randint(2, self.width - x),
            self.random.randint(2, self.height - y),
        )
        return {"x": x, "y": y, "width": width, "height": height}

    def place(self):
        by_class = self.has_map and self.chance(0.5)
        return {"habitat": "good"} if by_class else {"area": self.area()}

    def change(self):
        across = [[self.random.randrange(self.width), y] for y in (0, self.height - 1)]
        line = {"line": across, "thickness": self.random.randint(1, 2)}
        to = self.random.choice(["good", "poor", "barren", "barrier"])
        return {"to": to} | (line if self.chance(0.4) else self.place())

    def habitat(self):
        coarsen = self.random.choice([1, 1, 2])
        patches = np.random.default_rng(self.random.getrandbits(32)).random((4, 4))
        rows, columns = (
            np.arange(n * coarsen) * 4 // (n * coarsen) for n in (self.height, self.width)
        )
        values = patches[np.ix_(rows, columns)]
        habitat = {"coarsen": coarsen, "cell_size": 30, "missing": -9999, "resample": coarsen == 1}
        if self.chance(0.25):
            return habitat | {"map": MapPath.of("map.tif", Raster(values)), "best": 1, "worst": 0}
        codes = np.digitize(values, [0.1, 0.6, 0.9]).astype(np.uint8)
        classes = {
            0: {"name": "water", "barrier": True, "colour": "#4477aa"},
            1: {"name": "good"},
            2: {"name": "heath", "quality": self.random.choice([0, 0.4, {self.name(): 0.2}])},
            3: {"name": "thicket", "refuge": True},
        }
        return habitat | {
            "map": MapPath.of("map.tif", Raster(codes)),
            "classes": classes,
            "change": self.some(self.change, 0.3),
        }

    def intervention(self, known):
        usual = ["cull", "cull", "restock", "set", "set", "harvest"]
        action = self.random.choice([*usual, *usual, "cancel", "protect", "unprotect", "convert"])
        plan = {"time": self.random.choice(TIMES), "action": action}
        if self.chance(0.25):
            plan |= {"every": self.random.choice([0.5, 1]), "until": self.random.choice([None, 3])}
        if action in ("cull", "restock", "harvest", "cancel"):
            plan["species"] = self.name()
        if action.endswith("protect") or (action in ("cull", "restock") and self.chance(0.25)):
            plan |= self.place()
        if action == "cull" and self.chance(0.5):
            plan["fraction"] = self.random.choice([0.3, 0.6, 0.9, 1])
        elif action in ("cull", "restock"):
            plan["count"] = self.random.randint(1, 30)
        elif action == "harvest":
            plan["rate"] = self.random.choice([0, 0.5, 1.5])
        elif action == "convert":
            plan |= self.change()
        elif action == "set":
            setting = self.random.choice([s for s in known if s.about.live and s.name != "horizon"])
            plan |= {"setting": setting.key, "value": self.value(setting.path[0], setting.name)}
        return plan

    def reintroduction(self, species):
        name = self.name()
        species[name]["initial"] = 0
        return {
            "time": 1,
            "action": "restock",
            "species": name,
            "count": self.random.randint(2, 30),
        }
