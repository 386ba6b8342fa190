"""Fills facades with the pieces of the artist's kit, by bay and floor.

A piece is never stretched by more than `STRETCH`. Whatever the pieces leave over is our own wall,
and whatever part the kit lacks is one of our modules.
"""

from dataclasses import replace

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.facade_measures import Feature
from ...model.kit_pieces import KitPiece
from ...model.looks.facade_rules import Bay
from ...records import Array, concatenate
from ..buildings.choices import among, choose, draw
from ..buildings.walls import SurveyedBuildings
from ..modules.fittings import Placed
from . import description
from .description import Cells, Facades
from .entrances import Entrances
from .planes import Kind
from .projections import Ledges
from .wall_faces import Rectangles

STRETCH = 0.149  # of a piece's size, either way; a little under 15 %, for rounding
_TOUCHING = 0.03  # m by which two pieces may overlap
_STEP_UP = 0.3  # m from a floor to a threshold, within which a door's piece stands on that floor
_CORNERS = (1 << Feature.QUOINS) | (1 << Feature.PILASTERS)


def _stretch(room: Array, size: Array) -> Array:
    return np.asarray(np.clip(room / size, 1 - STRETCH, 1 + STRETCH))


def _count(room: Array, size: Array) -> Array:
    """Returns how many pieces best fill some room without being squeezed too far. It can be 0."""
    fewer = np.floor(room / size)
    more_fit = room / (fewer + 1) >= (1 - STRETCH) * size
    return np.asarray(fewer + (more_fit & (room / size - fewer > 0.45))).astype(np.int64)


