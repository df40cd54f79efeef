"""The choices at a halt: the advice, its alternatives, and a cull of the user's own."""

import re
from collections.abc import Sequence
from functools import partial

from basics.wording import capital
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.model.messages import Halt, Option
from ui.scene import Scene

SMALL, PADDING, MARK, OWN_CULL = 12, 3, 26, 58


def options_list(scene: Scene, room: Box, halt: Halt) -> None:
    canvas, pick, options = scene.canvas, scene.pick, scene.options
    if isinstance(pick, float):
        _own_cull(scene, room.take_bottom(OWN_CULL, 4), pick)
    rows = [(_title(option, halt), _effects(scene, option, option.control)) for option in options]
    if reason := why_advised(halt.advice, options[1:]):
        effects = _effects(scene, halt.advice._replace(outcome=""), halt.advice.control)
        rows[0] = rows[0][0], f"{effects} {reason}".lstrip()  # its risk is in the sentence above
    heights = [_height(canvas, *row, room.width) for row in rows]
    warning, notes = _notes(scene, halt)
    above, below = (canvas.height_of(text, room.width, SMALL) for text in (warning, notes))
    if isinstance(pick, Option) and pick in options:
        place = options.index(pick)
        top = above + sum(heights[:place]) if place else 0
        scene.widgets.reveal("options", place, top, top + heights[place] - room.height)
    with scene.widgets.scrolling("options", room, above + sum(heights) + 4 + below) as sheet:
        canvas.paragraph(warning, sheet, theme.WARNING, SMALL)
        for place, option in enumerate(options):
            box, choose = sheet.take_top(heights[place]), partial(scene.choose, option)
            scene.widgets.radio(f"option {place + 1}", box, option == pick, choose, tip=option.text)
            text = box.inset(0, PADDING)
            text.take_left(MARK)
            canvas.paragraph(rows[place][0], text)
            canvas.paragraph(rows[place][1], text, _colour(option), SMALL)
        sheet.take_top(4)
        canvas.paragraph(notes, sheet, theme.MUTED, SMALL)


def why_advised(advice: Option, others: Sequence[Option]) -> str:
    """Another may show a lower risk, so the order in which controls are preferred needs saying."""
    others = [other for other in others if other.works]
    if not (advice.works and others):
        return ""
    if not _kills(advice) and all(map(_kills, others)):
        return "It comes first because it kills nothing."
    if _kills(advice) and all(map(_only_props_up, others)):
        return "It comes first because it alone deals with the cause."
    return "It comes first because it is judged to work with the least harm and upkeep."


def _kills(option: Option) -> bool:
    return bool(option.taken) or any(step.action == "cull" for step in option.actions)


def _only_props_up(option: Option) -> bool:
    """A fence, or releases year after year."""
    steps = option.actions
    return all(s.action == "protect" or (s.action == "restock" and s.every) for s in steps)


def _height(canvas: Canvas, title: str, effects: str, width: float) -> float:
    width -= MARK
    return canvas.height_of(title, width) + canvas.height_of(effects, width, SMALL) + 2 * PADDING


def _title(option: Option, halt: Halt) -> str:
    control = option.control[:1].lower() + option.control[1:]
    return f"{'Advised:' if option == halt.advice else 'Or'} {control}"


def _effects(scene: Scene, option: Option, title: str = "") -> str:
    """What it would bring, in short sentences. Figures that its title has are not repeated."""
    sentences = [option.outcome, _how_long(option.lasts)]
    for verb, animals in (("takes", option.taken), ("releases", option.released)):
        if animals and not _figures(animals) <= _figures(title):
            sentences.append(f"{verb} {animals}")
    if option.others and (option.endangers or scene.choices.detailed):
        sentences.append(f"Side effects: {option.others}")
    return " ".join(f"{capital(sentence)}." for sentence in sentences if sentence)


def _how_long(lasts: str) -> str:
    """The terminal has these words under the heading 'Helps'."""
    if lasts.startswith("not "):
        return f"helps, but {lasts}"
    return f"helps {lasts}" if lasts.startswith(("for ", "while ")) else lasts


def _figures(text: str) -> set[str]:
    return set(re.findall(r"\d+(?:[.,]\d+)*", text)) or {text}


def _colour(option: Option) -> str:
    return theme.MUTED if option.works and not option.delays else theme.WARNING


def _notes(scene: Scene, halt: Halt) -> tuple[str, str]:
    """To stand above the rows and below them. Where the advice falls short, that comes first."""
    advice, pick = halt.advice, scene.pick
    notes = ["Looking for other ways…"] if scene.snapshot.seeking else []
    falls_short = isinstance(pick, Option) and pick != advice and not pick.works
    if isinstance(pick, Option) and (falls_short or (scene.choices.detailed and pick.works)):
        notes.append(" ".join(pick.remarks))
    return "" if advice.works else " ".join(advice.remarks), "\n".join(filter(None, notes))


def _own_cull(scene: Scene, box: Box, share: float) -> None:
    """It keeps its height, so that its slider stays put."""
    canvas, trial = scene.canvas, scene.trial
    scene.widgets.radio("own cull", box, True, lambda: None, tip=trial.option.text if trial else "")
    room = box.inset(0, PADDING)
    room.take_left(MARK)
    top = room.take_top(18)
    canvas.text(f"Or remove {share:.0%} of the predators", top.take_left(216, 4))
    scene.widgets.slider(
        "cull", top.take_left(top.width - 8), share,
        move=lambda at: setattr(scene.focus, "pick", round(at, 2)),
        drop=lambda at: scene.choose(round(at, 2)), tip="The share of the predators to remove",
    )  # fmt: skip
    if trial:
        canvas.paragraph(_effects(scene, trial.option), room, _colour(trial.option), SMALL)
    else:
        canvas.paragraph("Forecasting…", room, theme.MUTED, SMALL)
