"""Finds a place's water, its open land with the trees on it, and the blocks between its roads."""

from enum import IntEnum, auto

import numpy as np
import shapely
from scipy import ndimage

from ...geometry import bins, keyed_random, shapes
from ...geometry.raster import Raster
from ...model.city import UNDERPASS_LAYER, Network
from ...model.road_classes import IS_FAST, RoadClass
from ...records import Array
from ...roads import network as net
from . import tag_values as values
from .features import Features, Shapes, Tags
from .footprints import GRID

_WATERWAYS = {"river": 16.0, "canal": 12.0}  # m wide, if they are mapped only as lines
_SMALLEST_WATER = 250.0  # m²; less is a fountain or a pool
_CELL = 8.0  # m
_GARDEN, _GAP = 24.0, 22.0  # m of land around a building, and half of a gap that is closed
_LARGEST_HOLE = 30_000.0  # m² among buildings that still belong to them
_VERGE, _TRACKSIDE = 3.0, 6.5  # m beside a fast road, and from the middle of a railway
_IN_A_WOOD, _IN_A_ROW = 8.5, 8.0  # m between trees
_MOST_TREES = 120_000  # in woods; more stand further apart
_SMALLEST_PARK = 1500.0  # m²; a smaller one is a lawn


class Open(IntEnum):
    """The kinds of open land. Where two overlap, the smaller area has the land."""

    PARK = 0
    LAWN = auto()
    WOOD = auto()
    SQUARE = auto()
    CAR_PARK = auto()


_OPEN = {
    "leisure": {
        **dict.fromkeys(("park", "common", "recreation_ground"), Open.PARK),
        **dict.fromkeys(("pitch", "playground", "golf_course"), Open.LAWN),
    },
    "landuse": {
        **dict.fromkeys(("cemetery", "recreation_ground"), Open.PARK),
        **dict.fromkeys(("grass", "village_green"), Open.LAWN),
        "forest": Open.WOOD,
    },
    "natural": {"wood": Open.WOOD},
    "place": {"square": Open.SQUARE},
    "highway": dict.fromkeys(("pedestrian", "footway"), Open.SQUARE),
    "amenity": {"parking": Open.CAR_PARK, "marketplace": Open.SQUARE, "grave_yard": Open.PARK},
}


def _is_covered(tags: Tags) -> bool:
    hidden = values.word(tags, "parking") in ("underground", "multi-storey", "rooftop")
    hidden |= values.word(tags, "location") in ("underground", "indoor", "roof")
    return hidden or any(values.is_set(tags, key) for key in ("building", "tunnel", "indoor"))


def _kind(tags: Tags) -> int:
    found = (kinds.get(values.word(tags, key)) for key, kinds in _OPEN.items() if key in tags)
    return -1 if _is_covered(tags) else next((kind for kind in found if kind is not None), -1)


def open_areas(areas: Shapes) -> tuple[Array, Array]:
    """Returns the shapes and the kinds of the open land, from the largest to the smallest."""
    kind, size = areas.column(_kind, np.int64), shapely.area(areas.shapes)
    kind[(kind == Open.PARK) & (size < _SMALLEST_PARK)] = Open.LAWN
    rows = np.flatnonzero(kind >= 0)
    rows = rows[np.argsort(-size[rows], kind="stable")]
    plain = shapely.make_valid(shapely.simplify(areas.shapes[rows], 0.3), method="structure")
    return plain, kind[rows]


def water(features: Features) -> shapely.Geometry:
    """Returns the lakes, the rivers and the sea."""

    def is_water(tags: Tags) -> bool:
        wet = values.word(tags, "natural") in ("water", "bay")
        wet |= values.word(tags, "waterway") in ("riverbank", "dock")
        wet |= values.word(tags, "landuse") == "reservoir"
        return wet and not _is_covered(tags) and not values.is_set(tags, "intermittent")

    def width(tags: Tags) -> float:
        usual = _WATERWAYS.get(values.word(tags, "waterway"), 0.0) * (not _is_covered(tags))
        return float(np.clip(np.fmax(values.metres(tags, "width"), usual), 0, 40 * usual))

    rivers, areas = features.lines.where(width), features.areas.where(is_water).shapes
    coast = features.lines.where(lambda tags: values.word(tags, "natural") == "coastline").shapes
    wide = shapely.union_all([*areas, *_sea(coast, features.bounds)])
    courses = shapely.buffer(
        shapely.difference(rivers.shapes, wide), rivers.column(width) / 2, quad_segs=3
    )
    every = shapely.union_all([wide, *courses]).simplify(0.5)
    return shapely.multipolygons(shapes.polygons_of(every, _SMALLEST_WATER))


