"""How well the monitor warns, and how well its advice works, against three simpler policies.

    python benchmarks/monitor.py [--seeds 200] [--first-seed 1000] [SCENARIO ...]
    python benchmarks/monitor.py --large [KIND:SCALE[:FLOOR] ...]

The first takes about two hours of one core, and the second, which sets the risks that are quoted in
large worlds against what the agents meet, an eighth of that. Tuning used seeds below 1000, and
none of the scenarios whose names say that they were held out.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import preywatch
from ode_reference.solving.integrate import integrate
from surveillance.forecast.forecaster import horizon_of
from surveillance.forecast.risk import Forecast
from surveillance.monitor import SOONEST, Monitor
from world.equations import equations
from world.scenario import Scenario
from world.scenario.tables import Area, Intervention
from world.simulation import Simulation
from world.storage.scenario_file import load

FOLDER = Path(__file__).parent / "scenarios"
THRESHOLDS = {f"threshold {count}": count for count in (5, 10, 20, 40, 80)}
BINS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0001)
BOOM = 20_000  # animals; prey that have lost their predators are not followed past this

# Kinds of large world, as changes to the default preset with slower walkers.
SLOWER = {"species.prey.speed": 40, "species.predator.speed": 60}
AGELESS = {f"species.{name}.max_age": None for name in ("prey", "predator")}
KINDS: dict[str, dict[str, Any]] = {
    "walking": AGELESS | {"species.prey.maturity_age": 0},
    "ageing": {"world.mixing": "global"},
    "both": {},
    "sight": {"species.prey.sight": 1},
    "energy": {"species.predator.starvation_time": 3},
    "refuge": {},
}
LARGE_WORLDS = [
    *(f"{kind}:{scale}" for scale in (1, 10) for kind in KINDS),
    *("both:100:41", "ageing:400:174", "both:400:6000"),
]
MOST_RUNS, RUNS_TIMES_SCALE = 200, 6000


class Managed(NamedTuple):
    """A run under one policy. Up to its first alarm it is the run that nobody touches."""

    alarm: float
    all_last: bool
    removed: float
    released: int


@dataclass
class Outcome:
    """One seed under every policy."""

    lost_at: float
    under: dict[str, Managed]
    forecasts: list[tuple[float, bool]] = field(default_factory=list)


def loss_times(simulation: Simulation) -> dict[str, float]:
    times, counts = simulation.trajectory()
    return {
        name: times[numbers <= floor].min(initial=np.inf)
        for (name, numbers), floor in zip(counts.items(), simulation.scenario.floors, strict=True)
    }


def managed(simulation: Simulation, alarm: float) -> Managed:
    """Pests and species that keep arriving need not last."""
    kinds, books = simulation.starting_scenario.species, simulation.books.values()
    lost = loss_times(simulation)
    kept = [name for name, kind in kinds.items() if not (kind.pest or kind.immigration)]
    removed = sum(book["cull"] for book in books) + extra_harvest(simulation)
    released = sum(book["restocking"] for book in books)
    return Managed(alarm, min(lost[name] for name in kept) == np.inf, removed, released)


def extra_harvest(simulation: Simulation) -> float:
    """Of all species, by hunting above the rate at the start."""
    (times, counts), taken = simulation.trajectory(), 0.0
    for name, kind in simulation.starting_scenario.species.items():
        extra = np.zeros(len(times))
        for event in simulation.events:
            rate = event.scenario.species[name].harvest_rate
            extra[times >= event.time] = max(rate - kind.harvest_rate, 0)
        taken += np.trapezoid(extra * counts[name], times)
    return taken


def prey_to_spare(simulation: Simulation) -> float:
    counts, scenario = simulation.counts, simulation.scenario
    return min(counts[name] for name in scenario.protected) - scenario.monitor.floor


def ode_foresees_loss(simulation: Simulation) -> bool:
    """Predators are past their peak, and the equations take a prey to under one spare animal."""
    scenario = simulation.scenario
    web, scale = equations(scenario).web, scenario.world.scale
    state, prey = simulation.ecosystem.counts / scale, [*map(scenario.index, scenario.protected)]
    slope = web.slope(state)
    if slope[prey].min() >= 0 or any(slope[scenario.index(n)] > 0 for n in scenario.predators):
        return False
    times = np.linspace(0, horizon_of(scenario, monitoring=True) / 2, 50)
    path = integrate(web, state, times, tolerance=1e-3, partial=True) * scale
    return bool(np.nanmin(path[:, prey]) < scenario.monitor.floor + 1)


def cull_half(scenario: Scenario, seed: int, alarmed: Callable[[Simulation], bool]) -> Managed:
    """Halve the predators each time the alarm comes on. It looks as often as the monitor can."""
    simulation, first, was_on = Simulation(scenario, seed), np.inf, False
    last = simulation.steps_to(scenario.run.until)
    every = max(1, int(SOONEST * horizon_of(scenario, monitoring=True) / simulation.step_size))
    while simulation.steps < last and not simulation.at_capacity and prey_to_spare(simulation) > 0:
        is_on = alarmed(simulation)
        if is_on and not was_on:
            first = min(first, simulation.time)
            for predator in scenario.predators:
                simulation.cull(predator, fraction=0.5)
        was_on = is_on
        simulation.step(min(every, last - simulation.steps))
    return managed(simulation, first)


def forecasts_up_to_the_halt(monitor: Monitor) -> Iterator[Forecast]:
    """Only these can be scored against the untouched run: later ones are of a managed world."""
    simulation, seen, halt = monitor.simulation, None, None
    last = simulation.steps_to(simulation.scenario.run.until)
    while simulation.steps < last and not (halt or simulation.at_capacity):
        halt = monitor.step(on_alert="halt")
        if monitor.forecast is not seen:
            yield (seen := monitor.forecast)


def one_seed(scenario: Scenario, seed: int) -> Outcome:
    until, horizon = scenario.run.until, horizon_of(scenario, monitoring=True)
    untouched = Simulation(scenario, seed)
    untouched.run_until(until)
    lost_at = min(loss_times(untouched)[name] for name in scenario.protected)
    outcome = Outcome(lost_at, {"nothing": managed(untouched, np.inf)})
    untouched.run_until(until + horizon)
    lost = loss_times(untouched)

    watched = Simulation(scenario, seed)
    monitor = Monitor(watched, workers=1)
    outcome.forecasts = [
        (risk, lost[name] <= forecast.time + horizon)
        for forecast in forecasts_up_to_the_halt(monitor)
        for name, risk in forecast.risk.items()
        if lost[name] > forecast.time
    ]
    if advice := monitor.pending_advice:
        monitor.apply(advice)
    monitor.step(watched.steps_to(until) - watched.steps, on_alert="apply")
    alarms = [alert.time for alert in monitor.alerts if alert.level == "critical"]
    outcome.under["Preywatch"] = managed(watched, min(alarms, default=np.inf))

    outcome.under["ODE"] = cull_half(scenario, seed, ode_foresees_loss)
    for name, count in THRESHOLDS.items():
        outcome.under[name] = cull_half(scenario, seed, lambda s, n=count: prey_to_spare(s) <= n)
    return outcome


def figures(runs: list[Outcome], policy: str) -> str:
    """The lead is the lower quartile, since a median would fall between its two modes."""
    alarm, all_last, removed, released = np.array([run.under[policy] for run in runs]).T
    lost_at = np.array([run.lost_at for run in runs])
    leads = lost_at[lost_at < np.inf] - alarm[lost_at < np.inf]
    warned = f"{np.sum(leads > 0)} of {len(leads)}" if len(leads) else "-"
    lead = f"{np.quantile(leads[leads > 0], 0.25):.1f}" if (leads > 0).any() else "-"
    halts = np.mean(alarm < np.inf)
    animals = f"{removed.mean():,.0f} | {released.mean():,.0f}"
    return f"{halts:.1%} | {warned} | {lead} | {all_last.mean():.1%} | {animals}"


def report(results: dict[str, list[Outcome]]) -> None:
    """The threshold is the one under which all last most often, chosen with hindsight."""
    everything = [run for runs in results.values() for run in runs]
    best = max(THRESHOLDS, key=lambda name: sum(run.under[name].all_last for run in everything))
    print("| Scenario | Policy | Halt | Losses warned of | Lead | All last | Removed | Released |")
    print("|---|---|---|---|---|---|---|---|")
    for name, runs in results.items():
        for policy in ("nothing", best, "ODE", "Preywatch"):
            title = name if policy == "nothing" else ""
            print(f"| {title} | {policy} | {figures(runs, policy)} |")
    report_calibration(everything)


def report_calibration(runs: list[Outcome]) -> None:
    """Forecasts of one run share its fate, so the standard error treats the run as the unit."""
    print("\n| Forecast | Number | Mean forecast | Came true | Standard error |")
    print("|---|---|---|---|---|")
    for low, high in pairwise(BINS):
        by_run = [np.array([f for f in run.forecasts if low <= f[0] < high]) for run in runs]
        if by_run := [pairs for pairs in by_run if len(pairs)]:
            risk, happened = np.concatenate(by_run).T
            gap = np.mean(happened - risk)
            error = np.hypot.reduce([np.sum(p[:, 1] - p[:, 0] - gap) for p in by_run]) / len(risk)
            means = f"{risk.mean():.3f} | {happened.mean():.3f} | {error:.3f}"
            print(f"| {low:g} to {min(high, 1):g} | {len(risk):,} | {means} |")


def enlarged(kind: str, scale: int) -> Scenario:
    side = round(36 * scale**0.5)
    size = {"scale": scale, "width": side, "height": side, "max_animals": BOOM * scale}
    world = {f"world.{key}": value for key, value in size.items()}
    scenario = load("surveillance", SLOWER | KINDS[kind] | world)
    corner = Area(x=0, y=0, width=side // 6, height=side // 6)
    return scenario.replace(refuge=(corner,)) if kind == "refuge" else scenario


def lowest_prey(start: Simulation, plan: tuple[Intervention, ...], runs: range) -> list[int]:
    """In plain runs that go on from one start, each with luck of its own."""
    found = []
    for run in runs:
        simulation = start.copy()
        simulation.ecosystem.reseed(np.random.SeedSequence(run))
        for intervention in plan:
            simulation.intervene(intervention)
        simulation.run_until(horizon_of(start.scenario))
        found.append(int(simulation.trajectory()[1]["prey"].min()))
    return found


def first_forecast(start: Simulation) -> Forecast:
    monitor = Monitor(start.copy(), workers=1)
    monitor.check()
    assert monitor.forecast is not None
    return monitor.forecast


def large_world(seed: int, kind: str, scale: int, floor: int | None = None) -> str:
    """Unless given, the floor is the prey's typical low, where a risk is hardest to get right."""
    scenario, runs = enlarged(kind, scale), min(MOST_RUNS, RUNS_TIMES_SCALE // scale)
    runs = MOST_RUNS if scenario.world.mixing == "global" else runs  # those cost far less
    if floor is None:
        floor = int(
            np.median(lowest_prey(Simulation(scenario, seed), (), range(MOST_RUNS, MOST_RUNS + 5)))
        )
    start = Simulation(load(scenario, {"monitor.floor": floor}), seed)
    began = time.process_time()
    assessment = preywatch.assess(start.scenario, replicates=200, seed=seed, workers=1)
    seconds, advice = time.process_time() - began, assessment.advice

    first = first_forecast(start)

    def met(plan: tuple[Intervention, ...], runs: int) -> str:
        return f"{np.mean(np.array(lowest_prey(start, plan, range(runs))) <= floor):.2f} ({runs})"

    cells = [kind, scale, f"{floor:,}", f"{first.risk['prey']:.2f} ({first.replicates})"]
    cells += [f"{assessment.risk['prey']:.2f} ({assessment.forecast.replicates})", met((), runs)]
    if advice and advice.actions:
        quoted = f"{advice.risk:.2f} ({advice.replicates})"
        cells += [quoted, met(advice.actions, runs // 2), "yes" if advice.works else "no"]
    else:
        cells += ["-"] * 3
    return f"| {' | '.join(map(str, cells))} | {seconds:.0f} s |"


def report_large(worlds: list[str], seed: int) -> None:
    print("| World | Scale | Floor | Monitor | `assess` | Met | With advice | Met | Works | Took |")
    print("|---|---|---|---|---|---|---|---|---|---|")
    for kind, *numbers in (world.split(":") for world in worlds):
        print(large_world(seed, kind, *map(int, numbers)), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    everything = [path.stem for path in sorted(FOLDER.glob("*.toml"))]
    parser.add_argument("scenarios", nargs="*")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    if options.large:
        report_large(options.scenarios or LARGE_WORLDS, options.first_seed)
        return
    seeds, results = range(options.first_seed, options.first_seed + options.seeds), {}
    with ProcessPoolExecutor(options.workers) as pool:
        for name in options.scenarios or everything:
            scenario = load(FOLDER / f"{name}.toml", {"world.max_animals": BOOM})
            results[scenario.name] = runs = list(pool.map(partial(one_seed, scenario), seeds))
            print(f"{scenario.name}: {figures(runs, 'Preywatch')}", file=sys.stderr)
    report(results)


if __name__ == "__main__":
    main()
