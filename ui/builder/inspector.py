"""The keys of what is selected: a species, a link, a season or the like, or else the whole web."""

from functools import partial

from basics.wording import capital
from ui.builder.draft import WHOLE, Draft
from ui.builder.environment import KINDS, acts_on, effect_of, forcings_of, target_menu
from ui.builder.links import arrows_of, links_between
from ui.dialogs.menu import MenuItem, dropdown, open_menu
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.lists import Paragraph
from ui.parameter_list import NEVER, Parameter, parameter_of
from ui.parameter_rows import ParameterRows
from ui.scene import Scene
from ui.wording import time_units
from world.scenario.lookup import Setting, settings

ROW = 31
NAME = "name of species"
USUAL = ("initial", "birth_rate", "death_rate", "attack_rate", "conversion", "handling_time",
         "rate", "name", "description", "until", "time_unit", "width", "height",
         "mixing", "period", "peak", "every", "persistence")  # fmt: skip


class Inspector:
    def __init__(self) -> None:
        self.rows = ParameterRows()
        self.naming = False  # the name is to take the keyboard
        self._every = False
        self._subject: object = None
        self._listed: object = None
        self._parameters: list[Parameter] = []
        self._kept: set[str] = set()  # so that a row does not vanish when slid to its default

    def draw(self, scene: Scene, box: Box, draft: Draft) -> None:
        canvas, widgets, place = scene.canvas, scene.widgets, draft.selected
        room, colour = canvas.card(box), theme.ACCENT
        heading = room.take_top(26, 8)
        flip = partial(setattr, self, "_every", not self._every)
        tip = "Also list the rules that are off"
        widgets.switch("every key", heading.take_right(108), "All settings", self._every, flip, tip)
        canvas.text(_title(draft), heading, size=theme.HEADING, bold=True)
        if place != WHOLE:
            _foot(scene, room.take_bottom(theme.CONTROL, 8), draft)
        if place[:1] == ("species",):
            colour = draft.scenario.colours[str(place[1])]
            self._name(scene, room, draft, str(place[1]))
        elif place in forcings_of(draft.scenario):
            _target(scene, room, draft)
        parameters = self._list(scene, draft)
        notes = [self._note(parameter, draft) for parameter in parameters]
        heights = [canvas.height_of(text, room.width, size) + gap for text, _, size, gap in notes]
        with widgets.scrolling("keys", room, len(parameters) * ROW + sum(heights)) as sheet:
            for parameter, note, height in zip(parameters, notes, heights, strict=True):
                row, refused = sheet.take_top(ROW), parameter.setting.key in draft.refusals
                if row.overlap(room).height:
                    row = row.middle(height=ROW - 5)
                    self.rows.draw(scene, row, parameter, draft.set, colour, refused)
                if (below := sheet.take_top(height)).overlap(room).height:
                    canvas.paragraph(note.text, below, note.colour, note.size)

    def _note(self, parameter: Parameter, draft: Draft) -> Paragraph:
        """What stands under a row: why its value was refused, or else what it means."""
        setting, scenario = parameter.setting, draft.scenario
        if refusal := draft.refusals.get(setting.key):
            return Paragraph(refusal, theme.CRITICAL, 12, 6)
        if self._every or draft.selected == WHOLE:
            return Paragraph("", gap=0)
        text = parameter.tip.partition("\n")[0].removesuffix(" Takes effect at Reset.")
        text = text.replace("time units", time_units(scenario))
        text = text.replace("time unit", scenario.run.time_unit)
        if setting.name == "birth_rate" and setting.path[1] in scenario.predators:
            text = "Apart from the young that its kills bring. For those, click its arrow."
        elif setting.name == "period":
            text = f"The length of one cycle, in {time_units(scenario)}."
        return Paragraph(text, theme.MUTED, theme.SMALL, 5)

    def _name(self, scene: Scene, room: Box, draft: Draft, name: str) -> None:
        canvas, refusal = scene.canvas, draft.refusals.get(NAME, "")
        row = room.take_top(ROW).middle(height=ROW - 5)
        canvas.text("Name", row.take_left(max(112, 0.34 * row.width), 2), size=12)
        scene.widgets.entry(
            NAME, row, name, partial(draft.rename, name),
            tip="Of one animal, such as fox", refused=bool(refusal), focus=self.naming,
        )  # fmt: skip
        self.naming = False
        canvas.paragraph(refusal, room, theme.CRITICAL, 12)

    def _list(self, scene: Scene, draft: Draft) -> list[Parameter]:
        if (subject := (draft.selected, draft.scenario.name)) != self._subject:
            self._subject, self._kept, self.rows = subject, set(), ParameterRows()
            scene.widgets.scrolled["keys"] = 0
        if (listed := (draft.selected, draft.scenario, self._every)) != self._listed:
            own = [each for each in settings(draft.scenario) if _belongs(each, draft)]
            self._kept |= {each.key for each in own if _matters(each)}
            shown = [each for each in own if self._every or each.key in self._kept]
            self._listed = listed
            self._parameters = [parameter_of(each, each, draft.scenario) for each in shown]
        return self._parameters