def _sea(coast: Array, bounds: Array) -> Array:
    """Returns the polygons to the right of a coastline, whose loose ends run on to the bounds."""
    if not len(coast):
        return coast
    lines = []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), True)):
        points = shapely.get_coordinates(line)
        if not line.is_closed:
            first, last = (_beyond(end, bounds) for end in points[[0, -1]])
            points = np.vstack([first, points, last])
        lines.append(shapely.LineString(points))
    frame = shapely.box(*bounds.ravel())
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, frame.exterior])]))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]
    points, line = shapely.get_coordinates(coast, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    step = points[start + 1] - points[start]
    right = step[:, ::-1] * (1, -1) / np.linalg.norm(step, axis=1, keepdims=True).clip(GRID)
    votes = np.zeros(len(faces))
    for side in (1, -1):
        probes = shapely.points(points[start] + step / 2 + 0.2 * side * right)
        probe, face = shapely.STRtree(faces).query(probes, "within")
        votes += side * np.bincount(face, np.linalg.norm(step[probe], axis=1), len(faces))
    return np.asarray(faces[votes > 0])


def _beyond(point: Array, bounds: Array) -> Array:
    """Returns a point just beyond the nearest side of some bounds."""
    side, axis = divmod(int(np.abs(bounds - point).argmin()), 2)
    found = point.copy()
    found[axis] = bounds[side, axis] + 2 * side - 1
    return found


def built_up(footprints: Array, bounds: Array) -> shapely.Geometry:
    """Returns the land that belongs to some buildings: that around them and between them."""
    if not len(footprints):
        return shapely.Polygon()
    corners = shapely.get_coordinates(shapely.segmentize(footprints, _CELL))
    reach = _GARDEN + _GAP + 2 * _CELL
    grid = Raster.covering(corners.min(axis=0) - reach, corners.max(axis=0) + reach, _CELL)
    marked = grid.marked(corners) | grid.enclosed(shapes.from_shapely(footprints).sides)
    near = ndimage.distance_transform_edt(~marked) * _CELL < _GARDEN + _GAP
    inland = ndimage.distance_transform_edt(near) * _CELL > _GAP
    holes = ndimage.label(~inland)[0]
    near |= (np.bincount(holes.ravel()) * _CELL**2 < _LARGEST_HOLE)[holes] & ~inland
    depth = ndimage.gaussian_filter(ndimage.distance_transform_edt(near) * _CELL, 1)
    region = shapes.region_above(grid.like(depth), _GAP).simplify(3.0)
    return shapely.intersection(shapely.make_valid(region), shapely.box(*bounds.ravel()))


def corridors(roads: Network, railways: Network) -> Array:
    """Returns polygons of the land that roads and railways take, which tunnels do not."""
    found = []
    for ways in (roads, railways):
        ways = net.select(ways, ways.traits["layer"] >= UNDERPASS_LAYER)
        reach = net.corridors(ways) + 0.05 + _VERGE * IS_FAST[ways.road_class]
        reach[ways.road_class == RoadClass.RAILWAY] = _TRACKSIDE
        chains = net.chains(ways, reach)
        lines = shapely.simplify(chains.lines(ways), 0.03)
        found.append(shapely.buffer(lines, reach[chains.first_segment], quad_segs=3))
    return np.concatenate(found)


def blocks(region: shapely.Geometry, taken: Array, footprints: Array) -> Array:
    """Returns the pieces of a region that are not `taken`, each with all of its footprints."""
    free = shapes.polygons_of(
        shapely.difference(region, shapely.union_all(taken), grid_size=GRID), 1.0
    )
    inside = shapely.STRtree(footprints).query(free, "contains")[1]
    whole = shapely.union_all([*free, *np.delete(footprints, inside)], grid_size=GRID)
    return np.asarray(shapely.set_precision(shapes.polygons_of(whole, 1.0), 0))


def trees(features: Features, woods: Array) -> Array:
    """Returns the (n, 2) places of the single trees, and of those in rows and in woods."""
    rows = features.lines.where(lambda tags: values.word(tags, "natural") == "tree_row").shapes
    found = [features.trees]
    found += [net.resample(shapely.get_coordinates(row), _IN_A_ROW) for row in rows]
    spacing = max(_IN_A_WOOD, np.sqrt(shapely.area(woods).sum() / _MOST_TREES))
    for wood in woods:
        low, high = np.reshape(wood.bounds, (2, 2))
        points = Raster.covering(low, high, spacing).centres().reshape(-1, 2)
        draws = [keyed_random.uniform_at(keyed_random.key(0, axis), points) for axis in "xy"]
        points = points + spacing * 0.9 * (np.stack(draws, axis=1) - 0.5)
        found.append(points[shapes.within(wood, points)])
    return bins.cropped(np.concatenate(found), *features.bounds)
