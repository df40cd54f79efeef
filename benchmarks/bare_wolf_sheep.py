"""The `wolf-sheep-grass` rules as one bare Numba loop: the limit for the engine's speed.

It keeps no books, ages, identities or history, and knows no other scenario.
"""

import numba
import numpy as np

SIDE, STEPS, REGROWTH, ROOM = 100, 100, 10, 100_000
SHEEP, WOLVES = 0, 1
START, GAIN, BREED_CHANCE = (1000, 500), (5, 13), (0.4, 0.2)
EAST, SOUTH = np.array([-1, 0, 1, -1, 1, -1, 0, 1]), np.array([-1, -1, -1, 0, 0, 1, 1, 1])


@numba.njit(inline="always")
def random_bits(state: np.ndarray) -> int:
    """63 of them, from SplitMix64, as in the engine."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ state[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ bits >> np.uint64(31)) >> np.uint64(1))


@numba.njit(inline="always")
def uniform(state: np.ndarray) -> float:
    return (random_bits(state) >> 10) * 2.0**-53


@numba.njit(inline="always")
def bounced(place: int) -> int:
    return 1 if place < 0 else SIDE - 2 if place == SIDE else place


@numba.njit(error_model="numpy")
def run(seed: int) -> tuple[int, int, int]:
    """Sheep and wolves after 100 steps, and the agent steps taken."""
    state = np.full(1, seed * 1_000_003, np.uint64)
    x, y = np.empty((2, ROOM), np.int16), np.empty((2, ROOM), np.int16)
    energy, count = np.empty((2, ROOM), np.float32), np.array(START)
    grown_at = np.empty(SIDE * SIDE, np.float32)
    first_sheep, next_sheep = np.empty(SIDE * SIDE, np.int32), np.empty(ROOM, np.int32)
    for cell in range(SIDE * SIDE):
        grown_at[cell] = (2 * uniform(state) - 1) * REGROWTH
    for kind in (SHEEP, WOLVES):
        for i in range(count[kind]):
            x[kind, i], y[kind, i] = int(uniform(state) * SIDE), int(uniform(state) * SIDE)
            energy[kind, i] = uniform(state) * 2 * GAIN[kind]
    agent_steps = 0
    for now in range(STEPS):
        for kind in (SHEEP, WOLVES):
            xs, ys, store, end = x[kind], y[kind], energy[kind], count[kind]
            for i in range(count[kind]):
                drawn = random_bits(state)  # enough for its turn, its way and its breeding
                other = i + ((drawn >> 33) * (count[kind] - i) >> 30)
                xs[i], xs[other], ys[i], ys[other] = xs[other], xs[i], ys[other], ys[i]
                store[i], store[other] = store[other], store[i]
                way = drawn & 7
                xs[i], ys[i] = bounced(xs[i] + EAST[way]), bounced(ys[i] + SOUTH[way])
                cell = ys[i] * SIDE + xs[i]
                store[i] -= 1
                if kind == SHEEP and grown_at[cell] <= now:
                    grown_at[cell] = now + REGROWTH
                    store[i] += GAIN[SHEEP]
                elif kind == WOLVES and first_sheep[cell] >= 0:
                    energy[SHEEP, first_sheep[cell]] = -1
                    first_sheep[cell] = next_sheep[first_sheep[cell]]
                    store[i] += GAIN[WOLVES]
                if store[i] >= 0 and drawn >> 3 & 2**30 - 1 < BREED_CHANCE[kind] * 2**30:
                    store[i] /= 2
                    xs[end], ys[end], store[end] = xs[i], ys[i], store[i]
                    end += 1
            count[kind] = end
            if kind == SHEEP:
                first_sheep[:] = -1
                for i in range(end):
                    if store[i] >= 0:
                        cell = ys[i] * SIDE + xs[i]
                        next_sheep[i], first_sheep[cell] = first_sheep[cell], i
        for kind in (SHEEP, WOLVES):
            xs, ys, store, living = x[kind], y[kind], energy[kind], 0
            for i in range(count[kind]):
                xs[living], ys[living], store[living] = xs[i], ys[i], store[i]
                living += store[i] >= 0
            count[kind] = living
            agent_steps += living
    return count[SHEEP], count[WOLVES], agent_steps
