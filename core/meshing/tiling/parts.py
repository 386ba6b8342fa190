"""The meshes and instances that one task makes, and how its meshes are sent."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from ...geometry.random_kernels import uniform_by_id
from ...model.tiles import COLOURS, GREY, Scatter, Stub, Tile, face_ids
from ...records import Array, digest
from ..buildings import walls
from ..life.strolls import Stroll
from ..modules.fittings import Placed
from ..salts import BuildingSalt
from ..terrain.cover import SiteGrounds

NO_FLUES = np.empty((0, 4))


@dataclass(frozen=True)
class Dressing:
    """Instances on buildings, whose models are numbered within one part only."""

    scatter: Scatter
    attributes: dict[str, Array]  # with a row for each instance
    models: list[Any]  # what each number stands for: a module, a sign's text or a piece of a kit

    @classmethod
    def of(cls, built: walls.SurveyedBuildings, placed: Placed, models: list[Any]) -> "Dressing":
        """Returns instances that come and go with their buildings, and have their colours."""
        buildings = built.buildings
        ages = np.stack([buildings.built, buildings.replaced], axis=1, dtype="f4")
        marks = built.styled.asked.marks() | {"cb_wear": built.styled.wear}
        return cls.on(buildings.id, ages, marks, placed, models)

    @classmethod
    def on(
        cls, ids: Array, ages: Array, marks: dict[str, Array], placed: Placed, models: list[Any]
    ) -> "Dressing":
        """Returns instances on any owners, given the id, the (n, 2) ages and attributes of each."""
        row = placed.row
        draw, ages = uniform_by_id(ids, BuildingSalt.SHADER_RANDOM)[row], ages[row]
        attributes = {name: placed.colours[:, slot] - GREY for slot, name in enumerate(COLOURS)}
        attributes |= {"cb_building": face_ids(ids)[row]} | {
            n: each[row] for n, each in marks.items()
        }
        scatter = Scatter(
            placed.positions, placed.rotations, placed.scales, placed.model, draw, ages
        )
        return cls(scatter, attributes, models)


@dataclass(frozen=True)
class Part:
    """What one task makes: a square of ground or of buildings, a site, or some surroundings."""

    tiles: list[Tile]
    scatters: dict[str, Scatter] = field(default_factory=dict)  # by kind
    corner: Array | None = None  # the south-west one of its square, in m; surroundings have none
    lots: tuple[Array, walls.Lots] | None = None  # for buildings: their ids, and their lots
    dressings: dict[str, Dressing] = field(default_factory=dict)  # by kind
    grounds: SiteGrounds | None = None  # for a site
    label: str = ""  # names the dressings of some buildings, or of a site
    flues: Array = field(default_factory=NO_FLUES.copy)  # (n, 4): each chimney's top, and its age
    walks: tuple[Stroll, ...] = ()  # of a park
    # `deliver` fills in these two.
    stubs: tuple[Stub, ...] = ()  # in place of the tiles that were sent
    scatter_digests: dict[str, str] = field(default_factory=dict)  # by kind


Task = Callable[[], Part]


class TileSink(Protocol):
    """Takes tiles as soon as they are made, so that Blender can work on them meanwhile."""

    @property
    def shown(self) -> frozenset[str]:
        """The digests of the tiles and the instancers that the scene already has."""

    def post_tiles(self, tiles: Iterable[Tile]) -> None:
        """Sends those of the tiles that the scene lacks."""


def deliver(task: Task, outbox: TileSink | None) -> Part:
    """Does a task, and returns its part with nothing empty in it and a digest for each scatter.

    With an outbox the tiles are sent at once, and the part keeps only their stubs.
    """
    part = task()
    tiles = [tile for tile in part.tiles if len(tile.sizes)]
    scatters = {kind: scatter for kind, scatter in part.scatters.items() if len(scatter.model)}
    digests = {kind: digest(scatter) for kind, scatter in scatters.items()}
    digests |= {
        kind: digest(each.scatter, each.attributes) for kind, each in part.dressings.items()
    }
    part = replace(part, tiles=tiles, scatters=scatters, scatter_digests=digests)
    if outbox is None:
        return part
    outbox.post_tiles(tiles)
    return replace(part, tiles=[], stubs=tuple(tile.stub for tile in tiles))
