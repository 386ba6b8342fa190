"""What the generator of a site is given, and what it fills in.

Lengths are in metres. x and y are in the frame of the site, and z is the height in the world.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...model.looks import files
from ...model.looks.entries import colours
from ...model.looks.look import Look, Tradition
from ...model.sites import SiteKind, Structure
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.masses import Box, Dice
from ..faces import Faces
from ..modules.fittings import Maker

_ALBEDO = 0.8  # the share of a palette's colour that a wall reflects
_FOUNDATION = 3.0  # m below the lowest ground


@dataclass(frozen=True)
class Standing:
    """A monument of the ground plan, on its ground."""

    row: int  # among the monuments of its site
    kind: Structure
    height: float  # from its floor to its eaves
    parts: tuple[Box, ...]
    outline: shapely.Polygon
    floor: float  # a little above the highest ground along its walls
    lowest: float  # the lowest of that ground

    @property
    def footing(self) -> float:
        """The height down to which its walls reach."""
        return self.lowest - _FOUNDATION


class Neighbour(NamedTuple):
    """An ordinary building on the site, which is made elsewhere."""

    outline: shapely.Polygon
    main: Box
    floor: float
    eaves: float  # their height in the world


@dataclass(frozen=True)
class Setting:
    """One site, with the land and the time in which it is seen."""

    kind: SiteKind
    width: float
    depth: float
    outline: shapely.Polygon  # of its parcel, which reaches the pavements and may lack a corner
    monuments: tuple[Standing, ...]  # in the order of the ground plan, less any that did not fit
    blocks: tuple[Neighbour, ...]
    dice: Dice
    look: Look
    year: int
    detailed: bool  # off, as for envelopes, only the masses of the monuments are wanted
    close: bool  # whether the camera is near enough to see mouldings and tracery
    ground: Callable[[Array], Array]  # gives the height at each of (n, 2) points
    rails: tuple[float, float] | None  # the height of a station's railway at its left and right
    is_mapped: bool = False  # whether it is part of an imported place, and so has no ground plan

    @property
    def tradition(self) -> Tradition:
        """How the look builds its monuments."""
        return Tradition[self.look.tradition]

    def colour(self, palette: str, purpose: str) -> Array:
        """Returns a linear colour from a common palette, or from the look's own of that name."""
        shades = colours(self.look.palettes.get(palette) or files.data("palettes")[palette])
        return np.asarray(_ALBEDO * shades[int(self.dice.between(purpose, 0, len(shades)))])

    def height_at(self, x: float, y: float) -> float:
        """Returns the height of the ground at one point."""
        return float(self.ground(np.array([[x, y]], float))[0])


class Fitted(NamedTuple):
    """Some copies of a module, as `Fittings.add` takes them."""

    row: int
    maker: Maker
    positions: Array
    along: Array
    arguments: tuple[int, ...]
    far: Maker | None
    scale: tuple[Any, Any, Any]
    colours: Array


class Props(NamedTuple):
    """Some copies of a model of the library."""

    kind: str
    model: Array | int
    points: Array
    heading: Array | float
    size: Array | float


GROUNDS = -1  # in place of a monument's row, for all that belongs to none


@dataclass
class SetPiece:
    """Gathers all that one site's generator makes."""

    faces: list[Faces] = field(default_factory=list)  # their owner is a row, or GROUNDS
    modules: list[Fitted] = field(default_factory=list)
    patches: list[tuple[shapely.Geometry, Surface]] = field(default_factory=list)
    props: list[Props] = field(default_factory=list)
    trees: list[tuple[Array, str | None, float]] = field(default_factory=list)
    walks: list[shapely.LineString] = field(default_factory=list)  # along which people stroll
    # Each flag's model, where it is fixed, and the heading of its staff if that leans.
    flags: list[tuple[int, Array, float | None]] = field(default_factory=list)

    def add(self, parts: Faces | Iterable[Faces], of: Standing | None = None) -> None:
        """Adds faces to a monument, or else to the grounds. Each needs a `cb_tint`."""
        for part in [parts] if isinstance(parts, Faces) else parts:
            owner = np.full(len(part.sizes), of.row if of else GROUNDS)
            self.faces.append(replace(part, owner=owner))

    def fit(
        self,
        maker: Maker,
        positions: Any,
        along: Any,
        *arguments: int,
        tints: Any,
        of: Standing | None = None,
        far: Maker | None = None,
        scale: tuple[Any, Any, Any] = (1, 1, 1),
    ) -> None:
        """Puts a facade module at (n, 3) positions if the camera is close, and else the `far` one.

        A module faces to the right of the unit vector `along`. `tints` are the three colours of
        its wall, its trim and its paint.
        """
        places = np.reshape(positions, (-1, 3)).astype(float)
        ways = np.broadcast_to(np.asarray(along, float), (len(places), 2))
        row = of.row if of else GROUNDS
        self.modules.append(
            Fitted(row, maker, places, ways, arguments, far, scale, np.asarray(tints, float))
        )

    def cover(self, area: shapely.Geometry, surface: Surface) -> None:
        """Gives some ground a surface, over any that it had. Without one, it is a lawn.

        That is GARDEN for a lawn, PLAZA, YARD, FLAGSTONES, SETTS, COBBLES, EARTH, or CAR_PARK,
        which gets stalls and cars in rows along x.
        """
        self.patches.append((area, surface))

    def put(
        self,
        kind: str,
        model: Array | int,
        points: Any,
        heading: Array | float = 0.0,
        size: Array | float = 1.0,
    ) -> None:
        """Stands a library model of a kind, such as "furniture", on the ground at (n, 2) points."""
        self.props.append(Props(kind, model, np.reshape(points, (-1, 2)), heading, size))

    def plant(self, points: Any, species: str | None = None, size: float = 0.9) -> None:
        """Plants trees at (n, 2) points, of one species or else of the look's, where they fit."""
        self.trees.append((np.reshape(points, (-1, 2)), species, size))
