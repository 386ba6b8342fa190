"""Fingerprints of the roads in any box, by which work is done again only where they changed."""

import numpy as np

from ..geometry.spatial_hash import SpatialHash, hashes
from ..model.city import Roads
from ..runtime.cache import Slot
from ..site.survey import Site

_HASHES = Slot[SpatialHash]()


def of_roads(roads: Roads, site: Site, *, dated: bool = False) -> SpatialHash:
    """Returns a grid of hashes that gives a fingerprint of the road surfaces in any box.

    If `dated`, it also covers each road as a whole, with its id and its age. The result is cached.
    """

    def make() -> SpatialHash:
        whole = (roads, roads.id, roads.built, roads.one_way, roads.tram, roads.ring) * dated
        own = hashes(
            roads.road_class, roads.width, roads.bridge, roads.tunnel, roads.turning, *whole
        )
        marks = hashes(roads.points, np.repeat(own, roads.sizes))
        return SpatialHash(site.height).add(roads.points[:, :2], marks)

    return site.cache.get(_HASHES, make, same=(roads, site.height), variant=dated)
