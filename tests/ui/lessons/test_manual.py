import re

from tests.ui.lessons.test_files import TESTS, assert_goes_as_it_says, written
from ui.lessons.files import load_lesson
from ui.lessons.tables import ExpectedResult, LessonStep, LessonTables

MANUAL = (TESTS.parent / "docs" / "lessons.md").read_text("utf-8")


def test_the_manuals_lesson_goes_as_it_says(tmp_path):
    text = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert_goes_as_it_says(load_lesson(written(tmp_path, text)), seeds=4)


def test_the_manual_has_every_key():
    keys = {
        name for table in (LessonTables, LessonStep, ExpectedResult) for name in table.model_fields
    }
    assert {key for key in keys if not re.search(rf"[`.\[]{key}[`\]]", MANUAL)} == set()
