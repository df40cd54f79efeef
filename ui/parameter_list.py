"""Which keys of a scenario get a control, and of what kind. All of it comes from the schema."""

from dataclasses import dataclass
from typing import Literal, get_args, get_origin

from basics.wording import capital, listed
from world.scenario import Scenario
from world.scenario.lookup import Setting, find_setting, settings
from world.scenario.tables import Catastrophe, Season, Weather

SECTIONS = ("species", "predation", "competition", "season", "weather", "catastrophe", "grass",
            "world", "monitor", "run")  # fmt: skip
NEVER = ("predator", "prey", "species", "rival", "setting", "seed")  # the seed has its own entry
ON_A_MAP = ("preference", "matrix_mortality")
ALWAYS = ("initial", "birth_rate", "death_rate", "harvest_rate", "attack_rate", "conversion",
          "rate", "mixing", "monitor.floor", "until")  # fmt: skip
ON_REQUEST = ("plural", "colour", "time_unit", "pace", "step")


@dataclass(frozen=True)
class Parameter:
    setting: Setting
    waiting: bool  # changed, but only Reset will bring it in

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
        """It has a slider, and is of the world and not of how that is watched."""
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
        return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)

    @property
    def tip(self) -> str:
        about = self.setting.about
        unit = f" In {about.unit}." if about.unit and not about.unit.startswith("per") else ""
        rate = f" {capital(about.unit)}." if about.unit.startswith("per") else ""
        when = "" if about.live else " Takes effect at Reset."
        return f"{about.help}{unit}{rate}{when}\n{self.setting.key}"


def grouped(
    present: Scenario, draft: Scenario, every: bool, kept: set[str]
) -> dict[str, list[Parameter]]:
    """By heading. Without `every`, keys at their default are left out unless they are `kept`."""
    groups: dict[str, list[Parameter]] = {}
    pairs = zip(_controlled(present), _controlled(draft), strict=True)
    for now, planned in sorted(pairs, key=lambda pair: SECTIONS.index(str(pair[0].path[0]))):
        setting = now if now.about.live else planned
        if every or setting.key in kept or _matters(setting, present):
            kept.update([] if every else [setting.key])
            groups.setdefault(_heading(setting, present), []).append(
                Parameter(setting, setting.value != now.value)
            )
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
        number = f" {int(setting.path[1]) + 1}" * (len(scenario.catastrophe) > 1)
        return f"Catastrophe{number}: {struck}"
    return capital(str(section))
