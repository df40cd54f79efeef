"""Random numbers. Each herd counts through a SplitMix64 sequence of its own."""

import math

import numpy as np

from agents.arrays import Herd
from agents.compiled import inlined
from agents.intrinsics import add32, multiply32, shift_down32

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
STIR_1, STIR_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
NEVER = 2**40


@inlined
def random_bits(herd: Herd) -> int:
    """63 of them."""
    herd.random_state += GOLDEN
    bits = herd.random_state
    bits = (bits ^ (bits >> np.uint64(30))) * STIR_1
    bits = (bits ^ (bits >> np.uint64(27))) * STIR_2
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inlined
def uniform(herd: Herd) -> float:
    """From 0 up to, but not including, 1."""
    return (random_bits(herd) >> 10) * 2.0**-53


@inlined
def below(herd: Herd, limit: int) -> int:
    return int(uniform(herd) * limit)


@inlined
def exponential(herd: Herd) -> float:
    return -math.log(1.0 - uniform(herd))


@inlined
def normal(herd: Herd) -> float:
    return math.sqrt(2 * exponential(herd)) * math.cos(2 * math.pi * uniform(herd))


@inlined
def gap_to_next(herd: Herd, hazard: float) -> int:
    """How many in a row escape a hazard, which strikes each with chance 1 - exp(-hazard).

    Rules jump over that many animals, so that rare events cost nothing where they do not happen.
    """
    if hazard <= 0:
        return NEVER
    escapes = exponential(herd) / hazard
    return int(escapes) if escapes < NEVER else NEVER


@inlined
def hashed_bits(key: int, number: int) -> int:
    """32 random bits for each number, from one draw of `random_bits` as the key.

    These do not wait for each other, so the processor draws many at a time. The constants are
    those of Chris Wellons's lowbias32 hash.
    """
    bits = add32(number, key)
    bits = multiply32(bits ^ shift_down32(bits, 16), 0x7FEB352D) ^ np.int32(key >> 31)
    bits = multiply32(bits ^ shift_down32(bits, 15), 0x846CA68B)
    return bits ^ shift_down32(bits, 16)
