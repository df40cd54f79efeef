"""Sweeps: a grid of settings, each run many times, in a folder that survives any interruption."""
