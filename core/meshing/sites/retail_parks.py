"""Makes a retail park: cladding, signs and car parks. Lengths are in metres."""

import numpy as np
import shapely

from ...model.ground_patterns import PARKING_ROW
from ...model.looks.entries import colours
from ...model.looks.periods import Lighting
from ...model.tiles import Surface
from ...records import Array
from ...sites.ground_plans.arranging import cells
from ...sites.ground_plans.masses import Box
from ...sites.ground_plans.retail_park import WALK, Parade, estate
from .. import faces
from ..faces import Faces
from ..vehicles import fleet
from .campus_grounds import Site, lattice, row
from .carcass import GALVANISED, Finish, on_walls, piers, swept
from .planting import grow, hedges, segments, stations
from .setting import Neighbour, SetPiece, Setting

_LIVERIES = 0.8 * colours("b3261e 1d4a96 e07b1a 1f6b3a e3b81f 26282c 7a2260 1f8a9a")
_BIG_BOX_YEAR = 1955  # from which stores are clad in sheeting and have a pylon
_SHOPFRONT = 3.9  # from the floor up to the cladding
_WIDEST_PORTAL = 17.0
_AISLE, _ISLAND = 6.5, 2.4  # their widths
_BAY = 52.0  # the usual width of a field of stalls with an aisle and its islands
_LETTERING = 0.62  # the height of a board in the units of the sign's shader


def _boards(
    sills: Array, along: Array, size: tuple[float, float], tint: Array, out: float
) -> Faces:
    """Returns lettered boards of a width and a height, which are lit at night."""
    x, z = np.array([0, 1, 1, 0]), np.array([0, 0, 1, 1])
    quads = on_walls(sills, along, (x - 0.5) * size[0], out, z * size[1])
    wide = _LETTERING * size[0] / size[1]
    uv = np.tile(np.stack([x * wide, z * _LETTERING], axis=1), (len(quads), 1, 1))
    tints = np.broadcast_to(tint, (len(quads), 3))
    sign = np.column_stack([np.full((len(quads), 2), (wide, _LETTERING)), 0.4 + tints.sum(1) % 0.6])
    return faces.uniform(quads, Surface.SIGN, uv=uv, cb_tint=tints, cb_sign=sign)


def _clad(site: Site, store: Neighbour, parade: Parade, livery: Array, number: int) -> None:
    """Wraps a store above its shopfront in sheeting, and gives it a portal with its sign."""
    box, setting = store.main, site.setting
    sheeting = Finish(Surface.METAL, setting.colour("cladding", f"cladding {number % 2}"))
    low, top, out = store.floor + _SHOPFRONT, store.eaves + 1.3 + 0.11 * number, 0.7 + 0.03 * number
    ring, paint = np.array(box.corners), Finish(Surface.JOINERY, livery)
    seen = max(box.left, parade.car_park.left), min(box.right, parade.car_park.right)
    x = sum(seen) / 2 if seen[1] - seen[0] > _WIDEST_PORTAL else box.middle[0]
    sill, along = np.array([x, box.front - out, low]), np.array([1.0, 0.0])
    if box.front < parade.car_park.back:
        way = np.sign(parade.car_park.middle[0] - box.middle[0])
        sill[:2] = box.middle[0] + way * (box.width / 2 + out), box.middle[1]
        along = np.array([0.0, way])
    wide, high = min(0.36 * max(box.width, 25), _WIDEST_PORTAL), top + 1.4 - low
    middle = sill[:2] + 0.8 * along[::-1] * (1, -1)
    legs = middle + np.outer((-1, 1), along) * (wide / 2 - 0.55)
    site.piece.add(
        [
            swept(ring, [(0, low), (out, low), (out, top - 0.7)], sheeting),
            swept(ring, [(out, top - 0.7), (out, top)], paint),
            swept(ring, [(out, top), (-0.4, top), (-0.4, store.eaves)], sheeting),
            piers(middle, along, (wide, 2.0), (low - 0.2, low + high), paint),
            piers(legs, along, (1.0, 1.8), (store.floor - 2, low), paint),
            _boards(sill + (0, 0, 0.3 * high), along, (wide - 0.8, 0.5 * high), livery, 1.84),
        ]
    )


def _pylon(site: Site, x: float, liveries: Array) -> None:
    """Stands a tall sign by the entrance, with a board for each store on both of its faces."""
    for foot in site.grounded(site.clear((x, 2.4), 2.0)):
        tints, along = liveries[:5], np.array([0.0, 1.0])
        top = foot[2] + 4.4 + 1.6 * len(tints)
        sills = foot + np.outer(4 + 1.6 * np.arange(len(tints)), (0, 0, 1))
        site.piece.add(piers(foot[:2], along, (3.8, 0.6), (foot[2] - 1, top), GALVANISED))
        site.piece.add(_boards(sills, way * along, (3.5, 1.45), tints, 0.33) for way in (1, -1))


