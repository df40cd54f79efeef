"""Text files in any encoding: always the right numbers, and the right names or a doubt."""
# ruff: noqa: RUF001

import codecs
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

import preywatch
from preywatch import InputError, read_counts
from surveillance.spreadsheets.files.encodings import to_text
from tests.surveillance.surveys.simulated import orbit

ROWS = [f"{1990 + t};{x:.0f};{y:.0f}" for t, (x, y) in enumerate(10 * orbit(range(12)))]
POLISH = "Rok;Zając;Ryś"


def survey(heading, line_end="\r\n"):
    return line_end.join([heading, *ROWS, ""])


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "counts.csv").write_bytes(content)
        return tmp_path / "counts.csv"

    return saved


@pytest.mark.parametrize(
    ("heading", "encoding", "line_end"),
    [
        ("Année;Lièvre;Lynx boréal", "mac-roman", "\r"),
        ("Année;Lièvre;Lynx boréal", "mac-roman", "\n"),
        ("Jahr;Mäuse;Füchse", "cp850", "\r\n"),
        (POLISH, "cp1250", "\r\n"),
        ("Yıl;Tavşan;Vaşak", "cp1254", "\r\n"),
        ("Metai;Kiškis;Lūšis", "cp1257", "\r\n"),
        ("Έτος;Λαγός;Λύγκας", "cp1253", "\r\n"),
        ("Год;Заяц;Рысь", "cp1251", "\r\n"),
        ("年;ウサギ;キツネ", "shift-jis", "\r\n"),
        ("年份;野兔;猞猁", "gbk", "\r\n"),
        ("年份;野兔;山貓", "big5", "\r\n"),
        ("연도;토끼;스라소니", "cp949", "\r\n"),
    ],
)
def test_names_come_out_right_and_the_encoding_is_mentioned(saved, heading, encoding, line_end):
    counts = read_counts(saved(survey(heading, line_end).encode(encoding)))
    assert [counts.prey, counts.predator] == heading.split(";")[1:]
    assert counts.counts[counts.prey][0] == 340
    assert "If names look wrong, give --encoding" in counts.notes[-1]


def saved_headings(name):
    """Each line of the file has some encodings, and headings to save in each that can hold them."""
    for line in (Path(__file__).parent / "headings" / name).read_text("utf-8").splitlines():
        encodings, headings = line.split(": ")
        for encoding in encodings.split():
            for heading in headings.split(" | "):
                for line_end in ["\r", "\n"] if encoding.startswith("mac") else ["\r\n"]:
                    with suppress(UnicodeEncodeError):
                        yield heading, survey(heading, line_end).encode(encoding)


@pytest.mark.long
@pytest.mark.parametrize("name", ["common.txt", "uncommon.txt", "held-out.txt"])
def test_most_headings_are_guessed_and_few_are_wrong_without_a_doubt(name):
    """Never tune the guess on held-out.txt: the figures in the docs rest on that."""
    tally = Counter()
    for heading, content in saved_headings(name):
        text, notes = to_text(content, Path(name), None)
        assert text.split("\n")[1:-1] == ROWS
        right, doubted = text.startswith(f"{heading}\n"), "which is a guess" in "".join(notes)
        tally["right" if right else "doubted" if doubted else "wrong"] += 1
    print(name, tally)
    assert tally["right"] > 0.93 * tally.total() and tally["wrong"] < 0.02 * tally.total()


def test_a_doubt_names_the_flag_that_settles_it(saved):
    path = saved(survey("Year;Šaran;Štuka").encode("cp852"))
    assert "may be 'Šaran' (--encoding cp852)" in read_counts(path).notes[-1]
    told = read_counts(path, encoding="cp852")
    assert told.prey == "Šaran" and "encoding" not in " ".join(told.notes)


def test_a_question_about_garbled_names_points_to_the_flag(saved):
    with pytest.raises(InputError, match=r"there is no 'Šaran'.*--encoding cp852"):
        read_counts(saved(survey("Year;Šaran;Štuka").encode("cp852")), prey="Šaran")


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850"])
def test_a_hard_space_still_groups_thousands(saved, encoding, line_end):
    text = survey("Year;Hare;Lynx", line_end).replace(";340;", ";1\xa0340;")
    assert read_counts(saved(text.encode(encoding))).counts["Hare"][0] == 1340


@pytest.mark.parametrize("separator", ";,\t|")
def test_a_dash_does_not_swallow_the_separator_after_it(saved, separator):
    text = survey("Year;Hare;Lynx").replace(";340;", ";–;").replace(";", separator)
    assert read_counts(saved(text.encode("cp1252"))).counts["Lynx"][0] == 60


def test_no_byte_in_a_name_costs_the_numbers(saved):
    for byte in range(128, 256):
        content = survey("Year;Hare ?;Lynx").encode().replace(b"?", bytes([byte]))
        assert [series[0] for series in read_counts(saved(content)).counts.values()] == [340, 60]


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + survey(POLISH).encode() + b"# caf\xe9",
        survey(POLISH).encode() + "# żółć ".encode() + b"\xe9",
        survey(POLISH).encode() + bytes(20),
        survey(POLISH).encode("utf-16") + b"\n",
    ],
    ids=["marked, with a stray byte", "with a stray byte", "padded", "half a letter"],
)
def test_slight_damage_costs_nothing(saved, content):
    counts = read_counts(saved(content))
    assert (counts.prey, len(counts.times)) == ("Zając", 12)


@pytest.mark.parametrize("name", ["klingon", "", "hex", "rot13", "undefined", "a\0b", 1234])
def test_a_bad_name_is_answered_with_good_ones(name):
    with pytest.raises(InputError, match=r"--encoding: .* is not an encoding.*cp1250"):
        read_counts("hare-lynx", encoding=name)


@pytest.mark.parametrize(
    ("true", "given", "offered"),
    [
        ("cp1250", "utf-8", "cp1250"),
        ("cp1250", "utf-16", "cp1250"),
        ("utf-16", "cp1250", "utf-16"),
        ("utf-8-sig", "cp1250", "utf-8-sig"),
    ],
)
def test_an_encoding_that_does_not_fit_is_refused(saved, true, given, offered):
    with pytest.raises(InputError, match=f"counts.csv: .* encoding {given}.* read as {offered};"):
        read_counts(saved(survey(POLISH).encode(true)), encoding=given)


@pytest.mark.parametrize("command", ["fit", "watch"])
def test_the_commands_and_their_functions_take_an_encoding(cli, saved, command):
    path = saved(survey(POLISH).encode("iso8859-16"))  # which is never guessed
    done = cli(command, path, "--encoding", "ISO-8859-16", "--model", "classic", "--json")
    assert done.json["prey"] == "Zając"
    result = getattr(preywatch, command)(path, encoding="iso8859-16", model="classic")
    assert result.summary()["prey"] == "Zając"
    with pytest.raises(InputError, match="read already"):
        getattr(preywatch, command)(read_counts(path), encoding="cp1250")
