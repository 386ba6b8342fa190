"""The one description of each facade: its floors and bays, and what stands in each.

The shader draws a far wall from the attributes that `attributes` gives, and `cells` lists the same
windows for the modules of a near one.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ...geometry.ragged import owners, ranks
from ...geometry.random_kernels import uniform_by_id
from ...model import facade_measures as measures
from ...model.facade_measures import Feature
from ...model.looks.facade_rules import PERIOD, Base, Bay, Corner, Facing, Head, bays_of
from ...model.tiles import Surface
from ...records import Array, Table
from ..buildings.choices import among, draw
from ..buildings.walls import SurveyedBuildings
from ..faces import at_height, frames
from ..modules.fittings import Spots
from ..salts import BuildingSalt
from .planes import Kind, Planes

NO_GROUND = -1000.0  # m; the ground's height beside a plane that does not reach it
_PIER = 0.55  # m of wall between two windows, at the least
_MULLION = 0.07  # m between two windows that form a band
_NARROWEST = 0.5  # m of window
_SEEN_OVER = 4  # floors by which a party wall must rise above its neighbour to get windows
_SHUTTERED = 2.1  # a bay must be this many windows wide to have room for shutters
_ORIEL_PIER = 0.34  # m
_ODD_WINDOW = 0.8  # m wide, in a party wall
_CLAD_GABLES = 0.6  # the share of domestic buildings whose gables are of other boards
_GABLE_BOARDS = ((0.1, 0.11, 0.12), (0.17, 0.12, 0.08), (0.55, 0.53, 0.47), (0.24, 0.23, 0.19))


@dataclass(frozen=True)
class Facades:
    """A grid of bays and floors on each plane. Heights are in metres above the ground floor."""

    planes: Planes
    level: Array  # m; the height of the ground floor in the world
    seed: Array  # its building's `cb_random`
    bays: Array
    storey: Array  # m
    window: Array  # (n, 3): width, height and sill height, in m. A blank wall's width is 0
    lowest: Array  # no window is under this height
    ground: Array  # (n, 2): the ground's height at each end, or NO_GROUND
    shop: Array  # whether its ground floor has shops
    shutters: Array
    party: Array  # whether it stands against a neighbour
    front: Array  # whether it shows its best side, as on a street
    # `composed` fills in the rest.
    rhythm: Array  # (n, PERIOD): the Bay of each column, counted from the nearer end
    head: Array  # a Head
    features: Array  # a bit for each Feature
    door: Array  # the column of the entrance, or -1
    garage: Array  # that of the garage door, or -1
    door_top: Array  # no window of those columns begins under this height

    @cached_property
    def frames(self) -> tuple[Array, Array, Array]:
        """Each plane's length in metres, and unit vectors along it and out of it."""
        return frames(self.planes.ends)

    @property
    def bay(self) -> Array:
        """The width of each facade's bays, in metres."""
        return np.asarray(self.frames[0] / self.bays)

    @property
    def floor_count(self) -> Array:
        """The number of floors from the ground floor up to each facade's eaves."""
        return np.asarray(np.ceil(self.planes.eaves / self.storey - 0.01).astype(np.int64))

    def has(self, feature: Feature) -> Array:
        """Returns which facades have a feature."""
        return np.asarray(self.features >> feature & 1 > 0)

    def holds(self, facade: Array, column: Array) -> Array:
        """Returns the Bay of some columns of some facades."""
        from_end = np.minimum(column, self.bays[facade] - 1 - column)
        return np.asarray(self.rhythm[facade, from_end % PERIOD])

    def ground_at(self, facade: Array, x: Array) -> Array:
        """Returns the ground's height at `x` metres from the left of some facades."""
        left, right = self.ground[facade].T
        return np.asarray(left + (right - left) * x / self.frames[0][facade])

    def spots(self, facade: Array, x: Array, z: Array, out: Array | float = 0.0) -> Spots:
        """Returns places that are `x` metres along some facades, at a height, and `out` of them."""
        _, along, outward = (each[facade] for each in self.frames)
        plan = self.planes.ends[facade, 0] + along * x[:, None] + outward * np.reshape(out, (-1, 1))
        return Spots(self.planes.row[facade], at_height(plan, self.level[facade] + z), along)

    def columns(self, chosen: Array) -> tuple[Array, Array]:
        """Returns the row of the facade, and the number, of every column of those in a mask."""
        return owners(self.bays * chosen), ranks(self.bays * chosen)

    def floors(self, chosen: Array) -> tuple[Array, Array]:
        """Returns the row of the facade, and the number, of every floor of those in a mask."""
        first = np.rint(self.lowest / self.storey).astype(np.int64)
        counts = (self.floor_count - first).clip(0) * chosen
        return owners(counts), np.repeat(first, counts) + ranks(counts)


