"""The colours and type of the window, from `assets`."""

import json
from typing import Any

import pygame

import assets

_THEME = json.loads((assets.FOLDER / "theme.json").read_text(encoding="utf-8"))
_PALETTE: dict[str, str] = _THEME["palette"]
REGULAR = assets.FOLDER / "fonts" / "Inter-Regular.otf"
BOLD = assets.FOLDER / "fonts" / "Inter-SemiBold.otf"

PAGE, CARD, WELL = _PALETTE["page"], _PALETTE["card"], _PALETTE["well"]
LINE, GRID = _PALETTE["line"], _PALETTE["grid"]
FAINT, MUTED, INK = _PALETTE["faint"], _PALETTE["muted"], _PALETTE["ink"]
ACCENT, ACCENT_WASH = _PALETTE["accent"], _PALETTE["accent_wash"]
OK, WARNING, CRITICAL = _PALETTE["ok"], _PALETTE["warning"], _PALETTE["critical"]
GROUND, GRIDLINE, SOIL = _PALETTE["ground"], _PALETTE["gridline"], _PALETTE["soil"]
GRASS, REFUGE, KILL = _PALETTE["grass"], _PALETTE["refuge"], _PALETTE["kill"]
TONES = {"ok": OK, "note": INK, "change": ACCENT, "warning": WARNING, "critical": CRITICAL}
BUTTONS: dict[str, dict[str, list[str]]] = _THEME["buttons"]  # fill and border, by style and state

# Sizes are in points, which the canvas multiplies by the UI scale.
SMALL, BODY, HEADING, LARGE = 11, 13, 15, 22
GAP, PADDING, RADIUS, CONTROL = 10, 14, 10, 32


def tint(colour: str, strength: float, base: str = CARD) -> str:
    """A colour thinned with the background."""
    red, green, blue, _ = pygame.Color(base).lerp(colour, min(max(strength, 0), 1))
    return f"#{red:02x}{green:02x}{blue:02x}"


def entry_theme(scale: float) -> dict[str, Any]:
    """The theme for pygame_gui's line of text, at a UI scale."""
    font = {"name": "inter", "size": str(round(BODY * scale)), "regular_path": str(REGULAR)}
    misc = {"border_width": "0", "shadow_width": "0", "padding": "0,0"}
    return {"text_entry_line": {"colours": _THEME["entry"], "font": font, "misc": misc}}
