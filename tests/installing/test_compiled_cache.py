"""The cache of machine code, tried on a small package that compiles in a moment."""

import os
import sys
import tempfile
from importlib import import_module

import pytest

from agents import cache

PACKAGE = {
    "warren/engine.py": """
from agents.compiled import entry
from warren.rules.births import breed

@entry
def grow(count):
    return breed(count)
""",
    "warren/rules/births.py": """
from agents.compiled import rule
from warren.rules.rates.litters import LITTER

@rule
def breed(count):
    return count * LITTER
""",
    "warren/rules/rates/litters.py": "LITTER = 4",
    "warren/notes.py": "",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the package as a new process would, and gives its compiled function."""
    for name, source in PACKAGE.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    # The real engine must go on finding its own folder, so the memories are swapped, not cleared.
    for remembering in (cache._folder, cache._imports, cache.source_of):
        monkeypatch.setattr(cache, remembering.__name__, remembering.__wrapped__)

    def forget():
        for name in [name for name in sys.modules if name.startswith("warren")]:
            del sys.modules[name]

    yield lambda: forget() or import_module("warren.engine").grow
    forget()


def compiles(grow, litter=4):
    assert grow(10) == 10 * litter
    return bool(grow.stats.cache_misses)


def rewritten(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "emptied": rewritten(lambda content: b""),
    "cut short": rewritten(lambda content: content[: len(content) // 2]),
    "zeroed": rewritten(lambda content: bytes(len(content))),
    "one bit flipped": rewritten(flip_a_bit),
    "deleted": lambda path: path.unlink(),
    "made a folder": lambda path: path.unlink() or path.mkdir(),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", ["*.nbi", "*.nbc"], ids=["index", "data"])
def test_a_damaged_file_costs_one_compilation(start, tmp_path, kind, damage):
    assert compiles(start())
    (path,) = (tmp_path / "cache").rglob(kind)
    DAMAGE[damage](path)
    assert [compiles(start()), compiles(start())] == [True, False]


def test_code_for_other_arguments_is_not_run(start, tmp_path):
    start()(0.5)
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    for_fractions = path.read_bytes()
    next(path.parent.glob("*.nbi")).unlink()
    assert compiles(start())
    path.write_bytes(for_fractions)  # as a process that was compiling meanwhile would
    assert compiles(start())


def test_only_a_change_to_what_is_imported_compiles_again(start, tmp_path):
    assert compiles(start())
    (tmp_path / "warren/notes.py").write_text("WEATHER = 'fine'")
    assert not compiles(start())
    (tmp_path / "warren/rules/rates/litters.py").write_text("LITTER = 7")
    assert compiles(start(), litter=7)


def test_the_temporary_folder_stands_in_for_one_that_cannot_be_made(start, tmp_path):
    (tmp_path / "cache").write_text("")
    assert [compiles(start()), compiles(start())] == [True, False]
    assert list((tmp_path / "temporary").rglob("*.nbc"))


def test_with_nowhere_to_write_it_still_runs(start, windows_denies_writing):
    assert compiles(start())
    assert len(windows_denies_writing) == 2  # the cache's folder, and the temporary one


def test_a_full_disk_does_not_stop_the_run(start, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    assert compiles(start())
