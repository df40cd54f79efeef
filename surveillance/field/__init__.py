"""Field counts: reading them, fitting them, and forecasting from the latest."""
