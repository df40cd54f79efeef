import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import pytest

import preywatch
from preywatch.commands.sweep.runs_table import RunsTable
from tests.commands.sweep import sweeps
from tests.commands.sweep.sweeps import (
    ARGUMENTS,
    KEY,
    OPTIONS,
    PATIENCE,
    rows_of,
    table,
    wait_until,
)

unix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses Unix signals and limits")
STALLING = """
import functools, pathlib, signal
from preywatch.commands.sweep import rows
from tests.commands.sweep.sweeps import Stalling
rows.Runner = functools.partial(Stalling, mark=pathlib.Path({mark!r}))
signal.signal(signal.SIGINT, signal.default_int_handler)
"""
# From the first row on, no file may grow past this size.
CRAMPED = """
import resource
from preywatch.commands.sweep import api as sweeping
begin = sweeping.map_in_order
def cramped(*arguments, **options):
    for outcome in begin(*arguments, **options):
        resource.setrlimit(resource.RLIMIT_FSIZE, (400, 400))
        yield outcome
sweeping.map_in_order = cramped
"""


@pytest.fixture
def start(small):
    """Starts the command in a process of its own, after some lines of preparation."""
    started = []

    def start(preparation, *arguments):
        program = f"{preparation}\nfrom preywatch.cli import main\nmain()"
        command = [sys.executable, "-c", program, "sweep", small, "--workers", "1", *arguments]
        root = Path(__file__).parents[3]
        started.append(subprocess.Popen(command, cwd=root, stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()


@pytest.fixture
def copy(undisturbed, tmp_path):
    return Path(shutil.copytree(undisturbed.folder, tmp_path / "copy"))


@unix_only
@pytest.mark.parametrize(
    ("ending", "status"), [("SIGKILL", -9), pytest.param("SIGINT", 130, marks=pytest.mark.long)]
)
def test_a_stopped_sweep_leaves_no_worker_and_resumes_to_the_same_bytes(
    cli, start, small, undisturbed, tmp_path, no_figure, ending, status
):
    mark, out = tmp_path / "mark", tmp_path / "out"
    process = start(STALLING.format(mark=str(mark)), *ARGUMENTS, "--out", out)
    worker = sweeps.stalled_worker(mark)
    wait_until(lambda: rows_of(out))  # they are written as the sweep goes
    second = cli("sweep", small, *ARGUMENTS, "--out", out)
    assert second.status == 2 and "Another sweep is running" in second.err

    process.send_signal(getattr(signal, ending))
    assert process.wait(PATIENCE / 2) == status
    assert "Traceback" not in process.communicate(timeout=PATIENCE / 2)[1]  # a worker holds it open
    wait_until(lambda: sweeps.has_ended(worker))
    assert 0 < len(rows_of(out)) < 10
    assert cli("sweep", small, *ARGUMENTS, "--out", out, "--workers", 2).status == 0
    assert table(out) == table(undisturbed.folder)


@pytest.mark.long
@unix_only
def test_a_full_disk_stops_the_sweep_and_it_resumes(start, small, undisturbed, tmp_path):
    process = start(CRAMPED, *ARGUMENTS, "--out", tmp_path)
    complaint = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1 and "runs.csv" in complaint and "same command" in complaint
    assert len(table(tmp_path)) == 400
    # It was begun with a seed, but the folder remembers it as it would one that was drawn.
    preywatch.sweep(small, out=tmp_path, workers=1, **OPTIONS | {"seed": None})
    for name in ("runs.csv", "extinction.csv", "summary.json"):
        assert (tmp_path / name).read_bytes() == (undisturbed.folder / name).read_bytes()


@pytest.mark.long
def test_a_killed_worker_leaves_no_trace(small, undisturbed, tmp_path, monkeypatch, no_figure):
    mark = tmp_path / "mark"
    monkeypatch.setattr("preywatch.commands.sweep.rows.Runner", partial(sweeps.Stalling, mark=mark))
    with ThreadPoolExecutor(1) as thread:
        sweep = thread.submit(preywatch.sweep, small, out=tmp_path, workers=1, **OPTIONS)
        psutil.Process(sweeps.stalled_worker(mark)).kill()
        sweep.result()
    assert table(tmp_path) == table(undisturbed.folder)


@pytest.mark.long
def test_failing_runs_are_recorded_and_the_rest_go_on(
    cli, small, undisturbed, monkeypatch, no_figure
):
    monkeypatch.setattr("preywatch.commands.sweep.rows.Runner", sweeps.Faulty)
    outcome = cli("sweep", small, *ARGUMENTS, "--out", "out", "--workers", 1)
    assert outcome.status == 0 and "10 completed, 2 failed" in outcome.out
    changed = [row for row in rows_of("out") if row not in rows_of(undisturbed.folder)]
    assert [(row["row"], row["status"]) for row in changed] == [("3", "failed"), ("5", "failed")]
    assert "negative" in changed[0]["error"] and "worker died" in changed[1]["error"]
    assert cli("sweep", small, *ARGUMENTS, "--out", "out").out == outcome.out


@pytest.mark.parametrize("debris", [b"", b"\0" * 40 + b"\n"])
def test_the_table_can_be_cut_at_any_byte(undisturbed, tmp_path, debris):
    whole, path, design = table(undisturbed.folder), tmp_path / "runs.csv", undisturbed._design
    outcomes = list(RunsTable(undisturbed.folder / "runs.csv", design).read())[:3]
    expected = b"".join(whole.splitlines(keepends=True)[:4])
    for length in range(len(expected) + 1):
        path.write_bytes(whole[:length] + debris)
        runs = RunsTable(path, design)
        kept = list(runs.read())
        assert len(kept) == max(0, whole[:length].count(b"\n") - 1)
        list(runs.extend(outcomes[len(kept) :]))
        assert path.read_bytes() == expected


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (["--seed", 8], "seed: 7 there, 8 here"),
        (["--replicates", 9], "replicates"),
        (["--on-alert", "off"], "on-alert"),
        (["--until", 5], "run.until"),
        (["--set", "species.fox.initial=9"], "species.fox.initial"),
        (["--vary", "world.width=3,4"], "varied keys"),
    ],
)
def test_a_different_sweep_is_refused(cli, small, copy, change, named):
    before = {path: path.read_bytes() for path in copy.iterdir()}
    outcome = cli("sweep", small, *ARGUMENTS, "--out", copy, *change)
    assert outcome.status == 2 and "different sweep" in outcome.err and named in outcome.err
    assert before == {path: path.read_bytes() for path in copy.iterdir()}


