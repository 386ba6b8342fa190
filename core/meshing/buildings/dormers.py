"""Places what lies on the slopes of roofs, bay by bay: dormers, skylights, solar panels, vents."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model.city import BuildingType
from ...model.looks.roof_rules import RoofForm
from ...records import Array, Table
from .. import faces
from ..modules import roof_huts, roof_windows
from ..modules.fittings import Fittings, Maker, Spots
from . import massing, roofs
from .choices import among, draw
from .roofs import End, Pitched
from .walls import SurveyedBuildings

SOLAR_FROM = 2005  # the year

_SKYLIGHTS_FROM, _LARGE_SKYLIGHTS_FROM, _VENTS_FROM = 1850, 1965, 1900  # the years
_SOLAR_REACH = 4.5  # m from the middle of a slope
_KNEE = 0.55  # m above the top of the wall at which a dormer stands
_SHALLOWEST = 0.5  # the least pitch of a roof with dormers
_HUTS, _TERRACES, _FLUES = 0.16, 0.1, 0.3  # the shares of the bays with room that have each
_LIME = (0.08, 0.068, 0.05)  # what limewash adds to the colour of a hut
_VENT_METALS = ((0.02, 0.02, 0.022), (0.3, 0.31, 0.32), (0.035, 0.028, 0.022))
_MANSARD_SILL = 0.4  # m above the foot of a mansard


@dataclass(frozen=True)
class _Bays(Table):
    """Strips of roof from the eaves to the ridge, one over each bay of the wall."""

    rows: Array  # of the buildings
    ids: Array  # for draws
    slope: Array  # an id that all bays of one slope share
    foot: Array  # complex: the middle of its lower edge, over the wall
    along: Array  # a complex unit vector along the eaves
    level: Array  # m; the height of that edge
    width: Array  # m
    run: Array  # m in plan, up to the ridge or a hip
    pitch: Array
    from_end: Array  # the number of bays to the nearer end
    aside: Array  # m from the middle of the eaves
    crowded: Array  # whether it is one of two middle bays, which would make an uneven pair
    tint: Array  # (n, 3): the roof's colour

    def spots(self, back: Array) -> Spots:
        """Returns places that are `back` metres behind the wall, and face as it does."""
        plan = roofs.as_points(self.foot + 1j * self.along * back)
        position = faces.at_height(plan, self.level + self.pitch * back)
        return Spots(self.rows, position, roofs.as_points(self.along))


def _bays(built: SurveyedBuildings, every: Pitched) -> _Bays:
    """Returns the bays of all open slopes, without those that another roof runs into."""
    roof, side = np.nonzero(every.outer)
    wall, ends = roofs.as_complex(every.wall), every.ends[roof[:, None], side[:, None] ^ (0, 1)]
    start, end = wall[roof, 2 * side], wall[roof, 2 * side + 1]
    length = np.maximum(np.abs(end - start), 1e-6)
    along, counts = (end - start) / length, np.rint(length / built.styled.bay[every.rows[roof]])
    # How far each end of the ridge is along the eaves, and behind them.
    peaks = (wall[roof[:, None], 4 + (side[:, None] ^ (0, 1))] - start[:, None]) * along.conj()[
        :, None
    ]
    own, nth = owners(counts.astype(np.int64)), ranks(counts.astype(np.int64))
    roof, peaks, ends, count, length = roof[own], peaks[own], ends[own], counts[own], length[own]
    share, width = (nth + 0.5) / count, length / count
    full = np.maximum(peaks[:, 0].imag + (peaks[:, 1] - peaks[:, 0]).imag * share, 0.1)
    x = share * length
    room = np.stack([x, length - x], axis=1) - 0.9
    skew = np.stack([peaks[:, 0].real, length - peaks[:, 1].real], axis=1).clip(min=0)
    lost = np.maximum(skew / full[:, None] + (ends == End.HIP), 1e-6)  # m of length for each m back
    run = np.minimum(full, (room / lost).min(axis=1))
    rows, foot, along = every.rows[roof], start[own] + along[own] * x, along[own]
    free = (run > 1) & ~_joined(every, rows, foot, -1j * along)
    slope, rise = every.ids[roof] + 37 * side[own], np.ptp(every.wall[..., 2], axis=1)[roof]
    return _Bays(
        rows=rows,
        ids=slope + 211 * nth,
        slope=slope,
        foot=foot,
        along=along,
        level=every.points[roof, 4, 2] - rise,
        width=width,
        run=run,
        pitch=rise / full,
        from_end=np.minimum(nth, count - 1 - nth),
        aside=x - length / 2,
        crowded=(np.abs(2 * nth + 1 - count) == 1) & (count > 4),
        tint=roofs.tints(built, every)[roof],
    ).only(free)


def _joined(every: Pitched, rows: Array, foot: Array, outward: Array) -> Array:
    """Returns whether a wing or a cross gable runs into the slope above each point of the eaves."""
    found, wings = np.zeros(len(rows), bool), every.only(every.ends[:, 0] == End.JOINED)
    first, last = (np.searchsorted(wings.rows, rows, side=side) for side in ("left", "right"))
    left, right = roofs.as_complex(wings.wall[:, 0]), roofs.as_complex(wings.wall[:, 3])
    for nth in range(int((last - first).max(initial=0))):
        wing = first[own := np.flatnonzero(first + nth < last)] + nth
        back = wings.along[wing].conj()
        facing = (outward[own] * back).real
        facing = np.where(wings.ends[wing, 1] == End.JOINED, np.abs(facing), facing)
        beside = (((foot[own] - left[wing]) * back).imag, ((right[wing] - foot[own]) * back).imag)
        found[own] |= (facing > 0.7) & (np.minimum(*beside) > -0.8)
    return found


def _lay_flat(
    fittings: Fittings, maker: Maker, bays: _Bays, back: Array, *arguments: Any, **options: Any
) -> None:
    """Lays a module on each bay, with its +X up the slope."""
    spots = bays.spots(back)
    uphill = Spots(spots.row, spots.position, roofs.as_points(1j * bays.along))
    fittings.add(maker, uphill, *arguments, tilt=np.arctan(bays.pitch), **options)


def fit(built: SurveyedBuildings, every: Pitched, fittings: Fittings) -> None:
    """Adds the dormers, skylights, solar panels and vents of pitched and mansard roofs."""
    _on_mansards(built, fittings)
    bays, roof = _bays(built, every), built.styled.roof
    rows, rule, year = bays.rows, roof.rule, roof.year[bays.rows]
    slant = np.hypot(1, bays.pitch)
    sunny = rule.solar[rows] & (year >= SOLAR_FROM) & (bays.along.real > 0.35)  # it faces south
    sunny &= np.abs(bays.aside) < _SOLAR_REACH
    sunny &= bays.run * slant > roof_windows.PANEL[0] + 1
    spacing = 1 + (draw(bays.slope, "dormer spacing") < 0.65)
    dormer = rule.dormers[rows] & ~sunny & (bays.pitch > _SHALLOWEST) & (bays.width > 1.9)
    dormer &= (bays.from_end % spacing == spacing - 1) & (draw(bays.slope, "has dormers") < 0.85)
    dormer &= ~bays.crowded | (spacing == 1)
    dormer &= bays.run * bays.pitch > _KNEE + roof_windows.DORMER_HEIGHT
    _dormers(built, bays.only(dormer), _KNEE, 1.0, fittings)
    lofty = dormer | (rule.dormers[rows] & ~sunny)
    lofty &= (
        (bays.run * bays.pitch > 5.9)
        & (bays.pitch > 0.9)
        & (bays.from_end % 3 == 2)
        & ~bays.crowded
    )
    _dormers(built, bays.only(lofty), 3.2, 0.6, fittings)

    own = bays.only(sunny)
    deep = np.minimum(((bays.run * slant)[sunny] - 1) // roof_windows.PANEL[0], 3)
    wide = np.clip(np.rint(own.width / roof_windows.PANEL[1]), 1, 6)
    near = fittings.close[own.rows]  # far panels are one pane, which is stretched
    long, deep, wide = np.where(near, 1, deep), np.where(near, deep, 1), np.where(near, wide, 1)
    stretch = (long, own.width / wide / roof_windows.PANEL[1], 1)
    _lay_flat(
        fittings,
        roof_windows.solar_panels,
        own,
        0.35 / slant[sunny],
        deep,
        wide,
        far=roof_windows.far_solar_panels,
        scale=stretch,
    )

    bare = ~(dormer | sunny | lofty) & (bays.run > 2.2)
    bare &= ~_huts(built, bays, bare & rule.huts[rows] & (bays.pitch < _SHALLOWEST), fittings)
    _lights_and_vents(built, bays.only(bare), fittings)


def _lights_and_vents(built: SurveyedBuildings, bays: _Bays, fittings: Fittings) -> None:
    """Adds skylights, a factory's long rooflights and vents to bays that have nothing else."""
    rows, rule, chance = bays.rows, built.styled.roof.rule, draw(bays.ids, "skylight")
    year = built.styled.roof.year[rows]
    works = (built.buildings.type[rows] == BuildingType.INDUSTRIAL) & (year >= _SKYLIGHTS_FROM)
    own = bays.only(works & (bays.from_end % 2 == 1))
    _lay_flat(
        fittings,
        roof_windows.rooflight,
        own,
        0.2 * own.run,
        far=roof_windows.rooflight,
        scale=(0.6 * own.run * np.hypot(1, own.pitch), 1.3, 1),
    )
    bare = ~works | (bays.from_end % 2 == 0)
    lit = ~works & rule.rooflights[rows] & (year >= _SKYLIGHTS_FROM) & (chance < 0.4)
    own, size = bays.only(lit), np.where(year[lit] >= _LARGE_SKYLIGHTS_FROM, 1, 0.6)
    back = (own.run - 1.2) * (0.3 + 0.35 * draw(own.slope, "skylight height"))
    _lay_flat(
        fittings,
        roof_windows.skylight,
        own,
        back,
        far=roof_windows.far_skylight,
        scale=(size, size, 1),
    )
    vented = bare & ~lit & fittings.close[rows] & (year >= _VENTS_FROM)
    own = bays.only(vented & (chance > 0.62))
    back = own.run * (0.3 + 0.4 * draw(own.ids, "vent height"))
    fittings.add(
        roof_windows.vent, own.spots(back), draw(own.ids, "vent") < 0.6, paint=0.7 * own.tint
    )
    lofted = (built.styled.domestic[rows] | works) & (draw(bays.slope, "loft vents") < 0.65)
    own = bays.only(vented & lofted)
    paint = among(_VENT_METALS, draw(own.slope, "vent metal"))
    _lay_flat(fittings, roof_windows.loft_vent, own, own.run - 0.9, paint=paint)


