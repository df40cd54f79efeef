"""The equations beside the run, with the animals that each term gives or takes at present."""

from collections.abc import Sequence
from typing import NamedTuple

from basics.wording import capital
from ode_reference.events import Event
from ui import wording
from ui.equations import typeset
from ui.equations.sheet import Piece, caption_of, factor_note, lay_out, left_out, pieces_of
from ui.kit import theme
from ui.kit.box import Box
from ui.model.messages import Process
from ui.model.term_processes import flow_of, flows_of
from ui.scene import Scene
from ui.units import events_in_animals
from world.scenario import Scenario
from world.scenario.events import events_of
from world.scenario.lookup import find_setting, replaced

LINE, ROW = 15, 78
HEADING, FOOT = 24, 6  # the last row needs no gap beneath it
TRIM = HEADING + 2 * (theme.PADDING - 2) - FOOT
MARGINS = (36, 20, 8, 0)  # around a term; the widest that costs no further row is taken
HINT = "Point at a blue number to see those animals."
COUNTED = "Blue numbers are counted in the world, since the terms know no places."


class RowStyle(NamedTuple):
    height: float
    formula: float  # the part of that height which the terms have
    captions: bool


# The first that needs no scrolling is taken. The lower two are for terms with no fractions.
FULL, LOW, BARE = RowStyle(ROW, 42, True), RowStyle(55, 22, True), RowStyle(39, 21, False)


class EquationPanel:
    def __init__(self) -> None:
        self._set_for: object = None
        self._names: tuple[str, ...] = ()  # of the species that the pieces are of
        self._equations: list[list[Piece]] = []
        self._layouts: dict[RowStyle, list[Piece]] = {}
        self._style = FULL
        self._pieces: list[Piece] = []  # as they are drawn
        self._events: Sequence[Event] = ()
        self._moved: set[Process] = set()  # by the slider that is pointed at

    def height(self, scene: Scene, width: float) -> float:
        """Of a card that shows it all."""
        self._set(scene, width - 2 * theme.PADDING)
        return TRIM + self._sheet_height(scene, width - 2 * theme.PADDING, FULL)

    def pointed(self, scene: Scene) -> Process | None:
        target = scene.widgets.pointer.target
        if not (target and self._names == scene.scenario.names):
            return None
        pieces = enumerate(self._pieces)
        return next((piece.process for n, piece in pieces if target.name == f"term {n}"), None)

    def draw(self, scene: Scene, box: Box) -> None:
        room = scene.canvas.card(box)
        heading = room.take_top(HEADING)
        room.height += FOOT
        self.fill(scene, room)
        _heading(scene, heading, with_unit=not self._style.captions)

    def fill(self, scene: Scene, room: Box) -> None:
        self._set(scene, room.width)
        style = self._style = self._style_for(scene, room)
        self._pieces = self._laid_out(scene, room.width, style)
        flows = [self._flow(scene, piece) for piece in self._pieces]
        for place, piece in enumerate(self._pieces):
            if _is_left_side(piece):  # which sums its terms
                own = (f for f, p in zip(flows, self._pieces, strict=True) if _in(p, piece))
                flows[place] = _total(list(own))
        with scene.widgets.scrolling(
            "equations", room, self._sheet_height(scene, room.width, style)
        ) as sheet:
            for place, (piece, flow) in enumerate(zip(self._pieces, flows, strict=True)):
                box = Box(
                    sheet.x + piece.box.x, sheet.y + piece.box.y, piece.box.width, style.height
                )
                self._draw_piece(scene, f"term {place}", box, piece, flow)
            sheet.take_top(self._pieces[-1].box.bottom)
            scene.canvas.paragraph(_footnote(scene), sheet, theme.MUTED, theme.SMALL)

    def _style_for(self, scene: Scene, room: Box) -> RowStyle:
        if any(piece.formula.below for _, *terms in self._equations for piece in terms):
            return FULL
        for style in (FULL, LOW, BARE):
            if self._sheet_height(scene, room.width, style) <= room.height + 1:
                return style
        return LOW

    def _sheet_height(self, scene: Scene, width: float, style: RowStyle) -> float:
        footnote = scene.canvas.height_of(_footnote(scene), width, theme.SMALL)
        return self._laid_out(scene, width, style)[-1].box.bottom + footnote

    def _laid_out(self, scene: Scene, width: float, style: RowStyle) -> list[Piece]:
        if style not in self._layouts:
            canvas = scene.canvas
            equations = [[_in_style(piece, style) for piece in each] for each in self._equations]
            widest = wording.flow(-88_888, scene.scenario, with_unit=style.captions)
            least = canvas.measure(widest, 12, True) - 6
            layouts = (lay_out(canvas, equations, width, style.height, least, m) for m in MARGINS)
            self._layouts[style] = min(layouts, key=lambda pieces: pieces[-1].box.bottom)
        return self._layouts[style]

    def _set(self, scene: Scene, width: float) -> None:
        scenario, flows, focus = scene.scenario, scene.snapshot.flows, scene.focus
        varying = set(flows.factors)
        wanted = (scenario, flows.measured, varying, focus.dragged, focus.touched, width)
        if (*wanted, scene.canvas.scale) == self._set_for:
            return
        self._set_for = (*wanted, scene.canvas.scale)
        self._names = scenario.names
        if focus.dragged:
            scenario = _with(scenario, focus.dragged[0], float(focus.dragged[1]))
        written = flows.measured or events_of(scenario)
        self._events = events_in_animals(written, scenario.world.scale)
        self._equations = list(
            pieces_of(scene.canvas, scenario, self._events, width, varying, young_apart=True)
        )
        self._layouts.clear()
        self._pieces = self._laid_out(scene, width, FULL)
        self._moved = _moved_by(scenario, focus.touched) if focus.touched else set()

    def _flow(self, scene: Scene, piece: Piece) -> float | None:
        """In animals a time unit, with its sign. None while there is nothing to count."""
        if not (piece.term and (process := piece.process)):
            return None
        flows, counts = scene.snapshot.flows, scene.snapshot.counts
        flow = piece.term.sign * flow_of(piece.term, counts)
        if flows.counted is None:
            return flow * flows.factors.get(process, 1)
        if process not in flows.counted:
            return None
        whole = flows_of(self._events, counts)[process]  # a quota and a rate share one harvest
        return flows.counted[process] * (flow / whole if whole else piece.term.sign)

    def _draw_piece(
        self, scene: Scene, name: str, box: Box, piece: Piece, flow: float | None
    ) -> None:
        canvas, process, style = scene.canvas, piece.process, self._style
        sign = box.take_left(piece.sign_width(canvas))
        if process:
            tip = "" if style.captions else capital(caption_of(scene.scenario, process))
            scene.widgets.region(name, box.inset(), tip=tip, stop=True)
        if not box.overlap(canvas.clip).height:
            return
        if not piece.sign and piece.box.y:  # a left side, under another equation
            canvas.rule((box.x, box.y - 2), (canvas.clip.right - 4, box.y - 2), theme.GRID)
        canvas.text(piece.sign, sign.take_top(style.formula), size=typeset.SIZE, align="centre")
        if process and (process in self._moved or scene.widgets.pointer.is_over(name)):
            canvas.fill(box.inset(-2, 0).take_top(style.height - 3), theme.ACCENT_WASH, 6)
        piece.formula.draw(canvas, box.take_top(style.formula))
        if style.captions:
            canvas.caption(piece.caption, box.take_top(LINE), "centre")
        if process or _is_left_side(piece):
            words = "–" if flow is None else wording.flow(flow, scene.scenario)
            has_room = style.captions and canvas.measure(words, 12, True) <= box.width + 8
            if flow is not None and not has_room:
                words = wording.flow(flow, scene.scenario, with_unit=False)
            colour = theme.ACCENT if process else theme.INK
            canvas.text(
                words, box.take_top(LINE).inset(-4, 0), colour, 12, bold=True, align="centre"
            )


