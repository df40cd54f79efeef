"""A forecast from field counts as a scenario, for which `assess` gives the same risk."""
