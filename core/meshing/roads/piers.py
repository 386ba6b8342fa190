"""Makes the piers that carry bridges, and holds the measures that their decks share."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry.proximity import any_within
from ...model.city import Roads
from ...model.tiles import Surface
from ...roads import network as net
from ...runtime.cache import Slot
from ...site.survey import Site
from .. import faces

CONCRETE = (0.38, 0.37, 0.34)

DECK_DEPTH = 1.5  # m from a bridge's road down to its underside
_SPAN = 38.0  # m between piers
_PIER = 1.1  # m, half its thickness
_PIERS = Slot[faces.Faces]()


def piers(roads: Roads, site: Site) -> faces.Faces:
    """Returns the piers of all bridges, which keep clear of roads below. The result is cached."""
    spans, below = roads.only(np.flatnonzero(roads.bridge)), np.empty((0, 2))
    if len(spans.id):
        below = roads.points.compress(np.repeat(~roads.bridge, roads.sizes), axis=0)[:, :2]
        below = below[any_within(spans.points, below, 2 * _SPAN)]
    return site.cache.get(
        _PIERS, lambda: _piers(spans, KDTree(below), site), same=[site.height], equal=(spans, below)
    )


def _piers(roads: Roads, below: KDTree, site: Site) -> faces.Faces:
    quads, starts = [np.empty((0, 4, 3))], roads.bounds
    for road in range(len(roads.id)):
        points = net.resample(roads.points[starts[road] : starts[road + 1]], _SPAN)
        along = np.gradient(points[:, :2], axis=0)[1:-1]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        along, across = along * _PIER, along[:, ::-1] * (-1, 1) * 0.42 * roads.width[road]
        middle = points[1:-1, :2]
        ring = middle[:, None] + np.stack(
            [along - across, along + across, across - along, -along - across], 1
        )
        foot = np.minimum(site.height.sample(middle), points[1:-1, 2]) - 8
        foot = np.where(
            site.shore.sample(middle) < 0, np.minimum(foot, site.water_level.at(middle) - 2), foot
        )
        clear = below.query(middle)[0] > 14 + roads.width[road] / 2  # of any road underneath
        quads.append(
            faces.around(ring[clear], foot[clear], points[1:-1, 2][clear] - DECK_DEPTH + 0.3)
        )
    return faces.uniform(np.concatenate(quads), Surface.CONCRETE, cb_tint=CONCRETE)
