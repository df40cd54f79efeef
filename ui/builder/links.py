"""The links of a web in words, and the menu of those that two species could still have."""

from functools import partial
from typing import NamedTuple

from basics.wording import capital
from ui.builder.defaults import new_competition, new_predation
from ui.builder.draft import Draft
from ui.dialogs.menu import MenuItem
from world.scenario import Scenario
from world.scenario.lookup import Path


class Arrow(NamedTuple):
    """A link as a sentence: the source does the harm, and the target suffers it."""

    source: str
    verb: str
    target: str

    @property
    def ends(self) -> tuple[str, str]:
        """As it is drawn: from prey to predator, or from a competitor to the species it crowds."""
        return (self.target, self.source) if self.verb == "eat" else (self.source, self.target)

    def sentence(self, scenario: Scenario) -> str:
        target = "each other" if self.source == self.target else scenario.plural(self.target)
        return capital(f"{scenario.plural(self.source)} {self.verb} {target}")


def arrows_of(scenario: Scenario) -> dict[Path, Arrow]:
    eating = enumerate(Arrow(link.predator, "eat", link.prey) for link in scenario.predation)
    crowding = enumerate(Arrow(link.rival, "crowd", link.species) for link in scenario.competition)
    sections = {"predation": eating, "competition": crowding}
    return {(section, n): arrow for section, arrows in sections.items() for n, arrow in arrows}


def links_between(draft: Draft, one: str, other: str) -> list[MenuItem]:
    """The menu of links for two species. An existing one is ticked, and choosing selects it."""
    scenario = draft.scenario
    present = {arrow: place for place, arrow in arrows_of(scenario).items()}

    def add(*arrows: Arrow) -> None:
        draft.add_links(
            *(
                new_predation(scenario, source, target)
                if verb == "eat"
                else new_competition(scenario, target, source)
                for source, verb, target in arrows
            )
        )

    def item(arrow: Arrow) -> MenuItem:
        act = partial(draft.select, present[arrow]) if arrow in present else partial(add, arrow)
        return MenuItem(arrow.sentence(scenario), act, arrow in present)

    if one == other:
        return [item(Arrow(one, "eat", one))]
    crowding = [Arrow(one, "crowd", other), Arrow(other, "crowd", one)]
    items = list(map(item, [Arrow(one, "eat", other), Arrow(other, "eat", one), *crowding]))
    if not present.keys() & set(crowding):
        items.append(MenuItem("They crowd each other", partial(add, *crowding)))
    return items
