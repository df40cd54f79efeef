"""How far the agents are from the equations, and why."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from basics.arrays import Floats
from basics.wording import noun_for
from preywatch.commands.compare.replicates import Ensemble
from world.scenario import Scenario

# A run's errors are correlated in time, so its whole gap counts as one measurement.
CONFIDENCE = 0.99
CLOSE, FEW_ANIMALS, ROUNDING = 0.02, 30, 1e-9
WIDEST_HIDDEN_GAP = 0.25  # if chance could hide a larger one, the runs cannot tell

REASONS = {
    "space": "Space. Faster animals, or world.mixing=global, shrink this part.",
    "habitat": "The habitat map, of whose fences and distances the equations know nothing.",
    "refuge": "Refuges, which the equations cannot place.",
    "age structure": "Age structure. It goes if maturity_age, max_age and senescence are unset.",
    "energy": "Energy stores, which the equations only mimic.",
    "step": "The length of the step. A shorter run.step shrinks this part.",
}


class Gap(NamedTuple):
    """The arrays are by species, as shares of the equations' mean."""

    nrmse: Floats
    noise: Floats  # the nrmse that so few replicates would show by chance alone
    causes: tuple[str, ...]
    size: str  # a sentence, on the species that is furthest off
    explanation: str

    @property
    def verdict(self) -> str:
        return f"{self.size} {self.explanation}"


def explain_gap(
    scenario: Scenario, agents: Ensemble, equations: Floats, caveats: Mapping[str, str]
) -> Gap:
    nrmse, spread = relative(agents.mean - equations, equations), relative(agents.sd, equations)
    noise = spread / np.sqrt(agents.replicates)
    worst = int(np.nan_to_num(nrmse).argmax())
    size = _describe_size(nrmse[worst], scenario.plural(scenario.names[worst]))
    if agents.replicates == 1:
        return Gap(nrmse, noise, (), size, "One replicate cannot tell chance from a real gap.")
    allowed = allowed_by_chance(noise, agents.replicates)
    losses = _losses(scenario, agents, equations)
    if not (nrmse > allowed).any():
        hidden = np.where(nrmse > CLOSE, allowed, 0).max()
        if hidden <= WIDEST_HIDDEN_GAP:
            chance = (
                f"Chance alone would give about {percent(noise[worst])} with {agents.replicates:,} "
                "replicates, so it can explain this gap. More replicates would shrink that part."
            )
            return Gap(nrmse, noise, ("chance",), size, chance)
        unsure = (
            f"With this scatter, {agents.replicates:,} replicates cannot tell "
            f"chance from a real gap of up to {percent(hidden)}. Use more, or a larger world.scale."
        )
        if not losses:
            return Gap(nrmse, noise, (), size, unsure)
        return Gap(nrmse, noise, ("small numbers",), size, f"{unsure}\n- Small numbers: {losses}.")
    reasons = {kind: REASONS[kind] for kind in caveats}
    if few := losses or _small_numbers(scenario, agents, equations, spread**2 > nrmse / 2):
        reasons["small numbers"] = f"Small numbers: {few}. A larger world.scale shrinks this part."
    reasons = reasons or {"step": REASONS["step"]}
    beyond = f"That is more than chance. Likely {noun_for(len(reasons), 'cause')}:"
    return Gap(nrmse, noise, tuple(reasons), size, "\n- ".join([beyond, *reasons.values()]))


def allowed_by_chance(noise: Floats, replicates: int) -> Floats:
    from scipy.special import stdtrit

    return np.asarray(stdtrit(replicates - 1, (1 + CONFIDENCE) / 2) * noise + ROUNDING)


def percent(share: float) -> str:
    if not np.isfinite(share):
        return "-"
    return f"{100 * share:,.0f}%" if share >= 0.1 else f"{100 * share:.2g}%"


def relative(errors: Floats, equations: Floats) -> Floats:
    """Root mean square over the equations' mean; 0 for a species that is absent in both."""
    with np.errstate(all="ignore"):
        size = np.sqrt(np.mean(errors**2, axis=0))
        return np.where(size == 0, 0, size / equations.mean(axis=0))


def _describe_size(nrmse: float, animals: str) -> str:
    if nrmse <= CLOSE:
        return f"The agents follow the equations to within {percent(nrmse)}."
    return f"The {animals} differ from the equations by {percent(nrmse)}."


def _losses(scenario: Scenario, agents: Ensemble, equations: Floats) -> str | None:
    lost = np.where(equations >= 1, agents.absent, 0).max(axis=0)
    if not lost.any():
        return None
    animals = scenario.plural(scenario.names[lost.argmax()])
    return f"there were no {animals} left in {lost.max():,.0f} of {agents.replicates:,} runs"


def _small_numbers(
    scenario: Scenario, agents: Ensemble, equations: Floats, scattered: Iterable[bool]
) -> str | None:
    """Any evidence that small numbers explain the gap, in words.

    Noise shifts a mean by about the square of its own relative size.
    """
    expected = equations.max(axis=0) > 0
    # A species that only dwindles away leaves no trace, but one that comes back from a few does.
    to_come = np.maximum.accumulate(equations[::-1], axis=0)[::-1]
    bottleneck = (equations > 0) & (equations < FEW_ANIMALS) & (to_come > 2 * equations)
    rare = expected & (bottleneck.any(axis=0) | (to_come[0] < FEW_ANIMALS))
    if rare.any():
        animals = scenario.plural(scenario.names[rare.argmax()])
        return f"at times there are fewer than {FEW_ANIMALS} {animals}"
    return "chance sends the runs apart, which shifts their mean" if any(scattered) else None
