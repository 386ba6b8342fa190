"""Invents the heights beyond a terrain, which carry on its slopes, its coast and its rivers."""

from dataclasses import dataclass, replace

import numpy as np

from ..examples.landscapes import rise
from ..geometry import keyed_random
from ..model import shallows
from ..records import Array
from .rim import Rim

REACH = 40_000.0  # m from the rim to the horizon, at the least
_COLUMNS = 640  # spokes from the rim to the horizon
_FINEST, _GROWTH = 16.0, 0.045  # m between the first rings, and that as a share of their distance
_CARRIED = 110.0  # m over which the slope at the rim dies away
_BLEND = 1300.0  # m from the rim, where the land is all invented
_WIDEST_RIVER = 0.35  # radians of the rim; wider water is a sea
_RIVER_BED = 3.0  # m below painted water
_FAR_HILLS = (2500.0, 17_000.0)  # m from the rim, between which the hills grow to a skyline
_SKYLINE = (330.0, 1000.0)  # m; how high those are behind a plain, and at the most
_NO_SHORE = 2600.0  # m; no place counts as further from a coast, so that the sea has islands


@dataclass(frozen=True)
class Relief:
    """Heights on rings around a terrain. Each grid is (rings, spokes); ring 0 lies on the rim."""

    rim: Rim
    angles: Array  # of each spoke, in radians
    distances: Array  # of each ring from the rim, in metres
    points: Array  # (rings, spokes, 3) in metres
    offshore: Array  # m from the nearest shore, negative on land
    level: Array  # m; the height of the nearest water
    openness: Array  # of the nearest water to each spoke, as `shallows.encoded` takes it
    painted: Array  # whether the nearest water is painted, and so has no sea over it

    def sample(self, places: Array, grid: Array) -> Array:
        """Returns a grid's values at (n, 2) places. Within the terrain they are the rim's."""
        x, y = (places - self.rim.middle).T
        angle, count = np.arctan2(y, x), len(self.angles)
        out = self.from_the_rim(places)
        ring = np.interp(out, self.distances[:-1], np.arange(len(self.distances) - 1))
        turned = np.where(angle < self.angles[0], angle + 2 * np.pi, angle)
        spoke = np.interp(
            turned, np.append(self.angles, self.angles[0] + 2 * np.pi), np.arange(count + 1)
        )
        row, column = ring.astype(np.int64), spoke.astype(np.int64)
        inner, outer = (
            grid[each, column % count] * (1 - spoke % 1)
            + grid[each, (column + 1) % count] * (spoke % 1)
            for each in (row, row + 1)
        )
        return np.asarray(inner + (outer - inner) * (ring % 1))

    def from_the_rim(self, places: Array) -> Array:
        """Returns the metres from the rim out to (n, 2) places, negative within the terrain."""
        x, y = (places - self.rim.middle).T
        return np.asarray(np.hypot(x, y) - self.rim.crossing(np.arctan2(y, x))[0])

    def standing(self, places: Array, heading: Array, span: float) -> tuple[Array, Array]:
        """Returns (n, 3) points on the land, and Euler angles that lean things with it.

        `heading` is in radians, and the slope is taken over `span` metres.
        """
        heights, ahead = self.points[..., 2], np.stack([np.cos(heading), np.sin(heading)], axis=1)
        height = self.sample(places, heights)
        pitch, roll = (
            np.arctan((self.sample(places + span * way, heights) - height) / span)
            for way in (ahead, ahead[:, ::-1] * (-1, 1))
        )
        return np.column_stack([places, height]), np.stack([roll, -pitch, heading], axis=1)


