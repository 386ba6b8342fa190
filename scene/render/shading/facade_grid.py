"""Finds where a shaded point lies on its facade, as `core.meshing.facades.description` lays out."""

from functools import cached_property

from ....core.model import facade_measures as measures
from ....core.model.facade_measures import Feature
from ....core.model.looks.facade_rules import PANES, PERIOD, Head, Window
from ...wrappers.nodes import Socket
from .shader import Shader, Value

_MOST_PANES = 8  # each way, by which their numbers are scaled to fit a colour ramp


def _bit(bits: Value, position: Value | int) -> Value:
    """Returns one bit of a whole number, which may be a little off."""
    weight = 0.5 ** (position + 1) if isinstance(position, int) else (position + 1).halvings()
    return ((bits + 0.5) * weight).fract() > 0.5


class Cell:
    """The bay and the floor of a point on a wall, with the opening there. Lengths are in metres.

    `x` and `y` are measured from the middle of that opening. An attribute that a mesh lacks reads
    as 0, which gives the same plain window in every bay.
    """

    def __init__(self, nodes: Shader) -> None:
        self._nodes, (self.u, self.v) = nodes, nodes.uv()
        self.building, self.wear = nodes.number("cb_random"), nodes.wear()
        self.bay, self.storey, self.interior = nodes.numbers("cb_bay")
        self.has_shop = self.interior > 0.5
        self.first, self.top, self.has_shutters = nodes.numbers("cb_rows")
        self.bays, blank, tall = nodes.numbers("cb_rhythm")
        self._code, door, door_top = nodes.numbers("cb_dressing")
        left, slope, garage = nodes.numbers("cb_ground")
        self.column, self.row = (self.u / self.bay).floor(), (self.v / self.storey).floor()
        self.floor, middle = self.row * self.storey, (self.column + 0.5) * self.bay
        self.ground, self.shop = left + slope * self.u, self.has_shop * self.row.near(0, 0.5)
        self.is_last = self.floor + self.storey * 1.01 > self.top

        from_end = self.column.least(self.bays - 1 - self.column).modulo(PERIOD)
        ground, (width, height, sill) = left + slope * middle, nodes.numbers("cb_window")
        self.is_blind = (width < 0.2) * (self.top > 0)
        head = sill + height * (self.is_last * self.has(Feature.ATTIC)).pick(1, measures.ATTIC)
        balcony = _bit(tall, from_end)
        own = self._variation(~(balcony | self.shop))
        sill = own.small.pick(sill, head - (head - sill) * measures.SMALL[1])
        garden_door = own.to_the_floor * self.row.near(0, 0.5) * (ground < 0)
        sill = garden_door.pick(sill, measures.CLEARANCE)
        widest = (width * measures.WIDE).least(self.bay - measures.BESIDE) | width
        width = own.wide.pick(width * own.small.pick(~own.missing, measures.SMALL[0]), widest)
        room = (self.bay - width * (1 + self.has_shutters) - measures.BESIDE) | 0
        self.x = self.u - middle - own.shift * room
        self.aside = abs(self.x)
        sill = (balcony * (self.row > 0.5)).pick(sill, measures.THRESHOLD)
        self.sill = self.shop.pick(sill, (ground | 0) + measures.STALLRISER)
        self.head = self.shop.pick(head, self.storey - measures.FASCIA)
        width = self.shop.pick(width * ~_bit(blank, from_end), self.bay - measures.SHOP_PIER)
        self.half_width, self.half_height = width * 0.5, (self.head - self.sill) * 0.5
        self.y, foot = self.v - self.floor - self.sill - self.half_height, self.floor + self.sill

        entered = (self.column + 1).near(door, 0.5) | (self.column + 1).near(garage, 0.5)
        buried = (foot < ground + measures.CLEARANCE) * (self.bays > 0.5)
        barred = (entered * (foot < door_top)) | buried
        self.glazed = (self.v > self.first) * (self.v < self.top) * (width > 0.2) * ~barred
        self.draws = nodes.draws(self.column, self.row, self.seed)

    def _variation(self, plain: Value) -> measures.Variation:
        """Returns how the cell's window differs from the usual one, if it is a `plain` one."""
        luck, place = measures.window_draws(
            self.column + self.bays, self.row, self.building, self.has(Feature.DOMESTIC)
        )
        kinds = Feature.IRREGULAR, Feature.DOMESTIC, Feature.SPARSE
        return measures.variation(
            luck.fract(), place.fract(), *(self.has(kind) * plain for kind in kinds)
        )

    @cached_property
    def seed(self) -> Value:
        """A number that differs between buildings, and between the walls of one building."""
        facing = self._nodes.vector("DOT_PRODUCT", self._nodes.geometry["Normal"], (2.3, 1.1, 0))
        return (self.building * 977).floor() + (facing + 0.37).floor() * 0.125

    def has(self, feature: Feature) -> Value:
        """Returns 1 where the wall has a feature."""
        return _bit(self._code, int(feature))

    @cached_property
    def head_kind(self) -> Value:
        """The number of the wall's Head."""
        return ((self._code + 0.5) / 2**measures.HEAD_BIT).floor().modulo(8)

    @cached_property
    def window_kind(self) -> Value:
        """The number of the wall's Window, plus a half."""
        return (self._code + 0.5).modulo(2**measures.HEAD_BIT)

    def colour(self, number: int, usual: tuple[float, float, float]) -> Socket:
        """Returns the wall's colour of trim (0), joinery (1) or accent (2), or else a usual one."""
        nodes = self._nodes
        packed = nodes.numbers("cb_colours")[number] + 0.5
        shifted = nodes.vector("FLOOR", nodes.times((1 / 1024, 1 / 32, 1), packed))
        root = nodes.times(nodes.vector("MODULO", shifted, (32, 32, 32)), 1 / 31)
        return nodes.mix(packed > 1, usual, nodes.vector("MULTIPLY", root, root))

    def within_opening(self, x: Value, y: Value) -> Value:
        """Returns how far a place lies inside the opening, which may be arched, or outside it."""
        aside, rise = abs(x), self.half_width.least(self.half_height * (2 * measures.ARCH))
        over = (y - self.half_height + rise) * self.head_kind.near(Head.ARCH, 0.5) * ~self.shop
        across, up = aside / self.half_width, (over | 0) / rise
        curved = (1 - (across * across + up * up).sqrt()) * self.half_width
        return curved.least(self.half_height - abs(y))


