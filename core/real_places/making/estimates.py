"""Says what each building is, how tall and how old, and who lives and works in it.

Its tags decide where it has them. Otherwise its size does, with its neighbours and the land use.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from ...geometry import bins, keyed_random
from ...geometry.raster import Raster
from ...model import place_types
from ...model.city import FLOOR_HEIGHT, BuildingType
from ...model.map_details import Tagged
from ...records import Array, Table
from . import churches
from . import tag_values as values
from .features import Shapes, Tags

UNKNOWN, OUTBUILDING = -1, len(BuildingType)  # beside the numbers of BuildingType
_TYPES = {
    word: int(kind)
    for kind, words in {
        BuildingType.HOUSE: "house detached semidetached_house terrace bungalow farm villa cabin "
        "allotment_house static_caravan",
        BuildingType.APARTMENTS: "apartments dormitory",
        BuildingType.COMMERCIAL: "commercial office retail supermarket hotel kiosk",
        BuildingType.INDUSTRIAL: "industrial warehouse factory manufacture hangar barn greenhouse "
        "farm_auxiliary cowshed stable storage_tank silo parking service roof",
        BuildingType.INSTITUTIONAL: "school university college kindergarten hospital public civic "
        "government townhall train_station transportation museum theatre library courthouse "
        "police fire_station sports_hall sports_centre stadium grandstand mosque synagogue temple "
        "monastery palace castle place_of_worship",
        OUTBUILDING: "garage garages shed carport hut outbuilding shelter",
    }.items()
    for word in words.split()
}
_LOW = ("allotment_house", "bungalow", "kiosk", "roof", "greenhouse", "supermarket", "ruins")
_LAND_USES = {
    **dict.fromkeys(("industrial", "railway", "port"), BuildingType.INDUSTRIAL),
    **dict.fromkeys(("commercial", "retail"), BuildingType.COMMERCIAL),
    **dict.fromkeys(("school", "university", "college", "hospital"), BuildingType.INSTITUTIONAL),
    "allotments": BuildingType.HOUSE,
}
_WALLS = {
    word: surface
    for surface, words in {
        "BRICK": "brick bricks",
        "RENDER": "plaster render stucco tiles",
        "PANEL": "concrete cement_block",
        "STONE": "stone sandstone limestone granite marble masonry",
        "METAL": "metal steel metal_plates aluminium",
        "SIDING": "wood timber vinyl",
        "CURTAIN_WALL": "glass mirror",
    }.items()
    for word in words.split()
}
_ROOFINGS = {
    **dict.fromkeys(("roof_tiles", "tile", "tiles"), "TILES"),
    **dict.fromkeys(("slate", "eternit", "asphalt_shingle", "shingle", "wood", "stone"), "SLATE"),
    **dict.fromkeys(("metal", "copper", "zinc", "metal_sheet", "tin"), "METAL_ROOF"),
}
_FORMS = {
    word: form
    for form, words in {
        "FLAT": "flat",
        "GABLED": "gabled pitched gambrel saltbox double_saltbox round skillion half-hipped",
        "HIPPED": "hipped pyramidal side_hipped dome onion cone quadruple_saltbox",
        "MANSARD": "mansard",
        "SAWTOOTH": "sawtooth",
    }.items()
    for word in words.split()
}
_AROUND = 55.0  # m over which the share of land under buildings is measured
_TOWN = 0.3  # that share, from which attached buildings are those of a town's centre
_SHED, _HOUSE, _HALL = 38.0, 260.0, 1100.0  # m²: the largest shed and house, and the least hall
_NEIGHBOURS, _NEAR, _ALIKE = 8, 180.0, 2.5  # so many within so many m, if alike in area by a factor
_STOREYS = (2.4, 7.5)  # m; the lowest and the highest floor
_HIGHEST = 830.0  # m; more is a slip of the pen
_PITCHED = 0.3  # the height of a roof that has none mapped, over its span
_WEATHERED = 0.5  # the share of its mapped colour that a roof reflects
_TOWERED = (32.0, 500.0)  # m and m², from which a civic building's height is that of its tower
_LIVED_IN = 0.85  # of a home's floor area


@dataclass(frozen=True)
class Estimates(Table):
    """What each building is."""

    kind: Array  # a BuildingType, or OUTBUILDING
    floors: Array
    floor_height: Array  # m, or 0 for its type's
    residents: Array
    jobs: Array
    coverage: Array  # the share of the land around it that is built on
    date: Array  # a year


def _said(tags: Tags) -> int:
    if churches.is_church(tags):
        return BuildingType.INSTITUTIONAL
    found = (_TYPES.get(values.word(tags, key)) for key in ("building", "building:use", "amenity"))
    trades = BuildingType.COMMERCIAL if "shop" in tags or "office" in tags else UNKNOWN
    return next((kind for kind in found if kind is not None), trades)


def of(buildings: Shapes, group: Array, attached: Array, areas: Shapes) -> Estimates:
    """Returns the estimates. The parts of one building, which share a `group`, count together."""
    area = shapely.area(buildings.shapes)
    whole = np.bincount(group, area)[group]
    places = shapely.get_coordinates(shapely.centroid(buildings.shapes))
    low, high = bins.span(places if len(places) else np.zeros((1, 2)))
    grid = Raster.covering(low, high, _AROUND / 3)
    built = ndimage.gaussian_filter(grid.totals(places, area), 3, mode="constant")
    coverage = grid.like(built / grid.cell**2).sample(places)
    draw = keyed_random.uniform_at(keyed_random.key(0, "mapped floors"), places)
    urban, zone = attached & (coverage > _TOWN), _land_use(areas, buildings.shapes)

    levels, eaves = _stated_heights(buildings, area)
    said = buildings.column(_said, np.int64)
    homes = buildings.column(lambda tags: values.word(tags, "building") == "residential", bool)
    towered = (said == BuildingType.INSTITUTIONAL) & (eaves > _TOWERED[0]) & (area > _TOWERED[1])
    eaves[towered & ~(levels * _STOREYS[1] > eaves)] = np.nan
    kind = np.select(
        [
            said != UNKNOWN,
            (whole < _SHED) & ~urban & ~(levels > 1) & (zone != BuildingType.HOUSE),
            (zone != UNKNOWN) & ~homes & ~(urban & (whole < _HALL)),
            (whole > _HALL) & ~homes & (shapely.length(buildings.shapes) * 5 < area),
            urban | (whole > _HOUSE) | (levels > 3),
        ],
        [
            said,
            OUTBUILDING,
            zone,
            np.where(urban | (levels > 2), BuildingType.COMMERCIAL, BuildingType.INDUSTRIAL),
            BuildingType.APARTMENTS,
        ],
        BuildingType.HOUSE,
    )
    storey = np.append(FLOOR_HEIGHT, _STOREYS[0] + 0.2)[kind]
    known = np.where(np.isnan(levels), np.rint(eaves / storey).clip(1), levels)
    usual = _usual_floors(kind, whole, coverage, urban, draw)
    guess = _of_neighbours(known, places, whole, kind == BuildingType.HOUSE)
    single = buildings.column(lambda tags: values.word(tags, "building") in _LOW, bool)
    single |= (kind == OUTBUILDING) | ((zone == BuildingType.HOUSE) & (whole < _HOUSE / 2))
    guess = np.where(np.isnan(guess) | (kind == BuildingType.INDUSTRIAL), usual, guess + draw - 0.5)
    floors = np.where(np.isnan(known), np.where(single, 1, np.rint(guess).clip(1)), known)
    floors = np.where(eaves > 0, floors.clip(*(eaves / each for each in _STOREYS[::-1])), floors)
    floors = np.rint(floors).clip(1).astype(np.int64)
    kind[(kind == BuildingType.APARTMENTS) & (said == UNKNOWN) & (floors < 3) & ~urban] = (
        BuildingType.HOUSE
    )
    dates = buildings.column(values.year)
    guess = _of_neighbours(dates, places, whole, urban) + 20 * (draw - 0.5)
    guess = np.where(np.isnan(guess), _usual_dates(kind, floors, coverage, urban, places), guess)
    return Estimates(
        kind,
        floors,
        np.nan_to_num(np.maximum(eaves / floors, _STOREYS[0])),
        *_occupants(kind, area * floors, floors, urban, draw),
        coverage,
        np.where(np.isnan(dates), guess, dates).astype(np.int64),
    )


def _land_use(areas: Shapes, footprints: Array) -> Array:
    """Returns the BuildingType that the smallest area around each building suggests, or UNKNOWN."""

    def use(tags: Tags) -> int:
        return _LAND_USES.get(values.word(tags, "landuse") or values.word(tags, "amenity"), UNKNOWN)

    areas = areas.where(lambda tags: use(tags) != UNKNOWN)
    rows, area = shapely.STRtree(areas.shapes).query(shapely.centroid(footprints), "within")
    order, found = np.argsort(-shapely.area(areas.shapes)[area]), np.full(len(footprints), UNKNOWN)
    found[rows[order]] = areas.column(use, np.int64)[area[order]]
    return found


def _stated_heights(buildings: Shapes, area: Array) -> tuple[Array, Array]:
    """Returns the mapped levels of each building, and its metres up to the eaves; or NaN."""
    levels = buildings.column(lambda tags: values.count(tags, "building:levels"))
    height = buildings.column(
        lambda tags: np.fmax(values.metres(tags, "height"), values.metres(tags, "building:height"))
    )
    pitched = buildings.column(lambda t: values.word(t, "roof:shape") not in ("", "flat"), bool)
    roof = buildings.column(lambda tags: values.metres(tags, "roof:height"))
    span = np.minimum(np.sqrt(area), 4 * area / shapely.length(buildings.shapes))
    roof = np.where(np.isnan(roof), pitched * np.minimum(_PITCHED * span, 5), roof)
    eaves = np.maximum(height - roof.clip(0), 0.6 * height)
    return (
        np.where((levels > 0) & (levels < _HIGHEST / 4), np.ceil(levels), np.nan),
        np.where((height > 1) & (height < _HIGHEST), eaves, np.nan),
    )


def _usual_floors(kind: Array, area: Array, coverage: Array, urban: Array, draw: Array) -> Array:
    """Returns the floors that buildings of some types and sizes have, in towns that dense."""
    in_town = np.minimum(
        np.interp(coverage, (_TOWN, 0.45, 0.6), (3.0, 4.0, 4.6)),
        np.interp(area, (30, 90, 220, 3000, 9000), (1.8, 3.4, 5.0, 5.0, 1.8)),
    )
    elsewhere = np.choose(
        kind,
        [
            np.interp(area, (45, 90, 140, 260), (1.0, 1.8, 1.7, 1.4)),
            np.interp(area, (_HOUSE, 450, 900), (2.2, 3.2, 4.0)),
            1.6,
            1.0,
            2.2,
            1.0,
        ],
    )
    is_high = urban & (kind != BuildingType.INDUSTRIAL) & (kind != BuildingType.HOUSE)
    return np.asarray(
        np.where(is_high, in_town + 1.6 * (draw - 0.5), elsewhere + 0.9 * (draw - 0.5))
    )


def _usual_dates(kind: Array, floors: Array, coverage: Array, urban: Array, places: Array) -> Array:
    """Returns likely years. Closed blocks are mostly older than the car, and the rest younger."""
    quarter = keyed_random.noise(keyed_random.key(0, "mapped dates"), places, 500.0)
    own = keyed_random.uniform_at(keyed_random.key(0, "mapped date"), places)
    old = np.interp(coverage, (_TOWN, 0.55), (1905, 1850)) + 25 * quarter + 60 * (own - 0.5)
    young = np.where(kind == BuildingType.HOUSE, 1962, 1975) + 28 * quarter + 36 * (own - 0.5)
    return np.where(urban & (floors < 8) & (own * 17 % 1 < 0.88), old, young)


def _of_neighbours(known: Array, places: Array, area: Array, kind: Array) -> Array:
    """Returns the median of a value over each building's like nearby; NaN if under two have it."""
    rows, found = np.flatnonzero(~np.isnan(known)), np.full(len(known), np.nan)
    if len(rows) < 2:
        return found
    near = KDTree(places[rows]).query(places, _NEIGHBOURS, distance_upper_bound=_NEAR)[1]
    other = np.append(rows, 0)[near]
    alike = (near < len(rows)) & (np.abs(np.log(area[other] / area[:, None])) < np.log(_ALIKE))
    alike &= kind[other] == kind[:, None]
    enough = alike.sum(axis=1) > 1
    found[enough] = np.nanmedian(np.where(alike, known[other], np.nan)[enough], axis=1)
    return found