def test_other_values_are_a_different_sweep(small, copy):
    with pytest.raises(preywatch.InputError, match=f"values of {KEY}"):
        preywatch.sweep(small, out=copy, **OPTIONS | {"vary": {KEY: [0.02, 0.2, 0.1]}})


@pytest.mark.parametrize(
    ("name", "edit", "words"),
    [
        ("runs.csv", lambda text: text.replace(b"\n", b"\r\n"), "line 1 is not"),
        ("runs.csv", lambda text: text.replace(b"\n3,", b"\n4,"), "line 4 is not"),
        ("runs.csv", lambda text: text.replace(b"completed", b"done"), "line 2 is not"),
        ("runs.csv", lambda text: text + b"my notes\n", "line 14 is not"),
        ("sweep.json", lambda text: text[:50], "damaged"),
        ("sweep.json", lambda text: b"[]", "damaged"),
        ("sweep.json", lambda text: text.replace(b'"format": 1', b'"format": 2'), "Upgrade"),
    ],
)
def test_edited_files_are_refused_and_left_alone(small, copy, name, edit, words):
    (copy / name).write_bytes(edited := edit((copy / name).read_bytes()))
    with pytest.raises(preywatch.InputError, match=words):
        preywatch.sweep(small, out=copy, **OPTIONS)
    assert (copy / name).read_bytes() == edited


def test_the_results_of_another_command_are_not_replaced(small, tmp_path):
    (tmp_path / "summary.json").write_text("{}")
    with pytest.raises(preywatch.InputError, match="not from a sweep"):
        preywatch.sweep(small, out=tmp_path, **OPTIONS)
    assert [path.name for path in tmp_path.iterdir()] == ["summary.json"]
