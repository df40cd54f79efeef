"""Seasons, weather and catastrophes: the card that lists them, and what each of them acts on."""

from collections.abc import Iterator
from functools import partial

from basics import limits
from basics.wording import capital, listed
from ui.builder import defaults
from ui.builder.draft import Draft
from ui.dialogs.menu import MenuItem
from ui.kit import theme
from ui.kit.box import Box
from ui.scene import Scene
from world.scenario import Scenario
from world.scenario.editing import Forcing
from world.scenario.lookup import Path, Setting, find_setting
from world.scenario.tables import Catastrophe, Season

ROW, MOST_ROWS, TRIM = 26, 4, 84
KINDS = {
    "season": "A rate that rises and falls through the year",
    "weather": "A rate that has good and bad spells, at random",
    "catastrophe": "A disaster that comes at random, and kills a share of the animals",
}


def forcings_of(scenario: Scenario) -> dict[Path, Forcing]:
    return {(kind, n): table for kind in KINDS for n, table in enumerate(getattr(scenario, kind))}


def height_for(scenario: Scenario) -> float:
    rows = min(len(forcings_of(scenario)), MOST_ROWS)
    return TRIM + (rows * ROW + 6 if rows else 0)


def environment_card(scene: Scene, box: Box, draft: Draft) -> None:
    canvas, widgets, forcings = scene.canvas, scene.widgets, forcings_of(draft.scenario)
    room = canvas.card(box)
    canvas.text("Environment", room.take_top(26, 6), size=theme.HEADING, bold=True)
    _add_buttons(scene, room.take_bottom(28, 6), draft, full=len(forcings) >= limits.FORCINGS)
    if draft.selected in forcings:
        row = list(forcings).index(draft.selected)
        widgets.reveal("environment", row, row * ROW, (row + 1) * ROW - room.height)
    if not forcings:
        return
    with widgets.scrolling("environment", room, len(forcings) * ROW) as sheet:
        for (place, table), line in zip(forcings.items(), sheet.rows(len(forcings)), strict=True):
            if not line.overlap(room).height:
                continue
            kind, chosen = str(place[0]), place == draft.selected
            label = f"{capital(kind)}: {acts_on(draft.scenario, table)}"
            widgets.button(
                f"{kind} {place[1]}", line.inset(-4, 1), label, partial(draft.select, place),
                icon=kind, style="chosen" if chosen else "quiet", align="left", tip=label,
            )  # fmt: skip


def _add_buttons(scene: Scene, row: Box, draft: Draft, *, full: bool) -> None:
    widths = {kind: scene.widgets.button_width(capital(kind), "add", False) for kind in KINDS}
    stretch = (row.width - 8) / sum(widths.values())
    for kind, tip in KINDS.items():
        scene.widgets.button(
            f"add {kind}", row.take_left(stretch * widths[kind], 4), capital(kind),
            partial(draft.add_forcing, kind), icon="add", enabled=not full,
            tip=f"A web has at most {limits.FORCINGS} of these" if full else tip,
        )  # fmt: skip


def acts_on(scenario: Scenario, table: Forcing) -> str:
    """Such as 'birth rate of rabbits', or 'all species'."""
    if isinstance(table, Catastrophe):
        return listed(map(scenario.plural, table.named)) or "all species"
    return listed(_in_words(scenario, rate) for rate in _rates_of(scenario, table))


def effect_of(scenario: Scenario, table: Forcing) -> str:
    """Its numbers in a sentence."""
    if isinstance(table, Season):
        period = scenario.duration(table.period)
        return f"The rate swings {table.amplitude:.0%} either way, in a cycle of {period}."
    if isinstance(table, Catastrophe):
        if not table.rate:
            return "At a frequency of 0, it never comes."
        gap = scenario.duration(float(f"{1 / table.rate:.2g}"))
        return f"It comes at random, {gap} apart on average, and {table.survival:.0%} survive."
    spell = scenario.duration(table.every)
    return f"The rate has good and bad spells at random, each {spell} long."


def target_menu(draft: Draft) -> list[MenuItem]:
    """What the selected one could act on, in place of its present targets or as well."""
    scenario, (kind, number) = draft.scenario, draft.selected
    table = forcings_of(scenario)[draft.selected]
    if isinstance(table, Catastrophe):
        key, present = "species", table.named
        labels = {name: scenario.plural(name) for name in scenario.names}
    else:
        rates = _rates_of(scenario, table)
        key, present = "setting", tuple(rate.key for rate in rates)
        offered = (*defaults.variable_rates(scenario), *rates)
        labels = {rate.key: _in_words(scenario, rate) for rate in offered}
    choose = partial(draft.set, f"{kind}.{number}.{key}")

    def items() -> Iterator[MenuItem]:
        if isinstance(table, Catastrophe):
            yield MenuItem("All species", partial(choose, ""), not present)
        for target, label in labels.items():
            yield MenuItem(capital(label), partial(choose, target), target in present)
        others = [target for target in labels if target not in present]
        if present and others and not isinstance(table, Season):
            yield MenuItem("At the same time")
            for target in others:
                yield MenuItem(f"Also {labels[target]}", partial(choose, (*present, target)))

    return list(items())


def _rates_of(scenario: Scenario, table: Forcing) -> list[Setting]:
    if isinstance(table, Catastrophe):
        return []
    keys = (table.setting,) if isinstance(table, Season) else table.settings
    return [find_setting(scenario, key) for key in keys]


def _in_words(scenario: Scenario, rate: Setting) -> str:
    label, (section, place, *_) = rate.about.label.lower(), rate.path
    if section == "species":
        return f"{label} of {scenario.plural(str(place))}"
    if section == "predation":
        link = scenario.predation[int(place)]
        return f"{label} of {scenario.plural(link.predator)} on {scenario.plural(link.prey)}"
    if section == "competition":
        pair = scenario.competition[int(place)]
        return f"crowding of {scenario.plural(pair.species)} by {scenario.plural(pair.rival)}"
    return f"{label} of grass"