def _occupants(
    kind: Array, floor_area: Array, floors: Array, urban: Array, draw: Array
) -> tuple[Array, Array]:
    """Returns the residents and the jobs. A home in a closed block has a shop below it."""
    homes = kind <= BuildingType.APARTMENTS
    work = np.where(homes, urban * (floors > 2) / floors * 0.7, kind != OUTBUILDING) * floor_area
    room = np.where(kind >= BuildingType.INDUSTRIAL, 1.5 * place_types.INDUSTRIAL_JOB_AREA, 0)
    residents = homes * (floor_area - work) * _LIVED_IN / place_types.HOME_AREA
    jobs = work / np.maximum(room, 1.5 * place_types.JOB_AREA)
    return (residents + draw).astype(np.int64), (jobs + draw * (work > 0)).astype(np.int64)


def looks(buildings: Shapes, ids: Array, dates: Array) -> Tagged:
    """Returns what the tags of some buildings say of their looks, in the order of their ids."""

    def named(names: dict[str, str], *keys: str) -> Array:
        return buildings.column(
            lambda t: next((names.get(values.word(t, k), "") for k in keys if k in t), ""), str
        )

    def tints(*keys: str) -> Array:
        return buildings.column(lambda tags: values.colour(tags, *keys), "f4").reshape(-1, 3)

    return Tagged(
        ids,
        dates,
        named(_WALLS, "building:material", "building:facade:material"),
        tints("building:colour", "building:color", "building:facade:colour", "colour"),
        named(_FORMS, "roof:shape", "building:roof:shape"),
        named(_ROOFINGS, "roof:material", "building:roof"),
        np.where((roofs := tints("roof:colour", "roof:color")) > 0, _WEATHERED * roofs, roofs),
    ).only(np.argsort(ids))
