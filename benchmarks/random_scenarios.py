"""Holds the central promises over many random scenarios, and lists each that fails.

python -m benchmarks.random_scenarios --first 0 --count 300
python -m benchmarks.random_scenarios --show 17 > failed.toml
"""

import argparse
import logging
import sys
import time
from collections import Counter

import numpy as np

import preywatch
from tests.promises import checks
from tests.promises.random_scenarios import random_scenario
from world.storage.scenario_file import to_toml

CHECKS = ("risk", "advice", "repeats", "alerts")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--runs", type=int, default=400, help="plain runs for each risk")
    parser.add_argument("--checks", nargs="+", choices=CHECKS, default=CHECKS)
    parser.add_argument("--show", type=int, metavar="SEED", help="print one scenario, and stop")
    options = parser.parse_args()
    if options.show is not None:
        print(to_toml(random_scenario(options.show)))
        return
    logging.getLogger("preywatch").setLevel(logging.ERROR)
    failures, seconds, working = Counter(), [], []

    def advice(scenario, _):
        begun = time.process_time()
        assessment = preywatch.assess(scenario, seed=1, workers=1)
        seconds.append(time.process_time() - begun)
        working.append(bool(assessment.advice and assessment.advice.works))
        checks.check_words(assessment)
        checks.check_advice(assessment, options.runs)

    by_name = {
        "risk": lambda scenario, _: checks.check_risk(scenario, options.runs),
        "advice": advice,
        "repeats": checks.check_repeats,
        "alerts": checks.check_resumed_alerts,
    }
    for seed in range(options.first, options.first + options.count):
        print(f"seed {seed}", end="\r", file=sys.stderr)
        for name in options.checks:
            try:
                by_name[name](random_scenario(seed), seed)
            except Exception as error:  # a crash is a finding too
                failures[name] += 1
                print(f"seed {seed}, {name}: {type(error).__name__}: {error}", flush=True)
    for name in options.checks:
        print(f"{name}: {failures[name]} of {options.count} failed")
    if seconds:
        median, tenth, most = np.quantile(seconds, [0.5, 0.9, 1])
        print(f"advice works in {sum(working)}")
        print(f"CPU seconds of assess: median {median:.1f}, 90% {tenth:.1f}, most {most:.1f}")


if __name__ == "__main__":
    main()
