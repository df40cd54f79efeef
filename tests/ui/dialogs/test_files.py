import errno
import os
import threading
from pathlib import Path

import pygame
import pytest

import preywatch
from ui.commands import FILE
from world.storage.scenario_file import load, to_toml


def save(user, command, name):
    user.click("file")
    user.click(f"option {FILE[command].label}")
    user.type(name)


def test_a_changed_scenario_is_saved_and_opened_again(user):
    user.press("p")
    user.fill("entry species.prey.birth_rate", "0.65")
    save(user, "save scenario", "mine")
    assert load("mine.toml") == load("surveillance", {"species.prey.birth_rate": 0.65})
    user.click("restore")
    user.press("o", control=True)
    user.click("item mine.toml")
    assert user.sees.scenario.species["prey"].birth_rate == 0.65


def test_a_file_is_replaced_only_when_that_is_confirmed(user):
    Path("mine.toml").write_text("precious")
    save(user, "save scenario", "mine.toml")
    assert Path("mine.toml").read_text() == "precious"
    user.click("confirm")
    assert load("mine.toml") == load("surveillance")


def test_a_run_saved_at_a_halt_resumes_at_that_halt(halted):
    before = halted.sees
    save(halted, "save run", "halt")
    halted.click("reset")
    halted.drop(Path("halt.preywatch").resolve())
    after = halted.sees
    assert (after.time, after.counts, after.marks) == (before.time, before.counts, before.marks)
    assert after.halt == before.halt
    assert after.curves.equations == pytest.approx(before.curves.equations, rel=1e-6)


def test_a_run_steered_by_hand_replays_headless(sit_down):
    user = sit_down("surveillance", {"run.until": 3}, watching=False)
    user.press("p")
    for tool in ("add", "protect", "remove"):
        user.click("step")
        user.click(f"tool {tool}")
        user.drag(user.place("world", 0.3, 0.4), user.place("world", 0.6, 0.6))
    user.fill("entry predation.0.attack_rate", "0.004")
    user.click("restart equations")
    user.run_until_stopped()
    save(user, "export", "results")
    replay = preywatch.run("results/scenario.toml", on_alert="off")
    assert len(replay.events) == 6
    assert (replay.time, tuple(replay.final.values())) == (3, user.sees.counts)
    assert Path("results/counts.csv").exists() and Path("results/run.png").exists()


@pytest.mark.parametrize("name", ["bad.toml", "bad.preywatch", "bad.csv"])
def test_a_bad_file_dropped_is_explained_and_the_run_is_kept(user, name):
    user.click("step")
    Path(name).write_text("no = [")
    user.drop(name)
    assert any(name in note.text and note.tone == "critical" for note in user.scene.notices)
    assert "fault" not in user.notices
    assert user.sees.steps == 1


def test_a_place_that_cannot_be_written_is_explained(user):
    Path("plain").write_text("")
    save(user, "save run", "plain/inside")
    path = Path("plain/inside.preywatch").resolve()
    reason = "a file stands where a folder is needed"
    assert user.notices == f"{path} was not saved: {reason}. Choose another place."


def test_a_full_disk_is_explained_and_leaves_nothing_behind(user, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)
    save(user, "save scenario", "mine")
    user.press("f12")
    user.wait_for(lambda: len(user.scene.notices) == 2)
    for name in ("mine.toml", "preywatch.png"):
        assert f"{name} was not saved: no space left on device." in user.notices
    assert not list(Path().iterdir())


def test_the_name_offered_is_a_free_one(user):
    Path("ecological-surveillance.toml").write_text("precious")
    user.press("s", control=True)
    user.press("return")
    assert load("ecological-surveillance-2.toml") == load("surveillance")


def test_a_typed_folder_is_entered_and_an_impossible_name_refused(user):
    Path("class").mkdir()
    save(user, "save scenario", "class")
    user.type("x" * 400)
    assert user.scene.dialog
    user.type("<b>&amp;%{x}" if os.name == "posix" else "&amp;%{x}")
    (saved,) = Path("class").iterdir()
    assert saved.name in ("<b>&amp;%{x}.toml", "&amp;%{x}.toml")


def test_a_drive_that_does_not_answer_leaves_the_window_alive(user, monkeypatch):
    answer, scandir, asked_by = threading.Event(), os.scandir, []

    def stall(folder):
        asked_by.append(threading.current_thread())
        answer.wait(10)
        return scandir(folder)

    monkeypatch.setattr(os, "scandir", stall)
    user.post(pygame.KEYDOWN, key=pygame.K_o, mod=pygame.KMOD_LCTRL, unicode="")
    assert "file name" in user.controls()
    user.post(pygame.KEYDOWN, key=pygame.K_ESCAPE, mod=0, unicode="")
    assert user.scene.dialog is None and user.scene.tasks.under_way == 1
    answer.set()
    user.settle()
    assert threading.main_thread() not in asked_by


@pytest.mark.parametrize("form", ['"{}"', '\u202a"{}"\r\n', "'{}'", "\u202a{}\u202c"])
def test_a_copied_path_is_found(user, form):
    (path := Path("my deer.toml").resolve()).write_text(to_toml(load("deer")), "utf-8")
    user.press("o", control=True)
    user.paste(form.format(path))
    user.press("return")
    assert user.sees.scenario == load("deer")


def test_a_path_that_really_has_hidden_characters_is_found(user):
    path = Path("a\u200cb", "9\u202fAM cafe\u0301.toml").resolve()
    path.parent.mkdir()
    path.write_text(to_toml(load("deer")), "utf-8")
    user.press("o", control=True)
    user.paste(str(path))
    user.press("return")
    assert user.sees.scenario == load("deer")
