"""Taking a lesson: opening it, and going from step to step."""

from functools import partial
from pathlib import Path

from basics.errors import InputError
from ui.lessons.files import Lesson, load_lesson
from ui.lessons.lesson_progress import LessonProgress
from ui.model.messages import Lines
from ui.scene import SPEEDS, Scene


def open_lesson(scene: Scene, path: Path) -> None:
    def read() -> Lesson | str:
        try:
            return load_lesson(path)
        except InputError as error:
            return str(error)

    scene.tasks.start(read, partial(_begin_or_refuse, scene))


def _begin_or_refuse(scene: Scene, lesson: Lesson | str) -> None:
    scene.notify(lesson, "critical") if isinstance(lesson, str) else begin_lesson(scene, lesson)


def begin_lesson(scene: Scene, lesson: Lesson) -> None:
    was_watching = scene.lesson.was_watching if scene.lesson else scene.snapshot.watching
    scene.turn_to(None)
    scene.choices.parameters = False
    scene.set_speed(SPEEDS.index(1))
    scene.driver.set_watching(False)
    _begin_step(scene, LessonProgress(lesson, was_watching), None)


def next_step(scene: Scene, progress: LessonProgress) -> None:
    """Begin the next step with the same seed, and show the last run as a faint line."""
    curves, place = scene.snapshot.curves, progress.place + 1
    old, new = progress.scenario, progress.lesson.scenarios[place]
    alike = old.world.scale == new.world.scale  # or one run would lie flat under the other
    earlier = Lines(curves.times, curves.agents) if alike else None
    _begin_step(
        scene,
        LessonProgress(progress.lesson, progress.was_watching, place, earlier),
        scene.snapshot.seed,
    )


def _begin_step(scene: Scene, progress: LessonProgress, seed: int | None) -> None:
    scene.lesson, scene.choices.log_scale = progress, progress.step.log
    scene.notices.clear()
    scene.widgets.scrolled.pop("lesson text", None)
    scene.driver.begin(progress.scenario, seed)