def _huts(built: SurveyedBuildings, bays: _Bays, allowed: Array, fittings: Fittings) -> Array:
    """Adds a hut, a terrace or a small chimney to some `allowed` bays, and returns their mask."""
    luck, taken = draw(bays.ids, "hut"), np.zeros(len(allowed), bool)
    roomy = (bays.run > roof_huts.DEPTH + 1) & (bays.from_end % 2 == 1)
    for maker, chosen, depth in (
        (roof_huts.hut, roomy & (luck < _HUTS), roof_huts.DEPTH),
        (roof_huts.terrace, roomy & (luck > 1 - _TERRACES), roof_huts.DEPTH),
        (roof_huts.flue, np.abs(luck - 0.5) < _FLUES / 2, 0.6),
    ):
        own = bays.only(allowed & chosen)
        back = 0.4 + (own.run - depth - 0.4) * draw(own.ids, "hut place")
        wide, high = (
            0.8 + 0.5 * draw(own.ids, "hut width"),
            0.8 + 0.25 * draw(own.ids, "hut height"),
        )
        plaster = (0.55 * built.styled.tint[own.rows] + _LIME) * wide[:, None]
        scale = wide, 1, high
        fittings.add(maker, own.spots(back), far=maker, scale=scale, wall=plaster, paint=own.tint)
        taken |= allowed & chosen
    return taken


