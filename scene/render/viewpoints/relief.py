"""A rough model of part of a city, as heights on a grid, and what a camera sees of it."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ....core.geometry.polygons import Polygons
from ....core.geometry.raster import Raster
from ....core.records import Array
from .scenery import Scenery

SENSOR = 36.0  # mm along the longer side of the picture
_COLUMNS, _ROWS = 36, 20  # rays across and up the picture
_STEPS = 130  # points along each ray
_ROOF = 2.0  # m that a roof or a parapet adds above the eaves, on average
_WIDEST_PROP = 5.0  # m of radius
_NOTHING = -1e6  # m; the height of what is not there


class Seen(IntEnum):
    """What a ray meets first. VOID is below the horizon, beyond the terrain or out of range."""

    SKY = 0
    VOID = 1
    LAND = 2
    WATER = 3
    PROP = 4
    WALL = 5
    ROOF = 6


@dataclass(frozen=True)
class Pose:
    """A level camera, whose verticals are therefore upright."""

    eye: Array  # x, y and z in world metres
    bearing: float  # radians anticlockwise from +X
    lens: float  # mm
    horizon: float  # the share of the picture's height that is below the horizon
    is_in_a_street: bool = False

    def rays(self, aspect: float) -> tuple[Array, Array]:
        """Returns the (columns, 2) steps in plan and the (rows,) rises, for each metre of depth.

        The columns run from left to right, and the rows upwards. `aspect` is height over width.
        """
        width = SENSOR / self.lens / max(aspect, 1)
        across = ((np.arange(_COLUMNS) + 0.5) / _COLUMNS - 0.5) * width
        rises = ((np.arange(_ROWS) + 0.5) / _ROWS - self.horizon) * width * aspect
        x, y = math.cos(self.bearing), math.sin(self.bearing)
        return np.column_stack([x + across * y, y - across * x]), rises


@dataclass(frozen=True)
class Picture:
    """What each ray of a camera meets, as (columns, rows) arrays."""

    pose: Pose
    seen: Array  # members of Seen
    depth: Array  # m along the camera's axis; infinite where it meets nothing
    building: Array  # its row in the scenery, or -1
    points: Array  # (columns, rows, 3): the last free point of each ray

    def share(self, *kinds: Seen, near: float = 0, far: float = np.inf) -> float:
        """Returns the share of the picture that shows some kinds of thing, between two depths."""
        wanted = np.zeros(len(Seen), bool)
        wanted[list(kinds)] = True
        return float((wanted[self.seen] & (self.depth >= near) & (self.depth <= far)).mean())

    def nearer_than(self, depth: float) -> float:
        """Returns the share of the picture that a building or a prop fills within a depth."""
        return self.share(Seen.PROP, Seen.WALL, Seen.ROOF, far=depth)

    @property
    def cropped(self) -> float:
        """The share of the picture's top edge that cuts through buildings."""
        return float((self.building[:, -1] >= 0).mean())

    @property
    def building_shares(self) -> Array:
        """The share of the picture that each visible building fills."""
        counts = np.unique(self.building[self.building >= 0], return_counts=True)[1]
        return np.asarray(counts / self.building.size)


