"""The guide to adding a rule, in docs/architecture.md, works when it is followed to the letter."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from preywatch.layout import PACKAGES

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "docs" / "architecture.md").read_text("utf-8").split("## Adding a rule")[1]


def apply(change, root):
    """A file's name, then lines to find in it (a last one may be cut short) and + lines to add."""
    name, *lines = change.splitlines()
    before = "\n".join(line[1:] for line in lines if not line.startswith("+"))
    text = (root / name).read_text("utf-8")
    assert text.count(before) == 1, f"{name} should hold just one {before!r}"
    after = "\n".join(line[1:] for line in lines)
    (root / name).write_text(text.replace(before, after), "utf-8")


@pytest.fixture
def followed(tmp_path):
    """A copy of the source, with the guide's changes and its test."""
    for package in ("preywatch", "tests", *PACKAGES):
        skipped = shutil.ignore_patterns("__pycache__", "fixtures", "test_*")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=skipped)
    for block in re.findall(r"```diff\n(.*?)```", GUIDE, re.DOTALL):
        for change in re.split(r"^--- ", block, flags=re.MULTILINE)[1:]:
            apply(change, tmp_path)
    (test,) = re.findall(r"```py\n(.*?)```", GUIDE, re.DOTALL)
    (tmp_path / "tests" / "test_drowning.py").write_text(test, "utf-8")
    return tmp_path


def test_the_guide_still_fits_the_source(followed):
    assert "drown(animals, herd, land, span)" in (followed / "world/step.py").read_text("utf-8")


@pytest.mark.long
def test_following_the_guide_teaches_agents_equations_and_forecasts(followed):
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "tests/test_drowning.py"],
        cwd=followed,
        env=os.environ | {"NUMBA_CACHE_DIR": str(followed / "cache"), "NUMBA_OPT": "0"},
        capture_output=True,
        text=True,
    )
    assert "1 passed" in done.stdout, done.stdout + done.stderr
