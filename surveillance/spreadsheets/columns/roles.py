"""Which series is the prey and which the predator: as told, by name, or by which one lags."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import NO_PREDATOR, Choices, pick, quoted
from surveillance.spreadsheets.columns.series import Series, may_be_counts

CLEAR_LAG = 3  # standard errors
MOST_OTHERS, LONGEST_NAME = 8, 3  # the second in telling words
BY_NAMES, AS_GIVEN = "by their names", "as given"
BY_ONE_NAME = "one by its name, the other as the only counts left"


class Roles(NamedTuple):
    series: tuple[Series, ...]  # the prey, then any predator
    others: list[Series]
    reason: str | None  # None if only their lag can tell the two apart


def choose_roles(series: list[Series], choices: Choices) -> Roles:
    names, places = [s.name for s in series], [s.place for s in series if s.place]
    if (choices.predator or "").casefold() == NO_PREDATOR not in map(str.casefold, names):
        return Roles((_lone_prey(series, replace(choices, predator=None)),), [], AS_GIVEN)
    chosen: dict[known.Role, Series] = {}
    for role in known.ROLES:
        if (wanted := getattr(choices, role)) is not None:
            chosen[role] = series[pick(f"--{role}", wanted, names, places)]
    if len(chosen) == 2 and chosen["prey"] is chosen["predator"]:
        raise InputError("--prey and --predator name the same counts. Give two different ones.")
    reason, possible = AS_GIVEN if chosen else BY_NAMES, _possible(series)
    for role in known.ROLES:
        if role not in chosen and (named := _named(role, possible, list(chosen.values()))):
            chosen[role] = named
    rest = [s for s in possible if s not in chosen.values()]
    if len(chosen) == 2:
        pair = chosen["prey"], chosen["predator"]
        return Roles(pair, _other_species(rest, pair), reason)
    if len(chosen) + len(rest) == 1 and not choices.predator:
        return Roles((*chosen.values(), *rest), [], reason)
    if "prey" in chosen and (len(rest) > 1 or (choices.prey and _is_harmless(rest[0], chosen))):
        return Roles((chosen["prey"],), _other_species(rest, [chosen["prey"]]), reason)
    if not rest:
        raise InputError(
            "no column looks like counts of a prey. Add one, or name it with --prey"
            f"{f', from {_listed(series)}' if series else ''}."
        )
    if len(chosen) + len(rest) > 2:
        raise _unclear(rest)
    if not chosen:
        return Roles((rest[0], rest[1]), [], None)
    if reason != AS_GIVEN and (
        known.role_of(rest[0].name) in chosen or _is_harmless(rest[0], chosen)
    ):
        raise InputError(
            f"it is not clear who eats whom. Give --prey, and --predator if there is one, from "
            f"{_listed(possible)}."
        )
    pair = chosen.get("prey", rest[0]), chosen.get("predator", rest[0])
    return Roles(pair, [], reason if reason == AS_GIVEN else BY_ONE_NAME)


def _lone_prey(series: list[Series], choices: Choices) -> Series:
    if choices.prey:
        places = [s.place for s in series if s.place]
        return series[pick("--prey", choices.prey, [s.name for s in series], places)]
    roles = choose_roles(series, choices)
    if roles.reason is None:
        raise _unclear(list(roles.series))
    return roles.series[0]


def _unclear(series: list[Series]) -> InputError:
    return InputError(f"it is not clear which counts to use. Give --prey, from {_listed(series)}.")


def lag(times: Floats, counts: Floats) -> float:
    """In standard errors, how far the second of [time, species] follows the first.

    Predators grow when prey is plentiful, and prey falls when predators are.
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
    levels, changes = (logs[1:] + logs[:-1]) / 2, np.diff(logs, axis=0)
    if min(levels.std(axis=0).min(), changes.std(axis=0).min()) < 1e-9:
        return 0.0
    follows, falls = (np.corrcoef(levels[:, k], changes[:, 1 - k])[0, 1] for k in (0, 1))
    apart = np.arctanh(0.999 * follows) - np.arctanh(0.999 * falls)
    return float(apart / 2 * math.sqrt(len(changes) - 3))


