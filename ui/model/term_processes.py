"""The terms of the equations as processes, and the animals that each gives or takes."""

from collections import defaultdict
from collections.abc import Sequence

from ode_reference.events import Cause, Event
from ode_reference.terms import Term, terms_of
from ui.model.messages import Process


def process_of(term: Term, species: int) -> Process:
    event = term.event
    if event.cause == Cause.PREDATION and term.sign > 0:
        return Process(species, Cause.BIRTH, event.species)
    of_two = event.cause in (Cause.PREDATION, Cause.COMPETITION)
    return Process(species, event.cause, event.partner if of_two else None)


def flow_of(term: Term, numbers: Sequence[float]) -> float:
    """The term's size at these numbers, without its sign."""
    event = term.event
    young = event.young if event.cause == Cause.PREDATION and term.sign > 0 else 1
    return float(event.frequency(numbers) * young)


def flows_of(events: Sequence[Event], numbers: Sequence[float]) -> dict[Process, float]:
    flows: dict[Process, float] = defaultdict(float)
    for species in range(len(numbers)):
        for term in terms_of(events, species):
            flows[process_of(term, species)] += flow_of(term, numbers)
    return dict(flows)