def _dormers(
    built: SurveyedBuildings, bays: _Bays, knee: float, size: float, fittings: Fittings
) -> None:
    styled, rows = built.styled, bays.rows
    near = fittings.close[rows]  # a far dormer is made for a pitch of 1, and stretched
    steps = np.where(near, np.minimum(bays.pitch, 1.5), 1) * roof_windows.PITCH_STEPS
    fittings.add(
        roof_windows.dormer,
        bays.spots(knee / bays.pitch),
        styled.roof.rule.dormer_forms[rows],
        styled.roof.surface[rows],
        steps.astype(np.int64),
        far=roof_windows.far_dormer,
        scale=(size, size / np.where(near, 1, bays.pitch), size),
        wall=styled.style.joinery[rows],
        paint=bays.tint,
    )


def _on_mansards(built: SurveyedBuildings, fittings: Fittings) -> None:
    """Adds a dormer over each bay of the open walls of mansarded buildings."""
    buildings, styled, footprints = built.buildings, built.styled, built.buildings.footprints
    mansard = (styled.roof.form == RoofForm.MANSARD)[footprints.owner]
    sides = np.flatnonzero(mansard & ~np.isfinite(built.walls.neighbour))
    ends, counts = footprints.sides[sides], built.walls.bays[sides]
    (length, along, outward), own = faces.frames(ends), owners(counts)
    x, rows = (ranks(counts) + 0.5) * (length / counts)[own], footprints.owner[sides[own]]
    foot = (buildings.level + buildings.height - buildings.storey)[rows] + _MANSARD_SILL
    plan = ends[own, 0] + along[own] * x[:, None] - 0.1 * outward[own]
    roomy = np.minimum(x, length[own] - x) > massing.LEAN + 0.1
    spots = Spots(rows, faces.at_height(plan, foot), along[own]).only(roomy)
    rows = spots.row
    size = np.minimum(buildings.storey[rows] / 3.1, 1.1)
    fittings.add(
        roof_windows.mansard_dormer,
        spots,
        styled.roof.rule.dormer_forms[rows],
        far=roof_windows.far_mansard_dormer,
        scale=(1, 1, size),
        wall=styled.style.joinery[rows],
        paint=styled.roof.tint[rows],
    )
