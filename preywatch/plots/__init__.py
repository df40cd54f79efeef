"""Figures. `style` gives them one look; each other module draws one kind of result."""
