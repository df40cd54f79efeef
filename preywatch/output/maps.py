"""Maps in figures: the land, a layer over it, its legend and its scale."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from preywatch.output import style
from world.maps.resampling import block_sums
from world.scenario import scenery
from world.scenario.landscape import Landscape

MOST_PIXELS, MOST_BLOCKS, MOST_ENTRIES = 1100, 150, 24  # the first two along a side
OPEN_LAND = (252, 251, 248)


def draw_land(
    figure: Figure, *place: int, land: Landscape, title: str = "", plain: bool = False
) -> Axes:
    """Its axes count cells. If `plain`, only the barriers show."""
    (height, width), axes = land.cells.shape, style.panel(figure, *place, title=title)
    block = math.ceil(max(height, width) / MOST_PIXELS)
    pixels = scenery.picture(land, block=block)
    if plain:
        pixels[block_sums(~land.passable, block) == 0] = OPEN_LAND
    _show(axes, pixels, block)
    axes.set(xlim=(0, width), ylim=(height, 0))
    axes.grid(False)
    axes.spines[:].set(visible=True, color=style.FAINT)
    return axes


def draw_layer(axes: Axes, layer: NDArray[Any], colour: str, label: str) -> None:
    """A large map is shown in blocks, or single animals and kills would be too small to see."""
    block = math.ceil(max(layer.shape) / MOST_BLOCKS)
    means = block_sums(layer, block) / block_sums(np.ones(layer.shape, np.bool_), block)
    top = np.quantile(means[means > 0], 0.99) if means.any() else 1
    shades = LinearSegmentedColormap.from_list("", [to_rgba(colour, 0), to_rgba(colour, 1)])
    limits = axes.get_xlim(), axes.get_ylim()
    image = _show(axes, means, block, cmap=shades, vmin=0, vmax=top)
    axes.set(xlim=limits[0], ylim=limits[1])
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.025, 0, 0.03, 1)))
    bar.ax.tick_params(colors=style.MUTED, labelsize=8)
    bar.ax.spines[:].set_visible(False)
    bar.set_label(label, size=8.5, color=style.MUTED)


def _show(axes: Axes, image: NDArray[Any], block: int, **look: Any) -> Any:
    extent = 0, image.shape[1] * block, len(image) * block, 0
    return axes.imshow(image, extent=extent, **look)


def draw_scale(axes: Axes, land: Landscape) -> None:
    width = land.cells.shape[1]
    cells, words = scenery.scale_bar(land, width / 4)
    halo: dict[str, Any] = {"path_effects": [withStroke(linewidth=4, foreground=style.PAPER)]}
    halo |= {"transform": axes.transAxes, "color": style.INK}
    axes.plot([0.03, 0.03 + cells / width], [0.035] * 2, lw=2, solid_capstyle="butt", **halo)
    axes.text(0.03, 0.055, words, size=8.5, va="bottom", **halo)


def draw_legend(figure: Figure, land: Landscape) -> None:
    entries = scenery.legend(land)[:MOST_ENTRIES]
    style.legend(figure, [(e.name, Patch(fc=e.colour, ec=style.MUTED, lw=0.3)) for e in entries])
