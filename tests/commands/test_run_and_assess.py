import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

import preywatch
from basics.errors import InputError
from tests.surveillance.systems import neutral
from world.storage.scenario_file import to_toml


@pytest.fixture
def doomed(cli, tmp_path):
    path = tmp_path / "doomed.toml"
    path.write_text(to_toml(neutral(300, 4, run={"until": 12})))
    return path


def test_a_halt_is_work_done(cli, doomed):
    outcome = cli("run", doomed, "--seed", 1, "--json")
    result = outcome.json
    assert (outcome.status, result["status"], result["seed"]) == (0, "halted", 1)
    alert = result["alerts"][-1]
    assert (alert["time"], alert["count"]) == (result["time"], result["counts"]["prey"])
    assert alert["advice"]["actions"][0]["count"] > 0
    assert alert["message"] in " ".join(cli("run", doomed, "--seed", 1).out.split())


@pytest.mark.parametrize(
    ("mode", "alerts", "interventions"),
    [("apply", True, True), ("record", True, False), ("off", False, False)],
)
def test_the_other_modes_go_on(cli, doomed, mode, alerts, interventions):
    result = cli("run", doomed, "--seed", 1, "--on-alert", mode, "--json").json
    assert (result["status"], result["time"]) == ("completed", 12)
    assert (bool(result["alerts"]), bool(result["interventions"])) == (alerts, interventions)


def test_a_drawn_seed_is_shown_and_the_saved_scenario_repeats_the_run(cli):
    first = cli("run", "awash", "--until", 2, "--out", "out", "--json").json
    assert cli("run", "awash", "--until", 2, "--seed", first["seed"], "--json").json == first
    assert cli("run", "out/scenario.toml", "--json").json == first


def test_the_last_row_is_the_halt_even_between_samples(cli, doomed):
    arguments = ("--seed", 1, "--set", "run.sample_every=5", "--out", "out", "--json")
    result = cli("run", doomed, *arguments).json
    rows = list(csv.DictReader(Path("out/counts.csv").read_text().splitlines()))
    assert [float(row["time"]) for row in rows] == [0, result["time"]]
    assert int(rows[-1]["prey"]) == result["counts"]["prey"]


def test_an_explosion_ends_as_capacity_with_a_reason(cli):
    arguments = ("--set", "world.max_animals=5000", "--until", 100, "--json")
    outcome = cli("run", "exponential", *arguments)
    assert (outcome.status, outcome.json["status"]) == (0, "capacity")
    assert "world.max_animals" in outcome.json["reason"]


def test_save_and_resume(cli, doomed):
    whole = cli("run", doomed, "--seed", 1, "--on-alert", "apply", "--json").json
    cli("run", doomed, "--seed", 1, "--save", "halted.preywatch")
    assert cli("run", "--resume", "halted.preywatch", "--on-alert", "apply", "--json").json == whole


def test_a_run_saved_at_an_early_end_resumes_to_a_later_one(cli):
    cli("run", "awash", "--seed", 1, "--until", 1, "--save", "early")
    resumed = cli("run", "--resume", "early", "--until", 2, "--json").json
    assert resumed == cli("run", "awash", "--seed", 1, "--until", 2, "--json").json
    assert "already at time 1" in cli("run", "--resume", "early", "--until", 0.5).err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("run", "awash", "--on-alert", "aply"), "Did you mean 'apply'"),
        (("run", "awash", "--until", "-1"), "run.until"),
        (("run", "awash", "--seed", "-1"), "seed"),
        (("run", "awash", "--resume", "saved"), "--resume"),
        (("run", "--resume", "absent"), "absent"),
        (("run", "awash", "--save", "doomed.toml"), "already exists"),
        (("assess", "awash", "--replicates", "0"), "replicates"),
        (("assess", "awash", "--horizon", "-3"), "monitor.horizon"),
        (("assess", "awash", "--horizon", "1e6"), "horizon"),
    ],
)
def test_bad_input(cli, doomed, arguments, words):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_assess_reports_and_draws(cli, doomed):
    result = cli("assess", doomed, "--seed", 1, "--replicates", 200, "--out", "out", "--json").json
    low, high = result["interval"]["prey"]
    assert 0.5 < low <= result["risk"]["prey"] <= high
    assert result["advice"]["risk"] < result["risk"]["prey"]
    assert Path("out/assessment.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader(Path("out/forecast.csv").read_text().splitlines()))
    assert {row["control"] for row in rows} == {"none", "advice"}
    assert float(rows[0]["50%"]) == 300


@pytest.mark.long
def test_files_are_the_same_in_any_process_and_pygame_stays_out(doomed, tmp_path):
    script = (
        "import sys, preywatch\n"
        "preywatch.run(sys.argv[1], seed=1, on_alert='apply').save(sys.argv[2])\n"
        "assert 'pygame' not in sys.modules"
    )
    for hash_seed in "12":
        command = [sys.executable, "-c", script, doomed, tmp_path / hash_seed]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": hash_seed}, check=True)
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / n).iterdir()} for n in "12")
    assert first == second
    assert len(first) == 4


@pytest.mark.parametrize("workers", [0, -1, 1.5, 10**6])
@pytest.mark.parametrize("work", ["run", "assess", "compare"])
def test_an_impossible_number_of_workers_is_refused(work, workers):
    with pytest.raises(InputError, match="workers"):
        getattr(preywatch, work)("surveillance", workers=workers)
