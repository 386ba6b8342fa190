"""Image materials in place of CityBrush's shaders, and UVs for them.

An engine's importer keeps an image on a material, but not a tint on a face. So each patterned
surface gets a few variants, in its most common colours and windows; and all plain colours are
pixels of one palette.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from PIL import Image

from ....core.geometry.clustering import k_means, nearest
from ....core.geometry.ragged import offsets, owners
from ....core.model import srgb
from ....core.model.facade_measures import REVEALS
from ....core.model.tiles import Surface
from ....core.records import Array
from ...render import materials
from ...wrappers import compat, mesh_faces
from ...wrappers.mesh_faces import MeshFaces
from ...wrappers.nodes import Nodes
from . import swatches
from .swatches import Swatch

_BAYS = 4  # across a facade's image, which is as many floors high
_BAY, _STOREY = 3.0, 3.2  # m, as they are rendered
_LEVELS = 32  # of each channel in the palette
_PALETTE = (256, 128)  # pixels
_LAND_SCALE = 8  # times the size of other images
_UV, _SHARP = ("UVMap", "FLOAT2", "CORNER"), ("sharp_face", "BOOLEAN", "FACE")
_WALLS = tuple(REVEALS)
_MOST_FACADES = 8


class _Pattern(NamedTuple):
    """Says how a patterned surface is baked."""

    size: tuple[float, float]  # m in u and v, after which it repeats
    first_v: float  # m
    colours: int  # how many variants it gets at the most


class _Trait(IntEnum):
    """The columns by which faces are compared, each scaled to how much it shows."""

    RED = 0  # the square root of the tint, as are the next two
    GREEN = auto()
    BLUE = auto()
    WINDOW_WIDTH = auto()  # half of its share of the bay
    WINDOW_HEIGHT = auto()  # half of its share of the storey, as is the next
    SILL = auto()
    SHUTTERS = auto()  # 1/6 with them, and 0 without


class _Strip(IntEnum):
    """The parts of a wall, from the bottom up."""

    PLINTH = 0
    SHOPFRONT = auto()
    WINDOWS = auto()
    PARAPET = auto()


_COLOUR = slice(_Trait.RED, _Trait.BLUE + 1)
_WINDOW = slice(_Trait.WINDOW_WIDTH, _Trait.SILL + 1)
_PATTERNS = {
    Surface.ASPHALT: _Pattern((14.0, 15.2), -14.6, 1),
    Surface.PAVEMENT: _Pattern((9.0, 9.0), 0.0, 1),
    Surface.EARTH: _Pattern((12.0, 12.0), -13.5, 1),
    Surface.COBBLES: _Pattern((12.0, 12.0), 1.0, 1),
    Surface.SETTS: _Pattern((4.5, 4.6), 1.0, 1),
    Surface.FLAGSTONES: _Pattern((7.6, 7.2), 0.0, 1),
    Surface.RETAINING_WALL: _Pattern((12.0, 12.0), 0.0, 1),
    Surface.GARDEN: _Pattern((14.0, 14.0), 0.0, 4),
    Surface.YARD: _Pattern((12.0, 12.0), 0.0, 2),
    Surface.PLAZA: _Pattern((7.2, 7.2), 0.0, 1),
    Surface.CAR_PARK: _Pattern((13.0, 16.5), 0.0, 1),
    Surface.TILES: _Pattern((5.2, 5.1), 0.0, 4),
    Surface.SLATE: _Pattern((5.04, 4.8), 0.0, 3),
    Surface.METAL_ROOF: _Pattern((9.0, 9.0), 0.0, 3),
    Surface.FLAT_ROOF: _Pattern((12.0, 12.0), 0.0, 3),
    Surface.RAILING: _Pattern((1.04, 1.0), 0.0, 1),
}
_WATER = (0.012, 0.04, 0.055)
_SUNLIT = (1.5, 1.55, 1.0)  # times a leaf's tint, for the light that comes through it
PAINTS = (
    (0.7, 0.7, 0.68),
    (0.015, 0.015, 0.02),
    (0.25, 0.26, 0.27),
    (0.3, 0.02, 0.015),
    (0.02, 0.05, 0.16),
)
# These are left out, since they would be opaque or blank. Behind a plate lies a modelled one.
_CLEAR = (Surface.FOAM, Surface.SHOP_GLASS, Surface.CONTACT_SHADOW, Surface.NUMBER_PLATE)
_GLOSSY = (Surface.WATER, Surface.CURTAIN_WALL)
_WEATHERING = 0.93  # a blank wall's brightness, as a share of its tint


@dataclass(frozen=True)
class _Variants:
    """The image materials of one surface, and the traits that each was rendered with."""

    traits: Array  # a row for each variant, with the columns of _Trait
    materials: list[bpy.types.Material]

    def nearest(self, traits: Array) -> Array:
        """Returns the row of the variant that is most like each row of traits."""
        return nearest(traits, self.traits)


def _cluster_centres(rows: Array, count: int) -> Array:
    """Returns the centres of at most `count` clusters of rows, by k-means (Lloyd 1982).

    Each new cluster starts at a row that is far from all centres so far.
    """
    rows = rows[:: len(rows) // 20_000 + 1]
    centres = rows.mean(axis=0, keepdims=True)
    for _ in range(count - 1):
        away = ((rows - centres[nearest(rows, centres)]) ** 2).sum(axis=1)
        if away.mean() < 1e-4:
            break
        centres = np.vstack([centres, rows[np.argsort(away)[int(0.97 * len(away))]]])
        centres, mass = k_means(rows, np.ones(len(rows)), centres, rounds=6)
        centres = centres[mass > 0]
    return centres


def _surfaces(mesh: MeshFaces) -> Array:
    """Returns each face's Surface, with parks as gardens, or -1 for a material of the artist's."""
    found = np.array([materials.surface_of(each) for each in mesh.materials])[mesh.material]
    return np.where(found == Surface.PARK, Surface.GARDEN, found)


def is_painted(mesh: MeshFaces) -> bool:
    """Returns whether a mesh has car paint, and so needs a copy for each of `PAINTS`."""
    return Surface.CAR_PAINT in _surfaces(mesh)


def _face_vectors(mesh: MeshFaces, name: str) -> Array:
    """Returns a vector attribute as (faces, 3), or zeros if the mesh lacks it."""
    found = mesh.get(name)
    return np.zeros((len(mesh.sizes), 3), np.float32) if found is None else found


def _traits(mesh: MeshFaces) -> Array:
    """Returns a row for each face, with the columns of `_Trait`."""
    bay, window = np.maximum(_face_vectors(mesh, "cb_bay"), 0.1), _face_vectors(mesh, "cb_window")
    shape = window / bay[:, [0, 1, 1]] / 2
    _, _, shutters = _face_vectors(mesh, "cb_rows").T
    return np.column_stack([np.sqrt(_face_vectors(mesh, "cb_tint").clip(0)), shape, shutters / 6])


class BakedMaterials:
    """Makes the image materials of one export, and puts them on its meshes.

    Images are saved in `folder`, under names that begin with `prefix`, and a pattern's is `pixels`
    wide. `unit` is the scene's metres per unit. The caller removes the data-blocks listed in
    `made`.
    """

    def __init__(self, folder: Path, prefix: str, pixels: int, unit: float) -> None:
        self._folder, self._prefix, self._pixels, self._unit = folder, prefix, pixels, unit
        self.made: list[bpy.types.ID] = []
        self._variants: dict[int, _Variants] = {}
        self._land: bpy.types.Material | None = None

    def bake(self, every: Iterable[MeshFaces], land: MeshFaces) -> None:
        """Renders the images and makes the materials that some meshes need. Call it once, first.

        `land` is the whole terrain.
        """
        seen: dict[int, list[Array]] = {}
        for mesh in every:
            surface, traits = _surfaces(mesh), _traits(mesh)
            for kind in np.unique(surface).tolist():
                own = traits[
                    (surface == kind)
                    & ((traits[:, _Trait.WINDOW_WIDTH] > 0) | (kind not in _WALLS))
                ]
                seen.setdefault(kind, []).append(own[:: len(own) // 2000 + 1])
        wanted: dict[int, Array] = {}
        for kind, parts in sorted(seen.items()):
            if len(rows := np.concatenate(parts)) and kind in (*_WALLS, *_PATTERNS):
                count = _MOST_FACADES if kind in _WALLS else _PATTERNS[Surface(kind)].colours
                wanted[kind] = _cluster_centres(rows.astype(float), count)
        every_swatch = [self._swatch(Surface(k), row) for k, rows in wanted.items() for row in rows]
        shop = self._swatch(Surface.STONE, np.array([0.6, 0.58, 0.54, 0.2, 0.2, 0.15, 0]))
        shop = replace(
            shop,
            size=(_BAYS * _BAY, _STOREY),
            attributes=shop.attributes | {"cb_bay": (_BAY, _STOREY, 1)},
        )
        images = iter(swatches.render([*every_swatch, shop], self._pixels, self._unit))
        for kind, rows in wanted.items():
            names = (f"{Surface(kind).name.lower()}_{n + 1}" for n in range(len(rows)))
            self._variants[kind] = _Variants(
                rows, [self._material(n, next(images), kind) for n in names]
            )
        self._shop = self._material("shopfront", next(images))
        code = np.arange(_LEVELS**3).reshape(_PALETTE[::-1])
        channels = np.stack([code // _LEVELS**n % _LEVELS for n in (2, 1, 0)], axis=-1)
        colours = np.rint(channels * 255 / (_LEVELS - 1)).astype(np.uint8)
        self._palette = self._material("palette", colours)
        water = 255 * srgb.to_srgb(np.tile(_WATER, (4, 4, 1)))
        self._water = self._material("water", water.astype(np.uint8), Surface.WATER)
        self._low, self._high = (side.reduce(land.points[:, :2]) for side in (np.fmin, np.fmax))
        if Surface.LAND in seen:
            image = swatches.from_above(land, self._low, self._high, _LAND_SCALE * self._pixels)
            self._land = self._material("land", image)

    def _swatch(self, kind: Surface, traits: Array) -> Swatch:
        material = materials.get(kind, self._unit)
        values = {"cb_tint": traits[_COLOUR] ** 2, "cb_random": (traits.sum() * 37 % 1,)}
        if kind in _PATTERNS:
            size, first, _ = _PATTERNS[kind]
            lot = {"cb_lot": (1000, 1000, 100 if kind == Surface.CAR_PARK else 0)}
            return Swatch(material, size, False, (0, first), values | lot)
        facade = {
            "cb_bay": (_BAY, _STOREY, 0),
            "cb_window": 2 * traits[_WINDOW] * (_BAY, _STOREY, _STOREY),
            "cb_rows": (-100, 1000, float(traits[_Trait.SHUTTERS] > 1 / 12)),
        }
        return Swatch(material, (_BAYS * _BAY, _BAYS * _STOREY), True, (0, 0), values | facade)

    def _material(self, name: str, pixels: Array, kind: int = -1) -> bpy.types.Material:
        """Saves an image, given bottom row first, and returns a new material that shows it."""
        path, clear = self._folder / f"{self._prefix}_{name}.png", kind == Surface.RAILING
        self._folder.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.ascontiguousarray(pixels[::-1, :, : 3 + clear])).save(path)
        image, material = bpy.data.images.load(str(path)), bpy.data.materials.new(f"cb_{name}")
        self.made += [image, material]
        nodes = Nodes(compat.node_tree(material))
        texture = nodes.add("ShaderNodeTexImage", image=image)
        inputs = {"Base Color": texture[0], "Roughness": 0.15 if kind in _GLOSSY else 1.0}
        inputs["Specular IOR Level"] = 0.5 if kind in _GLOSSY else 0.1
        if clear:
            inputs["Alpha"] = texture[1]
        nodes.add("ShaderNodeOutputMaterial", {0: nodes.add("ShaderNodeBsdfPrincipled", inputs)[0]})
        return material

    def apply(self, mesh: MeshFaces, paint: int = 0) -> MeshFaces:
        """Returns a mesh with the baked materials, one UV map, and none of CityBrush's attributes.

        Faces with a material of the artist's keep it. Car paint takes the colour `PAINTS[paint]`.
        """
        surface, parts = _surfaces(mesh), []
        for kind in np.unique(surface[~np.isin(surface, _CLEAR)]).tolist():
            own = mesh.only(np.flatnonzero(surface == kind))
            if kind < 0:
                kept = {k: v for k, v in own.attributes.items() if not k[0].startswith("cb_")}
                parts.append(replace(own, attributes=kept))
            elif kind == Surface.LAND and self._land:
                uv = (own.points[own.corners, :2] - self._low) / (self._high - self._low)
                parts.append(_with_materials(own, [self._land], 0, uv))
            elif kind == Surface.WATER:
                parts.append(
                    _with_materials(own, [self._water], 0, np.full((len(own.corners), 2), 0.5))
                )
            elif kind not in self._variants or _UV not in own.attributes:
                tint = _face_vectors(own, "cb_tint") * (_SUNLIT if kind == Surface.LEAVES else 1)
                tint = 0 * tint + PAINTS[paint] if kind == Surface.CAR_PAINT else tint
                parts.append(self._plain(own, tint))
            elif kind in _WALLS:
                parts += self._facades(own, self._variants[kind])
            else:
                (size, first, _), variants = _PATTERNS[Surface(kind)], self._variants[kind]
                uv = (own.attributes[_UV] - (0, first)) / size
                parts.append(
                    _with_materials(own, variants.materials, variants.nearest(_traits(own)), uv)
                )
        return mesh_faces.joined(parts)

    def _plain(self, mesh: MeshFaces, tint: Array) -> MeshFaces:
        """Returns a mesh whose faces each show the palette's pixel nearest to their linear tint."""
        red, green, blue = np.rint(srgb.to_srgb(tint) * (_LEVELS - 1)).astype(int).T
        row, column = np.divmod((red * _LEVELS + green) * _LEVELS + blue, _PALETTE[0])
        uv = (np.stack([column, row], axis=1) + 0.5) / _PALETTE
        return _with_materials(mesh, [self._palette], 0, uv[owners(mesh.sizes)])

    def _facades(self, walls: MeshFaces, variants: _Variants) -> list[MeshFaces]:
        """Returns walls cut into strips: plinth, shopfront, floors of windows, and parapet."""
        traits = _traits(walls)
        glazed = (traits[:, _Trait.WINDOW_WIDTH] > 0) & (walls.sizes == 4)
        # A blank wall takes the colour of the variant that its building's others most likely have.
        variant = np.where(
            glazed,
            variants.nearest(traits),
            nearest(traits[:, _COLOUR], variants.traits[:, _COLOUR]),
        )
        if (building := walls.get("cb_building")) is not None and glazed.any():
            ids, first = np.unique(building[glazed], return_index=True)
            row = np.searchsorted(ids, building).clip(max=len(ids) - 1)
            variant = np.where(ids[row] == building, variant[glazed][first][row], variant)
        tint = _WEATHERING * variants.traits[variant, _COLOUR] ** 2
        blank, faces = np.flatnonzero(~glazed), np.flatnonzero(glazed)
        parts = [self._plain(walls.only(blank), tint[blank])]
        corners = walls.starts[faces, None] + np.arange(4)
        points, uv = walls.points[walls.corners[corners]], walls.attributes[_UV][corners]
        bay, (first, last, _) = (
            _face_vectors(walls, "cb_bay")[faces],
            _face_vectors(walls, "cb_rows")[faces].T,
        )
        bottom, top = uv[:, 0, 1], uv[:, 3, 1]
        last = np.clip(last, bottom, top)
        first = np.clip(first, bottom, last)
        _, storey, has_shop = bay.T
        shop = np.clip(np.where((has_shop > 0) & (first < 1), storey, first), first, last)
        cuts = (np.stack([bottom, first, shop, last, top]) - bottom) / np.maximum(
            top - bottom, 1e-6
        )
        for strip in _Strip:
            rows = np.flatnonzero(cuts[strip + 1] - cuts[strip] > 1e-4)
            share = cuts[[strip, strip, strip + 1, strip + 1]].T[rows, :, None]
            place, own = (
                values[rows][:, [0, 1, 1, 0]] * (1 - share) + values[rows][:, [3, 2, 2, 3]] * share
                for values in (points, uv)
            )
            sizes, none = np.full(len(rows), 4), np.zeros(len(rows), int)
            part = MeshFaces(
                place.reshape(-1, 3),
                np.arange(4 * len(rows)),
                sizes,
                offsets(sizes)[:-1],
                [None],
                none,
                {},
            )
            floors = _BAYS if strip == _Strip.WINDOWS else 1
            own = (own / bay[rows, None, :2] / (_BAYS, floors)).reshape(-1, 2)
            if strip == _Strip.SHOPFRONT:
                parts.append(_with_materials(part, [self._shop], 0, own))
            elif strip == _Strip.WINDOWS:
                parts.append(_with_materials(part, variants.materials, variant[faces[rows]], own))
            else:
                parts.append(self._plain(part, tint[faces[rows]]))
        return parts


def _with_materials(
    mesh: MeshFaces, own: list[bpy.types.Material], index: Array | int, uv: Array
) -> MeshFaces:
    """Returns a mesh whose faces take materials by `index`, with only UVs and sharpness left."""
    count = len(mesh.sizes)
    sharp = mesh.attributes.get(_SHARP, np.full(count, not mesh.attributes))
    index = np.broadcast_to(index, count)
    return replace(mesh, materials=own, material=index, attributes={_UV: uv, _SHARP: sharp})
