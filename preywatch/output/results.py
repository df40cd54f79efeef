"""The folder that `--out` and `.save()` write: tables, figures, a summary and the scenario."""

from __future__ import annotations

import csv
import io
import json
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import preywatch
from basics.errors import InputError
from basics.files import atomic, refuse_existing, try_writing, user_path
from preywatch.output.unfinished import SUMMARY as SUMMARY
from preywatch.output.unfinished import being_written, refuse_unfinished

if TYPE_CHECKING:
    from world.maps.files import MapPath
    from world.scenario import Scenario

FORMAT = 1
SCENARIO, MAP, REPORT = "scenario.toml", "habitat.tif", "report.html"
Folder = str | os.PathLike[str]


class Result(ABC):
    """What the function behind a command returns. Its `scenario`, if any, is saved with it."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""

    @abstractmethod
    def _files(self) -> dict[str, bytes]:
        """Its tables, figures and report, by name."""

    def _saved_summary(self) -> dict[str, Any]:
        """For summary.json, which may also speak of the files beside it."""
        return self.summary()

    def save(self: Any, folder: Folder, *, overwrite: bool = False) -> list[Path]:
        """Write what `--out` writes, and return the files."""
        from preywatch.output.style import own_settings

        with own_settings():
            files = self._files()
        return save_results(
            folder,
            files,
            summary=self._saved_summary(),
            scenario=self.scenario,
            overwrite=overwrite,
        )


def check_folder(folder: Folder, files: Iterable[str], *, overwrite: bool = False) -> None:
    """Make sure that `files`, the summary and the scenario can be saved. Leaves nothing behind."""
    names = (*files, SCENARIO, SUMMARY)
    _check_room(user_path(folder), names, overwrite, _own_files(names))


def check_file(path: Path, *, overwrite: bool = False) -> None:
    """Make sure that one file can be saved."""
    _check_room(user_path(path).parent, [path.name], overwrite, ())


def _own_files(names: Iterable[str]) -> list[str]:
    return [name for name in names if name not in (SCENARIO, SUMMARY, MAP, REPORT)]


def _check_room(folder: Path, files: Iterable[str], overwrite: bool, own: Iterable[str]) -> None:
    try:
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"{nearest} is not a folder. Choose another place for the results.")
        refuse_unfinished(folder, own)
        try_writing(nearest)
        for path in (folder / name for name in files):
            if path.is_dir():
                raise InputError(f"{path} is a folder. Choose another place for the results.")
            if not overwrite:
                refuse_existing(path)
    except (OSError, StopIteration) as error:
        reason = getattr(error, "strerror", "no such drive")
        raise InputError(f"{folder}: cannot be written ({reason}). Choose another place.") from None


def save_results(
    folder: Folder,
    files: Mapping[str, bytes],
    *,
    summary: Mapping[str, Any],
    scenario: Scenario | None,
    overwrite: bool = False,
) -> list[Path]:
    """Write `files` by name, then the scenario (which should hold the seed used) and the summary.

    The summary comes last, so a folder that has one is complete.
    """
    from world.storage.scenario_file import to_toml, with_map_at

    contents = dict(files)
    if scenario is not None and scenario.habitat.held:
        contents |= map_file(folder, scenario.habitat.held)
        scenario = with_map_at(scenario, MAP)
    check_folder(folder, contents, overwrite=overwrite)
    folder, version = user_path(folder), preywatch.__version__
    if scenario is not None:
        text = f"# Written by Preywatch {version}\n{to_toml(scenario, full=True)}"
        contents[SCENARIO] = text.encode()
    contents[SUMMARY] = to_json({"format": FORMAT, "version": version, **summary}).encode()
    with being_written(folder, _own_files(contents)):
        for name, content in contents.items():
            with atomic(folder / name, overwrite=overwrite) as file:
                file.write(content)
    return [folder / name for name in contents]


def map_file(folder: Folder, held: MapPath, name: str = MAP) -> dict[str, bytes]:
    """The copy of a map that a folder needs, unless it has that very map, as the user's own may."""
    return {} if held.is_in(user_path(folder) / name) else {name: held.as_geotiff()}


def to_csv(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """A table in UTF-8. Missing numbers are empty, and no text can run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, headings))
    writer.writerows(map(_cell, row) for row in rows)
    # Without a byte-order mark Excel misreads accents; with one, some scripts misread the header.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        value = value.replace("\r", " ")
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return plain(value)


def to_json(document: Any) -> str:
    """Strict JSON in ASCII."""
    return json.dumps(plain(document), indent=2, allow_nan=False) + "\n"


def plain(value: Any) -> Any:
    """The same in Python's own types, with None for NaN and infinity."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value
