"""Makes the rows of new sites, and the streets that run round them."""

import numpy as np
import shapely

from ..geometry import keyed_random
from ..model.city import Network
from ..model.road_classes import PAVEMENT, STEP, RoadClass
from ..model.sites import SiteKind, Sites
from ..records import Array
from ..roads import network as net

WIDTH = 6.0  # m from kerb to kerb
MARGIN = WIDTH / 2 + float(PAVEMENT[RoadClass.STREET]) + 0.3  # m from a site to its middle


def create(
    kind: SiteKind, front: Array, inward: Array, size: Array, seed: int, *, placed: bool = False
) -> Sites:
    """Returns a table of one site, whose id changes with anything that shapes it."""
    key = keyed_random.key(seed, f"site {kind.name} {placed}")
    ids = keyed_random.ids_at(key, np.concatenate([front, 1000 * inward, size])[None])
    columns = int(kind), front, inward, 1.0 * size, seed, placed, 0.0
    return Sites(ids, *(np.array([each]) for each in columns))


def grounds(sites: Sites, margin: Array | float = 0.0) -> Array:
    """Returns the rectangle of each site in shapely, with a margin in metres."""
    return np.asarray(shapely.polygons(sites.corners(margin)))


def streets(lines: list[shapely.Geometry], *, drawn: bool = False) -> Network:
    """Returns some lines as the streets of a site."""
    parts = shapely.segmentize(shapely.get_parts(lines), STEP)
    if not len(parts):
        return net.EMPTY
    return net.from_lines(parts, net.traits(RoadClass.STREET, width=WIDTH, drawn=drawn))
