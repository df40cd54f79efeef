import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from basics.errors import InputError
from benchmarks.lessons import findings_on
from ui.lessons.files import built_in, is_lesson, load_lesson
from ui.lessons.findings import findings, in_words
from ui.lessons.tables import ExpectedResult
from world.storage.scenario_file import load, preset_path

TESTS = Path(__file__).parents[2]
STORED = TESTS / "fixtures" / "lesson-1.lesson"
CULL = 'action = "cull"\nspecies = "deer"\nfraction = 0.5'
TEXT = STORED.read_text("utf-8")


def written(folder, text, encoding="utf-8"):
    (path := folder / "mine.lesson").write_bytes(text.encode(encoding))
    return path


def assert_goes_as_it_says(lesson, seeds):
    for step, scenario in zip(lesson.steps, lesson.scenarios, strict=True):
        assert step.expect
        runs = [findings_on(seed, step, scenario) for seed in range(seeds)]
        assert [in_words(run) for run in runs if not all(each.holds for each in run)] == []


@pytest.mark.parametrize("number", range(5))
def test_each_built_in_lesson_goes_as_it_says(number):
    assert_goes_as_it_says(built_in()[number], seeds=6)


def test_the_first_format_opens_whole():
    lesson = load_lesson(STORED)
    first, second = lesson.scenarios
    assert (first.starting_counts, first.run.until, first.run.pace) == ((1000,), 2, 0.4)
    assert [each.species["deer"].harvest_rate for each in lesson.scenarios] == [0, 0.2]
    assert [(cull.time, cull.fraction) for cull in second.intervention] == [(1, 0.5)]
    assert_goes_as_it_says(lesson, seeds=2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_reads_the_same_as_an_editor_may_save_it(tmp_path, encoding):
    text = TEXT.replace("Half the herd", "Moitié du troupeau")
    clean = load_lesson(written(tmp_path, text))
    text = text.replace("\n", "\r\n").replace("question", "Question").replace('"last"', '"Last"')
    assert load_lesson(written(tmp_path, text, encoding)) == clean


def test_its_scenario_may_be_a_file_beside_it(tmp_path):
    (tmp_path / "herd.toml").write_bytes(preset_path("exponential").read_bytes())
    beside = written(tmp_path, TEXT.replace('"exponential"', '"herd.toml"'))
    assert load_lesson(beside) == load_lesson(STORED)


def test_an_editors_own_suffix_does_not_hide_a_lesson():
    assert all(is_lesson(Path(name)) for name in ("a.lesson", "A.LESSON.txt", "a.lesson.toml"))
    assert not any(is_lesson(Path(name)) for name in ("lesson.toml", "a.lesson.csv"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nquiz = 1", "format: 2 is newer than this Preywatch reads"),
        ('title = "Half the herd"', "", "title: is missing"),
        ('"Half the herd"', "“Half the herd”", "line 2, .*straight quotes"),
        ('"exponential"', '"exponentail"', "scenario: .*Did you mean 'exponential'"),
        ('"exponential"', '"gone.toml"', "scenario: .*gone.toml: cannot be read"),
        ('"exponential"', "3", "scenario: give a preset's name"),
        ("world.scale", "world.scael", "set: .*world.scale"),
        ("answer = 1", "answer = 0", "step 2: has no choice 0. Give an answer from 1 to 3"),
        ("answer = 2", 'answer = "B"', "step 1, answer: 'B' will not do"),
        ('["Fewer.", "About twice as many."]', '["Fewer."]', "step 1: .*Give from 2 to 5"),
        ("seconds", "secnods", "step 1, secnods: unknown key. Did you mean 'seconds'"),
        ("= 0.2", "= -1", "step 2: set: .*cannot be negative"),
        ("time = 1", "time = 3", "step 2: intervention 1: comes after the run's end at 2"),
        ("fraction = 0.5", "", "step 2: intervention 1: to cull, give either count or fraction"),
        ('"deer"\nmeasure = "last"', '"dear"\nmeasure = "last"', "step 1: expect 1, .*'deer'"),
        ('"last"', '"final"', "step 1, expect 1, measure: 'final' is not a choice"),
        ("below = 2600", "below = 5", "step 1, expect 1: can never hold"),
        (CULL, 'action = "set"\nsetting = "world.width"\nvalue = 3', "step 2: .*cannot change"),
        ("world.scale", "a." * 999 + "b", "set: "),  # as deep as Python 3.14 will parse
        ("below = 1000", "", "step 2, expect 1: expects nothing"),
        ("since = 1.5", "since = 9", "step 2: expect 1: give since and until in order"),
        (TEXT[TEXT.index("[[step]]") :], "", r"has 0 steps\. Give from 1 to 12 \[\[step\]\]\.$"),
        (
            '"species.deer.harvest_rate" = 0.2',
            "world.scale = 1e8",
            "step 2: world.scale: .* animals",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_gets_one_message_with_its_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"^mine.lesson: {message}"):
        load_lesson(written(tmp_path, TEXT.replace(old, new)))


def test_each_measure_on_a_curve_that_is_known():
    times = np.linspace(0, 10, 101)
    tent = np.column_stack([100 - 10 * np.abs(times - 4)])
    expect = [
        {"measure": "lowest", "until": 5, "above": 59, "below": 61},
        {"measure": "highest", "since": 6, "above": 79, "below": 81},
        {"measure": "mean", "until": 4, "above": 79, "below": 81},
        {"measure": "last", "above": 39, "below": 41},
        {"measure": "peak time", "above": 3.9, "below": 4.1},
        {"measure": "highest", "above": 100},
    ]
    step = load_lesson(STORED).steps[0]
    step = step.replace(expect=tuple(ExpectedResult(species="deer", **each) for each in expect))
    found = findings(step, load("exponential", {"run.until": 10}), times, tent)
    assert [each.holds for each in found] == [True] * 5 + [False]


def test_reading_the_lessons_keeps_the_compiler_out_of_the_window():
    code = "import sys, ui.window; ui.catalogue.catalogue(); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=TESTS.parent).returncode == 0
