"""Simulated surveys with known rates, made without the code that fits them."""

import numpy as np
from scipy.integrate import solve_ivp

NAMES = ("prey_growth", "attack_rate", "predator_death", "predator_gain")
RATES = (0.55, 0.028, 0.8, 0.024)


def orbit(times, rates=RATES, start=(34, 6), crowding=0.0, handling=0.0):
    growth, attack, death, gain = rates

    def slopes(_, logs):
        prey, predators = np.exp(logs)
        searching = 1 / (1 + handling * attack * prey)
        eaten, born = attack * predators * searching, gain * prey * searching
        return growth - crowding * prey - eaten, born - death

    span = times[0], times[-1]
    solved = solve_ivp(slopes, span, np.log(start), "DOP853", times, rtol=1e-9, atol=1e-9)
    return np.exp(solved.y.T)


def buffeted(years, rng, noise, rates=RATES, start=(34, 6), crowding=0.0):
    """Each logarithm also takes a random walk, of this standard deviation in a year."""
    sizes = [np.array(start, float)]
    for _ in range(4 * (years - 1)):
        end = orbit([0, 0.25], rates, sizes[-1], crowding)[-1]
        sizes.append(end * rng.lognormal(0, noise / 2, 2))
    return np.array(sizes[::4])


def miscounted(sizes, rng, error):
    return sizes * rng.lognormal(0, error, sizes.shape)


def write(path, times, counts, names=("Hare", "Lynx")):
    rows = [f"{t:.10g},{x:.10g},{y:.10g}" for t, (x, y) in zip(times, counts, strict=True)]
    path.write_text("\n".join([",".join(["Year", *names]), *rows]), encoding="utf-8")
    return path
