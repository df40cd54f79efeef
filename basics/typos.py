"""Telling what a mistyped word was meant to be."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

WORD = re.compile(r"[^\W_]+")
ALIKE = 0.74  # one letter in four may be wrong


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice that was probably meant, or else all the choices."""
    choices = list(choices)
    if (meant := likely_meant(word, choices)) is not None:
        return f"Did you mean '{meant}'?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none."


def likely_meant(word: str, choices: Iterable[str]) -> str | None:
    """The nearest choice that the word may be a typo for. A dotted key is matched part by part."""
    typed = word.casefold()[:200]
    slips = [
        choice
        for choice in choices
        if typed.count(".") == choice.count(".")
        and all(map(_is_typo, typed.split("."), choice.casefold().split(".")))
    ]
    return max(slips, key=lambda choice: _likeness(typed, choice.casefold()), default=None)


def _is_typo(typed: str, meant: str) -> bool:
    """A typo drops, adds or swaps a letter or two, or leaves words out.

    Another beginning makes another word: emigration is not immigration, nor min_age max_age.
    """
    ours, theirs = WORD.findall(typed), WORD.findall(meant)
    if "".join(ours) == "".join(theirs):
        return True
    fewer, more = sorted((ours, theirs), key=len)
    return bool(fewer) and all(any(_is_misspelt(a, b) for b in more) for a in fewer)


def _is_misspelt(typed: str, meant: str) -> bool:
    shorter, longer = sorted((typed, meant), key=len)
    if len(shorter) >= 3 and longer.startswith(shorter):
        return True
    if typed[0] != meant[0]:
        return sorted(typed) == sorted(meant) or (len(shorter) >= 3 and shorter == longer[1:])
    return _likeness(typed, meant) >= ALIKE


def _likeness(a: str, b: str) -> float:
    return SequenceMatcher(None, a, b).ratio()
