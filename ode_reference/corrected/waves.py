"""Space: density on the grid as Fourier modes, here called waves.

Walking damps each wave independently of the others, so they can be solved one by one.
"""

from typing import NamedTuple

import numpy as np

from basics.arrays import Floats

MOST_WAVES_A_SIDE = 200
BAND_RATIO = 1.3  # waves that fade at rates within this ratio are solved as one


class Geometry(NamedTuple):
    """Where the animals walk, and how near they must be to matter to each other."""

    sides: tuple[int, int]
    wraps: bool
    patches: tuple[tuple[int, ...], tuple[int, ...]]  # their lengths along each side
    speeds: tuple[float, ...]  # by species
    reach: dict[tuple[int, int], int]  # by predator and prey. All others meet within a patch
    sparse: tuple[bool, ...]  # by species: whether its whole number is felt, and not a patch's

    def contact(self, predator: int, prey: int) -> float:
        """The factor by which walls change a pair's rate of meeting.

        Walkers are scarcer along a wall, and no attack reaches across one.
        """
        reach, factor = self.reach[predator, prey], 1.0
        for side in () if self.wraps else self.sides:
            hunters, hunted = np.ones((2, side))
            for share, species in ((hunters, predator), (hunted, prey)):
                share[[0, -1]] = 0.5 if self.speeds[species] else 1
            near = np.convolve(hunters, np.ones(2 * reach + 1))[reach : reach + side]
            factor *= side * (near @ hunted) / (hunters.sum() * hunted.sum() * (2 * reach + 1))
        return factor


class Waves(NamedTuple):
    """By band of waves. The first is the flat wave, which is the whole world's number."""

    number: Floats  # of waves in the band; the flat one is not counted
    fading: Floats  # the share of a wave that one move of every animal removes
    in_patch: Floats  # the share that is left when it is averaged over a patch
    in_reach: dict[int, Floats]  # and over each reach


FLAT = Waves(np.zeros(1), np.zeros(1), np.ones(1), {})


def waves_of(geometry: Geometry) -> Waves:
    across, down = (_along(patches, geometry.wraps) for patches in geometry.patches)

    def over_square(reach: int) -> Floats:
        offsets = np.arange(-reach, reach + 1)
        x, y = (np.cos(np.outer(side.angle, offsets)).mean(axis=1) for side in (across, down))
        return np.outer(x, y).ravel()[1:]

    count, fading = np.outer(across.number, down.number).ravel()[1:], 9 / 8 * (1 - over_square(1))
    band = np.unique(np.log(fading) // np.log(BAND_RATIO), return_inverse=True)[1]
    total = np.bincount(band, count)

    def mean(values: Floats) -> Floats:
        return np.r_[1, np.bincount(band, count * values) / total]

    # A reach acts twice, in making a pattern and in feeling it, so its square is what is kept.
    squares = {reach: over_square(reach) for reach in set(geometry.reach.values())}
    return Waves(
        number=np.r_[0, total],
        fading=np.r_[0, 1 / mean(1 / fading)[1:]],
        in_patch=mean(np.outer(across.in_patch, down.in_patch).ravel()[1:]),
        in_reach={
            r: np.copysign(np.sqrt(mean(left**2)), mean(left)) for r, left in squares.items()
        },
    )


class _Side(NamedTuple):
    angle: Floats  # radians a cell
    number: Floats
    in_patch: Floats


def _along(patches: tuple[int, ...], wraps: bool) -> _Side:
    """The waves along one side. Of the short ones on a long side, a few stand for all."""
    side = sum(patches)
    numbers = np.minimum(np.arange(side), side - np.arange(side)) if wraps else np.arange(side)
    if numbers.max() > MOST_WAVES_A_SIDE:
        group = np.round(np.log1p(numbers) * MOST_WAVES_A_SIDE / 5)
        numbers = np.round(np.expm1(group * 5 / MOST_WAVES_A_SIDE))
    numbers, count = np.unique(numbers, return_counts=True)
    angle = numbers * np.pi / side * (2 if wraps else 1)
    phases = np.outer(angle, np.arange(side) + 0.5)
    shapes = np.exp(1j * phases) if wraps else np.cos(phases)
    sums = np.add.reduceat(shapes, np.cumsum([0, *patches[:-1]]), axis=1)
    in_patch = (np.abs(sums) ** 2 / patches).sum(axis=1) / (np.abs(shapes) ** 2).sum(axis=1)
    return _Side(angle, count.astype(float), in_patch)
