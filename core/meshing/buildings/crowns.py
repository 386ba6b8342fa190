"""Makes the crowns of towers, which follow the outline of the highest tier."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...geometry.polygons import Polygons
from ...geometry.ragged import following, owners, ranks
from ...model.looks.roof_rules import Crown, RoofForm
from ...model.tiles import Surface
from ...records import Array, Table, concatenate
from .. import faces
from ..modules import tower_tops
from ..modules.fittings import Fittings, Spots
from . import roofs, rooftops
from .choices import among, draw
from .rooftops import Rooftops
from .towers import Tier, scaled
from .walls import SurveyedBuildings

_CROWNED = 11  # floors from which a tower may have a crown
_POINTED = (14, 30)  # floors between which ever more towers may have an ornate crown
_CROWN_SHARE = 0.24  # of a tower's height; the most by which its crown's steps are measured
_HELIPADS_FROM, _CRANES_FROM, _MASTS_FROM = 1965, 1960, 1935  # the years
_PIERS_APART = 2.2  # m
_METALS = (
    (0.13, 0.27, 0.22),
    (0.16, 0.3, 0.26),
    (0.1, 0.2, 0.17),
    (0.06, 0.065, 0.07),
    (0.14, 0.075, 0.05),
)
_SHADOW = (0.02, 0.022, 0.026)
_ORNATE = (Crown.STEPPED, Crown.PYRAMID, Crown.SPIRE)
# The steps of each crown: their share of the top tier's extent, and their height over its width.
_STEPS = {
    Crown.PENTHOUSE: ((0.7, 0.26),),
    Crown.STEPPED: ((0.8, 0.3), (0.6, 0.26), (0.38, 0.24)),
    Crown.PYRAMID: ((0.84, 0.26),),
    Crown.SPIRE: ((0.78, 0.3), (0.56, 0.3), (0.36, 0.26)),
    Crown.SCREEN: ((0.55, 0.16),),
    Crown.SLOPED: (),
    Crown.HELIPAD: ((0.66, 0.2),),
}


@dataclass(frozen=True)
class _Blocks(Table):
    """Upright prisms on the tops of towers."""

    tower: Array  # its row among the crowned towers
    rings: Polygons
    bottom: Array  # m
    top: Array  # m


class Crowns:
    """The crowns of those among some buildings that have one."""

    def __init__(self, built: SurveyedBuildings, stack: list[Tier], decks: Rooftops) -> None:
        roof, self._built = built.styled.roof, built
        wanted = (
            roof.rule.crown & (built.buildings.floors >= _CROWNED) & (roof.form == RoofForm.FLAT)
        )
        tops = self._tops = decks.only(wanted[decks.rows] & (decks.width > 6))
        self.rows, self.decks = tops.rows, tops  # `decks` is the room for plant on top of crowns
        if not len(tops.rows):
            return
        self._rings, self._middles = _outlines(built, stack, tops), tops.quads.mean(axis=1)
        form = roof.rule.crowns[tops.rows]
        early = (form == Crown.HELIPAD) & (roof.year[tops.rows] < _HELIPADS_FROM)
        stature = np.interp(built.buildings.floors[tops.rows], _POINTED, (0.3, 1))
        modest = np.isin(form, _ORNATE) & (draw(tops.ids, "ornate") > stature)
        self._form = form = np.where(early | modest, Crown.PENTHOUSE, form)
        self._width = np.sqrt(self._rings.areas)
        unit = np.clip(self._width, 14, 28) * (0.8 + 0.45 * draw(tops.ids, "crown height"))
        unit = np.minimum(unit, _CROWN_SHARE * built.buildings.height[tops.rows])
        self._level, self._share = tops.level.copy(), np.ones(len(form))
        blocks: list[_Blocks] = []
        table = np.array([[*steps, *[(0, 0)] * (3 - len(steps))] for steps in _STEPS.values()])
        for share, height in table[form].transpose(1, 2, 0):
            own, top = np.flatnonzero(height), self._level + height * unit
            if blocks and not len(own):
                break
            blocks.append(_Blocks(own, self._shrunk(share)[own], self._level[own], top[own]))
            self._level, self._share = top, np.where(height > 0, share, self._share)
        self._blocks, self._unit = concatenate(blocks), unit
        quads = (
            self._middles[:, None]
            + (tops.quads - self._middles[:, None]) * self._share[:, None, None]
        )
        self.decks = replace(tops, quads=quads, level=self._level).only(form == Crown.PENTHOUSE)

    def _shrunk(self, share: Array | float) -> Polygons:
        return scaled(self._rings, share, self._middles)

    def _band(
        self, tower: Array, lower: Array, upper: Array, rings: Polygons, coat: tuple[Any, Any]
    ) -> faces.Faces:
        """Returns the quads between two sets of (points, 3) rings, which are sized as `rings`.

        `coat` is their Surface and their colour, for each of the `tower` rows or for all.
        """
        surface, tint = coat
        after, own = following(rings.ring_sizes), rings.owner
        quads = np.stack([lower, lower[after], upper[after], upper], axis=1)
        surface, tint = np.broadcast_to(surface, len(tower)), np.broadcast_to(tint, (len(tower), 3))
        return faces.uniform(quads, surface[own], self.rows[tower[own]], cb_tint=tint[own])

    def _cap(
        self, tower: Array, points: Array, rings: Polygons, surface: Surface, tint: Array
    ) -> faces.Faces:
        return faces.polygons(points, rings.ring_sizes, surface, self.rows[tower], cb_tint=tint)

    def shells(self) -> list[faces.Faces]:
        """Returns the faces of the crowns that every level of detail has."""
        if not len(self.rows):
            return []
        blocks, styled = self._blocks, self._built.styled
        rings, rows = blocks.rings, self.rows[blocks.tower]
        lower, upper = (
            faces.at_height(rings.points, z[rings.owner]) for z in (blocks.bottom, blocks.top)
        )
        return [
            self._band(blocks.tower, lower, upper, rings, rooftops.masonry(self._built, rows)),
            self._cap(blocks.tower, upper, rings, Surface.FLAT_ROOF, styled.roof.tint[rows]),
            *self._pyramids(),
            *self._wedges(),
            *self._finials(),
        ]

    def _metal(self, tower: Array) -> Array:
        """Returns the colour of the pointed roofs of some towers."""
        modern = self._built.styled.wall[self.rows[tower]] == Surface.CURTAIN_WALL
        return np.where(
            modern[:, None],
            (0.16, 0.19, 0.22),
            among(_METALS, draw(self._tops.ids[tower], "metal")),
        )

    def _pyramid_tops(self) -> Array:
        steep = 0.3 + 0.5 * draw(self._tops.ids, "pyramid")
        return np.asarray(self._level + (self._form == Crown.PYRAMID) * self._unit * steep)

    def _pyramids(self) -> list[faces.Faces]:
        if not len(own := np.flatnonzero(self._form == Crown.PYRAMID)):
            return []
        foot, head = self._shrunk(0.94 * self._share)[own], self._shrunk(2.6 / self._width)[own]
        lower = faces.at_height(foot.points, self._level[own][foot.owner])
        upper = faces.at_height(head.points, self._pyramid_tops()[own][foot.owner])
        return [
            self._band(own, lower, upper, foot, (Surface.METAL_ROOF, self._metal(own))),
            self._cap(own, upper, foot, Surface.METAL_ROOF, self._metal(own)),
        ]

    def _slanted(self, own: Array, points: Array) -> Array:
        """Returns the height of the sloped tops of some towers, over a point on each."""
        along = (
            roofs.axes(self._tops.quads)[2]
            * np.where(draw(self._tops.ids, "slope") < 0.5, 1, -1)[:, None]
        )
        x = (self._rings.points * along[self._rings.owner]).sum(axis=1)
        low, high = (side.reduceat(x, self._rings.starts)[own] for side in (np.minimum, np.maximum))
        share = ((points * along[own]).sum(axis=1) - low) / (high - low)
        return np.asarray(self._level[own] + 1.5 + 0.6 * self._unit[own] * share)

    def _wedges(self) -> list[faces.Faces]:
        if not len(own := np.flatnonzero(self._form == Crown.SLOPED)):
            return []
        rings, tint = self._shrunk(0.985)[own], self._built.styled.tint[self.rows[own]]
        lower = faces.at_height(rings.points, self._level[own][rings.owner])
        upper = faces.at_height(rings.points, self._slanted(own[rings.owner], rings.points))
        return [
            self._band(own, lower, upper, rings, (Surface.GLASS, 0.3 * tint)),
            self._cap(own, upper, rings, Surface.METAL_ROOF, 0.5 * tint + 0.12),
        ]

    def _spots(self, level: Array) -> Spots:
        return Spots(
            self.rows, faces.at_height(self._middles, level), roofs.axes(self._tops.quads)[2]
        )

    def _finials(self) -> list[faces.Faces]:
        """Returns the lanterns, spires and masts."""
        styled, form, count = self._built.styled, self._form, len(self.rows)
        stamps = Fittings(np.zeros(len(styled.wall), bool), np.stack([styled.tint] * 3, axis=1))
        spots, tint = self._spots(self._pyramid_tops()), rooftops.masonry(self._built, self.rows)[1]
        metal, spired = self._metal(np.arange(count)), form == Crown.SPIRE
        radius = np.where(spired, 0.42 * self._share * self._tops.width, 1.1)
        glazed = styled.wall[self.rows] == Surface.CURTAIN_WALL
        own = spired | ((form == Crown.PYRAMID) & ~glazed)
        size = (radius[own], radius[own], np.where(spired, np.clip(radius, 2.4, 4), 1.3)[own])
        stamps.add(
            tower_tops.spire,
            spots.only(own),
            far=tower_tops.spire,
            scale=size,
            wall=tint[own],
            paint=metal[own],
        )
        own = styled.roof.rule.mast[self.rows] & np.isin(
            form, (Crown.PENTHOUSE, Crown.STEPPED, Crown.SCREEN)
        )
        own |= (form == Crown.PYRAMID) & glazed
        radio = (styled.roof.year[self.rows] >= _MASTS_FROM) & ~np.isin(form, _ORNATE)
        tall = (
            self._built.buildings.height[self.rows] * (0.14 + 0.14 * draw(self._tops.ids, "mast"))
        )[own]
        size = (np.sqrt(tall / 20), np.sqrt(tall / 20), tall / tower_tops.MAST)
        stamps.add(tower_tops.mast, spots.only(own), radio[own], far=tower_tops.mast, scale=size)
        return stamps.distant

    def trim(self, fittings: Fittings) -> list[faces.Faces]:
        """Returns the piers, louvres and screens of the crowns, and adds their modules."""
        if not len(self.rows):
            return []
        form, tops, blocks = self._form, self._tops, self._blocks
        own = form == Crown.HELIPAD
        size = np.clip(0.4 * tops.width[own], 5, 10)
        fittings.add(
            tower_tops.helipad,
            self._spots(self._level).only(own),
            far=tower_tops.helipad,
            scale=(size, size, 1),
        )
        own = np.isin(form, (Crown.PENTHOUSE, Crown.HELIPAD)) & (
            self._built.styled.date[self.rows] >= _CRANES_FROM
        )
        own &= (tops.width > 14) & (self._built.buildings.floors[self.rows] > 17)
        place = faces.at_height(
            roofs.within(tops.quads, 0.2 + 0.6 * draw(tops.ids, "crane"), 0.075), tops.level
        )
        fittings.add(
            tower_tops.crane,
            replace(self._spots(tops.level), position=place).only(own),
            far=tower_tops.crane,
        )
        ornate = np.isin(form, _ORNATE) | (self._built.styled.date[self.rows] < _CRANES_FROM - 10)
        ornate &= self._built.styled.wall[self.rows] != Surface.CURTAIN_WALL
        ornate = ornate[blocks.tower]
        self._piers(blocks.only(ornate), fittings)
        return [*self._louvres(blocks.only(~ornate)), *self._screens(fittings)]

    def _piers(self, blocks: _Blocks, fittings: Fittings) -> None:
        """Adds piers that rise above each step of a crown, with tall dark openings between them."""
        own, plan, along, bay = _divided(blocks.rings)
        rows, height = self.rows[blocks.tower[own]], (blocks.top - blocks.bottom)[own]
        spots = Spots(rows, faces.at_height(plan, blocks.bottom[own]), along)
        tint = rooftops.masonry(self._built, rows)[1]
        fittings.add(
            tower_tops.crown_bay, spots, far=tower_tops.crown_bay, scale=(bay, 1, height), wall=tint
        )

    def _louvres(self, blocks: _Blocks) -> list[faces.Faces]:
        """Returns dark bands round the floors of plant."""
        if not len(blocks.tower):
            return []
        rings, found = blocks.rings.offset(0.04), []
        bottom, height = blocks.bottom[rings.owner], (blocks.top - blocks.bottom)[rings.owner]
        for share in (0.42, 0.54, 0.66, 0.78):
            lower, upper = (
                faces.at_height(rings.points, bottom + height * s) for s in (share, share + 0.08)
            )
            found.append(self._band(blocks.tower, lower, upper, rings, (Surface.TRIM, _SHADOW)))
        return found

    def _screens(self, fittings: Fittings) -> list[faces.Faces]:
        """Adds the fins of screens and of sloped tops, and returns the rails that join them."""
        towers = np.flatnonzero((self._form == Crown.SCREEN) | (self._form == Crown.SLOPED))
        if not len(towers):
            return []
        rings, level = self._shrunk(0.985)[towers], self._tops.level
        tint = 1.15 * rooftops.masonry(self._built, self.rows)[1]

        def top(own: Array, points: Array) -> Array:
            even = level[own] + 0.3 * self._unit[own]
            return np.where(self._form[own] == Crown.SLOPED, self._slanted(own, points), even)

        own, plan, along, _ = _divided(rings)
        own = towers[own]
        spots = Spots(self.rows[own], faces.at_height(plan, level[own]), along)
        size = (1, 1, top(own, plan) - level[own])
        fittings.add(tower_tops.fin, spots, far=tower_tops.fin, scale=size, wall=tint[own])
        own, outer, found = towers[rings.owner], rings.offset(0.16).points, []
        height = top(own, rings.points) - level[own]
        for share, deep in ((1.0, 0.9), (0.68, 0.3), (0.4, 0.3)):
            upper = faces.at_height(outer, level[own] + share * height + 0.1)
            found.append(
                self._band(towers, upper - (0, 0, deep), upper, rings, (Surface.TRIM, tint[towers]))
            )
        return found


def _divided(rings: Polygons) -> tuple[Array, Array, Array, Array]:
    """Cuts outlines into bays. Returns each bay's polygon, left end, direction and width."""
    sides = rings.sides
    length, along, _ = faces.frames(sides)
    counts = np.maximum(np.rint(length / _PIERS_APART), 1).astype(np.int64)
    side = owners(counts)
    bay = (length / counts)[side]
    return (
        rings.owner[side],
        sides[side, 0] + along[side] * (ranks(counts) * bay)[:, None],
        along[side],
        bay,
    )


def _outlines(built: SurveyedBuildings, stack: list[Tier], tops: Rooftops) -> Polygons:
    """Returns the outline of each tower's highest tier, or of its main range if it has no shaft."""
    plain = np.ones(len(built.buildings.id), bool)
    parts, rows, crowned = [], [], ~plain
    crowned[tops.rows] = True
    for tier in stack[1:]:
        own = tier.last & crowned[tier.rows]
        parts.append(tier.rings[own])
        rows.append(tier.rows[own])
        plain[tier.rows] = False
    rest = tops.only(plain[tops.rows])
    ones = np.ones(len(rest.rows), np.int64)
    every = concatenate([*parts, Polygons(rest.quads.reshape(-1, 2), 4 * ones, ones)])
    return every[np.argsort(np.concatenate([*rows, rest.rows]))]
