"""Says which sites a town wants, and where each belongs.

The figures are about those of European towns, at the usual density of sites.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model.city import LandUse
from ..model.sites import USUAL, SiteKind
from ..records import Array


@dataclass(frozen=True)
class Places:
    """Places beside roads, with what a site would find at each."""

    to_centre: Array  # as a share of the town's radius
    density: Array  # people and jobs per hectare
    homes: Array  # the share of those who are residents
    catchment: Array  # the residents within a walk, as a share of the most at any of these places
    to_railway: Array  # m
    to_water: Array  # m
    faces_water: Array  # whether the water is just across the road
    prominence: Array  # m above the land around


class Wish(NamedTuple):
    """One kind of precinct that a town wants."""

    kinds: tuple[SiteKind, ...]  # the sites that stand side by side; the first names the precinct
    first: float  # the residents from which a town has one
    each: float  # the further residents for each one more
    appeal: Callable[[Places], Array]  # of each place, or less than `UNFIT` where it cannot be
    square: float = 0.0  # m from the road to those sites, which are a square; with streets round
    years: tuple[int, int] = (0, 9999)
    most: float = np.inf  # the residents from which a town has something greater instead
    relief: float = 1.0  # times the rise of the land that a site of level yards or pitches can take
    scale: float = 1.0  # times the usual width and depth
    in_plans: bool = True  # whether a city wants it though its master plan lays out parks

    def wanted(self, residents: float, year: int) -> int:
        """Returns how many of them a town wants in some year."""
        fitting = self.years[0] <= year <= self.years[1] and self.first <= residents < self.most
        return int((residents - self.first) // self.each + 1) * fitting

    @property
    def is_landmark(self) -> bool:
        """Whether it suits any place type that has homes, and so may go where the artist steers."""
        return self.square > 0 or self.kinds[0] in (SiteKind.CHURCH, SiteKind.CASTLE)

    @property
    def size(self) -> Array:
        """The usual width and depth of its row of sites, in metres."""
        sizes = np.array([USUAL[kind][:2] for kind in self.kinds])
        return self.scale * np.array([sizes[:, 0].sum(), sizes[:, 1].max()], float)


UNFIT = -50.0
_ONLY_ONE = 1e12
_HEART = 0.35  # of a town's radius, within which large grounds would displace too many people
_CROWDED = 120.0  # people and jobs per hectare, from which a quarter has a market
_CATCHMENT = 3.0  # the appeal of the fullest one, which outweighs that of level land at the edge


def _central(places: Places) -> Array:
    return np.asarray(np.where(places.to_centre < 0.6, -12 * places.to_centre, 2 * UNFIT))


def _in_a_ring(middle: float, most: float = 400.0) -> Callable[[Places], Array]:
    """Returns an appeal for land at a share of a town's radius, with at most some density."""

    def appeal(places: Places) -> Array:
        thin = -4 * np.abs(places.to_centre - middle) - places.density / 120
        return np.asarray(np.where(places.density < most, thin, 2 * UNFIT))

    return appeal


def _among_homes(places: Places) -> Array:
    lived_in = 2 * places.homes + np.minimum(places.density, 50) / 40
    return np.asarray(np.where(places.to_centre > 0.2, lived_in, 2 * UNFIT))


def _for_residents(appeal: Callable[[Places], Array]) -> Callable[[Places], Array]:
    """Returns an appeal that also draws a site to where many can walk to it, around the heart."""

    def drawn(places: Places) -> Array:
        outside = np.clip(places.to_centre / _HEART - 1, -1, 0)
        return np.asarray(appeal(places) + _CATCHMENT * (places.catchment + 2 * outside))

    return drawn


def _beside_the_heart(places: Places) -> Array:
    return np.asarray(4 * _CATCHMENT * (places.catchment - np.abs(places.to_centre - _HEART)))


def _among_crowds(places: Places) -> Array:
    return np.asarray(np.where(places.density > _CROWDED, _CATCHMENT * places.catchment, 2 * UNFIT))


def _by_rail_or_water(places: Places) -> Array:
    served = np.exp(-np.minimum(places.to_railway, places.to_water) / 150)
    return np.asarray(5 * served + _in_a_ring(0.6, 200)(places))


def _among_works(places: Places) -> Array:
    return np.asarray(_by_rail_or_water(places) + 4 * (places.homes < 0.1) * (places.density > 5))


def _at_the_edge(places: Places) -> Array:
    return np.asarray(np.where(places.homes > 0.3, _in_a_ring(1.05, 25)(places), 2 * UNFIT))


