"""Carries a city along with its terrain, when that is moved or turned about the vertical."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.raster import Raster
from ..records import Array, copied
from .city import HEADINGS, City, Fabric, Network, Roads
from .map_details import MapDetails
from .mapped import MappedPlace

_EXACT = 1e-5  # by which a matrix of single precision may differ from a pure turn
_STILL = 1e-3  # m

Rasters = TypeVar("Rasters")


@dataclass(frozen=True)
class Move:
    """A turn about the vertical through the world's origin, and then a shift."""

    angle: float  # radians
    shift: tuple[float, ...]  # x, y and z in metres

    @classmethod
    def of(cls, matrix: Array) -> "Move | None":
        """Returns the move of a (4, 4) matrix in metres; None if it is idle, tilts or scales."""
        angle = float(np.arctan2(matrix[1, 0], matrix[0, 0]))
        found = cls(angle * (abs(angle) > _EXACT), tuple(matrix[:3, 3].round(3).tolist()))
        upright = np.eye(3)
        upright[:2, :2] = found.turn
        is_rigid = np.abs(matrix[:3, :3] - upright).max() < 10 * _EXACT
        return found if is_rigid and (found.angle or np.abs(found.shift).max() > _STILL) else None

    @property
    def turn(self) -> Array:
        """The (2, 2) matrix of the turn."""
        cosine, sine = np.cos(self.angle), np.sin(self.angle)
        return np.array([(cosine, -sine), (sine, cosine)])

    def points(self, points: Array) -> Array:
        """Returns (..., 2) or (..., 3) points after the move."""
        found = points + np.array(self.shift[: points.shape[-1]])
        found[..., :2] = points[..., :2] @ self.turn.T + self.shift[:2]
        return np.asarray(found)

    def polygons(self, polygons: Polygons) -> Polygons:
        """Returns polygons after the move."""
        return replace(polygons, points=self.points(polygons.points))

    def raster(self, raster: Raster) -> Raster:
        """Returns a raster after the move. A turned one is sampled again, on a larger grid."""
        if not self.angle:
            return replace(raster, x=raster.x + self.shift[0], y=raster.y + self.shift[1])
        (west, south), (east, north) = raster.low, raster.high
        box = self.points(np.array([(west, south), (east, south), (east, north), (west, north)]))
        grid = Raster.covering(box.min(axis=0), box.max(axis=0), raster.cell)
        return grid.like(raster.pick((grid.centres() - self.shift[:2]) @ self.turn))

    def rasters(self, record: Rasters) -> Rasters:
        """Returns a record of rasters after the move."""
        return type(record)(*map(self.raster, vars(record).values()))


def moved(city: City, move: Move) -> City:
    """Returns a city after a move, with every id as it was."""
    basis = copied(city.basis.values)
    basis["ground"] += move.shift[2]
    back = np.eye(3)
    back[:2] = np.column_stack([move.turn.T, -move.turn.T @ move.shift[:2]])
    return replace(
        city,
        fields=move.rasters(city.fields),
        measures=move.rasters(city.measures),
        basis=move.raster(city.basis.like(basis)),
        masks={name: move.raster(mask) for name, mask in city.masks.items()},
        fabric=_fabric(city.fabric, move),
        roads=_roads(city.roads, move),
        overrides=tuple(
            replace(each, x=x, y=y)
            for each in city.overrides
            for x, y in [move.points(np.array([each.x, each.y])).tolist()]
        ),
        centres=np.column_stack([move.points(city.centres[:, :2]), city.centres[:, 2]]),
        growth=city.growth and move.rasters(city.growth),
        unedited=city.unedited and moved(city.unedited, move),
        painted=city.painted and moved(city.painted, move),
        drift=(np.eye(3)[:2] if city.drift is None else city.drift) @ back,
        courses=None,  # the next solution states them anew
    )


def moved_place(place: MappedPlace, move: Move) -> MappedPlace:
    """Returns an imported place after a move, with its mark and every id as they were."""
    return replace(
        place,
        fabric=_fabric(place.fabric, move),
        railways=_network(place.railways, move),
        meetings=move.points(place.meetings),
        water=move.polygons(place.water),
        vacant=move.points(place.vacant),
    )


def _details(old: MapDetails, move: Move) -> MapDetails:
    grounds = replace(
        old.grounds,
        shapes=move.polygons(old.grounds.shapes),
        front=move.points(old.grounds.front),
        inward=old.grounds.inward @ move.turn.T,
    )
    return replace(old, grounds=grounds, trees=move.points(old.trees))


def _fabric(old: Fabric, move: Move) -> Fabric:
    buildings, sites, structures, railways = old.buildings, old.sites, old.structures, old.railways
    return Fabric(
        network=_network(old.network, move),
        planned=_network(old.planned, move),
        neighbourhoods=replace(old.neighbourhoods, shapes=move.polygons(old.neighbourhoods.shapes)),
        blocks=replace(old.blocks, shapes=move.polygons(old.blocks.shapes)),
        parcels=replace(old.parcels, shapes=move.polygons(old.parcels.shapes)),
        buildings=replace(
            buildings,
            footprints=move.polygons(buildings.footprints),
            ranges=move.polygons(buildings.ranges),
            front=move.points(buildings.front),
            inward=buildings.inward @ move.turn.T,
            level=buildings.level + move.shift[2],
        ),
        railways=railways
        and replace(
            railways,
            network=_network(railways.network, move),
            heights=railways.heights + move.shift[2],
            lines=_roads(railways.lines, move),
        ),
        paths=replace(old.paths, ends=move.points(old.paths.ends)),
        sites=replace(sites, front=move.points(sites.front), inward=sites.inward @ move.turn.T),
        structures=replace(
            structures,
            footprints=move.polygons(structures.footprints),
            parts=move.polygons(structures.parts),
        ),
        mapped=old.mapped and _details(old.mapped, move),
    )


def _roads(roads: Roads, move: Move) -> Roads:
    return replace(roads, points=move.points(roads.points))


def _network(network: Network, move: Move) -> Network:
    """Returns a network after a move, with its nodes and segments sorted from west to east."""
    traits, points = copied(network.traits), move.points(network.points)
    heading = traits["heading"].astype(np.int64)
    turned = 1 + (heading - 1 + round(move.angle / (2 * np.pi) * HEADINGS)) % HEADINGS
    traits["heading"] = turned * (heading > 0)
    order = np.lexsort(points.T[::-1])
    ends = np.sort(np.argsort(order)[network.ends], axis=1)
    rows = np.lexsort(ends.T[::-1])
    return Network(points[order], ends[rows], traits[rows])
