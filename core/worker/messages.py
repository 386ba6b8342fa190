"""What passes between Blender and the worker.

Each job is a folder. Blender writes the request and sends the folder's path as a line on the
worker's standard input; everything else is a file that the other side polls for. Sent again,
the path tells the worker to remove the folder.
"""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..geometry.raster import Raster
from ..model import serialization
from ..model.city import City
from ..model.design import Design, Paint, Terrain
from ..model.indicators import Measured, Viewing
from ..model.lanes import Lanes
from ..model.notes import Appearing, Difference
from ..model.targets import Findings, Wishes
from ..model.tiles import Model, Tile
from ..runtime import disk, packing

REQUEST, CANCEL = "request", "cancel"
CITY, RESULT = "city", "result"
COMPILED = "compiled.nbx"  # marks a cache that holds the usual kernels
DISK_FAILED = 74  # the exit status of a worker that could not read a request or answer it
TILES = ".tiles"  # the suffix of files that hold some tiles each


@dataclass(frozen=True)
class Request:
    """One job for the worker."""

    design: Design
    previous: City | None
    fresh: bool = False
    # Besides "city" there are "density", for the density model's map, and "measure",
    # "lanes", "envelopes" and "distant", for the previous city's indicators, its lanes, its
    # simplest meshes, and its buildings without close detail.
    task: str = "city"
    viewing: Viewing | None = None  # if the city is to be measured
    wishes: Wishes | None = None  # if solutions are to be searched for
    shown: tuple[str, ...] = ()  # the digests of tiles that the scene has, which are not sent
    # The parts that are left out because the worker has them: "terrain", "mapped", the names of
    # layers, and "previous" or "result" if the previous city is that of the last request.
    omitted: tuple[str, ...] = ()
    defers_motion: bool = False  # whether to leave out what moves, for a later job
    building: int = 0  # the id of the one whose look the task "describe" asks for


@dataclass(frozen=True)
class Result:
    """What the task asked for, or else the reason why there is none."""

    city: City | None = None
    model: Model | None = None
    error: str = ""
    logged: bool = False  # whether the log says more about the error
    density: Raster | None = None
    measured: Measured | None = None
    lanes: Lanes | None = None
    findings: Findings | None = None
    appearing: Appearing | None = None
    difference: Difference | None = None  # from the previous city
    seconds: dict[str, float] = field(default_factory=dict)  # of each stage


@dataclass(frozen=True)
class Outbox:
    """Takes the large parts of a result as they are made, for Blender to work on meanwhile."""

    folder: Path
    shown: frozenset[str]  # the digests of the tiles that the scene has

    def post_city(self, city: City) -> None:
        """Sends the city, in the form in which a .blend stores it."""
        disk.publish(self.folder / CITY, serialization.to_chunks(city))

    def post_tiles(self, tiles: Iterable[Tile]) -> None:
        """Sends those of the tiles that the scene lacks."""
        if new := tuple(tile for tile in tiles if tile.digest not in self.shown):
            disk.publish(self.folder / (uuid.uuid4().hex + TILES), packing.chunks(new))


class LastJob:
    """The large parts of the last job. Each side keeps one, so that they are not sent again."""

    def __init__(self) -> None:
        self._design: Design | None = None
        self._cities: dict[str, City | None] = {}

    def packed(self, request: Request) -> Request:
        """Returns a request without the parts that the worker still has, and remembers it."""
        design, previous, last = request.design, request.previous, self._design
        cities = [name for name, city in self._cities.items() if city and city is previous]
        self._design, self._cities = design, {"previous": previous}
        had = {name: paint.fingerprint for name, paint in last.paint.items()} if last else {}
        same = [name for name, paint in design.paint.items() if had.get(name) == paint.fingerprint]
        design = replace(design, paint=design.paint | dict.fromkeys(same, Paint(np.empty(0))))
        if last and last.terrain.fingerprint == design.terrain.fingerprint:
            design = replace(design, terrain=Terrain(*np.empty((3, 0))))
            same.append("terrain")
        if last and design.mapped and last.mapped is design.mapped:
            design = replace(design, mapped=None)
            same.append("mapped")
        previous = None if cities else previous
        return replace(request, design=design, previous=previous, omitted=(*same, *cities))

    def unpacked(self, request: Request) -> Request:
        """Returns a packed request with its missing parts filled in, and remembers it."""
        design, omitted = request.design, request.omitted
        if last := self._design:
            paint = design.paint | {n: each for n, each in last.paint.items() if n in omitted}
            terrain = (last if "terrain" in omitted else design).terrain
            mapped = (last if "mapped" in omitted else design).mapped
            design = replace(design, terrain=terrain, paint=paint, mapped=mapped)
        had = (city for name, city in self._cities.items() if name in omitted)
        previous = next(had, request.previous)
        self._design, self._cities = design, {"previous": previous}
        return replace(request, design=design, previous=previous)

    def keep(self, result: Result) -> None:
        """Remembers the city that the last request gave, from which the next one may start."""
        self._cities["result"] = result.city