def _car_park(site: Site, area: Box) -> None:
    """Lays fields of stalls between aisles, with planted islands at the ends of their rows."""
    stalls = area._replace(back=area.back - (4 if area.depth > 25 else 0))
    islands, lamps, fields = [], [], []
    for bay in cells(stalls, _BAY, 1e6):
        field = bay._replace(left=bay.left + _AISLE / 2, right=bay.right - _AISLE / 2)
        fields.append(field.shape)
        for y in np.arange(field.front + PARKING_ROW, field.back - 8, PARKING_ROW).tolist():
            ends = (field.left, field.right - _ISLAND)
            islands += [Box(x, x + _ISLAND, y - 5, y + 5) for x in ends]
            lamps.append((field.middle[0], y))
    site.pave(shapely.multipolygons(fields), Surface.CAR_PARK)
    if len(masts := site.clear(lamps or row(area.left, area.right, area.front - 0.8, 25), 0.5)):
        for way in (0.0, np.pi):  # back to back, as one mast with two arms
            site.piece.put("lamps", int(Lighting.TALL), masts + (0.1 * np.cos(way), 0), way + np.pi)
    if islands:
        site.pave(shapely.multipolygons([box.shape for box in islands]), Surface.GARDEN)
        middles = np.array([box.middle for box in islands])
        grow(site, middles, None, 0.62)
        grow(site, np.concatenate([middles + (0, 3.2), middles - (0, 3.2)]), "SHRUB", 0.6)


def _deliveries(site: Site, parade: Parade) -> None:
    """Parks lorries and stands skips behind the stores."""
    yard, random = parade.service_yard, site.random(f"deliveries {parade.car_park}")
    docks = np.array([(store.middle[0], yard.front + 2.5) for store in parade.stores])
    if len(lorries := site.clear(docks[random.random(len(docks)) < 0.7] + (0, 1), 2.5)):
        models = fleet.choose(site.setting.year, [fleet.Role.LORRY], np.full(len(lorries), 0.5))
        site.piece.put("parked", models, lorries)
    if len(skips := site.grounded(site.clear(docks + (9, -0.5), 1.5))):
        paint = Finish(Surface.JOINERY, 0.5 * random.choice(_LIVERIES, len(skips)))
        heights = (skips[:, 2] - 0.5, skips[:, 2] + 1.5)
        site.piece.add(piers(skips[:, :2], (1, 0), (4.5, 2.0), heights, paint))


def retail_park(setting: Setting, piece: SetPiece) -> None:
    """Makes a retail park, whose car park is a planted square before there are cars."""
    if not setting.detailed:
        return
    site, plan = Site(setting, piece), estate(setting.width, setting.depth, setting.dice)
    first, cars = plan.parades[0].car_park, site.period.cars
    gate = cells(first, _BAY, 1e6)[0].right - _AISLE / 2 * (first.width < 1.5 * _BAY)
    ways = [plan.drive._replace(front=-20), Box(gate - 3.5, gate + 3.5, -20, first.front + 1)]
    ways += [
        Box(min(box.left, plan.drive.left), max(box.right, plan.drive.right), *box[2:])
        for parade in plan.parades
        for box in (parade.car_park, parade.service_yard)
    ]
    roads = shapely.union_all([way.shape for way in ways])
    site.pave(roads, site.hardstanding)
    walks = site.built.buffer(WALK, join_style="mitre").difference(roads)
    site.pave(walks.intersection(roads.envelope), Surface.PLAZA)
    liveries = site.random("liveries").permutation(_LIVERIES)
    for parade in plan.parades:
        if cars:
            _car_park(site, parade.car_park)
            _deliveries(site, parade)
        else:
            grow(site, lattice(parade.car_park, 22, 18), None, 0.9)
            site.furnish(
                "Barrels", row(*parade.service_yard[:2], parade.service_yard.middle[1], 17)
            )
    if setting.year >= _BIG_BOX_YEAR:
        for n, store in enumerate(setting.blocks):
            parade = next(p for p in plan.parades if store.main.front < p.service_yard.front)
            _clad(site, store, parade, liveries[n % len(liveries)], n % 7)
        _pylon(site, gate + 5.5, liveries[: len(setting.blocks)])
    site.reserve(roads)
    site.reserve(shapely.Point(gate + 5.5, 2.4).buffer(5, 2))
    verge = Box(-setting.width / 2, setting.width / 2, 0, setting.depth).grown(-1.4).shape.exterior
    grow(site, stations(verge, 13)[0], None, 0.7, 1.0)
    hedges(site, segments(verge.difference(roads.buffer(0.8))), (0.9, 1.1), step=8)
