import signal
import subprocess
import sys

import numpy as np
import pygame
import pytest

import preywatch
from tests.ui.user import User


def test_it_opens_stopped_on_the_starting_animals(user):
    assert (user.sees.running, user.sees.counts) == (False, (200, 10))
    assert np.bincount(user.sees.picture.crowd.species).tolist() == [200, 10]


def test_a_first_run_that_cannot_begin_is_bad_input():
    with pytest.raises(preywatch.InputError, match=r"world\.scale"):
        User("awash", {"world.scale": 1e8})


def test_closing_the_window_quits(user):
    user.post(pygame.WINDOWCLOSE)
    assert user.scene.quitting


def test_sigterm_ends_it_though_work_is_unsaved(user, monkeypatch):
    user.click("tool add")
    user.click("world")
    user.post(pygame.WINDOWCLOSE)
    assert user.scene.dialog and not user.scene.quitting
    before = signal.getsignal(signal.SIGTERM)
    monkeypatch.setattr(user.window, "turn_and_rest", lambda: signal.raise_signal(signal.SIGTERM))
    user.window.run()
    assert user.scene.quitting and signal.getsignal(signal.SIGTERM) == before


def test_nothing_is_drawn_while_stopped(user):
    user.window.turn()
    user.scene.moving_until = 0
    assert not any(user.window.turn() for _ in range(20))


def test_the_window_appears_without_waiting_for_the_engine():
    code = "import sys, preywatch.commands.gui.api, ui.window;"
    code += "print({'numba', 'scipy'} & {*sys.modules})"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")
