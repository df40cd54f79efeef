"""Whether counts are single animals, or an index such as a density."""

from collections.abc import Sequence

import numpy as np

from basics.arrays import Floats

SMALL = 100  # above it, fractions are those of an estimate
SOME = 0.1  # of the sites


def looks_like_an_index(counts: Floats) -> bool:
    """Small counts with fractions."""
    seen = counts[counts > 0]
    if not len(seen):
        return False
    return bool((np.mean(seen % 1 != 0) > 0.5 and np.median(seen) < SMALL) or seen.min() < 1)


def which_are_indices(sites: Sequence[Floats], units: Sequence[str]) -> list[bool]:
    """Sites in the same unit share one reading: that of most, or the only one that some can have.

    A stray site whose counts are mostly under one cannot be read as animals with the rest.
    """
    fractions = [_is_under_one(counts) for counts in sites]
    shared = {}
    for unit in set(units):
        alike = [i for i, own in enumerate(units) if own == unit and (sites[i] > 0).any()]
        votes = sum(looks_like_an_index(sites[i]) for i in alike)
        must = sum(fractions[i] for i in alike)
        shared[unit] = bool(alike) and (votes >= len(alike) / 2 or must >= SOME * len(alike))
    return [shared[unit] or own for unit, own in zip(units, fractions, strict=True)]


def _is_under_one(counts: Floats) -> bool:
    seen = counts[counts > 0]
    return bool(len(seen) and np.median(seen) < 1)
