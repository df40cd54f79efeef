"""Folders that a command has begun and not finished. Only that command may write in one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from basics.errors import InputError
from basics.files import read_bytes, write_text

SUMMARY = "summary.json"  # written last
SWEEP_DESIGN = "sweep.json"  # written first, and kept
SWEEP_FILES = "runs.csv", "extinction.csv", "extinction.png"
MARKER, MARKER_BYTES = ".unfinished", 1_000_000  # it lists the files of a save under way


def refuse_unfinished(folder: Path, own_files: Iterable[str]) -> None:
    """A command knows its own work by `own_files`, the names that no other command writes."""
    own = set(own_files)
    if (folder / SWEEP_DESIGN).is_file() and not (folder / SUMMARY).exists():
        if own.isdisjoint(SWEEP_FILES):
            raise InputError(
                f"{folder} holds a sweep that is not finished. Choose another folder, or one "
                "inside it. To finish the sweep, give its command again."
            )
    elif (folder / MARKER).is_file():
        theirs = read_bytes(folder / MARKER, MARKER_BYTES).decode(errors="replace").splitlines()
        if own.isdisjoint(theirs):
            raise InputError(
                f"{folder} holds results that another command has not finished saving. Choose "
                f"another folder or, if they are not wanted, delete {folder / MARKER}."
            )


@contextmanager
def being_written(folder: Path, own_files: Iterable[str]) -> Iterator[None]:
    """Mark the folder as unfinished, until the block ends well."""
    write_text(folder / MARKER, "\n".join(own_files), overwrite=True)
    yield
    (folder / MARKER).unlink(missing_ok=True)
