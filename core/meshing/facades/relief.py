"""Gives walls their relief: cornices, copings, courses, corners, piers, timbers and downpipes."""

import numpy as np

from ...geometry.ragged import owners, ranks
from ...model import facade_measures as measures
from ...model.facade_measures import Feature
from ...model.looks.facade_rules import Cornice
from ...model.looks.roof_rules import RoofForm
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from ..buildings import massing
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..modules import mouldings
from ..modules.fittings import Fittings, Spots
from . import description
from .description import Cells, Facades
from .planes import JETTY, Kind

_COPING = 0.32  # m across a parapet
_UNDER_EAVES = 0.2  # m; the most by which a cornice stands out under a pitched roof
_TOWER = 8  # floors from which piers are in the colour of the wall
# The floors from beam to beam, the metres from post to post or 0 for none, and the depth in metres.
_FRAMES = ((1, 0, 0.25), (1, 0, 0.55), (1, 7.5, 0.3), (2, 4.8, 0.4), (3, 9.5, 0.45), (4, 3.2, 0.4))
_ZINC = (0.13, 0.135, 0.14)
_POST = 0.8  # m wide
_SPACING = {Cornice.DENTILS: 1.0, Cornice.BRACKETS: 0.85}  # m along a cornice


def edges(
    built: SurveyedBuildings, tier: massing.Tier, fittings: Fittings, *, corniced: Array
) -> list[faces.Faces]:
    """Returns the copings along a tier's walls, and the cornices of `corniced` buildings."""
    styled, own, found = built.styled, tier.rings.owner, []
    row, wall = tier.rows[own], tier.rings.sides
    form, tint = styled.roof.form[row], description.colours(built)[row, 0]
    eaves = built.buildings.level[row] + massing.wall_tops(built, tier)[own]

    def strip(chosen: Array, *profile: tuple[Array, Array]) -> None:
        rails = [faces.at_height(sides[chosen], z[chosen, None]) for sides, z in profile]
        for one, other in zip(rails, rails[1:], strict=False):
            quads = faces.between(one, other)
            found.append(faces.uniform(quads, Surface.TRIM, row[chosen], cb_tint=tint[chosen]))

    inner, parapet = tier.rings.offset(-_COPING).sides, eaves + massing.PARAPET
    strip(form == RoofForm.FLAT, (wall, parapet), (inner, parapet), (inner, eaves))
    kind = styled.facade.cornices[row] * corniced[row]
    exposed = ~np.isfinite(built.walls.neighbour[tier.sides])
    exposed &= (
        ~built.buildings.attached[row] | built.walls.street[tier.sides] | (tier.bottom[own] > 0)
    )
    exposed |= built.walls.door[tier.sides] >= 0
    depth = styled.facade.cornice_depth[row] * (exposed & (kind > Cornice.NONE))
    pitched = (form != RoofForm.FLAT) & (form != RoofForm.MANSARD)
    depth = np.where(pitched, np.minimum(depth, _UNDER_EAVES), depth)
    if not (has := depth > 0).any():
        return found
    top = eaves + np.select([pitched, form == RoofForm.FLAT], [-0.16, 0.62], 0.16)
    soffit, outer = top - 0.08 - 0.2 * depth, tier.rings.offset(depth).sides
    bed = np.where(kind == Cornice.PLAIN, 0.5, 0.0) * depth
    strip(has, (wall, soffit - bed - 0.04), (outer, soffit), (outer, top), (wall, top + 0.05))
    length, along, _ = faces.frames(wall)
    for cornice, maker in (
        (Cornice.DENTILS, mouldings.dentils),
        (Cornice.BRACKETS, mouldings.bracket),
    ):
        counts = np.rint(length / _SPACING[cornice]).astype(np.int64)
        counts *= has & (kind == cornice) & fittings.close[row]
        side = owners(counts)
        step = (length / counts.clip(1))[side]
        plan = wall[side, 0] + along[side] * ((ranks(counts) + 0.5) * step)[:, None]
        spots, deep = (
            Spots(row[side], faces.at_height(plan, soffit[side]), along[side]),
            depth[side],
        )
        toothed = cornice == Cornice.DENTILS
        fittings.add(
            maker, spots, scale=(step if toothed else 1, deep, deep * (0.7 if toothed else 0.9))
        )
    return found


def _foot(facades: Facades) -> Array:
    """Returns the height at which upright relief begins: over any shops, or else on the ground."""
    low = np.maximum(facades.ground.min(axis=1) - 0.3, facades.planes.bottom)
    return np.where(facades.shop, facades.storey, low)


