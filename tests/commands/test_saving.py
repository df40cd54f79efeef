"""What holds for every command's `--out`."""

import matplotlib
import pytest
from matplotlib.figure import Figure

import preywatch
from basics.errors import InputError
from preywatch.output import results
from tests.worlds import MIXED, long_but, scenario
from world.equations.expectation import Expectation
from world.storage.scenario_file import PRESETS

ASSETS = PRESETS.parent
COUNTS = ASSETS / "counts" / "hare-lynx.csv"
SWEEP = ["sweep", "allee", "--vary", "species.marmot.allee=30,40", "--replicates", 1, "--until", 1]
UNSURE = '[[uncertain]]\nsetting = "species.marmot.allee"\nlow = 30\nhigh = 50\n'
COMMANDS = {
    "habitat": ["habitat", ASSETS / "maps" / "sanctuary.asc"],
    "solve": ["solve", "allee"],
    "analyze": ["analyze", "allee"],
    "run": ["run", "sanctuary", "--until", 1, "--on-alert", "off", "--seed", 1],
    "assess": ["assess", "allee", "--replicates", 20, "--seed", 1],
    "compare": ["compare", "allee", "--replicates", 2, "--until", 1, "--seed", 1],
    "sensitivity": ["sensitivity", "unsure.toml", "--samples", 32, "--seed", 1, "--workers", 1],
    "sweep": [*SWEEP, "--workers", 1, "--seed", 1],
    "fit": ["fit", COUNTS],
    "watch": ["watch", COUNTS, "--seed", 1],
}
ODD_SETTINGS = {
    "image.origin": "lower",
    "axes.xmargin": 0.3,
    "font.size": 30,
    "lines.marker": "x",
    "savefig.bbox": "tight",
    "text.usetex": True,
}


def test_every_command_that_saves_is_tried_here():
    folders = (ASSETS.parent / "preywatch" / "commands").glob("*/cli.py")
    assert {path.parent.name for path in folders} - {"gui", "presets"} == set(COMMANDS)


@pytest.mark.parametrize("name", long_but(["habitat"], COMMANDS))
def test_a_users_matplotlib_settings_reach_no_figure(cli, monkeypatch, tmp_path, name):
    """Each figure is begun and ended under the defaults, and so no setting at all can change it."""
    seen = []

    def spy_on(method):
        def noting_the_settings(*arguments, **options):
            seen.append({key: matplotlib.rcParams[key] for key in ODD_SETTINGS})
            return real(*arguments, **options)

        real = getattr(Figure, method)
        monkeypatch.setattr(Figure, method, noting_the_settings)

    spy_on("__init__")
    spy_on("savefig")
    (tmp_path / "unsure.toml").write_text(f"{(PRESETS / 'allee.toml').read_text()}\n{UNSURE}")
    with matplotlib.rc_context(ODD_SETTINGS):
        assert cli(*COMMANDS[name], "--out", "out").status == 0
        assert matplotlib.rcParams["image.origin"] == "lower"
    defaults = {key: matplotlib.rcParamsDefault[key] for key in ODD_SETTINGS}
    assert seen and all(settings == defaults for settings in seen)


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "sweep"])
def test_no_command_writes_into_a_half_done_sweep(cli, tmp_path, name):
    (folder := tmp_path / "out").mkdir()
    (folder / "sweep.json").write_text("{}")
    (tmp_path / "unsure.toml").write_text(f"{(PRESETS / 'allee.toml').read_text()}\n{UNSURE}")
    outcome = cli(*COMMANDS[name], "--out", folder, "--overwrite")
    assert outcome.status == 2 and "sweep that is not finished" in outcome.err
    assert [path.name for path in folder.iterdir()] == ["sweep.json"]


def test_a_save_that_was_cut_short_is_finished_only_by_its_own_command(monkeypatch, tmp_path):
    def save(name, **options):
        files = {f"{name}.csv": b"", f"{name}.png": b"", "report.html": b""}
        results.save_results(tmp_path, files, summary={}, scenario=None, **options)

    def full_disk(path, atomic=results.atomic, **options):
        if path.suffix == ".png":
            raise OSError("No space left")
        return atomic(path, **options)

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(results, "atomic", full_disk)
        save("first")
    with pytest.raises(InputError, match="has not finished"):
        save("second", overwrite=True)
    save("first", overwrite=True)
    save("second", overwrite=True)


def test_many_releases_cost_the_figure_no_band(monkeypatch, tmp_path):
    """The band would start afresh at each, which takes most of a minute for a thousand."""
    monkeypatch.delattr(Expectation, "restart")
    release = {"action": "restock", "species": "vole", "count": 1, "every": 0.1}
    voles = scenario({"vole": {"death_rate": 0.5}}, world=MIXED, intervention=[release])
    run = preywatch.run(voles, seed=1, until=11, on_alert="off")
    assert len(run.events) == 111 and tmp_path / "run.png" in run.save(tmp_path)
