import json
import math
import re
from pathlib import Path

import pygame
import pytest

import assets
import preywatch
from ui.survey.wording import QUESTIONS

ELK = [212, 190, 171, 180, 149, 131, 120, 124, 97, 88]
OTHER = [31, 12, 25, 18, 33, 9, 27, 30, 11, 22]


def write(name, heading, rows):
    Path(name).write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return name


def elk():
    return write("elk.csv", "Year,Elk_count", enumerate(ELK, 2010))


def until_answered(user):
    user.wait_for(lambda: not user.scene.page.survey.working)
    return user.scene.page.survey


def open_counts(user, path):
    user.drop(path)
    return until_answered(user)


def choose(user, control, option):
    user.click(control)
    user.click(f"option {option}")
    return until_answered(user)


def shows(user, watch):
    """The level and every finding are drawn, and the fan is that of `watch`."""
    site, canvas, lines = user.scene.page.survey.site, user.scene.canvas, user.reads()
    width = user.controls()["findings"].width
    assert {"ok": "OK", "unknown": "Cannot tell"}.get(watch.level, watch.level.title()) in lines
    assert set(canvas.lines(watch.findings[0], width, 15)) <= lines
    assert site.findings[: len(watch.findings)] == watch.findings
    for level, counts in watch.forecast.quantiles.items() if watch.forecast else ():
        assert list(site.futures[0].quantiles[level][1:]) == list(counts)
    return not any(re.search(r"--\w|\w_\w", line) for line in lines)


def test_counts_show_what_watch_says_at_any_floor_and_horizon_and_are_saved(user):
    open_counts(user, elk())
    assert shows(user, preywatch.watch("elk.csv"))
    user.click("run on")
    assert user.scene.page, "one species has no agents to run"

    user.fill("floor", "50 %")
    user.fill("horizon", "7,5")
    until_answered(user)
    watch = preywatch.watch("elk.csv", floor="50%", horizon=7.5)
    assert watch.level != "ok" and shows(user, watch)

    for name, text in (("horizon", "500"), ("floor", "1,000"), ("floor", "-3"), ("scale", "x")):
        user.fill(name, text)
        assert until_answered(user).refusal.startswith(QUESTIONS[name].label)
    assert shows(user, watch)

    user.click("save report")
    user.press("return")
    saved = json.loads(Path("elk-results/summary.json").read_text())
    assert saved["risk"] == watch.risk and Path("elk-results/report.html").exists()


def test_too_few_counts_are_not_called_well(user):
    open_counts(user, write("few.csv", "Year,Elk", enumerate(ELK[:4], 2010)))
    assert shows(user, watch := preywatch.watch("few.csv")) and watch.level == "unknown"


def test_a_doubt_is_settled_beside_the_first_rows(user):
    rows = [
        (f"0{n % 9 + 1}/0{n % 7 + 1}/{2010 + n}", OTHER[n], ELK[n], n % 4 * 9) for n in range(10)
    ]
    survey = open_counts(user, write("plot.csv", "Date,A,B,C", rows))
    assert survey.findings is None and {"A", "212", "Choose…"} <= user.reads()
    choose(user, "column B", "Prey")
    assert "dates" in survey.doubt and not any("--" in line for line in user.reads())
    user.click("forecast")
    assert survey.picking
    choose(user, "pick dates", "Day first")
    choose(user, "pick predator", "None")
    user.press("return")
    until_answered(user)
    assert shows(user, preywatch.watch("plot.csv", prey="B", predator="none", dates="dmy"))


def test_sites_side_by_side_with_a_code_and_logarithms_are_settled_in_the_window(user):
    halving = [round(math.log(2 ** (10 - n)), 4) for n in range(10)]
    rows = [
        (2010 + n, halving[n], -99 if n == 4 else 5 + n % 2 / 10, 6 + n % 3 / 10) for n in range(10)
    ]
    open_counts(user, write("bays.csv", "Year,North,South,West", rows))
    user.click("rank")
    until_answered(user)
    choose(user, "pick missing", "-99")
    choose(user, "pick log", "Natural logarithms")
    user.click("forecast")
    site = until_answered(user).site
    assert (site.name, site.species[0].counts[-1]) == ("North", 2)
    assert {"Declining", "Very few left", "Why"} <= user.reads()


