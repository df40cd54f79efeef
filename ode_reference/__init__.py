"""The equations: integration, equilibria, stability, closed forms and fitting."""
