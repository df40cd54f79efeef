"""The events of the term that is pointed at, marked in the world."""

import numpy as np

from basics.arrays import Floats
from basics.wording import capital
from ode_reference.events import GAINS, Cause
from ui.camera import Projection
from ui.equations.sheet import caption_of
from ui.kit import theme
from ui.kit.box import Box, Point
from ui.kit.canvas import Canvas
from ui.map.motion import Motion
from ui.model.messages import Process, Sites
from ui.scene import Scene

FADINGS = 4
LARGEST_MARK = 22


def sites_shown(scene: Scene) -> Sites | None:
    sites = scene.snapshot.flows.sites
    return sites if sites and sites.process == scene.focus.process else None


def colours_shown(scene: Scene) -> list[str]:
    """The species that have no part in it fade."""
    if not (process := scene.focus.process):
        return scene.colours
    strengths = {process.other: 0.55, process.species: 1.0}
    return [
        theme.tint(colour, strengths.get(species, 0.18), theme.GROUND)
        for species, colour in enumerate(scene.colours)
    ]


def draw_events(
    scene: Scene, sites: Sites, motion: Motion, projection: Projection, size: float, now: float
) -> None:
    size = min(max(size, 8), LARGEST_MARK)
    for place, age in zip(_places(scene, sites, motion, now).tolist(), sites.age, strict=True):
        strength = 1 - 0.5 * round(age * FADINGS) / FADINGS
        _mark(scene.canvas, sites.process, projection.to_points(*place), size, strength)


def events_key(scene: Scene, process: Process, bar: Box) -> None:
    """Under the world, in place of its usual key."""
    scenario, sites = scene.scenario, sites_shown(scene)
    born = "born " if process.cause == Cause.BIRTH and process.other is not None else ""
    words = f"{scene.title_of(process.species)}: {born}{caption_of(scenario, process)}"
    if not scene.snapshot.steps:
        words += ". Press Start to see them."
    elif sites and not len(sites.age):
        words += ". None just now."
    else:
        words += ", lately"
    width = min(scene.canvas.measure(words, 12, True), bar.width - 26)
    scene.canvas.text(capital(words), bar.take_right(width, 6), size=12, bold=True)
    _mark(scene.canvas, process, bar.take_right(16).centre, 9, 1)


def _mark(canvas: Canvas, process: Process, at: Point, size: float, strength: float) -> None:
    """A ring around a new animal, and a cross where one was lost."""
    if process.cause in GAINS:
        canvas.dot(at, size + 7, theme.tint(theme.ACCENT, strength), ring=2)
        return
    if process.cause == Cause.PREDATION:
        canvas.dot(at, size + 8, theme.tint(theme.KILL, strength), ring=2)
    canvas.icon("close", at, theme.tint(theme.INK, strength), size + 8)


def _places(scene: Scene, sites: Sites, motion: Motion, now: float) -> Floats:
    """Where the marks go, in cells. A new animal's ring follows it."""
    places, crowd = sites.places + 0.5, motion.crowd
    if not (crowd and len(crowd.identity) and sites.process.cause in GAINS):
        return places
    if crowd.identity[0] < 0:  # still dots stand for a well-mixed crowd, and any of them will do
        own = np.flatnonzero(crowd.species == sites.process.species)
        return motion.places(now)[own[sites.identity % len(own)]] if len(own) else places
    rows = np.minimum(np.searchsorted(crowd.identity, sites.identity), len(crowd.identity) - 1)
    seen = crowd.identity[rows] == sites.identity
    places[seen] = motion.places(now)[rows[seen]]
    return places
