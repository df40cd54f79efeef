"""Which series is the prey and which the predator: as told, by name, or by which one lags."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from basics.errors import InputError
from surveillance.spreadsheets.cells import vocabulary as known
from surveillance.spreadsheets.choices import NO_PREDATOR, Choices, pick, quoted
from surveillance.spreadsheets.columns.kinds import COUNTING, ColumnKind, is_named
from surveillance.spreadsheets.columns.lag import CLEAR_LAG
from surveillance.spreadsheets.columns.series import Series, refuse_catch_and_effort

MOST_OTHERS, LONGEST_NAME = 8, 3  # the second in identifying words
MANY_UNKNOWN = 3
SITES_ACROSS = " If each column is a site, give --by columns."


class RoleSource(Enum):
    """What gave a series its role."""

    GIVEN = "as given"
    NAME = "by its name"
    LAG = "because the predator lags"
    LEFT = "as the only other counts"
    OPEN = ""  # not known yet: only the lag can tell


class Roles(NamedTuple):
    series: tuple[Series, ...]  # the prey, then any predator
    others: list[Series]
    why: tuple[RoleSource, ...]  # for each of the series

    @property
    def is_open(self) -> bool:
        """Whether it is not yet known which is the prey."""
        return self.why[0] is RoleSource.OPEN


def choose_roles(series: list[Series], choices: Choices) -> Roles:
    names, places = [s.name for s in series], [s.place for s in series if s.place]
    says_none = (choices.predator or "").casefold() == NO_PREDATOR
    alone = says_none and NO_PREDATOR not in map(str.casefold, names)  # it may be a column's name
    wanted = {"prey": choices.prey, "predator": None if alone else choices.predator}
    given = {
        role: series[pick(f"--{role}", name, names, places)]
        for role, name in wanted.items()
        if name is not None
    }
    if len(given) == 2 and given["prey"] is given["predator"]:
        raise InputError("--prey and --predator name the same counts. Give two different ones.")
    rest = [s for s in _possible(series, told="prey" in given) if s not in given.values()]
    predator = given.get("predator") or _named("predator", rest)
    rest = [s for s in rest if s is not predator]
    if prey := given.get("prey"):
        why = RoleSource.GIVEN
    elif prey := _named("prey", rest) or _plain_count(rest) or _among_predators(rest):
        why = RoleSource.NAME
        _check_no_other_prey(prey, rest)
        if not (predator or alone) and [_is_food(s) for s in rest if s is not prey] == [True]:
            raise InputError(
                "it is not clear who eats whom. Give --prey, and --predator if there is one, from "
                f"{_listed(rest)}."
            )
    elif len(rest) == 1:
        prey, why = rest[0], RoleSource.LEFT
        unlikely = known.role_of(prey.name) == "predator" or known.says_only(prey.name, known.PARTS)
        if predator and "predator" not in given and unlikely:
            raise _unclear([prey, predator])
    elif len(rest) == 2 and not (predator or alone) and not all(map(_eats_no_animal, rest)):
        return Roles((rest[0], rest[1]), [], (RoleSource.OPEN, RoleSource.OPEN))
    elif rest:
        raise _unclear(rest)
    elif predator and "predator" not in given and not _may_hide_prey(series):
        return Roles((predator,), [], (RoleSource.LEFT,))
    else:
        raise _no_counts([s for s in series if s not in given.values()])
    rest = [s for s in rest if s is not prey]
    if alone:
        return Roles((prey,), [], (why,))
    if predator:
        found = RoleSource.GIVEN if "predator" in given else RoleSource.NAME
        return Roles((prey, predator), _other_species(rest, [prey, predator]), (why, found))
    if len(rest) == 1 and _may_eat(rest[0], prey):
        return Roles((prey, rest[0]), [], (why, RoleSource.OPEN))
    return Roles((prey,), _other_species(rest, [prey]), (why,))


def settled_by_lag(roles: Roles, follows: float, *, needs_predator: bool) -> Roles:
    """The roles once the counts are read. Names that the lag contradicts are asked about."""
    (prey, other), (why, why_other) = roles.series, roles.why
    first, second = quoted([prey.name]), quoted([other.name])
    if roles.is_open:
        if abs(follows) < CLEAR_LAG:
            raise InputError(
                f"neither {first} nor {second} clearly lags the other, so it is not clear which "
                f"is the prey. Give --prey with one of them.{SITES_ACROSS if prey.place else ''}"
            )
        return Roles(
            (prey, other) if follows > 0 else (other, prey), [], (RoleSource.LAG, RoleSource.LAG)
        )
    against = CLEAR_LAG if why_other is RoleSource.NAME else CLEAR_LAG - 1
    if RoleSource.GIVEN not in roles.why and -follows >= against:
        raise InputError(
            f"by its name {first} would be the prey, but it lags {second}, as a predator does. "
            "Say who eats whom with --prey and --predator."
        )
    if why_other is not RoleSource.OPEN:
        return roles
    if follows >= CLEAR_LAG or needs_predator:
        return roles._replace(
            why=(why, RoleSource.LAG if follows >= CLEAR_LAG else RoleSource.LEFT)
        )
    return Roles((prey,), _other_species([other], [prey]), (why,))


def _possible(series: list[Series], *, told: bool) -> list[Series]:
    """The series that may be populations.

    With no plain counts of an animal its harvest will do, unless the effort is given too.
    """

    def of_kind(kind: ColumnKind) -> list[Series]:
        return [s for s in series if s.kind is kind]

    counts = of_kind(ColumnKind.COUNTS)
    catches = of_kind(ColumnKind.HARVEST) + of_kind(ColumnKind.REMOVAL)
    sides = {known.role_of(s.name) for s in counts}
    # Stoats may be trapped beside counts of kiwi, but beside a bare 'catch' little is a count.
    of_others = all(known.role_of(s.name) == "predator" for s in catches)
    if not told and not any(
        known.role_of(s.name) != "predator" and (of_others or is_named(s.name)) for s in counts
    ):
        refuse_catch_and_effort(((s.name, s.kind) for s in series), "--prey")
    if not of_kind(ColumnKind.EFFORT):
        sides |= {None} if "prey" in sides else set()
        counts += [s for s in of_kind(ColumnKind.HARVEST) if known.role_of(s.name) not in sides]
    indices = [s for s in of_kind(ColumnKind.MEASURE) if known.is_relative(s.name)]
    return counts or of_kind(ColumnKind.DOUBTFUL) or indices


def _may_hide_prey(series: list[Series]) -> bool:
    """Whether a column that was set aside has a word that is not understood, or an animal's."""
    return any(
        s.kind is ColumnKind.DOUBTFUL
        or (s.kind not in (ColumnKind.COUNTS, ColumnKind.LABEL) and _unknown_words(s.name))
        for s in series
        if known.role_of(s.name) != "predator"
    )


