"""A real Dask scheduler and two worker processes, all started here and all on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path

import psutil
import pytest

import preywatch
from preywatch.commands.sweep.rows import compile_engine
from preywatch.parallel.cluster import Cluster
from preywatch.parallel.ordering import map_in_order
from tests.commands.sweep import sweeps
from tests.commands.sweep.sweeps import ARGUMENTS, OPTIONS, PATIENCE, table, wait_until
from tests.landscapes import field, halves, write_grid, write_scenario
from tests.worlds import long_but

distributed = pytest.importorskip("distributed")

RISKY = ["--set", "predation.attack_rate=0.2"]
ON_COUNTS = ["assess", "--replicates", 2100, *RISKY]
ON_AGENTS = ["assess", "--replicates", 61, *RISKY, "--set", "world.mixing=local"]


@contextmanager
def dask(role, folder, *arguments):
    command = [sys.executable, "-m", "dask", role, *arguments]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    settings = {
        "PYTHONPATH": str(Path(__file__).parents[3]),
        "DASK_TEMPORARY_DIRECTORY": str(folder),
    }
    with (folder / f"{role}.log").open("a") as log:
        process = subprocess.Popen(command, env=os.environ | settings, stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def scheduler(folder):
    card = folder / "scheduler.json"
    with dask("scheduler", folder, "--port", "0", "--scheduler-file", card) as process:
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        yield json.loads(card.read_text())["address"], process


@pytest.fixture(scope="module", autouse=True)
def patient():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("preywatch.parallel.cluster.CONNECT_SECONDS", PATIENCE)
        yield


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    compile_engine("record")  # or both workers would
    folder = tmp_path_factory.mktemp("dask")
    with scheduler(folder) as (address, _):
        worker = partial(dask, "worker", folder, address, "--nthreads", "1", "--no-nanny")
        with worker(), worker():
            with distributed.Client(address, timeout=PATIENCE) as client:
                client.wait_for_workers(2, timeout=PATIENCE)
            yield address


def tasks_done(address):
    with distributed.Client(address, timeout=PATIENCE) as client:
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize(
    "command",
    long_but([ON_COUNTS], [["compare", "--replicates", 9], ON_COUNTS, ON_AGENTS]),
    ids=["compare", "assess on counts", "assess on agents"],
)
def test_a_scheduler_changes_no_result(cli, address, small, command):
    before = tasks_done(address)
    there = cli(*command, small, "--seed", 3, "--json", "--scheduler", address)
    assert tasks_done(address) > before + 1
    assert there.json == cli(*command, small, "--seed", 3, "--json").json
    assert there.json.get("advice") or there.json["nrmse"]


@pytest.mark.long
@pytest.mark.parametrize(
    "command", [["assess", "--replicates", 61], ["sensitivity", "--samples", 32]], ids=str
)
def test_a_scheduler_changes_no_draw_of_uncertain_values(cli, address, command):
    Path("voles.toml").write_text(
        'uncertain = [{setting = "species.vole.death_rate", low = 0.1, high = 6}]\n'
        "species.vole.initial = 20\nmonitor = {horizon = 1, replicates = 20}\n"
    )
    before, arguments = tasks_done(address), [*command, "voles.toml", "--seed", 3, "--json"]
    there = cli(*arguments, "--scheduler", address)
    assert tasks_done(address) > before + 1
    assert there.json == cli(*arguments).json


def test_a_worker_of_another_version_is_refused(address, monkeypatch):
    monkeypatch.setattr(preywatch, "__version__", "0.0.0")
    with closing(Cluster(address)) as pool, pytest.raises(OSError, match="Install Preywatch 0"):
        list(map_in_order(pool, abs, [1]))


@pytest.fixture
def pretend(monkeypatch):
    """Makes this computer report another version of something to Dask."""
    truth = distributed.versions.get_package_info

    def change(**versions):
        monkeypatch.setattr(
            distributed.versions, "get_package_info", lambda names: truth(names) | versions
        )

    return change


def test_another_python_is_refused_before_any_work(cli, address, small, pretend, tmp_path, recwarn):
    pretend(python="3.99.0.final.0")
    status, _, err = cli("sweep", small, *ARGUMENTS, "--out", "out", "--scheduler", address)
    real = "{}.{}".format(*sys.version_info)
    assert status == 1 and f"3.99 here but {real} on workers and {real} on the scheduler" in err
    assert not list(tmp_path.iterdir()) and not recwarn


def test_other_libraries_are_remarked_on_once(address, pretend, caplog, recwarn):
    pretend(numba="0.1", pandas="0.2", python="{}.{}.99.final.0".format(*sys.version_info))
    with closing(Cluster(address)) as pool:
        assert list(map_in_order(pool, abs, [-1, -2])) == [1, 2]
    (remark,) = caplog.messages
    assert f"libraries: numba is 0.1 here but {version('numba')} on workers. " in remark
    assert not recwarn


def test_a_worker_that_joins_later_is_compared_too(tmp_path, pretend, caplog):
    pretend(scipy="0.1")
    with scheduler(tmp_path) as (address, _), closing(Cluster(address)) as pool:
        assert "scipy" not in caplog.text
        with dask("worker", tmp_path, address, "--no-nanny"):
            wait_until(lambda: pool.size and "scipy is 0.1 here" in caplog.text)


@pytest.mark.long
def test_a_sweep_outlives_a_killed_worker(
    address, small, undisturbed, tmp_path, monkeypatch, no_figure
):
    mark = tmp_path / "mark"
    monkeypatch.setattr("preywatch.commands.sweep.rows.Runner", partial(sweeps.Stalling, mark=mark))
    with ThreadPoolExecutor(1) as thread:
        sweep = thread.submit(preywatch.sweep, small, out=tmp_path, scheduler=address, **OPTIONS)
        psutil.Process(sweeps.stalled_worker(mark)).kill()
        sweep.result()
    assert table(tmp_path) == table(undisturbed.folder)


def test_a_scheduler_with_no_workers_is_remarked_on_and_its_loss_ends_the_work(tmp_path, caplog):
    with (
        ThreadPoolExecutor(1) as thread,
        scheduler(tmp_path) as (address, process),
        closing(Cluster(address)) as pool,
    ):
        work = thread.submit(list, map_in_order(pool, time.sleep, [0]))
        wait_until(lambda: "no workers" in caplog.text)
        process.kill()
        with pytest.raises(ConnectionError, match="was lost"):
            work.result()
    assert "Traceback" not in caplog.text


def test_a_scheduler_that_does_not_answer(cli, small, tmp_path, monkeypatch):
    monkeypatch.setattr("preywatch.parallel.cluster.CONNECT_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as ours:
        closed = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
    outcome = cli("sweep", small, *ARGUMENTS, "--out", "out", "--scheduler", closed)
    assert outcome.status == 1 and f"No Dask scheduler answered at {closed}" in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", [["sweep", "--out", "out"], ["compare"], ["assess"]])
def test_without_dask_the_message_says_what_to_install(cli, address, small, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli(*command, small, "--scheduler", address)
    assert outcome.status == 2 and "preywatch[cluster]" in outcome.err


def test_maps_go_to_workers_that_cannot_see_them_and_stay_in_the_folder(
    address, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr("preywatch.commands.sweep.api.Sweep._save", lambda _: None)  # it only draws
    scenario = preywatch.load(write_scenario(tmp_path, field(12, 12)))
    write_grid(tmp_path / "fenced.asc", halves(12, 12, fenced=True))  # workers start elsewhere
    (tmp_path / "land.asc").rename("open.asc")
    options = {"replicates": 2, "seed": 1, "on_alert": "off", "scheduler": address}
    rates = preywatch.sweep(scenario, vary={"predation.conversion": "0.1"}, out="rates", **options)
    maps = preywatch.sweep(
        scenario, vary={"habitat.map": "open.asc,fenced.asc"}, out="maps", **options
    )
    assert (rates.statuses["completed"], maps.statuses["completed"]) == (2, 4)
    for path in tmp_path.glob("*.asc"):
        path.unlink()
    for folder, row in (("rates", 2), ("maps", 4)):
        last = (tmp_path / folder / "runs.csv").read_text().splitlines()[-1]
        assert last.endswith(
            ",{rabbit},{fox},".format(**cli("rerun", folder, row, "--json").json["counts"])
        )
