"""A class name has one meaning in the whole source, so that a search for it finds one thing."""

import re
from collections import defaultdict
from pathlib import Path

from preywatch.layout import PACKAGES

ROOT = Path(__file__).parent.parent
CLASS = re.compile(r"^ *class (\w+)[(:]", re.MULTILINE)


def test_no_two_classes_share_a_name():
    files_by_name = defaultdict(list)
    for package in ("preywatch", *PACKAGES):
        for path in (ROOT / package).rglob("*.py"):
            for name in CLASS.findall(path.read_text("utf-8")):
                files_by_name[name].append(path.relative_to(ROOT).as_posix())
    assert files_by_name["Scenario"] == ["world/scenario/__init__.py"]
    assert {name: files for name, files in files_by_name.items() if len(files) > 1} == {}
