"""The one verdict on a forecast, which the terminal, the reports and the window all show.

It follows from every watched species, and each figure in it names the species that it is about.
"""

from collections.abc import Mapping

from basics.wording import listed
from surveillance.advice.result import Advice
from surveillance.advice.wording import describe_later_losses
from surveillance.forecast.risk import Forecast
from surveillance.forecast.wording import describe_outlook, describe_risk, describe_unwatched
from surveillance.levels import Conclusion, Level


def conclude(
    forecast: Forecast, advice: Advice | None = None, lost_later: Mapping[str, float] = {}
) -> Conclusion:
    """`lost_later` has the typical time of each loss that is certain, but beyond the horizon."""
    scenario, watched = forecast.scenario, _gravest_first(forecast)
    measured = [name for name in watched if forecast.state(name) in ("present", "awaited")]
    species = measured[0] if measured else None
    findings = [describe_risk(forecast, name) for name in watched]
    findings += describe_later_losses(scenario, lost_later)
    findings += [describe_unwatched(forecast, name) for name in notable_others(forecast)]
    return Conclusion(
        species=species,
        risk=forecast.risk[species] if species else 0.0,
        interval=forecast.interval[species] if species else (0.0, 0.0),
        level=_level(forecast, bool(lost_later)),
        outlook=_outlook(forecast, species or next(iter(watched), None)),
        findings=tuple(findings),
        action=advice.in_full if advice else _without_advice(forecast, bool(lost_later)),
        awaited=tuple(name for name in scenario.names if forecast.state(name) == "awaited"),
    )


def in_need(forecast: Forecast) -> list[str]:
    """The watched species that call for advice, the gravest first."""
    target = forecast.scenario.monitor.target_risk
    at_risk = (name for name in _gravest_first(forecast) if forecast.risk[name] > target)
    return [name for name in at_risk if forecast.state(name) != "gone"]


def notable_others(forecast: Forecast) -> list[str]:
    """Unwatched predators that may be lost, or every species if none is watched."""
    scenario = forecast.scenario
    if not scenario.protected:
        return list(scenario.names)
    return [
        name
        for name, risk in forecast.predator_risk.items()
        if risk >= scenario.monitor.warning_risk and forecast.state(name) != "gone"
    ]


def _gravest_first(forecast: Forecast) -> list[str]:
    return sorted(forecast.risk, key=lambda name: -forecast.risk[name])


def _level(forecast: Forecast, lost_later: bool) -> Level:
    monitor, worst = forecast.scenario.monitor, max(forecast.risk.values(), default=0)
    if worst >= monitor.critical_risk:
        return "critical"
    worrying = worst >= monitor.warning_risk or worst > monitor.target_risk
    return "warning" if worrying or lost_later else "ok"


def _outlook(forecast: Forecast, name: str | None) -> str:
    return describe_outlook(forecast, name) if name else "No species is watched"


def _without_advice(forecast: Forecast, lost_later: bool) -> str:
    scenario, needy = forecast.scenario, in_need(forecast)
    if not scenario.protected:
        return "No species is watched, so no control was sought. Name one in monitor.protect."
    gone = [name for name in scenario.protected if forecast.state(name) == "gone"]
    safe = [name for name in scenario.protected if name not in (*gone, *needy)]

    def the(names: list[str]) -> str:
        return f"the {listed(map(scenario.plural, names))}"

    sentences = []
    if gone:
        sentences.append(f"No control was sought for {the(gone)}, since there are none.")
    if needy:
        sentences.append(f"The risk to {the(needy)} is above the target.")
    elif safe:
        whom = f" for {the(safe)}" if gone or notable_others(forecast) else ""
        yet = " yet" if lost_later else ""
        doubt = ", as far as this rough forecast can tell" if forecast.caveat else ""
        sentences.append(f"No control is needed{whom}{yet}{doubt}.")
    return " ".join(sentences)
