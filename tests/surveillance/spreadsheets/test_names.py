import pytest

import preywatch
from surveillance.spreadsheets.names import readable

COUNTS = [(2000 + year, 90 - 3 * year + year % 3, 9 + year % 4) for year in range(8)]


def write(path, heading, row):
    path.write_text("\n".join([heading, *(row.format(*counts) for counts in COUNTS)]))
    return path


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Individuals_Prey", "prey"),
        ("pred_pop", "predators"),
        ("Red_fox_count", "Red fox"),
        ("HareCount", "Hare"),
        ("n.wolves", "wolves"),
        ("Number of hares (thousands)", "hares"),
        ("algae (10^6 cells/ml)", "algae"),
        ("MOOSE", "moose"),
        *((same, same) for same in ("count", "fir (west)", "P. caudatum", "McLaren", "N1")),
    ],
)
def test_a_heading_is_written_as_people_would(heading, name):
    assert readable(heading) == name


def test_findings_name_the_animal_and_the_keys_stay_those_of_the_file(tmp_path):
    heading = "Year,Prey,Individuals_Prey,Predator,Individuals_Predator"
    path = write(tmp_path / "flask.csv", heading, "{},Paramecium_aurelia,{},Didinium,{}")
    counts = preywatch.read_counts(path)
    assert list(map(counts.label, counts.pair)) == ["Paramecium aurelia", "Didinium"]
    summary = preywatch.watch(path, predator="none").summary()
    assert (summary["prey"], summary["predator"]) == ("Individuals_Prey", None)
    assert summary["findings"][0].startswith("Paramecium aurelia: ")


def test_two_columns_of_one_animal_keep_what_tells_them_apart(tmp_path):
    path = write(tmp_path / "elk.csv", "Year,elk_count,elk_total", "{},{},{}")
    counts = preywatch.read_counts(path, prey="2", predator="3")
    assert list(map(counts.label, counts.pair)) == ["elk count", "elk total"]


def test_the_column_offered_for_sites_parts_two_series_of_one_species(tmp_path):
    names = {1: "tit", 2: "tit", 3: "wren", 4: "swift"}
    rows = [f"{n},{name},{year},{n * one}" for n, name in names.items() for year, one, _ in COUNTS]
    (path := tmp_path / "birds.csv").write_text("\n".join(["series,species,year,count", *rows]))
    with pytest.raises(preywatch.InputError, match='--by "series"'):
        preywatch.read_counts(path)
