"""Plants rough groves and hedgerows beyond the terrain, where the land's shader draws them."""

from dataclasses import dataclass

import numpy as np

from ..geometry import keyed_random
from ..model import field_pattern, ground_patterns
from ..model.tiles import LEAF, TURNS, Surface, Tile
from ..records import Array, Table
from .relief import Relief

_SPACING = 42.0  # m between groves
_REACH = (1500.0, 3800.0)  # m from the rim, between which the planting thins out
_MOST_PLACES = 70_000
_PIECE = 56.0  # m of hedgerow in one instance
_GRUBBED = 400.0  # m over which hedgerows come and go
_SPRAYS = 46  # triangles of foliage in one crown
# The colours of crowns, of which the last is an evergreen's.
_GREENS = np.array([(0.035, 0.06, 0.022), (0.055, 0.08, 0.025), (0.022, 0.042, 0.022)])


@dataclass(frozen=True)
class Planting(Table):
    """Where the `models` stand."""

    points: Array  # (n, 3) in metres
    rotations: Array  # (n, 3) Euler angles in radians, which lean each with the land
    model: Array  # the row of each one's model


def models() -> list[Tile]:
    """Returns a grove and two lengths of hedgerow, which pass for trees from a kilometre away."""
    random = np.random.default_rng(0)
    turn, out = 2.4 * np.arange(26), 0.74 * _SPACING * np.sqrt((np.arange(26) + 0.5) / 26)
    grove = np.stack([out * np.cos(turn), out * np.sin(turn), random.uniform(4, 7, 26)], axis=1)
    found = [_crowns("Far Grove", grove, random)]
    for name, share in (("Far Hedgerow", 0.0), ("Far Tree Row", 0.35)):
        size = np.where(random.random(14) < share, random.uniform(3.5, 6, 14), 2.2)
        row = np.stack([np.linspace(-0.47, 0.47, 14) * _PIECE, 0 * size, size], axis=1)
        found.append(_crowns(name, row, random))
    return found


def _crowns(name: str, crowns: Array, random: np.random.Generator) -> Tile:
    """Returns a mesh of crowns of loose triangles, given the x, y and radius of each in metres."""
    radius = crowns[:, 2, None, None]
    outward = random.normal(size=(len(crowns), _SPRAYS, 3))
    outward /= np.linalg.norm(outward, axis=2, keepdims=True)
    middles = crowns[:, None] * (1, 1, 0) + radius * outward * (0.75, 0.75, 1.1)
    middles[..., 2] += (radius[..., 0] - 1.6) * 2.1
    spread = random.normal(size=(len(crowns), _SPRAYS, 3, 3))
    spread -= 0.7 * outward[:, :, None] * (spread * outward[:, :, None]).sum(axis=3, keepdims=True)
    points = (middles[:, :, None] + 0.4 * radius[..., None] * spread).reshape(-1, 3)
    kind = random.integers(len(_GREENS), size=len(crowns)).repeat(_SPRAYS)
    tint, count = _GREENS[kind], len(kind)
    leaf = np.stack([TURNS * (kind < len(_GREENS) - 1), random.random(count), 0 * kind], axis=1)
    corners, sizes = np.arange(3 * count, dtype=np.int32), np.full(count, 3, np.int32)
    surface = np.full(count, Surface.LEAVES, np.int8)
    colours = {"cb_tint": tint.astype("f4"), LEAF: leaf.astype("f4")}
    return Tile(f"CityBrush {name}", "data", np.zeros(3), points, corners, sizes, surface, colours)


def plan(relief: Relief, sea: float | None, density: float) -> Planting:
    """Returns the groves and hedgerows around a terrain whose own woods have a density, 0 to 1."""
    plan = relief.rim.points[:, :2]
    low, high = plan.min(axis=0) - _REACH[1], plan.max(axis=0) + _REACH[1]
    key = keyed_random.key(0, "far woods")
    spacing = max(_SPACING, np.sqrt(np.prod(high - low) / _MOST_PLACES / 2))
    steps = (np.arange(a, b, spacing) for a, b in zip(low, high, strict=True))
    groves = np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, 2)
    pieces = (
        field_pattern.edges(low, high, _PIECE) if spacing < 2 * _SPACING else np.empty((0, 2, 2))
    )
    places = np.vstack([groves, pieces.mean(axis=1)])
    is_grove, draw = np.arange(len(places)) < len(groves), keyed_random.uniform_at(key, places)
    along = pieces[:, 1] - pieces[:, 0]
    heading = np.append(1e4 * draw[is_grove] % (2 * np.pi), np.arctan2(along[:, 1], along[:, 0]))
    out = relief.from_the_rim(places)
    share = np.minimum(2 * density, 1) * np.interp(out, _REACH, (1, 0))
    share *= np.where(is_grove, 1, 0.65 + keyed_random.noise(key, places, _GRUBBED))
    own = (out > _SPACING / 2) & (draw < share)
    places, heading, is_grove, draw = (each[own] for each in (places, heading, is_grove, draw))
    points, rotations = relief.standing(places, heading, _SPACING / 2)
    upright = np.cos(rotations[:, 0]) * np.cos(rotations[:, 1])
    wooded = ground_patterns.woods(places, upright) > ground_patterns.WOODED
    steepest = np.where(is_grove, ground_patterns.CLIFF, field_pattern.STEEPEST)
    own = (wooded == is_grove) & (upright > steepest)
    own &= relief.sample(places, relief.offshore) < -_SPACING
    own &= points[:, 2] > (-np.inf if sea is None else sea + 1)
    model = np.where(is_grove, 0, 1 + (1e3 * draw % 1 < 0.5))
    return Planting(points[own], rotations[own], model[own])
