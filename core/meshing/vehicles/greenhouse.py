"""The greenhouse of a body: its windows, pillars and roof. Lengths are in metres.

Its stations run from the middle of the windscreen round the left side to the middle of the rear.
"""

from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from ..faces import at_height
from . import finishes, patches
from .patches import Finish, Patch, xyz
from .shell import Shell, capped, curve

# Across a screen, as shares of the half width: glass, then its frame, then the corner's pillar.
_ACROSS = np.array([0, 0.34, 0.62, 0.85, 0.905, 0.975])
_FRAME = 0.028  # m, the width of the frame round a window
_LONGEST_PANE = 0.4  # m between stations on a car, so that its windows follow the roof
_MOST_PILLARS = 6  # a distant model with more than these has one band of glass


class Greenhouse:
    """The upper body that stands on a shell."""

    def __init__(self, shell: Shell) -> None:
        self._shell, self._shape = shell, shell.shape
        shape, near = shell.shape, shell.near
        feet, heads, self._columns = self._stations()
        self.foot = at_height(feet, shell.deck(*feet.T) - 0.3 * shape.shoulder)
        self._half = heads[:, 1].max()
        spans = (0.45, 1) if near else (1,)
        rings, drop = capped(heads, (2 * shape.eaves, shape.eaves), spans, near)
        x, y = rings.transpose(2, 0, 1)
        top = xyz(x, y, self.roof(x, y) - drop * shape.eaves)
        rise = top[:, 0] - self.foot
        (low, high), frame = shape.glazing, _FRAME / rise[:, 2].max()
        third = (high - low) / 3
        shares = [0, low, low + frame, low + third, high - third, high - frame, high]
        self._shares = np.array(shares if near else [0, low, high][low < 0.1 :])
        if not near and high > 0.9:
            self._shares = self._shares[:-1]
        t = self._shares[:, None]
        # The wall bulges by a share of how far it leans, so an upright one stays flat.
        bulge = rise * (-0.09, -0.13, 0.07 * np.minimum(1, np.hypot(*rise[:, :2].T)).mean())
        wall = self.foot[:, None] + rise[:, None] * t + bulge[:, None] * 2 * t * (1 - t)
        self.points = np.concatenate([wall, top], axis=1)

    def roof(self, x: Any, y: Any) -> Array:
        """Returns the height of the roof at some points."""
        (front, rear), (first, highest, last) = self._shape.top, self._shape.roof
        peak = front - min(0.42 * (front - rear), 0.9)
        along = curve(((front, first), (peak, highest), (rear, last)), x)
        return along - 0.95 * self._shape.eaves * (y / self._half) ** 2

    def _stations(self) -> tuple[Array, Array, list[Finish | None]]:
        """Returns the stations' feet and heads in plan, and what lies between each and the next."""
        shape, shell = self._shape, self._shell
        across = _ACROSS if shell.near else _ACROSS[[0, 4]]
        bows = np.array(shape.bows)[:, None] * (1, 0.6)
        first = np.array([shape.base[0], shape.top[0]]) - bows[0]
        last = np.array([shape.base[1], shape.top[1]]) + bows[1]
        flank, between = self._flank(first - shape.post, last + 0.05)
        curved = across[:, None] ** 2.6
        x = np.concatenate(
            [first + bows[0] * (1 - curved), flank, (last - bows[1] * (1 - curved))[::-1]]
        )
        share = np.concatenate([across, np.ones(len(flank)), across[::-1]])
        held = x.clip(flank[-1], flank[0])
        foot = shell.width(held[:, 0]) - 0.65 * shape.shoulder
        along = (2 * held[:, 1] - first[1] - last[1]) / (first[1] - last[1])
        head = foot.max() - shape.tumblehome * (1 + 0.3 * along**2)
        head = np.minimum(head, foot - 0.3 * shape.tumblehome)

        def screen(glass: Finish | None) -> list[Finish | None]:
            return (
                [glass] * 3 + [glass and shape.frames, None, None] if shell.near else [glass, None]
            )

        columns = screen(finishes.GLASS) + between + screen(shape.rear_window)[::-1]
        return np.stack([x[:, 0], foot * share], 1), np.stack([x[:, 1], head * share], 1), columns

    def _flank(self, first: Array, last: Array) -> tuple[Array, list[Finish | None]]:
        """Returns the x of the foot and head of the side's stations, and what lies between them."""
        shape, near = self._shape, self._shell.near
        pillars = shape.pillars
        if not near and len(pillars) > _MOST_PILLARS:
            pillars = pillars[-1:]
        lines = np.array([first, *((each.foot, each.head) for each in pillars), last])
        lines = np.maximum(lines, last + 0.004 * np.arange(len(lines))[::-1, None])
        panels = [finishes.GLASS, *(each.behind for each in pillars)]
        if not near:
            return lines, panels
        longest = _LONGEST_PANE * max(1, (first[0] - last[0]) / 3.2) ** 2
        found: list[Array] = []
        between: list[Finish | None] = []
        for n, (start, end, panel) in enumerate(zip(lines, lines[1:], panels, strict=False)):
            opens = panel is not None and (n == 0 or panels[n - 1] is None)
            closes = panel is not None and (n + 1 == len(panels) or panels[n + 1] is None)
            count = int((start[1] - end[1]) / longest) + 1
            inner = start - 1.5 * _FRAME * opens, end + 1.5 * _FRAME * closes
            found += [start] * opens
            found += [inner[0] + (inner[1] - inner[0]) * k / count for k in range(count + closes)]
            between += [shape.frames] * opens + [panel] * count + [shape.frames] * closes
        return np.array([*found, lines[-1]]), between

    def skin(self) -> list[Patch]:
        """Returns the faces of the windows, the pillars and the roof."""
        shape = self._shape
        paint = shape.upper_paint or shape.paint
        cells = np.tile(paint.row, (len(self._columns), self.points.shape[1] - 1, 1))
        own = patches.rows([each or paint for each in self._columns])
        if self._shell.near:
            cells[[each is not None for each in self._columns], 1:6] = shape.frames.row
            cells[:, 2:5] = own[:, None]
        else:
            own[own[:, 0] == Surface.CAR_GLASS] = finishes.OPAQUE_GLASS.row
            cells[:, int(shape.glazing[0] >= 0.1)] = own
        if shape.roof_paint:
            cells[:, len(self._shares) :] = shape.roof_paint.row
        whole = patches.grid(self.points, cells)
        if not self._shell.near:
            return [whole.paired()]
        # Each screen is shaded apart from the pillars, so that what it mirrors does not melt.
        panels = np.zeros(cells.shape[:2], np.int64)
        panels[[each is not None for each in self._columns], 1:6] = 1
        return [each.paired() for each in (*whole.split(panels.ravel()), *self._ditches())]

    def _ditches(self) -> list[Patch]:
        """Returns the dark strip along the left of a modern roof, which hides its weld."""
        if not self._shape.section.creases:
            return []
        line = self.points[len(_ACROSS) - 1 : 1 - len(_ACROSS), -3]
        edges = line[:, None] + np.array([(0, 0.008, 0.002), (0, -0.008, 0.004)])
        return [patches.grid(edges, finishes.PLASTIC)]