def _is_left_side(piece: Piece) -> bool:
    return piece.species is not None and not piece.sign


def _in_style(piece: Piece, style: RowStyle) -> Piece:
    if style != FULL and _is_left_side(piece):
        above, below = piece.formula
        piece = piece._replace(formula=typeset.Fraction([*above, typeset.TextSpan("/"), *below]))
    return piece if style.captions else piece._replace(caption="")


def _heading(scene: Scene, row: Box, *, with_unit: bool) -> None:
    canvas, scenario, flows = scene.canvas, scene.scenario, scene.snapshot.flows
    title = wording.equations_name(scenario)
    notes = [
        "Each letter is a number of animals. The left side of an equation is its change "
        f"{wording.per_unit(scenario)}, and each term on the right is one cause of that.",
        "f(t) is the swing of the seasons or the weather." if flows.factors else "",
        "" if flows.counted is None else COUNTED,
        left_out(scenario),
    ]
    scene.widgets.region("about the equations", row.inset(), tip=" ".join(filter(None, notes)))
    place = row.take_left(canvas.measure(title, theme.HEADING, True), 12)
    canvas.text(title, place, size=theme.HEADING, bold=True)
    asides = [HINT, "Point at a blue number."]
    if flows.counted is not None:
        asides = [COUNTED, "Blue numbers are counted in the world."]
    elif flows.factors:
        asides = [f"{factor_note(scenario)} {aside}" for aside in (*asides, "")]
    if with_unit:
        unit = f"Blue numbers are animals {wording.per_unit(scenario)}."
        asides = [f"{unit} Point at one.", unit]
    fitting = (aside for aside in asides if canvas.measure(aside, 12) <= row.width)
    canvas.text(next(fitting, ""), row, theme.MUTED, 12, align="right")


def _footnote(scene: Scene) -> str:
    analysis = scene.snapshot.analysis
    return " ".join(analysis.notes) if analysis and not scene.lesson else ""


def _in(piece: Piece, left_side: Piece) -> bool:
    return piece.term is not None and piece.species == left_side.species


def _total(flows: list[float | None]) -> float | None:
    """The sum of the figures as they are rounded on screen, so that a reader's own sum agrees."""
    known = [flow for flow in flows if flow is not None]
    return sum(map(wording.rounded_flow, known)) if len(known) == len(flows) else None


def _with(scenario: Scenario, key: str, value: float) -> Scenario:
    """Unchecked, since a slider may pass over values that would be refused."""
    setting = find_setting(scenario, key)
    return replaced(scenario, setting.path, value) if setting.about.live else scenario


def _moved_by(scenario: Scenario, key: str) -> set[Process]:
    """The processes whose terms change with a key."""
    nudged = _with(scenario, key, 1.5 * (find_setting(scenario, key).value or 1))
    ones = [1.0] * len(scenario.names)
    before, after = (flows_of(list(events_of(each)), ones) for each in (scenario, nudged))
    return {process for process, flow in before.items() if after.get(process) != flow}
