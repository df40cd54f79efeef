"""Which keys of a scenario get a control, and of what kind. All of it comes from the schema."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, get_args, get_origin

from basics.wording import capital, listed
from ui.units import animal_factor
from world.scenario import Scenario
from world.scenario.lookup import Setting, find_setting, settings
from world.scenario.tables import Catastrophe, Season, Weather

SECTIONS = ("species", "predation", "competition", "season", "weather", "catastrophe", "grass",
            "world", "monitor", "run")  # fmt: skip
NEVER = ("predator", "prey", "species", "rival", "setting", "seed", "climate_seed")
ON_A_MAP = ("preference", "matrix_mortality")
ALWAYS = ("initial", "birth_rate", "death_rate", "harvest_rate", "attack_rate", "conversion",
          "rate", "mixing", "monitor.floor", "until")  # fmt: skip
QUOTES = "'\""
ON_REQUEST = ("plural", "colour", "time_unit", "pace", "step")
IN_ANIMALS = {  # the schema's words for units of the equations, and ours
    r", in units of world\.scale animals": "",
    r"each unit of (the )?(predator|rival)s?": r"each \2",
    r"each unit of": "each one of",
    r"(?<!time )\bunit(s?)\b": r"animal\1",
}


@dataclass(frozen=True)
class Parameter:
    setting: Setting
    waiting: bool  # changed, but only Reset will bring it in
    factor: float = 1  # from the scenario's units to animals, in which it is shown and typed

    @property
    def value(self) -> float:
        """Of a number, with 0 for unset."""
        return float((self.setting.value or 0) * self.factor)

    def for_scenario(self, text: str) -> str:
        """What was typed, in the scenario's units. The scenario refuses what is no number."""
        if self.factor != 1:
            with suppress(ValueError):
                return f"{float(text.strip().strip(QUOTES)) / self.factor:.12g}"
        return text

    @property
    def options(self) -> tuple[str, ...]:
        """The choices, for a key that has only a few."""
        kind = self.setting.annotation
        if kind is bool:
            return ("false", "true")
        return get_args(kind) if get_origin(kind) is Literal else ()

    @property
    def whole(self) -> bool:
        return int in (self.setting.annotation, *get_args(self.setting.annotation))

    @property
    def bears_on_risk(self) -> bool:
        """Whether it has a slider, and describes the world and not the monitor."""
        setting = self.setting
        of_world = setting.path[0] not in ("monitor", "run") or setting.name == "floor"
        return of_world and setting.about.typical is not None

    @property
    def text(self) -> str:
        value = self.setting.value
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, tuple):
            return ", ".join(value)
        if isinstance(value, float):
            return f"{self.value:.0f}" if 1e6 <= self.value < 1e9 else f"{self.value:.6g}"
        return "" if value is None else str(value)

    @property
    def tip(self) -> str:
        about = self.setting.about
        unit = f" In {about.unit}." if about.unit and not about.unit.startswith("per") else ""
        rate = f" {capital(about.unit)}." if about.unit.startswith("per") else ""
        when = "" if about.live else " Takes effect at Reset."
        words = f"{about.help}{unit}{rate}{when}"
        for theirs, ours in IN_ANIMALS.items():
            words = re.sub(theirs, ours, words)
        is_converted = self.factor != 1 and self.setting.value
        in_file = f" = {self.setting.value:.6g} in the file's units" if is_converted else ""
        return f"{words}\n{self.setting.key}{in_file}"


def parameter_of(now: Setting, planned: Setting, present: Scenario) -> Parameter:
    """A live key shows its present value, and any other what Reset would give it."""
    setting = now if now.about.live else planned
    return Parameter(
        setting, setting.value != now.value, animal_factor(setting, present.world.scale)
    )


def grouped(
    present: Scenario, draft: Scenario, every: bool, kept: set[str]
) -> dict[str, list[Parameter]]:
    """By heading. Without `every`, keys at their default are left out unless they are `kept`."""
    groups: dict[str, list[Parameter]] = {}
    pairs = zip(_controlled(present), _controlled(draft), strict=True)
    for now, planned in sorted(pairs, key=lambda pair: SECTIONS.index(str(pair[0].path[0]))):
        parameter = parameter_of(now, planned, present)
        setting = parameter.setting
        if every or setting.key in kept or _matters(setting, present):
            kept.update([] if every else [setting.key])
            groups.setdefault(_heading(setting, present), []).append(parameter)
    return groups


def full_label(setting: Setting, scenario: Scenario) -> str:
    """Such as 'Foxes: death rate'."""
    return f"{_heading(setting, scenario)}: {setting.about.label.lower()}"


def _controlled(scenario: Scenario) -> list[Setting]:
    hidden = (*NEVER, "width", "height") if scenario.habitat.map else (*NEVER, *ON_A_MAP)
    return [s for s in settings(scenario) if s.path[0] in SECTIONS and s.name not in hidden]


def _matters(setting: Setting, scenario: Scenario) -> bool:
    if setting.path[0] == "grass":
        return any(species.grass_gain for species in scenario.species.values())
    default = type(setting.table).model_fields[setting.name].default
    always = setting.name in ALWAYS or setting.key in ALWAYS
    return always or (setting.value != default and setting.name not in ON_REQUEST)


def _heading(setting: Setting, scenario: Scenario) -> str:
    section = setting.path[0]
    if section == "species":
        return capital(scenario.plural(str(setting.path[1])))
    if section in ("predation", "competition"):
        first, second = (scenario.plural(name) for _, name in list(setting.table)[:2])
        return capital(f"{first} {'hunting' if section == 'predation' else 'crowded by'} {second}")
    if isinstance(table := setting.table, Season | Weather):
        keys = table.settings if isinstance(table, Weather) else [table.setting]
        rates = [find_setting(scenario, key) for key in keys]
        named = (f"{rate.about.label} of {_heading(rate, scenario)}".lower() for rate in rates)
        return f"{capital(str(section))}: {listed(named)}"
    if isinstance(table, Catastrophe):
        struck = listed(map(scenario.plural, table.named)) or "all"
        number = f" {int(setting.path[1]) + 1}" if len(scenario.catastrophe) > 1 else ""
        return f"Catastrophe{number}: {struck}"
    return capital(str(section))
