"""Whether one series follows the other, as a predator follows its prey."""

import math

import numpy as np

from basics.arrays import Floats

CLEAR_LAG = 3  # standard errors


def lag(times: Floats, counts: Floats) -> float:
    """In standard errors, how far the second of [time, species] follows the first.

    Predators grow when prey is plentiful, and prey falls when predators are. Both must
    hold, and apart from any trend, or two sites that rise and fall would pass for such a pair.
    """
    seen = np.isfinite(counts)
    if seen.sum(axis=0).min() < 5 or not (counts > 0).any(axis=0).all():
        return 0.0
    logs = np.log(counts + np.where(counts > 0, counts, np.inf).min(axis=0) / 2)
    shared = seen.all(axis=1)
    if shared.sum() < seen.sum(axis=0).min() / 2:  # each was counted at its own times
        rarer = times[seen[:, seen.sum(axis=0).argmin()]]
        own = zip(logs.T, seen.T, strict=True)
        logs = np.transpose([np.interp(rarer, times[s], y[s], np.nan, np.nan) for y, s in own])
    logs = logs[np.isfinite(logs).all(axis=1)]
    if len(logs) < 5:
        return 0.0
    steps = np.arange(len(logs))
    logs = logs - np.outer(steps, np.polyfit(steps, logs, 1)[0])
    levels, changes = (logs[1:] + logs[:-1]) / 2, np.diff(logs, axis=0)
    if min(levels.std(axis=0).min(), changes.std(axis=0).min()) < 1e-9:
        return 0.0
    follows, falls = (np.corrcoef(levels[:, k], changes[:, 1 - k])[0, 1] for k in (0, 1))
    if follows * falls >= 0:
        return 0.0
    apart = np.arctanh(0.999 * follows) - np.arctanh(0.999 * falls)
    return float(apart / 2 * math.sqrt(len(changes) - 3))
