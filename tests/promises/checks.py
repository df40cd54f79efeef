"""What must hold of any scenario. Each check raises AssertionError if it does not.

Plain runs are the judge: they use `Simulation` alone, and none of the forecasts' code.
"""

import re
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import binom, fisher_exact, mannwhitneyu

import preywatch
from tests.worlds import UNLIKELY, assert_books_balance, fingerprint
from world.scenario.uncertainty import drawn, ranges_of
from world.storage.scenario_file import save_scenario


def plain_runs(scenario, runs, first_seed=1000):
    """By watched species, how many runs lose it within the horizon. And the counts then."""
    horizon, ranges = scenario.monitor.horizon, ranges_of(scenario)
    scenario = scenario.with_run(sample_every=None, climate_seed=None)
    shares = np.random.default_rng(first_seed).random((runs, len(ranges)))
    losses, counts = dict.fromkeys(scenario.protected, 0), []
    for seed, own in enumerate(shares, first_seed):
        simulation = preywatch.Simulation(drawn(scenario, ranges, own), seed)
        simulation.run_until(horizon)
        counts.append(list(simulation.counts.values()))
        for name in losses:
            losses[name] += is_lost(simulation, name, horizon)
    return losses, np.array(counts)


def is_lost(simulation, name, horizon):
    """Whether it is at its floor after any step, or after all that was done at one moment.

    One that starts with none, and is to be released, is at risk from its release on.
    """
    start, (times, counts) = simulation.starting_scenario, simulation.trajectory()
    actions = {round(event.time, 9): event for event in simulation.events}  # each moment's last
    releases = [
        round(event.time, 9)
        for event in simulation.events
        if (event.intervention.action, event.intervention.species) == ("restock", name)
    ]
    since = 0 if counts[name][0] else min(releases, default=0)
    floor = start.floor_of(name)
    for time, count in zip(times.round(9), counts[name], strict=True):
        if since < time <= horizon and count <= floor:
            return True
        if event := actions.get(time):
            count, floor = event.counts[start.index(name)], event.scenario.floor_of(name)
        if since <= time <= horizon and count <= floor:
            return True
    return False


def check_risk(scenario, runs):
    """The quoted risk agrees with plain runs. So do the counts, which show smaller faults."""
    no_advice = scenario.replace(monitor=scenario.monitor.replace(target_risk=1))
    forecast = preywatch.assess(no_advice, replicates=runs, seed=1, workers=1).forecast
    losses, counts = plain_runs(scenario, runs)
    for name, lost in losses.items():
        quoted = round(forecast.risk[name] * forecast.replicates)
        table = [[quoted, forecast.replicates - quoted], [lost, runs - lost]]
        assert fisher_exact(table).pvalue > UNLIKELY, (
            f"{name}: {forecast.risk[name]:.0%} by {forecast.method}, but {lost / runs:.0%} in runs"
        )
    for number, name in enumerate(scenario.names):
        foreseen, seen = forecast.paths.counts[:, -1, number], counts[:, number]
        assert np.ptp([*foreseen, *seen]) == 0 or mannwhitneyu(foreseen, seen).pvalue > UNLIKELY, (
            f"{name}: {foreseen.mean():.1f} left by {forecast.method}, {seen.mean():.1f} in runs"
        )


def check_advice(assessment, runs):
    """Advice that works does so when pasted in, and leaves no other watched species worse off."""
    scenario, advice = assessment.scenario, assessment.advice
    if not (advice and advice.works):
        return
    managed = scenario.replace(intervention=(*scenario.intervention, *advice.actions))
    target = scenario.monitor.target_risk
    for name, lost in plain_runs(managed, runs)[0].items():
        bearable = target if name == advice.species else max(target, assessment.interval[name][1])
        assert binom.sf(lost - 1, runs, bearable) > UNLIKELY, (
            f"{name}: lost in {lost / runs:.0%} of runs after '{advice.text}'"
        )


def check_words(assessment):
    """No text contradicts the numbers beside it."""
    scenario, advice = assessment.scenario, assessment.advice
    text = " ".join([*assessment.findings, assessment.conclusion])
    assert not re.search(r"\b(nan|inf|None)\b|[-−]\d|\b(0|100)%", text), text
    if all_clear := re.search(r"No control is needed( for [^.]*)?", text):
        named = [
            n for n in scenario.protected if not all_clear[1] or scenario.plural(n) in all_clear[1]
        ]
        assert all(assessment.risk[name] <= scenario.monitor.target_risk for name in named), text
    for name, risk in assessment.risk.items():
        own = [f for f in assessment.findings if re.match(f"(?i){scenario.plural(name)}[:,]", f)]
        assert own, f"nothing is said of {name}: {text}"
        if quoted := re.search(r"(under |over |)(\d+)% chance", own[0]):
            assert is_true_of(risk, *quoted.groups()), text
    for taken, present in re.findall(r"emov\w+ (\d+) of (\d+) ", text.replace(",", "")):
        assert int(taken) <= int(present), text
    if advice and advice.works:
        assert advice.risk <= scenario.monitor.target_risk, text
        assert not re.search("no cure|not enough|No control", advice.text), text


def is_true_of(chance, bound, percent):
    gap = 100 * chance - int(percent)
    return {"under ": gap <= 0, "over ": gap >= 0, "": abs(gap) <= 0.51}[bound]


def check_repeats(scenario, seed):
    """A run is the same when it is copied, saved and resumed, or replayed from its file."""
    pause, end = scenario.run.until * (seed % 7) / 7, scenario.run.until

    def begun():
        simulation = preywatch.Simulation(scenario, seed, climate_seed=seed + 1)
        simulation.run_until(pause)
        return simulation

    def finished(simulation):
        simulation.run_until(end)
        assert_books_balance(simulation)
        return simulation

    unbroken = finished(begun())
    assert fingerprint(finished(begun().copy())) == fingerprint(unbroken), "a copy differs"
    with tempfile.TemporaryDirectory() as folder:
        begun().save(Path(folder, "run"))
        resumed = finished(preywatch.Simulation.load(Path(folder, "run")))
        save_scenario(unbroken.replay_scenario(), Path(folder, "replay.toml"))
        replayed = finished(preywatch.Simulation(Path(folder, "replay.toml")))
    assert fingerprint(resumed) == fingerprint(unbroken), "the resumed run differs"
    assert (replayed.books, replayed.counts) == (unbroken.books, unbroken.counts), (
        "the replay differs"
    )


def check_resumed_alerts(scenario, seed):
    """A run that is saved at its halt, and resumed, takes the advice as an unbroken one does."""
    halted = preywatch.Simulation(scenario, seed)
    if preywatch.run(halted, workers=1).status != "halted":
        return
    with tempfile.TemporaryDirectory() as folder:
        halted.save(Path(folder, "run"))
        resumed = preywatch.Simulation.load(Path(folder, "run"))
    rest = preywatch.run(resumed, on_alert="apply", workers=1)
    unbroken = preywatch.run(scenario, seed=seed, on_alert="apply", workers=1)
    assert (rest.alerts, rest.books) == (unbroken.alerts, unbroken.books), "the resumed run differs"
