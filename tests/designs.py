"""Small designs for the solver, and ways to look at its results."""

import dataclasses

import numpy as np
import pytest
import shapely
from scipy import ndimage

from core import pipeline as solver
from core.examples.experiments import EXAMPLES
from core.geometry import keyed_random, shapes
from core.model import overrides, serialization
from core.model.design import Design, Paint, Terrain
from core.model.drawn_roads import ROAD_SETTINGS
from core.model.place_types import PLACE_TYPES
from core.model.settings import Settings

_solved = {}


def solve(plan, previous=None, *arguments, **options):
    """Remembers the design, so that a city can be compared with what was painted."""
    city = solver.solve(plan, previous, *arguments, **options)
    _solved[city.fingerprints.whole] = plan, previous is not None
    return city


def design_of(city):
    """Returns its design, and whether it was made by an edit."""
    return _solved[city.fingerprints.whole]


def seeds(usual, every):
    """Parameters, of which all but the first few are for the thorough run."""
    return [pytest.param(n, marks=[pytest.mark.thorough] * (n >= usual)) for n in range(every)]


def disc(x, y, radius, grey, hardness=8):
    return lambda px, py: grey * np.clip(hardness * (1 - np.hypot(px - x, py - y) / radius), 0, 1)


def both(*paints):
    return lambda x, y: np.max([paint(x, y) for paint in paints], axis=0)


def on_grid(plan, heights, greys, settings, highways):
    """A design on (rows, columns, 2) points, with a height and the layers' greys for each."""
    index = np.arange(heights.size).reshape(heights.shape)
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1)
    triangles = quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).astype(np.int32)
    positions = np.dstack([plan, heights]).reshape(-1, 3)
    lines = [np.array(line, float) for line in highways]
    roads = np.concatenate([np.empty((0, 2, 2)), *(np.stack([p[:-1], p[1:]], 1) for p in lines)])
    return Design(
        Terrain(positions, triangles, np.arange(len(triangles)) // 2),
        {name: Paint(grey.ravel().astype("f4")[triangles]) for name, grey in greys.items()},
        Settings(**settings),
        roads,
        np.zeros(len(roads), int),
    )


def design(land=lambda x, y: 0 * x, size=2400, highway=None, settings=None, extra=None, **paints):
    """The height of the `land` and each layer's paint are functions of x and y."""
    x, y = np.meshgrid(*[np.linspace(-size / 2, size / 2, 121)] * 2)
    greys = {name: paint(x, y) for name, paint in paints.items()}
    plan = on_grid(np.dstack([x, y]), land(x, y), greys, settings or {}, [highway] * bool(highway))
    return dataclasses.replace(plan, **extra or {})


def drawn(*roads):
    """Each road is its points, its class and a dictionary of its settings."""
    segments, classes, settings = [], [], []
    for points, road_class, own in roads:
        points = np.array(points, float)
        segments.append(np.stack([points[:-1], points[1:]], axis=1))
        classes += [road_class] * len(segments[-1])
        settings.append(np.zeros(len(segments[-1]), ROAD_SETTINGS))
        for name, value in own.items():
            settings[-1][name] = value
    return {
        "roads": np.concatenate(segments),
        "road_classes": np.array(classes),
        "road_settings": np.concatenate(settings),
    }


def random_design(seed):
    rng = np.random.default_rng(seed)
    relief, wavelength = rng.choice([5, 40, 110]), rng.uniform(700, 1800)

    def height(x, y):
        points = np.stack([x, y], axis=-1)
        return relief * (
            keyed_random.noise(seed + 1, points, wavelength)
            + 0.2 * keyed_random.noise(seed + 99, points, 350)
        )

    def spots(count, radius, grey):
        return both(
            *(
                disc(
                    *rng.uniform(-900, 900, 2),
                    rng.uniform(*radius),
                    rng.uniform(*grey),
                    rng.uniform(1, 6),
                )
                for _ in range(count)
            )
        )

    return design(
        height,
        highway=rng.uniform(-1300, 1300, (3, 2)).tolist() if seed % 2 else None,
        settings={
            "seed": seed,
            "use_sea": seed % 3 == 0,
            "sea_level": -0.35 * relief,
            "place_type": "AUTO" if seed % 3 else str(rng.choice(list(PLACE_TYPES))),
            "road_pattern": "RADIAL" if seed % 4 == 3 else "GRID",
        },
        population=spots(3, (200, 650), (0.15, 0.8)),
        jobs=spots(1, (100, 250), (0.3, 0.8)),
        water=spots(1, (50, 250), (1, 1)),
        park=spots(1, (50, 250), (1, 1)),
    )


def example_cities(name, seed):
    """The city after each step."""
    example, cities = EXAMPLES[name], [None]
    plan, greys, settings, highways = example.grid(), {}, {"seed": seed}, ()
    x, y = plan.transpose(2, 0, 1)
    for step in example.steps:
        if step.land:
            heights = step.land(x, y)
        greys |= {layer: paint(x, y) for layer, paint in step.paint.items()}
        settings, highways = settings | step.settings, highways + step.highways
        cities.append(solve(on_grid(plan, heights, greys, settings, highways), cities[-1]))
    return cities[1:]


def stored(city):
    return serialization.from_bytes(b"".join(serialization.to_chunks(city)))


def identities(city, area=None):
    """All that is known of each road, parcel and building, or of those within an area."""
    roads, plots, built = city.roads, parcels(city), buildings(city)
    tables = {
        "roads": (
            road_lines(city),
            roads.id,
            *roads.junctions.T,
            roads.road_class,
            roads.width,
            roads.bridge,
        ),
        "parcels": (shapes.to_shapely(plots.shapes), plots.id, plots.land_use, plots.place_type),
        "buildings": (
            footprints(city),
            built.id,
            built.type,
            built.floors,
            built.level,
            built.residents,
            built.jobs,
        ),
    }
    found = {}
    for name, (geometry, *columns) in tables.items():
        chosen = slice(None) if area is None else shapely.contains(area, geometry)
        found[name] = set(
            zip(
                shapely.to_wkb(geometry[chosen]),
                *(c[chosen].tolist() for c in columns),
                strict=True,
            )
        )
    return found


def residents_map(city, reach=2500):
    """Residents around each cell of 100 m, counted in the buildings."""
    built, edges = buildings(city), np.arange(-reach, reach + 1, 100)
    counts = np.histogram2d(*built.places.T, [edges, edges], weights=built.residents)[0]
    return ndimage.gaussian_filter(counts, 1)


def with_values(name, **values):
    """The place types, with one of them changed."""
    return {"place_types": PLACE_TYPES | {name: dataclasses.replace(PLACE_TYPES[name], **values)}}


def headings(city):
    """The middle and heading of each step of road."""
    points, road = shapely.get_coordinates(road_lines(city), return_index=True)
    same = road[1:] == road[:-1]
    steps = np.diff(points, axis=0)[same]
    return points[1:][same] - steps / 2, np.arctan2(steps[:, 1], steps[:, 0])


def buildings(city):
    return overrides.as_seen(city)[1]


def parcels(city):
    return overrides.as_seen(city)[0]


def footprints(city):
    return shapes.to_shapely(buildings(city).footprints)


def places(city):
    return shapely.get_coordinates(shapely.centroid(footprints(city)))


def road_lines(city):
    return shapes.lines(city.roads.points, city.roads.sizes)
