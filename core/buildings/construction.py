"""Chooses each lot's building from the people and jobs that it holds (Vanegas 2009, 5.4)."""

import numpy as np
from scipy.special import ndtri

from .. import keys, places
from ..city import Buildings, BuildingType, LandUse, Parcels, RoadClass
from ..districts.brief import Brief
from ..geometry import convex
from ..parcels.subdivision import Lots
from ..records import Array
from . import footprints, occupancy

_STOREY = np.array([2.9, 3.1, 3.7, 6.5])  # m, by BuildingType
_HOUSEHOLD = 2.6  # residents; where a lot would get fewer, some lots stay empty
_SMALLEST_FIRM = 5.0  # jobs
_LARGEST_HOUSE = 9  # residents
_SMALLEST_FOOTPRINT = 62.0  # m²
_TOWER = 11  # floors from which a building stands free of its neighbours
_HIGHEST_SHOP = 2  # floors; a taller commercial building is offices


def build(lots: Lots, brief: Brief) -> tuple[Parcels, Buildings]:
    def draw(purpose: str) -> Array:
        return keys.uniform_at(keys.key(brief.settings.seed, purpose), lots.front)

    rules = _rules(lots, draw("setback"), draw("depth"))
    envelope = convex.areas(
        *footprints.fit(lots.corners, lots.sizes, lots.front, lots.inward, rules)
    )
    industrial = lots.place == places.INDUSTRIAL
    job_area = np.where(industrial, places.INDUSTRIAL_JOB_AREA, places.JOB_AREA)
    stature = np.exp(places.parameter("variety", lots.place) * ndtri(0.02 + 0.96 * draw("stature")))
    residents, jobs = _occupants(
        lots, brief, envelope, job_area, stature, draw("use"), draw("vacancy")
    )

    floor_area = places.HOME_AREA * residents + job_area * jobs
    kind = np.select(
        [
            industrial,
            job_area * jobs > floor_area / 2,
            (residents > _LARGEST_HOUSE) | (rules[:, footprints.SIDE] == 0),
        ],
        [BuildingType.INDUSTRIAL, BuildingType.COMMERCIAL, BuildingType.APARTMENTS],
        BuildingType.HOUSE,
    )
    built = (floor_area > 0) & (envelope > 0)
    corners, sizes, floors = _volumes(
        lots.only(built), rules[built], envelope[built], floor_area[built], draw("floors")[built]
    )

    use = np.where(industrial, LandUse.INDUSTRIAL, LandUse.RESIDENTIAL)[built]
    commercial = kind[built] == BuildingType.COMMERCIAL
    use[commercial] = np.where(floors[commercial] > _HIGHEST_SHOP, LandUse.OFFICE, LandUse.RETAIL)
    lots, kind = lots.only(built), kind[built]
    parcel = keys.ids_at(keys.key(0, "parcel"), lots.front)
    return (
        Parcels(
            convex.unpad(lots.corners, lots.sizes),
            parcel,
            use,
            places.parameter("name", lots.place),
        ),
        Buildings(
            footprints=convex.unpad(corners, sizes),
            id=keys.ids_at(keys.key(0, "building"), lots.front),
            parcel=parcel,
            type=kind,
            facing=-lots.inward,
            floors=floors,
            height=floors * _STOREY[kind],
            floor_area=floors * convex.areas(corners, sizes),
            residents=residents[built],
            jobs=jobs[built],
        ),
    )


def _rules(lots: Lots, setback: Array, depth: Array) -> Array:
    """Each lot's setbacks and greatest size, varied a little from its place type's."""
    names = ("front_setback", "side_setback", "building_width", "building_depth")
    rules = np.stack([places.parameter(name, lots.place) for name in names], axis=1).astype(float)
    rules[:, footprints.FRONT] *= 0.8 + 0.4 * setback
    rules[:, footprints.DEPTH] *= 0.8 + 0.4 * depth
    return rules


