"""Finds where a city stands in for the terrain. Its plan decides that, before any height does."""

from dataclasses import dataclass

import numpy as np

from ...geometry.proximity import any_within
from ...geometry.raster import Raster
from ...model import overrides
from ...model.appearance import Appearance
from ...model.city import Fabric, LandUse, Override
from ...model.layers import MASK_LEVEL
from ...model.tiles import CutProxy
from ...records import Array
from ...runtime.cache import Slot
from ...site.survey import Site
from ..terrain import cut_proxy, patch, shores
from .city_view import is_detailed

_KEPT_OUT = 25.0  # m around a keep-out object, within which its ground may be paved or mown
_COVERAGE = Slot["Coverage"]()
_PAINTED_CELLS = Slot[Array]()
_BEYOND_TILES = Slot[tuple[Array, Array]]()
_CUT_PROXY = Slot[CutProxy]()


@dataclass(frozen=True)
class Coverage:
    """The part of the terrain that a city replaces, and the ground tiles that do so."""

    patch: patch.Patch
    # The cut's edges that may leave the tiles, and its vertices that lie outside them.
    beyond: tuple[Array, Array]
    cut_proxy: CutProxy


def of(finish: Appearance, changes: tuple[Override, ...], site: Site, fabric: Fabric) -> Coverage:
    """Returns the coverage of a city's roads, railways, parcels, parks, beaches and painted water.

    A city of envelopes has tiles of twice the side. The result is kept in the site's cache, so it
    can be worked out ahead of the meshes, and its arrays are read-only.
    """

    def painted() -> Array:
        cells = np.argwhere((site.painted_water.values > MASK_LEVEL) | (site.park.values < 0))
        return np.asarray((cells[:, ::-1] + 0.5) * site.park.cell + site.park.low)

    def make() -> Coverage:
        parcels, buildings = overrides.apply(fabric, changes)
        parks = parcels.shapes[
            np.flatnonzero((parcels.land_use == LandUse.PARK) | (parcels.site > 0))
        ]
        grid = Raster.covering(site.park.low, site.park.high, 4 * site.park.cell)
        lawns = grid.enclosed(parks.sides)
        if fabric.mapped:  # a mapped lot can be larger than any that is generated
            grounds = fabric.mapped.grounds.shapes
            lawns = grid.enclosed(parcels.shapes.sides) | grid.enclosed(grounds.sides)
            lawns |= grid.marked(grounds.points) | grid.marked(fabric.mapped.trees)
        planted = np.concatenate(
            [cache.get(_PAINTED_CELLS, painted, same=masks), grid.centres()[lawns]]
        )
        size = patch.TILE * (1 if is_detailed(finish, buildings) else 2)
        if size == patch.TILE and len(sand := shores.sandy(site)):
            near = any_within(fabric.network.points, sand, shores.BEACH_REACH)
            planted = np.concatenate([planted, sand[near]])
        if finish.keep_out_grounds and site.keep_out.values.min() == 0:
            planted = np.concatenate([planted, grid.centres()[site.keep_out.on(grid) < _KEPT_OUT]])
        built = fabric.network.points, parcels.shapes.points, *track
        found = patch.find(site.surface, built, planted, size, cache)
        return Coverage(
            found,
            cache.get(_BEYOND_TILES, found.beyond_tiles, same=[found.cut], equal=size),
            cache.get(
                _CUT_PROXY, lambda: cut_proxy.of(found.cut, site.surface, cache), same=[found.cut]
            ),
        )

    cache = site.cache
    masks = site.painted_water, site.park.values
    track = [fabric.railways.network.points] if fabric.railways else []
    inputs = (
        *masks,
        site.shore,
        site.keep_out.values,
        *track,
        site.surface,
        fabric.network.points,
        fabric.parcels,
    )
    return cache.get(
        _COVERAGE,
        make,
        same=inputs,
        equal=(finish.dressing.detail, finish.keep_out_grounds, changes),
    )
