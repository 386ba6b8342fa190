"""Makes pitched roofs over outlines of any shape, such as those of a map.

Every wall carries a slope, but for party walls and gables, which rise to meet the roof.
"""

import numpy as np

from ...geometry import skeleton
from ...geometry.ragged import following, offsets, owners
from ...model.looks.roof_rules import RoofForm
from ...records import Array
from .. import faces
from ..modules.fittings import Fittings
from . import roof_edges, roofs
from .choices import draw
from .walls import SurveyedBuildings

_UPRIGHT = 1e-3  # the speed of a wall that carries no slope
_GABLE = (3.5, 14.0)  # m; the narrowest and the widest
_SQUARE = 0.8  # the least sine of the turn at both ends of one
_DEEPEST = 11.0  # m from its eaves; a longer slope gets hips at its party walls instead
_SHORTEST_RIDGE = 3.0  # m that can carry a chimney or a dormer


class OutlineRoofs:
    """The roofs of those buildings that `roofs.are_outlined` chooses."""

    def __init__(self, built: SurveyedBuildings) -> None:
        self._built, buildings, rule = built, built.buildings, built.styled.roof.rule
        self._rows = rows = np.flatnonzero(roofs.are_outlined(buildings, built.styled))
        self._outlines = outlines = buildings.footprints[rows]
        self._party = np.isfinite(built.walls.neighbour[buildings.footprints.points_of(rows)])
        self._upright = self._party | self._gables()
        self._skeleton, highest = self._swept()
        if (failed := (highest == 0) | (highest > _DEEPEST)).any():
            self._upright &= ~failed[outlines.owner]
            self._skeleton, highest = self._swept()
        self._pitch = np.minimum(rule.pitch[rows], rule.ridge[rows] / highest.clip(0.1))
        self._plane = (buildings.level + buildings.height)[rows] + roofs.CLEAR
        self._face = owners(self._skeleton.sizes)  # of each corner
        self._own = outlines.owner[self._skeleton.side]  # of each face, among these roofs
        own, corners = self._own[self._face], self._skeleton.corners
        self._corners = faces.at_height(
            corners[:, :2], self._plane[own] + self._pitch[own] * corners[:, 2]
        )
        self._sloping = ~self._upright & (highest > 0)[outlines.owner]
        reach = np.minimum(rule.eaves[rows], roofs.DROP / self._pitch)[outlines.owner]
        self._reach = reach * (self._sloping & ~self._party)

    def _gables(self) -> Array:
        """Returns which sides of gabled buildings end a range: they are square, and short."""
        outlines, after = self._outlines, following(self._outlines.ring_sizes)
        length, along, _ = faces.frames(outlines.sides)
        before, turn = np.argsort(after), (along[after] @ (1, 1j) * (along @ (1, -1j))).imag
        ends = (turn > _SQUARE) & (turn[before] > _SQUARE)
        ends &= (length > _GABLE[0]) & (length < _GABLE[1])
        ends &= length < np.maximum(length[after], length[before]) - 0.5
        ends &= ~(ends[after] & (length[after] < length)) & ~(
            ends[before] & (length[before] <= length)
        )
        gabled = (self._built.styled.roof.form == RoofForm.GABLED) & ~self._built.buildings.attached
        return np.asarray(ends & gabled[self._rows][outlines.owner])

    def _swept(self) -> tuple[skeleton.Skeleton, Array]:
        """Returns the skeleton, and each roof's longest slope in plan; 0 if it has none."""
        found, highest = (
            skeleton.of(self._outlines, np.where(self._upright, _UPRIGHT, 1)),
            np.zeros(len(self._rows)),
        )
        np.maximum.at(
            highest, np.repeat(self._outlines.owner[found.side], found.sizes), found.corners[:, 2]
        )
        return found, highest

    @property
    def _tints(self) -> Array:
        shade = 0.8 + 0.4 * draw(self._built.buildings.id[self._rows], "shade")
        return np.asarray(self._built.styled.roof.tint[self._rows] * shade[:, None])

    @property
    def gables(self) -> tuple[Array, Array]:
        """The upright faces that are triangles, as `roofs.gables` gives them."""
        own = self._upright[self._skeleton.side] & (self._skeleton.sizes == 3)
        return self._rows[self._own[own]], self._corners[own[self._face]].reshape(-1, 3, 3) - (
            0,
            0,
            roofs.CLEAR,
        )

    def _eaves(self) -> tuple[Array, Array, Array]:
        """Returns each overhang's roof, and its (n, 2, 3) lines at the wall and at its edge."""
        outlines, chosen = self._outlines, self._reach > 0
        own = outlines.owner[chosen]
        low = self._plane[own] - self._pitch[own] * self._reach[chosen]
        inner = faces.at_height(outlines.sides[chosen], self._plane[own, None])
        return own, inner, faces.at_height(outlines.offset(self._reach).sides[chosen], low[:, None])

    def shells(self) -> list[faces.Faces]:
        """Returns the slopes, their overhangs, and those upright faces that are no triangles."""
        if not len(self._own):
            return []
        styled, side, sizes, face = (
            self._built.styled,
            self._skeleton.side,
            self._skeleton.sizes,
            self._face,
        )
        rows, upright, tints = self._rows[self._own], self._upright[side], self._tints
        along = faces.frames(self._outlines.sides)[1]
        top = np.maximum.reduceat(self._skeleton.corners[:, 2], offsets(sizes)[:-1])
        slant = np.hypot(1, self._pitch)
        u = (self._corners[:, :2] * along[side[face]]).sum(axis=1)
        u -= (self._outlines.points * along).sum(axis=1)[side[face]]
        v = (self._skeleton.corners[:, 2] - top[face]) * slant[self._own[face]]
        uv = np.stack([u, np.where(upright[face], self._corners[:, 2], v)], axis=1)
        kept = sizes > 2 + upright
        surface = np.where(upright, styled.wall[rows], styled.roof.surface[rows])
        tint = np.where(upright[:, None], styled.tint[rows], tints[self._own])
        corners = self._corners - np.outer(upright[face], (0, 0, roofs.CLEAR))
        own, inner, outer = self._eaves()
        hanging = faces.between(outer, inner)
        chosen, foot = np.flatnonzero(self._reach > 0), np.zeros(len(along))
        foot[side] = top
        local = (
            (hanging[..., :2] - inner[:, :1, :2]) @ (1, 1j) * (along[chosen] @ (1, -1j))[:, None]
        )
        below = np.stack([local.real, (local.imag - foot[chosen, None]) * slant[own, None]], axis=2)
        return [
            faces.polygons(
                corners[kept[face]],
                sizes[kept],
                surface[kept],
                rows[kept],
                uv[kept[face]],
                cb_tint=tint[kept],
            ),
            faces.uniform(
                hanging,
                styled.roof.surface[self._rows[own]],
                self._rows[own],
                below,
                cb_tint=tints[own],
            ),
        ]

    def _ridges(self) -> tuple[Array, Array, Array]:
        """Returns the (n, 2, 3) ridges and hips, and the sides of the two slopes at each."""
        one, other = self._skeleton.side[self._face], self._skeleton.across
        lines = np.stack([self._corners, self._corners[following(self._skeleton.sizes)]], axis=1)
        inward = -faces.frames(self._outlines.sides)[2]
        run, tilt = lines[:, 1, :2] - lines[:, 0, :2], inward[one] - inward[other]
        convex = run[:, 0] * tilt[:, 1] - run[:, 1] * tilt[:, 0] < -0.2
        chosen = (other > one) & convex & self._sloping[one] & self._sloping[other]
        return lines[chosen], one[chosen], other[chosen]

    def level_stretches(self) -> roofs.Pitched:
        """Returns a plain roof under each level ridge, for chimneys and dormers to stand on."""
        lines, one, _ = self._ridges()
        length, along, outward = faces.frames(lines[..., :2])
        own = self._outlines.owner[one]
        rise = lines[..., 2].mean(axis=1) - self._plane[own]
        level = (length > _SHORTEST_RIDGE) & (np.ptp(lines[..., 2], axis=1) < 0.15) & (rise > 0.5)
        aside = (outward * (rise / self._pitch[own])[:, None])[:, None]
        quads = np.concatenate([lines[..., :2] + aside, lines[:, ::-1, :2] - aside], axis=1)
        return roofs.over(self._built.buildings, self._rows[own[level]], quads[level], rise[level])

    def trim(self, fittings: Fittings) -> list[faces.Faces]:
        """Returns the boards along the eaves, and gives near roofs gutters and ridge tiles."""
        if not len(self._own):
            return []
        built, (own, _, outer), (lines, one, _) = self._built, self._eaves(), self._ridges()
        rows, ridged = self._rows[own], self._outlines.owner[one]
        roof_edges.gutters(built, rows[fittings.close[rows]], outer[fittings.close[rows]], fittings)
        near = fittings.close[self._rows[ridged]]
        ids, tints = built.buildings.id[self._rows[ridged]] + one, self._tints[ridged]
        roof_edges.cappings(
            built, self._rows[ridged][near], ids[near], (lines[near], tints[near]), fittings
        )
        return [roof_edges.boards(built, rows, outer)]
