"""Pair correlations: how much more often than by chance two animals stand near each other.

A wave is a Fourier mode of density. `pairs[wave, stage, stage]` is the covariance of its amplitude
in two stages, less that of a random scatter, divided by the two species' numbers. It follows the
linear noise approximation at the realised rates, which closes the moments by adding a third
animal's correlations with each of two that meet. The flat wave holds the variance of the whole
world's numbers, and the others change how often animals meet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from ode_reference.corrected.flow_tables import FlowTables, Rates
from ode_reference.corrected.waves import Geometry, Waves
from ode_reference.events import Cause, Event

RAREST = 1e-100  # a species below this has no pairs


class PairDynamics(NamedTuple):
    """How pairs change at one moment, apart from walking."""

    drift: Floats
    source: Floats

    def slope(self, pairs: Floats) -> Floats:
        half = self.drift @ pairs
        return half + half.swapaxes(1, 2) + self.source


class Correlations:
    """The equations of the pairs. With no `geometry`, only the flat wave is left."""

    def __init__(
        self,
        events: Sequence[Event],
        flows: FlowTables,
        scale: float,
        geometry: Geometry | None,
        waves: Waves,
    ) -> None:
        self.flows, self.waves = flows, waves
        species = len(flows.members)
        self._local = ~np.array(geometry.sparse if geometry else [False] * species)
        self._in_patch = np.outer(waves.in_patch, self._local)  # by the species that is felt
        self._in_patch[0] = 1
        self.weight, self._scale = waves.number / scale, scale
        self._near = np.ones((len(waves.number), len(events)))  # each wave's weight in a meeting
        self._contact = np.ones(len(events))
        for number, event in enumerate(events):
            if geometry and event.partner is not None:
                self._near[:, number] = self._in_patch[:, event.partner]
                if event.cause == Cause.PREDATION:
                    self._near[:, number] = waves.in_reach[
                        geometry.reach[event.partner, event.species]
                    ]
                    self._contact[number] = geometry.contact(event.partner, event.species)
        self._subject = np.array([event.species for event in events], int)
        self._partner = np.array([event.partner or 0 for event in events], int)
        self._felt = self.weight[:, None] * self._near * [e.partner is not None for e in events]
        self._slowing = FlowTables(events, [1] * species, False).slowing
        self._flow_near = np.ones((len(waves.number), len(flows.young), 1))
        self._flow_near[:, : len(flows.event), 0] = self._near[:, flows.event]
        self._young = np.array([event.young for event in events], float)
        speeds = np.array(geometry.speeds if geometry else [0.0] * species)
        self._parting = np.outer(waves.fading, speeds[self._subject] + speeds[self._partner])
        speeds = speeds[flows.owner]
        self.fading = waves.fading[:, None, None] * (speeds[:, None] + speeds)
        # Species that cannot move put their young in a neighbouring cell.
        self._shed = (1 - np.outer(waves.fading, speeds == 0))[:, :, None]

    def by_species(self, pairs: Floats) -> Floats:
        return self.flows.members @ pairs @ self.flows.members.T

    def bounded(self, pairs: Floats) -> Floats:
        """Cap each wave at its amplitude with all animals in one cell. It binds for very few."""
        height = self.by_species(pairs).diagonal(axis1=1, axis2=2) / self._scale
        if height[1:].max(initial=0) <= 1:
            return pairs
        cut = np.maximum(height, 1)[:, self.flows.owner] ** -0.5
        cut[0] = 1
        return np.asarray(pairs * cut[:, :, None] * cut[:, None, :])

    def realised(self, pairs: Floats, numbers: Floats) -> Floats:
        """By event, its frequency over what it would be among the well mixed."""
        if len(pairs) == 1:
            return self._contact
        pairs, subject, partner = self.by_species(pairs), self._subject, self._partner
        share = self._contact * (1 + (self._felt * pairs[:, subject, partner]).sum(axis=0))
        if self._slowing.any():
            # A hunter is slowed by the prey in its patch: by their mean there, and their variance.
            weight, load = self.weight * self.waves.in_patch, self._slowing * numbers
            close, busy = np.tensordot(weight, pairs, 1), 1 + load.sum(axis=1)
            load = load * self._local
            felt = np.maximum(busy + (load * (close[subject] + close[partner])).sum(axis=1), 1)
            variance = ((load @ close + weight.sum() * self._slowing) * load).sum(axis=1)
            share *= busy / felt * (1 + variance / felt**2)
        return np.maximum(share, 0)

    def thinning(self, rates: Floats, step: float) -> float:
        """The largest share of its close pairs that an event removes in a step, net of walking."""
        lasting = step / (1 + step * self._parting)
        return float((rates * (self._felt * self._near * lasting).sum(axis=0)).max(initial=0))

    def segregation(self, pairs: Floats, numbers: Floats, rates: Floats) -> Floats:
        """By event, the share of its meetings that is lost to waves which outlast a local cycle.

        Such a wave is a district with its own boom and bust, and within it the two meet as often
        as ever. That holds for low waves, so the share is damped by their variance.
        """
        pairs, subject, partner = self.by_species(pairs), self._subject, self._partner
        cycling = rates * np.sqrt(self._young * numbers[subject] * numbers[partner])
        cycling /= 1 + self._slowing @ numbers
        lasting = self._felt * cycling / (cycling + self._parting + RAREST)
        variance = (lasting * (pairs[:, subject, subject] + pairs[:, partner, partner])).sum(axis=0)
        return -(lasting * pairs[:, subject, partner]).sum(axis=0) / (1 + np.abs(variance))

    def trend(self, stages: Floats, rates: Rates, segregation: Floats) -> PairDynamics:
        flows, near, shed = self.flows, self._flow_near, self._shed
        subjects, partners, parents, busy = flows.factors(stages, rates.adult)
        rate = rates.of_flows / busy
        frequency, litters = rate * subjects * partners, rate * subjects * parents
        # The derivatives of each flow and of its litters, by a wave in each stage.
        own = rate[:, None] * (flows.subject + flows.parent * rates.adult)
        met = (rate * subjects)[:, None] * flows.partner
        answer = partners[:, None] * own + near * met
        bearing = near * (parents[:, None] * own) + met * rates.adult
        if self._slowing.any():
            slowed = self._in_patch[:, None, flows.owner] * (flows.slowing / busy[:, None])
            answer -= frequency[:, None] * slowed
            bearing -= litters[:, None] * slowed
        born = flows.newborn_stage.T * flows.young
        jacobian = flows.change.T @ answer + shed * (born @ bearing)

        spare = flows.young % 1  # a litter is rounded up or down by chance
        twins = (
            litters * (flows.young**2 + spare * (1 - spare) - flows.young)
        ) @ flows.newborn_stage
        changes, itself = frequency @ flows.change, np.eye(len(stages))
        half = jacobian * stages + shed * (born @ (near * (litters[:, None] * flows.change)))
        source = half + half.swapaxes(1, 2) + shed**2 * (twins * itself)
        source += (flows.change.T * frequency) @ flows.change - changes * itself

        numbers = (flows.members @ stages)[flows.owner]
        per_head = (numbers > RAREST) / np.maximum(numbers, RAREST)
        growth = (flows.members @ (changes + born @ litters))[flows.owner] * per_head
        if segregation.any():
            within = np.ones_like(near)
            within[1:, : len(flows.event), 0] += segregation[flows.event]
            jacobian = flows.change.T @ (within * answer) + shed * (born @ (within * bearing))
        drift = jacobian * np.outer(per_head, numbers) - growth * itself
        return PairDynamics(drift, source * np.outer(per_head, per_head))
