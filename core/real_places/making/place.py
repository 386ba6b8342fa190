"""Puts the streets, the buildings and the land of a map together into a place."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...errors import CityError
from ...geometry import shapes
from ...geometry.proximity import any_within
from ...model.city import (
    Network,
)
from ...model.map_details import MapDetails
from ...model.mapped import MappedPlace
from ...model.road_classes import RoadClass
from ...progress import Progress
from ...records import Array, digest
from ...roads import network as net
from . import footprints, grounds, land, landmarks, lots, standing, streets, tables
from .features import Features

MOST_BUILDINGS = 200_000
_VACANT = 70.0  # m from any building, beyond which a street has none


def make(features: Features, credit: str, progress: Progress) -> tuple[MappedPlace, bool]:
    """Returns the place that a map shows, and whether its traffic keeps left."""
    progress("Mending the footprints", 0.0)
    prints = footprints.of(features.areas, features.faults)
    if len(prints.group) > MOST_BUILDINGS:
        raise CityError(
            f"The map has {len(prints.group):,} buildings there; the limit is {MOST_BUILDINGS:,}. "
            "Crop it to a smaller box, or use a smaller terrain."
        )
    progress("Joining the streets", 0.15)
    with ThreadPoolExecutor(1) as beside:
        surroundings = beside.submit(_surroundings, features, prints.each.shapes)
        laid = streets.of(features.lines, prints.each.shapes, features.faults)
    areas, kinds, region, water = surroundings.result()
    if not len(laid.network.ends):
        raise CityError(
            "The map has no streets there. Export it with its highways, and their nodes."
        )
    railways = streets.railways(features.lines)
    prints = footprints.off_the_roads(prints, laid.network, railways)
    prints = landmarks.with_towers(prints, laid.network, railways)
    roads, outlines = _dated(laid.network, prints.each.shapes), prints.each.shapes

    progress("Finding the blocks", 0.35)
    with ThreadPoolExecutor(1) as beside:
        taken = np.append(land.corridors(roads, railways), water)
        # On copies, since a geometry must not be prepared while another thread reads it.
        between = beside.submit(
            land.blocks, region, taken, shapely.from_wkb(shapely.to_wkb(outlines))
        )
        built = standing.of(prints, roads, railways, features.areas, between.result)
    blocks = between.result()
    progress("Dividing the blocks", 0.55)
    owner = standing.owners(built, prints.group)
    division = lots.divide(blocks, outlines, owner, areas, built.fronts)
    progress("Raising the buildings", 0.9)
    fabric, tagged, grain = tables.of(built, owner, division.lots, blocks, roads)
    pieces, kind = division.open_land, np.append(kinds, land.Open.LAWN)[division.area]
    trees = land.trees(features, pieces[kind == land.Open.WOOD])
    details = MapDetails(credit, tagged, grounds.of(pieces, kind), trees)
    place = MappedPlace(
        mark="",
        fabric=replace(grounds.with_parks(fabric, pieces[kind == land.Open.PARK]), mapped=details),
        railways=railways,
        meetings=laid.meetings,
        water=shapes.from_shapely(shapes.polygons_of(water, 1.0)),
        vacant=_vacant(roads, shapely.get_coordinates(outlines)),
        grain=grain,
    )
    return replace(place, mark=digest(place)), laid.keeps_left


def _surroundings(
    features: Features, outlines: Array
) -> tuple[Array, Array, shapely.Geometry, shapely.Geometry]:
    """Returns the open areas and their kinds, all the land that is in use, and the water."""
    areas, kinds = land.open_areas(features.areas)
    region = shapely.union_all([land.built_up(outlines, features.bounds), *areas])
    return areas, kinds, region, land.water(features)


def _dated(roads: Network, outlines: Array) -> Network:
    """Returns the roads with ages, which rise with the distance from where most is built."""
    middles = net.midpoints(roads)
    places = shapes.inner_points(outlines) if len(outlines) else middles
    tried = places[:: len(places) // 500 + 1]
    centre = tried[KDTree(places).query_ball_point(tried, 250.0, return_length=True).argmax()]
    chains, away = net.chains(roads), np.linalg.norm(middles - centre, axis=1)
    away = chains.spread(chains.total(away) / chains.sizes)
    return net.flagged(roads, built=0.001 + tables.LAST_ROAD * away / max(away.max(), 1))


def _vacant(roads: Network, corners: Array) -> Array:
    """Returns the middles of the side streets' segments that have no building near them."""
    homely = (
        (roads.road_class == RoadClass.STREET) & (roads.width > 4) & (roads.traits["layer"] == 0)
    )
    middles = net.midpoints(roads)[homely]
    return np.asarray(middles[~any_within(corners, middles, _VACANT)])
