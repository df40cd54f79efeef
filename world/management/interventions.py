"""Carrying out an intervention, and the record that it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

from basics import limits
from basics.errors import InputError
from basics.wording import so_many
from world.engine.ecosystem import Ecosystem
from world.engine.step_size import largest_share
from world.management import actions
from world.management.plans import rates_after
from world.scenario import Scenario
from world.scenario.consistency import check_intervention
from world.scenario.landscape import landscape
from world.scenario.lookup import find_setting
from world.scenario.tables import Intervention


@dataclass(frozen=True)
class LogEntry:
    """Something done to a run. The equations start afresh from each."""

    time: float
    text: str
    counts: tuple[int, ...]  # just afterwards
    scenario: Scenario  # the rates from here on
    intervention: Intervention | None  # None if only the equations were restarted


def checked_plan(
    rates: Scenario, interventions: Sequence[Intervention], tick: float
) -> list[Intervention]:
    """Interventions in order of time. A bad one is refused now, not mid-run."""
    plan = sorted(enumerate(interventions), key=lambda numbered: numbered[1].time)
    for number, intervention in plan:
        where = f"intervention.{number}"
        check_intervention(rates, intervention, where)
        if intervention.every and intervention.every < tick * (1 - 1e-9):
            raise InputError(f"{where}.every: is shorter than a step ({tick:g}). Raise it.")
        end = min(rates.run.until, intervention.until or rates.run.until)
        if intervention.every and (end - intervention.time) / intervention.every > limits.REPEATS:
            raise InputError(f"{where}.every: gives over {limits.REPEATS:,} repeats. Raise it.")
        try:
            if (after := rates_after(rates, intervention)) is not rates:
                largest_share(rates := after, tick)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    return [intervention for _, intervention in plan]


def _named(ecosystem: Ecosystem, word: str) -> str:
    land = landscape(ecosystem.scenario)
    name = land.kinds[land.called(word)[0]].name
    return name if name[:1].isalpha() else f"class {name}"


def carry_out(ecosystem: Ecosystem, intervention: Intervention) -> str:
    """Do it, and say what was done."""
    action, name = intervention.action, intervention.species or ""
    where = "" if intervention.habitat is None else f" in {_named(ecosystem, intervention.habitat)}"
    animals = ecosystem.scenario.animals
    if action == "cull":
        present = ecosystem.counts[ecosystem.scenario.names.index(name)]
        culled = actions.cull(ecosystem, intervention)
        return f"Removed {culled:,} of {animals(present, name)}{where}"
    if action == "restock":
        # One animal past the limit is enough to end the run at capacity.
        most = max(ecosystem.scenario.world.max_animals + 1 - int(ecosystem.counts.sum()), 0)
        released = min(intervention.count or 0, most)
        if actions.stock(ecosystem, name, released, intervention) < released:
            return f"Released no {ecosystem.scenario.plural(name)}{where}: there is no open land"
        return f"Released {animals(released, name)}{where}"
    if action == "cancel":
        return f"Called off the planned culls of {ecosystem.scenario.plural(name)}"
    if action in ("protect", "unprotect"):
        cells = landscape(ecosystem.scenario).where(intervention)
        actions.fence(ecosystem, cells, refuge=action == "protect")
        return f"Made a refuge{where}" if action == "protect" else f"Opened a refuge{where}"
    if action == "convert":
        from world.management.earthworks import convert  # only a map need wait for SciPy

        count = convert(ecosystem, rates_after(ecosystem.scenario, intervention))
        to = _named(ecosystem, str(intervention.to))
        return f"Changed {so_many(count, 'cell')}{where.replace(' in ', ' of ', 1)} to {to}"
    ecosystem.adopt(rates_after(ecosystem.scenario, intervention))
    if action == "harvest":
        return f"Set the harvest rate of {ecosystem.scenario.plural(name)} to {intervention.rate:g}"
    setting = find_setting(ecosystem.scenario, str(intervention.setting))
    return f"Set {setting.key} to {setting.value}"
