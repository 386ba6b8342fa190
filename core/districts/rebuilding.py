"""Makes the changed part of a city's geometry again, from its major roads down."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..city import Districts, Fabric, Fields, Network, Polygons
from ..continuity import retention
from ..continuity.changes import Changes
from ..continuity.locks import Locks
from ..crew import in_parallel
from ..design import Design
from ..geometry import shapes
from ..geometry.containment import holders
from ..layout.cells import Cells
from ..layout.towns import Towns
from ..layout.zoning import Zoning
from ..progress import Progress
from ..raster import Raster
from ..records import Array, concatenate
from ..roads import joining, passes
from ..roads import network as net
from ..site.survey import Site
from . import development, division
from .brief import Briefing

_IN_THE_WAY = 28.0  # m from a new major road, within which old streets go
_BESIDE_A_STREET = 40.0  # m within which parcels depend on it
_FRINGE = 60.0  # m from a change within which a district's outline may have moved


@dataclass(frozen=True)
class Layout:
    """What the city as a whole has decided."""

    fields: Fields
    towns: Towns
    zoning: Zoning
    major_roads: Network


def rebuild(
    standing: Fabric,
    layout: Layout,
    changes: Changes,
    design: Design,
    site: Site,
    cells: Cells,
    locks: Locks,
    progress: Progress,
) -> Fabric:
    grid, major = cells.basis, layout.major_roads
    outlines = division.divide(major, site, layout.towns, standing.districts, design.rolls)
    rolled = shapely.union_all([outline.shape for outline in outlines if outline.rolled])

    old = standing.network
    old_major, old = net.select(old, old.major), net.select(old, ~old.major)
    added = net.midpoints(major)[retention.apart(major, net.merge(old_major, standing.planned))]
    lost = net.midpoints(old_major)[retention.apart(old_major, major)]
    if len(old.ends):
        both = passes.planarise(net.merge(major, old))
        major, old = net.select(both, both.major), net.select(both, ~both.major)
    middles = net.midpoints(old)
    ruined = grid.like(changes.ground).at(middles) & ~old.locked
    unfit = ruined | (KDTree(added).query(middles, distance_upper_bound=_IN_THE_WAY)[0] < np.inf)
    cleared = grid.like(changes.cleared).at(middles) | shapes.within(rolled, middles)
    streets, orphans = retention.streets(major, old, cleared, unfit, ruined)

    regrown = changes.regrown | grid.marked(np.concatenate([added, lost, orphans]))
    rebuilt = shapely.union(
        retention.region(grid.like(changes.rebuilt)),
        retention.region(grid.like(regrown)).buffer(_BESIDE_A_STREET, quad_segs=2),
    )
    briefing = Briefing(
        (major, streets),
        standing,
        site,
        layout.fields,
        layout.towns,
        layout.zoning,
        design.settings,
        locks,
    )
    areas = np.array([outline.shape for outline in outlines], object)
    shapely.prepare(rebuilt)
    worked = shapely.dwithin(rebuilt, areas, _FRINGE)
    worked |= np.array([outline.rolled or outline.new for outline in outlines], bool)
    parcel_in, block_in = (
        _district_of(table.shapes, areas) for table in (standing.parcels, standing.blocks)
    )

    work = partial(_develop, briefing, grid.like(regrown), rebuilt, parcel_in)
    tasks = [(row, outlines[row]) for row in np.flatnonzero(worked).tolist()]
    done = in_parallel(work, tasks, progress, "Building districts")
    resting = np.append(~worked, False)
    stays = resting[parcel_in] | ((parcel_in < 0) & np.isin(standing.parcels.id, locks.parcels))
    kept, blocks = standing.parcels.only(stays), standing.blocks.only(resting[block_in])
    ids = np.array([outline.id for outline in outlines], np.int64)
    parcels = concatenate([kept, *(part.parcels for part in done)])
    buildings = standing.buildings.only(np.isin(standing.buildings.parcel, kept.id))
    buildings = concatenate([buildings, *(part.buildings for part in done)])
    blocks = replace(blocks, district=ids[block_in[resting[block_in]]])
    blocks = concatenate(
        [blocks, *(retention.blocks(part.blocks, standing.blocks) for part in done)]
    )
    network, planned = joining.join(
        net.merge(major, streets, *(part.streets for part in done)),
        parcels.shapes.points,
        site,
        layout.towns.built_up,
    )
    return Fabric(
        network,
        planned,
        Districts(shapes.from_shapely(areas), ids, np.array([o.roll for o in outlines], np.int64)),
        *(table.only(np.argsort(table.id)) for table in (blocks, parcels, buildings)),  # type: ignore[arg-type]
    )


def _develop(
    briefing: Briefing,
    regrown: Raster,
    rebuilt: shapely.Geometry,
    parcel_in: Array,
    task: tuple[int, division.Outline],
) -> development.Development:
    row, outline = task
    if outline.rolled:
        regrown, rebuilt = regrown.like(np.ones_like(regrown.values)), outline.shape
    return development.develop(briefing.brief(outline, parcel_in == row, regrown, rebuilt))


def _district_of(polygons: Polygons, areas: Array) -> Array:
    """The row of the district that each lies in, or -1."""
    return holders(shapes.from_shapely(areas), shapes.inner_points(shapes.to_shapely(polygons)))