class View:
    """How the eye looks into a cell's opening, whose glass lies `depth` metres behind the wall."""

    def __init__(self, nodes: Shader, cell: Cell, depth: Value) -> None:
        eye, normal = nodes.geometry["Incoming"], nodes.geometry["Normal"]
        along = nodes.vector("CROSS_PRODUCT", (0, 0, -1), normal)
        # The ray's direction: to the right along the wall, up, and into the building.
        self.right, self.up = nodes.vector("DOT_PRODUCT", eye, along), 0 - nodes.split(eye)[2]
        self.inward = nodes.vector("DOT_PRODUCT", eye, normal) | 0.05
        behind = depth / (self.inward | 0.2)
        self.x, self.y = cell.x + behind * self.right, cell.y + behind * self.up
        self.inside = cell.within_opening(self.x, self.y)
        self._nodes, self._cell = nodes, cell

    def glazing_bars(self) -> Value:
        """Returns 1 where the eye meets a glazing bar or the transom."""
        nodes, cell = self._nodes, self._cell
        table = [
            (a / _MOST_PANES, b / _MOST_PANES, c) for a, b, c in map(PANES.__getitem__, Window)
        ]
        across, up, transom = nodes.split(nodes.among(cell.window_kind / len(table), table))
        x, y = self.x + cell.half_width, self.y + cell.half_height
        bar = cell.window_kind.near(Window.LEADED + 0.5, 0.5).pick(measures.GLAZING_BAR, 0.004)
        upright = x.joints(cell.half_width * (2 / _MOST_PANES) / across, bar)
        level = y.joints(cell.half_height * (2 / _MOST_PANES) / up, bar)
        stout = (abs(self.x) < 0.04) * ((across * (_MOST_PANES / 2) + 0.25).fract() < 0.5)
        rail = y.near(cell.half_height * 2 * transom, 0.03) * (cell.half_height > 0.65)
        return (upright | level | stout | rail) * ~cell.shop
