"""Fits the artist's sites to the land, and draws the streets that lead to them."""

from dataclasses import replace

import numpy as np
import shapely

from ..errors import CityError
from ..geometry import id_lookup, shapes
from ..geometry.proximity import Proximity
from ..model.city import Fabric, Network
from ..model.design import Design
from ..model.road_classes import IS_MAJOR
from ..model.sites import (
    BEHIND_THE_TRACKS,
    NO_SITES,
    SCALES,
    USUAL,
    WATERSIDE,
    SiteKind,
    Sites,
)
from ..records import Array, concatenate
from ..roads import network as net
from ..roads import passes, rail_crossings
from ..runtime.cache import Slot
from ..site import keep_out
from ..site.survey import Site
from . import building, precincts
from .precincts import MARGIN

_SNAP = 150.0  # m from its middle, within which a station finds its railway and a harbour its shore
_QUAY = 36.0  # m from the water to the front of a harbour, for its cranes and its street
_SHARED = 14.0  # m; sites that are less than twice this apart share their streets
_APPROACH = 130.0  # m of straight street that a site closes the view down
_BESIDE_A_ROAD = 16.0  # m from a drawn road's kerb, within which a site needs no street of its own
_DRY = 9.0  # m from the water to the middle of a street
_KEEP_OUT = Slot[Array]()


def of(design: Design, site: Site) -> tuple[Sites, list[str]]:
    """Returns the artist's sites as they will be built, and notes on those that miss their land."""
    found, notes = [NO_SITES], []
    for placed in design.sites:
        kind, middle = SiteKind[placed.kind], np.array(placed.middle)
        if site.surface.locate(middle[None])[0][0] < 0:
            raise CityError(f"The site '{placed.label}' is off the terrain. Move it, or delete it.")
        usual = np.array(USUAL[kind][:2], float)
        wished = np.array([placed.width, placed.depth])
        size = np.clip(wished, *np.outer(SCALES, usual))
        if np.abs(size - wished).max() > 1:
            notes.append(
                f"{placed.label}: A site of this kind cannot be of that size, "
                f"so it is {size[0]:.0f} x {size[1]:.0f} m."
            )
        inward = np.array([-np.sin(placed.angle), np.cos(placed.angle)])
        frame = snapped(kind, middle, size, site)
        if frame is None and kind in WATERSIDE:
            notes.append(f"{placed.label}: There is no shore near it. Move it to the water's edge.")
        front, inward = frame or (middle - inward * size[1] / 2, inward)
        found.append(precincts.create(kind, front, inward, size, placed.seed, placed=True))
    every = concatenate(found)
    return every.only(np.unique(every.id, return_index=True)[1]), notes


def shortfalls(design: Design, placed: Sites, fabric: Fabric) -> list[str]:
    """Returns a note for each of the artist's sites that lacks some or all of its buildings."""
    notes = []
    for row, own in enumerate(placed.id):
        kind, middle = SiteKind(placed.kind[row]), placed.corners()[row].mean(axis=0)
        alike = (each for each in design.sites if each.kind == kind.name)
        label = min(alike, key=lambda each: np.linalg.norm(middle - each.middle)).label
        one = fabric.sites.only(fabric.sites.id == own)
        if not len(one.id) or _lacks_buildings(one, fabric):
            lost = "some of its buildings are" if len(one.id) else "it is"
            notes.append(
                f"{label}: Water, a road, a lock or another site takes its land, so {lost} "
                "left out. Move it, or make it smaller."
            )
    return notes


def _lacks_buildings(one: Sites, fabric: Fabric) -> bool:
    """Returns whether a table of one site has fewer buildings than its plan, for want of land.

    A count alone would not tell, since a stored site may have been built to another plan.
    """
    land = shapes.to_shapely(fabric.parcels.shapes[fabric.parcels.id == one.id[0]])[0]
    fits = building.fitting(one, land)
    standing = np.append(fabric.buildings.parcel, fabric.structures.parcel) == one.id[0]
    return bool(standing.sum() < len(fits) and not fits.all())


