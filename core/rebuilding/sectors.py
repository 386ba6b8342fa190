"""Solves one sector, from its streets to its buildings, around whatever of it stands."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely

from ..blocks import outlines
from ..buildings import construction
from ..districts import street_growth
from ..districts.brief import Brief
from ..geometry import convex, shapes
from ..incremental import retention
from ..model.city import Blocks, Buildings, Network, Parcels, Paths
from ..model.sites import NO_STRUCTURES, Structures
from ..parcels import subdivision
from ..records import Array, concatenate
from ..roads import network as net
from ..settlement.zoning import Zoning

_VACATED = 4.0  # m around a parcel that went, within which new ones may have their frontage
_SHARE = (0.7, 1.3)  # the limits within which new buildings make up for those that stand


Located = TypeVar("Located", Blocks, Parcels)


@dataclass(frozen=True)
class Developed:
    """What was made in one sector."""

    streets: Network  # only the new ones
    blocks: Blocks
    paths: Paths  # all of them
    kept: Array  # the ids of the parcels that stand
    parcels: Parcels  # the new ones, which are only whole parks until the lots are built on
    to_build: construction.LotsToBuild | None  # the lots that are still to be built on
    buildings: Buildings | None = None
    structures: Structures = NO_STRUCTURES

    def built_with(
        self, parcels: Parcels, buildings: Buildings, structures: Structures
    ) -> "Developed":
        """Returns the sector with the parcels and buildings that its lots became."""
        parcels = concatenate([self.parcels, parcels])
        return replace(
            self, parcels=parcels, buildings=buildings, structures=structures, to_build=None
        )


@dataclass(frozen=True)
class Builder:
    """Builds on lots. It holds little, since it is sent to other processes with them."""

    zoning: Zoning
    neighbourhood_ids: Array  # by the rows of the division

    @classmethod
    def of(cls, zoning: Zoning, neighbourhood_ids: Array) -> "Builder":
        """Returns a builder without the zoning's grid, since lots know their own zones."""
        return cls(zoning.crop(zoning.grid.low, zoning.grid.low), neighbourhood_ids)

    def build(self, to_build: construction.LotsToBuild) -> tuple[Parcels, Buildings, Structures]:
        """Returns the parcels, the buildings and the outbuildings of some lots."""
        parcels, buildings, structures = construction.build(self.zoning, to_build)
        return self.with_ids(parcels), buildings, structures

    def with_ids(self, table: Located) -> Located:
        """Returns a new table, which knows its neighbourhoods by row, with their ids instead."""
        return in_neighbourhoods(table, table.neighbourhood, self.neighbourhood_ids)


def in_neighbourhoods(table: Located, rows: Array, ids: Array) -> Located:
    """Returns a table with the id of the neighbourhood at each of some rows, or 0 for row -1."""
    return replace(table, neighbourhood=np.append(ids, 0)[rows])


def develop(brief: Brief, builder: Builder, *, build: bool) -> Developed:
    """Makes a sector's streets, blocks and lots, and with `build` its buildings too.

    Lots that are to meet shares of land use must wait for those of the other sectors.
    """
    new = street_growth.grow(brief)
    local = net.merge(brief.streets, new)
    old, locks = brief.parcels, brief.locks
    stays, cut = retention.parcels(old.shapes, brief.rebuilt, net.appended(brief.major_roads, new))
    locked = np.isin(old.id, locks.parcels) | (old.site > 0)  # sites are up to date already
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
    to_build = construction.LotsToBuild(lots, demand, brief.settings.seed)
    found = Developed(
        new, builder.with_ids(land.blocks), land.paths, kept.id, builder.with_ids(parks), to_build
    )
    return found.built_with(*builder.build(to_build)) if build else found


def _remaining(brief: Brief, rebuilt: shapely.Geometry, stays: Array) -> Array:
    """Returns the demand on the land that is rebuilt, drawn towards what the sector still lacks.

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
