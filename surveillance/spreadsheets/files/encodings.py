"""A file's bytes as text: in the encoding that is given, or evident, or else likeliest."""

import codecs
import re
from pathlib import Path

from basics.errors import InputError
from basics.text import decode, likely_encodings

EXAMPLES = (
    "utf-8, cp1252 (Western), cp1250 (Central European), cp1251 (Cyrillic), mac-roman, shift-jis "
    "or gbk"
)
CELL = re.compile(r'[^\t\n;,|"]+')


def check_encoding(name: str) -> None:
    try:
        "2020".encode(name)
    except (LookupError, ValueError, TypeError):
        raise InputError(
            f"--encoding: '{name}' is not an encoding of text. Give one such as {EXAMPLES}."
        ) from None


def to_text(content: bytes, path: Path, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if names in it may be wrong."""
    if encoding is not None:
        return _as_given(content, path, encoding), []
    page, *alternatives = likely_encodings(content)
    text = decode(content, path, page)
    if page.startswith("utf"):
        note = f"Bytes that are not {page} were read as '\ufffd'. If that matters, give --encoding."
        return text, [note] if "\ufffd" in text else []
    taken = f"The file does not name its encoding, and was read as {page}"
    if doubt := _other_readings(
        text, {other: decode(content, path, other) for other in alternatives}
    ):
        return text, [f"{taken}, which is a guess: {doubt}."]
    return text, [f"{taken}. If names look wrong, give --encoding."]


def _other_readings(text: str, others: dict[str, str]) -> str:
    """For up to three other code pages, the first cell that each reads differently."""
    pages: dict[tuple[str, str], str] = {}
    for page, other in others.items():
        cells = zip(CELL.findall(text), CELL.findall(other), strict=False)
        if differing := next((pair for pair in cells if pair[0] != pair[1]), None):
            pages.setdefault(differing, page)
    return "; ".join(
        f"'{cell[:40]}' may be '{other[:40]}' (--encoding {page})"
        for (cell, other), page in list(pages.items())[:3]
    )


def _as_given(content: bytes, path: Path, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = ""
    marked = content.startswith(codecs.BOM_UTF8) and "utf-8" not in codecs.lookup(encoding).name
    if content and (marked or "\0" in text.rstrip("\0") or not re.search("[\r\n]", text)):
        raise InputError(
            f"{path}: is not text in the encoding {encoding}. Leave out --encoding, and it will "
            f"be read as {likely_encodings(content)[0]}; or give another."
        )
    return decode(content, path, encoding)
