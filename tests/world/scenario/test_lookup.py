"""Finding a setting by its dotted key."""

import pytest

import preywatch
from basics.errors import InputError
from tests.test_stored_formats import FIXTURES
from world.scenario.lookup import find_setting, settings


def test_every_key_finds_its_own_setting_in_either_letter_case():
    scenario = preywatch.load(FIXTURES / "0.2.0" / "every-key.toml")
    for number, setting in enumerate(settings(scenario)):
        assert find_setting(scenario, setting.key) == setting
        if number % 20 == 0:  # other spellings are searched for, which is slow
            assert find_setting(scenario, setting.key.upper()).path == setting.path


@pytest.mark.parametrize(
    "key",
    ["", "run", "run.until.now", "species.prey", "predation.1.prey", "predation.-1.prey", "grass"],
)
def test_a_key_that_stops_short_or_leads_nowhere_is_refused(key):
    with pytest.raises(InputError, match="unknown key"):
        find_setting(preywatch.load("surveillance"), key)
