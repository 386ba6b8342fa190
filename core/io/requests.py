"""What Blender asks of the process that reads and writes files, and what it gets back.

That process loads GDAL and PROJ, which Blender's own never does, and ends after one request.
"""

from dataclasses import dataclass

from ..model.city import City
from ..model.indicators import Measured
from ..model.lanes import Lanes
from ..model.mapped import MappedPlace
from ..model.place_types import PlaceType
from ..records import Array
from .geography import Origin

REQUEST, ANSWER = "request", "answer"  # the files in the folder that the two sides share
USUAL_CELL = 10.0  # m, where a file does not say
USUAL_RELIEF = 0.05  # share of the terrain's size, where a file does not say its heights
HEIGHT_UNITS = {  # in metres
    "METRES": 1.0,
    "FEET": 0.3048,
    "DECIMETRES": 0.1,
    "CENTIMETRES": 0.01,
    "MILLIMETRES": 0.001,
}


@dataclass(frozen=True)
class TerrainFile:
    """An elevation file, and what the artist says of it. 0 leaves a length to the file."""

    path: str
    width: float = 0.0  # m, of the whole file
    depth: float = 0.0  # m, from south to north
    low: float = 0.0  # m; the heights of black and white
    high: float = 0.0
    crop: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)  # shares off the west, south, east and north
    most: int = 2049  # vertices along a side
    columns: int = 0  # these two are for a file that has no header
    big_endian: bool = False
    height_unit: str = ""  # one of HEIGHT_UNITS, in place of the file's
    pixels: Array | None = None  # of an image that only Blender reads, the top row first


@dataclass(frozen=True)
class TerrainGrid:
    """The vertices of a terrain that was read from a file, in metres, with notes for the artist."""

    points: Array  # (rows, columns, 3) around the origin; rows run north
    origin: Origin | None
    has_sea: bool  # whether a level sea lies at height 0
    water: Array | None  # which points to paint as water, where a sea would flood low land
    assumed_width: float  # m; these two are 0 unless neither the file nor the artist said
    assumed_relief: float
    notes: tuple[str, ...]


@dataclass(frozen=True)
class StreetFile:
    """A file of streets, and the terrain that they are for."""

    path: str
    bounds: Array  # (2, 2); the terrain's south-west and north-east corners, in world metres
    origin: Origin | None  # where the terrain is on Earth
    centred: bool  # whether the streets go to the terrain's middle, wherever on Earth they are


@dataclass(frozen=True, order=True)
class StreetKind:
    """What a file says of a street, as the settings of a drawn road."""

    road_class: int
    one_way: bool = False
    ring: bool = False  # whether it is a roundabout, or a piece of one
    tram: bool = False
    width: float = 0.0  # m; 0 leaves it to the class
    section: str = ""  # the name of a cross-section


@dataclass(frozen=True)
class Streets:
    """The streets that were read from a file and laid on a terrain, with notes for the artist."""

    lines: tuple[Array, ...]  # (n, 2) each, in world metres and within the terrain
    kinds: tuple[StreetKind, ...]
    length: float  # m
    origin: Origin | None  # the place on Earth by which they were laid
    notes: tuple[str, ...]


@dataclass(frozen=True)
class PlaceFile:
    """A map of a real place, and the terrain that it is for."""

    path: str  # or nothing, to download the box from the server
    bounds: Array | None = None  # as in StreetFile; None if a terrain is to be made for it
    origin: Origin | None = None
    centred: bool = False
    box: tuple[float, ...] = ()  # the west, south, east and north to crop to, in degrees
    server: str = ""  # the address of an Overpass API


@dataclass(frozen=True)
class ImportedPlace:
    """The place that was made of a map, with notes for the artist."""

    place: MappedPlace
    bounds: Array  # of the terrain, or of one that would suit it
    origin: Origin | None  # the place on Earth by which it was laid
    place_types: dict[str, PlaceType]  # the values that were learnt, of those types that it has
    keeps_left: bool  # whether its roundabouts run clockwise
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Places:
    """Points in world metres, whose longitudes and latitudes are wanted."""

    points: Array
    origin: Origin


@dataclass(frozen=True)
class PlanFiles:
    """A city whose plan is to be written, with what the chosen form needs."""

    form: str  # "GEOJSON", "OSM" or "MAPS"
    path: str  # of the OSM file, or of the folder for the others
    city: City
    name: str = ""  # of the town
    origin: Origin | None = None  # if places are to be written in degrees
    measured: Measured | None = None
    lanes: Lanes | None = None
    bounds: Array | None = None  # (2, 2); the corners of the maps, in world metres


@dataclass(frozen=True)
class ReadRequest:
    """One thing for the reader to do. Exactly one of its fields is set."""

    terrain: TerrainFile | None = None
    streets: StreetFile | None = None
    place: PlaceFile | None = None
    places: Places | None = None
    plan: PlanFiles | None = None


@dataclass(frozen=True)
class Answer:
    """What the request asked for, or else the reason why there is none."""

    land: TerrainGrid | None = None
    streets: Streets | None = None
    imported: ImportedPlace | None = None
    degrees: Array | None = None
    error: str = ""
    logged: bool = False  # whether the log says more about the error