def snapped(kind: SiteKind, middle: Array, size: Array, site: Site) -> tuple[Array, Array] | None:
    """Returns the front and the y axis of a site that finds a shore or a railway to lie along."""
    if kind in WATERSIDE and abs(site.shore.sample(middle[None])[0]) < _SNAP:
        spread = np.linspace(-0.5, 0.5, 9)[:, None] * size[0]
        front = middle
        for _ in range(3):
            inward = site.shore.gradient(front[None], 40.0)[0]
            inward = inward / max(np.linalg.norm(inward), 1e-6)
            nearest = site.shore.sample(front + spread * inward[::-1] * (1, -1)).min()
            front = front + inward * (_QUAY - nearest)
        return (front, inward) if inward.any() else None
    if kind == SiteKind.STATION and site.railways:
        track = rail_crossings.in_the_open(site.railways.network).points
        away = np.linalg.norm(track - middle, axis=1)
        if away.min(initial=np.inf) < _SNAP:
            own = track[np.linalg.norm(track - track[away.argmin()], axis=1) < size[0] / 2]
            on_line = own.mean(axis=0)
            inward = np.linalg.svd(own - on_line)[2][1]
            inward = inward if inward @ (on_line - middle) > 0 else -inward
            return on_line - inward * (size[1] - BEHIND_THE_TRACKS), inward
    return None


def kept_out(site: Site, sites: Sites) -> Site:
    """Returns the land with some sites kept out, so that major roads and railways go round them."""
    if not len(sites.id):
        return site
    values = site.cache.get(
        _KEEP_OUT,
        lambda: keep_out.nearer_to(precincts.grounds(sites), site.keep_out),
        same=[site.keep_out.values],
        equal=sites.id,
        variant=len(sites.id),
    )
    return replace(site, keep_out=site.keep_out.like(values))


def enclosures(sites: Sites) -> shapely.Geometry:
    """Returns the land within the streets round some sites."""
    grown = shapely.union_all(precincts.grounds(sites, MARGIN + _SHARED))
    return grown.buffer(-_SHARED, join_style="mitre").simplify(0.5)


def approaches(sites: Sites) -> Array:
    """Returns (n, points, 2) places along the street that may lead to the front of each site."""
    out = np.arange(MARGIN - 0.4, _APPROACH, 10.0)[:, None]
    return np.asarray(sites.front[:, None] - sites.inward[:, None] * out)


def tucked_in(placed: Sites, before: Sites, *, moved: bool) -> Sites:
    """Returns the artist's sites, each with or without the street to its front as it was `before`.

    A new one has that street, unless it was `moved` there, when it must cut through no more blocks.
    """
    known = np.append(before.is_tucked_in, moved)
    return replace(placed, is_tucked_in=known[id_lookup.rows_of(placed.id, before.id)])


def with_streets(drawn: Network, sites: Sites, site: Site) -> Network:
    """Returns the drawn roads, with a street round each site and one that leads to its front."""
    if not len(sites.id):
        return drawn
    enclosed = enclosures(sites)
    own = precincts.streets([enclosed.boundary], drawn=True)
    if len(drawn.ends):
        row = Proximity(net.segments(drawn), drawn.width / 2, _BESIDE_A_ROAD).gaps(
            net.midpoints(own)
        )[1]
        ahead = (net.vectors(own) * net.vectors(drawn)[row]).sum(axis=1)
        parallel = np.abs(ahead) > 0.85 * net.lengths(own) * net.lengths(drawn)[row]
        own = net.select(own, ~(parallel & (row >= 0)))
    own = net.select(own, _is_fit(own.points, site)[own.ends].all(axis=1))
    leading = []
    for way in approaches(sites.only(~sites.is_tucked_in)):
        clear = _is_fit(way, site) & (site.shore.sample(way) > 3 * _DRY)
        clear[1:] &= ~shapes.within(enclosed, way[1:])
        if (count := np.append(clear, False).argmin()) > 5:
            leading.append(shapely.LineString(way[[0, count - 1]]))
    every = passes.planarise(net.merge(drawn, own, precincts.streets(leading, drawn=True)))
    # An imported side street gives way to a site, as a generated one does.
    yielding = every.traits["mapped"] & ~IS_MAJOR[every.road_class]
    if not yielding.any():
        return every
    return net.select(every, ~(yielding & shapes.within(enclosed.buffer(-1), net.midpoints(every))))


def _is_fit(points: Array, site: Site) -> Array:
    return np.asarray((site.to_water_or_edge(points) > _DRY) & (site.railway.sample(points) > 12))
