"""All that is said of a preset, and the figures in it."""

import re
import tomllib

from world.storage.scenario_file import PRESETS, preset_path

WORDS = {
    "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9,
    "ten": 10, "eleven": 11, "twelve": 12, "dozen": 12, "fifteen": 15, "twenty": 20, "thirty": 30,
    "forty": 40, "fifty": 50, "hundred": 100, "thousand": 1000, "million": 1e6, "twice": 2,
    "half": 1 / 2, "third": 3, "fourth": 4, "fifth": 5, "tenth": 10, "hundredth": 100,
}  # fmt: skip
FIGURE = re.compile(rf"\b(?:\d+(?:,\d{{3}})*(?:\.\d+)?|{'|'.join(WORDS)})\b", re.IGNORECASE)
# A paper's year, a setting to try, and a link's target state nothing about a run.
NO_CLAIM = re.compile(r"\(\d{4}\)|`[^`]*`|\]\([^)]*\)")


def text_of(name):
    """Its file's words and comments, its line in the picker, and its row in the manual."""
    file = preset_path(name).read_text("utf-8")
    tables, picker = tomllib.loads(file), tomllib.loads(_read("assets/picker.toml"))
    (row,) = re.findall(rf"^\| `{name}`.*", _read("docs/presets.md"), re.MULTILINE)
    parts = [
        *(tables[key] for key in ("name", "description", "source")),
        *re.findall(r"(?:^|\s)# (.*)", file),
        *(group[name] for group in picker.values() if name in group),
        row,
    ]
    return NO_CLAIM.sub("", "\n".join(parts))


def figures_in(text):
    return [
        WORDS.get(word.lower()) or float(word.replace(",", "")) for word in FIGURE.findall(text)
    ]


def _read(path):
    return (PRESETS.parents[1] / path).read_text("utf-8")
