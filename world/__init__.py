"""The scenario, and the agents and equations that it turns into."""