def test_a_file_that_is_mended_meanwhile_is_read_again(user):
    survey = open_counts(user, write("elk.csv", "Year,Elk", enumerate([*ELK, "12o"], 2010)))
    assert "row 12" in survey.doubt
    write("elk.csv", "Year,Elk", enumerate([*ELK, 120], 2010))
    user.click("reread")
    assert not until_answered(user).doubt


def test_many_sites_are_ranked_and_one_can_be_kept(user):
    sites = {"north": ELK[::-1], "south": [count // 20 for count in ELK], "west": ELK[:3]}
    rows = [(site, *row) for site, counts in sites.items() for row in enumerate(counts, 2010)]
    open_counts(user, write("herds.csv", "herd,year,elk", rows))
    ranking = preywatch.watch("herds.csv", by="herd").series
    heights = [user.controls()[f"site {name}"].y for name in ("south", "north", "west")]
    assert heights == sorted(heights) and shows(user, ranking[0])
    user.press("down")
    assert shows(user, ranking[1])
    user.click("site west")
    assert shows(user, ranking[2])

    user.click("columns")
    choose(user, "pick by", "One site")
    assert "rank" in user.controls()
    choose(user, "pick where", "By herd…")
    user.click("option north")
    until_answered(user)
    user.click("forecast")
    assert list(until_answered(user).site.species[0].counts) == sites["north"]


def test_another_file_is_shown_from_its_most_endangered_site(sit_down):
    user = sit_down(watching=False, size=(1024, 640))
    rows = [(f"s{n}", 2010 + i, count + n) for n in range(20) for i, count in enumerate(ELK)]
    open_counts(user, write("herds.csv", "site,year,elk", rows))
    user.scroll("sites", -20)
    survey = open_counts(user, "herds.csv")
    assert (
        f"site {survey.site.name}" in user.controls() and not user.scene.widgets.scrolled["sites"]
    )


def test_the_agents_run_on_from_the_latest_count(user):
    open_counts(user, assets.FOLDER / "counts" / "hare-lynx.csv")
    user.click("run on")
    scenario = user.sees.scenario
    assert user.scene.page is None and scenario.observed.origin == 1920
    # 24.7 and 8.6 thousand pelts, and counts are off by about a fifth.
    assert scenario.start == pytest.approx((24.7, 8.6), rel=0.25)


def test_a_slow_forecast_leaves_the_window_answering_and_gives_way_to_another(user):
    rows = [(site, *row) for site in range(60) for row in enumerate(ELK, 2010)]
    user.post(pygame.DROPFILE, file=write("many.csv", "site,year,elk", rows))
    user.wait_for(lambda: user.scene.page and user.scene.page.survey.done)
    first = user.scene.page.survey
    assert "Fitting and forecasting…" in user.reads()
    assert open_counts(user, elk()).site.title == "Elk" and first.findings is None


def test_a_file_with_no_table_leaves_the_survey_that_was_open(user):
    survey = open_counts(user, elk())
    Path("letter.csv").write_text("Dear warden,")
    user.drop("letter.csv")
    user.wait_for(lambda: "letter.csv" in user.notices)
    assert user.scene.page.survey is survey


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_command_line_tells_counts_from_a_scenario(cli, monkeypatch, encoding):
    opened = []
    monkeypatch.setattr(
        "preywatch.commands.gui.api.open_window",
        lambda scenario, file, **_: opened.append((scenario.names, file)),
    )
    Path("web.txt").write_text("[species.elk]\ninitial = 5", encoding)
    assert [cli("gui", name).status for name in (elk(), "web.txt")] == [0, 0]
    assert (opened[0][1], opened[1]) == (Path("elk.csv"), (("elk",), None))
    assert cli("gui", "elk.csv", "--set", "run.until=3").status == 2
