import pytest

import preywatch
from basics.typos import likely_meant
from basics.wording import plural
from world.scenario.tables import Species


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("imigration", "immigration"), ("birthrate", "birth_rate"), ("Deth-Rate", "death_rate"),
        ("sigth", "sight"), ("color", "colour"), ("maturity", "maturity_age"),
        ("emigration", None), ("min_age", None), ("growth_rate", None), ("birth_chance", None),
    ],
)  # fmt: skip
def test_only_a_likely_slip_is_matched_to_a_key(typed, meant):
    assert likely_meant(typed, set(Species.model_fields) - {typed}) == meant


def test_nor_does_a_long_dotted_key_make_another_word_a_slip():
    with pytest.raises(preywatch.InputError, match="Choose from: initial") as refusal:
        preywatch.load("awash", {"species.rabbit.min_age": 1})
    assert "Did you mean" not in str(refusal.value)


def test_plurals():
    names = "fox Wolf mouse goose mongoose moose fly monkey finch red_squirrel foxes Daphnia s1 Ryś"
    several = "foxes Wolves mice geese mongooses moose flies monkeys finches red_squirrels"
    assert list(map(plural, names.split())) == [*several.split(), *names.split()[-4:]]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Lièvre", "mac-roman"),
        ("Zając", "cp1250"),
        ("Λαγός", "cp1253"),
        ("Liebre ibérica", "cp850"),
    ],
)
def test_a_scenario_keeps_its_names_in_an_old_encoding(name, encoding, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes(f'[species."{name}"]\ninitial = 5\n'.encode(encoding))
    assert preywatch.load(path).names == (name,)


def test_a_path_copied_from_windows_explorer_is_found(tmp_path):
    (tmp_path / "mine.toml").write_text("[species.vole]\n")
    assert preywatch.load(f'\u202a"{tmp_path / "mine.toml"}"').names == ("vole",)
