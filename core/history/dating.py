"""Gives an age to every road and building that has none."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..geometry import bins, id_lookup
from ..geometry.proximity import Proximity
from ..geometry.ragged import offsets
from ..geometry.random_kernels import uniform_by_id
from ..model.city import Buildings, BuildingType, Fields, Growth, Roads
from ..model.drawn_roads import REACH
from ..model.road_classes import PAVEMENT, SLOWNESS, WIDEST_CORRIDOR
from ..model.sites import SiteKind, Sites
from ..records import Array
from ..runtime.kernel import kernel
from ..site.survey import Site

_FIRST, _LAST_ROAD, _LAST = 1e-3, 0.95, 0.995  # ages; an age of 0 stands for "not dated yet"
_SPREAD = 3000.0  # m that a town grows from an age of 0 to 1, for what an edit adds
_LAG = 0.035  # the most by which a lot is built on after its street
_OUT_OF_TOWN = 0.85  # the age before which there is no retail park
_LOW = 3  # floors; a building with no more is the first on its lot
_SHORTEST_LIFE = 0.04  # a former building that would have stood less long is left out
# The salts of the random draws. Those of the meshes, which share these ids, are in meshing.salts.
_ROAD_PACE, _FOUNDING_LAG, _REBUILDING = 30, 31, 32


def of_roads(
    roads: Roads, site: Site, fields: Fields, standing: Array, *, redate_all: bool
) -> Roads:
    """Returns the roads with an age for each, such that at any age those built are connected.

    The `standing` ones that have an age keep it. A new road takes its age from the nearest dated
    one; or from the way to the centre, with `redate_all` or if no road is dated.
    """
    ends = roads.nodes
    starts, wished = offsets(roads.sizes), roads.built.astype(float)
    middles, unknown = roads.points[(starts[:-1] + starts[1:]) // 2, :2], roads.built == 0
    if redate_all or unknown.all():
        wished[unknown] = _outwards(roads, ends, middles, site, fields)[unknown]
    elif unknown.any():
        distance, row = KDTree(middles[~unknown], balanced_tree=False).query(middles[unknown])
        wished[unknown] = np.minimum(wished[~unknown][row] + distance / _SPREAD, _LAST_ROAD)
    return replace(
        roads,
        built=_connected(ends, np.maximum(wished, _FIRST), standing & ~unknown).astype(np.float32),
    )


def _outwards(roads: Roads, ends: Array, middles: Array, site: Site, fields: Fields) -> Array:
    """Returns an age for each road, rising with the cost of the way to it from the centre.

    The length of road that is built grows as the square of the age.
    """
    busy = ndimage.gaussian_filter(
        fields.population.values + fields.jobs.values, 250 / fields.jobs.cell
    )
    centre = (
        site.centres[0, :2]
        if len(site.centres)
        else fields.jobs.centres().reshape(-1, 2)[busy.argmax()]
    )
    cost = (
        roads.sizes * SLOWNESS[roads.road_class] * (0.6 + 0.8 * uniform_by_id(roads.id, _ROAD_PACE))
    )
    graph = sparse.csr_matrix((cost, ends.T), (ends.max() + 1,) * 2)
    away = dijkstra(graph, False, ends[np.linalg.norm(middles - centre, axis=1).argmin(), 0])
    order = np.argsort(away[ends].min(axis=1) + cost / 2, kind="stable")
    share = np.empty(len(order))
    share[order] = (np.cumsum(roads.sizes[order]) - roads.sizes[order]) / roads.sizes.sum()
    return np.asarray(_LAST_ROAD * np.sqrt(share))


def _connected(ends: Array, wished: Array, held: Array) -> Array:
    """Returns ages near the wished ones, at which each road joins one that is built by then.

    `ends` are the (n, 2) nodes of the roads. A `held` road keeps its age, unless an edit has left
    it as the only way to an older one.
    """
    meeting = np.argsort(ends.ravel(), kind="stable") // 2
    bounds, ages = offsets(np.bincount(ends.ravel())), wished.copy()
    reached, parents = _spanning_tree(ends, meeting, bounds, np.argsort(wished, kind="stable"))
    _order_ages(reached, parents, held, ages)
    _order_ages(reached, parents, np.zeros_like(held), ages)
    return ages


@kernel
def _spanning_tree(ends: Array, meeting: Array, bounds: Array, order: Array) -> tuple[Array, Array]:
    """Reaches each road by the earliest way to it from the oldest (Prim 1957).

    Returns the rows of the roads in the order that they are reached, and for each road the one that
    it is reached from, or -1. `order` has the roads from the oldest on, and those that meet at node
    `i` are `meeting[bounds[i] : bounds[i + 1]]`.
    """
    rank, parents = np.empty_like(order), np.full(len(order), -1)
    for place, road in enumerate(order):
        rank[road] = place
    waiting, found = np.zeros(len(order), np.bool_), np.empty_like(order)
    waiting[0], found[0], parents[order[0]], count, place = True, order[0], order[0], 1, 0
    while place < len(order):
        if not waiting[place]:
            place += 1
            continue
        waiting[place], parent = False, order[place]
        for node in ends[parent]:
            for road in meeting[bounds[node] : bounds[node + 1]]:
                if parents[road] < 0:
                    parents[road], found[count], count = parent, road, count + 1
                    waiting[rank[road]], place = True, min(place, rank[road])
    return found[:count], parents


@kernel
def _order_ages(reached: Array, parents: Array, held: Array, ages: Array) -> None:
    """Changes ages in place, so that no road appears before the one that it is reached from.

    The parent is brought forward; or, if that is held, the road is put back.
    """
    for road in reached[::-1]:
        if not held[parents[road]]:
            ages[parents[road]] = min(ages[parents[road]], ages[road])
    for road in reached:
        if not held[road]:
            ages[road] = max(ages[parents[road]], ages[road])


def of_sites(sites: Sites, buildings: Buildings, roads: Roads) -> tuple[Sites, Buildings]:
    """Returns the sites and all buildings. Each new site, and its own, has its street's age."""
    new = np.flatnonzero(sites.built == 0)
    if not len(new):
        return sites, buildings
    nearest = KDTree(roads.points[:, :2], balanced_tree=False).query(sites.front[new])[1]
    ages = sites.built.copy()
    ages[new] = np.minimum(np.repeat(roads.built, roads.sizes)[nearest] + _LAG / 2, _LAST).round(4)
    ages[new] = np.where(
        sites.kind[new] == SiteKind.RETAIL_PARK, ages[new].clip(_OUT_OF_TOWN), ages[new]
    )
    row = id_lookup.rows_of(buildings.parcel, sites.id)
    founded, built = (
        np.where(row >= 0, ages[row], own) for own in (buildings.founded, buildings.built)
    )
    return replace(sites, built=ages), replace(buildings, founded=founded, built=built)


