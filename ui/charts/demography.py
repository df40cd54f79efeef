"""For each species, how old its animals are and what they have died of."""

from basics.wording import capital
from ui import wording
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import Ages
from ui.scene import Scene

LEAST_ROW, MOST_ROW, BAR_ROW = 50, 130, 15


def demography(scene: Scene, room: Box) -> None:
    canvas, snapshot = scene.canvas, scene.snapshot
    unit = wording.time_units(scene.scenario)
    _, left, right = _columns(room.take_top(16, 4))
    canvas.caption(f"Age, in {unit}", left)
    canvas.caption("Causes of death so far", right)
    count = len(snapshot.counts)
    height = count * min(max(room.height / count, LEAST_ROW), MOST_ROW)
    with scene.widgets.scrolling("demography", room, height) as sheet:
        for species, row in enumerate(sheet.rows(count, 8)):
            name, ages, deaths = _columns(row)
            canvas.text(scene.title_of(species), name.take_top(18), bold=True)
            if species < len(snapshot.ages):
                _ages(scene, ages, snapshot.ages[species], species)
            causes = snapshot.deaths.get(scene.scenario.names[species], {})
            _deaths(scene, deaths, causes, scene.colours[species])


def _columns(row: Box) -> tuple[Box, Box, Box]:
    name = row.take_left(76, 6)
    left, right = row.columns(2, 22)
    return name, left, right


def _ages(scene: Scene, box: Box, ages: Ages, species: int) -> None:
    canvas, foot, colour = scene.canvas, box.take_bottom(14), scene.colours[species]
    ageless = not scene.scenario.species[scene.scenario.names[species]].max_age
    tallest = max(int(ages.counts.max()), 1)
    for count, column in zip(ages.counts.tolist(), box.columns(len(ages.counts), 2), strict=True):
        if count:
            canvas.fill(column.take_bottom(max(1, column.height * count / tallest)), colour)
    canvas.rule((box.x, box.bottom), (box.right, box.bottom), theme.FAINT)
    canvas.caption("0", foot)
    canvas.caption(wording.brief(ages.oldest / 2), foot, "centre")
    last = wording.brief(ages.oldest) + ("+" if ageless else "")
    canvas.caption(last, foot, "right")


def _deaths(scene: Scene, box: Box, causes: dict[str, int], colour: str) -> None:
    canvas, total = scene.canvas, sum(causes.values())
    ranked = sorted(causes.items(), key=lambda cause: -cause[1])
    if not ranked:
        canvas.text("None yet", box.take_top(18), theme.FAINT, 12)
        return
    tip = "\n".join(f"{capital(cause)}: {deaths:,}" for cause, deaths in ranked)
    scene.widgets.region(f"deaths {colour}", box.inset(), tip=tip)
    spacing = min(20, max(BAR_ROW, box.height / len(ranked)))
    for cause, deaths in ranked[: int(box.height // BAR_ROW)]:
        row = box.take_top(spacing)
        canvas.text(capital(cause), row.take_left(84), size=theme.SMALL)
        canvas.text(
            wording.percent(deaths / total), row.take_right(34, 4), size=theme.SMALL, align="right"
        )
        bar = row.middle(height=8)
        canvas.fill(bar, theme.GRID, 3)
        canvas.fill(bar.part(deaths / total, 2), colour, 3)
