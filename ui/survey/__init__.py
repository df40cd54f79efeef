"""Field counts in the window: what `watch` says of them, and the choice of their columns."""