def fit_courses(facades: Facades, near: Array, fittings: Fittings) -> None:
    """Adds a string course under every upper floor of some facades, or only over a marked base."""
    every, based = (
        facades.has(Feature.COURSES),
        facades.has(Feature.RUSTICATED) | facades.has(Feature.DARK_BASE),
    )
    facade, floor = facades.floors(near & (every | based))
    z = floor * facades.storey[facade]
    own = (floor > 0) & (every[facade] | (floor == 1)) & (z > facades.door_top[facade])
    own &= ~facades.shop[facade] | (floor > 1)
    facade, length = facade[own], facades.frames[0][facade[own]]
    spots = facades.spots(facade, length / 2, z[own])
    fittings.add(mouldings.string_course, spots, scale=(length + 0.08, 1, 1))


def fit_corners(facades: Facades, near: Array, fittings: Fittings, *, trimmed: Array) -> None:
    """Adds quoins or pilasters at both ends of some facades. `trimmed` ones get a capital too."""
    length, foot, eaves = facades.frames[0], _foot(facades), facades.planes.eaves
    for right in (0, 1):
        own = np.flatnonzero(near & facades.has(Feature.QUOINS))
        low = np.ceil(foot[own] / (2 * measures.QUOIN)) * 2 * measures.QUOIN
        pairs = ((eaves[own] - low) // (2 * measures.QUOIN)).astype(np.int64).clip(max=400)
        own, low, pairs = (each[pairs > 0] for each in (own, low, pairs))
        fittings.add(mouldings.quoins, facades.spots(own, right * length[own], low), pairs, right)
        own = np.flatnonzero(near & facades.has(Feature.PILASTERS) & (eaves > foot + 1))
        wide = np.where(trimmed[own], measures.CORNER, measures.TIMBER)
        x = length[own] - wide / 2 + 0.02 if right else wide / 2 - 0.02
        scale = wide + 0.04, np.where(trimmed[own], 0.09, 0.03), (eaves - foot)[own]
        fittings.add(mouldings.pier, facades.spots(own, x, foot[own]), 0, scale=scale)
        spots = facades.spots(own, x, eaves[own] - 0.3).only(trimmed[own])
        fittings.add(mouldings.capital, spots, scale=(measures.CORNER + 0.04, 1, 1))


def fit_piers(
    built: SurveyedBuildings, facades: Facades, allowed: Array, fittings: Fittings
) -> None:
    """Adds pilasters or fins between the bays. They shape a tower from afar, so all have them."""
    styled, planes = built.styled, facades.planes
    row, gap = planes.row, facades.bay - facades.window[:, 0]
    glass, tall = styled.wall[row] == Surface.CURTAIN_WALL, built.buildings.floors[row] >= _TOWER
    chosen = (
        styled.facade.piers[row] & ~facades.party & ~facades.shutters & (planes.kind < Kind.GABLE)
    )
    chosen &= ~(glass & styled.facade.frame[row])
    chosen &= (facades.front | tall | ~built.buildings.attached[row]) & (glass | (gap > 0.5))
    facade, column = facades.columns(chosen & allowed)
    every = np.where(glass, 1 + 3 * draw(built.buildings.id, "fins")[row], 1).astype(np.int64)
    own = (column > 0) & (column % every[facade] == 0)
    facade, column = facade[own], column[own]
    based = (planes.kind == Kind.GROUNDED) & (facades.floor_count > 2)
    foot = np.where(based, np.maximum(facades.storey, _foot(facades)), _foot(facades))[facade]
    top = np.where(tall, planes.top + 0.02, planes.eaves - 0.2)[facade]
    facade, column, foot, top = (each[top > foot] for each in (facade, column, foot, top))
    coat = np.where(glass, 2, tall | (styled.wall[row] == Surface.BRICK))[facade]
    wide = np.where(glass, 0.12, np.minimum(0.45 * gap, 0.55))[facade]
    deep = np.where(tall, 0.32, 0.11)[facade]
    spots = facades.spots(facade, column * facades.bay[facade], foot)
    fittings.add(
        mouldings.pier, spots, coat, far=mouldings.distant_pier, scale=(wide, deep, top - foot)
    )


def fit_frames(
    built: SurveyedBuildings, facades: Facades, allowed: Array, fittings: Fittings
) -> None:
    """Adds the solid beams and posts in front of some curtain walls, at any distance.

    A beam covers the spandrel of every floor, or of every few. Posts divide a wall evenly.
    """
    styled, planes, length = built.styled, facades.planes, facades.frames[0]
    row, ids = planes.row, built.buildings.id
    framed = styled.facade.frame[row] & (styled.wall[row] == Surface.CURTAIN_WALL) & allowed
    framed &= ~facades.party & (planes.kind < Kind.GABLE)
    if not framed.any():
        return
    floors, span, deep = among(_FRAMES, draw(ids, "frame"))[row].T

    facade, floor = facades.floors(framed)
    z, thick = floor * facades.storey[facade], facades.window[facade, 2].clip(0.3)
    own = (floor > 0) & (floor % floors[facade] == 0) & (z > planes.bottom[facade] - 0.01)
    facade, z, thick = (each[own & (z + thick < planes.top[facade])] for each in (facade, z, thick))
    spots = facades.spots(facade, length[facade] / 2, z - 0.02)
    # Each is a little longer than its wall, so that two close the corner between them.
    scale = length[facade] + deep[facade], deep[facade], thick
    fittings.add(mouldings.pier, spots, 0, far=mouldings.distant_beam, scale=scale)

    posted = framed & (span > 0) & (length > _POST * 4)
    spans = np.maximum(np.rint(length / np.maximum(span, 1)), 1).astype(np.int64)
    facade, number = owners((spans + 1) * posted), ranks((spans + 1) * posted)
    foot = np.where(planes.kind == Kind.GROUNDED, facades.storey, planes.bottom)[facade]
    x = _POST / 2 + number * (length[facade] - _POST) / spans[facade]
    size = _POST, deep[facade] + 0.06, np.maximum(planes.top[facade] - foot, 0.1)
    spots = facades.spots(facade, x, foot)
    fittings.add(mouldings.pier, spots, 0, far=mouldings.distant_pier, scale=size)


def fit_downpipes(
    built: SurveyedBuildings, facades: Facades, near: Array, fittings: Fittings
) -> None:
    """Adds a rainwater pipe at the left end of some long walls that reach the ground."""
    planes = facades.planes
    own = near & built.styled.facade.downpipes[planes.row] & (planes.kind == Kind.GROUNDED)
    own = np.flatnonzero(
        own & ~facades.party & (facades.frames[0] > 5) & (facades.floor_count < 10)
    )
    drop = planes.eaves[own] - np.where(
        facades.shop[own], facades.storey[own], facades.ground[own, 0] - 0.1
    )
    own, drop = own[drop > 2], drop[drop > 2]
    floors = np.rint(drop / 3).astype(np.int64)
    spots = facades.spots(own, np.full(len(own), 0.14), planes.eaves[own], 0.03)
    white = built.styled.domestic[spots.row, None]
    paint = np.where(white, description.colours(built)[spots.row, 0], _ZINC)
    fittings.add(mouldings.downpipe, spots, floors, scale=(1, 1, drop / (3 * floors)), paint=paint)


def fit_timbers(facades: Facades, cells: Cells, near: Array, fittings: Fittings) -> None:
    """Raises the beams of near timber frames, just where the shader draws them."""
    framed, thick = near & facades.has(Feature.TIMBERING), measures.TIMBER

    cells = cells.only(framed[cells.facade])
    facade, bay, storey = cells.facade, facades.bay[cells.facade], facades.storey[cells.facade]
    floor, none = cells.floor * storey, 0 * bay
    high = np.minimum(storey, facades.planes.top[facade] - floor)
    last, whole = cells.column == facades.bays[facade] - 1, high > storey - 0.01
    glazed = cells.width > 0
    panel, braced = np.where(glazed, cells.sill - floor, storey), glazed | whole
    # Each row says which cells have a beam, where its middle is, what it spans across and up, and
    # how far it stands out. No two that cross stand out equally far.
    for own, x, z, across, up, out in (
        (slice(None), cells.x - bay / 2, floor + high / 2, none, high, 0.034),
        (last, cells.x + bay / 2, floor + high / 2, none, high, 0.034),
        (slice(None), cells.x, floor + thick / 2, bay, none, 0.045),
        (whole, cells.x, floor + storey - thick / 2, bay, none, 0.04),
        (glazed, cells.x, cells.sill - 0.06, bay, none, 0.028),
        (glazed, cells.x, cells.head + 0.06, bay, none, 0.028),
        (braced, cells.x, floor + panel / 2, bay, panel, 0.024),
        (braced, cells.x, floor + panel / 2, bay, -panel, 0.02),
    ):
        scale = np.hypot(across, up)[own], out, thick * (0.72 if out < 0.03 else 1)
        spots = facades.spots(facade[own], x[own], z[own])
        fittings.add(mouldings.beam, spots, scale=scale, tilt=np.arctan2(up, across)[own])
    fit_joists(facades, framed, fittings)


def fit_joists(facades: Facades, framed: Array, fittings: Fittings) -> None:
    """Adds the ends of the joists under the jetties among some facades."""
    length = facades.frames[0]
    own = np.flatnonzero(framed & (facades.planes.kind == Kind.JETTIED) & ~facades.party)
    counts = np.rint(length[own] - 2 * JETTY).astype(np.int64).clip(0)
    own = np.repeat(own, counts)
    x = (length[own] - np.repeat(counts, counts)) / 2 + ranks(counts) + 0.5
    fittings.add(mouldings.joists, facades.spots(own, x, facades.planes.bottom[own]))
