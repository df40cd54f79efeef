"""The view of the grid, and the mouse tools that work on it."""
