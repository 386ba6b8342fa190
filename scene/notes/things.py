"""The things of a city that a note can name, and their outlines."""

from dataclasses import dataclass, field

import numpy as np

from ...core.errors import CityError
from ...core.geometry.polygons import Polygons, inside
from ...core.model import overrides, revisions, road_lookup
from ...core.model.city import Buildings, City
from ...core.model.road_classes import RoadClass
from ...core.model.sites import SiteKind
from ...core.records import Array

BUILDING, BLOCK, DISTRICT = LEVELS = "BUILDING", "BLOCK", "DISTRICT"
ROAD, JUNCTION, SITE, PROP = "ROAD", "JUNCTION", "SITE", "PROP"
_MOST_OUTLINED = 400  # buildings of a block; more are shown by its edge alone
_AROUND, _MOST_SOUNDINGS = (
    60.0,
    1500,
)  # m from an outline, and points of roads, that give its height
_MOST_DRAPED = 1000  # places along an outline that are each given a height of their own
_ROUND = np.exp(1j * np.linspace(0, 2 * np.pi, 24, endpoint=False))


@dataclass(frozen=True)
class Thing:
    """One thing of a city. Two are equal if they are the same thing, whatever point names each."""

    kind: str
    id: int  # in the city's tables; for a prop, a number made from its place
    point: tuple[float, ...] = field(compare=False)  # x, y and z in world metres
    group: str = ""  # for a prop, the kind of its instance
    size: tuple[float, ...] = field(default=(), compare=False)  # a prop's radius and height in m
    shift: tuple[float, ...] = field(default=(0, 0, 0), compare=False)  # m that a prop has moved

    @property
    def place(self) -> Array:
        """The x and the y of its point, in metres."""
        return np.array(self.point[:2])


def prop(
    group: str, point: Array, size: tuple[float, ...], shift: tuple[float, ...] = (0, 0, 0)
) -> Thing:
    """Returns the prop of a kind that was generated at a point in metres."""
    x, y = np.rint(4 * point[:2]).astype(int).tolist()
    return Thing(PROP, x << 32 ^ y, tuple(point.tolist()), group, size, shift)


def find(city: City, kind: str, point: Array) -> Thing | None:
    """Returns the thing of a kind, other than a prop, at a point (x, y, z) in metres, or None.

    A road that a note has removed is found too.
    """
    fabric, place, ids = city.fabric, point[:2], np.empty(0, np.int64)
    if kind == BUILDING:
        return _building(city, point)
    if kind == ROAD:
        roads = (city.unedited or city).roads
        row = road_lookup.road_at(city.roads, place)
        row = (
            road_lookup.road_at(roads, place) if row is None else _row(roads.id, city.roads.id[row])
        )
        if row is None:
            return None
        ids, point = roads.id[[row]], road_lookup.middle(roads.only(np.array([row])))
    elif kind == JUNCTION:
        arms = road_lookup.junction_at(city.roads, place)
        ids, point = (
            city.roads.junctions[arms],
            np.vstack([road_lookup.ends(city.roads)[arms], point])[0],
        )
    elif kind == BLOCK:
        ids = fabric.blocks.id[fabric.blocks.shapes.holding(place)]
    elif kind == DISTRICT:
        ids = fabric.neighbourhoods.district[fabric.neighbourhoods.shapes.holding(place)]
    elif kind == SITE:
        ids = fabric.parcels.id[fabric.parcels.shapes.holding(place) & (fabric.parcels.site > 0)]
    return Thing(kind, int(ids[0]), tuple(point.tolist())) if len(ids) else None


def require(city: City, kind: str, point: Array) -> Thing:
    """Returns the thing of a kind at a point in metres, or says that there is none."""
    if thing := find(city, kind, point):
        return thing
    raise CityError(f"There is no {kind.lower()} there. Choose a point on one.")


def _row(ids: Array, wanted: int) -> int | None:
    return next(iter(np.flatnonzero(ids == wanted).tolist()), None)


def _building(city: City, point: Array) -> Thing | None:
    """Returns the building or the monument at a point, named by a point that is well inside it."""
    buildings, found = city.fabric.buildings, overrides.built_at(city.fabric, point[:2])
    if (row := _row(buildings.id, found)) is not None:
        point = np.append(buildings.places[row], buildings.level[row])
    return Thing(BUILDING, found, tuple(point.tolist())) if found != -1 else None


def buildings_of(city: City, thing: Thing) -> Buildings:
    """Returns the standing buildings of a building, a site, a block or a district."""
    fabric, buildings = city.fabric, overrides.as_seen(city)[1]
    if thing.kind == BLOCK and len((land := _land(city, thing)).ring_counts):
        return buildings.only(inside(land.sides, buildings.places))
    if thing.kind == DISTRICT:
        areas = fabric.neighbourhoods.id[fabric.neighbourhoods.district == thing.id]
        parcels = fabric.parcels.id[np.isin(fabric.parcels.neighbourhood, areas)]
        return buildings.only(np.isin(buildings.parcel, parcels))
    return buildings.only((buildings.parcel if thing.kind == SITE else buildings.id) == thing.id)


