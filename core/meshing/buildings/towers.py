"""Shapes the shafts of towers: their setbacks and their corners.

A shaft is drawn in a unit square, which is then laid on the four corners of the footprint.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.polygons import Polygons
from ...geometry.ragged import owners, ranks
from ...model.city import Buildings
from ...model.looks.roof_rules import TowerPlan, TowerProfile
from ...records import Array
from .choices import Chosen, draw

_FULLEST = 0.96  # the most of its podium's length or width that a shaft takes
_STEPPED_FROM = 6  # floors in a shaft, below which it has no setbacks
_FACET = 3.0  # m of a curved wall
_SMALLEST_CUT = 1.6  # m; a corner with room for less stays square
_ASIDE = 0.16  # the share of its length towards which a terraced shaft steps back
# For each tier: the share of the shaft's floors under its top, and of the first tier's two extents.
_PROFILES = {
    TowerProfile.STRAIGHT: ((1, 1, 1),) * 4,
    TowerProfile.SLAB: ((1, 1, 1),) * 4,
    TowerProfile.SHOULDERED: ((0.8, 1, 1), *((1, 0.7, 0.7),) * 3),
    TowerProfile.SETBACKS: ((0.56, 1, 1), (0.76, 0.8, 0.9), (0.9, 0.68, 0.7), (1, 0.5, 0.52)),
    TowerProfile.TERRACED: ((0.6, 1, 1), (0.75, 0.8, 0.94), (0.88, 0.62, 0.88), (1, 0.44, 0.82)),
}
# The share of an extent that is cut from each corner, and the area which that takes from the unit
# square, over the square of that share.
_CUTS = {
    TowerPlan.SQUARE: (0.0, 1.0),
    TowerPlan.CHAMFERED: (0.2, 2.0),
    TowerPlan.NOTCHED: (0.16, 4.0),
    TowerPlan.ROUNDED: (0.24, 0.95),
    TowerPlan.ROUND: (0.5, 0.9),
}


@dataclass(frozen=True)
class Tier:
    """One step of some buildings, such as a podium or a shaft, as an upright prism in each."""

    rows: Array  # of the buildings that have this tier
    rings: Polygons  # its outline in each of them
    sides: Array  # for each side of the outlines, the row of the footprint's side under it
    scale: Array  # the square root of its share of the footprint's area
    bottom: Array  # m above the ground floor
    top: Array  # m above the ground floor
    last: Array  # whether it is the building's highest
    room: Array | None  # (n, 4, 2): a quad inside each outline, in any tier but the first


def scaled(rings: Polygons, scale: Array | float, middles: Array | None = None) -> Polygons:
    """Returns polygons that are scaled about some points, or else about their own middles."""
    middle = (rings.middles if middles is None else middles)[rings.owner]
    factor = np.broadcast_to(scale, len(rings.ring_counts))[rings.owner, None]
    return replace(rings, points=middle + (rings.points - middle) * factor)


def _laid(quads: Array, places: Array) -> Array:
    """Returns the points in (..., 4, 2) quads for places in the unit square, which are complex."""
    u, v = places.real[..., None], places.imag[..., None]
    a, b, c, d = np.moveaxis(quads, -2, 0)
    return np.asarray((a + (b - a) * u) * (1 - v) + (d + (c - d) * u) * v)


def _outlines(plan: Array, cut: Array, size: Array) -> tuple[Array, Array, Array]:
    """Returns outlines in the unit square: the points in each, their places, and the side of each.

    `size` is each square's extent in metres.
    """
    curved = plan >= TowerPlan.ROUNDED
    facets = np.where(curved, np.clip(np.rint(cut * size * np.pi / 2 / _FACET), 2, 9), plan)
    facets = (facets * (cut > 0)).astype(np.int64)  # a chamfer has one, and a notch two
    each = facets + 1 - (cut >= 0.5)  # quarter circles that meet share a point
    own, nth = owners(4 * each), ranks(4 * each)
    corner, step, cut = nth // each[own], nth % each[own], cut[own]
    places = cut * (1 + 1j - np.exp(0.5j * np.pi * step / np.maximum(facets[own], 1)))
    places = np.where((plan[own] == TowerPlan.NOTCHED) & (step == 1), cut * (1 + 1j), places)
    places = (places - (0.5 + 0.5j)) * np.array([1, 1j, -1, -1j])[corner] + (0.5 + 0.5j)
    return 4 * each, places, (corner - (2 * step + 1 < facets[own])) % 4


def _steps(ids: Array, profile: Array, count: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """Returns how shafts of `count` floors step back, to hold `wanted` times their footprints.

    That is the floors under the top of each of four tiers, the (n, 4, 2) extents of those as shares
    of the first one's, and the share of the footprint that the first one covers.
    """
    table = np.array(list(_PROFILES.values()), float)[profile]
    reached = table[..., 0] ** (0.6 + 0.8 * draw(ids, "setbacks"))[:, None]
    tops = np.rint(reached * count[:, None])
    heights, extents = np.diff(tops, axis=1, prepend=0), table[..., 1:]
    need = wanted / (heights * extents.prod(axis=2)).sum(axis=1)  # of the footprint, in the first
    crowded = need > _FULLEST**2  # there is no room to set back as far, so the steps get shallower
    kept = (wanted / _FULLEST**2 - heights[:, 0]) / np.maximum(
        (heights * extents.prod(axis=2))[:, 1:].sum(axis=1), 1e-9
    )
    extents[crowded, 1:] = np.minimum(
        extents[crowded, 1:] * np.sqrt(kept[crowded, None, None]), 0.97
    )
    merged = crowded & (extents[:, 1].max(axis=1) > 0.96)  # the second step joins the first
    tops[merged, :3], extents[merged, 3] = tops[merged, 2:3], 0.85
    heights = np.diff(tops, axis=1, prepend=0)
    need = wanted / (heights * extents.prod(axis=2)).sum(axis=1)
    return tops, extents, need


def shafts(buildings: Buildings, rule: Chosen, rows: Array) -> list[Tier]:
    """Returns the tiers above the podiums of some towers, whose footprints have four corners."""
    if not len(rows):
        return []
    footprints, ids, storey = buildings.footprints, buildings.id[rows], buildings.storey[rows]
    floors, shares = (column[rows] for column in buildings.tiers)
    quads = footprints.points[footprints.starts[rows, None] + np.arange(4)]
    count, wanted = floors[:, 1:].sum(axis=1), (floors * shares)[:, 1:].sum(axis=1)
    length, width = (np.linalg.norm(quads[:, n] - quads[:, 0], axis=1) for n in (1, 3))

    profile = np.where(count < _STEPPED_FROM, TowerProfile.STRAIGHT, rule.profiles[rows])
    tops, extents, need = _steps(ids, profile, count, wanted)
    heights = np.diff(tops, axis=1, prepend=0)
    plan, terraced = rule.plans[rows], profile == TowerProfile.TERRACED
    cut, loss = np.array(list(_CUTS.values()))[plan].T
    cut = cut * np.where(plan == TowerPlan.ROUND, 1, 0.7 + 0.5 * draw(ids, "corners"))
    cut = np.minimum(cut, np.sqrt(np.maximum(1 - need / _FULLEST**2, 0) / loss))
    cut = np.minimum(
        cut, np.where(terraced, 0.8 * _ASIDE, np.where((cut > 0.42) & (cut < 0.5), 0.42, 1))
    )
    size = np.sqrt(need * length * width)
    cut *= cut * size > _SMALLEST_CUT
    box = need / (1 - loss * cut**2)
    long = np.where(profile == TowerProfile.SLAB, np.maximum(_FULLEST, np.sqrt(box)), np.sqrt(box))
    first = np.stack([long, box / long], axis=1)
    anchor = np.full((len(rows), 2), 0.5)
    anchor[terraced, 0] = np.where(draw(ids, "terraces") < 0.5, _ASIDE, 1 - _ASIDE)[terraced]
    deep = width > length  # the tables have the long way first
    first[deep], anchor[deep], extents[deep] = (
        first[deep, ::-1],
        anchor[deep, ::-1],
        extents[deep, :, ::-1],
    )

    def placed(own: Array, places: Array, level: int) -> Array:
        unit = np.stack([places.real, places.imag], axis=1)
        unit = 0.5 + (anchor[own] + (unit - anchor[own]) * extents[own, level] - 0.5) * first[own]
        return _laid(quads[own], unit[:, 0] + 1j * unit[:, 1])

    sizes, places, sides = _outlines(plan, cut, size)
    own, ones = owners(sizes), np.ones(len(rows), np.int64)
    heights = heights[:, : np.flatnonzero(heights.any(axis=0))[-1] + 1]
    rings = [Polygons(placed(own, places, level), sizes, ones) for level in range(heights.shape[1])]
    areas, ground = np.stack([each.areas for each in rings], axis=1), footprints.areas[rows]
    exact, middles = np.sqrt(wanted * ground / (areas * heights).sum(axis=1)), quads.mean(axis=1)
    margin = cut * np.where(
        plan == TowerPlan.NOTCHED, 1, np.where(plan == TowerPlan.CHAMFERED, 0.5, 0.32)
    )
    inner = (
        0.5 + 0.5j + (0.5 - margin[:, None]) * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
    ).ravel()
    found, sides = [], footprints.starts[rows[own]] + sides
    for level, outlines in enumerate(rings):
        if (has := heights[:, level] > 0).any():
            room = placed(owners(4 * ones), inner, level).reshape(-1, 4, 2) - middles[:, None]
            top = (floors[:, 0] + tops[:, level]) * storey
            found.append(
                Tier(
                    rows=rows[has],
                    rings=scaled(outlines, exact, middles)[has],
                    sides=sides[has[own]],
                    scale=(exact * np.sqrt(areas[:, level] / ground))[has],
                    bottom=(top - heights[:, level] * storey)[has],
                    top=top[has],
                    last=(tops[:, level] == count)[has],
                    room=(middles[:, None] + room * exact[:, None, None])[has],
                )
            )
    return found
