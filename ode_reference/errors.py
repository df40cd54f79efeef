"""The error that means "the equations have no answer to give past this time"."""


class SolverError(ArithmeticError):
    """The equations could not be followed to the end. The message says how far, and why."""
