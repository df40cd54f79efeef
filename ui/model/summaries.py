"""Forecasts, alerts and advice as the plain messages that the window is sent."""

from surveillance.advice import table
from surveillance.advice.bystanders import endangered, lost_later
from surveillance.advice.result import Advice
from surveillance.conclusion import conclude
from surveillance.forecast.risk import Forecast
from surveillance.forecast.timing import predators_of
from surveillance.monitor import Alert
from ui.model.messages import Fan, ForecastSummary, Halt, Option
from world.scenario import Scenario

NO_NEWS = ("-", "none", "little change")


def _present(forecast: Forecast) -> dict[str, float]:
    """The counts from which every future starts."""
    return dict(zip(forecast.scenario.names, forecast.paths.counts[0, 0], strict=True))


def summarise(forecast: Forecast) -> ForecastSummary:
    times, fans = zip(*map(forecast.fan, forecast.scenario.names), strict=True)
    return ForecastSummary(
        conclusion=conclude(forecast),
        horizon=forecast.horizon,
        screened=forecast.screened,
        futures=forecast.replicates,
        caveat=forecast.caveat or "",
        times=times[0],
        fans=tuple(Fan(*quantiles) for quantiles in fans),
        risks=tuple(forecast.risk.items()),
    )


def halt_of(alert: Alert, forecast: Forecast) -> Halt:
    advice, present = alert.advice, _present(forecast)
    assert advice is not None
    predators = predators_of(forecast, alert.species)
    return Halt(
        species=alert.species,
        headline=alert.headline,
        outcome=alert.outcome,
        finding=alert.finding,
        risk=alert.risk,
        advice=option_of(advice, forecast.scenario),
        predators=tuple(name for name in predators if present[name]),
        note=table.note(forecast.scenario, forecast.horizon, alert.species),
    )


def option_of(advice: Advice, scenario: Scenario) -> Option:
    option = Option(
        advice.actions,
        advice.risk,
        table.risk_sentence(scenario, advice),
        advice.text,
        advice.remarks,
        works=advice.works,
        delays=advice.lasting is False,
    )
    if not advice.actions:
        return option
    (row,) = table.choices(scenario, [advice])
    cells = {name: getattr(row, name) for name in ("lasts", "taken", "released", "others")}
    news = {name: words for name, words in cells.items() if words not in NO_NEWS}
    at_risk = endangered(scenario, advice.survival) | lost_later(
        scenario, advice.survival, advice.long_survival
    )
    return option._replace(control=row.control, endangers=bool(at_risk) or not advice.works, **news)
