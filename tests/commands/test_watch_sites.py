"""`watch` on one species, at one site or many, with and without control."""

import csv
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import preywatch
from tests.commands.test_fit_and_watch import Page

YEARS = np.arange(2000, 2020)
LEVELS = ["0.05", "0.1", "0.25", "0.5", "0.75", "0.9", "0.95"]


def herd(seed, start, growth, effect=0.0):
    """Rows of year, count and control, which starts halfway."""
    rng, controlled = np.random.default_rng(seed), YEARS >= 2010
    logs = np.cumsum([0, *rng.normal(growth + effect * controlled[:-1], 0.03)])
    counts = (start * np.exp(rng.normal(logs, 0.03))).round()
    return list(zip(YEARS, counts, np.where(controlled, "yes", "no"), strict=True))


def save(**herds):
    with Path("herds.csv").open("w", newline="") as file:
        rows = [(name, *row) for name, own in herds.items() for row in own]
        csv.writer(file).writerows([("herd", "year", "elk", "culled"), *rows])
    return "herds.csv"


def test_one_species_gets_a_forecast_of_its_counts(cli):
    rows = herd(1, 5000, -0.1)
    answer = cli("watch", save(a=rows), "--floor", "50%", "--horizon", 4, "--json").json
    bands = answer["forecast"]["quantiles"]
    assert answer["forecast"]["times"] == [2020, 2021, 2022, 2023] and list(bands) == LEVELS
    assert (np.diff(list(bands.values()), axis=0) >= 0).all()
    assert bands["0.1"][-1] < rows[-1][1] * np.exp(-0.4) < bands["0.9"][-1]
    assert answer["trend"]["value"] == pytest.approx(-0.1, abs=3 * 0.03 / 19**0.5)
    assert answer["floor"] == pytest.approx(np.mean([row[1] for row in rows[-3:]]) / 2)
    assert (answer["predator_role"], answer["advice"], answer["fit"]) == ("not counted", None, None)
    assert preywatch.watch("herds.csv", floor="50%", horizon=4).count_risk == answer["count_risk"]


def test_five_counts_give_an_answer_and_four_do_not(cli):
    rows = herd(1, 500, 0)
    assert preywatch.watch(save(a=rows[:5])).level == "ok"
    assert "too few counts: 4" in preywatch.watch(save(a=rows[:4])).summary()["reason"]


def test_a_count_under_a_floor_in_percent_still_has_its_forecast(cli):
    result = preywatch.watch(save(a=[*herd(1, 500, 0)[:-1], (2019, 90, "no")]), floor="50%")
    assert result.level == "critical" and result.count_risk > 0.5


def test_an_ok_that_rests_on_unseen_animals_says_so(cli):
    rows = [(year, count, "no") for year, count in enumerate([0, 0, 0, 0, 0, 3], 2000)]
    result = preywatch.watch(save(a=rows))
    assert result.level != "ok" or "seem to miss animals" in result.findings[1]


def test_wide_error_bars_make_a_low_count_less_alarming(cli):
    def risk(lower, upper):
        rows = "".join(f"{year},100,95,105\n" for year in YEARS) + f"2020,45,{lower},{upper}"
        Path("elk.csv").write_text(f"year,elk,lwr,upr\n{rows}")
        return preywatch.watch("elk.csv", floor=40).risk

    assert risk(15, 135) < risk(44, 46) / 2


def test_sites_are_ranked_and_a_fault_at_one_stops_no_other(cli):
    typo = [(2000, "1o0", "no"), *herd(4, 100, 0)[1:]]
    save(few=herd(3, 50, 0)[:2], safe=herd(1, 900, 0), typo=typo, sinking=herd(2, 300, -0.12))
    series = cli("watch", "herds.csv", "--by", "herd", "--floor", 20, "--json").json["series"]
    assert [(site["name"], site["level"]) for site in series] == [
        ("sinking", "critical"), ("safe", "ok"), ("few", "unknown"), ("typo", "unknown"),
    ]  # fmt: skip
    assert "too few" in series[2]["reason"] and "'1o0'" in series[3]["reason"]
    assert all(site.keys() == series[0].keys() for site in series)
    assert (
        preywatch.watch("herds.csv", where={"herd": "sinking"}, floor=20).risk == series[0]["risk"]
    )


