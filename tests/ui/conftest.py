import pytest

from tests.ui.user import QUICK_HALT, User


@pytest.fixture
def alternatives():
    """They cost seconds, so a halt has none unless a test gives this fixture another value."""
    return lambda monitor: iter(())


@pytest.fixture
def sit_down(tmp_path, monkeypatch, alternatives):
    """Opens windows in an empty folder, and closes them after the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("surveillance.monitor.Monitor.alternatives", alternatives)
    users = []

    def open_window(*arguments, **options):
        users.append(User(*arguments, **options))
        return users[-1]

    yield open_window
    for user in users:
        user.leave()


@pytest.fixture
def user(sit_down):
    """At the default preset, with the monitor off."""
    return sit_down(watching=False)


@pytest.fixture
def halted(sit_down):
    """At the halt of a small well-mixed world, whose forecasts cost little."""
    user = sit_down("surveillance", QUICK_HALT)
    user.run_until_stopped()
    assert user.sees.halt
    return user
