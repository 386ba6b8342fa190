"""Chooses each lot's building from the people and jobs that it holds (Vanegas 2009, 5.4)."""

import copy
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..geometry import convex, keyed_random
from ..model import overrides, place_types
from ..model.city import FLOOR_HEIGHT, NEVER, Buildings, BuildingType, LandUse, Parcels
from ..model.road_classes import (
    IS_MAJOR,
)
from ..parcels.subdivision import Lots
from ..records import Array, concatenate
from ..settlement.zoning import Zoning
from . import footprints, occupancy, wings

_HOUSEHOLD = 2.1  # residents; where a lot would get fewer, some detached lots stay empty
_SMALLEST_FIRM = 4.0  # jobs
_LARGEST_HOUSE = 9  # residents
_HIGHEST_HOUSE = 13.0  # m
_SMALLEST_FOOTPRINT = 118.0  # m², where the lot allows
_WINGED = 0.8  # of its envelope that a plan with wings fills, roughly
_OPEN_LOT = 4.5  # times its envelope, beyond which a lot holds no more people
_HIGHEST = 60  # floors; only so that a set height does not decide which lots are lived on
_PER_FLOOR = 30.0  # m² of footprint that a building of a set height takes at the least
_TOWER = 11  # floors from which a building rises from a podium
_SLIMMEST = 330.0  # m² of footprint, for that
_PAINTED_VARIETY = 0.3  # the power of its stature by which a building strays from a painted height


# By LandUse, what a place type would call it.
_USES = np.array(["MIXED", "MIXED", "RETAIL", "INDUSTRIAL", "INSTITUTIONAL", "MIXED"])


@dataclass(frozen=True)
class Plots:
    """The lots of one sector, and who is to be housed on those that are allotted nobody."""

    lots: Lots
    demand: Array  # see Brief
    seed: int


