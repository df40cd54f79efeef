"""`watch` names the flag that settles a doubt. The window names its own control instead."""

import re
from pathlib import Path
from typing import NamedTuple

from basics.wording import capital
from surveillance.spreadsheets.choices import BY_COLUMNS


class Prompt(NamedTuple):
    label: str  # of the control
    noun: str  # in a sentence
    tip: str


# fmt: off
QUESTIONS = {
    "sheet": Prompt("Sheet", "the sheet", "The sheet of the workbook that holds the counts"),
    "time": Prompt("Time", "the time", "The year, date or time of each count"),
    "prey": Prompt("Prey", "the prey", "The species to forecast"),
    "predator": Prompt("Predator", "the predator", "The species that eats it, if it was counted"),
    "count": Prompt("Counts", "the counts",
        "The column of numbers, where another column names the species"),
    "by": Prompt("Sites", "the column of sites", "Each site is forecast, and they are ranked"),
    "where": Prompt("Rows", "the rows to keep", "Keep only some sites or experiments"),
    "control": Prompt("Control", "the column of control",
        "Says yes where predators were controlled, from that row's time to the next"),
    "removed": Prompt("Removed", "the predators removed",
        "The predators taken, from that row's time to the next"),
    "lower": Prompt("Lower limit", "the lower limit", "The lower 95% limit of each count"),
    "upper": Prompt("Upper limit", "the upper limit", "The upper 95% limit of each count"),
    "predator_time": Prompt("Predator's time", "the predator's time",
        "The predator's own column of times, if it has one"),
    "decimal": Prompt("Decimal mark", "the decimal mark", "Whether 1,234 is above or below 2"),
    "dates": Prompt("Dates", "the order of dates", "Whether 03/04/2020 is in April or March"),
    "encoding": Prompt("Encoding", "the encoding", "Try another if names look wrong"),
    "missing": Prompt("No count", "the code for no count",
        "A value, such as -1, that stands for no count"),
    "log": Prompt("Written as", "logarithms",
        "Whether the file has the counts or their natural logarithms"),
    "floor": Prompt("Floor", "the floor",
        "The prey counts as lost at this many animals, or at a share, such as 50%, of the mean of "
        "its last three counts"),
    "horizon": Prompt("Horizon", "the horizon", "How far to look ahead of the latest count"),
    "scale": Prompt("Animals to a unit", "the animals to a unit",
        "1000 if the file counts in thousands"),
}
OPTIONS = {
    "decimal": {"point": "a point, as in 2.5", "comma": "a comma, as in 2,5"},
    "dates": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "encoding": {
        "utf-8": "Unicode (utf-8)", "cp1252": "Western (cp1252)",
        "mac-roman": "Western, old Mac (mac-roman)", "cp850": "Western, DOS (cp850)",
        "cp1250": "Central European (cp1250)", "cp1257": "Baltic (cp1257)",
        "cp1254": "Turkish (cp1254)", "cp1251": "Cyrillic (cp1251)", "cp1253": "Greek (cp1253)",
        "cp1255": "Hebrew (cp1255)", "cp1256": "Arabic (cp1256)", "cp874": "Thai (cp874)",
        "cp932": "Japanese (cp932)", "gbk": "Chinese, simplified (gbk)",
        "cp950": "Chinese, traditional (cp950)", "cp949": "Korean (cp949)",
    },
}
# fmt: on
_NAMES = "|".join(sorted((name.replace("_", "-") for name in QUESTIONS), key=len, reverse=True))
FLAG = rf"(?<![^\s(])--({_NAMES})\b"
SITES = re.compile(r' To watch (them all|each alone), give --by "(.*)"\.')
SITES_ACROSS = f"--by {BY_COLUMNS}."
CODE_OFFERED = re.compile(r'--missing (?:"([^"]*)"|([^\s)]*[^\s).]))')
USUAL_CODES = ("-1", "-9", "-99", "-999", "-9999", "0", "999", "9999")
ENCODING_OFFERED = re.compile(r"\(--encoding ([\w-]+)\)")

# Whole remedies, which the window would put otherwise.
REMEDIES = {
    r" Choose one, as in --where .* to join them\.": " Choose the rows to keep, or rank them all.",
    SITES.pattern: "",
    r"give --by columns": "rank them all",
    r" \(--missing [^)]*\)\?": ", to be chosen under No count?",
    r'give --missing ("[^"]*"|\S*[^\s.])': "choose it under No count",
    r"give --log": "choose that under Written as",
    r"Leave out --log": "Choose plain counts",
    r"give (\S+) to name it": r"choose it as \1",
    r"Give one of those flags": "Choose the order of dates",
    r"Give --decimal (\w+)(.*)--decimal": r"Choose a decimal \1\2a decimal",
    r"Say who eats whom with --prey and --predator": "Choose the prey and the predator",
    r"Choose one by naming its columns with --prey and --predator": "Choose its prey and predator",
    r"name it with --prey": "choose it as the prey",
    r"say whose times these are, with --predator": "choose the predator too",
    r", with the name or number of each species' own": "",
    r"Give --prey with one of them": "Choose one of them as the prey",
    r"--prey and --predator name the same counts\. Give": "The prey is the predator too. Choose",
    r"Leave out --encoding": "Set the encoding to automatic",
    r"^--decimal( \w+ does not fit.*)Leave it out": r"A decimal\1Set it to automatic",
    r", for `watch`": "",
    r"\(see --decimal\)": "(the decimal mark can be chosen)",
    r"give --scale with the number to a unit": "give --scale",
    r"keep a record for --control": "keep a record of when, in a column of its own",
    r"\(--encoding ([\w-]+)\)": r"(in \1)",
    r"(--\w+) with one of": r"\1 from",
}  # fmt: skip


def in_window_words(text: str, path: Path | None = None) -> str:
    """Also without the file's `path`, which the window shows anyway."""
    if path:
        text = text.removeprefix(f"{path}: ")
    for remedy, instead in REMEDIES.items():
        text = re.sub(remedy, instead, text)
    text = re.sub(r"\(--dates (\w+)\)", lambda found: f"({OPTIONS['dates'][found[1]]})", text)
    text = re.sub(rf"\b([Gg])ive (?={FLAG})", _verb, text)
    text = re.sub(rf"^{FLAG}", lambda found: _question(found[1]).label, text)
    text = re.sub(FLAG, lambda found: _question(found[1]).noun, text)
    return capital(text)


def asked_about(text: str) -> list[str]:
    """The questions whose answers would settle this."""
    return [name.replace("-", "_") for name in dict.fromkeys(re.findall(FLAG, text))]


def _question(flag: str) -> Prompt:
    return QUESTIONS[flag.replace("-", "_")]


def _verb(found: re.Match[str]) -> str:
    verb = "set " if found[2] in ("floor", "horizon", "scale") else "choose "
    return verb.capitalize() if found[1] == "G" else verb
