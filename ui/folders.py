"""Looking at the disk. A network drive can take seconds, so no frame waits for any of this."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from ui.wording import visible

MOST_ITEMS = 5000
Kind = Literal["folder", "file", "nothing", "unusable"]


class FolderItem(NamedTuple):
    is_file: bool
    name: str


def items_in(folder: Path, suffixes: tuple[str, ...]) -> list[FolderItem]:
    """Its folders, and then its files with one of these suffixes."""
    with os.scandir(folder) as found:
        items = [
            FolderItem(not item.is_dir(), item.name)
            for item in found
            if not item.name.startswith(".")
        ]
    shown = [item for item in items if not item.is_file or item.name.lower().endswith(suffixes)]
    return sorted(shown, key=lambda item: (item.is_file, item.name.casefold()))[:MOST_ITEMS]


def kind_of(path: Path) -> Kind:
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return "nothing"
    except (OSError, ValueError):
        return "unusable"
    return "folder" if path.is_dir() else "file"


def as_on_disk(path: Path) -> Path:
    """A typed path has lost any invisible characters that its names have on the disk."""
    if path == path.parent or kind_of(path) != "nothing":
        return path
    folder, name = as_on_disk(path.parent), path.name
    with suppress(OSError):
        alike = [other for other in folder.iterdir() if visible(other.name) == name]
        if len(alike) == 1:
            return alike[0]
    return folder / name


def free_name(path: Path) -> Path:
    """The path itself, or else the first of name-2, name-3 and so on that is not taken."""
    names = (f"{path.stem}{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(free for name in names if not os.path.lexists(free := path.with_name(name)))
