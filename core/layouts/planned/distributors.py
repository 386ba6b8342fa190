"""The district level: distributors between the arterials (Lyu 2015, sections 4.1 and 4.4).

They grow as all roads do, and so stop by the paper's three rules: outside the urban area, before a
road that they may not cross, and at a junction near their end.
"""

import numpy as np
from scipy import ndimage

from ...districts import division
from ...districts.land_use.allotment import Land
from ...geometry import keyed_random
from ...geometry.raster import Raster
from ...incremental.locks import JOINABLE_BEYOND
from ...model import master_plan
from ...model.city import LandUse, Network
from ...model.design import Design
from ...model.road_classes import (
    IS_FAST,
    RoadClass,
)
from ...records import Array
from ...roads import cleanup, direction, graph, growth, guide, profile
from ...roads import network as net
from ...site.survey import STEEPEST_LAND
from ..shared_roads.construction import Works

LOCAL_SPACING = 340.0  # m between local distributors among homes
DISTRICT_SPACING = 3.0  # times the local spacing
_WIDER = {LandUse.INDUSTRIAL: 0.9, LandUse.PARK: 0.4}  # for a district that is all of that use
_LEAST_SCALE = 0.8  # a neighbourhood must still hold a few blocks
_OVERRUN = 60.0  # m past the urban edge
_CLEAR_OF_RAMPS = 50.0  # m
_CLEARANCE = 20.0  # m from whatever is barred
_WIDTHS = {False: 10.0, True: 7.5}  # m, by whether it is local
_TIDYING = cleanup.Rules(
    planarise=True,
    droppable=RoadClass.DISTRIBUTOR,
    highway_gap=45.0,
    shortest_stub=60.0,
    barred=lambda roads: roads.local & ~roads.fixed,
    roots=lambda roads: roads.fixed | ~roads.local,
)


def grow(roads: Network, design: Design, works: Works) -> Network:
    """Returns the roads with new distributors.

    First come those of the districts, which may cross highways, and then the local ones, which may
    not.
    """
    site, towns, growable = works.site, works.towns, works.growable
    outside = towns.distance
    wanted = growable.centres()[growable.values & (outside < _OVERRUN + growable.cell)]
    if not len(wanted) or not len(roads.ends):
        return roads
    margin, cell = 2 * growable.cell, max(24.0, 2 * site.height.cell)
    grid = Raster.covering(wanted.min(axis=0) - margin, wanted.max(axis=0) + margin, cell)
    points = grid.centres()
    allowed = (growable.like(outside).sample(points) < _OVERRUN) & growable.at(points)
    allowed &= (site.to_barrier(points, crossing=True) > _CLEARANCE) & (
        site.slope(points) < STEEPEST_LAND
    )
    ramps = grid.marked(net.midpoints(roads)[roads.road_class == RoadClass.RAMP])
    allowed &= ~ndimage.maximum_filter(ramps, 2 * int(np.ceil(_CLEAR_OF_RAMPS / cell)) + 1)
    cross = direction.along(direction.grain(roads, growable), points)
    cross = cross + direction.of_land(site, points, 70.0, shore=0.25)
    spacing = _spacing(roads, design, works, grid)
    steering = guide.create(
        grid,
        site,
        cross=cross,
        axis=0 * spacing,
        open=allowed,
        hairpin=0.8,
        grade=0.11,
        uneven=0.1,
    )
    for local, factor in ((False, DISTRICT_SPACING), (True, 1.0)):
        steering.values["short"] = steering.values["long"] = factor * spacing
        roads = _grown(roads, steering, grid, works, seed=design.settings.seed, local=local)
    return roads


def _spacing(roads: Network, design: Design, works: Works, grid: Raster) -> Array:
    """Returns the metres between local distributors in each cell, by its district's land use."""
    plan = design.master_plan.settings
    districts = division.divide(roads, works.site, works.towns, None)
    land = Land(districts, works.site, works.towns, roads, design.settings.seed)
    shares = land.district_shares(master_plan.normalised(plan.shares))[land.district]
    extra = sum(shares[:, use] * wider for use, wider in _WIDER.items())
    outlines = districts.table.shapes
    percent = grid.filled(outlines.sides, np.rint(100 * np.asarray(extra))[outlines.owner]).values
    return np.asarray(LOCAL_SPACING * max(plan.plan_scale, _LEAST_SCALE) * (1 + percent / 100))


def _grown(
    existing: Network, steering: guide.Guide, grid: Raster, works: Works, *, seed: int, local: bool
) -> Network:
    """Returns the roads with one more level of distributors: `local` ones, or the districts'."""
    site = works.site
    rules = guide.Rules(
        key=keyed_random.key(seed, f"distributors {local}"),
        steepest=0.15,
        turn=0.15,
        reach=50.0,
        snap=60.0 if local else 90.0,
        shortest=90.0,
        shortest_dead_end=120.0 if local else 200.0,
        shortest_squeezed=np.inf,
        shore_gap=24.0,
        longest_bridge=0.0 if local else 300.0,
    )
    old = profile.of(existing, site)
    joinable = old.joinable & (site.locked.sample(net.midpoints(existing)) > JOINABLE_BEYOND)
    highway = existing.road_class == RoadClass.HIGHWAY
    joinable &= ~IS_FAST[existing.road_class] | (highway & (not local))
    roads = graph.create(old.network, old.heights, joinable, grid, bin_size=110.0)
    fast = np.zeros(len(roads.nodes), bool)
    fast[old.network.ends[IS_FAST[existing.road_class]]] = True

    def sow(seeds: Array) -> None:
        node = seeds["node"]
        places = np.stack([roads.nodes[node]["x"], roads.nodes[node]["y"]], axis=1)
        growth.grow(roads, steering, rules, seeds[works.growable.at(places) & ~fast[node]])

    chains = net.chains(existing)
    paths = [existing.points[nodes] for nodes in chains.paths()]
    chosen = np.flatnonzero(~IS_FAST[existing.road_class[chains.first_segment]])
    away = [np.linalg.norm(paths[row].mean(axis=0) - site.centres[0, :2]) for row in chosen]
    for row in chosen[np.argsort(away, kind="stable")]:  # from the central district outwards
        if works.growable.at(paths[row]).any():
            sow(growth.seeds_along(roads, steering, rules, paths[row]))
    sow(growth.filling_seeds(roads)[::3])

    traits = net.traits(RoadClass.DISTRIBUTOR, width=_WIDTHS[local])
    traits["local"] = local
    return cleanup.run(net.merge(existing, net.from_segments(graph.grown(roads), traits)), _TIDYING)
