"""Solves one sector, from its streets to its lots, around whatever of it stands."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..blocks import outlines
from ..buildings import construction
from ..districts import street_growth
from ..districts.brief import Brief
from ..geometry import convex, shapes
from ..incremental import retention
from ..model.city import Blocks, Buildings, Network, Parcels
from ..parcels import subdivision
from ..records import Array
from ..roads import network as net

_VACATED = 4.0  # m around a parcel that went, within which new ones may have their frontage
_SHARE = (0.7, 1.3)  # the limits within which new buildings make up for those that stand


@dataclass(frozen=True)
class Groundwork:
    """A sector, up to its lots. Its tables refer to neighbourhoods by their rows."""

    streets: Network  # only the new ones
    blocks: Blocks
    kept: Array  # the ids of the parcels that stand
    parcels: Parcels  # new ones: whole parks
    plots: construction.Plots | None  # until they are built on, which adds to those
    buildings: Buildings | None = None


def prepare(brief: Brief) -> Groundwork:
    new = street_growth.grow(brief)
    local = net.merge(brief.streets, new)
    old, locks = brief.parcels, brief.locks
    stays, cut = retention.parcels(old.shapes, brief.rebuilt, net.appended(brief.major_roads, new))
    locked = np.isin(old.id, locks.parcels)
    stays, cut = stays | locked, shapes.to_shapely(old.shapes[cut & ~locked])
    kept = old.only(stays)
    standing = np.isin(brief.buildings.parcel, kept.id)
    rebuilt = brief.rebuilt
    if len(cut):
        rebuilt = shapely.union_all([rebuilt, *shapely.buffer(cut, _VACATED, quad_segs=1)])

    land = outlines.find(brief, local, rebuilt, kept.shapes)
    lots = subdivision.subdivide(land.frontage, brief)
    lots = lots.only(shapes.within(rebuilt, lots.front))
    demand = _remaining(brief, rebuilt, standing) if stays.any() else brief.demand
    parks = outlines.park_parcels(land, convex.unpad(lots.corners, lots.sizes), brief)
    plots = construction.Plots(lots, demand, brief.settings.seed)
    return Groundwork(new, land.blocks, kept.id, parks, plots)


def _remaining(brief: Brief, rebuilt: shapely.Geometry, stays: Array) -> Array:
    """The demand on the land that is rebuilt, drawn towards what the sector still lacks.

    A building that stands may already hold the jobs of the rebuilt land, since those gather in a
    few. One that goes may have held people and jobs of the land around, who return to its place.
    """
    points, buildings = brief.demand[:, :2], brief.buildings
    demand = brief.demand[shapes.within(rebuilt, points) & ~shapes.within(brief.locks.area, points)]
    housed = np.column_stack([buildings.residents, buildings.jobs])
    asked, displaced = demand[:, 2:].sum(axis=0), housed[~stays].sum(axis=0)
    lacking = brief.demand[:, 2:].sum(axis=0) - housed[stays].sum(axis=0)
    least = _SHARE[0] * np.array([asked[0], min(asked[1], displaced[1])])
    total = np.clip(lacking, least, _SHARE[1] * asked)
    demand[:, 2:] *= total / np.maximum(asked, 1e-9)
    returning = housed[~stays] * np.clip((lacking - total) / np.maximum(displaced, 1), 0, 1)
    again = np.column_stack([buildings.front[~stays], returning])
    return np.concatenate([demand, again[returning.any(axis=1)]])