class _Sites:
    """Lots with what their place types allow on them."""

    def __init__(self, lots: Lots, zoning: Zoning, seed: int) -> None:
        self.lots, self._zoning, self._seed = lots, zoning, seed
        self.use = np.where(lots.use < 0, self.parameter("use"), _USES[lots.use])
        names = ("front_setback", "side_setback", "width", "depth")
        self.rules = np.stack([self.parameter(f"building_{n}") for n in names], axis=1).astype(
            float
        )
        self.attached = self.rules[:, footprints.SIDE] == 0
        self.rules[:, footprints.FRONT] *= 1 + 0.3 * self.draw("setback")
        # On a corner, a closed block's building fills the lot's depth, to close the ring.
        closing = self.attached & lots.side_street.any(axis=1)
        self.rules[:, footprints.DEPTH] *= np.where(closing, 1, 0.8 + 0.2 * self.draw("depth"))
        self.winged = self.draw("wings") < self.parameter("building_wings")
        self.corners, self.sizes = self.fit(self.rules, np.arange(len(self.rules)))
        self.envelope = convex.areas(self.corners, self.sizes) * np.where(self.winged, _WINGED, 1)
        self.job_area = np.where(
            self.use == "INDUSTRIAL", place_types.INDUSTRIAL_JOB_AREA, place_types.JOB_AREA
        )

        height, deviation = self.parameter("building_height"), self.parameter("building_deviation")
        spread = np.sqrt(np.log1p((deviation / height) ** 2))
        self.stature = np.exp(spread * ndtri(0.01 + 0.98 * self.draw("stature")) - spread**2 / 2)
        self.height = height * self.stature
        storey = FLOOR_HEIGHT[
            np.where(self.use == "INDUSTRIAL", BuildingType.INDUSTRIAL, BuildingType.APARTMENTS)
        ]
        self.most_floors = np.ceil(4 * height * (1 + 4 * spread**2) / storey)
        painted = lots.height
        self.held = painted > 0
        self.exact = (self.parameter("building_rule") == "EXACT") & ~self.held
        self.most_floors[self.exact] = _HIGHEST
        self.stature[self.held] **= _PAINTED_VARIETY
        self.height = np.where(self.held, painted * self.stature, self.height)
        self.most_floors[self.held] = np.maximum(np.rint(self.height / storey), 1)[self.held]

    def parameter(self, name: str) -> Array:
        return self._zoning.column(name)[self.lots.zone]

    def draw(self, purpose: str) -> Array:
        return keyed_random.uniform_at(keyed_random.key(self._seed, purpose), self.lots.front)

    def fit(self, rules: Array, rows: Array) -> tuple[Array, Array]:
        lots = self.lots.only(rows)
        return footprints.fit(lots.corners, lots.sizes, lots.front, lots.inward, rules[rows])

    def only(self, chosen: Array) -> "_Sites":
        sites = copy.copy(self)
        sites.lots = self.lots.only(chosen)
        columns = {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        vars(sites).update({name: column[chosen] for name, column in columns.items()})
        return sites


def build(zoning: Zoning, plots: Plots) -> tuple[Parcels, Buildings]:
    """An allotted lot is a parcel even if it stays empty, since it counts towards its share."""
    greens = plots.lots.only(plots.lots.park)
    sites = _Sites(plots.lots.only(~plots.lots.park), zoning, plots.seed)
    allotted = (sites.lots.use >= 0).any()
    residents, jobs = _allotted(sites) if allotted else _occupants(sites, plots.demand)
    built = (sites.envelope > 0) & ((residents + jobs > 0) | sites.attached)
    vacant = sites.lots.only(~built & allotted)
    sites, residents, jobs = sites.only(built), residents[built], jobs[built]
    lots, work_area = sites.lots, sites.job_area * jobs
    needed = place_types.HOME_AREA * residents + work_area
    rules = {
        BuildingType.INDUSTRIAL: sites.use == "INDUSTRIAL",
        BuildingType.INSTITUTIONAL: sites.use == "INSTITUTIONAL",
        BuildingType.COMMERCIAL: lots.use > LandUse.RESIDENTIAL
        if allotted
        else work_area > needed / 2,
        BuildingType.APARTMENTS: (residents > _LARGEST_HOUSE)
        | sites.attached
        | (sites.height > _HIGHEST_HOUSE),
    }
    kind = np.select(list(rules.values()), list(rules), BuildingType.HOUSE)
    fewest = np.maximum(np.rint(sites.height / FLOOR_HEIGHT[kind]), 1)
    plans, floors, podium, shaft = _volumes(sites, needed, fewest)
    if sites.exact.any():
        room = plans.shapes.areas * (podium + (floors - podium) * shaft)
        empty, homes = needed == 0, kind <= BuildingType.APARTMENTS
        scale = np.where(sites.exact, room / np.maximum(needed, 1e-9), 1)
        residents = np.where(
            empty & sites.exact, homes * room / place_types.HOME_AREA, residents * scale
        )
        jobs = np.where(empty & sites.exact, ~homes * room / sites.job_area, jobs * scale)
        residents, jobs = occupancy.whole(residents), occupancy.whole(jobs)
    use = overrides.land_use(kind, np.where(sites.use == "RETAIL", 1, floors))
    use = lots.use if allotted else use
    parcels = _parcels(
        lots,
        use,
        sites.attached | (sites.use == "INDUSTRIAL") | (kind == BuildingType.COMMERCIAL),
        zoning,
    )
    none = np.zeros(len(greens.sizes), bool)
    unbuilt = (
        _parcels(greens, none + LandUse.PARK, none, zoning),
        _parcels(vacant, vacant.use, vacant.park, zoning),
    )
    return concatenate([parcels, *unbuilt]), Buildings(
        footprints=plans.shapes,
        id=keyed_random.ids_at(keyed_random.key(0, "building"), lots.front),
        parcel=parcels.id,
        type=kind,
        attached=sites.attached,
        front=lots.front,
        inward=lots.inward,
        ranges=plans.ranges,
        floors=floors,
        podium=podium,
        shaft=shaft,
        level=np.zeros(len(kind)),  # until the roads have their heights
        residents=residents,
        jobs=jobs,
        founded=np.zeros(len(kind)),  # likewise, their ages
        built=np.zeros(len(kind)),
        replaced=np.full(len(kind), NEVER),
    )


def _parcels(lots: Lots, use: Array, paved: Array, zoning: Zoning) -> Parcels:
    names = np.array([zone.name for zone in zoning.zones])[lots.zone]
    ids = keyed_random.ids_at(keyed_random.key(0, "parcel"), lots.front)
    return Parcels(
        convex.unpad(lots.corners, lots.sizes), ids, use, names, paved, lots.neighbourhood
    )


def _allotted(sites: _Sites) -> tuple[Array, Array]:
    """The residents and jobs of each lot: in sum as allotted, but by stature and room."""
    people, work = sites.lots.occupants.T
    room = sites.envelope * sites.most_floors
    # A small building on a large lot, or an office among houses, must not become a tower.
    usual = np.minimum(
        _OPEN_LOT * sites.envelope / convex.areas(sites.lots.corners, sites.lots.sizes), 1
    )
    floors = np.where(
        sites.attached | sites.held, sites.most_floors, np.ceil(sites.most_floors / 3)
    )
    least = np.where(work > 0, 0, _HOUSEHOLD)
    appeal = np.where(sites.attached, people, np.maximum(people, least)) * sites.stature * usual
    appeal *= (sites.draw("vacancy") * least < people) | sites.attached
    jobs = np.minimum(
        np.maximum(work * sites.stature, work > 0), sites.envelope * floors / sites.job_area
    )
    room = np.maximum(room - sites.job_area * jobs, 0) / place_types.HOME_AREA
    return occupancy.whole(occupancy.fill(people.sum(), appeal, room)), occupancy.whole(jobs)


def _occupants(sites: _Sites, demand: Array) -> tuple[Array, Array]:
    """The residents and jobs of each lot."""
    points, people, work = demand[:, :2], demand[:, 2], demand[:, 3]
    lots, envelope, job_area, homes = (
        sites.lots,
        sites.envelope,
        sites.job_area,
        sites.use == "MIXED",
    )
    around, floor_space = occupancy.Catchment(points, lots.door), envelope * sites.most_floors

    # A first, even share shows what each neighbourhood holds. From it, lots take one main use.
    unlimited = np.full(len(envelope), np.inf)
    residents = around.share(people, envelope * homes, unlimited)
    jobs = around.share(work, envelope, unlimited)
    job_share = (
        job_area * jobs / np.maximum(job_area * jobs + place_types.HOME_AREA * residents, 1e-9)
    )
    pull = np.where(IS_MAJOR[lots.road], 2.8, 0.55)  # shops seek the main roads
    workplace = ~homes | (sites.draw("use") < job_share * pull / (job_share * pull + 1 - job_share))
    occupied = (
        sites.draw("vacancy") * np.where(workplace, _SMALLEST_FIRM, _HOUSEHOLD) < residents + jobs
    )
    occupied |= sites.attached
    if len(envelope) and not occupied.any():
        occupied[np.argmax(residents + jobs)] = True

    # The lesser use takes little: a shop under flats, or a flat above a shop.
    appeal, mixed = envelope * sites.stature * occupied, np.where(sites.attached, 0.06, 1e-4)
    jobs = around.share(work, appeal * np.where(workplace, 1, mixed), floor_space / job_area)
    room = np.maximum(floor_space - job_area * jobs, 0) / place_types.HOME_AREA
    residents = around.share(people, appeal * homes * np.where(workplace, 1e-3, 1), room)
    return occupancy.whole(residents), occupancy.whole(jobs)


def _volumes(
    sites: _Sites, needed: Array, fewest: Array
) -> tuple[wings.Plans, Array, Array, Array]:
    """Plans, floors, and the podiums and shafts of towers.

    As many floors as the envelope needs. A building that stands free takes only what it must.
    """
    lots, rules = sites.lots, sites.rules.copy()
    floors = np.maximum(np.ceil(needed / sites.envelope - 0.05), fewest)
    held = sites.held | sites.exact
    usual, floors = np.maximum(floors, 2 * sites.exact), np.where(held, fewest, floors)
    tower = (floors >= _TOWER) & (sites.envelope > _SLIMMEST) & (sites.use == "MIXED")
    winged = sites.winged & ~tower
    wanted = np.maximum(
        needed / np.where(sites.exact, usual, floors),
        np.maximum(_SMALLEST_FOOTPRINT, 0.4 * sites.envelope),
    )
    wanted = np.maximum(wanted, _PER_FLOOR * floors * sites.exact)
    wanted /= np.where(sites.winged, _WINGED, 1)

    corners, sizes = sites.corners.copy(), sites.sizes.copy()
    for _ in range(2):  # a lot is seldom a rectangle, so a second look gets closer
        width, depth = lots.extents(corners, sizes).T
        scale = np.sqrt(np.minimum(wanted / convex.areas(corners, sizes), 1))
        for column, extent in ((footprints.WIDTH, width), (footprints.DEPTH, depth)):
            rules[:, column] = np.clip(extent * scale, 6.0, rules[:, column])
        rows = np.flatnonzero(~sites.attached & ~tower & (scale < 0.98))
        smaller, smaller_sizes = sites.fit(rules, rows)
        fits = convex.areas(smaller, smaller_sizes) > 0.6 * wanted[rows]
        corners[rows[fits]], sizes[rows[fits]] = smaller[fits], smaller_sizes[fits]

    whim = np.stack([sites.draw(f"plan {i}") for i in range(3)], axis=1)
    halls = np.isin(sites.use, ("INDUSTRIAL", "RETAIL"))
    plans = wings.articulate(corners, sizes, lots, winged, halls, whim)
    area = plans.shapes.areas
    podium = tower * (2 + (4 * whim[:, 0]).astype(np.int64))
    shaft = np.where(tower, np.clip(0.55 + 0.25 * whim[:, 1], 0.75 * _SLIMMEST / area, 0.85), 1)
    floors = podium + np.ceil((needed / area - podium) / shaft * np.where(tower, 1.04, 1) - 0.2)
    floors = np.where(held, fewest, np.maximum(floors, fewest)).astype(np.int64)
    return plans, floors, podium, shaft
