"""The ranking in plain words: what to measure next."""

from collections.abc import Iterator, Mapping

from basics.estimate import Estimate
from basics.wording import listed
from preywatch.commands.sensitivity.sobol import Indices

SLIGHT = 0.05  # of the variance


def describe_ranking(indices: Mapping[str, Indices]) -> Iterator[str]:
    """`indices` has the largest first-order index first."""
    (best, (first, _)), *others = indices.items()
    rivals = [key for key, each in others if each.first.high >= first.low]
    if not others:
        yield f"Measure {best} next: it is the only uncertain setting."
    elif not first.low:
        yield "No setting was shown to matter by itself. More --samples may show one."
    elif rivals:
        yield (
            f"Measure {' or '.join([best, *rivals])} next. Knowing the first would remove "
            f"{share(first)} of the variance; more --samples may tell them apart."
        )
    else:
        yield f"Measure {best} next: knowing it would remove {share(first)} of the variance."
    if joint := [key for key, each in indices.items() if each.total.low > each.first.high + SLIGHT]:
        yield f"The effect of {listed(joint)} depends on the values of other settings."
    if idle := [key for key, each in others if each.total.high < SLIGHT]:
        yield f"Little would be gained by measuring {listed(idle)}."


def share(estimate: Estimate) -> str:
    return f"{estimate.value:.0%} ({estimate.low:.0%} to {estimate.high:.0%})"
