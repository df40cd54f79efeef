from math import prod

import numpy as np
import pytest

from ode_reference import events
from ode_reference.events import DietItem
from ode_reference.terms import Product, terms_of


def value(product, x):
    return product.factor * prod(x[species] ** power for species, power in product.powers.items())


def test_the_terms_add_up_to_the_equations_of_the_textbooks():
    every = [
        events.birth(0, 1.2, allee=30),
        events.death(0, 0.1),
        events.quota(0, 4),
        events.crowding(0, 0.002),
        events.immigration(1, 3),
        events.competition(1, 0, 0.004),
        events.emigration(2, 0.3),
        events.harvest(2, 0),
        *events.predation(2, [DietItem(0, 0.02, 0.5, 0.1, 2, 0.05), DietItem(1, 0.03, 0.25, 0.2)]),
    ]
    a, b, p = x = np.array([70.0, 40.0, 9.0])
    busy = 1 + 0.1 * 0.02 * a**2 + 0.2 * 0.03 * b
    on_a, on_b = 0.02 * a**2 * p / (busy + 0.05 * p), 0.03 * b * p / busy
    expected = [
        1.2 * a * a / (a + 30) - 0.1 * a - 4 - 0.002 * a * a - on_a,
        3 - 0.004 * a * b - on_b,
        0.5 * on_a + 0.25 * on_b - 0.3 * p,
    ]
    written = [
        sum(
            term.sign * value(term.above, x) / (sum(value(one, x) for one in term.below) or 1)
            for term in terms_of(every, species)
        )
        for species in range(3)
    ]
    assert written == pytest.approx(expected)


def test_an_allee_effect_is_written_with_its_own_numbers():
    (term,) = terms_of([events.birth(0, 0.5, allee=32)], 0)
    assert (term.above, term.below) == (Product(0.5, {0: 2}), (Product(32, {}), Product(1, {0: 1})))
