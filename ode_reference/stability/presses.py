"""How a steady push on one species travels through the web to another."""

import numpy as np

from basics.arrays import Floats
from ode_reference.food_web import FoodWeb


def press_effects(web: FoodWeb, state: Floats, span: float) -> Floats:
    """How the logarithm of species i moves with extra growth per head of j, as [i, j].

    This is the press perturbation of community ecology, with effects later than `span` discounted.
    The discount also outruns any swing that grows, so the state need not be stable, or at rest.
    """
    jacobian = web.sensitivity(state) * state - np.diag(web.immigration / state)
    discount = 1 / span + 1.5 * max(np.linalg.eigvals(jacobian).real.max(), 0)
    return np.asarray(np.linalg.inv(discount * np.eye(len(state)) - jacobian), float)
