"""runs.csv, which is both the result and the record of how far a sweep has come.

Rows are only ever added at the end, in order, so a crash can harm nothing but the last line.
"""

import codecs
import csv
import os
import time
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import Any

from basics.errors import InputError
from preywatch.commands.sweep import rows
from preywatch.commands.sweep.design import Design
from preywatch.commands.sweep.rows import RunOutcome
from preywatch.output.results import to_csv

SYNC_SECONDS = 5  # the most work that a power cut can undo


class RunsTable:
    def __init__(self, path: Path, design: Design) -> None:
        self.path, self.design = path, design
        self.rows = 0
        self._whole_bytes = 0
        self._header = to_csv(rows.headings(design), [])

    def read(self) -> Iterator[RunOutcome]:
        """The runs that are already there. Call this before `extend`."""
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            for line in file:
                # A power cut can leave zeros where the last writes should be.
                if not line.endswith(b"\n") or b"\0" in line:
                    return
                if self._whole_bytes:
                    yield self._outcome_in(line)
                    self.rows += 1
                elif line != self._header:
                    raise self._altered(1)
                self._whole_bytes += len(line)

    def extend(self, outcomes: Iterable[RunOutcome]) -> Generator[RunOutcome, None, None]:
        """Write each outcome as it comes, and pass it on."""
        species, synced_at = len(self.design.scenario.names), time.monotonic()
        with self.path.open("ab", buffering=0) as file:
            file.truncate(self._whole_bytes)
            if not self._whole_bytes:
                self._write(file, self._header)
            for outcome in outcomes:
                run = self.design.run(self.rows + 1)
                line = _line([*rows.leading_cells(run), *rows.outcome_cells(outcome, species)])
                sync = run.row == self.design.size or time.monotonic() - synced_at > SYNC_SECONDS
                self._write(file, line, sync=sync)
                self.rows, synced_at = run.row, time.monotonic() if sync else synced_at
                yield outcome

    def _write(self, file: Any, line: bytes, *, sync: bool = False) -> None:
        try:
            while line:
                line = line[file.write(line) :]
            if sync:
                os.fsync(file.fileno())
        except OSError as error:
            reason = f"{error.strerror}. Make room, and the same command will carry on."
            raise OSError(error.errno, reason, str(self.path)) from None

    def _outcome_in(self, line: bytes) -> RunOutcome:
        try:
            start = _line([*rows.leading_cells(self.design.run(self.rows + 1)), ""])[:-1]
            if line.startswith(start):
                cells = next(csv.reader([line[len(start) :].decode()]))
                return rows.read_outcome(cells, len(self.design.scenario.names))
        except (ValueError, csv.Error):
            pass
        raise self._altered(self.rows + 2)

    def _altered(self, line: int) -> InputError:
        return InputError(
            f"{self.path}: line {line} is not as the sweep wrote it; a spreadsheet may have saved "
            "it. Put the original back, or move the file away to run everything again."
        )


def _line(cells: list[Any]) -> bytes:
    return to_csv(cells, []).removeprefix(codecs.BOM_UTF8)
