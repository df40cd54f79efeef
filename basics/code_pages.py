"""Which code page a file is in, when a few short names are all there is to go by.

Each language reads the names in each of its code pages, and the least surprising reading wins.
Surprise is minus the logarithm of a rough chance, so that pieces of evidence add up. Detectors
that are made for running prose misread far more of such names.
"""
# ruff: noqa: RUF001

import math
import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise

import assets

MOST_NAMES, MOST_PLAIN_NAMES = 100, 12
NAME = re.compile(rb"[0\x40-\xff]+")  # no byte of a two-byte letter is lower than 0x40
USUAL_SIGNS = "\xa0–’°±µ²"
OTHER_SIGNS = "³—‘“”„«»€£§×·•‰…ºª№©®½\u3000、。・（），：％／～"
SIGNS_IN_WORDS = re.compile("’s$|^[dlDL]’|µ[glLm]|^±|m[²³]|°[CFNSEW]$")
VOWELS = "aeiouyæøœıаеиоуыэюяієαεηιουω"
NEVER_FIRST, ONLY_LAST = "ßðğąęėųůěňńľьъыςךםןףץةى", "ςךםןףץةى"

# The surprise of a familiar word, a plain letter, something odd, and something all but impossible.
FAMILIAR, PLAIN_LETTER, ODD, WRONG = 4.0, 2.8, 4.0, 14.0
CLOSE = 3.0  # a reading whose surprise is within this of the best also counts as likely


@dataclass(frozen=True)
class Language:
    """An entry of assets/languages.toml."""

    pages: str
    letters: str
    words: str
    rare: bool = False
    script: str = "latin"
    everyday: tuple[str, str, str] = ("", "", "")

    def surprise(self, name: str) -> float:
        runs = (("".join(run), is_word) for is_word, run in groupby(name, _is_letter))
        total = sum(self._word(run) if is_word else sum(map(_sign, run)) for run, is_word in runs)
        return total + _misplaced_signs(name)

    def _word(self, word: str) -> float:
        lower = word.replace("İ", "i").lower()
        if lower in self.words.split():
            return FAMILIAR + _odd_case(word)
        total = sum(map(self._letter, lower)) + _odd_case(word)
        if word.isascii():  # it may well be English, or Latin
            return min(total, PLAIN_LETTER * len(word))
        if self.script != "latin":
            total += 1.5 * ODD * sum(a.isascii() != b.isascii() for a, b in pairwise(word))
        return total if self.script == "syllables" else total + _odd_spelling(lower)

    def _letter(self, letter: str) -> float:
        if (rank := self.letters.find(letter)) >= 0:
            # In an alphabet, chances halve with every five or six places.
            return 5.0 if self.script == "syllables" else 2.1 + rank / 8
        if letter.isascii():
            return PLAIN_LETTER + ODD * (self.script == "latin")
        page, first, last = self.everyday
        return 8.5 if page and first <= letter.encode(page, "ignore").hex() <= last else WRONG


def likely_pages(content: bytes) -> list[str]:
    """The likeliest code page, and after it any that is nearly as likely."""
    found = dict.fromkeys(NAME.findall(re.sub(rb"\d+", b"0", content)))
    names = [name for name in found if not name.isascii()][:MOST_NAMES]
    names += [name for name in found if name.isascii()][:MOST_PLAIN_NAMES]
    surprises: dict[str, float] = {}
    for language in _languages():
        for page in language.pages.split():
            total = _rarity(page, content) + ODD * language.rare
            total += sum(language.surprise(name.decode(page, "replace")) for name in names)
            surprises[page] = min(total, surprises.get(page, math.inf))
    ranked = sorted(surprises, key=surprises.__getitem__)
    return [page for page in ranked if surprises[page] <= surprises[ranked[0]] + CLOSE]


@cache
def _languages() -> list[Language]:
    entries = tomllib.loads((assets.FOLDER / "languages.toml").read_text(encoding="utf-8"))
    return [Language(**entry) for entry in entries.values()]


def _rarity(page: str, content: bytes) -> float:
    """The surprise of the code page itself.

    Windows' pages are the commonest, but only Macs end their lines with a bare return.
    """
    on_mac = page.startswith("mac")
    rarity = 0.0 if page in ("cp1252", "mac-roman") else 1.5
    if b"\n" not in content:
        return rarity + (0 if on_mac else ODD)
    if on_mac:
        return rarity + (ODD if b"\r\n" in content else 1.5)
    return rarity + (1.5 if page.startswith(("cp7", "cp85", "cp86", "iso", "koi", "euc")) else 0)


def _is_letter(sign: str) -> bool:
    return unicodedata.category(sign)[0] in "LM" and sign not in "µºª"


def _sign(sign: str) -> float:
    if sign == "0":
        return 0
    if sign.isascii() or sign in USUAL_SIGNS:
        return ODD
    return 2 * ODD if sign in OTHER_SIGNS else WRONG


def _misplaced_signs(name: str) -> float:
    """Signs seldom touch a word, as in 'Zaj¹c', and letters seldom stand inside a number."""
    name = SIGNS_IN_WORDS.sub(" ", name)
    kinds = "".join("a" if _is_letter(s) else s if s.isascii() else "*" for s in name)
    return ODD * len(re.findall(r"(?=a\*|\*a|\*\*|0a0)", kinds))


def _odd_case(word: str) -> float:
    """Words are in small letters, with a capital first, or less often all in capitals."""
    if word.isascii() or word[1:] == word[1:].lower():
        return 0
    return ODD / 2 if word.replace("ß", "").isupper() else 2 * ODD


def _odd_spelling(word: str) -> float:
    """Vowels and consonants tend to take turns, and some letters keep to their places."""
    total = ODD * (len(word) == 1)
    total += 2 * ODD * ((word[0] in NEVER_FIRST) + sum(s in ONLY_LAST for s in word[:-1]))
    if word.islower():  # the scripts without capitals leave out their vowels too
        for pair in pairwise(word):
            if not "".join(pair).isascii():
                first, second = (unicodedata.normalize("NFD", s)[0] in VOWELS for s in pair)
                total += 0.7 if first == second else -0.4
    return total
