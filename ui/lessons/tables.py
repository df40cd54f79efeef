"""Every key of a lesson file."""

from typing import Any, Literal, Self

from pydantic import model_validator

from basics import limits
from world.scenario.keys import REQUIRED, Table, key
from world.scenario.tables import Intervention

FORMAT = 1
MOST_STEPS, MOST_CHOICES, LONGEST_CHOICE, MOST_EXPECTED = 12, 5, 200, 6
MOST_INTERVENTIONS = 50
Measure = Literal["lowest", "highest", "mean", "last", "peak time"]

# fmt: off


class ExpectedResult(Table):
    """Something that the explanation takes to have happened. Each run is checked against it."""

    species: str = key(REQUIRED, "Species", "Its name in the scenario.")
    measure: Measure = key(REQUIRED, "Measure",
        "Its `lowest`, `highest`, `mean` or `last` number of animals, or its `peak time`.")
    since: float = key(0.0, "Since", "Look only from this time on.",
        unit="time units", low=0, high=limits.TIME)
    until: float | None = key(None, "Until", "Look only up to this time.",
        unit="time units", low=0, high=limits.TIME)
    above: float | None = key(None, "Above", "The measure must be more than this.")
    below: float | None = key(None, "Below", "The measure must be less than this.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.above is None and self.below is None:
            raise ValueError("expects nothing. Give above, below or both.")
        if self.above is not None and self.below is not None and self.above >= self.below:
            raise ValueError("can never hold. Make above less than below.")
        return self


class LessonStep(Table):
    """One prediction and its run. Every step starts from time 0, with the same seed."""

    question: str = key(REQUIRED, "Question", "What to predict.", max_length=600)
    choices: tuple[str, ...] = key(REQUIRED, "Choices", f"From 2 to {MOST_CHOICES} predictions.")
    answer: int = key(REQUIRED, "Answer", "The number of the right one, counting from 1.")
    explanation: str = key(REQUIRED, "Explanation", "Shown after the run.", max_length=1500)
    until: float | None = key(None, "Until", "When the run ends. Unset, at `run.until`.",
        unit="time units", low=1e-6, high=limits.TIME)
    seconds: float = key(15.0, "Seconds", "How long the run takes to watch, at normal speed.",
        low=1, high=600)
    log: bool = key(False, "Log", "Draws the charts on a log scale, which shows small numbers.")
    set: dict[str, Any] = key({}, "Set", "Changes to the scenario for this step alone.")
    intervention: tuple[Intervention, ...] = ()
    expect: tuple[ExpectedResult, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = len(self.choices)
        if not 2 <= count <= MOST_CHOICES:
            raise ValueError(f"has {count} choices. Give from 2 to {MOST_CHOICES}.")
        if not all(0 < len(choice.strip()) <= LONGEST_CHOICE for choice in self.choices):
            raise ValueError(f"has an empty or long choice. Use 1 to {LONGEST_CHOICE} characters.")
        if not 1 <= self.answer <= count:
            raise ValueError(f"has no choice {self.answer}. Give an answer from 1 to {count}.")
        if len(self.intervention) > MOST_INTERVENTIONS:
            raise ValueError(f"has over {MOST_INTERVENTIONS} interventions. Repeat one with every.")
        if len(self.expect) > MOST_EXPECTED:
            raise ValueError(f"expects too much. Give at most {MOST_EXPECTED} [[step.expect]].")
        return self


class LessonTables(Table):
    """All the tables of a file."""

    format: int = key(FORMAT, "Format", "The version of this file format.", low=1, high=FORMAT)
    title: str = key(REQUIRED, "Title", "Shown above each step.", max_length=100)
    summary: str = key("", "Summary", "One sentence, which does not give the answer away.",
        max_length=300)
    scenario: Any = key(REQUIRED, "Scenario",
        "A preset's name, a scenario file beside the lesson, or a table with a scenario's keys.")
    set: dict[str, Any] = key({}, "Set", "Changes to it for every step, named as for `--set`.")
    step: tuple[LessonStep, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.title.strip():
            raise ValueError("title: is empty. Give the lesson one.")
        if not 1 <= len(self.step) <= MOST_STEPS:
            raise ValueError(f"has {len(self.step)} steps. Give from 1 to {MOST_STEPS} [[step]].")
        return self
