import pytest

from basics.errors import InputError
from world.scenario import editing
from world.scenario.tables import Predation, Species
from world.storage.scenario_file import from_toml, load, to_toml

# Every way that a key can name a species, a link or another table.
WEB = """
name = "Everything"
refuge = [{x = 1, y = 1, width = 3, height = 3}]
predation = [
  {predator = "fox", prey = "vole", attack_rate = 0.01, conversion = 0.1},
  {predator = "fox", prey = "hare", attack_rate = 0.02, conversion = 0.2},
]
competition = [{species = "hare", rival = "vole", rate = 0.001}]
season = [
  {setting = "species.vole.birth_rate", amplitude = 0.5},
  {setting = "predation.1.attack_rate", amplitude = 0.2},
]
weather = [{setting = ["species.VOLE.birth_rate", "species.hare.birth_rate"], sd = 0.1}]
catastrophe = [
  {species = "vole", rate = 0.1, survival = 0.5},
  {species = ["vole", "hare"], rate = 0.2, survival = 0.6},
  {rate = 0.3, survival = 0.7},
]
intervention = [
  {time = 1, action = "cull", species = "vole", count = 5},
  {time = 2, action = "set", setting = "predation.fox.vole.attack_rate", value = 0.03},
  {time = 3, action = "restock", species = "hare", count = 7},
  {time = 4, action = "set", setting = "catastrophe.1.survival", value = 0.9},
]
uncertain = [
  {setting = "competition.rate", low = 0, high = 0.002},
  {setting = "intervention.1.value", low = 0.01, high = 0.04},
  {setting = "intervention.2.count", low = 5, high = 9},
  {setting = "season.1.amplitude", low = 0.1, high = 0.3},
]
monitor = {protect = ["vole", "hare"], floor = 3}
observed = {origin = 1990, times = [0, 1], counts = {vole = [1, 2], hare = [3, 4]}}

[species]
vole = {initial = 50, birth_rate = 2, colour = "#123456"}
hare = {initial = 40, birth_rate = 1, max_age = 6}
fox = {initial = 5, death_rate = 0.5, plural = "vixens"}
"""
WITHOUT_VOLES = """
name = "Everything"
refuge = [{x = 1, y = 1, width = 3, height = 3}]
predation = [{predator = "fox", prey = "hare", attack_rate = 0.02, conversion = 0.2}]
season = [{setting = "predation.fox.hare.attack_rate", amplitude = 0.2}]
weather = [{setting = ["species.hare.birth_rate"], sd = 0.1}]
catastrophe = [{species = ["hare"], rate = 0.2, survival = 0.6}, {rate = 0.3, survival = 0.7}]
intervention = [
  {time = 3, action = "restock", species = "hare", count = 7},
  {time = 4, action = "set", setting = "catastrophe.0.survival", value = 0.9},
]
uncertain = [
  {setting = "intervention.0.count", low = 5, high = 9},
  {setting = "season.0.amplitude", low = 0.1, high = 0.3},
]
monitor = {protect = ["hare"], floor = 3}
observed = {origin = 1990, times = [0, 1], counts = {hare = [3, 4]}}

[species]
hare = {initial = 40, birth_rate = 1, max_age = 6}
fox = {initial = 5, death_rate = 0.5, plural = "vixens"}
"""


def test_a_new_name_reaches_every_key_and_changes_nothing_else():
    web = editing.renamed(from_toml(WEB), "vole", "lemming")
    assert web == from_toml(WEB.replace("vole", "lemming").replace("VOLE", "lemming"))
    assert web.names == ("lemming", "hare", "fox")


@pytest.mark.parametrize("name", ["St. Kilda mouse", "0", "hare.birth_rate", 'a "b" ż'])
def test_an_awkward_name_can_be_given_saved_and_taken_back(name):
    web = from_toml(WEB.replace("VOLE", "vole"))
    there = from_toml(to_toml(editing.renamed(web, "vole", name)))
    assert editing.renamed(there, name, "vole") == web


def test_the_plural_of_the_old_name_goes():
    assert editing.renamed(from_toml(WEB), "fox", "wolf").plural("wolf") == "wolves"


def test_a_species_takes_with_it_all_that_needs_it_and_no_more():
    assert editing.without(from_toml(WEB), ("species", "vole")) == from_toml(WITHOUT_VOLES)


def test_the_last_protected_species_leaves_the_usual_ones_protected():
    assert editing.without(from_toml(WITHOUT_VOLES), ("species", "hare")).protected == ("fox",)


def test_a_key_that_named_the_only_link_keeps_to_it_when_another_is_drawn():
    web = from_toml(WITHOUT_VOLES.replace("predation.fox.hare.", "predation."))
    web = editing.with_species(web, "owl", Species())
    web = editing.with_link(web, Predation(predator="owl", prey="hare"))
    assert web.season[0].setting == "predation.fox.hare.attack_rate"


@pytest.mark.parametrize(("name", "fault"), [("Hare", "already"), (" ", "cannot be a name")])
def test_a_name_that_is_taken_or_empty_is_refused(name, fault):
    with pytest.raises(InputError, match=fault):
        editing.renamed(from_toml(WEB), "vole", name)


def test_a_map_is_kept_and_its_qualities_follow_their_species(tmp_path):
    grid = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 1\n2 1 1"
    (tmp_path / "land.asc").write_text(grid)
    (path := tmp_path / "web.toml").write_text("""
        species = {vole = {initial = 5, matrix_mortality = 1, preference = 1}, fox = {}}
        uncertain = [{setting = "species.vole.preference", low = 0, high = 2}]
        habitat = {map = "land.asc", classes.1 = {}, classes.2.quality = {vole = 0.2, fox = 0.7}}
    """)
    web = editing.without(editing.renamed(load(path), "vole", "mouse"), ("species", "fox"))
    assert web.habitat.classes["2"].quality == {"mouse": 0.2}
    assert (web.world.width, web.uncertain[0].setting) == (3, "species.mouse.preference")
