"""The pond, the bandstand, the playground and the flower beds of a park. Lengths are in metres."""

import numpy as np
import shapely

from ...model.looks.entries import colours
from ...model.looks.look import Tradition
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..props import solids
from .campus_grounds import Site
from .carcass import (
    GALVANISED,
    TIMBER,
    WHITE_PAINT,
    Finish,
    beams,
    circle,
    lid,
    mitres,
    piers,
    prism,
    ring_of,
    spire,
    swept,
)
from .planting import FOLIAGE

_MOST_FALL = 1.8  # of the ground under a pond
_FREEBOARD = 0.14  # from the highest ground up to the water
_REEDS = Finish(Surface.HEDGE, (0.06, 0.085, 0.03))
_WATER = Finish(Surface.WATER, (0.02, 0.03, 0.03))
_ROOFS = {
    Tradition.NORTHERN: Finish(Surface.METAL_ROOF, (0.13, 0.24, 0.19)),
    Tradition.SOUTHERN: Finish(Surface.TILES, (0.3, 0.13, 0.07)),
    Tradition.AMERICAN: Finish(Surface.SLATE, (0.1, 0.09, 0.085)),
    Tradition.EASTERN: Finish(Surface.TILES, (0.06, 0.065, 0.075)),
}
_RED, _YELLOW, _BLUE = (Finish(Surface.JOINERY, c) for c in 0.8 * colours("a8321f d6a425 2a5a96"))


def _stone(site: Site) -> Finish:
    return Finish(Surface.STONE, 0.7 * site.setting.colour("granite", "park stone"))


def _heights_under(site: Site, ring: Array) -> Array:
    middle = ring.mean(axis=0)
    return site.setting.ground(np.concatenate([ring, (ring + middle) / 2, middle[None]]))


def pond(site: Site, shores: list[shapely.Polygon], *, formal: bool) -> shapely.Polygon | None:
    """Fills the best of some outlines with water and returns it, or None if all slope too much.

    The best is large and flat. A formal pond has a stone rim, and any other a planted bank.
    """
    falls = [float(np.ptp(_heights_under(site, ring_of(shore)))) for shore in shores]
    scores = [
        s.area / (1 + fall) * (fall < _MOST_FALL) for s, fall in zip(shores, falls, strict=True)
    ]
    if not any(scores):
        return None
    shore = shores[int(np.argmax(scores))]
    ring = ring_of(shore)
    heights = _heights_under(site, ring)
    level, low = heights.max() + _FREEBOARD, heights.min() - 0.5
    site.piece.add(lid(ring, level, _WATER))
    if formal:
        rim = [(0.5, low), (0.5, level + 0.25), (-0.1, level + 0.25), (-0.1, level - 0.1)]
        site.piece.add(swept(ring, rim, _stone(site)))
    else:
        out = mitres(ring)
        foot = site.grounded(ring + 3.2 * out) - (0, 0, 0.2)
        crest = faces.at_height(ring + 0.6 * out, level + 0.1)
        site.piece.add(_REEDS.on(faces.lofted(np.stack([foot, crest]))))
        edge = [(0.6, level + 0.1), (0.1, level + 0.12), (-0.2, level - 0.05)]
        site.piece.add(swept(ring, edge, _stone(site).shaded(0.7)))
    if formal:
        bowls = [
            (1.1, -0.2),
            (0.9, 0.5),
            (0.4, 0.8),
            (0.35, 1.4),
            (1.9, 1.9),
            (1.8, 2.0),
            (0.25, 1.9),
        ]
        bowls += [(0.2, 3.0), (0.9, 3.3), (0.15, 3.35), (0.0, 4.2)]
        at = (*ring.mean(axis=0), level)
        site.piece.add(solids.turned(bowls, _stone(site).tint, 10, at=at))
    site.reserve(shore.buffer(1.0, 2))
    return shore


