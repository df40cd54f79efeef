"""The installed command, in a real window on an X server of the test's own."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

MAIN = Path(__file__).parents[2] / "main.py"
PATIENCE = 240  # seconds; the first run compiles the engine
NOT_INHERITED = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "PYGAME_HIDE_SUPPORT_PROMPT")


@pytest.fixture
def environment(tmp_path):
    inherited = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    return inherited | {"XDG_CONFIG_HOME": str(tmp_path / "settings")}


@pytest.fixture
def desktop(environment):
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        assert os.environ.get("CI") != "true", "CI must install Xvfb and xdotool"
        pytest.skip("needs Xvfb and xdotool")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1024x640x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        yield environment | {"DISPLAY": f":{int(server.stdout.readline())}"}
        server.terminate()


def test_start_halt_apply_the_advice_continue_and_quit(desktop, tmp_path):
    def xdotool(*arguments):
        done = subprocess.run(
            ["xdotool", *map(str, arguments)], env=desktop, capture_output=True, timeout=30
        )
        return done.stdout.decode().strip()

    def wait_for(condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert program.poll() is None, program.communicate()
            assert time.monotonic() < deadline
            time.sleep(0.1)
        return found

    def wait_until(state):
        wait_for(lambda: f"({state})" in xdotool("getwindowname", window))

    changes = {"run.pace": 2, "monitor.replicates": 40}  # to reach the halt sooner
    settings = [f"--set={key}={value}" for key, value in changes.items()]
    program = subprocess.Popen(
        [sys.executable, MAIN, "gui", "--seed", "1", *settings],
        env=desktop, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
    )  # fmt: skip
    try:
        wait_for(lambda: xdotool("search", "--name", "stopped.*Preywatch"))
        window = xdotool("search", "--name", "stopped.*Preywatch")
        xdotool("windowfocus", "--sync", window)
        xdotool("mousemove", "--window", window, 60, 613, "click", 1)  # the Start button
        wait_until("halted")
        xdotool("key", "Return")
        wait_until("running")
        time.sleep(1)
        xdotool("key", "ctrl+r", "sleep", 0.5, "key", "Return")
        saved = wait_for(lambda: list(tmp_path.glob("*.preywatch")))
        xdotool("key", "ctrl+q")
        assert program.communicate(timeout=60) == (b"", b"")
        assert program.returncode == 0
    finally:
        program.kill()

    import preywatch

    headless = preywatch.run(preywatch.load("surveillance", changes), seed=1)
    resumed = preywatch.Simulation.load(saved[0])
    done = tuple(event.intervention for event in resumed.events)
    assert done == headless.alerts[-1].advice.actions
    assert resumed.time > headless.time


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("arguments", [[], ["gui", "awash"]])
def test_with_no_display_it_names_the_headless_command(environment, arguments):
    done = subprocess.run(
        [sys.executable, MAIN, *arguments],
        env=environment,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert "no display" in done.stderr and "preywatch run" in done.stderr
    assert "Traceback" not in done.stderr