def _unknown_words(name: str) -> list[str]:
    lists = (*known.ANYWHERE.values(), *known.LAST.values(), *known.ALONE.values())
    understood = known.TOTALS.union(known.LOGARITHM, known.DURATIONS, *lists)
    words = (word for word in known.words(name) if len(word) > 2 and known.identifying_words(word))
    return [word for word in words if not known.says(word, understood)]


def _plain_count(series: list[Series]) -> Series | None:
    """The one that is called just 'count', or the like."""
    plain = [
        s for s in series if known.says(s.name, COUNTING) and not known.identifying_words(s.name)
    ]
    return plain[0] if len(plain) == 1 and plain[0].place else None


def _among_predators(series: list[Series]) -> Series | None:
    """The one animal beside several predators: 'robin' of robin, cat and stoat."""
    rest = [s for s in series if known.role_of(s.name) != "predator"]
    return rest[0] if len(series) > 2 and len(rest) == 1 and is_named(rest[0].name) else None


def _check_no_other_prey(prey: Series, series: list[Series]) -> None:
    """Refuse to guess if another column may be the prey that matters.

    Any other animal may be, and beside rats so may any other column. Several unknown names may be
    sites, of which one happens to be called 'Elk'.
    """
    if "prey" in known.words(prey.name):
        return
    own = known.identifying_words(prey.name)
    others = [
        s
        for s in series
        if s is not prey
        and not (own and own <= known.identifying_words(s.name))
        and known.role_of(s.name) != "predator"
        and not _is_food(s)
    ]
    names = [s for s in others if _is_a_name(s.name, known.identifying_words(s.name))]
    many = bool(own) and len(names) >= MANY_UNKNOWN
    if not (many or known.says(prey.name, known.EITHER_SIDE)):
        others = [s for s in others if known.says(s.name, known.ANIMALS)]
    if others:
        raise _unclear([s for s in series if s is prey or s in others])


def _eats_no_animal(series: Series) -> bool:
    return known.role_of(series.name) == "prey" and not known.says(series.name, known.EITHER_SIDE)


def _is_food(series: Series) -> bool:
    return known.says(series.name, known.FOOD) and not known.says(series.name, known.ANIMALS)


def _may_eat(other: Series, prey: Series) -> bool:
    """Whether a series may be a predator: not if its name denies it, or it is part of the prey."""
    own = known.identifying_words(prey.name)
    part = own and own <= known.identifying_words(other.name) and known.role_of(prey.name)
    grazes = _eats_no_animal(other) and not _is_food(prey)
    return not (part or grazes or _is_food(other))


def _unclear(series: list[Series]) -> InputError:
    return InputError(
        f"it is not clear which counts to use. Give --prey, from {_listed(series)}."
        f"{SITES_ACROSS if series[0].place else ''}"
    )


def _no_counts(series: list[Series]) -> InputError:
    aside = [s for s in series if s.kind is not ColumnKind.COUNTS][:3]
    seems = "".join(f"{quoted([s.name])} seems to hold {s.kind.value}. " for s in aside)
    return InputError(
        f"no column looks like counts of a prey. {seems}Add one, or name it with --prey"
        f"{f', from {_listed(series)}' if series else ''}."
    )


def _other_species(rest: list[Series], chosen: Sequence[Series]) -> list[Series]:
    """The further species: not 'moose calves' beside 'moose', nor a heading that is a phrase."""
    taken = [known.identifying_words(series.name) for series in chosen]
    words = {series: known.identifying_words(series.name) for series in rest}
    return [
        series
        for series, own in words.items()
        if not series.place
        or (_is_a_name(series.name, own) and not any(name and name <= own for name in taken))
    ][:MOST_OTHERS]


def _is_a_name(heading: str, words: set[str]) -> bool:
    """Whether a heading is just a name, unlike 'UN:C ratio' or 'ancestry (immigrant wolf)'."""
    outside = known.identifying_words(heading.partition("(")[0])
    plain = re.fullmatch(r"[\w .'’-]+", heading.partition("(")[0]) is not None
    hidden = known.role_of(heading) and not known.role_of(" ".join(outside))
    return plain and 0 < len(words) <= LONGEST_NAME and not hidden


def _named(role: known.Role, series: list[Series]) -> Series | None:
    """The one series with such a name. 'Wolves' wins over 'wolves seen from the air'."""
    fitting = [s for s in series if known.role_of(s.name) == role]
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
