"""`fit` and `watch` on the command line, and the reports that can be forwarded."""

import csv
import json
import os
import shlex
from html.parser import HTMLParser
from pathlib import Path

import pytest

import preywatch
from tests.surveillance.surveys.simulated import NAMES, orbit, write

ODD_NAMES = ("=<script>alert(1)</script>", "_$x^$ [bold]")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts += [text] if text.strip() else []

    @property
    def command(self):
        line = self.texts[self.texts.index("To reproduce this") + 1]
        return [word.strip('"') for word in shlex.split(line, posix=os.name != "nt")[1:]]


def test_fit_prints_the_promised_keys(cli):
    answer = cli("fit", "hare-lynx", "--json").json
    assert (answer["prey"], answer["predator"], answer["observations"]) == ("Hare", "Lynx", 21)
    assert tuple(answer["parameters"]) == NAMES
    assert all(rate["low"] < rate["value"] < rate["high"] for rate in answer["parameters"].values())


def test_the_answer_comes_before_how_the_file_was_read(cli):
    Path("a.csv").write_text("Year,North,South\n" + "".join(f"{y},90,80\n" for y in range(6)))
    for flags, answer in ((("--prey", "North"), "Level: ok"), (("--by", "columns"), "South")):
        said = cli("watch", "a.csv", *flags).out
        assert said.index(answer) < said.index("Time is 'Year'")


def test_names_stay_text_in_every_file(cli):
    write(Path("my counts.csv"), range(12), orbit(range(12)), ODD_NAMES)
    done = cli("watch", "my counts.csv", "--prey", "2", "--scale", 100, "--out", "out")
    assert done.status == 0 and all(name in done.out for name in ODD_NAMES)
    page = Page("out/report.html")
    assert "script" not in page.tags and " and ".join(ODD_NAMES) in page.texts
    for table in ("fit.csv", "forecast.csv"):
        rows = csv.reader(Path("out", table).read_text().splitlines())
        assert not any(cell.startswith("=") for row in rows for cell in row)
    assert preywatch.load("out/scenario.toml").names == ODD_NAMES


@pytest.mark.long
@pytest.mark.parametrize(
    "command",
    [
        "fit hare-lynx --model logistic",
        "watch hare-lynx --horizon 5 --floor 9000 --seed 3 --replicates 100",
        "assess awash --replicates 50",
        "compare awash --until 1 --replicates 2",
    ],
)
def test_a_report_stands_alone_and_its_command_repeats_it(cli, command, monkeypatch):
    assert cli(*command.split(), "--out", "out").status == 0
    monkeypatch.chdir("out")
    page = Page("report.html")
    assert page.links and all(link.startswith("data:image/png") for link in page.links)
    assert page.tags.index("section") < page.tags.index("img") < page.tags.index("ul")
    saved = json.loads(Path("summary.json").read_text())
    assert cli(*page.command, "--json").json.items() <= saved.items()


@pytest.mark.parametrize(
    "flags",
    [
        "--prey Hair", "--model ricker", "--scale 0", "--scale nan", "--horizon -1",
        "--horizon 1000", "--floor -1", "--floor 120%", "--floor half", "--by site",
        "--where north", "--dates iso", "--sheet 2", "--seed -1",
    ],
)  # fmt: skip
def test_a_bad_flag_gets_one_message(cli, flags):
    done = cli("watch", "hare-lynx", *flags.split())
    assert (done.status, done.out) == (2, "") and flags.split()[0].lstrip("-") in done.err


def test_a_forwarded_report_says_what_it_rests_on_and_when_now_is(cli):
    assert "(year 1920), not from today" in cli("watch", "hare-lynx", "--out", "out").out
    page = Page("out/report.html")
    assert "hare-lynx: counts from 1900 to 1920" in page.texts
    assert "Times count from the latest count (year 1920), not from today." in page.texts
    assert page.tags.count("figcaption") == page.tags.count("img") == 2


def test_fit_ends_on_its_finding_and_speaks_of_a_scenario_only_if_it_saves_one(cli):
    write(Path("few.csv"), range(12), orbit(range(12)) / 100)  # 0.06 lynx at the start
    done = cli("fit", "few.csv", "--model", "classic")
    assert done.out.splitlines()[-1].startswith("The model follows") and not done.err
    assert "1000 animals to a unit" in cli("fit", "few.csv", "--model", "classic", "--out", "o").err
