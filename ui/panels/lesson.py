"""A lesson's card: the question with its choices, and after the run the explanation."""

from functools import partial

from ui.commands import COMMANDS, command_button
from ui.kit import theme
from ui.kit.box import Box
from ui.kit.canvas import Canvas
from ui.kit.lists import Paragraph, prose
from ui.lessons.findings import in_words
from ui.lessons.lesson_progress import LessonProgress
from ui.scene import Scene

TRIM, INDENT, CHOICE_PADDING, GAP = 94, 26, 7, 6
USUAL_EVIDENCE = 2  # lines kept free for it, so that the card does not grow at the run's end
OTHERWISE = "This run went otherwise, by chance or by your changes. Run it again."


def height_for(canvas: Canvas, progress: LessonProgress, width: float) -> float:
    """Enough for the question and for the explanation."""
    width -= 2 * theme.PADDING
    step = progress.step
    explaining = canvas.height_of(step.explanation, width) + (1 + USUAL_EVIDENCE) * 18 + 2 * GAP
    return TRIM + max(_asking_height(canvas, progress, width), explaining)


def lesson_panel(progress: LessonProgress, scene: Scene, box: Box) -> None:
    scene.widgets.region("lesson", box)
    room = scene.canvas.card(box, border=theme.tint(theme.ACCENT, 0.6))
    _heading(scene, room.take_top(26, 4), progress)
    _buttons(scene, room.take_bottom(theme.CONTROL, GAP), progress)
    (_ask if progress.found is None else _explain)(scene, room, progress)


def _heading(scene: Scene, row: Box, progress: LessonProgress) -> None:
    scene.widgets.button(
        "leave lesson", row.take_right(26, 6), "", scene.leave_lesson,
        icon="close", style="quiet", tip="Leave the lesson",
    )  # fmt: skip
    count = f"{progress.place + 1} of {len(progress.lesson.steps)}"
    scene.canvas.text(count, row.take_right(52, 6), theme.MUTED, 12, align="right")
    scene.canvas.text(progress.lesson.title, row, theme.ACCENT, theme.HEADING, bold=True)


def _choice_heights(canvas: Canvas, progress: LessonProgress, width: float) -> list[float]:
    return [
        canvas.height_of(text, width - INDENT) + CHOICE_PADDING for text in progress.step.choices
    ]


def _asking_height(canvas: Canvas, progress: LessonProgress, width: float) -> float:
    question = canvas.height_of(progress.step.question, width)
    return question + GAP + sum(_choice_heights(canvas, progress, width))


def _ask(scene: Scene, room: Box, progress: LessonProgress) -> None:
    canvas, widgets, step = scene.canvas, scene.widgets, progress.step
    heights = _choice_heights(canvas, progress, room.width)
    with widgets.scrolling(
        "lesson text", room, _asking_height(canvas, progress, room.width)
    ) as sheet:
        canvas.paragraph(step.question, sheet)
        sheet.take_top(GAP)
        for place, (choice, height) in enumerate(zip(step.choices, heights, strict=True)):
            row, chosen = sheet.take_top(height), place == progress.prediction
            if chosen or not progress.committed:
                predict = partial(progress.predict, place)
                widgets.radio(
                    f"prediction {place + 1}", row, chosen, predict, line=18 + CHOICE_PADDING
                )
            text = row.inset(0, CHOICE_PADDING / 2)
            text.take_left(INDENT)
            canvas.paragraph(
                choice, text, theme.FAINT if progress.committed and not chosen else theme.INK
            )


def _explain(scene: Scene, room: Box, progress: LessonProgress) -> None:
    step, found = progress.step, progress.found or []
    right, answer = progress.prediction == step.answer - 1, step.choices[step.answer - 1]
    if not all(finding.holds for finding in found):
        verdict, colour = f"{OTHERWISE} The usual answer is “{answer}”", theme.WARNING
    elif right:
        verdict, colour = f"You were right. {answer}", theme.OK
    else:
        verdict, colour = f"Not so. The answer is “{answer}”", theme.WARNING
    texts = [Paragraph(verdict, colour, gap=GAP), Paragraph(step.explanation, gap=GAP)]
    if found:
        texts.append(Paragraph(f"In this run {in_words(found)}.", theme.MUTED, 12))
    prose(scene.widgets, "lesson text", room, texts)


def _buttons(scene: Scene, row: Box, progress: LessonProgress) -> None:
    if progress.found is None:
        label = "Pause" if scene.running else "Go on" if progress.committed else "Run it"
        ready = progress.prediction is not None
        command_button(
            scene, "apply", row.take_left(120, 12), label, style="primary", enabled=ready
        )
        hint = "" if ready else "Choose your prediction first."
        scene.canvas.text(hint, row, theme.MUTED, 12)
        return
    label = "Finish" if progress.is_last else "Next"
    command_button(scene, "apply", row.take_left(120, 6), label, style="primary")

    def again() -> None:
        progress.found = None
        COMMANDS["new seed"].act(scene)
        scene.start()

    tip = "The same rates, with other luck"
    scene.widgets.button("again", row.take_left(120), "Run it again", again, tip=tip)
