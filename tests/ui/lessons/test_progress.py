import pygame
import pytest

from tests.ui.lessons.test_files import STORED, TEXT, written
from ui.layout import BAR, LESSON_SHARE
from ui.lessons.files import built_in
from ui.lessons.lesson_progress import LessonProgress
from ui.panels.lesson import OTHERWISE, height_for


def page(user):
    return " ".join(user.reads())


@pytest.fixture
def pupil(sit_down):
    user = sit_down("exponential")
    user.drop(STORED)
    return user


def test_predict_run_and_read_why_through_to_the_end(pupil):
    pupil.press("space")
    assert not pupil.sees.running and "prediction" in pupil.notices
    assert not pupil.sees.watching and "Each deer adds" not in page(pupil)
    pupil.click("prediction 1")
    pupil.run_until_stopped()
    assert "Not so. The answer is “About twice as many.”" in pupil.reads()
    assert f"In this run the deer ended at {pupil.sees.counts[0]:,}." in pupil.reads()
    assert "Start carries it on" not in pupil.notices
    first = pupil.sees

    pupil.press("return")
    assert (pupil.sees.steps, pupil.sees.seed) == (0, first.seed)
    assert pupil.scene.left.animals[-1, 0] == first.counts[0]
    pupil.press("down")
    pupil.press("return")
    pupil.wait_until_stopped()
    assert "You were right. Fewer." in pupil.reads()
    pupil.click("apply")
    assert pupil.sees.watching and "lesson 1" in pupil.controls()
    assert not (pupil.scene.choices.log_scale or pupil.notices)


def test_run_it_looks_ready_as_soon_as_a_key_has_made_the_prediction(pupil):
    def is_blue():
        red, _, blue, _ = pupil.window.surface.get_at(pupil.place("apply", 0.1))
        return blue > 2 * red

    assert not is_blue()
    pupil.post(pygame.KEYDOWN, key=pygame.K_DOWN, mod=0, unicode="")  # and one frame
    assert is_blue()


def test_a_prediction_stands_once_the_run_has_begun(pupil):
    pupil.click("prediction 1")
    pupil.click("step")
    pupil.press("down")
    assert pupil.scene.lesson.prediction == 0 and "prediction 2" not in pupil.controls()


def test_a_run_that_goes_otherwise_is_not_passed_off_as_usual(pupil):
    pupil.click("prediction 2")
    pupil.click("tool remove")
    pupil.click("cull half")
    pupil.run_until_stopped()
    assert OTHERWISE[:30] in page(pupil) and "You were right" not in page(pupil)
    pupil.click("again")
    pupil.wait_until_stopped()
    assert "You were right" in page(pupil)


def test_another_scenario_ends_the_lesson_and_brings_the_monitor_back(pupil):
    pupil.press("s")
    pupil.click("preset allee")
    pupil.settle()
    assert pupil.sees.watching and "lesson" not in pupil.controls()


def test_a_bad_file_gets_its_message_and_the_run_stays(user, tmp_path):
    user.click("step")
    user.drop(written(tmp_path, TEXT.replace("answer = 2", "answer = 7")))
    assert "mine.lesson: step 1: has no choice 7" in user.notices
    assert user.sees.steps == 1 and not user.scene.lesson


def test_every_built_in_step_fits_the_smallest_window(sit_down):
    user = sit_down("exponential", size=(1024, 640))
    user.press("s")
    user.click("lesson 3")
    card, most = user.controls()["lesson"], LESSON_SHARE * (640 - 2 * BAR - 20)
    assert (
        "lesson text bar" not in user.controls() and card.bottom < user.controls()["time chart"].y
    )
    for lesson in built_in():
        for place in range(len(lesson.steps)):
            assert (
                height_for(user.scene.canvas, LessonProgress(lesson, True, place), card.width)
                <= most
            )
