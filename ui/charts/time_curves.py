"""What is drawn inside the time chart's axes."""

import numpy as np

from basics.arrays import Floats
from ui import wording
from ui.charts import comparison
from ui.charts.labels import Labeller
from ui.charts.markers import hatch, symbol, symbols_along
from ui.kit import theme
from ui.kit.axes import Axes
from ui.kit.box import around
from ui.model.messages import Fan, ForecastSummary, Mark
from ui.scene import Scene
from world.scenario import Scenario

MOST_FANS, MOST_NAMED_MARKS = 4, 2
FLAG = [(0, -5), (10, -1), (0, 3)]
SYMBOL_GAP = 72  # points, roughly


def observed(scenario: Scenario) -> list[tuple[int, Floats, Floats]]:
    """For each species counted in the field: its number, and the times and animals."""
    found = []
    if survey := scenario.observed:
        for name, units in survey.counts.items():
            times, counts = np.array(survey.times), np.array(units) * scenario.world.scale
            known = np.isfinite(counts) & np.isfinite(times)
            found.append((scenario.index(name), times[known], counts[known]))
    return found


class TimeCurves:
    """One drawing of them."""

    def __init__(self, scene: Scene, axes: Axes) -> None:
        self._scene, self._canvas, self._axes = scene, scene.canvas, axes
        self._labeller = Labeller(scene.canvas, axes.plot, scene.focus.label_places)

    def draw(self, forecast: ForecastSummary | None) -> None:
        canvas, plot = self._canvas, self._axes.plot
        with canvas.within(plot.inset(-7)):
            with canvas.within(plot):
                self._band()
                self._other_lines()
                if forecast:
                    self._fans(forecast)
            floors, marks = self._floors(), self._marks()
            self._curves()
            self._labels(floors, marks)

    def _line(self, points: Floats, colour: str, width: float, dash: float = 0) -> None:
        self._canvas.line(points, colour, width, dash)
        self._labeller.avoid(points)

    def _symbol_places(self, species: int) -> Floats:
        """They are tied to times, so they scroll with the curve. Each species has its own."""
        across, count = self._axes.across, len(self._scene.colours)
        ticks = across.ticks(self._axes.plot.width / SYMBOL_GAP)
        gap = ticks[1] - ticks[0] if ticks[1:] else across.high - across.low
        first = gap * (np.floor(across.low / gap) + (species + 0.5) / count)
        return np.asarray(self._axes.x(np.arange(first, across.high, gap)))

    def _band(self) -> None:
        """Where nine runs in ten should lie."""
        scene, axes = self._scene, self._axes
        if not (scene.choices.detailed and (chance := scene.curves.chance)):
            return
        rows = np.flatnonzero(np.isfinite(chance.low).all(axis=1))
        if len(rows) < 2:
            return
        times = scene.curves.times[rows]
        for colour, low, high in zip(scene.colours, chance.low.T, chance.high.T, strict=True):
            outline = [axes.points(times, low[rows]), axes.points(times, high[rows])[::-1]]
            self._canvas.area(np.vstack(outline), colour, 0.12)

    def _other_lines(self) -> None:
        """The future that was left, faint, and the equations ahead under a dragged slider."""
        scene, axes = self._scene, self._axes
        for species, colour in enumerate(scene.colours):
            drawn = []
            if left := scene.left:
                drawn.append(axes.points(left.times, left.animals[:, species]))
                self._line(drawn[-1], theme.tint(colour, comparison.FAINT), 2)
            if ahead := scene.snapshot.preview:
                drawn.append(axes.points(ahead.times, ahead.animals[:, species]))
                self._line(drawn[-1], colour, 2, 5)
            for line in drawn:
                if len(known := line[np.isfinite(line[:, 1])]):
                    symbols_along(scene, species, known, self._symbol_places(species))

    def _fans(self, forecast: ForecastSummary) -> None:
        """Nine in ten futures lie within the pale band, and half within the darker.

        A fan begins where it was forecast, so that one can see how the animals have kept to it.
        """
        scene, canvas, axes = self._scene, self._canvas, self._axes
        end = min(axes.across.high, forecast.times[-1])
        if end <= forecast.times[0]:
            return
        times = np.r_[forecast.times[forecast.times < end], end]
        gravest = forecast.conclusion.species
        at_risk = [scene.scenario.index(gravest)] if gravest else []
        for species in range(len(scene.colours)) if len(scene.colours) <= MOST_FANS else at_risk:
            quantiles = (np.interp(times, forecast.times, each) for each in forecast.fans[species])
            fan = Fan(*(axes.points(times, counts) for counts in quantiles))
            colour = scene.colours[species]
            canvas.area(np.vstack([fan.lowest, fan.highest[::-1]]), colour, 0.11)
            canvas.area(np.vstack([fan.lower_quartile, fan.upper_quartile[::-1]]), colour, 0.13)
            hatch(scene, species, fan.lowest, fan.highest)
            if not scene.left:  # which it would be mistaken for
                self._line(fan.median, theme.tint(colour, 0.55), 1)

    def _floors(self) -> list[float]:
        scene, plot = self._scene, self._axes.plot
        floors = set(scene.scenario.floors) - {0} if scene.snapshot.watching else ()
        heights = [float(self._axes.y(floor)) for floor in sorted(floors)]
        for y in heights:
            self._line(np.array([(plot.x, y), (plot.right, y)]), theme.WARNING, 1, 2)
        return heights

    def _marks(self) -> list[Mark]:
        scene, axes, plot = self._scene, self._axes, self._axes.plot
        shown = [mark for mark in scene.marks if mark.time >= axes.across.low]
        by_place = {round(float(axes.x(mark.time)) / 4): mark for mark in shown}
        for place, mark in by_place.items():
            x, colour = float(axes.x(mark.time)), theme.TONES[mark.tone]
            self._canvas.rule((x, plot.y), (x, plot.bottom), theme.tint(colour, 0.35))
            self._canvas.area(np.add((x, plot.y), FLAG), colour, 1)
            self._labeller.avoid(np.array([(x, plot.y), (x, plot.bottom)]))
            when = wording.moment(scene.scenario, mark.time, scene.snapshot.horizon)
            scene.widgets.region(
                f"mark {place}", around((x, plot.y + 4), 14, 20), tip=f"{when}: {mark.text}"
            )
        return list(by_place.values())

    def _curves(self) -> None:
        scene, axes, curves = self._scene, self._axes, self._scene.curves
        for species, times, counts in observed(scene.scenario):
            for point in axes.points(times, counts)[:: len(times) // 400 + 1].tolist():
                symbol(scene, species, point, 11, hollow=True)
                self._labeller.avoid(np.add(point, [(-3, -3), (3, 3)]))
        for species, agents in enumerate(curves.agents.T):
            line = axes.points(curves.times, agents)
            self._line(line, scene.colours[species], 2.2)
            if not scene.scenario.observed:  # whose counts they would be taken for
                symbols_along(scene, species, line, self._symbol_places(species))
            symbol(scene, species, line[-1].tolist(), 13)
        # Darker and on top, so that they show where the animals follow them exactly.
        for colour, equations in zip(scene.colours, curves.equations.T, strict=True):
            dark = theme.tint(theme.INK, 0.55, colour)
            self._line(axes.points(curves.times, equations), dark, 1.3, 5)

    def _labels(self, floors: list[float], marks: list[Mark]) -> None:
        scene, axes, curves = self._scene, self._axes, self._scene.curves
        write, plot = self._labeller.write, axes.plot
        heads = [axes.point(curves.times[-1], count) for count in curves.agents[-1]]
        for x, y in heads:
            self._labeller.avoid(np.array([(x - 3, y - 3), (x + 3, y - 3), (x + 3, y + 3)]))
        for mark in [mark for mark in marks if mark.label][::-1][:MOST_NAMED_MARKS]:
            write(mark.label, [(float(axes.x(mark.time)), plot.y + 7)], theme.TONES[mark.tone])
        lines = [axes.points(curves.times, agents) for agents in curves.agents.T]
        for species, head in sorted(enumerate(heads), key=lambda each: each[1][1]):
            dark = theme.tint(theme.INK, 0.3, scene.colours[species])
            peak = int(curves.agents[:, species].argmax())
            summit = axes.point(curves.times[peak], curves.agents[peak, species])
            others = lines[:species] + lines[species + 1 :]
            write(scene.title_of(species), [head, summit], dark, bold=True, others=others)
        for y in floors:
            write("floor", [(plot.right - 36, y)], theme.WARNING)