def plain(built: SurveyedBuildings, planes: Planes) -> Facades:
    """Fits whole bays to each plane, and gives every one of them the same window."""
    buildings, styled, walls = built.buildings, built.styled, built.walls
    row, side, length = planes.row, planes.side, frames(planes.ends)[0]
    level, storey, usual = buildings.level[row], buildings.storey[row], styled.bay[row]
    grounded, oriel = planes.kind == Kind.GROUNDED, planes.kind == Kind.ORIEL
    surveyed = grounded | (planes.kind == Kind.JETTIED)
    bays = np.where(surveyed, walls.bays[side], np.maximum(np.rint(length / usual), 1))
    bay, (width, height, sill) = length / bays, styled.window.T.take(row, axis=1)
    fitted = np.where(oriel, bay - _ORIEL_PIER, np.minimum(width, bay - _PIER))
    width = np.where(width > usual, bay - _MULLION, fitted)
    height = np.minimum(height, storey - sill - 0.2 * (sill < storey / 2))

    party = surveyed & np.isfinite(walls.neighbour[side])
    # An old window may look out just over the neighbour's eaves, or be half hidden by its roof.
    clear = np.where(styled.facade.irregular[row], -0.4, 2.0)
    over = np.ceil((np.maximum(walls.neighbour[side], -1e6) + clear - level) / storey) * storey
    width *= (width > _NARROWEST) & (~party | (planes.eaves - over >= _SEEN_OVER * storey))
    ground = np.where(grounded[:, None], walls.ground[side] - level[:, None], NO_GROUND)
    shop = grounded & walls.shop[side]
    buried = np.maximum(*ground.T) + measures.CLEARANCE - np.maximum(sill, 0.3)
    lowest = np.where(grounded, np.ceil(buried / storey) * ~shop * storey, planes.bottom.clip(0))
    none = np.zeros(len(row), np.int64)
    return Facades(
        planes=planes,
        level=level,
        seed=uniform_by_id(buildings.id, BuildingSalt.SHADER_RANDOM)[row],
        bays=bays.astype(np.int64),
        storey=storey,
        window=np.stack([width, height, sill], axis=1),
        lowest=np.where(party, over, lowest),
        ground=ground,
        shop=shop,
        shutters=styled.facade.shutters[row] & (bay > _SHUTTERED * width) & ~oriel,
        party=party,
        front=((side < 0) | walls.street[side] | (walls.door[side] >= 0)) & ~party,
        rhythm=np.zeros((len(row), PERIOD), np.int8),
        head=none,
        features=none,
        door=none - 1,
        garage=none - 1,
        door_top=none + NO_GROUND,
    )


@cache
def _rhythm_table(rhythm: str) -> Array:
    """Returns a rhythm's (2 * PERIOD + 1, PERIOD) bays, for each number of them on a wall."""
    table = np.zeros((2 * PERIOD + 1, PERIOD), np.int8)
    for count in range(1, len(table)):
        found = bays_of(rhythm, count)
        table[count, : len(found)] = found
    return table


def _rhythms(built: SurveyedBuildings, facades: Facades) -> Array:
    """Returns the rhythm of each facade: one for its building's fronts, and one for the rest."""
    rule, planes = built.styled.facade, facades.planes
    texts, chosen = np.unique(np.append(rule.rhythms, rule.back_rhythms), return_inverse=True)
    own = chosen[planes.row + len(rule.rhythms) * ~facades.front]
    tables = np.stack([_rhythm_table(str(text)) for text in texts])
    found = tables[own, np.minimum(facades.bays, 2 * PERIOD)]
    # Nothing stands out from a gable, a party wall or the narrow side of a house.
    outward, inward = facades.frames[2], built.buildings.inward[planes.row]
    roomy = (np.abs((outward * inward).sum(axis=1)) > 0.7) | facades.front
    roomy |= planes.kind == Kind.UPPER
    roomy &= (planes.kind < Kind.GABLE) & ~facades.party & (planes.eaves > 1.5 * facades.storey)
    found[~roomy[:, None] & (found != Bay.BLANK)] = Bay.WINDOW
    found[(facades.bays < 2) | (planes.kind >= Kind.GABLE)] = Bay.WINDOW
    return np.asarray(found)


