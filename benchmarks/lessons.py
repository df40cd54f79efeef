"""How often each step of a lesson goes as it says.

    python benchmarks/lessons.py [--seeds 500] [FILE.lesson ...]

With no file it tries the built-in lessons. It fails if a step holds on under 97% of seeds.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from basics.errors import InputError
from ui.lessons.files import built_in, load_lesson
from ui.lessons.findings import Finding, findings, in_words
from ui.lessons.tables import LessonStep
from world.scenario import Scenario
from world.simulation import Simulation

NEARLY_ALL = 0.97


def findings_on(seed: int, step: LessonStep, scenario: Scenario) -> list[Finding]:
    simulation = Simulation(scenario, seed)
    simulation.run_until(scenario.run.until)
    times, counts = simulation.trajectory()
    return findings(step, scenario, times, np.column_stack(list(counts.values())))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seeds", type=int, default=500)
    asked = parser.parse_args()
    lessons, worst = [load_lesson(path) for path in asked.files] or built_in(), 1.0
    print(
        "| Lesson | Step | Seeds on which it holds | A run that went otherwise |\n|---|---|---|---|"
    )
    for lesson in lessons:
        for number, pair in enumerate(zip(lesson.steps, lesson.scenarios, strict=True), 1):
            runs = [findings_on(seed, *pair) for seed in range(1000, 1000 + asked.seeds)]
            misses = [in_words(run) for run in runs if not all(f.holds for f in run)]
            held = asked.seeds - len(misses)
            worst = min(worst, held / asked.seeds)
            print(
                f"| {lesson.title} | {number} | {held} of {asked.seeds} | {''.join(misses[:1])} |"
            )
    return worst < NEARLY_ALL


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(str(error))
