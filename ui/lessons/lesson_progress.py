"""How far the user has come in a lesson."""

from dataclasses import dataclass

from ui.lessons.files import Lesson
from ui.lessons.findings import Finding, findings
from ui.lessons.tables import LessonStep
from ui.model.messages import Lines, Snapshot
from world.scenario import Scenario


@dataclass
class LessonProgress:
    lesson: Lesson
    was_watching: bool  # the monitor is off meanwhile, since its forecast would tell the answer
    place: int = 0
    earlier: Lines | None = None  # the run of the step before
    prediction: int | None = None  # a place among the choices
    committed: bool = False  # the run has begun, so the prediction stands
    found: list[Finding] | None = None  # once a run has come to its end

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[self.place]

    @property
    def scenario(self) -> Scenario:
        return self.lesson.scenarios[self.place]

    @property
    def is_last(self) -> bool:
        return self.place == len(self.lesson.steps) - 1

    def is_shown_by(self, snapshot: Snapshot) -> bool:
        ours, shown = self.scenario, snapshot.scenario
        return (ours.name, ours.description, ours.names) == (
            shown.name,
            shown.description,
            shown.names,
        )

    def predict(self, place: int) -> None:
        if not self.committed:
            self.prediction = place % len(self.step.choices)

    def follow(self, snapshot: Snapshot) -> None:
        self.committed |= bool(snapshot.steps) and self.prediction is not None
        curves, until = snapshot.curves, self.scenario.run.until
        ended = snapshot.time >= until * (1 - 1e-9) or snapshot.at_capacity
        if ended and self.committed and not curves.times[0]:
            self.found = findings(self.step, self.scenario, curves.times, curves.agents)
