"""The built wheel, beside a user's own modules of the same names as ours."""

import os
import pickle
import shutil
import subprocess
import sys
import tarfile
import tomllib
from functools import partial
from pathlib import Path
from zipfile import ZipFile

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

import preywatch
from hatch_build import nest_imports
from preywatch.layout import PACKAGES
from preywatch.parallel import portable

ROOT = Path(__file__).parents[2]


def build(builder, source, folder, version="standard"):
    (made,) = builder(str(source)).build(directory=str(folder), versions=[version])
    return made


def contents(wheel):
    with ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def python(folder, library, *arguments):
    environment = os.environ | {"PYTHONPATH": str(library), "SDL_VIDEODRIVER": "dummy"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=240
    )


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build(WheelBuilder, ROOT, tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    shutil.unpack_archive(wheel, folder := tmp_path_factory.mktemp("installed"), "zip")
    return folder


@pytest.fixture
def study(tmp_path):
    """A user's folder in which every one of our names is taken."""
    (tmp_path / "assets").mkdir()
    for package in PACKAGES:
        name = "assets/__init__.py" if package == "assets" else f"{package}.py"
        (tmp_path / name).write_text("OWNER = 'the user'")
    return tmp_path


def test_every_top_level_package_is_listed():
    found = {path.parent.name for path in ROOT.glob("*/__init__.py")}
    assert found - {"preywatch", "tests", "benchmarks"} == set(PACKAGES)


def test_the_wheel_claims_one_name_and_holds_every_file(wheel):
    names = {name for name in contents(wheel) if ".dist-info/" not in name}
    assert {name.split("/")[0] for name in names} == {"preywatch"}
    for package in PACKAGES:
        for path in (ROOT / package).rglob("[!.]*.*"):
            nested = f"preywatch/{path.relative_to(ROOT).as_posix()}"
            assert (nested in names) == ("__pycache__" not in path.parts)


@pytest.mark.long
def test_the_source_archive_builds_the_same_wheel(wheel, tmp_path):
    with tarfile.open(build(SdistBuilder, ROOT, tmp_path)) as archive:
        archive.extractall(tmp_path / "source", filter="data")
    (source,) = (tmp_path / "source").iterdir()
    assert contents(build(WheelBuilder, source, tmp_path)) == contents(wheel)


def test_an_editable_install_only_points_at_the_clone(tmp_path):
    files = contents(build(WheelBuilder, ROOT, tmp_path, "editable"))
    (pointer,) = (name for name in files if ".dist-info/" not in name)
    assert pointer.endswith(".pth") and Path(files[pointer].decode().strip()) == ROOT.resolve()


@pytest.mark.long
@pytest.mark.parametrize("order", [(*PACKAGES, "preywatch"), ("preywatch", *PACKAGES)])
def test_a_script_imports_its_own_modules_and_ours(installed, study, order):
    (study / "script.py").write_text(
        f"import {', '.join(order)}\n"
        "names = [getattr(preywatch, name) for name in preywatch.__all__]\n"
        "print({name.__module__.split('.')[0] for name in names})\n"
        f"print({{module.OWNER for module in ({', '.join(PACKAGES)})}})"
    )
    done = python(study, installed, "script.py")
    assert done.stdout.splitlines() == ["{'preywatch'}", "{'the user'}"], done.stderr


def test_workers_and_the_window_run_beside_them(installed, study):
    shutil.copy(Path(__file__).with_name("users_script.py"), study)
    done = python(study, installed, "users_script.py", installed)
    assert done.stdout.endswith("All is well.\n"), done.stderr


def test_a_clone_and_a_wheel_can_work_for_each_other(installed, study):
    """As a Dask client and its worker, which give the same modules different names."""

    def on_worker(task):
        (study / "task").write_bytes(pickle.dumps(portable.wrap(task)))
        work = "open('reply', 'wb').write(__import__('pickle').load(open('task', 'rb'))())"
        assert python(study, installed, "-c", work).stderr == ""
        return portable.unwrap((study / "reply").read_bytes())

    awash, change = preywatch.load("awash"), {"run.until": 3}
    assert on_worker(partial(preywatch.load, awash, change)) == preywatch.load(awash, change)
    with pytest.raises(preywatch.InputError, match="Did you mean 'awash'"):
        on_worker(partial(preywatch.load, "awsh"))


@pytest.mark.parametrize("package", PACKAGES)
def test_in_a_clone_a_clash_is_explained(tmp_path, package):
    (tmp_path / f"{package}.py").write_text("")
    module = "preywatch.commands.gui.api" if package == "ui" else "preywatch"
    for code in (f"import {package}, {module}", f"import {module}"):
        message = python(tmp_path, ROOT, "-c", code).stderr.splitlines()[-1]
        assert message.startswith("ImportError: Preywatch is running from its clone")
        assert f"{package}.py" in message and "pip install" in message


def test_in_a_clone_a_folder_of_data_and_a_ui_are_no_clash(tmp_path):
    (tmp_path / "assets").mkdir()
    (tmp_path / "ui.py").write_text("")
    done = python(tmp_path, ROOT, "-c", "import ui, preywatch; preywatch.load('awash')")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("source", "nested"),
    [
        ("from world.a.b import (\n c,\n)", "from preywatch.world.a.b import (\n c,\n)"),
        ("def f():\r\n from world import a", "def f():\r\n from preywatch.world import a"),
        ("import os, world.a as b", "import os, preywatch.world.a as b"),
        ("import ui, world", "import preywatch.ui as ui, preywatch.world as world"),
        ("import ui.kit", "import preywatch.ui.kit as ui, preywatch.ui as ui"),
        ("é = 'è'; import ui", "é = 'è'; import preywatch.ui as ui"),
        ("from .world import a; import worldly, os.world", None),
        ('"""\nimport world\n"""  # from world import a\nkey = "world.scale"', None),
    ],
)
def test_imports_are_rewritten_and_nothing_else(source, nested):
    assert nest_imports(source.encode(), ["ui", "world"]).decode() == (nested or source)


@pytest.mark.parametrize(
    ("system", "machine", "allowed"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
def test_only_intel_macs_are_kept_to_the_last_numba_with_wheels_for_them(system, machine, allowed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    computer = {"sys_platform": system, "platform_machine": machine}
    (bound,) = (
        need.specifier
        for need in map(Requirement, project["dependencies"])
        if need.name == "numba" and (not need.marker or need.marker.evaluate(computer))
    )
    assert "0.62.1" in bound and ("0.63.0" in bound) == allowed
