"""A preset shows its animals at work before the monitor stops it."""

import pytest

import preywatch
from tests.worlds import long_but
from world.storage.scenario_file import preset_names

OPENING = 0.03  # of a run


@pytest.mark.parametrize("name", long_but(["apparent-competition"], preset_names()))
def test_no_preset_halts_before_anything_has_moved(name):
    until = OPENING * preywatch.load(name).run.until
    for seed in range(3):
        assert preywatch.run(name, seed=seed, until=until, workers=1).status == "completed"
