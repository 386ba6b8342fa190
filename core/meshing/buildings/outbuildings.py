"""Makes garages, sheds, annexes and workshops, each of a few faces, in its building's materials."""

import numpy as np

from ...geometry import id_lookup
from ...geometry.random_kernels import uniform_by_id
from ...model import facade_measures as measures
from ...model.facade_measures import Feature
from ...model.looks.entries import colours
from ...model.looks.facade_rules import Head
from ...model.looks.roof_rules import RoofForm
from ...model.sites import Structure, Structures
from ...model.tiles import BUILT, Surface, Tile, face_ids
from ...records import Array
from ...roads.grading import Grading
from .. import faces
from ..salts import BuildingSalt
from . import outbuilding_trim, walls
from .choices import among, draw

_FOUNDATION = 3.0  # m below the lowest ground
_SKIRT = 0.4  # m below the floor, where the wall meets its footing
_FOOTING = (0.3, 0.27, 0.22)
_FIRST_SHEETS = 1920  # the year from which a house may have outbuildings under felt or metal
_STOREY, _BAY = 2.8, 2.9  # m
_WINDOW = (1.0, 1.15, 0.95)  # its width, its height and that of its sill, in m
_EAVES = 0.35  # m
_BOARDS = colours("5a4632 6b5a44 3f3a33 4a5240 7a6a55 5b3a2c")
_FELT = colours("3c3b3a 4a4845 56544f 47504a 65625c")
_DOORS = colours("b9b7b0 8d8f8e 4d3a2a 33433a c9c6bd")


def make(
    every: Structures,
    built: walls.SurveyedBuildings,
    grading: Grading,
    name: str,
    origin: Array,
    *,
    trimmed: bool,
) -> Tile:
    """Returns one mesh of those structures that stand on the lots of the `built` buildings.

    If they are `trimmed`, their roofs get boards and their annexes porches.
    """
    hosts = built.buildings
    host = id_lookup.rows_of(every.parcel, hosts.parcel)
    own, host = every.only(host >= 0), host[host >= 0]
    quads, styled, rows = (
        own.footprints.points.reshape(-1, 4, 2),
        built.styled,
        np.arange(len(host)),
    )
    terrace = np.where(built.lots.terraced, hosts.level, np.nan)[host, None]
    ground = walls.terraced(grading.heights(own.footprints.points)[2].reshape(-1, 4), terrace)
    is_garage, lived_in = own.kind == Structure.GARAGE, own.kind >= Structure.ANNEXE
    floor = np.where(is_garage, ground[:, :2].mean(axis=1), ground.mean(axis=1) + 0.1)
    floor = np.maximum(floor, ground.max(axis=1) - 0.6)

    boarded = draw(own.id, "boarded") < np.where(own.kind == Structure.SHED, 0.8, 0.15 * ~lived_in)
    plain = np.isin(styled.wall[host], (Surface.CURTAIN_WALL, Surface.PANEL))
    wall = np.select([boarded, plain], [Surface.SIDING, Surface.RENDER], styled.wall[host])
    tint = np.where(
        boarded[:, None], among(_BOARDS, draw(own.id, "boards")), 0.9 * styled.tint[host]
    )
    tiled = np.isin(styled.roof.form[host], (RoofForm.GABLED, RoofForm.HIPPED))
    tiled &= draw(own.id, "tiled") < np.choose(own.kind, (0.45, 0.85, 0.95, 0.5))
    tiled |= (styled.date[host] < _FIRST_SHEETS) & (styled.roof.surface[host] != Surface.FLAT_ROOF)
    roofing = np.where(tiled, styled.roof.surface[host], Surface.METAL_ROOF)
    shade = np.where(tiled[:, None], styled.roof.tint[host], among(_FELT, draw(own.id, "felt")))
    pitch = np.where(tiled, np.minimum(styled.roof.rule.pitch[host], 0.7), 0.16)

    upright = faces.around(quads, floor - _SKIRT, floor + own.height)
    footing = faces.around(quads, ground.min(axis=1) - _FOUNDATION, floor - _SKIRT)
    uv, side = faces.from_foot(upright), np.repeat(rows, 4)
    uv[..., 1] = upright[..., 2] - floor[side, None]
    homely = styled.domestic[host]
    paints = (
        np.stack([styled.style.trim, styled.style.joinery, styled.style.accent], 1)[host] * 0.85
    )
    windows = _windows(own, uv[:, 1, 0], paints, homely, styled.facade.windows[host])
    slopes, gables = _roofs(quads, floor + own.height, pitch)
    twice = np.repeat(rows, 2)
    parts = [
        faces.uniform(upright, wall[side], side, uv, cb_tint=tint[side], **windows),
        faces.uniform(footing, Surface.RETAINING_WALL, side, cb_tint=_FOOTING),
        faces.uniform(gables, wall[twice], twice, cb_tint=tint[twice]),
        faces.uniform(slopes, roofing[twice], twice, cb_tint=shade[twice]),
        _doors(own, quads, floor, modern=styled.roof.year[host] >= walls.FIRST_GARAGES),
    ]
    if trimmed:
        boards = np.where((homely & ~boarded)[:, None], 0.8 * paints[:, 0], 0.5 * tint)
        coats = np.stack([tint, boards, shade], axis=1)
        homes = (own.kind == Structure.ANNEXE) & ~boarded
        parts += outbuilding_trim.make(own.id, slopes, upright, floor, coats, homes=homes & homely)
    columns = {
        "cb_building": face_ids(own.id),
        "cb_use": built.use[host].astype(np.int32),
        "cb_floors": own.floors.astype(np.int32),
        "cb_random": uniform_by_id(own.id, BuildingSalt.SHADER_RANDOM),
        "cb_wear": styled.wear[host],
        **{name: values[host] for name, values in styled.asked.marks().items()},
        BUILT: hosts.built[host].astype(np.float32),
    }
    return faces.seal(faces.pack(name, "buildings", origin, parts, columns, uv=True))


