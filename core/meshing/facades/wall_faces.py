"""Makes the faces of walls, with holes where modules or the pieces of a kit stand in them."""

from dataclasses import dataclass

import numpy as np

from ...geometry.ragged import owners, runs
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..buildings.walls import SurveyedBuildings
from .description import Facades

_STEP = 0.005  # m to which the sides of holes are rounded, so that those in a column line up
_LONGEST = 1 << 20  # steps along one wall


@dataclass(frozen=True)
class Rectangles(Table):
    """Rectangles on facades, in metres from the left end and above the ground floor."""

    facade: Array  # its row
    left: Array
    right: Array
    bottom: Array
    top: Array


def whole(facades: Facades) -> Rectangles:
    """Returns the rectangle of each facade."""
    length, planes = facades.frames[0], facades.planes
    return Rectangles(np.arange(len(length)), 0 * length, length, planes.bottom, planes.top)


def around(facades: Facades, holes: Rectangles) -> Rectangles:
    """Returns rectangles that cover all of the facades but some holes, which must not overlap.

    A wall is cut into upright strips at the sides of its holes, so its faces meet without a crack.
    """
    every, cut = whole(facades), np.zeros(len(facades.bays), bool)
    cut[holes.facade] = True
    walls = every.only(cut)

    def marks(of: Rectangles) -> Array:
        last = np.rint(every.right[of.facade] / _STEP)
        steps = np.rint(np.stack([of.left, of.right]) / _STEP).clip(0, last).astype(np.int64)
        return np.asarray(of.facade * _LONGEST + steps)

    edges = np.unique(np.append(marks(walls), marks(holes)))
    facade, step = np.divmod(edges, _LONGEST)
    is_last = np.append(facade[1:] != facade[:-1], True)[: len(edges)]
    x = np.where(is_last, every.right[facade], step * _STEP)
    first, beyond = np.searchsorted(edges, marks(holes))
    hole, strips = owners(beyond - first), np.flatnonzero(~is_last)
    # Each strip has a face under each of its holes, and one more under its top.
    strip = np.append(runs(first, beyond - first), strips)
    top = np.append(holes.bottom[hole], every.top[facade[strips]])
    over = np.append(holes.top[hole], np.full(len(strips), np.inf))
    order = np.lexsort((over, strip))
    strip, top, below = strip[order], top[order], np.roll(over[order], 1)
    bottom = np.where(np.isinf(below), every.bottom[facade[strip]], below)
    found = Rectangles(facade[strip], x[strip], x[strip + 1], bottom, top)
    return concatenate([every.only(~cut), found.only(top > bottom + _STEP)])


def make(
    facades: Facades,
    parts: Rectangles,
    surface: Array | Surface,
    attributes: dict[str, Array],
    depth: Array | float = 0.0,
) -> faces.Faces:
    """Returns a face for each rectangle, `depth` metres behind its facade, with that one's UVs.

    `attributes` have a row for each facade, and `surface` one for each rectangle.
    """
    facade, x = parts.facade, np.stack([parts.left, parts.right], axis=1)
    start = facades.planes.ends[:, 0].take(facade, axis=0)
    along, outward = (each.take(facade, axis=0) for each in facades.frames[1:])
    start = start - outward * np.reshape(depth, (-1, 1))
    level, uv = facades.level[facade], np.empty((len(facade), 4, 2), np.float32)
    quads = faces.upright(
        start[:, None] + along[:, None] * x[..., None],
        (level + parts.bottom)[:, None],
        (level + parts.top)[:, None],
    )
    uv[:, ::3, 0], uv[:, 1:3, 0] = x[:, :1], x[:, 1:]
    uv[:, :2, 1], uv[:, 2:, 1] = parts.bottom[:, None], parts.top[:, None]
    own = {name: values.take(facade, axis=0) for name, values in attributes.items()}
    return faces.uniform(quads, surface, facades.planes.row[facade], uv, **own)


def of_gables(
    built: SurveyedBuildings,
    rows: Array,
    triangles: Array,
    surface: Array,
    dressings: dict[str, Array],
) -> faces.Faces:
    """Returns the blank triangles of gables. `surface` and `dressings` are of each building."""
    level, storey = built.buildings.level[rows], built.buildings.storey[rows]
    plan = triangles[..., :2] - triangles[:, :1, :2]
    uv = np.stack([np.hypot(*plan.T).T, triangles[..., 2] - level[:, None]], axis=2)
    return faces.uniform(
        triangles,
        surface[rows],
        rows,
        uv,
        cb_bay=np.stack([built.styled.bay[rows], storey, 0 * level], axis=1),
        **{name: values.take(rows, axis=0) for name, values in dressings.items()},
    )