def test_sites_that_can_be_saved_come_first_and_each_alarm_has_its_reasons(cli):
    sites = {
        "gone": [9, 6, 4, 2, 1, 0, 0, 0],
        "steady": [500, 510, 495, 505, 490, 500, 508, 497],
        "vanished": [30, 22, 15, 9, 6, 4, 2, 0],
        "falling": [9000, 6300, 4400, 3100, 2200, 1500, 1060, 740],
        "last": [40, 25, 16, 10, 6, 4, 2, 1],
    }
    rows = zip(YEARS, *sites.values(), [0.9, 1] * 4, strict=False)
    lines = [["year", *sites, "cover"], *rows]
    Path("wide.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    answer = cli("watch", "wide.csv", "--by", "columns", "--json").json
    reasons = {site["name"]: site["reasons"] for site in answer["series"]}
    assert list(reasons) == ["last", "falling", "vanished", "steady", "gone"]
    assert "few" in reasons["last"] and "decline" in reasons["falling"] and not reasons["steady"]
    assert answer["unused"] == ["cover"] and "1 long gone" in answer["findings"][0]


def test_a_ranking_keeps_no_futures(cli):
    """Those of one site are 4,000 rows of at least ten numbers: 320 kB."""
    ranking = preywatch.watch(save(a=herd(1, 300, 0), b=herd(2, 300, -0.1)), by="herd")
    assert len(pickle.dumps(ranking)) < 2 * 100_000


def test_the_futures_of_a_pair_are_played_again_as_they_were(cli):
    counts = preywatch.read_counts("hare-lynx")
    rows = zip(counts.times, *counts.counts.values(), strict=True)
    Path("a.csv").write_text(
        "site,year,hare,lynx\n" + "".join(f"a,{t},{x},{y}\n" for t, x, y in rows)
    )
    alone = preywatch.watch("a.csv", scale=100, horizon=5, model="classic")
    (ranked,) = preywatch.watch("a.csv", scale=100, horizon=5, model="classic", by="site").series
    assert "counts" not in vars(ranked.forecast.paths)
    assert (ranked.forecast.paths.counts == alone.forecast.paths.counts).all()


@pytest.mark.parametrize("effect", [0, 0.12])
def test_control_is_advised_only_where_it_was_seen_to_work(cli, effect):
    herds = {f"h{seed}": herd(seed, 400, -0.12, effect) for seed in range(4)}
    result = preywatch.watch(save(**herds), by="herd", control="culled", floor="60%")
    assert result.control_effect.low < effect < result.control_effect.high
    assert "no experiment" in result.findings[-1]
    worst = result.series[0].summary()
    assert worst["level"] != "ok" and (worst["advice"] is not None) == (effect > 0)
    medians = [one["forecast"]["quantiles"]["0.5"][-1] for one in (worst, worst["with_control"])]
    assert np.log(medians[1] / medians[0]) / 5 == pytest.approx(effect, abs=0.04)


def test_animals_removed_stand_for_control(cli):
    rows = [(year, count, 6 * (said == "yes")) for year, count, said in herd(1, 400, -0.1, 0.15)]
    effect = preywatch.watch(save(a=rows), removed="culled").control_effect
    assert effect.low < 0.15 < effect.high and effect.low > 0


def test_the_report_of_many_sites_repeats_itself_and_keeps_names_as_text(cli):
    odd = "=<script>$x^$"
    save(**{odd: herd(1, 300, -0.1, 0.1), "few": herd(2, 50, 0)[:1]})
    flags = ["--by", "herd", "--control", "culled", "--floor", "50%"]
    assert odd in cli("watch", "herds.csv", *flags, "--out", "out").out
    page = Page("out/report.html")
    assert "script" not in page.tags and odd in page.texts and "img" in page.tags
    for table in Path("out").glob("*.csv"):
        assert table.read_text().splitlines()[1].startswith(f"'{odd}")
    saved = json.loads(Path("out/summary.json").read_text())
    assert cli(*page.command, "--json").json.items() <= saved.items()
    cli("watch", save(a=herd(1, 300, 0)), "--out", "out", "--overwrite")
    assert not Path("out/ranking.csv").exists() and Path("out/forecast.png").exists()


def test_one_species_needs_no_compiler(cli):
    script = "import sys, preywatch; preywatch.watch('herds.csv'); sys.exit('numba' in sys.modules)"
    save(a=herd(1, 300, -0.1))
    root = str(Path(preywatch.__file__).parents[1])
    subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[:0] = [{root!r}]; {script}"], check=True
    )