def beyond(rim: Rim, sea: float | None, painted: Array, ruggedness: float, seed: int) -> Relief:
    """Returns the relief around a rim, given the sea's height if there is one.

    `painted` holds the height of the painted water at each of the rim's vertices, or NaN.
    `ruggedness` is how many metres the terrain's hills rise above its lowland.
    """
    is_river, bed = np.isfinite(painted), np.fmin(painted - _RIVER_BED, rim.points[:, 2])
    rim = replace(rim, points=np.column_stack([rim.points[:, :2], bed]))
    angles, spacing = _spokes(rim)
    reach, edge = rim.crossing(angles)
    out = _rings(max(spacing, _FINEST), max(REACH, 4 * reach.max()))[:, None]
    radius = reach + out
    plan = rim.middle + radius[..., None] * np.stack([np.cos(angles), np.sin(angles)], axis=1)

    def noise(purpose: str, wavelength: float, octaves: int) -> Array:
        keys = (keyed_random.key(seed, f"far {purpose} {n}") for n in range(octaves))
        layers = (
            0.5**n * keyed_random.noise(k, plan, wavelength / 2.1**n) for n, k in enumerate(keys)
        )
        return np.asarray(sum(layers))

    flooded = edge <= (-np.inf if sea is None else sea)
    wet = flooded | (rim.at(angles, 1.0 * is_river) > 0.5)
    # The rim is looked up along wandering lines, so that valleys and rivers wind.
    wander = noise("bends", 2600, 2) * np.minimum(0.35 * out, 330 + 0.05 * out) / radius
    looked = (angles + wander + np.pi) % (2 * np.pi) - np.pi

    def along(values: Array) -> Array:
        return np.asarray(np.interp(looked, angles, values, period=2 * np.pi))

    to_shore, width, nearest = _shores(angles, wet)
    is_sea = along(1.0 * (width > _WIDEST_RIVER))
    inland = np.clip(along(to_shore) * radius, -_NO_SHORE, 2 * _NO_SHORE)
    inland += is_sea * noise("coast", 9000, 5) * np.minimum(0.3 * out, 1.45 * _NO_SHORE)
    rivers = (
        np.interp(angles, rim.angle[is_river], painted[is_river], period=2 * np.pi)
        if is_river.any()
        else edge
    )
    level = along(np.where(flooded, sea or 0.0, rivers)[nearest])

    lowland = np.quantile(edge[~wet], 0.25) if not wet.all() else edge.max() if sea is None else sea
    upland = _blurred(np.maximum(edge, lowland), out[:, 0] / radius.mean(axis=1))
    far = rise(out, *_FAR_HILLS)
    tall = (1 - far) * (25 + 0.8 * ruggedness) + far * np.clip(3 * ruggedness, *_SKYLINE)
    ridges = 1 - np.hypot(noise("ridges", 4200, 4), 0.12)
    hills = rise(noise("ranges", 13_000, 2), -0.9, 1) * (0.25 + 0.75 * ridges.clip(0) ** 1.5)
    land = lowland + 0.7 * (upland - lowland) + 4 + tall * hills
    land += (6 + 0.12 * ruggedness) * (1 + noise("knolls", 900, 2)) * (1 - far)
    if wet.any():
        bank = 3 * np.tanh(inland / 35) + 0.02 * inland.clip(max=0)
        land = level + bank + (land - level).clip(0) * rise(inland / (700 + 0.08 * out), 0, 1)

    slope = _blurred(rim.at(angles, rim.slope) * ~wet, out[:, 0] / radius.mean(axis=1))
    slope = np.where(wet.any(), slope * rise(inland, 0, 200), slope)
    carried = along(edge) + slope * _CARRIED * (1 - np.exp(-out / _CARRIED))
    # By water the invented land takes over sooner, so that banks keep to the invented shore.
    blend = rise(out / (0.3 + 0.7 * rise(np.abs(inland), 0, 600)), 0, _BLEND)
    points = np.dstack([plan, carried + blend * (land - carried)])
    openness = np.interp(width * reach, shallows.OPEN, (0, 1))
    inked = along(1.0 * (wet & ~flooded)[nearest]) > 0.5
    return Relief(rim, angles, out[:, 0], points, -inland, level, openness, inked)


def _spokes(rim: Rim) -> tuple[Array, float]:
    """Returns the angles of spokes that are evenly spaced along a rim, and the metres between."""
    closed = np.vstack([rim.points[:, :2], rim.points[:1, :2]])
    run = np.append(0, np.cumsum(np.linalg.norm(np.diff(closed, axis=0), axis=1)))
    steps = np.linspace(0, run[-1], _COLUMNS, endpoint=False)
    x, y = (np.interp(steps, run, each) for each in (closed - rim.middle).T)
    return np.sort(np.arctan2(y, x)), float(steps[1])


def _rings(finest: float, furthest: float) -> Array:
    """Returns the metres from the rim to each ring."""
    found = [0.0]
    while found[-1] < furthest:
        found.append(found[-1] + max(finest, _GROWTH * found[-1]))
    return np.array(found)


def _shores(angles: Array, wet: Array) -> tuple[Array, Array, Array]:
    """Returns three things for each spoke, given which of them start in water.

    They are the radians to the nearest shore, negative in water; the radians that the nearest
    water spans; and the row of a spoke in that water.
    """
    if wet.all() or not wet.any():
        whole = np.full(len(wet), 2 * np.pi)
        return np.where(wet, -whole, whole), whole, np.arange(len(wet))
    apart = np.abs((angles[:, None] - angles + np.pi) % (2 * np.pi) - np.pi)
    across = np.where(wet[:, None] != wet, apart, np.inf)
    gap = across.min(axis=1) - np.pi / len(wet)
    nearest = np.where(wet, np.arange(len(wet)), across.argmin(axis=1))
    starts = wet & ~np.roll(wet, 1)
    body = np.cumsum(starts) % starts.sum()
    spans = np.bincount(body, wet * np.diff(angles, append=angles[0] + 2 * np.pi))
    return np.where(wet, -gap, gap), spans[body[nearest]], nearest


def _blurred(values: Array, widths: Array) -> Array:
    """Returns (rings, spokes): the spokes' values, blurred by each ring's width in radians."""
    waves = np.fft.rfft(values)
    damping = np.exp(-((0.4 * widths[:, None] * np.arange(len(waves))) ** 2))
    return np.fft.irfft(waves * damping, len(values))
