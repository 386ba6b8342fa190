"""The direction field that roads follow.

A cross of four directions is stored as the complex number exp(4iθ), whose weighted sums blend
crosses without regard to which arm is which.
"""

import numpy as np
from scipy import fft, ndimage
from scipy.spatial import KDTree

from ..geometry import bins
from ..geometry.raster import Raster
from ..model.city import Network
from ..model.road_classes import (
    GUIDANCE,
)
from ..records import Array
from ..site.survey import FAR, Site
from . import network as net

_GENTLE, _STEEP = 0.055, 0.16  # slopes between which the contours take over from the pattern
_CONTOUR_WEIGHT = 9.0
_SHORE_WEIGHT = 5.0
_RAILWAY_REACH = 140.0  # m
_GRAIN_CELL = 32.0  # m
_GRAIN = ((90.0, 1.0), (300.0, 0.6), (900.0, 0.3))  # m over which roads are felt, and how much


def heading(vectors: Array) -> Array:
    """Returns the angle of each (..., 2) vector, in radians anticlockwise from east."""
    return np.asarray(np.arctan2(vectors[..., 1], vectors[..., 0]))


def cross(angle: Array | float) -> Array:
    """Returns the cross that has an arm at each angle, as a complex number of length 1."""
    turned = 4 * np.asarray(angle, np.float32)  # whose sines are many times faster
    return np.asarray(np.cos(turned) + 1j * np.sin(turned), complex)


def steepness(site: Site, points: Array, scale: float) -> tuple[Array, Array]:
    """Returns how strongly roads follow the contours at points, from 0 to 1, and their heading.

    The land is smoothed over `scale` metres. The heading is in radians.
    """
    gradient = site.relief.gradient(points, scale) + site.relief.gradient(points, scale / 2)
    slope = np.sqrt(gradient[..., 0] ** 2 + gradient[..., 1] ** 2) / 2
    return np.clip((slope - _GENTLE) / (_STEEP - _GENTLE), 0, 1), heading(gradient) + np.pi / 2


def of_land(site: Site, points: Array, scale: float, shore: Array | float = 1.0) -> Array:
    """Returns a weighted cross at each point that pulls roads along contours, shores and rails.

    The land is smoothed over `scale` metres, and `shore` is a factor on the shore's pull.
    """
    rule, contour = steepness(site, points, scale)
    pull, away = _CONTOUR_WEIGHT * rule**2 * cross(contour), np.abs(site.shore.sample(points))
    near = away < FAR
    inland = site.shore.gradient(points[near], scale)
    weight = np.broadcast_to(shore, away.shape)[near] * np.exp(-away[near] / (2 * scale))
    pull[near] += _SHORE_WEIGHT * weight * np.hypot(*inland.T) * cross(heading(inland))
    if site.railways:
        away = site.railway.sample(points)
        near = away < _RAILWAY_REACH
        outward = site.railway.gradient(points[near], 12.0)
        weight = _SHORE_WEIGHT * (1 - away[near] / _RAILWAY_REACH) * np.hypot(*outward.T)
        pull[near] += weight * cross(heading(outward))
    return np.asarray(pull)


def of_roads(roads: Network, points: Array, reach: float) -> Array:
    """Returns the cross of the nearest road at each point.

    Its length is 1 beside the road, and fades over `reach` metres.
    """
    roads = net.select(roads, bins.rows_within(net.midpoints(roads), *bins.span(points, 5 * reach)))
    if not len(roads.ends):
        return np.zeros(points.shape[:-1], complex)
    tree = KDTree(net.midpoints(roads), 32, balanced_tree=False)
    distance, nearest = tree.query(points, eps=0.2, distance_upper_bound=5 * reach)
    crosses = np.append(cross(heading(net.vectors(roads))), 0)
    return np.asarray(np.exp(-distance / reach) * crosses[nearest])


def swayed(noise: Array, sway: Array) -> Array:
    """Returns a complex factor that turns a cross to and fro, with an amplitude of `sway` radians.

    `noise` is smooth, so neighbouring roads swing together.
    """
    return cross(1.5 * sway * noise)


def grain(roads: Network, extent: Raster) -> Raster:
    """Returns a raster of the cross of the nearest major roads, which blends between two of them.

    Highways count for less, since no street meets them.
    """
    grid = Raster.covering(extent.low, extent.high, max(_GRAIN_CELL, extent.cell / 2))
    weight = GUIDANCE[roads.road_class] * net.lengths(roads)
    crosses, middles = weight * cross(heading(net.vectors(roads))), net.midpoints(roads)
    marks = grid.totals(middles, crosses.real) + 1j * grid.totals(middles, crosses.imag)
    spectrum = fft.fft2(marks, [fft.next_fast_len(side + 64) for side in marks.shape])
    blurs = (ndimage.fourier_gaussian(spectrum, reach / grid.cell) * part for reach, part in _GRAIN)
    found = fft.ifft2(sum(blurs))[: marks.shape[0], : marks.shape[1]] + 1e-9
    return grid.like((found / np.abs(found)).astype(np.complex64))


def along(grain: Raster, points: Array) -> Array:
    """Returns the cross at each point, interpolated in a raster that `grain` made."""
    part = grain.crop(*bins.span(points))
    real, imaginary = (part.like(v).sample(points) for v in (part.values.real, part.values.imag))
    return np.asarray(real + 1j * imaginary)
