"""A word may suggest what a column is, but no column is lost unseen and no guess is kept quiet."""

from pathlib import Path

import numpy as np
import pytest

import preywatch
from preywatch import InputError
from surveillance.spreadsheets.choices import Choices
from surveillance.spreadsheets.columns.lag import CLEAR_LAG, lag
from surveillance.spreadsheets.counts import read_sites
from surveillance.surveys.history import SiteHistory
from tests.surveillance.surveys.simulated import orbit

FALLING = [88, 74, 61, 52, 40, 33, 24, 17, 12, 8, 5, 3]
STEADY = [41, 44, 39, 45, 42, 40, 46, 43, 41, 44, 42, 45]
EFFORT = [80, 80, 90, 80, 90, 70, 90, 90, 85, 75, 80, 95]
COVER = [0.98, 0.91, 1, 0.95, 1, 0.88, 0.97, 1, 0.93, 1, 0.96, 0.99]
LOGS = np.log(FALLING).round(4)


@pytest.fixture
def write(tmp_path):
    def write(heading, *columns):
        rows = zip(range(2011, 2099), *columns, strict=False)
        lines = [heading, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "counts.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "counts.csv"

    return write


@pytest.fixture
def read(write):
    return lambda heading, *columns, **flags: preywatch.read_counts(
        write(heading, *columns), **flags
    )


def prey_of(counts):
    return counts.counts[counts.prey].tolist()


@pytest.mark.parametrize(
    "name",
    [
        "South Island robin", "Snow goose", "Rain frog", "Snow petrel", "SanJuanIslands",
        "Harvest mouse", "Winter wren", "Day gecko", "High brown fritillary", "Log skink",
        "Leopard frog", "Tiger salamander", "Herd size", "Colony count", "Robin index",
        "Max count", "Winter count", "Lower Hutt", "T. urticae", "Site A", "Wolf Creek",
        "Snow tahr", "Grass snake", "Birds per 100 traps", "Transect count", "Schneehase",
        "Lièvre des neiges", "Ganso de nieve", "Lumikiuru", "ユキウサギ", "Белая куропатка",
    ],
)  # fmt: skip
def test_no_word_in_its_name_hides_the_prey(read, name):
    assert prey_of(read(f"Year,{name}", FALLING)) == FALLING
    for counts in (
        read(f"Year,{name},Stoat", FALLING, STEADY),
        read(f"Year,Snow leopard,{name}", STEADY, FALLING),
    ):
        assert (counts.prey, prey_of(counts), counts.unused) == (name, FALLING, ())
        assert counts.predator and counts.times[0] == 2011


@pytest.mark.parametrize(
    "name",
    [
        "routeCov", "Canopy cover", "Traps", "trap_nights", "Trap days", "Hours", "n_observers",
        "km surveyed", "Winter snow", "Rain (mm)", "Snow depth", "wolf kill rate", "Stoat traps",
        "Spotlight km", "Search time", "Forest area", "Sample size",
        "Fallennächte", "Schneehöhe", "Deckungsgrad", "Neige", "Effort de piégeage", "Esfuerzo",
        "cobertura vegetal", "Inspanning", "Nederbörd", "Wysiłek", "Teplota", "Ловушко-сутки",
        "Κάλυψη", "調査努力量", "植被盖度", "강수량", "อุณหภูมิ", "מאמץ",
    ],
)  # fmt: skip
def test_effort_cover_and_weather_are_no_animals(read, name):
    for heading, flags in (("Kakariki", {}), ("count", {"prey": "count"})):
        counts = read(f"Year,{name},{heading}", EFFORT, FALLING, **flags)
        assert (prey_of(counts), counts.predator, counts.others) == (FALLING, None, {})
        assert counts.unused == (name,) and f"not used: '{name}'." in counts.notes[-1]
    with pytest.raises(InputError, match="seems to hold"):
        read(f"Year,{name}", EFFORT)


@pytest.mark.parametrize("name", ["count", "Kakariki", "Aantal"])
@pytest.mark.parametrize("counts", [[0] * 12, [1] * 8 + [0] * 4, [4] * 12])
def test_counts_that_hardly_vary_are_still_the_counts(read, name, counts):
    assert prey_of(read(f"year,{name},routeCov", counts, COVER)) == counts


def test_the_times_need_no_heading(read):
    assert read(",warbler", FALLING).prey == "warbler"


def test_a_share_is_not_taken_for_the_animals_beside_it(read):
    counts = read("year,Kakariki,xq", FALLING, COVER)
    assert (counts.prey, counts.predator, counts.unused) == ("Kakariki", None, ("xq",))


@pytest.mark.parametrize(
    ("heading", "first"),
    [
        ("Robin,Wren", FALLING), ("Kakariki,Rat", FALLING), ("Kiwi,Deer", FALLING),
        ("Kakariki,Rat,Stoat", FALLING), ("Snow goose,Lemming,Arctic fox", FALLING),
        ("Island fox,Golden eagle", FALLING), ("Island,Mainland", FALLING),
        ("Kakariki,Stoat", COVER), ("Kakariki,Stoat", [1, 1, 0, 1] * 3),
        ("Kakariki survival,Stoat", FALLING), ("Tahr of the snow,Stoat", FALLING),
        ("Packs,Wolves", FALLING), ("Winter,Summer", FALLING),
    ],
)  # fmt: skip
def test_a_guess_at_the_prey_is_asked_about(read, heading, first):
    columns = [first, STEADY, EFFORT][: heading.count(",") + 1]
    name = heading.split(",")[0]
    with pytest.raises(InputError, match="--prey"):
        read(f"Year,{heading}", *columns)
    assert prey_of(read(f"Year,{heading}", *columns, prey=name)) == first


@pytest.mark.parametrize("heading", ["herd", "name"])
def test_sites_that_are_named_after_animals_are_no_prey_and_predator(tmp_path, heading):
    names = ["Elk", "Wolverine", "Banff", "Takla", "Tonquin"]
    rows = [f"{name},{2000 + n},{c + len(name)}" for name in names for n, c in enumerate(STEADY)]
    (path := tmp_path / "herds.csv").write_text("\n".join([f"{heading},year,count", *rows]))
    with pytest.raises(InputError, match=f'--by "{heading}"'):
        preywatch.read_counts(path)


@pytest.mark.parametrize("flags", [{}, {"prey": "Hare"}])
def test_a_predator_needs_a_name_or_a_lag_to_mark_it(read, flags):
    counts = read("Year,Hare,Xq", FALLING, STEADY, **flags)
    assert (counts.predator, list(counts.others), counts.unused_but([])) == (None, ["Xq"], ["Xq"])
    counts = read("Year,Hare,Xq", *orbit(np.arange(20.0)).T, **flags)
    assert "the predator 'Xq' (because it lags)" in counts.notes[0]


def test_as_given_is_said_only_of_what_was_given(read, write):
    counts = read("Year,Robin,Stoat", FALLING, STEADY, prey="Robin")
    assert "'Robin' (as given) and the predator 'Stoat' (by its name)" in counts.notes[0]
    fit = preywatch.fit(write("Year,Hare,Xq", FALLING[:6], STEADY), prey="Hare", model="classic")
    assert "'Xq' (as the only other counts)" in fit.counts.notes[0]


def test_sites_that_drift_apart_seldom_seem_to_lag():
    """Three standard errors either way would be 0.3%; the steps of a walk are not independent."""
    dice = np.random.default_rng(1)
    walks = np.exp(dice.normal([-0.2, 0.1], 0.15, (500, 15, 2)).cumsum(axis=1))
    assert np.mean([abs(lag(np.arange(15.0), walk)) >= CLEAR_LAG for walk in walks]) < 0.03


@pytest.mark.parametrize(
    "heading",
    [
        "Mink removed,Traps", "catch,effort", "Voles caught,Trap nights", "Deer shot,Hours",
        "Fang,Aufwand", "Capturas,Trampas", "Улов,Усилие", "捕獲数,努力量",
    ],
)  # fmt: skip
def test_catch_and_effort_are_said_to_be_so(read, heading):
    with pytest.raises(InputError, match=r"holds catch .* and effort"):
        read(f"Week,{heading}", FALLING, EFFORT)
    counts = read(f"Week,{heading}", FALLING, EFFORT, prey="2")
    assert counts.predator is None and any(note.endswith("?") for note in counts.notes)


def test_counts_beside_a_catch_of_predators_are_read(read):
    counts = read("Year,Kakariki,Stoats trapped,Trap nights", FALLING, STEADY, EFFORT)
    assert (counts.predator, counts.unused) == (None, ("Stoats trapped", "Trap nights"))


def test_effort_that_varies_much_is_pointed_out(read):
    assert "from 3 to 88" in read("Year,Count,Observers", STEADY, FALLING).notes[1]


@pytest.mark.parametrize("name", ["log_count", "logN", "log(hares)", "logcount", "Robin (log)"])
def test_logarithms_of_an_unknown_base_are_asked_about(read, name):
    with pytest.raises(InputError, match="give --log"):
        read(f"year,{name}", LOGS)
    assert prey_of(read(f"year,{name}", LOGS, log=True)) == FALLING


@pytest.mark.parametrize(
    ("name", "logs"),
    [
        ("ln_count", LOGS),
        ("log10 N", np.log10(FALLING).round(3)),
        ("ln(count+1)", np.log1p(FALLING)),
    ],
)
def test_logarithms_that_name_their_base_are_undone(read, name, logs):
    counts = read(f"year,{name}", logs)
    assert prey_of(counts) == FALLING and "turned back" in counts.notes[1]


def test_logarithms_of_densities_limits_and_zeros(read):
    densities = np.array(FALLING) / 70
    logs = np.log(densities)
    counts = read("year,y,lower,upper", [*logs[:-1], "-Inf"], logs - 1, logs + 1, log=True)
    assert prey_of(counts) == pytest.approx([*densities[:-1], 0])
    assert counts.lower == pytest.approx(densities / np.e)
    assert read("year,count,log_count", FALLING, LOGS).unused == ("log_count",)
    with pytest.raises(InputError, match="Leave out --log"):
        read("year,count", FALLING, log=True)


@pytest.mark.parametrize(
    ("cell", "code"), [("-1", -1), ("-1.0", "-1"), ("9999", [-9, 9999]), ("NC", "nc"), (2013, 2013)]
)
def test_a_code_for_no_count(read, cell, code):
    counts = read("year,count", [88, cell, *FALLING[2:]], missing=code)
    assert np.isnan(prey_of(counts)).tolist() == [False, True] + [False] * 10


def test_the_report_repeats_the_new_flags(cli, write):
    from tests.commands.test_fit_and_watch import Page

    path = write("year,North,South", [*LOGS[:5], -99, *LOGS[6:]], np.log(STEADY))
    assert "--missing -99" in cli("watch", path, "--log", "--by", "columns").out
    cli("watch", path, "--log", "--missing", -99, "--by", "columns", "--out", "out")
    again = cli(*Page(Path("out/report.html")).command, "--json").json
    assert [(s["name"], s["observations"]) for s in again["series"]] == [
        ("North", 11),
        ("South", 12),
    ]


@pytest.mark.parametrize(
    "names", ["101,102,103", "N,S,E", "Hutt,Upper Hutt,Lower Hutt", "Mount Snow,Catch Bay,Plot 3"]
)
def test_a_site_may_have_any_name(write, names):
    sites = read_sites(write(f"Year,{names}", FALLING, STEADY, EFFORT), Choices.of(by="columns"))
    assert [site.name for site in sites] == names.split(",")


def test_each_column_may_be_a_site(write):
    heading = (
        "Year,Fox Island,Snow Lake,Snow Lake lower,Snow Lake upper,Gone,Total,Observers,Stoats"
    )
    limits = [n - 2 for n in STEADY], [n + 2 for n in STEADY]
    path = write(heading, FALLING, STEADY, *limits, [0] * 12, EFFORT, EFFORT, EFFORT)
    sites = read_sites(path, Choices.of(by="columns", predator="Stoats"))
    assert [(site.name, prey_of(site.counts)) for site in sites] == [
        ("Fox Island", FALLING), ("Snow Lake", STEADY), ("Gone", [0] * 12),
    ]  # fmt: skip
    counts = sites[1].counts
    assert counts.unused == ("Total", "Observers") and counts.lower.tolist() == limits[0]
    assert counts.counts[counts.predator].tolist() == EFFORT


@pytest.mark.parametrize(
    ("columns", "indices"),
    [
        ([FALLING, STEADY, [n + 0.5 for n in STEADY]], False),
        ([FALLING, [n / 7 for n in FALLING], [n / 7 for n in STEADY]], True),
        ([FALLING, STEADY, [n / 100 for n in STEADY]], True),
    ],
)
def test_sites_are_all_animals_or_all_an_index(write, columns, indices):
    sites = read_sites(write("Year,Aa,Bb,Cc", *columns), Choices.of(by="columns"))
    assert [SiteHistory(site.counts).is_index for site in sites] == [indices] * 3


def test_a_stray_index_among_many_sites_leaves_the_rest_their_last_animal(write):
    path = write("Year," + ",".join(f"Site {n}" for n in range(12)), COVER, *[FALLING] * 11)
    sites = read_sites(path, Choices.of(by="columns"))
    assert [SiteHistory(site.counts).is_index for site in sites] == [True] + [False] * 11


@pytest.mark.parametrize(
    "heading", ["Population (% of 1970)", "Relative abundance (%)", "Occupancy rate", "Trend index"]
)
def test_a_lone_share_of_the_population_is_read_as_an_index(write, heading):
    counts = preywatch.read_counts(write(f"Year,{heading}", FALLING))
    assert counts.counts[counts.prey].tolist() == FALLING and SiteHistory(counts).is_index
    beside = preywatch.read_counts(write(f"Year,{heading},Voles", FALLING, STEADY))
    assert (beside.prey, beside.unused) == ("Voles", (heading,))


@pytest.mark.parametrize("heading", ["% cover", "Growth rate", "Survival (%)", "Drought index"])
def test_a_lone_share_of_something_else_is_no_count(write, heading):
    with pytest.raises(InputError, match="seems to hold a measurement"):
        preywatch.read_counts(write(f"Year,{heading}", FALLING))
