"""Risk forecasts, alerts, control advice and field counts."""
