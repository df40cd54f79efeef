"""Advice as it is given. This loads no compiler, since `watch` on one species needs none."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from world.scenario.tables import Intervention

ControlKind = Literal["less hunting", "release", "refuge", "cull", "harvest", "combined"]


class Advice(BaseModel):
    """A control, its effect within the horizon, and whether that lasts."""

    model_config = ConfigDict(frozen=True)

    species: str
    actions: tuple[Intervention, ...]  # empty when nothing that was tried helps
    works: bool  # the risk is confirmed to fall to the target for good, and no other is harmed
    confirmed: bool = True  # false if the world is too large to measure this on its agents
    risk_without: float
    risk: float
    interval: tuple[float, float]
    predator_survival: dict[str, float]
    replicates: int
    text: str
    # The rest is unset in alerts that were stored without it, and where no plan was simulated.
    kind: ControlKind | None = None
    plan: str | None = None  # the actions in words
    lasting: bool | None = None  # false if it only buys time
    buys: float | None = None  # how long that is
    long_risk: float | None = None  # within four horizons
    removed: dict[str, int] | None = None  # by species, within four horizons
    released: dict[str, int] | None = None
    survival: dict[str, float] | None = None  # within the horizon, of others not lost anyway
    long_survival: dict[str, float] | None = None  # within four horizons, of those that must last
    change: dict[str, float] | None = None  # in its mean number, as a share of that with no control
    horizon: float | None = None
    other_risks: dict[str, float] | None = None  # within the horizon, of the other watched species
    harmed: tuple[str, ...] | None = None  # those of them whose risk it raises past the target
    # The same words as `text`, in parts and as an order.
    instruction: str | None = None  # "remove 343 of 490 predators"
    headline: str | None = None  # "Predator control needed: remove 343 of 490 predators."
    outcome: str | None = None  # "The prey's risk of extinction falls from 97% to under 1%."
    remarks: tuple[str, ...] = ()

    @property
    def in_full(self) -> str:
        """As it is put when it is the advice, and not one of several controls."""
        if self.headline is None:
            return self.text
        return " ".join(filter(None, [self.headline, self.outcome, *self.remarks]))

    def with_remark(self, remark: str) -> "Advice":
        words = {"text": f"{self.text} {remark}", "remarks": (*self.remarks, remark)}
        return self.model_copy(update=words)

    def summary(self) -> dict[str, Any]:
        in_parts = {"instruction", "headline", "outcome", "remarks"}
        return self.model_dump(mode="json", exclude_none=True, exclude=in_parts)