def _windows(
    own: Structures, length: Array, paints: Array, homely: Array, kinds: Array
) -> dict[str, Array]:
    """Returns the attributes of each structure's four walls, whose `length` is in metres.

    A structure has its house's `paints` and kind of window, and its casings if that is `homely`.
    """
    side, bays = np.repeat(np.arange(len(own.id)), 4), np.rint(length / _BAY).clip(1)
    kind, none = own.kind[side], 0 * length
    glazed = (kind == Structure.ANNEXE) | (kind > Structure.ANNEXE) & (
        np.arange(len(side)) % 2 == 0
    )
    cased = (
        (Head.SURROUND << measures.HEAD_BIT) + (1 << Feature.PILASTERS) + (1 << Feature.DOMESTIC)
    )
    code = np.where(homely[side] & (kind > Structure.SHED), cased, 1 << Feature.IRREGULAR)
    return {
        "cb_bay": np.stack([length / bays, none + _STOREY, none], axis=1),
        "cb_window": np.outer(glazed, _WINDOW),
        "cb_rows": np.outer(own.height[side], (0, 1, 0)),
        "cb_rhythm": np.stack([bays, none, none], axis=1),
        "cb_dressing": np.stack([code + kinds[side], none, none], axis=1),
        "cb_colours": measures.packed_colours(paints)[side],
    }


def _roofs(quads: Array, eaves: Array, pitch: Array) -> tuple[Array, Array]:
    """Returns two slopes and two gables for each rectangle, with its ridge along the longer way."""
    width, depth = (np.linalg.norm(quads[:, n] - quads[:, 0], axis=1) for n in (1, 3))
    quads = np.where((depth > width)[:, None, None], np.roll(quads, -1, axis=1), quads)
    span, (a, b, c, d) = np.minimum(width, depth), quads.transpose(1, 0, 2)
    along = (b - a) / np.maximum(width, depth)[:, None] * _EAVES
    across, peak = (d - a) / span[:, None] * _EAVES, eaves + pitch * span / 2
    low, start, end = eaves - pitch * _EAVES + 0.02, (a + d) / 2, (b + c) / 2
    at = faces.at_height
    ridge = at(start - along, peak + 0.02), at(end + along, peak + 0.02)
    slopes = (
        (at(a - along - across, low), at(b + along - across, low), ridge[1], ridge[0]),
        (at(c + along + across, low), at(d - along + across, low), ridge[0], ridge[1]),
    )
    gables = (
        (at(d, eaves), at(a, eaves), at(start, peak)),
        (at(b, eaves), at(c, eaves), at(end, peak)),
    )
    return (
        np.array(slopes).transpose(2, 0, 1, 3).reshape(-1, 4, 3),
        np.array(gables).transpose(2, 0, 1, 3).reshape(-1, 3, 3),
    )


def _doors(own: Structures, quads: Array, floor: Array, *, modern: Array) -> faces.Faces:
    """Returns a door on the front of each garage and shed. Before cars, both are of boards."""
    length, along, outward = faces.frames(quads[:, :2])
    is_garage, rows = own.kind == Structure.GARAGE, np.flatnonzero(own.kind <= Structure.GARAGE)
    half = np.where(is_garage, length / 2 - 0.3, 0.45)[:, None, None] * [[-1], [1]]
    ends = (quads[:, :2].mean(axis=1) + 0.03 * outward)[:, None] + half * along[:, None]
    leaves = faces.upright(
        ends, floor[:, None] - 0.4, (floor + np.minimum(own.height - 0.2, 2.1))[:, None]
    )
    painted = is_garage & modern
    shade = draw(own.id, "door")
    tint = np.where(painted[:, None], among(_DOORS, shade), 0.6 * among(_BOARDS, shade))
    surface = np.where(painted, Surface.SIDING, Surface.METAL)
    return faces.uniform(leaves[rows], surface[rows], rows, cb_tint=tint[rows])
