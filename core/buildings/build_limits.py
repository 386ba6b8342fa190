"""Works out the most that each lot's place type lets a building take."""

import copy

import numpy as np
from scipy.special import ndtri

from ..geometry import convex, keyed_random
from ..model import place_types
from ..model.city import FLOOR_HEIGHT, BuildingType
from ..parcels.subdivision import Lots
from ..records import Array
from ..settlement.zoning import Zoning
from . import footprints

WINGED = 0.8  # the share of the largest footprint that one with wings fills, roughly
_HIGHEST = 60  # floors; only so that a set height does not decide which lots are lived on
_LEAST_PER_FLOOR = (12.0, 24.0)  # m² of footprint for each floor: in a row, and standing free
_PAINTED_VARIETY = 0.3  # the power of its stature by which a building strays from a painted height
_ORDERLY = 0.25  # the variety of parcels up to which buildings keep to one line and one width
_FURTHEST_BACK = 45.0  # m behind that line, for each unit of further variety
_FALL = 4.5  # m that the land may rise or fall from the front of an attached building to its back
_SHALLOWEST = 13.0  # m that it reaches back in any case
_LOW_RISE = 6.0  # m; the height of a place type up to which its buildings are houses
_ROW_ENDS, _PASSAGE = 0.16, 2.6  # the share of terraced houses that have a passage of so many m
# What a place type would call each LandUse.
_USES = np.array(["MIXED", "MIXED", "RETAIL", "INDUSTRIAL", "INSTITUTIONAL", "MIXED"])


class BuildLimits:
    """Holds lots and what their place types allow on them. Each array has a row for each lot."""

    use: Array  # as a place type names it, such as "MIXED"
    rules: Array  # of `footprints.RULE`
    attached: Array  # whether the building has no side setback, and so shares walls
    terraced: Array  # whether it does so behind a front garden
    winged: Array  # whether yards are to be cut from its back
    corners: Array  # the largest footprint, padded as in `geometry.convex`
    sizes: Array  # its number of corners, which is 0 if none fits
    area: Array  # m² of that footprint, less a share for any yards
    job_area: Array  # m² of floor for one job
    stature: Array  # a random factor on the place type's height, about 1 on average
    height: Array  # m that the building has at the least
    most_floors: Array
    painted: Array  # whether its height is painted
    exact: Array  # whether it keeps to its place type's height, whatever its occupants need

    def __init__(self, lots: Lots, zoning: Zoning, seed: int) -> None:
        self.lots, self._zoning, self._seed = lots, zoning, seed
        self.use = np.where(lots.use < 0, self.parameter("use"), _USES[lots.use])
        self.rules = np.empty(len(lots.sizes), footprints.RULE)
        for name in ("front_setback", "side_setback", "width", "depth"):
            self.rules[name] = self.parameter(f"building_{name}")
        self.attached = self.rules["side_setback"] == 0
        self.terraced = self.attached & (self.rules["front_setback"] > 1)
        self._vary()
        # On a corner, a closed block's building fills the lot's depth, to close the ring.
        ragged = np.interp(self.parameter("parcel_deviation"), (0.15, 0.2), (0, 0.2))
        closing = self.terraced | self.attached & lots.side_street.any(axis=1)
        self.rules["depth"] *= np.where(closing, 1, 1 - ragged * self.draw("depth"))
        self.winged = self.draw("wings") < self.parameter("building_wings")
        self.corners, self.sizes = self.fit(self.rules, np.arange(len(self.rules)))
        self.area = convex.areas(self.corners, self.sizes) * np.where(self.winged, WINGED, 1)
        self.job_area = np.where(
            self.use == "INDUSTRIAL", place_types.INDUSTRIAL_JOB_AREA, place_types.JOB_AREA
        )

        height, deviation = self.parameter("building_height"), self.parameter("building_deviation")
        spread = np.sqrt(np.log1p((deviation / height) ** 2))
        self.stature = np.exp(spread * ndtri(0.01 + 0.98 * self.draw("stature")) - spread**2 / 2)
        self.height = height * self.stature
        storey = FLOOR_HEIGHT[
            np.where(self.use == "INDUSTRIAL", BuildingType.INDUSTRIAL, BuildingType.APARTMENTS)
        ]
        self.most_floors = np.ceil(4 * height * (1 + 4 * spread**2) / storey)
        self.painted = lots.painted_height > 0
        self.exact = (self.parameter("building_rule") == "EXACT") & ~self.painted
        # A scrap of land gets no more than its place type's height, and not a sliver of a tower.
        slimmest = np.maximum(self.area // np.where(self.attached, *_LEAST_PER_FLOOR), 2)
        self.most_floors = np.minimum(self.most_floors, slimmest)
        highest = np.maximum(slimmest * storey, height)
        self.height = np.where(self.exact, self.height, np.minimum(self.height, highest))
        self.most_floors[self.exact] = _HIGHEST
        self.stature[self.painted] **= _PAINTED_VARIETY
        self.height = np.where(self.painted, lots.painted_height * self.stature, self.height)
        self.most_floors[self.painted] = np.maximum(np.rint(self.height / storey), 1)[self.painted]

    def _vary(self) -> None:
        """Makes each building's rule its own, the more so the more its neighbours' lots differ."""
        rules, free = self.rules, ~self.attached
        variety = self.parameter("parcel_deviation") * free
        unruly = np.maximum(variety - _ORDERLY, 0)
        rules["front_setback"] *= 1 + 1.5 * variety * self.draw("setback")
        rules["front_setback"] += unruly * _FURTHEST_BACK * self.draw("far back") ** 4
        rules["width"] *= 1 - np.minimum(unruly, 0.45) * self.draw("width")
        side = self.draw("aside")
        rules["aside"] = np.where(self.use == "MIXED", np.rint(side) * 0.9 + 0.1 * side, 0.5)
        deepest = np.maximum(_FALL / np.maximum(self.lots.slope, 1e-3), _SHALLOWEST)
        rules["depth"] = np.where(free, rules["depth"], np.minimum(rules["depth"], deepest))
        ends = self.terraced & (self.draw("end of a row") < _ROW_ENDS)
        frontage = self.lots.extents(self.lots.corners, self.lots.sizes)[:, 0]
        rules["width"][ends] = np.maximum(frontage[ends] - _PASSAGE, 5.5)

    @property
    def is_low_house(self) -> Array:
        """Whether each building stands free, in a place type of houses with one or two floors."""
        low = (self.parameter("building_height") <= _LOW_RISE) & (self.use == "MIXED")
        return np.asarray(low & ~self.attached & ~self.painted)

    def parameter(self, name: str) -> Array:
        """Returns the value of a field of its place type for each lot."""
        return self._zoning.column(name)[self.lots.zone_row]

    def draw(self, purpose: str) -> Array:
        """Returns a draw from [0, 1) for each lot, keyed by a purpose and the lot's place."""
        return keyed_random.uniform_at(keyed_random.key(self._seed, purpose), self.lots.front)

    def fit(self, rules: Array, rows: Array) -> tuple[Array, Array]:
        """Returns padded footprints and their sizes for some rows, given rules for all lots."""
        lots = self.lots.only(rows)
        return footprints.fit(lots.corners, lots.sizes, lots.front, lots.inward, rules.take(rows))

    def only(self, chosen: Array) -> "BuildLimits":
        """Returns the lots that are chosen by their rows or by a mask."""
        part = copy.copy(self)
        part.lots = self.lots.only(chosen)
        columns = {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        vars(part).update({name: column[chosen] for name, column in columns.items()})
        return part