class Relief:
    """The scenery within `reach` metres of a point in plan, in cells that are `cell` metres wide.

    Beyond that reach it has only the land.
    """

    def __init__(self, scenery: Scenery, middle: Array, reach: float, cell: float) -> None:
        self.scenery, self.cell = scenery, cell
        self._grid = Raster.covering(middle - reach, middle + reach, cell)
        self._building, self._roofs = self._buildings(
            _within(scenery.buildings.places, middle, reach)
        )
        self._undersides, self._tops = self._props(_within(scenery.props.places, middle, reach))
        for values in (self._roofs, self._tops):  # a point beyond the grid takes its rim's value
            values[[0, -1]] = values[:, [0, -1]] = _NOTHING

    def _buildings(self, rows: Array) -> tuple[Array, Array]:
        """Returns the row of the building in each cell, and its height there."""
        shape, buildings = self._grid.values.shape, self.scenery.buildings.only(rows)
        if not len(rows):
            return np.full(shape, -1), np.full(shape, _NOTHING)
        outline, (floors, shares) = buildings.footprints, buildings.tiers
        owner, middles = outline.owner, outline.middles[outline.owner]
        shrunk = middles + (outline.points - middles) * np.sqrt(np.clip(shares[owner, 1:2], 0, 1))
        shafts = Polygons(shrunk, outline.ring_sizes, outline.ring_counts)
        base, shaft = (
            np.clip(self._grid.filled(each.sides, owner + 1).values, 0, len(rows))
            for each in (outline, shafts)
        )
        low, high = (
            np.append(_NOTHING, buildings.level + count * buildings.storey + _ROOF)
            for count in (floors[:, 0], buildings.floors)
        )
        return np.append(-1, rows)[base], np.where(shaft == base, high[base], low[base])

    def _props(self, rows: Array) -> tuple[Array, Array]:
        """Returns the underside and the top of the tallest prop in each cell."""
        props, grid = self.scenery.props, self._grid
        rows = rows[np.argsort(props.top[rows], kind="stable")]
        steps = np.arange(-(most := int(_WIDEST_PROP / self.cell)), most + 1) * self.cell
        offsets = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        prop, offset = np.nonzero(np.hypot(*offsets.T) <= props.radius[rows, None])
        cells = grid.cells(props.places[rows[prop]] + offsets[offset])
        undersides, tops = np.full((2, *grid.values.shape), _NOTHING)
        undersides[cells], tops[cells] = props.underside[rows[prop]], props.top[rows[prop]]
        return undersides, tops

    def highest(self, points: Array) -> Array:
        """Returns the height of whatever is highest at points in plan, in metres."""
        cells = self._grid.cells(points)
        built = np.maximum(self._roofs[cells], self._tops[cells])
        return np.asarray(np.fmax(built, self.scenery.land.pick(points)))

    def building_at(self, points: Array) -> Array:
        """Returns the row of the building at each of some points in plan, or -1."""
        return np.asarray(self._building[self._grid.cells(points)])

    def is_built(self, points: Array) -> Array:
        """Returns whether a building stands at each of some points in plan."""
        return self.building_at(points) >= 0

    def picture(self, pose: Pose, near: float, far: float, ground: Array | None = None) -> Picture:
        """Returns what a camera sees between two depths, in metres.

        `ground` is a plane that stands for the land: its height under the eye, and its rise for
        each metre of x and y. That suits a street, whose grading the terrain does not show.
        """
        steps, rises = pose.rays(self.scenery.aspect)
        depths = np.linspace(math.sqrt(near), math.sqrt(far), _STEPS) ** 2
        offsets = steps[:, None] * depths[:, None]
        plan, z = pose.eye[:2] + offsets, pose.eye[2] + rises[:, None] * depths
        land = self.scenery.land.pick(plan) if ground is None else ground[0] + offsets @ ground[1:]
        cells = self._grid.cells(plan)
        roofs = self._roofs[cells]
        solid = z < np.fmax(roofs, land)[:, None]
        met = solid | ((z < self._tops[cells][:, None]) & (z > self._undersides[cells][:, None]))

        step, column, row = met.argmax(axis=2), np.arange(_COLUMNS)[:, None], np.arange(_ROWS)
        hit, before, height = met[column, row, step], np.maximum(step - 1, 0), z[row, step]
        built = hit & (height < roofs[column, step])
        seen = np.select(
            [
                ~hit & (rises > 0),
                ~hit,
                built & (z[row, before] > roofs[column, step] - _ROOF / 2),
                built,
                ~solid[column, row, step],
                self.scenery.water.pick(plan[column, step]),
            ],
            [Seen.SKY, Seen.VOID, Seen.ROOF, Seen.WALL, Seen.PROP, Seen.WATER],
            Seen.LAND,
        )
        return Picture(
            pose,
            seen,
            np.where(hit, depths[step], np.inf),
            np.where(built, self._building[cells][column, step], -1),
            np.dstack([plan[column, before], z[row, before]]),
        )

    def is_sunlit(self, points: Array, azimuths: Array, elevation: float) -> Array:
        """Returns (azimuths, points): whether no building or hill shades each of (n, 3) points.

        The angles are those of the sun, in radians.
        """
        away = self.cell * np.geomspace(1.5, 200, 36)
        towards = np.column_stack([np.cos(azimuths), np.sin(azimuths)])
        plan = points[:, None, :2] + towards[:, None, None] * away[:, None]
        # Close by, the land's cells are too coarse to say what they shade.
        hills = np.where(away > 3 * self.scenery.land.cell, self.scenery.land.pick(plan), _NOTHING)
        heights = np.fmax(self._roofs[self._grid.cells(plan)], hills)
        return np.asarray((heights < points[:, 2:] + away * math.tan(elevation)).all(axis=2))


def _within(places: Array, middle: Array, reach: float) -> Array:
    rows = np.flatnonzero(np.abs(places[:, 0] - middle[0]) < reach)
    return rows[np.abs(places[rows, 1] - middle[1]) < reach]
