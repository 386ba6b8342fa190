"""Makes one city of what stands of an imported place and what the paint has made on it."""

from dataclasses import replace

import numpy as np
import shapely
from scipy import ndimage

from ..buildings import floor_levels
from ..geometry import id_lookup, shapes
from ..geometry.raster import Raster
from ..incremental.splicing import spliced
from ..model import overrides
from ..model.city import Blocks, Buildings, BuildingType, City, Fabric, Fields, Measures
from ..model.design import Design
from ..model.mapped import MappedPlace
from ..records import Array, concatenate, copied
from ..roads import network as net
from ..settlement import cells as coarse
from ..settlement import feedback
from ..settlement.accessibility import Accessibility
from ..site.survey import Site
from .clearing import Left

_SPREAD = 30.0  # m over which a building's people count, since a cell holds only a few
_SPARSEST = 2.0  # people and jobs per hectare, below which land is countryside
_SMALLEST_BLOCK = 50.0  # m²


def city(design: Design, place: MappedPlace, left: Left, painted: City, site: Site) -> City:
    """Returns the whole city, which holds the `painted` one for the next solution to start from."""
    own = _standing(place, left, painted.fabric, site)
    on_the_ground = replace(own, railways=painted.fabric.railways)
    buildings = floor_levels.levelled(on_the_ground, painted.roads, site, np.empty(0, np.int64))
    fabric = _together(painted.fabric, replace(own, buildings=buildings))
    fields, measures, basis = _on_the_grid(design, fabric, own, painted, site)
    edited = overrides.apply(own, design.overrides)[1]
    report = replace(
        painted.report,
        population=painted.report.population + int(edited.residents.sum()),
        jobs=painted.report.jobs + int(edited.jobs.sum()),
    )
    return replace(
        painted,
        fields=fields,
        measures=measures,
        basis=basis,
        fabric=fabric,
        report=report,
        painted=painted,
    )


def _standing(place: MappedPlace, left: Left, new: Fabric, site: Site) -> Fabric:
    """Returns what is left of a place's fabric, with the heights that are painted over it."""
    whole, details = place.fabric, place.details
    parcels = whole.parcels.only(left.parcels)
    buildings = whole.buildings.only(id_lookup.among(whole.buildings.parcel, parcels.id))
    structures = whole.structures.only(id_lookup.among(whole.structures.parcel, parcels.id))
    cleared = concatenate(
        [whole.parcels.shapes[~left.parcels], details.grounds.shapes[~left.grounds]]
    )
    felled = site.height.like(
        site.height.enclosed(concatenate([cleared, new.parcels.shapes]).sides)
    )
    return replace(
        whole,
        blocks=_blocks_beside(whole.blocks, new.blocks),
        parcels=parcels,
        buildings=_as_painted(buildings, site.building_height),
        sites=whole.sites.only(np.isin(whole.sites.id, parcels.id)),
        structures=structures,
        mapped=replace(
            details,
            grounds=details.grounds.only(left.grounds),
            trees=details.trees[~felled.at(details.trees)],
        ),
    )


def _as_painted(buildings: Buildings, height: Raster) -> Buildings:
    """Returns buildings with the heights that are painted on them, and as many more occupants."""
    wanted = height.at(buildings.places)
    if not wanted.any():
        return buildings
    floors = np.where(wanted > 0, np.rint(wanted / buildings.storey).clip(1), buildings.floors)
    residents, jobs = (
        np.rint(count * floors / buildings.floors).astype(np.int64)
        for count in (buildings.residents, buildings.jobs)
    )
    flats = (buildings.type == BuildingType.HOUSE) & (floors > np.maximum(buildings.floors, 3))
    kind = np.where(flats, BuildingType.APARTMENTS, buildings.type)
    return replace(
        buildings, floors=floors.astype(np.int64), type=kind, residents=residents, jobs=jobs
    )


def _blocks_beside(own: Blocks, new: Blocks) -> Blocks:
    """Returns a place's blocks without the land of some new ones."""
    if not len(new.id):
        return own
    taken = shapely.union_all(shapely.make_valid(shapes.to_shapely(new.shapes)))
    rows, touched = shapes.touching(own.shapes, taken)
    pieces, row = shapely.get_parts(shapely.difference(touched, taken), return_index=True)
    pieces, row = (each[shapely.area(pieces) > _SMALLEST_BLOCK] for each in (pieces, rows[row]))
    nth = np.arange(len(row)) - np.searchsorted(row, row)
    cut = Blocks(shapes.from_shapely(pieces), own.id[row] + nth, own.neighbourhood[row], row < 0)
    return spliced(own, ~np.isin(np.arange(len(own.id)), rows), cut)


def _together(new: Fabric, own: Fabric) -> Fabric:
    """Returns a fabric with the roads of the first, and with all else of both."""
    tables = {}
    for name in ("blocks", "parcels", "buildings", "sites", "structures"):
        both = concatenate([getattr(new, name), getattr(own, name)])
        tables[name] = both.only(np.argsort(both.id, kind="stable"))
    quarters = concatenate([new.neighbourhoods, own.neighbourhoods])
    return replace(new, neighbourhoods=quarters, mapped=own.mapped, **tables)


def _on_the_grid(
    design: Design, fabric: Fabric, own: Fabric, painted: City, site: Site
) -> tuple[Fields, Measures, Raster]:
    """Returns the fields, the measures and the basis, with the people and jobs of what stands."""
    cells = coarse.read(design, site, net.EMPTY, coarse.blank(site))
    grid, buildings, before = cells.basis, own.buildings, painted.fields

    def density(counts: Array, generated: Array | float) -> Array:
        sigma = _SPREAD / grid.cell
        spread = ndimage.gaussian_filter(grid.totals(buildings.places, counts), sigma)
        land = ndimage.gaussian_filter(cells.hectares, sigma).clip(0.2 * cells.area)
        return np.asarray(
            spread / land + generated * before.usable.values / cells.usable.clip(0.05)
        )

    people = density(buildings.residents, before.population.values)
    jobs = density(buildings.jobs, before.jobs.values)
    works = density(buildings.jobs * (buildings.type == BuildingType.INDUSTRIAL), 0.0)
    town = (people + jobs > _SPARSEST) & (cells.usable > 0)
    industry = (before.industry.values > 0) | (town & (2 * works > people + jobs))
    access = Accessibility(grid, site, fabric.network)
    fields = access.appraise(cells, people * town, jobs * town, industry)

    basis, names = copied(painted.basis.values), list(design.place_types)
    kinds, row = np.unique(own.parcels.place_type, return_inverse=True)
    zones = np.full(town.shape, -1)
    built = own.parcels.are_built_on(buildings)
    zone = np.array([names.index(kind) for kind in kinds], np.int64)[row]
    zones[grid.cells(own.parcels.shapes.middles[built])] = zone[built]
    if (zones >= 0).any():
        nearest = ndimage.distance_transform_edt(zones < 0, None, False, True)
        basis["zone"] = np.where(basis["town"], basis["zone"], zones[tuple(nearest)])
    basis["town"] |= town
    return fields, feedback.measure(fabric, fields, cells), grid.like(basis)