def composed(built: SurveyedBuildings, facades: Facades) -> Facades:
    """Returns the facades with their rhythms and dressings: rich on a front, plainer elsewhere."""
    rule, planes, front = built.styled.facade, facades.planes, facades.front
    row, grounded = planes.row, planes.kind == Kind.GROUNDED
    shown = front | (~built.buildings.attached[row] | (planes.kind == Kind.UPPER)) & ~facades.party
    cornered = shown & (planes.kind < Kind.GABLE) & (facades.frames[0] > 5 * measures.CORNER)
    cornered &= facades.bay - facades.window[:, 0] * (1 + facades.shutters) > 1.6 * measures.CORNER
    floors = planes.eaves / facades.storey
    walled, domestic = (planes.kind < Kind.GABLE) & ~rule.timbering[row], built.styled.domestic[row]
    irregular, shutters = walled & rule.irregular[row], facades.shutters & (front | ~domestic)
    sparse = irregular & facades.party & (facades.bay > 2 * _ODD_WINDOW)
    sparse &= (facades.window[:, 0] == 0) & (planes.eaves - facades.lowest > 0.9 * facades.storey)
    window = facades.window.copy()
    window[sparse, 0] = _ODD_WINDOW
    features = {
        Feature.RUSTICATED: grounded & shown & (rule.bases[row] == Base.RUSTICATED),
        Feature.DARK_BASE: grounded & shown & (rule.bases[row] == Base.DARK),
        Feature.ATTIC: grounded & rule.attic[row] & (floors > 3.5),
        Feature.COURSES: shown & rule.courses[row] & (planes.kind != Kind.GABLE),
        Feature.QUOINS: cornered & (rule.corners[row] == Corner.QUOINS),
        Feature.PILASTERS: cornered & (rule.corners[row] == Corner.PILASTER),
        Feature.TIMBERING: rule.timbering[row] & ~grounded,
        Feature.IRREGULAR: irregular,
        Feature.DOMESTIC: walled & domestic & ~irregular & ~shutters,
        Feature.SPARSE: sparse,
    }
    # A house has boards at its corners only where it is boarded all the way down.
    boarded = (built.styled.wall[row] == Surface.SIDING) & (rule.facings[row] == Facing.NONE)
    features[Feature.PILASTERS] &= boarded | ~domestic
    features[Feature.DARK_BASE] &= rule.facings[row] == Facing.NONE
    features[Feature.DARK_BASE] &= floors > 1.5
    head = rule.heads[row]
    # A window that is clear of the ground may now stand beside one that would be buried.
    lowest = np.floor(np.minimum(*facades.ground.T) / facades.storey) * facades.storey
    return replace(
        facades,
        lowest=np.where(grounded & ~facades.party, lowest, facades.lowest),
        window=window,
        shutters=shutters & ~sparse,
        rhythm=_rhythms(built, facades),
        head=np.where(shown | (head <= Head.LINTEL), head, Head.SILL),
        features=np.sum([flags.astype(np.int64) << bit for bit, flags in features.items()], axis=0),
    )


@dataclass(frozen=True)
class Cells(Table):
    """The bays of single floors, each with the rectangle of its opening, in metres."""

    facade: Array  # its row
    column: Array
    floor: Array  # counted from 0 at the ground floor
    x: Array  # from the left of the facade to the middle of the opening
    width: Array  # 0 where the bay is blank
    sill: Array  # the height of the opening's bottom above the ground floor
    head: Array  # the height of its top
    shop: Array  # whether it is a shop's window
    garden_door: Array  # whether it is a wide window that reaches down to the ground floor


def _variation(facades: Facades, facade: Array, column: Array, floor: Array) -> measures.Variation:
    """Returns how the window of each of some cells differs from the others of its facade."""
    seed, domestic = facades.seed[facade], 1 * facades.has(Feature.DOMESTIC)[facade]
    luck, place = measures.window_draws(column + facades.bays[facade], floor, seed, domestic)
    plain = (facades.holds(facade, column) != Bay.BALCONY) & ~(facades.shop[facade] & (floor == 0))
    kinds = Feature.IRREGULAR, Feature.DOMESTIC, Feature.SPARSE
    return measures.variation(
        luck % 1, place % 1, *(facades.has(kind)[facade] & plain for kind in kinds)
    )


