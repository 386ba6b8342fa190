"""The artist's notes: changes to single things, which are laid over a city and can be taken back.

Each names its thing by a point in world metres, so it applies to whatever stands there.
"""

from dataclasses import dataclass

import numpy as np

from ..records import Array

# The kinds of instance whose models are the objects that notes name: for buildings, and for props.
CHOSEN, CHOSEN_PROPS = "chosen", "chosen props"
# The kinds of instance that stand still, and so can be removed, moved or swapped one by one.
PROPS = (
    *("trees", "hedgerows", "shrubs", "lamps", "parked"),
    *("furniture", "signals", "poles", "garden", "waterside"),
)
SAME_PROP = 0.25  # m within which a prop is the one that a note names


@dataclass(frozen=True)
class Restyle:
    """A change to the look of one building, block or district. What is unset stays as it is."""

    x: float
    y: float
    level: str = "BUILDING"  # or "BLOCK" or "DISTRICT"
    look: str = ""  # the name of a built-in look or of one of the artist's
    style: str = ""  # the name of a style of that look, or else of the building's
    surface: str = ""  # the name of the walls' Surface
    color: tuple[float, ...] = ()  # linear
    roof_form: str = ""  # the name of a RoofForm
    roof_surface: str = ""
    roof_color: tuple[float, ...] = ()
    wear: float | None = None  # from 0 for new to 1 for derelict
    lights: str = ""  # "ON" or "OFF"
    matte: int = 0  # from 1 to 3: the channel of the Mattes pass that holds it
    roll: int = 0  # each number gives other draws
    twin: int = 0  # the id from which the draws are made, in place of each building's own
    model: int | None = None  # the row of the artist's model among those that are CHOSEN


@dataclass(frozen=True)
class RoadNote:
    """A change to one road from junction to junction. What is unset stays as it is."""

    x: float
    y: float
    removed: bool = False
    width: float = 0.0  # m from kerb to kerb
    section: int | None = None  # the `section_number` of a cross-section
    flow: tuple[float, ...] = ()  # the way that traffic runs at the point; zeros for both ways


@dataclass(frozen=True)
class JunctionNote:
    """A change to what controls one junction."""

    x: float
    y: float
    has_signals: bool


@dataclass(frozen=True)
class PropNote:
    """A change to the prop that was generated at a point."""

    x: float
    y: float
    kind: str  # one of PROPS
    removed: bool = False
    shift: tuple[float, ...] = (0.0, 0.0, 0.0)  # m
    turn: float = 0.0  # radians
    variant: int = 0  # so many models on among those of its kind
    model: int | None = None  # the row of the artist's model among those that are CHOSEN


@dataclass(frozen=True)
class Stroke:
    """One stroke of the brush that thins or thickens things."""

    subject: str  # "TREES", "PEOPLE" or "CARS"
    points: Array  # (n, 2), nearer to each other than the radius
    radius: float  # m
    factor: float  # on the density under it


@dataclass(frozen=True)
class Densities:
    """The strokes of that brush, as a factor on the density of things at any point."""

    strokes: tuple[Stroke, ...] = ()

    def at(self, subject: str, points: Array) -> Array:
        """Returns the factor at each of (n, 2) points, which is 1 where nothing was brushed."""
        found = np.ones(len(points))
        for stroke in self.strokes:
            if stroke.subject != subject:
                continue
            low, high = stroke.points.min(axis=0), stroke.points.max(axis=0)
            inside = (points[:, :2] > low - stroke.radius) & (points[:, :2] < high + stroke.radius)
            rows = np.flatnonzero(inside.all(axis=1))
            away, near = np.full(len(rows), np.inf), points[rows, :2]
            for point in stroke.points:
                away = np.minimum(away, np.hypot(*(near - point).T))
            cover = np.clip(4 * (1 - away / stroke.radius), 0, 1)
            found[rows] *= 1 + (stroke.factor - 1) * cover
        return found

    def near(self, low: Array, high: Array) -> "Densities":
        """Returns only the strokes that reach into a box."""
        return Densities(
            tuple(
                each
                for each in self.strokes
                if (np.abs(each.points.clip(low, high) - each.points) < each.radius).all(1).any()
            )
        )


@dataclass(frozen=True)
class SeenLand:
    """The land that a camera sees, as a mask of cells that may lie at any angle."""

    mask: Array  # (rows, columns)
    to_cells: Array  # (2, 3): takes x, y and 1 to a column and a row

    def covers(self, points: Array) -> Array:
        """Returns which of (..., 2) points lie on it."""
        cells = np.floor(points[..., :2] @ self.to_cells[:, :2].T + self.to_cells[:, 2])
        found = np.asarray(((cells >= 0) & (cells < self.mask.shape[::-1])).all(axis=-1))
        column, row = cells[found].astype(np.int64).T
        found[found] = self.mask[row, column]
        return found


@dataclass(frozen=True)
class LockedLook:
    """The look, the wear and the year that a city had when a view of some land was locked."""

    land: SeenLand
    source: str  # a built-in look's name, or the text of the artist's own
    wear: float
    year: int = 0  # or 0 if it follows the city's, as a lock of an earlier release does


@dataclass(frozen=True)
class Appearing:
    """How one building looks, in the terms of a Restyle, so that it can be copied."""

    look: str
    style: str
    surface: str
    color: tuple[float, ...]
    roof_surface: str
    roof_color: tuple[float, ...]
    wear: float
    twin: int


@dataclass(frozen=True)
class Difference:
    """What one generation did. Each entry is of what came, what went and what changed, in turn."""

    buildings: tuple[int, ...]  # how many
    roads: tuple[int, ...]
    lines: tuple[Array, ...]  # (n, 2, 3) in world metres, which outline them
