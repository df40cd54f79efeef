"""A predator-prey simulator that watches for extinction."""