def _land(city: City, thing: Thing) -> Polygons:
    """Returns the outline of a block, a district, a site or a monument."""
    fabric = city.fabric
    if thing.kind == DISTRICT:
        table = fabric.neighbourhoods
        return table.shapes[revisions.area_at(table, thing.place, district=True)]
    if thing.kind == BUILDING:
        return fabric.structures.footprints[fabric.structures.id == thing.id]
    own = fabric.blocks if thing.kind == BLOCK else fabric.parcels
    return own.shapes[own.id == thing.id]


def label(city: City, thing: Thing) -> str:
    """Returns a few words that tell the artist what a thing is."""
    if thing.kind == PROP:
        names = {"trees": "Tree", "parked": "Parked Car", "lamps": "Lamp", "shrubs": "Shrub"}
        return names.get(thing.group, "Prop")
    if thing.kind == SITE:
        kinds = city.fabric.sites.kind[city.fabric.sites.id == thing.id]
        return SiteKind(kinds[0]).name.replace("_", " ").title() if len(kinds) else "Site"
    if thing.kind == ROAD:
        classes = city.roads.road_class[city.roads.id == thing.id]
        return RoadClass(classes[0]).name.title() if len(classes) else "Removed Road"
    return thing.kind.title()


def outline(city: City, thing: Thing) -> Array:
    """Returns (n, 2, 3) lines in world metres that show a thing."""
    if thing.kind == ROAD:
        roads = city.roads if thing.id in city.roads.id else (city.unedited or city).roads
        own = roads.only(roads.id == thing.id)
        steps = own.steps[0]
        aside = np.cross(steps[:, 1] - steps[:, 0], (0, 0, 1))
        aside *= own.width.sum() / 2 / np.linalg.norm(aside, axis=1, keepdims=True)
        return np.concatenate([steps + aside[:, None], steps - aside[:, None]])
    if thing.kind in (JUNCTION, PROP):
        arms = (city.roads.junctions == thing.id).any(axis=1)
        radius, height = thing.size or (0.7 * city.roads.width[arms].max(initial=8), 0.0)
        ring = thing.place + radius * np.column_stack([_ROUND.real, _ROUND.imag])
        sides = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
        return (
            np.concatenate([_at(sides, thing.point[2] + up) for up in {0.0, height}]) + thing.shift
        )
    found = [draped(city, _land(city, thing).sides)]
    if (
        thing.kind in (BUILDING, BLOCK)
        and len((built := buildings_of(city, thing)).id) < _MOST_OUTLINED
    ):
        found.append(
            cage(built)[: None if thing.kind == BUILDING else len(built.footprints.points)]
        )
    return np.concatenate(found)


def cage(buildings: Buildings) -> Array:
    """Returns (n, 2, 3) lines along some buildings' eaves, then their feet, then their corners."""
    sides, owner = buildings.footprints.sides, buildings.footprints.owner
    foot = _at(sides, buildings.level[owner])
    eaves = _at(sides, (buildings.level + buildings.height)[owner])
    return np.concatenate([eaves, foot, np.stack([foot[:, 0], eaves[:, 0]], axis=1)])


def draped(city: City, sides: Array) -> Array:
    """Returns (n, 2, 2) lines in plan as (n, 2, 3), each end at the height of the nearest road."""
    if not len(sides):
        return np.empty((0, 2, 3))
    ends, points = sides.reshape(-1, 2), city.roads.points
    near = (np.abs(points[:, :2] - points[:, :2].clip(ends.min(0), ends.max(0))) < _AROUND).all(1)
    points = points[near] if near.any() else points
    points = points[:: 1 + len(points) // _MOST_SOUNDINGS]
    # Along a long outline, the ends in one square share a height.
    square = max(np.linalg.norm(sides[:, 1] - sides[:, 0], axis=1).sum() / _MOST_DRAPED, 1.0)
    _, first, own = np.unique(ends // square @ (1, 1j), return_index=True, return_inverse=True)
    asked, known = ((each - ends[0]).astype(np.float32) for each in (ends[first], points[:, :2]))
    east, north = (asked[:, None, axis] - known[:, axis] for axis in (0, 1))
    nearest = (east**2 + north**2).argmin(axis=1)
    return np.column_stack([ends, points[nearest[own], 2]]).reshape(-1, 2, 3)


def _at(sides: Array, height: Array | float) -> Array:
    heights = np.broadcast_to(np.reshape(height, (-1, 1, 1)), (len(sides), 2, 1))
    return np.asarray(np.dstack([sides, heights]))