def settled_by_lag(roles: Roles, follows: float) -> Roles:
    """The roles once the counts are read. Names that the lag contradicts are asked about."""
    first, second = (quoted([series.name]) for series in roles.series)
    if roles.reason is None:
        if abs(follows) < CLEAR_LAG:
            raise InputError(
                f"neither {first} nor {second} clearly lags the other, so it is not clear which "
                "is the prey. Give --prey with one of them."
            )
        series = roles.series if follows > 0 else roles.series[::-1]
        return Roles(series, roles.others, "because the predator lags")
    if roles.reason != AS_GIVEN and -follows >= CLEAR_LAG - (roles.reason == BY_ONE_NAME):
        raise InputError(
            f"by its name {first} would be the prey, but it lags {second}, as a predator does. "
            "Say who eats whom with --prey and --predator."
        )
    return roles


def _possible(series: list[Series]) -> list[Series]:
    """Failing plain counts, 'lynx harvest' will do, and so will the only numbers there are."""
    possible = [s for s in series if not s.place or may_be_counts(s.column)]
    if len(possible) > 1:
        return possible
    taken = {None, *(known.role_of(s.name) for s in possible)}
    spare = [s for s in series if not known.says(s.name, known.ERROR_BAR | known.REMOVAL)]
    possible += [s for s in spare if known.role_of(s.name) not in taken]
    return possible or (spare if len(spare) == 1 else [])


def _is_harmless(other: Series, chosen: dict[known.Role, Series]) -> bool:
    """Whether its name says that it does not eat the prey."""
    if "prey" not in chosen:
        return False
    both_prey = known.role_of(other.name) == known.role_of(chosen["prey"].name) == "prey"
    return both_prey or known.says(other.name, known.FOOD)


def _other_species(rest: list[Series], chosen: Sequence[Series]) -> list[Series]:
    """Not 'moose calves' beside 'moose', nor a column whose heading is a whole phrase."""
    taken = [known.telling_words(series.name) for series in chosen]
    words = {series: known.telling_words(series.name) for series in rest}
    return [
        series
        for series, own in words.items()
        if not series.place
        or (_is_a_name(series.name, own) and not any(name and name <= own for name in taken))
    ][:MOST_OTHERS]


def _is_a_name(heading: str, words: set[str]) -> bool:
    """Unlike 'UN:C ratio' or 'ancestry (immigrant wolf)'."""
    outside = known.telling_words(heading.partition("(")[0])
    plain = re.fullmatch(r"[\w .'’-]+", heading.partition("(")[0]) is not None
    hidden = known.role_of(heading) and not known.role_of(" ".join(outside))
    return plain and 0 < len(words) <= LONGEST_NAME and not hidden


def _named(role: known.Role, series: list[Series], taken: list[Series]) -> Series | None:
    """The one series with such a name. 'Wolves' wins over 'wolves seen from the air'."""
    fitting = [s for s in series if known.role_of(s.name) == role and s not in taken]
    plain = known.ROLES[role] | known.COUNT | known.UNITS
    for likely in (fitting, [s for s in fitting if known.says_only(s.name, plain)]):
        if len(likely) == 1 and all(_same_animal(likely[0], other, role) for other in fitting):
            return likely[0]
    return None


def _same_animal(one: Series, other: Series, role: known.Role) -> bool:
    animal = {word[:3] for word in known.words(one.name) if known.says(word, known.ROLES[role])}
    return bool(animal & {word[:3] for word in known.words(other.name)})


def _listed(series: list[Series]) -> str:
    names = [s.name for s in series]
    if len(set(names)) == len(names):
        return quoted(names)
    return "columns " + ", ".join(f"{s.place} ('{s.name}')" for s in series[:12])
