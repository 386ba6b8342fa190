"""Divides the blocks among the buildings and the open land. A map seldom has its parcels.

Each building gets the land that is nearer to it than to any other in its block.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from ...geometry import shapes
from ...geometry.containment import containing_rows
from ...geometry.ragged import offsets, owners, ranks
from ...geometry.polygons import Polygons
from ...records import Array
from .footprints import GRID
from .fronts import Fronts

_SAMPLED = 5.0  # m between the points that stand for a wall
_INSET = 0.2  # m by which those lie within it, so that neighbours share none
_STRAIGHT = 1.6  # m within which a boundary is made straight
_HOUSE = (45.0, 600.0)  # m² of the buildings whose lots are strips
_BACK_GARDEN = 11.0  # m
_NEXT_BLOCK = 1e5  # m; each block is searched as if it lay this far from the last
_SMALLEST = 4.0  # m² of open land
_THINNEST = 0.3  # m; the least area over perimeter of any


@dataclass(frozen=True)
class Division:
    """All the land of some blocks, as shapely polygons."""

    lots: Array  # one for each owner, or None for a number that owns nothing
    open_land: Array
    area: Array  # the open area that each piece of that belongs to, or -1 if it is left over


def divide(blocks: Array, footprints: Array, owner: Array, areas: Array, fronts: Fronts) -> Division:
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
    beside, faces = shapely.STRtree(areas), [np.empty(0, object)]
    shapely.prepare(blocks)
    for row, outline in enumerate(blocks):
        own = order[bounds[row] : bounds[row + 1]]
        standing = np.unique(of_sample[own])
        lines = _boundaries(samples[own], owner[of_sample[own]], outline, footprints[standing])
        near = shapely.clip_by_rect(
            edges[beside.query(outline, "intersects")], *outline.buffer(1, 1).bounds
        )
        noded = shapely.union_all([outline.boundary, *walls[standing], *near, lines], GRID)
        found = shapely.get_parts(shapely.polygonize([noded]))
        faces.append(found[shapely.contains_xy(outline, *shapes.inner_points(found).T)])
    every = shapely.set_precision(np.concatenate(faces), 0)
    within = np.repeat(np.arange(len(blocks)), [len(each) for each in faces[1:]])
    points = shapes.inner_points(every)

    built, area = containing_rows(prints, points), np.full(len(every), -1)
    face, holder = beside.query(shapely.points(points), "within")
    np.maximum.at(area, face, holder)
    tree = KDTree(np.column_stack([samples, _NEXT_BLOCK * block[of_sample]]))
    nearest = tree.query(np.column_stack([points, _NEXT_BLOCK * within]), 1, 0, 2, _NEXT_BLOCK / 2)[
        1
    ]
    neighbour = np.append(owner[of_sample], -1)[nearest]
    belongs = np.where(built >= 0, np.append(owner, -1)[built], np.where(area < 0, neighbour, -1))
    return _gathered(every, belongs, area, footprints, owner)


def _flanks(footprints: Polygons, fronts: Fronts, walls: Polygons) -> tuple[Array, Array]:
    """Returns points that carry the sides of houses on to the street and behind, with their rows.

    They make the boundaries between neighbours run straight back from the street.
    """
    turn = 1j * (fronts.inward @ (1, -1j))
    local = (footprints.points - fronts.front[footprints.owner]) @ (1, 1j) * turn[footprints.owner]
    left, right, back = (
        end.reduceat(axis, footprints.starts)
        for end, axis in ((np.minimum, local.real), (np.maximum, local.real), (np.maximum, local.imag))
    )
    housed = (footprints.areas > _HOUSE[0]) & (footprints.areas < _HOUSE[1]) & (fronts.setback > 1)
    counts = np.ceil((back + _BACK_GARDEN) / _SAMPLED).astype(np.int64) * housed
    row, away = np.tile(owners(counts), 2), np.tile(ranks(counts) * _SAMPLED, 2)
    aside = np.append(np.repeat(left + _INSET, counts), np.repeat(right - _INSET, counts))
    points = (fronts.front[row] @ (1, 1j) + (aside + 1j * away) / turn[row]).view(float).reshape(-1, 2)
    gap, nearest = KDTree(walls.points).query(points)
    is_own = walls.owner[nearest.clip(max=len(walls.owner) - 1)] == row
    clear = (is_own | (gap > _BACK_GARDEN / 2)) & (gap > _SAMPLED / 2)
    return points[clear], row[clear]


def _boundaries(
    samples: Array, owner: Array, block: shapely.Polygon, footprints: Array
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
    indoors = containing_rows(shapes.from_shapely(footprints).offset(GRID), ends.reshape(-1, 2))
    ends = ends[(indoors < 0).reshape(-1, 2).any(axis=1)]
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends)))
    return shapely.clip_by_rect(lines.simplify(_STRAIGHT, False), *(low - 1), *(high + 1))


def _united(faces: Array, label: Array) -> tuple[Array, Array]:
    """Returns the polygons that the faces of each label make together, and the label of each."""
    order = np.argsort(label, kind="stable")
    labels, first = np.unique(label[order], return_index=True)
    groups = np.split(faces[order], first[1:])[: len(labels)]
    united = [own[0] if len(own) == 1 else _union(own) for own in groups]
    pieces, row = shapely.get_parts(np.array(united, object), return_index=True)
    return pieces, labels[row]


def _union(faces: Array) -> shapely.Geometry:
    """Returns the union of faces that share their edges, which rounding may have bent."""
    try:
        found = shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:
        return shapely.union_all(faces)
    return found if found.is_valid else shapely.union_all(faces)


def _gathered(
    faces: Array, belongs: Array, area: Array, footprints: Array, owner: Array
) -> Division:
    """Makes lots of the faces that each owner has. Any that lies apart from its lot is left over."""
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
    return Division(shapely.simplify(np.append(pieces, None)[main], 0), grounds[kept], kind[kept])
