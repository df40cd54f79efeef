"""The events as terms that can be written down: a sum of fractions for each species."""

from collections.abc import Iterable
from typing import NamedTuple

from ode_reference.events import INSTANT, Cause, Event


class Product(NamedTuple):
    """A number times the species' numbers, each to its power."""

    factor: float
    powers: dict[int, float]


class Term(NamedTuple):
    """± `above` over the sum of `below`, or over 1 if that is empty."""

    event: Event
    sign: int
    above: Product
    below: tuple[Product, ...]


def terms_of(events: Iterable[Event], species: int) -> list[Term]:
    """What changes the numbers of one species: gains first, then losses."""
    terms = []
    for event in events:
        if not event.rate:
            continue
        above, below = _fraction(event)
        if event.species == species:
            terms.append(Term(event, event.change, above, below))
        if event.partner == species and event.young:
            terms.append(Term(event, 1, above._replace(factor=above.factor * event.young), below))
    return sorted(terms, key=lambda term: -term.sign)


def _fraction(event: Event) -> tuple[Product, tuple[Product, ...]]:
    if event.rate == 1 / INSTANT:  # a quota, which fades out only as the last animal goes
        return Product(event.rate / event.slowed_by[event.species], {}), ()
    powers: dict[int, float] = {event.species: event.power} if event.per_head else {}
    if event.partner is not None:
        powers[event.partner] = powers.get(event.partner, 0) + 1
    slowing = [Product(weight, {other: 1}) for other, weight in event.slowed_by.items()]
    slowing += [
        Product(weight, {k: power}) for k, (weight, power) in event.slowed_by_powers.items()
    ]
    if not (slowing := [product for product in slowing if product.factor]):
        return Product(event.rate, powers), ()
    # Births with an Allee effect are known as b x² / (A + x).
    by = slowing[0].factor if event.cause == Cause.BIRTH else 1
    below = (Product(factor / by, own) for factor, own in (Product(1, {}), *slowing))
    return Product(event.rate / by, powers), tuple(below)
