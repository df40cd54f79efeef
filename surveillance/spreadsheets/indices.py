"""Whether counts are single animals, or an index such as a density."""

from collections.abc import Sequence

import numpy as np

from basics.arrays import Floats

SMALL = 100  # above it, fractions are those of an estimate
OFTEN = 0.1  # of a site's counts
MANY_SITES, STRAYS = 10, 0.25  # the second is a share of them


def looks_like_an_index(counts: Floats) -> bool:
    """Small counts with fractions."""
    seen = counts[counts > 0]
    if not len(seen):
        return False
    return bool((np.mean(seen % 1 != 0) > 0.5 and np.median(seen) < SMALL) or seen.min() < 1)


def which_are_indices(sites: Sequence[Floats], units: Sequence[str]) -> list[bool]:
    """For each site, whether its counts are an index.

    Sites in the same unit are read alike: as most of them seem, or as an index if some are often
    under one, since those cannot be animals. But a few such sites among many are an index by
    themselves, so that the rest still count down to their last animal.
    """
    fractions = [_is_often_under_one(counts) for counts in sites]
    shared = {}
    for unit in set(units):
        alike = [i for i, own in enumerate(units) if own == unit and (sites[i] > 0).any()]
        votes = sum(looks_like_an_index(sites[i]) for i in alike)
        must = sum(fractions[i] for i in alike)
        strays = len(alike) > MANY_SITES and must < STRAYS * len(alike)
        shared[unit] = bool(votes) and (votes >= len(alike) / 2 or (must > 0 and not strays))
    return [shared[unit] or own for unit, own in zip(units, fractions, strict=True)]


def _is_often_under_one(counts: Floats) -> bool:
    seen = counts[counts > 0]
    return bool((seen < 1).sum() > max(1, OFTEN * len(seen)))
