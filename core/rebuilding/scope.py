"""Works out which neighbourhoods, and which land within them, a round makes again."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely

from ..districts import division as dividing
from ..districts.brief import Sector
from ..geometry import id_lookup, shapes
from ..geometry.containment import containing_rows
from ..geometry.raster import Raster
from ..geometry.spatial_hash import hashes
from ..incremental import retention
from ..incremental.changes import Changes
from ..model import revisions
from ..model.city import Blocks, Fabric, LandUse, Neighbourhoods, Network, Parcels
from ..model.design import Design
from ..records import Array
from ..roads import network as net
from . import standing_roads
from .context import Context
from .standing_roads import StandingRoads

_BESIDE_A_STREET = 40.0  # m within which parcels depend on it
_SERVED = 130.0  # m from a layout's own streets, within which no others grow
_FRINGE = 60.0  # m from a change within which a neighbourhood's outline may have moved


@dataclass(frozen=True)
class Scope:
    """The extent of one round's work. Rows are those of the new table of neighbourhoods."""

    division: dividing.Division
    table: Neighbourhoods  # that of the division, with the recipes that the design asks for
    anew: Array  # which neighbourhoods keep nothing of their own
    worked: Array  # which are solved again, in whole or in part
    roads: StandingRoads
    laid_streets: Network  # those that the layout laid itself
    regrown: Raster  # the cells in which new streets may grow
    rebuilt: shapely.Geometry  # the land on which parcels give way to new ones
    same_layout: bool  # whether the roads and the neighbourhoods' outlines are as they were
    parcel_rows: Array  # the row that each standing parcel lies in, or -1
    block_rows: Array  # the row that each standing block lies in, or -1

    def sectors(self, design: Design) -> list[Sector]:
        """Returns the units of work, the largest first."""
        roll, faces = revisions.applied(self.table, design.revisions).roll, self.division.faces
        return [
            Sector(rows, _joined(faces[rows]), int(roll[rows[0]]), bool(self.anew[rows[0]]))
            for rows in self.division.sectors(self.worked, 2 * self.table.recipe + self.anew)
        ]


def find(context: Context, standing: Fabric, decided: Network, changes: Changes) -> Scope:
    """Divides the land along the `decided` roads, and marks what the changes reach."""
    grid, towns = context.cells.basis, context.settlement.towns
    major, laid = net.select(decided, decided.major), net.select(decided, ~decided.major)
    with ThreadPoolExecutor(1) as beside:
        before = standing.neighbourhoods
        divided = beside.submit(dividing.divide, major, context.site, towns, before)
        roads, division = standing_roads.meet(standing, major), divided.result()
    table = dividing.with_recipes(division.table, context.design)
    anew = (table.recipe != division.table.recipe) & (division.inherited >= 0)
    roads = standing_roads.thin(roads, changes, grid, table.shapes[anew], standing.sites)

    regrown = changes.regrown | grid.marked(roads.added) | grid.marked(roads.lost)
    rebuilt = shapely.union(
        retention.region(grid.like(changes.rebuilt)),
        retention.region(grid.like(regrown)).buffer(_BESIDE_A_STREET, quad_segs=2),
    )
    rebuilt = shapely.union(rebuilt, changes.lots) if changes.lots else rebuilt
    if len(laid.ends) and context.design.traits.lays_streets:
        regrown &= ~context.cells.around(grid.marked(decided.points), _SERVED)
    shapely.prepare(rebuilt)
    worked = anew | division.new
    reshaped = ~np.isin(hashes(table.shapes), hashes(before.shapes))
    worked[~worked] = shapely.dwithin(rebuilt, division.faces[~worked], _FRINGE * reshaped[~worked])
    return Scope(
        division,
        table,
        anew,
        worked,
        roads,
        laid,
        grid.like(regrown),
        rebuilt,
        same_layout=roads.unchanged and not (reshaped.any() or len(laid.ends) or changes.lots),
        parcel_rows=_rows(standing.parcels, before, table),
        block_rows=_rows(standing.blocks, before, table),
    )


def _joined(faces: Array) -> shapely.Polygon:
    return faces[0] if len(faces) == 1 else shapely.union_all(faces)


def _rows(part: Blocks | Parcels, before: Neighbourhoods, now: Neighbourhoods) -> Array:
    """Returns the row of the neighbourhood that each block or parcel lies in now, or -1.

    Most neighbourhoods have the outline that they had, so only the rest are looked up by place.
    """
    same = dict(zip(hashes(now.shapes).tolist(), range(len(now.id)), strict=True))
    rows = np.array([*(same.get(mark, -1) for mark in hashes(before.shapes).tolist()), -1])
    found = rows[id_lookup.rows_of(part.neighbourhood, before.id)]
    if len(lost := np.flatnonzero(found < 0)):
        outlines = part.shapes[lost]
        concave = np.ones(len(lost), bool)
        if isinstance(part, Parcels):
            concave = part.land_use[lost] == LandUse.PARK
        inner = outlines.middles.copy()
        inner[concave] = shapes.inner_points(shapes.to_shapely(outlines[concave]))
        found[lost] = containing_rows(now.shapes, inner)
    return found
