"""Count files as people save them: the right numbers, or a question, and never a misreading."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from preywatch import InputError, read_counts
from tests.surveillance.surveys.simulated import orbit

YEARS = [2001, 2002, 2003, 2004, 2005, 2006]
HARES = [30.5, 47.0, 70.25, 77.0, 36.5, 20.0]
LYNX = [4.0, 6.5, 0.0, 35.0, 59.5, 41.0]
ROWS = list(zip(YEARS, HARES, LYNX, strict=True))


def lines(form, rows=ROWS):
    return "".join(form.format(t=t, x=x, y=y) + "\n" for t, x, y in rows)


PLAIN = "Year,Hare,Lynx\n" + lines("{t},{x},{y}")
COMMAS = lines("{t};{x};{y}").replace(".", ",")
LAYOUTS = {
    "plain": PLAIN,
    "predator first, spaces": "# From a report, 1999, 2000\nYear, Lynx, Hare\n"
    + lines("{t}, {y}, {x}"),
    "tabs": PLAIN.replace(",", "\t"),
    "decimal commas": '"Year";"Hare";"Lynx"\n' + COMMAS,
    "decimal commas between spaces": "Year Hare Lynx\n" + COMMAS.replace(";", " "),
    "quoted decimal commas": 'Year,Hare,Lynx\n"'
    + COMMAS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "aligned text": "Year   Hare    Lynx\n----  -----  -----\n" + lines("{t} {x:7} {y:7}"),
    "heading in a comment": "# Year Hare Lynx\n" + lines("{t} {x} {y}"),
    "markdown": "| Year | Hare | Lynx |\n|---|---|---|\n" + lines("| {t} | {x} | {y} |"),
    "row names from R": '"Year" "Hare" "Lynx"\n'
    + "".join(f'"{t - 2000}" {t} {x} {y}\n' for t, x, y in ROWS),
    "title, units, totals": "Winter survey\n\n,MAMMALS,\nYear,Hare,Lynx\n(yr),(animals),(animals)\n"
    + lines("{t},{x},{y}")
    + ",,\nTotal,281.25,146\nSource: wardens\n",
    "any order": "Year,Hare,Lynx\n" + lines("{t},{x},{y}", ROWS[3:] + ROWS[2::-1]),
    "extra columns": ",Year,Hare,Hare,Hare SE,kill rate,Lynx,Notes\n"
    + lines('1,{t},{x},{x},{y},N/A,{y},"cold, wet"'),
    "a note of two lines": "Year,Notes,Hare,Lynx\n" + lines('{t},"cold\nwet",{x},{y}'),
    "ditto marks": "Year,Hare,Lynx,Notes\n" + lines('{t},{x},{y},"'),
    "long": "Paper,Year,Species,width,individuals\n"
    + lines("A,{t},Hare ,,{x}\nA,{t},Lynx,,{y}\nA,{t},Fir,0.5,8"),
    "time across": "\n".join(
        ",".join(map(str, row)) for row in (["Year", *YEARS], ["Hare", *HARES], ["Lynx", *LYNX])
    ),
    "second page, swapped": "Year,Hare,Lynx\n"
    + lines("{t},{x},{y}", ROWS[:3])
    + "Year,Lynx,Hare\n"
    + lines("{t},{y},{x}", ROWS[3:]),
    "a remark among the rows": PLAIN.replace("2004", "new warden,new method\n2004"),
    "an observer called Max": "By,Year,Hare,Lynx\n" + lines("Max,{t},{x},{y}"),
    "a row twice": PLAIN + lines("{t},{x},{y}", ROWS[:1]),
    "winters": "Winter,Hare,Lynx\n"
    + "".join(f"{t}/{(t + 1) % 100:02},{x},{y}\n" for t, x, y in ROWS),
    "dates": "Date,Hare,Lynx\n" + lines("01/01/{t},{x},{y}"),
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="counts.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_counts(path, **options)

    return read


def assert_hare_and_lynx(counts):
    assert (counts.prey, counts.predator, counts.time_unit) == ("Hare", "Lynx", "year")
    assert counts.times.tolist() == YEARS
    assert (counts.counts["Hare"].tolist(), counts.counts["Lynx"].tolist()) == (HARES, LYNX)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_counts(read, layout):
    assert_hare_and_lynx(read(LAYOUTS[layout]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_other_languages(read, encoding):
    counts = read(f"Année;Lièvres;Lynx\n{COMMAS}".replace("\n", "\r\n").encode(encoding))
    assert counts.counts["Lièvres"].tolist() == HARES


@pytest.mark.parametrize("gap", ["", "NA", "N/A", "-", "?", "nan", "NA yet"])
def test_a_missing_count_is_nan_and_is_mentioned(read, gap):
    counts = read(PLAIN.replace("30.5", gap).replace("77.0,35.0", f"{gap},{gap}"))
    assert np.isnan(counts.counts["Hare"]).tolist() == [1, 0, 0, 1, 0, 0]
    assert "Missing counts: 3 of 12." in counts.notes


def test_a_hole_in_aligned_text_stays_in_its_column(read):
    counts = read(LAYOUTS["aligned text"].replace("47.0", "    "))
    assert np.isnan(counts.counts["Hare"][1]) and counts.counts["Lynx"][1] == 6.5


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_without_a_heading_the_series_that_lags_is_the_predator(read, order):
    sizes = orbit(np.arange(20.0)).round(1)
    counts = read("".join(f"{t} {row[order[0]]} {row[order[1]]}\n" for t, row in enumerate(sizes)))
    assert counts.counts[counts.prey].tolist() == sizes[:, 0].tolist()
    assert f"'column {2 + order[0]}' and the predator" in counts.notes[0]


def moose(separator, *cells):
    rows = [("Year", "Moose", "Wolves"), *((2001 + i, c, 20 + i) for i, c in enumerate(cells))]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("text", "options", "last"),
    [
        (moose(",", 870, 985, '"1,234"'), {}, 1234),
        (moose(";", 870, 985, "1.234"), {}, 1234),
        (moose(";", "0,5", "2,25", "1,234"), {}, 1.234),
        (moose("\t", "900.5", "1,100", "1,234"), {}, 1234),
        (moose(";", "1.100,5", "1.200", "1.234"), {}, 1234),
        (moose(";", "1 100", "1\u00a0200", "1'234"), {}, 1234),
        (moose(",", "1.100", "1.200", "1.234"), {}, 1.234),
        (moose(";", "1,100", "1,200", "1,234"), {"decimal": "comma"}, 1.234),
        (moose(";", "1,100", "1,200", "1,234"), {"decimal": "point"}, 1234),
    ],
)
def test_the_rest_of_the_file_settles_what_1234_is(read, text, options, last):
    assert read(text, **options).counts["Moose"][-1] == last


def dated(*dates):
    return "Date;Hare;Lynx\n" + "".join(f"{date};{9 + i};{i}\n" for i, date in enumerate(dates))


@pytest.mark.parametrize(
    ("dates", "options"),
    [
        (("03/04/2020", "05/04/2020", "13/04/2020"), {}),
        (("04/03/2020", "04/05/2020", "04/13/2020"), {}),
        (("03.04.20", "05.04.20", "13.04.20"), {"dates": "dmy"}),
        (("3 April 2020", "Apr 5, 2020", "2020-04-13T00:00"), {}),
        (("20200403", "20200405", "20200413"), {}),
        (("43924", "43926", "43934"), {}),
        (("01/04/2020", "03/04/2020", "11/04/2020"), {"dates": "dmy"}),
    ],
)
def test_dates_become_days(read, dates, options):
    counts = read(dated(*dates), **options)
    assert (counts.times.tolist(), counts.time_unit) == ([0, 2, 10], "day")


@pytest.mark.parametrize(
    "parts", ["Month Oct Jan Apr", "Month 10 1 4", "Day 274 1 92", "Week 40 1 14"]
)
def test_a_year_and_a_part_of_it_make_one_time(read, parts):
    text = "Year,{},Hare,Lynx\n2019,{},5,1\n2020,{},6,2\n2020,{},7,3\n".format(*parts.split())
    assert read(text).times == pytest.approx([2019.75, 2020, 2020.25], abs=0.01)


SITES = "Site,Year,Hare,Lynx\n" + lines("north,{t},{x},{y}\nsouth,{t},{y},{x}")
MOVED = (
    "Site,Year,Hare,Lynx\n" + lines("a,{t},{x},{y}", ROWS[:3]) + lines("b,{t},{x},{y}", ROWS[3:])
)
STACKED = f"Trial A\n{PLAIN}\nTrial B\nYear,Hare,Lynx\n" + lines("{t},{y},{x}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            moose(";", "1,100", "1,200", "1,234"),
            "row 2: '1,100' may be 1.1 or 1100. Give --decimal",
        ),
        (moose("\t", "1.100", "1.200", "1.234"), "--decimal"),
        (moose(",", 870, 985, "1,234"), "row 4 does not have one cell to a column"),
        ("Year Hare Lynx\n1 20 3\n2 4\n3 17.5 5\n4 9 6\n", "row 3 does not have one cell"),
        (dated("03/04/2020", "05/04/2020", "11/04/2020"), "3 April 2020 .--dates dmy. or 4 March"),
        (dated("13/04/59", "13/04/70", "13/04/19"), "century"),
        (dated("13/04/2020", "04/14/2020", "15/04/2020"), "same form"),
        (SITES, "'north', 'south'.*--where \"Site=north\""),
        (MOVED, '--where "Site=a"'),
        (STACKED, '--where "block=1"'),
        (PLAIN + "2001,9,9\n", "row 2 and row 8 give different counts"),
        (PLAIN.replace("77.0", "-999"), "row 5: '-999' for 'Hare' is negative"),
        (PLAIN.replace("77.0", "7o"), "row 5: '7o' for 'Hare' is not a number"),
        (PLAIN.replace("77.0", "1e999"), "row 5.*outside"),
        (PLAIN.replace("2004", "2OO4"), "row 5 has the time '2OO4'"),
        (PLAIN.replace("2004", "#DIV/0!"), "row 5 has the time '#DIV/0!'"),
        (PLAIN.replace("2001", "#BEZUG!"), "row 2 has the time '#BEZUG!'"),
        (PLAIN.replace("2006", ""), "row 7 has counts but no time"),
        (PLAIN.replace("2001,30.5,4.0", "2001,many,few"), "row 2: 'many'"),
        (PLAIN.replace("2004,77.0,35.0", "2OO4,77.0?,35.0?"), "row 5"),
        ("Year,Hare,Lynx\n2001,5,1\n2002,6,2\n", "too few rows"),
        ("Year,Hare,Vole,Lynx\n" + lines("{t},{x},{t}1,{y}"), "--prey, from 'Hare', 'Vole'"),
        ("Year,Hare,Hare,Lynx\n" + lines("{t},{x},{t}1,{y}"), r"columns 2 \('Hare'\), 3"),
        ("Year,A,B\n" + lines("{t},{x},{x}1"), "Give --prey"),
        ("A,B,C\n" + lines("{x},{y},{x}1"), "Give --time"),
        ("Year,Hare,Lynx\n98,1,2\n99,3,4\n00,5,6\n", "century"),
        ("Year,Period,Hare,Lynx\n2001,1,5,1\n2001,2,6,2\n2002,1,7,3\n2002,3,7,3\n", "--time"),
        ("Month,Hare,Lynx\nJan,1,2\nFeb,3,4\nMar,5,6\n", "row 2 has the time 'Jan'"),
        ("", "no rows of counts"),
        (b"PK\x03\x04 cut off", "not a workbook"),
        ("t,Hare,Lynx\n" + "".join(f"{t},5,{t % 7}\n" for t in range(2001)), "limit is 2,000"),
        ("1,2,3\n" * 50_001, "limit of 50,000 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_could_be_misread_is_asked_about(read, text, message):
    with pytest.raises(InputError, match=f"counts.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SITES, {"where": {"site": "North"}}),
        (MOVED, {"where": {"Site": ["a", "b"]}}),
        (STACKED, {"where": {"block": "1"}}),
        ("Year,Vole,Hare,Lynx\n" + lines("{t},{t}1,{x},{y}"), {"prey": "hare"}),
        ("Year,Hare,Hare,Lynx\n" + lines("{t},{t}1,{x},{y}"), {"prey": "3", "time": "1"}),
        ("Year,Kind,Seen,Heard\n" + lines("{t},Hare,{x},{y}\n{t},Lynx,{y},1"), {"count": "Seen"}),
    ],
)
def test_the_flag_that_is_asked_for_works(read, text, options):
    assert_hare_and_lynx(read(text, **options))


def test_blocks_are_numbered_from_the_top_whatever_the_order_of_their_columns(read):
    other = "Year,Hare,Lynx\n" + lines("{t},1{x},1{y}")
    swapped = "Year,Lynx,Hare\n" + lines("{t},{y},{x}")
    assert_hare_and_lynx(read(other + swapped + other, where={"block": "2"}))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_searched_for_its_counts(tmp_path):
    counts = [
        ["Survey"],
        ["Date", "Hare", "Lynx"],
        *((datetime.date(t, 1, 1), *r) for t, *r in ROWS),
    ]
    weights = [["Year", "Weight", "Length"], *ROWS]
    found = read_counts(workbook(tmp_path / "a.xlsx", weights=weights, winter=counts))
    assert_hare_and_lynx(found)
    assert "sheet 'winter'" in found.notes[0]
    both = workbook(tmp_path / "b.xlsx", north=counts, south=counts[:-1])
    with pytest.raises(InputError, match="--sheet with one of 'north', 'south'"):
        read_counts(both)
    assert_hare_and_lynx(read_counts(both, sheet="north"))


def test_a_stored_number_is_never_in_doubt(tmp_path):
    rows = [["Year", "Hare", "Lynx"], [1, 870, 2], [2, 985, 3], [3, 1.234, 4]]
    assert read_counts(workbook(tmp_path / "a.xlsx", a=rows)).counts["Hare"][-1] == 1.234


def test_workbooks_that_would_fill_the_memory_are_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "sparse.xlsx")
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, 1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    for name in ("sparse.xlsx", "packed.xlsx"):
        with pytest.raises(InputError, match="the limit of"):
            read_counts(tmp_path / name)


SCRAPS = st.sampled_from(
    [*',;\t |"\n#-.:/%', "", "1,234", "1e400", "NA", "03/04/2020", "Year", "Lynx", "0", "²", "٣"]
)


@pytest.mark.long
@settings(
    max_examples=250, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(
    text=st.sampled_from([*LAYOUTS.values(), SITES, STACKED, dated("3/4/20", "5/4/20", "13/4/20")]),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), SCRAPS | st.text(max_size=3)), max_size=5
    ),
)
def test_any_damage_gives_sound_counts_or_a_clear_error(read, text, edits):
    for place, length, scrap in edits:
        at = int(place * len(text))
        text = text[:at] + scrap + text[at + length :]
    try:
        counts = read(text)
    except InputError as error:
        assert "counts.csv: " in str(error)
    else:
        assert (np.diff(counts.times) > 0).all()
        assert list(counts.counts) == [counts.prey, *filter(None, [counts.predator])]
        assert not any((c < 0).any() or np.isinf(c).any() for c in counts.counts.values())


@pytest.mark.parametrize("typed", ["20003", "203", "2103"])
def test_a_year_far_from_the_others_is_pointed_out(read, typed):
    assert not any("mistyped" in note for note in read(PLAIN.replace("2006", "2012")).notes)
    assert f"The time {typed} is far from" in read(PLAIN.replace("2003", typed)).notes[1]


def test_rows_of_a_misspelt_species_are_not_lost_unseen(read):
    long = "Year,Species,Count\n" + lines("{t},Hare,{x}\n{t},Lynx,{y}")
    counts = read(long.replace("2006,Hare", "2006,Haer").replace("2005,Hare", "2005,HARE"))
    assert counts.notes[-1] == "Rows for 'Haer' were not used."


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "counts.csv").write_text(PLAIN)
    assert_hare_and_lynx(read_counts("~/counts.csv"))
