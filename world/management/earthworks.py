"""Changing the land under living animals: clearing it, fencing it, or opening a way."""

import numpy as np
from scipy import ndimage

from ode_reference.events import Cause
from world.engine.ecosystem import Ecosystem
from world.engine.memory import places_of
from world.engine.terrain import regions
from world.management.actions import fence, remove
from world.scenario import Scenario
from world.scenario.landscape import Landscape, landscape


def convert(ecosystem: Ecosystem, scenario: Scenario) -> int:
    """Live on this scenario's land from now on. Gives the number of cells that changed."""
    before, after = landscape(ecosystem.scenario), landscape(scenario)
    ecosystem.adopt(scenario)
    if (switched := before.refuges != after.refuges).any():
        fence(ecosystem, switched, after.refuges)
    step_aside(ecosystem, before, after)
    return int(np.count_nonzero(before.cells != after.cells))


def step_aside(ecosystem: Ecosystem, before: Landscape, after: Landscape) -> None:
    """Those under a new barrier go to their region's nearest open cell, or die if it has none."""
    animals = ecosystem.state.animals
    places = places_of(ecosystem.state.herds)
    places = places[~after.passable[animals.y[places], animals.x[places]]]
    if not len(places):
        return
    region = regions(before)
    theirs, boxes = region[animals.y[places], animals.x[places]], ndimage.find_objects(region)
    lost = np.zeros(len(places), np.bool_)
    for number in np.unique(theirs):
        rows, columns = box = boxes[number - 1]
        shut = (region[box] != number) | ~after.passable[box]
        if shut.all():
            lost |= theirs == number
            continue
        nearest = ndimage.distance_transform_edt(shut, return_distances=False, return_indices=True)
        moved = places[theirs == number]
        y, x = nearest[:, animals.y[moved] - rows.start, animals.x[moved] - columns.start]
        animals.y[moved], animals.x[moved] = y + rows.start, x + columns.start
    remove(ecosystem, places[lost], Cause.CATASTROPHE)
