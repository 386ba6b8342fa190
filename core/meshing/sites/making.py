"""Gives a site's generator its setting, and brings what that makes into the world."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...geometry import keyed_random, shapes
from ...geometry.polygons import Polygons
from ...geometry.proximity import Proximity
from ...geometry.random_kernels import uniform_by_id
from ...model.city import NEVER, Buildings
from ...model.motion import FLAGS, WIND
from ...model.railway_standards import CORRIDOR, FORMATION
from ...model.sites import BEHIND_THE_TRACKS, SiteKind, Sites, Structure, Structures
from ...model.tiles import Scatter, Surface
from ...records import Array, concatenate
from ...roads.grading import KERB
from ...sites.ground_plans.masses import Box, Dice
from .. import faces
from ..look_map import LookMap
from ..modules.fittings import Fittings, Spots
from ..props import placing
from ..roads.roadway import Roadway
from ..salts import TreeSalt
from ..terrain.cover import SiteGrounds
from .setting import Neighbour, SetPiece, Setting, Standing

_STEP = 0.15  # m from the highest ground up to a floor
_PLACE_IN_PLAN = 255  # masks the bits of a monument's id that hold that
_SMALLEST_PATCH = 0.5  # m²
_GRAIN = 0.002  # m to which patches are rounded, so that they meet without slivers


@dataclass(frozen=True)
class Maker:
    """One site, with all that its meshes depend on."""

    site: Sites  # a table of one
    outline: Polygons
    structures: Structures
    blocks: Buildings
    footprints: Polygons  # of all that stands on it and beside it
    roadway: Roadway
    looks: LookMap

    @cached_property
    def _frame(self) -> Array:
        inward = self.site.inward[0]
        return np.array([inward[::-1] * (1, -1), inward])

    def _world(self, points: Array) -> Array:
        return np.asarray(self.site.front[0] + points[:, :2] @ self._frame)

    def _local(self, points: Array) -> Array:
        return np.asarray((points - self.site.front[0]) @ self._frame.T)

    def _ground(self, points: Array) -> Array:
        return self.roadway.grading.heights(self._world(np.reshape(points, (-1, 2))))[2]

    def _shapes(self, polygons: Polygons) -> Array:
        return np.asarray(shapely.transform(shapes.to_shapely(polygons), self._local))

    def _boxes(self, quads: Polygons, row: int) -> tuple[Box, ...]:
        corners = self._local(quads[np.array([row])].points).reshape(-1, 4, 2).round(6)
        spans = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=2)
        return tuple(Box(*each) for each in spans.reshape(-1, 4).tolist())

    def setting(self, *, detailed: bool, close: bool) -> Setting:
        """Returns what the site's generator is given."""
        own, blocks, outlines = (
            self.structures,
            self.blocks,
            self._shapes(self.structures.footprints),
        )
        monuments = []
        for row in np.argsort(own.id & _PLACE_IN_PLAN).tolist():
            ground = self._ground(shapely.get_coordinates(outlines[row].segmentize(6.0)))
            monuments.append(
                Standing(
                    row,
                    Structure(own.kind[row]),
                    float(own.height[row]),
                    self._boxes(own.parts, row),
                    outlines[row],
                    float(ground.max()) + _STEP,
                    float(ground.min()),
                )
            )
        neighbours = (
            Neighbour(shape, self._boxes(blocks.ranges, row)[0], level, level + blocks.height[row])
            for row, (shape, level) in enumerate(
                zip(self._shapes(blocks.footprints), blocks.level.tolist(), strict=True)
            )
        )
        width, depth = self.site.size[0].tolist()
        return Setting(
            kind=SiteKind(self.site.kind[0]),
            width=width,
            depth=depth,
            outline=self._shapes(self.outline)[0],
            monuments=tuple(monuments),
            blocks=tuple(sorted(neighbours, key=lambda each: -each.outline.area)),
            dice=Dice(int(self.site.seed[0])),
            look=self.looks.every[self.looks.at(self.outline.middles)[0]],
            year=self.looks.year,
            detailed=detailed,
            close=close,
            ground=self._ground,
            rails=self._rails(width, depth),
            is_mapped=bool(self.site.mapped[0]),
        )

    def _rails(self, width: float, depth: float) -> tuple[float, float] | None:
        """Returns the height of the railway at both ends of a station, if one runs through it."""
        steps = self.roadway.rails.steps[0]
        if self.site.kind[0] != SiteKind.STATION or not len(steps):
            return None
        ends = self._world(
            np.array([(x, depth - BEHIND_THE_TRACKS) for x in (-0.5, 0.5)]) * (width, 1)
        )
        rows = Proximity(steps[..., :2], 0.0, CORRIDOR).gaps(ends)[1]
        if (rows < 0).any():
            return None
        start, step = steps[rows, 0], steps[rows, 1] - steps[rows, 0]
        share = ((ends - start[:, :2]) * step[:, :2]).sum(axis=1) / (step[:, :2] ** 2).sum(axis=1)
        left, right = (start[:, 2] + share * step[:, 2] + FORMATION + KERB).tolist()
        return left, right

    def faces(self, piece: SetPiece) -> list[faces.Faces]:
        """Returns a set piece's faces in the world. Those of the grounds have the last owner."""
        return [
            replace(
                part,
                corners=faces.at_height(self._world(part.corners), part.corners[:, 2]),
                owner=part.owner % (len(self.structures.id) + 1),
            )
            for part in piece.faces
        ]

    def fittings(self, piece: SetPiece, *, close: bool) -> Fittings:
        """Returns a set piece's modules in the world, with the same owners as its faces."""
        owners = len(self.structures.id) + 1
        found = Fittings(np.full(owners, close), np.zeros((owners, 3, 3), np.float32))
        for each in piece.modules:
            places = faces.at_height(self._world(each.positions), each.positions[:, 2])
            spots = Spots(np.full(len(places), each.row % owners), places, each.along @ self._frame)
            wall, trim, paint = each.colours
            found.add(
                each.maker,
                spots,
                *each.arguments,
                far=each.far,
                scale=each.scale,
                wall=wall,
                trim=trim,
                paint=paint,
            )
        return found

    def scatters(self, piece: SetPiece, shares: dict[str, float]) -> dict[str, Scatter]:
        """Returns a set piece's props and trees by kind, thinned to the `shares` of some kinds."""
        found: dict[str, list[Scatter]] = {}
        turn = np.arctan2(*self._frame[0, ::-1])
        for each in piece.props:
            positions = faces.at_height(self._world(each.points), self._ground(each.points))
            heading = np.broadcast_to(each.heading, len(positions)) + turn
            ids = keyed_random.ids_at(0, positions[:, :2])
            scatter = placing.scatter(positions, heading, each.model, ids, each.size)
            found.setdefault(each.kind, []).append(scatter)
        for model, place, staff in piece.flags:
            positions = faces.at_height(self._world(place[None]), place[2])
            heading = np.array([np.arctan2(*WIND[::-1]) if staff is None else staff + turn])
            ids = keyed_random.ids_at(0, positions[:, :2])
            found.setdefault(FLAGS, []).append(placing.scatter(positions, heading, model, ids))
        walls = placing.WallDistances(self.footprints)
        for points, species, size in piece.trees:
            positions = faces.at_height(self._world(points), self._ground(points))
            ids = keyed_random.ids_at(0, plan := positions[:, :2].copy())
            kind = placing.species(self.looks, plan, uniform_by_id(ids, TreeSalt.SPECIES))
            kind = np.full(len(ids), placing.NAMES.index(species)) if species else kind
            sizes = size * (0.85 + 0.3 * uniform_by_id(ids, TreeSalt.SIZE))
            trees = placing.trees(positions, kind, ids, sizes, walls.room(plan) - 0.1)
            found.setdefault("trees", []).append(trees)
        joined = {kind: concatenate(parts) for kind, parts in found.items()}
        joined = {kind: each.only(each.draw < shares.get(kind, 1)) for kind, each in joined.items()}
        return {
            kind: each.dated(np.repeat(self.site.built, len(each.model)), NEVER)
            for kind, each in joined.items()
        }

    def walks(self, piece: SetPiece) -> Array:
        """Returns a set piece's walks as lines in the world."""
        return np.asarray(shapely.transform(np.array(piece.walks, object), self._world))

    def grounds(self, piece: SetPiece) -> SiteGrounds:
        """Returns the site's parcel in pieces of one surface each. Later patches lie on top."""
        left, areas, surfaces = shapely.set_precision(self._shapes(self.outline)[0], _GRAIN), [], []
        for area, surface in (*reversed(piece.patches), (left, Surface.GARDEN)):
            own = shapely.intersection(left, area, grid_size=_GRAIN)
            pieces = shapes.polygons_of(shapely.get_parts(own), _SMALLEST_PATCH)
            if len(pieces):
                left = shapely.difference(left, shapely.multipolygons(pieces), grid_size=_GRAIN)
                left = shapely.multipolygons(shapes.polygons_of(shapely.get_parts(left), _GRAIN))
                areas += list(shapely.segmentize(pieces, 8.0))
                surfaces += [surface] * len(pieces)
        surface, bounds = np.array(surfaces, np.int64), shapely.bounds(np.array(areas))
        is_car_park = surface == Surface.CAR_PARK
        origins = np.stack([(bounds[:, 0] + bounds[:, 2]) / 2, bounds[:, 1]], axis=1)
        return SiteGrounds(
            shapes.from_shapely(shapely.transform(np.array(areas), self._world)),
            np.repeat(self.site.id, len(areas)),
            surface,
            self._world(origins * is_car_park[:, None]),
            np.repeat(self.site.inward, len(areas), axis=0),
            (bounds[:, 3] - bounds[:, 1]) * is_car_park,
            np.repeat(self.site.built, len(areas)),
        )
