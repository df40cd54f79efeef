"""Undo and redo in the run. Each goes to the whole world as it was, so it is exact."""

import time
from typing import NamedTuple

from ui.model.branch import Branch
from ui.model.messages import Lines
from ui.model.run import LiveRun
from ui.model.timeline import MOST_BYTES, Moment, Timeline, size_of
from world.scenario import Scenario

MOST_EDITS = 200
LEAST_BYTES = 200_000  # of a moment, since its curves and books take memory too
MERGED_SECONDS = 0.6  # changes to one key that come so fast, as from a held arrow, are one edit


class Checkpoint(NamedTuple):
    """All that an edit may change."""

    run: LiveRun
    moment: Moment
    timeline: Timeline
    left: tuple[Branch, Lines] | None
    draft: Scenario
    opened: Scenario
    web: int
    changed_keys: frozenset[str]
    halted_at: int


class Edit(NamedTuple):
    name: str  # such as 'the painting'
    other_side: Checkpoint  # the state before it or, once it is undone, after it


class UndoHistory:
    def __init__(self) -> None:
        self.done: list[Edit] = []
        self.undone: list[Edit] = []
        self._latest: tuple[str, float] = ("", 0.0)  # the key last changed, and when

    def continues(self, key: str) -> bool:
        """Whether a change to this key is part of the latest edit."""
        last, when = self._latest
        return bool(key) and key == last and time.monotonic() - when < MERGED_SECONDS

    def record(self, name: str, before: Checkpoint | None, key: str = "") -> None:
        """Record an edit. With no checkpoint, it only extends the latest one."""
        self.undone, self._latest = [], (key, time.monotonic())
        if before:
            self.done = _within_limits([*self.done, Edit(name, before)])

    def exchange(self, present: Checkpoint, *, forwards: bool) -> Edit:
        """Gives the edit to undo or redo, and keeps the present as its other side."""
        source, target = (self.undone, self.done) if forwards else (self.done, self.undone)
        edit, self._latest = source.pop(), ("", 0.0)
        target.append(Edit(edit.name, present))
        return edit


def _within_limits(edits: list[Edit]) -> list[Edit]:
    """Drop the oldest edits past the limits of number and memory.

    The latest edit's timeline is not counted, since it is the run's own.
    """
    counted, weight = {id(moment) for moment in edits[-1].other_side.timeline.moments}, 0
    for number, (_, checkpoint) in enumerate(reversed(edits)):
        for moment in (checkpoint.moment, *checkpoint.timeline.moments):
            if id(moment) not in counted:
                counted.add(id(moment))
                weight += max(size_of(moment.simulation), LEAST_BYTES)
        if number == MOST_EDITS or (number and weight > MOST_BYTES):
            return edits[-number:]
    return edits
