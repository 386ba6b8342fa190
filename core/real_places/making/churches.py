"""Fits the parts of a church to its mapped outline, so that the generator of churches builds it."""

import numpy as np
import shapely

from ...model.sites import SiteKind, Sites
from ...records import Array
from ...sites.ground_plans.churches import ChurchParts, centred
from ...sites.ground_plans.masses import Box
from . import tag_values as values
from .features import Shapes, Tags

_KINDS = ("church", "cathedral", "chapel", "basilica")
_SMALLEST = (6.0, 14.0)  # m wide and long
_SQUATTEST = 1.25  # its length over its width
_EMPTIEST = 0.6  # the share of its rectangle that it must fill
_AISLED, _TOWERED, _GREAT = 16.0, 22.0, 85.0  # m wide for aisles, and long for one tower and two
_SLICES = (np.arange(12) + 0.5) / 12  # the shares of its length at which its width is measured


def is_church(tags: Tags) -> bool:
    """Returns whether a building is a Christian place of worship."""
    worship = values.word(tags, "amenity") == "place_of_worship"
    christian = values.word(tags, "religion") in ("", "christian")
    return values.word(tags, "building") in _KINDS or (worship and christian)


def rectangles(outlines: Array) -> Array:
    """Returns the (n, 4) complex corners of the least rectangles, each with a short side first."""
    rings = shapely.orient_polygons(shapely.oriented_envelope(outlines))
    corners = shapely.get_coordinates(rings).reshape(-1, 5, 2)[:, :4] @ (1, 1j)
    turned = np.abs(corners[:, 1] - corners[:, 0]) > np.abs(corners[:, 2] - corners[:, 1])
    return np.where(turned[:, None], np.roll(corners, -1, axis=1), corners)


def are_monuments(buildings: Shapes) -> Array:
    """Returns which buildings are churches with the plan of one. Any other is a civic building."""
    found = buildings.column(is_church, bool)
    own = buildings.shapes[found]
    corners = rectangles(own)
    width, length = np.abs(corners[:, 1:3] - corners[:, :2]).T
    fits = (width > _SMALLEST[0]) & (length > np.maximum(_SMALLEST[1], _SQUATTEST * width))
    fits &= (shapely.area(own) > _EMPTIEST * width * length) & (
        shapely.get_num_interior_rings(own) == 0
    )
    found[found] = fits
    return found


def frames(outlines: Array, doors: Array) -> tuple[Array, Array, Array]:
    """Returns the middle of each front and the step to its back, as complex, and each width.

    The front is the west end, unless the other is far nearer to its (2,) place in `doors`.
    """
    corners = rectangles(outlines)
    ends = np.stack([corners[:, :2].mean(axis=1), corners[:, 2:].mean(axis=1)], axis=1)
    axis = np.diff(ends)[:, 0]
    nearer = np.diff(np.abs(ends - (doors @ (1, 1j))[:, None]))[:, 0]
    swapped = (axis.real + 1.2 * nearer) < 0
    width = np.abs(corners[:, 1] - corners[:, 0])
    return np.where(swapped, ends[:, 1], ends[:, 0]), np.where(swapped, -axis, axis), width


def are_great(churches: Shapes, width: Array, length: Array) -> Array:
    """Returns which churches of some sizes in metres are built as cathedrals, with two towers."""
    named = churches.column(lambda tags: values.word(tags, "building") == "cathedral", bool)
    return np.asarray((named | (length > _GREAT)) & (width > 1.5 * _AISLED))


def fitted(one: Sites, outline: shapely.Polygon) -> tuple[list[Box], float]:
    """Returns the parts of one church in its generator's order, and the metres up to its eaves."""
    is_great = one.kind[0] == SiteKind.CATHEDRAL
    parts = _parts(one, outline, towers=2 if is_great else int(one.size[0, 1] > _TOWERED))
    height = parts.nave.width * (1 + 0.55 * parts.has_aisles + 0.4 * is_great)
    return [*parts[:-1], *parts.towers], height


def _parts(one: Sites, outline: shapely.Polygon, towers: int) -> ChurchParts:
    """Returns the parts of one church in the frame of its site, from its width along its length."""
    width, length = one.size[0].tolist()
    across = one.world(np.array([[(x, y * length) for y in _SLICES for x in (-width, width)]]))
    cuts = shapely.intersection(shapely.linestrings(across.reshape(-1, 2, 2)), outline)
    spans, middles = shapely.length(cuts), shapely.get_coordinates(shapely.centroid(cuts))
    body = float(np.median(spans[1:8]))
    x = float(np.median((middles - one.front[0]) @ (one.inward[0, ::-1] * (1, -1))))
    x = float(np.clip(x, (body - width) / 2, (width - body) / 2))
    span = body if body < _AISLED and towers < 2 else body * (0.44 if towers > 1 else 0.5)
    side = (0.82 if towers > 1 else 0.76 if span < body else 0.6) * span * bool(towers)
    choir_span = span if towers > 1 else 0.8 * span
    east = length - min(max(choir_span, 0.22 * length), 0.4 * length)
    arms = min(float(spans[6:10].max()), width - 2 * abs(x))
    back = east - span if arms > 1.2 * body and east - span > side + span else east
    nave = centred(x, span, 0.08 * span if towers > 1 else side, back)
    choir = centred(x, min(choir_span, 1.8 * (length - east)), east, length)
    left = Box(nave.left - side, nave.left, 0.0, round(side, 2))
    pair = left, left._replace(left=nave.right, right=nave.right + side)
    return ChurchParts(
        nave,
        centred(x, body, side, back),
        centred(x, arms if back < east else span, east - span, east),
        choir,
        choir,
        pair if towers > 1 else (centred(x, side, 0, side),) * towers,
    )
