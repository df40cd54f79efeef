"""What the words in a heading say about its column."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from typing import Literal

import assets

Role = Literal["prey", "predator"]
Subject = Literal["measure", "removal", "harvest", "effort"]

LONGEST_WORD = 40
_LISTS = tomllib.loads((assets.FOLDER / "headings.toml").read_text("utf-8"))


def _without_accents(text: str) -> str:
    signs = unicodedata.normalize("NFKD", text)
    return "".join(sign for sign in signs if unicodedata.category(sign) != "Mn")


def _set(text: str) -> frozenset[str]:
    return frozenset(_without_accents(text).casefold().split())


TIME_UNITS = {
    "year": _set("year yr jahr annee an ano anno jaar ar vuosi rok год 年 winter"),
    "month": _set("month monat mois mes"),
    "week": _set("week wk woche semaine semana"),
    "day": _set("day tag jour dia giorno dag doy"),
    "hour": _set("hour hr stunde heure hora"),
    "generation": _set("generation"),
}
DATE = _set("date datum fecha data datetime timestamp дата")
TIME = DATE.union(_set("time t zeit temps tiempo step tick season period"), *TIME_UNITS.values())
COUNT = _set(_LISTS["count"])
MULTIPLES = _set("thousand hundred million 1000 000 x1000 k")
UNITS = MULTIPLES | _set("in per km km2 ha m2 ml l x unit")
LOWER = _set("lower lwr low lo lcl lci lb ll min minimum")
UPPER = _set("upper upr high hi ucl uci ub ul max maximum")
STANDARD_ERROR = _set("se stderr sem error")
ERROR_BAR = (LOWER | UPPER | STANDARD_ERROR).union(
    _set("ci cl cri conf confidence credible interval quantile limit bound std standard")
)
LOGARITHM = _set("log ln lg loge logarithm logged логарифм 対数 对数 對數 로그")
DURATIONS = _set("hours hrs days weeks stunden tage heures jours horas dias ore uren timmar timer")
YES = _set("yes y true t x on ja oui si sí ✓")
NO = _set("no n false f off nein non")
SPECIES = _set("species taxon animal organism name type variable series art espece especie")
GROUP = _set(
    "site experiment treatment replicate rep plot trial run location region island flask herd "
    "colony"
)
TOTALS = _set("total subtotal grand sum mean average median")
SUMMARY = TOTALS | _set("min max minimum maximum sd source note")

ROLES: dict[Role, frozenset[str]] = {
    "prey": _set(_LISTS["prey"]),
    "predator": _set(_LISTS["predator"]),
}
EITHER_SIDE, FOOD = _set(_LISTS["either_side"]), _set(_LISTS["food"])
OTHER_ANIMALS = _set(_LISTS["animal"])
ANIMALS = OTHER_ANIMALS.union(*ROLES.values())
PLACES, _BEFORE_A_PLACE = _set(_LISTS["place"]), _set(_LISTS["before_a_place"])
PARTS = _set(_LISTS["part"])

SUBJECTS: tuple[Subject, ...] = ("measure", "removal", "harvest", "effort")
ANYWHERE, LAST, ALONE = (
    {subject: _set(_LISTS[subject].get(place, "")) for subject in SUBJECTS}
    for place in ("anywhere", "last", "alone")
)
_PLAIN = TIME | COUNT | UNITS | ERROR_BAR
_QUALIFIERS = _PLAIN | TOTALS | LOGARITHM | _set("index annual mm cm m c f")
_SEEING = _set("sighting encounter tracking")
_RELATIVE = _set("% percent percentage pct proportion prop fraction trend")
_PRESENCE = _set("occupancy reporting")
_PER = re.compile(r"/|(?<![^\W_])(per|pro|par|por)(?![^\W_])|Per(?=[A-Z\d])")


@lru_cache(maxsize=4096)
def words(name: str) -> list[str]:
    """In lower case and without accents. 'HareCount2' is three words."""
    split_at_capitals = re.sub("(?<=[a-z])(?=[A-Z])", " ", _without_accents(name[:200]))
    return re.findall(r"[^\W\d_]+|\d+|%", split_at_capitals.casefold())


def says(name: str, known: frozenset[str]) -> bool:
    """Whether any word of the name is known, in the singular or the plural."""
    return any(_among(word, known) for word in words(name))


def says_only(name: str, known: frozenset[str]) -> bool:
    return all(_among(word, known) for word in words(name))


def identifying_words(name: str) -> set[str]:
    """The words that say whose column it is: 'elk' of 'Elk count, lower 95%'."""
    own = (word for word in words(name) if word.isalpha() and not _among(word, _PLAIN))
    return {word.removesuffix("s") for word in own}


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role | None:
    """The role that a name implies. None if it names both, or something else: 'tiger moth'."""
    roles = [role for role, known in ROLES.items() if says(name, known)]
    if len(roles) != 1:
        return None
    own = [word for word in words(name) if _among(word, ROLES[roles[0]])][-1]
    nouns = [word for word in words(name) if _among(word, ANIMALS | PLACES)]
    return roles[0] if own == nouns[-1] or own.endswith("s") else None


@lru_cache(maxsize=4096)
def subject_of(name: str) -> Subject | None:
    """What a heading is about, if not the animals present.

    'Snow depth' and 'winter snow' are measures, but 'snow goose' and 'voles per 100 traps' are not.
    """
    name = _PER.split(name)[0]
    own = [word for word in words(name.partition("(")[0] or name) if word.isalpha()]
    last = next((word for word in reversed(own) if not _among(word, _QUALIFIERS)), "")
    if own and (own[0] in _BEFORE_A_PLACE or _among(own[-1], PLACES)):
        return None
    if says(name, _SEEING) and last == "rate":  # such a rate is an index of numbers
        return None
    if own[-1:] == ["km"] or own == ["sample", "size"]:
        return "effort"
    for subject in SUBJECTS:
        if says(name, ANYWHERE[subject]):
            return subject
    for subject in SUBJECTS:
        alone = ALONE[subject] | (UNITS - {"x", "k", "l"}) | {"mm", "cm", "of"}
        if _among(last, LAST[subject]) or (says(name, ALONE[subject]) and says_only(name, alone)):
            return subject
    return None


def is_relative(name: str) -> bool:
    """Whether it may be an index of numbers, as 'Population (% of 1970)' is and '% cover' not."""
    relative = _RELATIVE | {"rate"} if says(name, _PRESENCE) else _RELATIVE
    rest = " ".join(word for word in words(name) if word not in relative)
    return says(name, relative | {"index"}) and subject_of(rest) is None


def is_a_rate(name: str) -> bool:
    """Such as 'catch per hour'."""
    return bool(_PER.search(name)) or "cpue" in words(name)


def without_logarithm(name: str) -> str | None:
    """'count' for 'log10(count)' or 'logcount'. None if it does not speak of a logarithm."""
    rest, found = [], False
    for word in words(name):
        unprefixed = re.sub("^(log|ln)", "", word)
        if word in LOGARITHM:
            found = True
        elif unprefixed != word and _among(
            unprefixed, COUNT | ANIMALS | {"abund", "dens", "index"}
        ):
            found = True
            rest.append(unprefixed)
        else:
            rest.append(word)
    return " ".join(rest) if found else None


def time_unit(name: str) -> str | None:
    """The first unit of time that a heading names: 'day of year' is in days."""
    units = (
        unit for word in words(name) for unit, known in TIME_UNITS.items() if _among(word, known)
    )
    return next(units, None)


def is_time(name: str) -> bool:
    """Whether a heading names a time, unlike 'winter wren', 'count per year' or 'winter snow'."""
    return says(name, TIME) and not (says(name, ANIMALS | ERROR_BAR | {"per"}) or subject_of(name))


def _among(word: str, known: frozenset[str]) -> bool:
    return not known.isdisjoint(_forms(word))


@lru_cache(maxsize=4096)
def _forms(word: str) -> frozenset[str]:
    """The entries of a list that would fit it: itself, its singular, and its starts and ends."""
    forms = {word, word.removesuffix("s")} if len(word) > 2 else {word}
    cuts = range(min(len(word), LONGEST_WORD))
    ends = {f"-{form[-cut - 1 :]}" for form in forms for cut in cuts}
    return frozenset(forms | ends | {f"{word[: cut + 1]}-" for cut in cuts})