def cells(facades: Facades, chosen: Array, *, only_ground: bool = False) -> Cells:
    """Returns every bay of every floor of the facades in a mask, as the shader draws them."""
    facade, floor = facades.floors(chosen)
    facade, floor = (each[(floor == 0) | (not only_ground)] for each in (facade, floor))
    column, floor = ranks(facades.bays[facade]), np.repeat(floor, facades.bays[facade])
    facade = np.repeat(facade, facades.bays[facade])
    last = floor == facades.floor_count[facade] - 1
    bay, storey, holds = facades.bay[facade], facades.storey[facade], facades.holds(facade, column)
    x, (width, height, sill) = (column + 0.5) * bay, facades.window[facade].T
    ground, shop = facades.ground_at(facade, x), facades.shop[facade] & (floor == 0)
    head = sill + height * np.where(last & facades.has(Feature.ATTIC)[facade], measures.ATTIC, 1)
    own = _variation(facades, facade, column, floor)
    garden_door = own.to_the_floor & (floor == 0) & (ground < 0)
    sill = np.where(own.small, head - (head - sill) * measures.SMALL[1], sill)
    sill = np.where(garden_door, measures.CLEARANCE, sill)
    widest = np.maximum(np.minimum(measures.WIDE * width, bay - measures.BESIDE), width)
    width = np.select(
        [own.missing, own.small, own.wide], [0, measures.SMALL[0] * width, widest], width
    )
    x = x + own.shift * (bay - width * (1 + facades.shutters[facade]) - measures.BESIDE).clip(0)
    sill = np.where((holds == Bay.BALCONY) & (floor > 0), measures.THRESHOLD, sill)
    sill = np.where(shop, np.maximum(ground, 0) + measures.STALLRISER, sill) + floor * storey
    head = np.where(shop, storey - measures.FASCIA, head) + floor * storey
    width = np.where(shop, bay - measures.SHOP_PIER, width * (holds != Bay.BLANK))
    width *= sill > ground + measures.CLEARANCE
    entered = (column == facades.door[facade]) | (column == facades.garage[facade])
    width *= ~entered | (sill > facades.door_top[facade])
    return Cells(facade, column, floor, x, width, sill, head, shop, garden_door & (width > 0))


def colours(built: SurveyedBuildings) -> Array:
    """Returns the (n, 3, 3) colours of each building's trim, joinery and accents."""
    style, ids = built.styled.style, built.buildings.id
    brightness = np.where(built.styled.domestic, 0.8, 0.62) + 0.16 * draw(ids, "trim brightness")
    trim = style.trim * brightness[:, None]
    return measures.rounded_colours(np.stack([trim, 0.85 * style.joinery, style.accent], axis=1))


def gable_finish(built: SurveyedBuildings) -> tuple[Array, Array]:
    """Returns the Surface and the colour of each building's gables, which may be boarded."""
    styled, ids = built.styled, built.buildings.id
    clad = styled.domestic & (draw(ids, "clad gables") < _CLAD_GABLES)
    clad &= np.isin(styled.wall, (Surface.SIDING, Surface.BRICK))
    boards = 0.8 * among(_GABLE_BOARDS, draw(ids, "gable boards")) + 0.15 * styled.tint
    return np.where(clad, Surface.SIDING, styled.wall), np.where(clad[:, None], boards, styled.tint)


def attributes(built: SurveyedBuildings, facades: Facades, *, rich: bool) -> dict[str, Array]:
    """Returns the attributes from which the shader draws each facade, as docs/look.md lists them.

    Those of rhythms and dressings are left out unless `rich`, and then read as 0.
    """
    row, eaves = facades.planes.row, facades.planes.eaves
    found = {
        "cb_tint": built.styled.tint.take(row, axis=0),
        "cb_bay": np.stack([facades.bay, facades.storey, facades.shop], axis=1),
        "cb_window": facades.window,
        "cb_rows": np.stack([facades.lowest, eaves, facades.shutters], axis=1),
    }
    if not rich:
        return found
    blank, tall = (
        (facades.rhythm == bay) @ (1 << np.arange(PERIOD)) for bay in (Bay.BLANK, Bay.BALCONY)
    )
    code = facades.features + (facades.head << measures.HEAD_BIT) + built.styled.facade.windows[row]
    left, right = facades.ground.T
    gable = (facades.planes.kind == Kind.GABLE)[:, None]
    return found | {
        "cb_tint": np.where(gable, gable_finish(built)[1][row], found["cb_tint"]),
        "cb_rhythm": np.stack([facades.bays, blank, tall], axis=1),
        "cb_ground": np.stack(
            [left, (right - left) / facades.frames[0], facades.garage + 1], axis=1
        ),
        "cb_dressing": np.stack([code, facades.door + 1, facades.door_top], axis=1),
        "cb_colours": measures.packed_colours(colours(built))[row],
    }


def gable_attributes(built: SurveyedBuildings) -> dict[str, Array]:
    """Returns each building's attributes for its gables: their colour, age and any timbers."""
    rule = built.styled.facade
    code = rule.timbering.astype(np.int64) << Feature.TIMBERING
    code |= (rule.irregular & ~rule.timbering).astype(np.int64) << Feature.IRREGULAR
    return {
        "cb_tint": gable_finish(built)[1],
        "cb_dressing": np.stack([code, 0 * code, 0 * code], axis=1),
        "cb_colours": measures.packed_colours(colours(built)),
    }


def usual_colours(built: SurveyedBuildings) -> Array:
    """Returns the (n, 3, 3) colours that a module usually takes from each building."""
    return np.concatenate([built.styled.tint[:, None], colours(built)[:, :2]], axis=1, dtype="f4")
