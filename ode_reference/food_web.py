"""The equations that a list of events amounts to."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from basics.arrays import Floats, Members
from ode_reference.events import INSTANT, Cause, Event, growth_per_head

NUDGE = 1e-60


class FoodWeb:
    """The events, added up in tables. Methods take one state, or many as [..., species].

    Events that are slowed alike share a layer of the tables: one for each predator that handles
    its prey, and the first for all that nothing slows. Those with powers are taken one by one.
    """

    def __init__(self, names: Sequence[str], events: Iterable[Event]) -> None:
        self.names, self.events = tuple(names), tuple(event for event in events if event.rate)
        count = len(self.names)
        self._steep = [event for event in self.events if event.slowed_by_powers or event.power != 1]
        slowings = [tuple(e.slowed_by.get(k, 0.0) for k in range(count)) for e in self.events]
        layers = list(dict.fromkeys([(0.0,) * count, *slowings]))
        self._slowing = np.array(layers).reshape(len(layers), count)
        self.immigration = np.zeros(count)
        self.satiation = np.zeros((count, count))  # [i, k]: how k slows what i is the partner in
        # Per head, as [layer, species, other species]. The last column is for no other species.
        gains, losses = np.zeros((2, len(layers) + 1, count, count + 1))
        for event, slowing in zip(self.events, slowings, strict=True):
            if not event.per_head:
                self.immigration[event.species] += event.change * event.rate
                continue
            layer, partner = -1 if event in self._steep else layers.index(slowing), event.partner
            table = gains if event.change > 0 else losses
            table[layer, event.species, count if partner is None else partner] += event.rate
            if partner is not None:
                gains[layer, partner, event.species] += event.young * event.rate
                self.satiation[partner] = np.maximum(self.satiation[partner], slowing)
        self.birth, self.death = gains[0, :, count], losses[0, :, count]  # whatever the numbers
        # As [to i, from j], before any slowing.
        self.benefit, self.harm = gains.sum(axis=0)[:, :count], losses.sum(axis=0)[:, :count]
        net = (gains - losses)[:-1]
        self._alone, self._effects = net[..., count], net[..., :count]
        self._stacked = self._effects.reshape(len(layers) * count, count).T.copy()

    @property
    def growth(self) -> Floats:
        """The part of each species' growth per head that owes nothing to numbers."""
        return self.birth - self.death

    @property
    def best_birth(self) -> Floats:
        """Births per head when mates are easy to find."""
        births, abundant = self.birth.copy(), np.full(len(self.names), 1e30)
        for event in self.events:
            if event.change > 0 and event.partner == event.species:
                births[event.species] += event.per_animal(abundant)
        return births

    @property
    def turnover(self) -> Floats:
        """The most births, or deaths, per head that a species has by itself and uncrowded."""
        return np.maximum(self.best_birth, self.death)

    @property
    def quota(self) -> Floats:
        """The catch of each species in a time unit, while any are left."""
        catch = np.zeros(len(self.names))
        for event in self.events:
            if event.cause == Cause.HARVEST and event.slowed_by:
                catch[event.species] += event.rate / event.slowed_by[event.species]
        return catch

    def emptied(self, state: Floats) -> Members:
        """The species of which a quota leaves none, taking any that come."""
        return np.abs(state) < 100 * INSTANT * self.quota

    @property
    def is_slowed(self) -> bool:
        return len(self._slowing) > 1 or bool(self._steep)

    @property
    def is_linear(self) -> bool:
        """Whether growth per head is linear in the state: no handling time, no immigration."""
        return not (self.is_slowed or self.immigration.any())

    def per_capita(self, state: Floats) -> Floats:
        """Growth per head of each species, without immigration."""
        if not self.is_slowed:
            return self._alone[0] + state @ self._stacked
        growth = (self._pace(state)[..., None, :] @ self._unslowed(state))[..., 0, :]
        return growth + per_capita(self._steep, state) if self._steep else growth

    def slope(self, state: Floats) -> Floats:
        """dx/dt."""
        return self.per_capita(state) * state + self.immigration

    def sensitivity(self, state: Floats) -> Floats:
        """How the growth per head of species i changes with species j, as [i, j]."""
        pace = self._pace(state)
        slowing = (self._unslowed(state) * pace[..., None] ** 2).swapaxes(-1, -2) @ self._slowing
        tabled = np.tensordot(pace, self._effects, axes=1) - slowing
        return tabled + sensitivity(self._steep, state) if self._steep else tabled

    def jacobian(self, state: Floats) -> Floats:
        """How dx[i]/dt changes with x[j], as [i, j]."""
        own = self.per_capita(state)[..., None] * np.eye(len(self.names))
        return own + state[..., None] * self.sensitivity(state)

    def feeding(self, state: Floats) -> Floats:
        """Young per head that each species gets from its kills, at one state."""
        young = np.zeros(len(self.names))
        for kill in self.kills:
            young[kill.partner] += kill.young * kill.per_meeting(state) * state[kill.species]
        return young

    def searching(self, state: Floats) -> Floats:
        """The share of each species' time that is not spent handling prey."""
        return 1 / (1 + state @ self.satiation.T)

    def _pace(self, state: Floats) -> Floats:
        """By layer, the share of its full rate that slowing leaves."""
        return 1 / (1 + state @ self._slowing.T)

    def _unslowed(self, state: Floats) -> Floats:
        """Growth per head as [..., layer, species], at the full rates."""
        return self._alone + (state @ self._stacked).reshape(*state.shape[:-1], *self._alone.shape)

    @property
    def kills(self) -> list[Event]:
        return [event for event in self.events if event.cause == Cause.PREDATION]

    def predator_prey_pair(self) -> tuple[int, int] | None:
        """(predator, prey), if the web is two species of which one eats the other."""
        if len(self.names) != 2 or len(self.kills) != 1:
            return None
        predator, prey = self.kills[0].partner, self.kills[0].species
        return None if predator in (None, prey) else (1 - prey, prey)

    @property
    def fixed(self) -> Members:
        """The species whose numbers nothing changes. They act on the others as constants."""
        moved = (self.benefit + self.harm).any(axis=1) | self._alone[1:].any(axis=0)
        return ~moved & (self.growth == 0) & (self.immigration == 0)

    def bearing_on(self, members: Members) -> Members:
        """`members`, and every species that affects them through any chain of others."""
        direct = (self.benefit + self.harm > 0) | (self.harm > 0) @ (self.satiation > 0)
        return members | reachable(direct)[members].any(axis=0)

    def among(self, members: Members, others: Floats | None = None) -> Self:
        """The web of `members`, with the rest held at their numbers in `others`, or absent."""
        if members.all():
            return self
        held = np.zeros(len(members)) if others is None else np.where(members, 0, others)
        place = dict(zip(np.flatnonzero(members).tolist(), range(len(members)), strict=False))
        events = [_among(event, place, held) for event in self.events if members[event.species]]
        return type(self)(tuple(compress(self.names, members)), events)