class Kit:
    """Places the pieces of a kit on some buildings, and gathers the holes that they need."""

    def __init__(self, built: SurveyedBuildings, pieces: tuple[KitPiece, ...]) -> None:
        self._built, self._ids = built, built.buildings.id
        self._parts = np.array([piece.part for piece in pieces], str)
        self._sizes = np.array([(piece.width, piece.height) for piece in pieces]).reshape(-1, 2)
        self.placed: list[Placed] = []
        self.holes: list[Rectangles] = []
        self.entered: list[Rectangles] = []  # those of doors and shopfronts, which take any bays

    def supplies(self, *parts: str) -> Array:
        """Returns whether each building takes any of some parts from the kit."""
        return np.asarray(self._built.styled.style.use_kit & np.isin(self._parts, parts).any())

    def _pick(self, part: str, row: Array) -> Array:
        """Returns one piece of a part for each of some buildings. The kit must have that part."""
        return among(np.flatnonzero(self._parts == part), draw(self._ids[row], part))

    def regridded(self, facades: Facades) -> Facades:
        """Returns the facades with bays and floors of the size of the kit's windows or walls."""
        planes = facades.planes
        own = self.supplies("WINDOW", "WALL")[planes.row]
        if not own.any():
            return facades
        main = "WINDOW" if "WINDOW" in self._parts else "WALL"
        width, height = self._sizes[self._pick(main, planes.row)].T
        eaves = planes.eaves[self._built.buildings.footprints.starts][planes.row]
        suits = np.abs(facades.storey / height - 1) <= STRETCH
        storey = np.where(suits | ~own, facades.storey, eaves / _count(eaves, height).clip(1))
        bays = np.where(own, _count(facades.frames[0], width).clip(1), facades.bays)
        wide, high, sill = facades.window.T
        wide = np.minimum(wide, np.where(own, facades.frames[0] / bays - 0.3, wide)).clip(0)
        high = np.minimum(high, np.where(own, storey - sill - 0.2, high))
        lowest = np.ceil(facades.lowest / storey - 0.01) * storey
        window = np.stack([wide * (high > 0.3), high, sill], axis=1)
        shutters = facades.shutters & ~own
        return replace(
            facades, bays=bays, storey=storey, window=window, lowest=lowest, shutters=shutters
        )

    def undressed(self, facades: Facades) -> Facades:
        """Returns the facades without those of our features that would cover the kit's pieces."""
        walled, cornered = (
            self.supplies(*parts)[facades.planes.row] for parts in (("WINDOW", "WALL"), ("CORNER",))
        )
        features = np.where(walled, facades.features & _CORNERS, facades.features)
        rhythm = np.where(
            walled[:, None] & (facades.rhythm == Bay.ORIEL), Bay.WINDOW, facades.rhythm
        )
        return replace(
            facades, features=np.where(cornered, features & ~_CORNERS, features), rhythm=rhythm
        )

    def _add(self, facades: Facades, piece: Array, at: Rectangles, *, cut: bool = True) -> None:
        """Stretches pieces to fill rectangles, which are cut out of the wall if they are `cut`."""
        spots = facades.spots(at.facade, (at.left + at.right) / 2, at.bottom)
        rotations, scales = (
            np.zeros((len(piece), 3), np.float32),
            np.ones((len(piece), 3), np.float32),
        )
        rotations[:, 2] = np.arctan2(spots.along[:, 1], spots.along[:, 0])
        scales[:, ::2] = np.stack([at.right - at.left, at.top - at.bottom], 1) / self._sizes[piece]
        colours = description.usual_colours(self._built)[spots.row]
        self.placed.append(Placed(spots.row, piece, spots.position, rotations, scales, colours))
        self.holes += [at] * cut

    def _fitted(self, piece: Array, room: Rectangles) -> Rectangles:
        """Returns the rectangles of pieces that stand in the middle of some room, and fill it."""
        width, height = self._sizes[piece].T
        half, middle = (
            width * _stretch(room.right - room.left, width) / 2,
            (room.left + room.right) / 2,
        )
        top = room.bottom + height * _stretch(room.top - room.bottom, height)
        return Rectangles(room.facade, middle - half, middle + half, room.bottom, top)

    def _row_of(self, facades: Facades, part: str, room: Rectangles) -> tuple[Array, Rectangles]:
        """Returns pieces of one part that fill some rooms side by side, and their rectangles."""
        piece = self._pick(part, facades.planes.row[room.facade])
        counts = _count(room.right - room.left, self._sizes[piece, 0])
        piece, room, count = (
            piece[owners(counts)],
            room.only(owners(counts)),
            np.repeat(counts, counts),
        )
        step = self._sizes[piece, 0] * _stretch(
            (room.right - room.left) / count, self._sizes[piece, 0]
        )
        left = (room.left + room.right - count * step) / 2 + ranks(counts) * step
        return piece, self._fitted(piece, replace(room, left=left, right=left + step))

    def fit_doors(self, facades: Facades, entrances: Entrances) -> Array:
        """Places a piece at each front door that has room for one, and returns a mask of those."""
        facade, row = entrances.facade, facades.planes.row[entrances.facade]
        if not (own := self.supplies("DOOR")[row] & ~entrances.roller).any():
            return own
        half, storey = facades.bay[facade] / 2, facades.storey[facade]
        floor = np.rint(entrances.sill / storey) * storey
        low = np.where(np.abs(entrances.sill - floor) < _STEP_UP, floor, entrances.sill)
        piece = self._pick("DOOR", row)
        at = self._fitted(
            piece, Rectangles(facade, entrances.x - half, entrances.x + half, low, low + storey)
        )
        shift = (-at.left).clip(0) - (at.right - facades.frames[0][facade]).clip(0)
        at = replace(at, left=at.left + shift, right=at.right + shift)
        own &= (at.right - at.left < facades.frames[0][facade] + _TOUCHING) & (
            at.top < facades.planes.top[facade] + _TOUCHING
        )
        self._add(facades, piece[own], at.only(own))
        self.entered.append(at.only(own))
        return own

    def fit_shops(self, facades: Facades, doors: Rectangles) -> Facades:
        """Places shopfronts beside the `doors`, and returns the facades without our own there."""
        own = np.flatnonzero(facades.shop & self.supplies("SHOPFRONT")[facades.planes.row])
        if not len(own):
            return facades
        length, (left, right) = facades.frames[0], np.zeros((2, len(facades.bays)))
        left[doors.facade], right[doors.facade] = doors.left, doors.right
        both, none = np.tile(own, 2), np.zeros(len(own))
        starts, ends = np.append(none, right[own]), np.append(left[own], length[own])
        room = Rectangles(both, starts, ends, 0 * starts, facades.storey[both])
        piece, at = self._row_of(facades, "SHOPFRONT", room)
        fits = at.top < facades.planes.top[at.facade] + _TOUCHING
        self._add(facades, piece[fits], at.only(fits))
        self.entered.append(at.only(fits))
        shop = facades.shop.copy()
        shop[at.facade[fits]] = False
        return replace(facades, shop=shop)

    def free_of(self, facades: Facades, cells: Cells, taken: Rectangles) -> Array:
        """Returns a mask of the cells that overlap none of a few rectangles near the ground."""
        order = np.argsort(taken.facade, kind="stable")
        first, beyond = (
            np.searchsorted(taken.facade[order], cells.facade, side) for side in ("left", "right")
        )
        cell = owners(beyond - first)
        other, own = (
            taken.only(order[first[cell] + ranks(beyond - first)]),
            _rooms(facades, cells.only(cell)),
        )
        across = np.minimum(own.right, other.right) - np.maximum(own.left, other.left)
        up = np.minimum(own.top, other.top) - np.maximum(own.bottom, other.bottom)
        return np.bincount(cell, np.minimum(across, up) > _TOUCHING, len(first)) == 0

    def fit_cells(self, facades: Facades, doors: Rectangles) -> Facades:
        """Fills the bays with windows and walls, and returns the facades without our windows."""
        row = facades.planes.row
        if not (walled := self.supplies("WINDOW", "WALL")[row]).any():
            return facades
        cells = description.cells(facades, walled)
        cells = cells.only(self.free_of(facades, cells, concatenate([doors, *self.entered])))
        room = _rooms(facades, cells)
        shown = room.top > facades.ground_at(cells.facade, cells.x)
        shown &= ~cells.shop & (room.top < facades.planes.top[cells.facade] + _TOUCHING)
        cells, room = cells.only(shown), room.only(shown)
        sizes = np.stack([room.right - room.left, room.top - room.bottom], axis=1)[:, None]
        strain = sizes / self._sizes - 1
        wanted = self._parts == np.where(cells.width > 0, "WINDOW", "WALL")[:, None]
        # A piece that fills its bay is far likelier than one that only fits into it.
        weights = (
            wanted
            * (strain >= -STRETCH).all(axis=2)
            * np.where((strain <= STRETCH).all(axis=2), 1, 1e-6)
        )
        from_end = np.minimum(cells.column, facades.bays[cells.facade] - 1 - cells.column)
        piece = choose(weights, draw(self._ids[row[cells.facade]] + from_end, "piece"))
        own = weights.any(axis=1)
        self._add(facades, piece[own], self._fitted(piece[own], room.only(own)))
        window = facades.window.copy()
        window[self.supplies("WINDOW")[row], 0] = 0
        return replace(facades, window=window)

    def fit_edges(self, facades: Facades) -> None:
        """Places the cornices along the tops of walls, and a corner piece on every floor."""
        planes, length = facades.planes, facades.frames[0]
        tiered = (planes.kind < Kind.GABLE) & ~facades.party
        if len(own := np.flatnonzero(tiered & self.supplies("CORNICE")[planes.row])):
            high = self._sizes[self._pick("CORNICE", planes.row[own]), 1]
            low = np.minimum(
                planes.eaves[own], planes.top[own] - high * (planes.top == planes.eaves)[own]
            )
            room = Rectangles(own, 0 * low, length[own], low, low + high)
            self._add(facades, *self._row_of(facades, "CORNICE", room), cut=False)
        if (cornered := tiered & self.supplies("CORNER")[planes.row]).any():
            facade, floor = facades.floors(cornered & _turns_outwards(facades))
            piece, low = self._pick("CORNER", planes.row[facade]), floor * facades.storey[facade]
            half = self._sizes[piece, 0] / 2
            at = self._fitted(
                piece, Rectangles(facade, -half, half, low, low + facades.storey[facade])
            )
            self._add(facades, piece, at, cut=False)

    def fit_balconies(self, facades: Facades, ledges: Ledges) -> Ledges:
        """Places the kit's balconies on some ledges, and returns those that are left for ours."""
        own = self.supplies("BALCONY")[facades.planes.row[ledges.facade]]
        if own.any():
            taken = ledges.only(own)
            (x, z), facade = taken.place(facades), taken.facade
            half, high = (
                taken.count * facades.bay[facade] / 2,
                self._sizes[self._pick("BALCONY", facades.planes.row[facade]), 1],
            )
            room = Rectangles(facade, x - half, x + half, z, z + high)
            self._add(facades, *self._row_of(facades, "BALCONY", room), cut=False)
        return ledges.only(~own)


def _rooms(facades: Facades, cells: Cells) -> Rectangles:
    """Returns the whole bay and floor of each cell."""
    half, storey = facades.bay[cells.facade] / 2, facades.storey[cells.facade]
    low = cells.floor * storey
    return Rectangles(cells.facade, cells.x - half, cells.x + half, low, low + storey)


def _turns_outwards(facades: Facades) -> Array:
    """Returns whether each facade begins at an outside corner, where another open wall ends."""
    ends, along = facades.planes.ends, facades.frames[1]
    start, end = (np.rint(ends[:, n] @ (1e3, 1e3j)) + 1e9 * facades.planes.eaves for n in (0, 1))
    order = np.argsort(end)
    before = order[np.searchsorted(end[order], start).clip(max=len(order) - 1)]
    turn = along[before, 0] * along[:, 1] - along[before, 1] * along[:, 0]
    return np.asarray((end[before] == start) & (turn > 0.5) & ~facades.party[before])
