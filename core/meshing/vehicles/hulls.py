"""The parts that boats share: hulls, wakes, deckhouses, railings and sails.

Lengths are in metres, and z is 0 on the waterline.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.tiles import FOAM_HEIGHTS, Surface
from ...records import Array
from . import finishes as f
from . import patches
from .patches import Finish, Patch, xyz

_FOAM = Finish(Surface.FOAM, (0.42, 0.47, 0.48))
_KELVIN = 0.354  # the tangent of the half angle of a wake, which is 19.5° at any speed
_LONGEST_WAKE = 75.0  # m behind the stern
_ALONG = np.array([1, 0.95, 0.86, 0.72, 0.52, 0.25, -0.1, -0.5, -0.8, -0.94, -1])  # half lengths


@dataclass(frozen=True)
class Hull:
    """A hull with a pointed bow and a transom."""

    length: float
    beam: float
    freeboard: float  # amidships
    fullness: float  # 2 for a fine bow, and more for a blunt one
    paints: tuple[Finish, Finish, Finish, Finish]  # of the boot top, sides, top strake and deck
    sheer: float = 0.35  # the share of the freeboard by which the bow is higher
    bulwark: float = 0.08  # from the rail down to the deck

    def rail(self, along: Any) -> Array:
        """Returns points on the left rail, from 1 at the bow to -1 at the stern."""
        fore, aft = np.clip(along, 0, None), np.clip(np.negative(along), 0, None)
        half = self.beam / 2 * (1 - fore**self.fullness - 0.25 * aft ** (1.5 * self.fullness))
        height = self.freeboard * (1 + self.sheer * (fore**2 + 0.3 * aft**2))
        return xyz(np.multiply(along, self.length / 2), half, height)

    def _below(self, along: Array, share: Any) -> Array:
        """Returns points on the left side at shares of its height, which flares at the bow."""
        x, y, z = self.rail(along).T[..., None]
        fore, under = along.clip(0)[:, None], 1 - np.asarray(share)
        x = x - under * self.freeboard * (0.9 * fore**2 - 0.2 * (along[:, None] < -0.9))
        return xyz(x, y * (1 - under**1.5 * (0.08 + 0.35 * fore)), z * share)

    def faces(self, near: bool) -> list[Patch]:
        """Returns the sides, the transom and the deck."""
        along = _ALONG if near else _ALONG[[0, 2, 4, 7, 10]]
        boot, side, strake, deck = self.paints
        shares = np.array([-0.3, 0.14, 0.45, 0.82, 1] if near else [-0.3, 0.82, 1])
        paints = patches.rows([boot, side, side, strake] if near else [side, strake])
        points = self._below(along, shares)
        rail = points[:, -1]
        inner = rail * (0.99, 0.95, 1)
        floor = inner - (0, 0, self.bulwark)
        top = [rail, inner, floor, floor * (1, 0, 1)] if near else [rail, rail * (1, 0, 1)]
        linings = patches.rows([strake, strake, deck][-len(top) + 1 :])
        return [
            patches.grid(points, paints).paired(),
            patches.grid(np.stack([points[-1], points[-1] * (1, -1, 1)]), paints),
            patches.grid(np.stack(top, axis=1), linings, smooth=False).paired(),
        ]

    def wake(self, strength: float, near: bool) -> Patch:
        """Returns the foam of the bow's waves and of the stern's track, for a strength up to 1.

        The sheet is the higher the more of the water it covers, which is how its shader knows.
        """
        along = _ALONG[[0, 1, 3, 5, 7, 10] if near else [0, 3, 10]]
        x, y, _ = self._below(along, np.zeros(1))[:, 0].T
        behind = np.array([0.04, 0.15, 0.35, 0.65, 1] if near else [0.35, 1])
        x = np.append(x, x[-1] - behind * min(2.2 * self.length, _LONGEST_WAKE))
        track = np.append(y, y[-1] * (1 + 0.7 * behind))
        run = (x[0] - x) / (x[0] - x[-1])
        crest = track + 0.06 * self.beam + 0.55 * _KELVIN * (x[0] - x) * strength
        width = self.beam * (0.1 + 0.25 * run)
        churn = np.append(np.full(len(y), 0.95), 0.9 * (1 - behind) ** 0.8)
        wave = (1 - run) ** 1.1
        inner = np.maximum(crest - width, (track + crest) / 2)
        ys = [0 * x, 0.85 * track, (track + inner) / 2, inner, crest, crest + 0.6 * width]
        covers = [0.85 * churn, churn, 0.3 * wave, 0.35 * wave + 0.6 * wave**6, wave, 0 * x]
        cover = np.stack(covers, axis=1) * (0.45 + 0.55 * strength)
        points = xyz(x[:, None], np.stack(ys, axis=1), np.interp(cover, (0, 1), FOAM_HEIGHTS))
        return patches.grid(
            points[:, [0, 1, 3, 4, 5] if not near else slice(None)][::-1], _FOAM
        ).paired()

    def railing(self, fore: float, aft: float, finish: Finish = f.WHITE) -> list[Patch]:
        """Returns a guard rail on both sides, between two places in half lengths."""
        count = min(int((fore - aft) * self.length / 2.4) + 3, 18)
        return railing(
            self.rail(np.linspace(fore, aft, count)) * (0.99, 0.96, 1),
            min(1.0, 0.07 * self.length),
            finish,
        )


def railing(feet: Array, height: float, finish: Finish) -> list[Patch]:
    """Returns stanchions on (n, 3) points and on their mirror images, with two rails."""
    posts, radius = np.stack([feet, feet + (0, 0, height)], axis=1), 0.026 * height
    rails = [feet + (0, 0, share * height) for share in (0.5, 1)]
    return [patches.tube(each, radius, finish, 3).paired() for each in (posts, rails)]


def deckhouse(
    ends: tuple[float, float],
    half: float,
    heights: tuple[float, float],
    near: bool,
    *,
    rake: float = 0.0,
    pane: float = 0.75,
) -> list[Patch]:
    """Returns a white deckhouse with a row of windows, whose front leans back by `rake` metres.

    `pane` is the share of the wall's length that is glass.
    """
    (fore, aft), (foot, top) = ends, heights
    corners = np.array(
        [(fore, -0.7 * half), (fore, 0.7 * half), (fore - 0.4 * half, half), (aft, half)]
    )
    corners = np.concatenate([corners, corners[:1:-1] * (1, -1), corners[:1]])

    def at(plan: Array, share: Any) -> Array:
        forward = (plan[..., 0] - aft) / (fore - aft)
        lean = 1 - 0.1 * share * min(rake, 1)
        return xyz(
            plan[..., 0] - rake * share * forward, plan[..., 1] * lean, foot + (top - foot) * share
        )

    eaves = at(corners, 1.0)
    roof = np.stack([eaves[1:4], eaves[[0, 5, 4]]], axis=1)
    found = [
        patches.grid(at(corners[:, None], np.array([0, 1.0])), f.WHITE, smooth=False),
        patches.grid(roof, f.PLATE, smooth=False),
    ]
    panes = []
    for start, end in zip(corners, corners[1:], strict=False):
        length = float(np.hypot(*(end - start)))
        count = max(round(length / 1.3), 1) if near else 1
        places = (
            np.arange(count)[:, None] + 0.5 + np.array([-1, 1, 1, -1]) * (pane if near else 0.9) / 2
        ) / count
        out = (end - start)[::-1] * (1, -1) / length * 0.02
        high = 0.5 + (0.45 if near else 0.4 * pane) * min(pane, 0.8)
        panes.append(
            at(start + out + places[..., None] * (end - start), np.array([0.5, 0.5, high, high]))
        )
    return [*found, patches.loose(np.concatenate(panes), f.OPAQUE_GLASS)]


def sail(corners: Any, belly: Any, cloth: Finish, near: bool) -> Patch:
    """Returns a sail whose middle is blown out by a vector.

    Its four corners are the two of its foot, and then the two above those.
    """
    first, second, third, fourth = np.asarray(corners, float)
    u = np.linspace(0, 1, 7 if near else 3)[:, None, None]
    v = np.linspace(0, 1, 7 if near else 2)[None, :, None]
    low, high = first + (second - first) * u, third + (fourth - third) * u
    width = np.linalg.norm((second - first) * (1 - v) + (fourth - third) * v, axis=2, keepdims=True)
    swell = 4 * u * (1 - u) * (0.6 + 1.6 * v * (1 - v)) * width / width.max()
    return patches.grid(low + (high - low) * v + swell * belly, cloth)