def bandstand(site: Site, middle: Array, radius: float) -> None:
    """Builds an open pavilion on a plinth: an octagon, or in the East a hexagon on red posts."""
    eastern = site.setting.tradition == Tradition.EASTERN
    sides, paint = (6, _RED.shaded(0.6)) if eastern else (8, WHITE_PAINT)
    ring, posts = circle(middle, radius, sides), circle(middle, radius - 0.35, sides)
    heights = site.setting.ground(ring)
    floor, low = heights.max() + 0.75, heights.min() - 1
    eaves, ahead = floor + 3.3, np.roll(posts, -1, axis=0)
    rails = faces.at_height(np.stack([posts, ahead], axis=1), 0.0)
    closed = rails[np.argsort(rails[..., 1].sum(axis=1))[1:]]
    roof, rise = _ROOFS[site.setting.tradition], 0.55 * radius
    top = (*middle, eaves + rise - 0.2)
    site.piece.add(
        [
            *prism(ring, low, floor, _stone(site)),
            *prism(circle(middle, radius + 0.4, sides), low, floor - 0.25, _stone(site)),
            *prism(circle(middle, radius + 0.8, sides), low, floor - 0.5, _stone(site)),
            piers(posts, (1, 0), (0.2, 0.2), (floor - 0.1, eaves - 0.05), paint),
            beams(
                rails[:, 0] + (0, 0, eaves - 0.4),
                rails[:, 1] + (0, 0, eaves - 0.4),
                0.1,
                paint,
                0.45,
            ),
            *(
                beams(
                    closed[:, 0] + (0, 0, floor + z), closed[:, 1] + (0, 0, floor + z), 0.07, paint
                )
                for z in (0.3, 0.6, 0.9)
            ),
            *spire(circle(middle, radius + 0.8, sides), eaves, rise, roof),
            solids.turned([(0.2, 0), (0.08, 0.5), (0.22, 0.7), (0, 1.4)], roof.tint, 6, at=top),
        ]
    )


def playground(site: Site, middle: Array) -> None:
    """Builds swings, a tower with a slide, a see-saw and a roundabout within 9 m of a point."""
    spots = site.grounded(middle + np.array([(-3.5, 3.5), (4, 2.5), (-4, -3.5), (2.5, -5)]))
    swings, tower, seesaw, roundabout = spots
    ends = swings + [(-2.4, 0, 2.5), (2.4, 0, 2.5)]
    seats = swings + [(x, 0, 0.5) for x in (-1.35, -0.85, 0.85, 1.35)]
    deck = circle(tower[:2], 1.2, 4)
    disc = [(1.3, -0.3), (1.3, 0.3), (0.08, 0.32), (0.08, 1.0), (0, 1.0)]
    site.piece.add(
        [
            beams(ends[0], ends[1], 0.12, _RED),
            beams(ends[:, None], ends[:, None] + [(0, -1.3, -2.8), (0, 1.3, -2.8)], 0.11, _RED),
            beams(seats, seats + (0, 0, 2), 0.025, GALVANISED),
            beams(seats[::2], seats[1::2], 0.22, TIMBER, 0.05),
            piers(deck, (1, 0), (0.14, 0.14), (tower[2] - 0.3, tower[2] + 3.2), TIMBER),
            *prism(deck, tower[2] + 1.4, tower[2] + 2.1, _BLUE),
            *spire(circle(tower[:2], 1.6, 4), tower[2] + 3.2, 1.0, _RED),
            beams(tower + (0, -0.8, 1.5), tower + (0, -4.2, 0.1), 0.7, _YELLOW, 0.12),
            beams(tower + (0, 0.8, 1.5), tower + (0, 2.2, -0.1), 0.7, TIMBER, 0.08),
            beams(seesaw + (-1.8, 0, 0.15), seesaw + (1.8, 0, 0.95), 0.28, _YELLOW, 0.08),
            piers(seesaw[:2], (1, 0), (0.2, 0.4), (seesaw[2] - 0.3, seesaw[2] + 0.5), GALVANISED),
            solids.turned(disc, _BLUE.tint, 10, Surface.JOINERY, roundabout),
        ]
    )


def flower_beds(site: Site, middles: Array, radius: float, tints: Array) -> None:
    """Mounds up round beds at (n, 2) points, each with a green edge and a ring of its colour."""
    shares, rises = np.array([1, 0.95, 0.8, 0.4, 0]), np.array([-0.2, 0.3, 0.32, 0.55, 0.75])
    sides = 10
    plan = middles[:, None, None] + shares[:, None, None] * circle((0, 0), radius, sides)
    rings = site.grounded(plan) + rises[:, None, None] * (0, 0, 1)
    green = np.broadcast_to(FOLIAGE, tints.shape)
    bands = np.stack([green, green, 0.5 * (tints + green), 0.7 * tints], axis=1)
    site.piece.add(
        Finish(Surface.HEDGE, np.repeat(bands.reshape(-1, 3), sides, 0)).on(faces.lofted(rings))
    )
    site.reserve(shapely.multipoints(middles).buffer(radius, 2))
