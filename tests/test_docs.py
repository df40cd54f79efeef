"""The manual's examples run, its links lead somewhere, and its reference is up to date."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

import preywatch
from tests.worlds import long_but
from world.storage.scenario_file import from_toml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = "advice equations experiments field-counts model surveillance tutorial uncertainty"
QUICK = [page for page in PAGES if page.stem not in SLOW.split()]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def commands_in(block):
    """The Preywatch commands of a shell block. Those for a cluster have tests of their own."""
    for line in block.replace("\\\n", " ").splitlines():
        words = shlex.split(line.removeprefix("uv run "), comments=True)
        if words[:1] == ["preywatch"] and "--scheduler" not in words:
            yield words[1:]


@pytest.mark.parametrize("page", long_but(QUICK, PAGES), ids=lambda page: page.name)
def test_the_examples_run_in_order(page, cli, monkeypatch):
    # What would be shown is still loaded; the window itself has tests of its own.
    monkeypatch.setattr("preywatch.commands.gui.api.open_window", lambda *_, **__: None)
    text, names = page.read_text("utf-8"), {"preywatch": preywatch}
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            exec(code, names)
        elif language == "csv":
            Path(re.findall(r"`(\S+\.csv)`", text[: block.start()])[-1]).write_text(code)
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)\n", code)):
            Path(named[1]).write_text(code, "utf-8")
        elif language == "toml" and "[species." in code:
            assert preywatch.run(from_toml(code), until=1).status == "completed"
        elif language == "sh":
            for words in commands_in(code):
                arguments, target = (words[:-2], words[-1]) if ">" in words else (words, None)
                outcome = cli(*arguments)
                assert outcome.status == 0, (words, outcome.err)
                if target:
                    Path(target).write_text(outcome.out, "utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_reference_is_up_to_date():
    for path, text in runpy.run_path(ROOT / "docs" / "make_reference.py")["pages"]().items():
        assert path.read_text("utf-8") == text, "run: python docs/make_reference.py"
