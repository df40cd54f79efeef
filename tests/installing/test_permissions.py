"""Every way of writing results, in a folder that the system really will not let us write in."""

import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import assets
import preywatch
from tests.commands.sweep.sweeps import ARGUMENTS, OPTIONS, SMALL
from tests.ui.user import User
from ui.commands import FILE

NOBODY = 65534
unix = pytest.mark.skipif(os.name == "nt", reason="Windows has no modes for folders")


@pytest.fixture
def home(cli, monkeypatch):
    """The current folder, with inputs in it. Unlike `tmp_path`, another user can reach it."""
    with tempfile.TemporaryDirectory() as name, monkeypatch.context() as patch:
        patch.chdir(home := Path(name).resolve())
        Path("small.toml").write_text(SMALL)
        shutil.copy(assets.FOLDER / "counts" / "hare-lynx.csv", "counts.csv")
        for path in (home, *home.iterdir()):
            path.chmod(0o755)
        Path("locked").mkdir()
        yield home


@contextmanager
def locked(folder, mode=0o555):
    """Root may write anywhere, so it acts as nobody meanwhile.

    Nobody may be unable to read Python's own folder. So each test first does the same thing where
    it is allowed, which imports all that it needs and shows that the lock alone is to blame.
    """
    folder, user = Path(folder), os.geteuid()
    before = {path: path.read_bytes() for path in folder.iterdir()}
    folder.chmod(mode)
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


COMMANDS = {
    "run": ["run", "small.toml", "--out"],
    "run --save": ["run", "small.toml", "--save"],
    "assess": ["assess", "small.toml", "--replicates", 20, "--out"],
    "compare": ["compare", "small.toml", "--replicates", 2, "--out"],
    "solve": ["solve", "small.toml", "--out"],
    "analyze": ["analyze", "small.toml", "--out"],
    "fit": ["fit", "counts.csv", "--out"],
    "watch": ["watch", "counts.csv", "--out"],
    "sweep": ["sweep", "small.toml", *ARGUMENTS, "--workers", 1, "--out"],
}


@pytest.mark.long
@unix
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_is_refused_before_it_works(cli, home, command):
    assert cli(*COMMANDS[command], "open/new").status == 0
    for mode, place in [(0o555, "locked/new"), (0o555, "locked/a/b"), (0o000, "locked/new")]:
        with locked("locked", mode):
            status, out, err = cli(*COMMANDS[command], place)
        assert (status, out) == (2, "")
        assert "locked" in err and "(Permission denied). Choose another place." in err


@pytest.mark.long
@unix
def test_a_sweep_that_cannot_be_resumed_or_rerun_there_is_left_whole(cli, home):
    sweep = preywatch.sweep("small.toml", out="done", workers=1, **OPTIONS)
    assert cli("rerun", "done", 1, "--out", "open").status == 0
    for path in sweep.folder.iterdir():
        path.chmod(0o644)
    with locked("done"):
        resumed = cli(*COMMANDS["sweep"], "done")
        rerun = cli("rerun", "done", 1, "--out", "done", "--overwrite")
    for status, _, err in (resumed, rerun):
        assert status == 2 and "done: cannot be written (Permission denied)" in err


@unix
def test_python_is_told_the_place_and_the_reason(home):
    result, simulation = preywatch.run("small.toml"), preywatch.Simulation("small.toml")
    result.save("open")
    simulation.save("open/run.preywatch")
    with locked("locked"):
        with pytest.raises(preywatch.InputError, match=r"locked: .*Permission denied"):
            result.save("locked")
        with pytest.raises(PermissionError, match=r"locked/run\.preywatch"):
            simulation.save("locked/run.preywatch")


@pytest.mark.long
@unix
@pytest.mark.parametrize("command", ["save scenario", "save run", "export", "screenshot", "record"])
def test_the_window_says_so_and_carries_on(home, command):
    def save_in(folder):
        user.scene.notices.clear()
        user.scene.choices.folder = home / folder
        for _ in range(2 if command == "record" else 1):
            user.click("file")
            user.click(f"option {FILE[command].label}")
        if command not in ("screenshot", "record"):
            user.type(str(home / folder / "mine"))
        user.wait_for(lambda: str(home / folder) in user.notices)
        return user.notices

    user = User("small.toml", watching=False)
    try:
        assert "Saved" in save_in(".")
        with locked("locked"):
            notice = save_in("locked")
        assert "permission denied" in notice.lower() and "Choose another place" in notice
        user.click("step")
        assert user.sees.steps == 1
    finally:
        user.leave()


def test_a_folder_that_windows_denies_is_tried_once(cli, windows_denies_writing):
    status, _, err = cli("solve", "awash", "--out", "results")
    assert status == 2 and "results: cannot be written (Access is denied)" in err
    assert len([path for path in windows_denies_writing if "part" in str(path)]) == 1