def _among(event: Event, place: dict[int, int], held: Floats) -> Event:
    """The event with species renumbered by `place`, and the `held` ones made part of its rate."""
    share, partner = float(event._replace(rate=1, power=1).per_meeting(held)), event.partner
    steep = event.slowed_by_powers.items()
    return event._replace(
        species=place[event.species],
        rate=event.rate * share * (1 if partner is None or partner in place else held[partner]),
        partner=None if partner is None else place.get(partner),
        slowed_by={place[k]: share * w for k, w in event.slowed_by.items() if k in place},
        slowed_by_powers={place[k]: (share * w, power) for k, (w, power) in steep if k in place},
    )


def per_capita(events: Iterable[Event], state: Floats) -> Floats:
    """As `FoodWeb.per_capita`, but event by event."""
    growth = np.empty_like(state)
    for species, rate in enumerate(growth_per_head(events, list(state.T))):
        growth.T[species] = rate
    return growth


def sensitivity(events: Iterable[Event], state: Floats) -> Floats:
    """As `FoodWeb.sensitivity`. A complex step gives a derivative with no loss of digits."""
    nudged = state[..., None, :] + 1j * NUDGE * np.eye(state.shape[-1])
    return np.asarray(per_capita(events, nudged).imag.swapaxes(-1, -2) / NUDGE)


def reachable(links: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether any chain of [from, to] links leads from one species to another."""
    for _ in range(len(links).bit_length()):
        links = links | links @ links
    return links