def _on_the_height(places: Places) -> Array:
    near = places.prominence / 4 - 3 * places.to_centre
    return np.asarray(np.where((places.prominence > 7) & (places.to_centre < 0.9), near, 2 * UNFIT))


def _on_the_water(middle: float) -> Callable[[Places], Array]:
    return lambda places: np.where(places.faces_water, _in_a_ring(middle)(places), 2 * UNFIT)


_K = SiteKind
_USES = {
    **dict.fromkeys((_K.SQUARE, _K.PARK), LandUse.PARK),
    **dict.fromkeys((_K.MARKET_HALL, _K.RETAIL_PARK), LandUse.RETAIL),
    **dict.fromkeys((_K.FACTORY, _K.HARBOUR, _K.FARM), LandUse.INDUSTRIAL),
}
STATIONS = Wish((_K.STATION,), 3000, 60_000, _in_a_ring(0.0, np.inf), years=(1840, 9999))
# In the order in which they choose their land.
WISHES = (
    Wish((_K.CATHEDRAL,), 25_000, _ONLY_ONE, _central, square=52),
    Wish((_K.TOWN_HALL, _K.CHURCH), 3000, _ONLY_ONE, _central, square=40, most=25_000),
    Wish((_K.TOWN_HALL, _K.MARKET_HALL), 25_000, 150_000, _central, square=46),
    Wish((_K.CHURCH,), 250, _ONLY_ONE, _central, square=26, most=3000),
    STATIONS,
    Wish((_K.CASTLE,), 2000, _ONLY_ONE, _on_the_height, relief=3),
    Wish((_K.HARBOUR,), 9000, 60_000, _on_the_water(0.45)),
    Wish((_K.MARINA,), 5000, 50_000, _on_the_water(0.7), years=(1955, 9999)),
    Wish((_K.MARKET_HALL,), 9000, _ONLY_ONE, _in_a_ring(0.15), most=25_000),
    # A city has one great park beside its heart, and a covered market in each dense quarter.
    Wish(
        (_K.PARK,),
        25_000,
        _ONLY_ONE,
        _beside_the_heart,
        years=(1750, 9999),
        relief=2.5,
        scale=1.4,
        in_plans=False,
    ),
    Wish((_K.MARKET_HALL,), 20_000, 10_000, _among_crowds, years=(1800, 9999), scale=1.4),
    Wish(
        (_K.HOSPITAL,),
        9000,
        35_000,
        _for_residents(_in_a_ring(0.45)),
        years=(1750, 9999),
        relief=1.7,
    ),
    Wish((_K.FACTORY,), 3000, 7000, _for_residents(_among_works), years=(1790, 9999), relief=1.4),
    Wish((_K.STADIUM,), 12_000, 70_000, _in_a_ring(0.7, 150), years=(1890, 9999)),
    Wish((_K.CEMETERY,), 4000, 22_000, _in_a_ring(0.65, 150), relief=2),
    Wish((_K.SCHOOL,), 1500, 3000, _for_residents(_among_homes), years=(1830, 9999), relief=2),
    Wish((_K.CHURCH,), 6000, 6000, _among_homes, relief=3),
    # This is the last wish for a church, since those that stand are counted against the first ones.
    Wish((_K.CHURCH,), 2000, _ONLY_ONE, _on_the_height, relief=4),
    Wish((_K.PARK,), 5000, 14_000, _for_residents(_in_a_ring(0.4)), years=(1750, 9999), relief=2.5),
    Wish(
        (_K.RETAIL_PARK,),
        5000,
        7000,
        _for_residents(_in_a_ring(0.6, 120)),
        years=(1970, 9999),
        relief=1.8,
    ),
    Wish(
        (_K.PLAYING_FIELDS,), 4500, 14_000, _for_residents(_in_a_ring(0.6, 150)), years=(1880, 9999)
    ),
    Wish(
        (_K.ALLOTMENTS,),
        7000,
        12_000,
        _for_residents(_by_rail_or_water),
        years=(1870, 9999),
        relief=3,
    ),
    Wish((_K.FARM,), 250, 4000, _at_the_edge),
)


def land_use(kind: SiteKind, *, planned: bool) -> LandUse:
    """Returns the use of a site's land.

    A master plan has no share for institutions, so in a `planned` city they count with homes.
    """
    return _USES.get(kind, LandUse.RESIDENTIAL if planned else LandUse.INSTITUTIONAL)
