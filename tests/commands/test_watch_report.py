"""What a reviewer of `watch` is given to check it by."""

import numpy as np
import pytest

import preywatch
from preywatch.commands.watch import report_tables
from tests.surveillance.surveys.test_scenarios import FALLING, alone


def test_the_interval_is_what_the_counts_leave_open_and_more_futures_do_not_narrow_it():
    few, many = (
        preywatch.watch(alone(FALLING), floor=70, replicates=number).summary()
        for number in (100, 40_000)
    )
    low, high = many["interval"]
    assert low < many["risk"] < high and high - low > 0.2  # the futures' noise alone is 0.01
    assert few["interval"] == pytest.approx(many["interval"], abs=0.07)


def test_the_json_has_the_evidence():
    answer = preywatch.watch(alone(FALLING), floor=70).summary()
    changes = np.diff(np.log(FALLING))
    assert sum(answer["weights"].values()) == pytest.approx(1)
    assert answer["dennis"]["trend"] == pytest.approx(changes.mean())
    assert answer["dennis"]["variance"] == pytest.approx(changes.var())
    for key in ("recent_trend", "real_variation", "counting_error"):
        assert answer[key]["low"] < answer[key]["value"] < answer[key]["high"]
    assert "risk" in answer["reasons"] and answer["unused"] == []


def test_the_counts_are_shown_as_they_were_read(tmp_path):
    rows = ["Year,Moose,Wolves,Cull", "1990,1200.5,9,no", "1991,,8,yes", "1992,0,,no"]
    (path := tmp_path / "a.csv").write_text("\n".join(rows))
    table = report_tables.counts_as_read(preywatch.watch(path, control="Cull")._history, None)
    assert table.headings == ("Year", "Moose", "Wolves", "Control")
    assert table.rows == [
        ("1990", "1,200.5", "9", "no"),
        ("1991", "", "8", "yes"),
        ("1992", "0", "", "no"),
    ]