def _occupants(
    lots: Lots,
    brief: Brief,
    envelope: Array,
    job_area: Array,
    stature: Array,
    use: Array,
    vacancy: Array,
) -> tuple[Array, Array]:
    """The residents and jobs of each lot."""
    points, people, work = brief.demand[:, :2], brief.demand[:, 2], brief.demand[:, 3]
    middle = lots.front + 10 * lots.inward
    floor_space = envelope * places.parameter("most_floors", lots.place)
    industrial = lots.place == places.INDUSTRIAL

    # A first, even share shows what each neighbourhood holds. From it, lots take one main use.
    unlimited = np.full(len(envelope), np.inf)
    residents, jobs = (
        occupancy.share(points, amount, middle, envelope, unlimited) for amount in (people, work)
    )
    job_share = job_area * jobs / np.maximum(job_area * jobs + places.HOME_AREA * residents, 1e-9)
    pull = np.where(lots.road < RoadClass.STREET, 2.8, 0.55)  # shops seek the main roads
    workplace = industrial | (use < job_share * pull / (job_share * pull + 1 - job_share))
    occupied = vacancy * np.where(workplace, _SMALLEST_FIRM, _HOUSEHOLD) < residents + jobs
    if len(envelope) and not occupied.any():
        occupied[np.argmax(residents + jobs)] = True

    # The lesser use takes little: a shop under flats, or a flat above a shop.
    appeal = envelope * stature * occupied
    mixed = np.where(places.parameter("paved", lots.place), 0.06, 1e-4)
    jobs = occupancy.share(
        points, work, middle, appeal * np.where(workplace, 1, mixed), floor_space / job_area
    )
    room = np.maximum(floor_space - job_area * jobs, 0) / places.HOME_AREA
    residents = occupancy.share(points, people, middle, appeal * np.where(workplace, 1e-3, 1), room)
    return occupancy.whole(residents), occupancy.whole(jobs)


def _volumes(
    lots: Lots, rules: Array, envelope: Array, floor_area: Array, whim: Array
) -> tuple[Array, Array, Array]:
    """Footprints and floors: as many floors as the envelope needs, on as little as will do."""

    def fit(rules: Array) -> tuple[Array, Array]:
        return footprints.fit(lots.corners, lots.sizes, lots.front, lots.inward, rules)

    fewest = places.parameter("fewest_floors", lots.place) + (whim < 0.4) * (
        lots.place != places.INDUSTRIAL
    )
    fewest = np.clip(
        floor_area // np.maximum(_SMALLEST_FOOTPRINT * 1.3, 0.45 * envelope), 1, fewest
    )
    floors = np.maximum(np.ceil(floor_area / envelope - 0.05), fewest)
    tower = (floors >= _TOWER) & (rules[:, footprints.SIDE] == 0)
    floors = np.where(tower, np.ceil(floors * 1.25), floors)
    wanted = np.maximum(floor_area / floors, _SMALLEST_FOOTPRINT)

    corners, sizes = fit(rules)
    rules = rules.copy()
    rules[tower, footprints.SIDE] = 1.0
    detached = rules[:, footprints.SIDE] > 0
    for _ in range(2):  # a lot is seldom a rectangle, so a second look gets closer
        filled = np.arange(convex.MOST_CORNERS) < sizes[:, None]
        spokes = np.where(filled[..., None], corners, corners[:, :1]) - lots.front[:, None]
        depth = np.ptp((spokes * lots.inward[:, None]).sum(axis=2), axis=1)
        width = np.ptp((spokes * lots.inward[:, None, ::-1] * (1, -1)).sum(axis=2), axis=1)
        scale = np.minimum(wanted / convex.areas(corners, sizes), 1)
        rules[:, footprints.DEPTH] = np.maximum(
            depth * np.where(detached, np.sqrt(scale), scale), 6.5
        )
        rules[:, footprints.WIDTH] = np.maximum(width * np.sqrt(scale), 6.5)
        smaller, smaller_sizes = fit(rules)
        fits = convex.areas(smaller, smaller_sizes) > 0.6 * wanted
        corners[fits], sizes[fits] = smaller[fits], smaller_sizes[fits]
    floors = np.maximum(np.ceil(floor_area / convex.areas(corners, sizes) - 0.15), 1)
    return corners, sizes, floors.astype(np.int64)