def of_buildings(buildings: Buildings, roads: Roads, growth: Growth | None) -> Buildings:
    """Returns the buildings with ages for those that have none, each after its street's.

    `founded` is when the lot was first built on, and `built` when this building appeared. A tall
    one comes late, in place of others. If agents grew the city, their `growth` dates the lots too.
    """
    new = np.flatnonzero(buildings.built == 0)
    if not len(new):
        return buildings
    new = bins.by_place(buildings.front, new)
    ids, front = buildings.id[new], buildings.front[new]
    roads = roads.only(bins.Index.of_runs(roads).touching(*bins.span(front, REACH)))
    reach = (roads.width / 2 + PAVEMENT[roads.road_class]).max(initial=WIDEST_CORRIDOR - 1) + 1
    row = Proximity(roads.steps[0][..., :2], 0.0, reach).gaps(front)[1]
    street = np.append(roads.built[roads.steps[1]], _LAST_ROAD)[row]
    founded = street + _LAG * uniform_by_id(ids, _FOUNDING_LAG) ** 2
    floors = buildings.floors[new]
    built = founded + (_LAST - founded) * np.interp(floors, (_LOW, 6, 20), (0.2, 0.6, 0.9)) * (
        0.6 + 0.4 * uniform_by_id(ids, _REBUILDING)
    )
    if growth:
        door = front + 12 * buildings.inward[new]
        patch = growth.founded.at(door)  # a village fills its lots sooner than its patches
        founded = np.maximum(founded, patch * (0.55 + 0.45 * patch))
        built = np.where(growth.rebuilt.at(door) > founded, growth.rebuilt.at(door), built)
    founded = np.minimum(founded, _LAST)
    first = (floors <= _LOW) & ~buildings.attached[new] | (
        buildings.type[new] >= BuildingType.INDUSTRIAL
    )
    built = np.where(first | (built < founded + _SHORTEST_LIFE), founded, built)
    found = replace(buildings, founded=buildings.founded.copy(), built=buildings.built.copy())
    found.founded[new], found.built[new] = founded.round(4), built.round(4)
    return found
