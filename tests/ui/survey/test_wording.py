import ast
import re
from pathlib import Path

import pytest

import preywatch
import surveillance
from ui.survey.wording import REMEDIES, asked_about, in_window_words

SOURCES = [*Path(surveillance.__file__).parent.glob("s[pu]*/**/*.py")]
NEVER_IN_THE_WINDOW = ("--model", "--replicates")


def messages():
    """Every string in the source, with a word for whatever is filled in."""
    for node in (node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))):
        if isinstance(node, ast.JoinedStr):
            yield "".join(
                part.value if isinstance(part, ast.Constant) else "dmy" for part in node.values
            )
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def test_no_message_about_counts_names_a_flag_in_the_window():
    said = [text for text in messages() if re.search(r"(^|[ (])--\w", text)]
    assert len(said) > 30
    left = [text for text in map(in_window_words, said) if re.search(r"--(?!dmy)\w", text)]
    assert [text for text in left if not text.startswith(NEVER_IN_THE_WINDOW)] == []


def test_each_remedy_that_the_window_rewords_is_still_given():
    said = list(messages())
    assert [remedy for remedy in REMEDIES if not any(re.search(remedy, s) for s in said)] == []


def test_a_doubt_points_to_its_control(tmp_path):
    (path := tmp_path / "a--prey.csv").write_text(
        "year;elk\n2000;1.200\n2001;1.150\n2002;1.3\n2003;1,100"
    )
    with pytest.raises(preywatch.InputError) as refusal:
        preywatch.read_counts(path, decimal="comma")
    assert asked_about(str(refusal.value)) == ["decimal"]
    assert in_window_words(str(refusal.value), path) == (
        "A decimal comma does not fit 'elk', which has '1.3'. Set it to automatic."
    )