def _belongs(setting: Setting, draft: Draft) -> bool:
    if draft.selected == WHOLE:
        if setting.name in ("width", "height") and draft.scenario.habitat.is_set:
            return False  # the map sets them
        return setting.path[0] in ("name", "description", "source", "run", "world", "grass")
    return setting.path[:2] == draft.selected and setting.name not in NEVER


def _matters(setting: Setting) -> bool:
    table = setting.table
    if setting.key == "world.scale" or setting.name == "plural":
        return False  # the numbers shown are animals, and a plural is seldom changed
    if setting.name == "carrying_capacity":
        return bool(getattr(table, "birth_rate", 0)) and not getattr(table, "crowding", 0)
    return setting.name in USUAL or setting.value != type(table).model_fields[setting.name].default


def _title(draft: Draft) -> str:
    scenario, place = draft.scenario, draft.selected
    if place == WHOLE:
        return "The whole web"
    if place[0] == "species":
        return capital(scenario.plural(str(place[1])))
    if place[0] in KINDS:
        return capital(str(place[0]))
    return arrows_of(scenario)[place].sentence(scenario)


def _target(scene: Scene, room: Box, draft: Draft) -> None:
    canvas, kind = scene.canvas, str(draft.selected[0])
    table = forcings_of(draft.scenario)[draft.selected]
    canvas.paragraph(effect_of(draft.scenario, table), room.take_top(34, 6), theme.MUTED, 12)
    row = room.take_top(ROW).middle(height=ROW - 5)
    canvas.text("Strikes" if kind == "catastrophe" else "Changes", row.take_left(62, 2), size=12)
    target = capital(acts_on(draft.scenario, table))
    dropdown(scene, "acts on", row, target, partial(target_menu, draft), tip=target)
    for key, refusal in draft.refusals.items():
        if key.endswith((".setting", ".species")):
            canvas.paragraph(refusal, room, theme.CRITICAL, 12)


def _foot(scene: Scene, row: Box, draft: Draft) -> None:
    widgets, (left, right) = scene.widgets, row.columns(2, 8)
    widgets.button(
        "remove", right, "Remove", draft.remove, icon="remove", tip="Remove it  (Delete)"
    )
    if draft.selected[0] == "species":
        link = partial(_ask_for_link, scene, left, draft)
        widgets.button("add link", left, "Link to…", link, icon="add", tip="Or drag in the diagram")


def _ask_for_link(scene: Scene, button: Box, draft: Draft) -> None:
    name, scenario = str(draft.selected[1]), draft.scenario

    def choose_link(other: str) -> None:
        open_menu(scene, button, links_between(draft, name, other))

    others = [
        MenuItem(capital(scenario.plural(n)), partial(choose_link, n)) for n in scenario.names
    ]
    open_menu(scene, button, [MenuItem("Link to"), *others])
