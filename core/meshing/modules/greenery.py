"""The modules of plants that grow on a facade and at its foot. Blooms take the paint."""

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .modelling import CLOTH, IRON, Coat, Model, Point, size

CLIMBER = 5.5  # m high
_LEAF = Coat(Surface.TRIM, (0.045, 0.08, 0.022))
_DRY = Coat(Surface.TRIM, (0.11, 0.1, 0.035))
_STEM = Coat(Surface.TRIM, (0.06, 0.045, 0.03))
_POTS = ((0.22, 0.09, 0.045), (0.04, 0.04, 0.045), (0.25, 0.24, 0.21), (0.09, 0.055, 0.03))


def leaves(
    model: Model, random: np.random.Generator, middles: Array, half: float, coat: Coat = _LEAF
) -> None:
    """Adds a leaf at each of (n, 3) points, twice `half` metres long, that faces out and up."""
    normals = random.normal((0, 0.7, 0.7), 0.55, middles.shape)
    one = np.cross(normals, random.normal(size=middles.shape))
    one, other = (
        half * axis / np.linalg.norm(axis, axis=1, keepdims=True)
        for axis in (one, np.cross(one, normals))
    )
    corners = middles[:, None] + np.stack([one, 0.7 * other, -one, -0.7 * other], axis=1)
    tones = [coat.shaded(tone) for tone in (0.55, 0.8, 1.0, 1.25, 1.7)]
    for leaf, tone in zip(corners.tolist(), random.integers(5, size=len(corners)), strict=True):
        model.face(leaf, tones[tone])


def bush(
    model: Model, random: np.random.Generator, middle: Point, radii: Point, *, blooms: int = 0
) -> None:
    """Adds a ragged ball of leaves, with so many flowers on its outside."""
    count = int(60 + 2600 * radii[0] * radii[2])
    ways = random.normal(size=(count + blooms, 3))
    ways *= np.divide(radii, np.linalg.norm(ways, axis=1, keepdims=True))
    leaves(model, random, middle + ways[:count] * random.uniform(0.4, 1.15, (count, 1)), 0.045)
    leaves(model, random, middle + 1.1 * ways[count:], 0.028, CLOTH)


def window_box(width: int, variety: int) -> Model:
    """Returns what grows on a sill of a standard width: a row of pots, or a box that may trail."""
    model, half, random = Model(), size(width) / 2 - 0.05, np.random.default_rng([variety, width])
    pot, is_box = Coat(Surface.TRIM, _POTS[variety % len(_POTS)]), variety % 3 > 0
    if is_box:
        model.box((-half, half), (0.08, 0.27), (-0.15, 0.02), pot)
    for x in np.arange(0.12 - half, half, 0.24).tolist():
        if not is_box and random.random() < 0.35:
            continue
        out, foot, tall = (0.19, -0.03, 0.13) if is_box else (0.0, 0.15, 0.16)
        tall *= random.uniform(0.5, 1.5)
        if not is_box:
            model.lathe((x, out), [(0.055, 0), (0.08, foot)], pot)
        bloom = int(random.integers(22)) * (variety % 4 < 3)
        bush(model, random, (x, out, foot + tall), (0.14, 0.11, tall), blooms=bloom)
        if variety % 3 == 2 and random.random() < 0.7:
            drop = random.uniform(0.1, 0.3)
            bush(model, random, (x, 0.3, -drop), (0.09, 0.05, drop), blooms=bloom // 2)
    return model


def hanging_basket(variety: int) -> Model:
    """Returns a basket of trailing flowers on a bracket, whose root is the origin."""
    model, random = Model(), np.random.default_rng(variety)
    model.tube([(0, 0, -0.25), (0, 0.2, -0.05), (0, 0.45, 0), (0, 0, 0.01)], 0.012, IRON)
    model.tube([(0, 0.43, 0), (0, 0.43, -0.4)], 0.008, IRON, 3)
    model.lathe((0, 0.43), [(0, -0.66), (0.15, -0.6), (0.2, -0.45), (0, -0.4)], _STEM)
    bush(model, random, (0, 0.43, -0.45), (0.28, 0.28, 0.2), blooms=60)
    bush(model, random, (0.05, 0.47, -0.72), (0.15, 0.15, 0.22), blooms=15)
    return model


def potted_shrubs(variety: int) -> Model:
    """Returns two or three unlike shrubs in pots, which stand on the ground against a wall."""
    model, random = Model(), np.random.default_rng(variety)
    for n, x in enumerate((0.0, 0.38, -0.36)[: 2 + variety % 2]):
        radius, high = (0.2, 0.45) if n == 0 else random.uniform((0.11, 0.2), (0.16, 0.35))
        pot = Coat(Surface.TRIM, _POTS[random.integers(len(_POTS))])
        model.lathe((x, 0.27), [(0.7 * radius, -0.1), (radius, high), (0, high - 0.03)], pot, 10)
        tall = high * random.uniform(0.6, 1.3)
        radii = (1.4 * radius, 1.2 * radius, tall)
        bush(model, random, (x, 0.27, high + 0.85 * tall), radii, blooms=25 * (n == 1))
    return model


def weeds(variety: int) -> Model:
    """Returns tufts of grass and weeds along a metre or two of the foot of a wall."""
    model, random = Model(), np.random.default_rng(variety)
    for x, tall in random.uniform((-0.9, 0.06), (0.9, 0.3), (6, 2)).tolist():
        coat = _DRY if random.random() < 0.35 else _LEAF.shaded(1.4)
        for aside, out, share in random.uniform((-0.6, 0, 0.4), (0.6, 0.6, 1), (16, 3)).tolist():
            root, tip = x + 0.1 * aside, (x + aside * tall, 0.03 + out * tall, share * tall)
            model.face([(root - 0.012, 0.02, -0.04), (root + 0.012, 0.05, -0.04), tip], coat)
    return model


def climber(variety: int) -> Model:
    """Returns a vine that climbs a wall from the ground, and spreads as it does."""
    model, random = Model(), np.random.default_rng(variety)
    for shoot in range(6):
        z = np.linspace(-0.1, CLIMBER * (1 - 0.11 * shoot), 16)
        x = np.cumsum(random.normal(random.uniform(-0.05, 0.05), 0.07, 16) * (z > 0.8))
        path = np.column_stack([x, 0.04 + 0 * z, z])
        model.tube(path.tolist(), np.linspace(0.022, 0.006, 16), _STEM)
        middles = np.repeat(path[3:], random.integers(4, 44, 13), axis=0)
        middles += random.normal(0, (0.13, 0.11, 0.17), middles.shape)
        middles[:, 1] = 0.05 + np.abs(middles[:, 1])
        leaves(model, random, middles, 0.07, _LEAF.shaded(1.5))
    return model
