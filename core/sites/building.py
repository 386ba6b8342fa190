"""Gives a site its parcel, and raises the buildings of its ground plan there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import keyed_random, shapes
from ..geometry.polygons import Polygons
from ..model.city import NEVER, Buildings, BuildingType, LandUse, Parcels
from ..model.sites import SCALES, USUAL, SiteKind, Sites, Structures
from ..records import Array
from .ground_plans import catalogue
from .ground_plans.masses import Block, Box, Mass, Monument

_PAVED = (SiteKind.SQUARE, SiteKind.MARKET_HALL, SiteKind.FACTORY, SiteKind.HARBOUR)
_JOB_AREA = (90.0, 140.0)  # m² of floor for a job: in a public building, and in works
_JOINT = 0.02  # m by which a block stands back from one that it touches
_INSETS = (0.0, 4.0, 9.0, 16.0)  # m
_OUTSIDE = 0.05  # m² of a building that may lie outside its parcel, for rounding


@dataclass(frozen=True)
class Raised:
    """One site with all that stands on it."""

    site: Sites  # a table of one, as large as its ground plan
    parcel: Parcels
    buildings: Buildings
    structures: Structures
    left_out: int  # how many buildings of its plan did not fit its land


def raised(one: Sites, land: shapely.Polygon, place_type: str, use: LandUse) -> Raised:
    """Returns the parcel and the buildings of a table of one site, given the `land` that it has.

    The parcel gets a `use`, and the name of the `place_type` around it. Where a road has cut into
    its grounds, the plan is made a little smaller if that saves it.
    """
    tries = []
    for inset in _INSETS:
        behind = 0 if one.kind[0] == SiteKind.STATION else inset  # which stays on its railway
        size, usual = one.size - (2 * inset, inset + behind), USUAL[SiteKind(one.kind[0])][:2]
        if inset and (size < SCALES[0] * np.array(usual)).any():
            break
        tries.append(
            _raised(
                replace(one, front=one.front + inset * one.inward, size=size), land, place_type, use
            )
        )
        if not tries[-1].left_out:
            break
    return min(tries, key=lambda each: each.left_out)


def fitting(one: Sites, land: shapely.Polygon) -> Array:
    """Returns which buildings in the ground plan of a table of one site lie on some land."""
    return _on(land, _in_the_world(one, [mass.outline for mass in _plan(one)]))


def _plan(one: Sites) -> list[Mass]:
    kind = SiteKind(one.kind[0])
    return catalogue.lay_out(kind, one.size[0, 0], one.size[0, 1], int(one.seed[0]))


def _on(land: shapely.Polygon, outlines: Array) -> Array:
    return np.asarray(shapely.area(shapely.difference(outlines, land)) < _OUTSIDE)


def _raised(one: Sites, land: shapely.Polygon, place_type: str, use: LandUse) -> Raised:
    kind, plan = SiteKind(one.kind[0]), _plan(one)
    outlines = _in_the_world(one, [mass.outline for mass in plan])
    fits = _on(land, outlines)
    ids = keyed_random.ids_at(int(one.id[0]), np.arange(len(plan))[:, None])
    blocks = [(n, m) for n, m in enumerate(plan) if fits[n] and isinstance(m, Block)]
    monuments = [(n, m) for n, m in enumerate(plan) if fits[n] and isinstance(m, Monument)]
    parcel = Parcels(
        shapes=shapes.from_shapely(np.array([land])),
        id=one.id,
        land_use=np.array([use], np.int64),
        place_type=np.array(["PARK" if use == LandUse.PARK else place_type]),
        paved=np.array([kind in _PAVED]),
        neighbourhood=np.zeros(1, np.int64),
        site=one.kind.astype(np.int8),
    )
    rows, others = ([n for n, _ in each] for each in (blocks, monuments))
    structures = Structures(
        footprints=shapes.from_shapely(outlines[others]),
        id=ids[others] >> 8 << 8 | np.array(others, np.int64),  # which keeps their places in a plan
        parcel=np.repeat(one.id, len(others)),
        kind=np.array([each.kind for _, each in monuments], np.int64),
        parts=_quads(one, [[box.corners for box in each.parts] for _, each in monuments]),
        height=np.array([each.height for _, each in monuments], float),
    )
    buildings = _buildings(one, [each for _, each in blocks], outlines[rows], ids[rows])
    return Raised(one, parcel, buildings, structures, int((~fits).sum()))


def _in_the_world(one: Sites, outlines: Sequence[shapely.Polygon]) -> Array:
    placed = shapely.transform(np.array(outlines, object), lambda xy: one.world(xy[None])[0])
    return np.asarray(shapely.orient_polygons(placed))


def _quads(one: Sites, groups: Sequence[Sequence[Sequence[tuple[float, float]]]]) -> Polygons:
    """Returns a polygon for each group of rectangles, with each rectangle as one of its rings."""
    points = np.array([quad for group in groups for quad in group], float).reshape(1, -1, 2)
    counts = np.array([len(group) for group in groups], np.int64)
    return Polygons(one.world(points)[0], np.full(counts.sum(), 4), counts)


def _ranges(block: Block) -> list[list[tuple[float, float]]]:
    """Returns a block's ranges. Side 0 of a wing runs back from the ridge of the main range."""
    wings = (Box(w.left, w.right, block.main.middle[1], w.back).corners for w in block.wings)
    closing = [block.closing.corners] if block.closing else []
    return [block.main.corners, *([*wing[1:], wing[0]] for wing in wings), *closing]


def _buildings(one: Sites, blocks: list[Block], outlines: Array, ids: Array) -> Buildings:
    count, none = len(blocks), np.zeros(len(blocks), np.int64)
    kind = np.array([block.type for block in blocks], np.int64)
    floors = np.array([block.floors for block in blocks], np.int64)
    touching = shapely.STRtree(outlines).query(outlines, "dwithin", 0.1)[0]
    attached = np.bincount(touching, minlength=count) > 1
    footprints = shapes.from_shapely(outlines)
    if attached.any():
        footprints = footprints.offset(-_JOINT * attached[footprints.owner])
    room = footprints.areas * floors / np.take(_JOB_AREA, kind == BuildingType.INDUSTRIAL)
    fronts = np.array([(block.main.middle[0], 0.0) for block in blocks]).reshape(1, -1, 2)
    return Buildings(
        footprints=footprints,
        id=ids,
        parcel=np.repeat(one.id, count),
        type=kind,
        attached=attached,
        front=one.world(fronts)[0],
        inward=np.repeat(one.inward, count, axis=0),
        ranges=_quads(one, [_ranges(block) for block in blocks]),
        floors=floors,
        podium=none,
        shaft=np.ones(count),
        level=np.zeros(count),
        residents=none,
        jobs=np.ceil(room).astype(np.int64),
        founded=np.zeros(count),
        built=np.zeros(count),
        replaced=np.full(count, NEVER),
    )
