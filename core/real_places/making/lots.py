"""Divides the blocks among the buildings and the open land. A map seldom has its parcels.

Each building gets the land that is nearer to it than to any other in its block.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.ragged import offsets, owners, ranks
from ...model.city import Network
from ...model.road_classes import IS_FAST
from ...records import Array
from ...roads import network as net
from ...runtime.kernel import in_slices
from ...runtime.process_pool import cores
from .footprints import GRID
from .fronts import Fronts

NO_SHAPE = np.array([None])  # stands in an array for the lot of a number that owns nothing
_SAMPLED = 5.0  # m between the points that stand for a wall
_INSET = 0.2  # m by which those lie within it, so that neighbours share none
_STRAIGHT = 1.6  # m within which a boundary is made straight
_HOUSE = (45.0, 600.0)  # m² of the buildings whose lots are strips
_BACK_GARDEN = 11.0  # m
_ACCESS = 5.0  # m from a kerb
_NARROWEST = 2.0  # m; half the width of a lot
_NEXT_BLOCK = 1e5  # m; each block is searched as if it lay this far from the last
_SMALLEST = 4.0  # m² of open land
_THINNEST = 0.3  # m; the least area over perimeter of any


@dataclass(frozen=True)
class Division:
    """All the land of some blocks, as shapely polygons."""

    lots: Array  # one for each owner, or None for a number that owns nothing
    open_land: Array
    area: Array  # the open area that each piece of that belongs to, or -1 if it is left over


def divide(
    blocks: Array, footprints: Array, owner: Array, areas: Array, fronts: Fronts
) -> Division:
    """Returns a lot around all the footprints of each owner, and the pieces of some open areas.

    Of two areas the later has the land that they share. An owner must not span two blocks.
    """
    outlines, prints = shapes.from_shapely(blocks), shapes.from_shapely(footprints)
    block = containing_rows(outlines, shapes.inner_points(footprints))
    inner = shapes.from_shapely(shapely.segmentize(footprints, _SAMPLED)).offset(-_INSET)
    flanks, flanked = _flanks(prints, fronts, inner)
    samples, of_sample = np.concatenate([inner.points, flanks]), np.append(inner.owner, flanked)
    order = np.argsort(block[of_sample], kind="stable")
    bounds = offsets(np.bincount(block[of_sample] + 1, minlength=len(blocks) + 1))[1:]
    walls, edges = shapely.boundary(footprints), shapely.boundary(areas)
    holders, touched = shapely.STRtree(areas).query(blocks, "intersects")

    def faces_of(row: int) -> Array:
        own, outline = order[bounds[row] : bounds[row + 1]], blocks[row]
        standing = np.unique(of_sample[own])
        lines = _boundaries(samples[own], owner[of_sample[own]], outline, prints[standing])
        box = np.add(outline.bounds, (-1, -1, 1, 1))
        near = shapely.clip_by_rect(edges[touched[holders == row]], *box)
        every = shapely.GeometryCollection([outline.boundary, *walls[standing], *near, lines])
        found = shapely.get_parts(shapely.polygonize([shapely.union_all(every, grid_size=GRID)]))
        shapely.prepare(outline)
        return np.asarray(found[shapely.contains_xy(outline, *shapes.inner_points(found).T)])

    with ThreadPoolExecutor(cores()) as pool:
        faces = list(pool.map(faces_of, range(len(blocks))))
    every = shapely.set_precision(np.concatenate([np.empty(0, object), *faces]), 0)
    within = np.repeat(np.arange(len(blocks)), [len(each) for each in faces])
    points = shapes.inner_points(every)

    built, area = containing_rows(prints, points), np.full(len(every), -1)
    face, holder = shapely.STRtree(areas).query(shapely.points(points), "within")
    np.maximum.at(area, face, holder)
    tree = KDTree(np.column_stack([samples, _NEXT_BLOCK * block[of_sample]]))
    nearest = tree.query(np.column_stack([points, _NEXT_BLOCK * within]), 1, 0, 2, _NEXT_BLOCK / 2)[
        1
    ]
    neighbour = np.append(owner[of_sample], -1)[nearest]
    belongs = np.where(built >= 0, np.append(owner, -1)[built], np.where(area < 0, neighbour, -1))
    return _gathered(every, belongs, area, footprints, owner)


def with_access(lots: Array, roads: Network, apart: Array) -> tuple[Array, Array]:
    """Joins each lot that no street reaches, or that is a sliver, to a neighbour that is neither.

    Returns the lots, and the row of the one that each is now part of. Those `apart` join none.
    """
    lots, heir = lots.copy(), np.arange(len(lots))
    streets = net.select(roads, ~IS_FAST[roads.road_class])
    lines, tree = shapely.linestrings(net.segments(streets)), shapely.STRtree(lots)
    served = np.isin(heir, tree.query(lines, "dwithin", streets.width / 2 + _ACCESS)[1])
    thin = shapely.area(lots) < _NARROWEST * shapely.length(lots)
    thin[thin] = shapely.is_empty(shapely.buffer(lots[thin], -_NARROWEST))
    lacking = np.flatnonzero((thin | ~served) & ~apart & ~shapely.is_missing(lots))
    one, other = tree.query(lots[lacking], "intersects")
    one, other = (rows[(lacking[one] != other) & ~apart[other]] for rows in (lacking[one], other))
    shared = shapely.length(shapely.intersection(*shapely.boundary([lots[one], lots[other]])))
    order = np.argsort(shared, kind="stable")
    one, other, sound = (
        one[order][shared[order] > 1],
        other[order][shared[order] > 1],
        served & ~thin,
    )
    while (joining := ~sound[one] & sound[other]).any():
        heir[one[joining]] = heir[other[joining]]
        sound[one[joining]] = True
    rows = np.flatnonzero(np.bincount(heir)[heir] > 1)
    pieces, label = _united(lots[rows], heir[rows])
    whole = np.bincount(label, minlength=len(lots)) == 1
    lots[label[whole[label]]] = pieces[whole[label]]
    heir = np.where(whole[heir], heir, np.arange(len(lots)))
    return np.where(heir == np.arange(len(lots)), lots, NO_SHAPE), heir


def _flanks(footprints: Polygons, fronts: Fronts, walls: Polygons) -> tuple[Array, Array]:
    """Returns points that carry the sides of houses on to the street and behind, with their rows.

    They make the boundaries between neighbours run straight back from the street.
    """
    turn = 1j * (fronts.inward @ (1, -1j))
    local = (footprints.points - fronts.front[footprints.owner]) @ (1, 1j) * turn[footprints.owner]
    left, right, back = (
        end.reduceat(axis, footprints.starts)
        for end, axis in (
            (np.minimum, local.real),
            (np.maximum, local.real),
            (np.maximum, local.imag),
        )
    )
    housed = (footprints.areas > _HOUSE[0]) & (footprints.areas < _HOUSE[1]) & (fronts.setback > 1)
    counts = np.ceil((back + _BACK_GARDEN) / _SAMPLED).astype(np.int64) * housed
    row, away = np.tile(owners(counts), 2), np.tile(ranks(counts) * _SAMPLED, 2)
    aside = np.append(np.repeat(left + _INSET, counts), np.repeat(right - _INSET, counts))
    points = (
        (fronts.front[row] @ (1, 1j) + (aside + 1j * away) / turn[row]).view(float).reshape(-1, 2)
    )
    gap, nearest = KDTree(walls.points).query(points)
    is_own = walls.owner[nearest.clip(max=len(walls.owner) - 1)] == row
    clear = (is_own | (gap > _BACK_GARDEN / 2)) & (gap > _SAMPLED / 2)
    return points[clear], row[clear]


def _boundaries(
    samples: Array, owner: Array, block: shapely.Polygon, footprints: Polygons
) -> shapely.Geometry:
    """Returns the lines that lie midway between the samples of different owners, made straight."""
    if not len(owner) or (owner == owner[0]).all():
        return shapely.LineString()
    low, high = np.reshape(block.bounds, (2, 2))
    middle, reach = (low + high) / 2, 2 * np.hypot(*(high - low))
    far = reach * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    mesh, owner = Delaunay(np.concatenate([samples - middle, far])), np.append(owner, [-1] * 4)
    a, b, c = (mesh.points @ (1, 1j))[mesh.simplices].T
    b, c = b - a, c - a
    turn = (b.conj() * c).imag
    centres = a + 1j * (b * np.abs(c) ** 2 - c * np.abs(b) ** 2) / (2 * np.where(turn, turn, 1))
    triangle, corner = np.nonzero(mesh.neighbors > np.arange(len(a))[:, None])
    one, other = (owner[mesh.simplices[triangle, (corner + n) % 3]] for n in (1, 2))
    parting = (one != other) & (one >= 0) & (other >= 0)
    ends = centres[np.stack([triangle, mesh.neighbors[triangle, corner]], axis=1)[parting]]
    ends = np.stack([ends.real, ends.imag], axis=2) + middle
    # A shared wall is a boundary already.
    indoors = containing_rows(footprints.offset(GRID), ends.reshape(-1, 2))
    ends = ends[(indoors < 0).reshape(-1, 2).any(axis=1)]
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends)))
    return shapely.clip_by_rect(
        lines.simplify(_STRAIGHT, preserve_topology=False), *(low - 1), *(high + 1)
    )


def _united(faces: Array, label: Array) -> tuple[Array, Array]:
    """Returns the polygons that the faces of each label make together, and the label of each."""
    order = np.argsort(label, kind="stable")
    labels, first = np.unique(label[order], return_index=True)
    sizes = np.diff(first, append=len(order))
    groups = shapely.multipolygons(faces[order], indices=owners(sizes)) if len(order) else faces
    groups[sizes > 1] = in_slices(_unions, groups[sizes > 1], fewest=64)[0]
    pieces, row = shapely.get_parts(groups, return_index=True)
    return pieces, labels[row]


def _unions(groups: Array) -> tuple[Array]:
    """Returns the union of the faces of each group. They share edges, which rounding may bend."""
    try:
        found = shapely.coverage_union_all(groups[:, None], axis=1)
    except shapely.errors.GEOSException:
        found = np.full(len(groups), None)
    for row in np.flatnonzero(~shapely.is_valid(found)):
        found[row] = shapely.union_all(shapely.get_parts(groups[row]))
    return (found,)


def _gathered(
    faces: Array, belongs: Array, area: Array, footprints: Array, owner: Array
) -> Division:
    """Makes lots of the faces that each owner has. Any apart from its lot is left over."""
    pieces, label = _united(faces[belongs >= 0], belongs[belongs >= 0])
    holder = containing_rows(shapes.from_shapely(pieces), shapes.inner_points(footprints))
    order = np.argsort(shapely.area(footprints), kind="stable")
    main = np.full(owner.max(initial=-1) + 1, -1)
    main[owner[order]] = holder[order]
    left = np.setdiff1d(np.arange(len(label)), main)
    grounds, kind = _united(faces[belongs < 0], area[belongs < 0])
    grounds, kind = np.append(grounds, pieces[left]), np.append(kind, np.full(len(left), -1))
    size = shapely.area(grounds)
    kept = (size > _SMALLEST) & (size > _THINNEST * shapely.length(grounds))
    return Division(
        shapely.simplify(np.append(pieces, NO_SHAPE)[main], 0), grounds[kept], kind[kept]
    )
