"""The largest input that Preywatch takes. Anything past these is refused before work starts."""

GRID_SIDE = 4096
SPECIES = 16
ANIMALS = 100_000_000
RATE = 1e6
TIME = 1e6
STEPS = 100_000_000
HOPS_PER_STEP = 1000
SAMPLES = 1_000_000
REPLICATES = 1_000_000
SEED = 2**63 - 1
SCENARIO_BYTES = 2_000_000
SAVED_RUN_BYTES = 4_000_000_000
