"""What the symbols of textbooks and of other programs are called here."""

GROWTH = "a species' birth_rate less its death_rate"
MEANINGS = {
    "k capacity": "a species' carrying_capacity",
    "r rmax r_max growth growth_rate intrinsic_growth intrinsic_growth_rate": GROWTH,
    "lambda λ": f"exp({GROWTH})",
    "b fecundity natality": "a species' birth_rate",
    "d m mu μ mortality": "a species' death_rate",
    "n n0 x0 y0 p0": "a species' initial",
    "a": "attack_rate in [[predation]] or, for an Allee effect, a species' allee",
    "h th": "handling_time in [[predation]] or, for a fixed catch, a species' harvest_quota",
    "e c efficiency": "conversion in [[predation]]",
    "q hill": "shape in [[predation]]",
    "w": "interference in [[predation]]",
    "alpha α": "the prey's birth_rate in the classic equations, or else rate in [[competition]]",
    "beta β": "attack_rate in [[predation]]",
    "gamma γ": "the predator's death_rate",
    "delta δ": "attack_rate × conversion in [[predation]]",
    "class classes cover landcover": "habitat in [[intervention]], or a [habitat.classes.CODE]",
    "sigma σ ev": "sd in [[weather]]",
}


def textbook_hint(symbol: str) -> str | None:
    meaning = next((m for key, m in MEANINGS.items() if symbol.casefold() in key.split()), None)
    return meaning and f"Here, {symbol} is {meaning}."
