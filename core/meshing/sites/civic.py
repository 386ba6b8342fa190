"""The generators of the sites at a town's centre."""

from collections.abc import Callable

from ...model.looks.look import Tradition
from ...model.sites import SiteKind
from ...model.tiles import Surface
from ...sites.ground_plans.masses import Box
from . import cemeteries, civic_halls, naves, squares, temples
from .manners import manner_of
from .masonry import Masonry, Side, corners, sides
from .precincts import Precinct, spaced
from .setting import SetPiece, Setting

_REACH = 30.0  # m beyond its rectangle, within which a site's parcel meets the pavement


def build(setting: Setting, piece: SetPiece, builder: Callable[[Masonry], None]) -> None:
    """Makes each monument that was not cut off."""
    for monument in setting.monuments:
        work = Masonry(setting, manner_of(setting), monument)
        builder(work)
        work.finish(piece)


def _worship(setting: Setting, piece: SetPiece) -> None:
    eastern = setting.tradition == Tradition.EASTERN
    build(setting, piece, temples.temple if eastern else naves.church)


def _forecourt(precinct: Precinct, depth: float, half_width: float) -> None:
    """Paves the front of a site, with lamps and benches on each side of the way to its door."""
    box = precinct.box
    precinct.pave(box.grown(_REACH)._replace(back=depth).shape)
    way = Box(-half_width, half_width, -_REACH, depth)
    precinct.pave(way.shape, precinct.banding)
    precinct.reserve(way.shape)
    ends = [complex(x, 1.8) for x in (box.left, -half_width, half_width, box.right)]
    precinct.line([Side(*ends[:2]), Side(*ends[2:])], min(9.0, 0.3 * box.width))


def church(setting: Setting, piece: SetPiece) -> None:
    """Makes a church or a cathedral behind a forecourt, with a path and trees around it."""
    _worship(setting, piece)
    precinct = Precinct(setting, piece)
    for monument in setting.monuments:
        nave = monument.parts[0]
        walk = monument.outline.buffer(0.3 * nave.width, join_style="mitre")
        precinct.pave(walk)
        _forecourt(precinct, nave.front + 1, 0.3 * nave.width + abs(nave.middle[0]))
        precinct.reserve(monument.outline.buffer(0.12 * nave.width))
    if setting.tradition == Tradition.SOUTHERN:
        precinct.pave(precinct.whole)
    edge = precinct.box.grown(-2.6)._replace(front=0.25 * setting.depth)
    species = {Tradition.SOUTHERN: "CYPRESS", Tradition.EASTERN: "PINE"}.get(setting.tradition)
    rows = [at for side in sides(corners(edge))[1:] for at in spaced(side, 11.0)]
    precinct.trees(rows, species, 0.7)


def town_hall(setting: Setting, piece: SetPiece) -> None:
    """Makes the clock tower of a town hall, and its forecourt."""
    build(setting, piece, civic_halls.clock_tower)
    precinct = Precinct(setting, piece)
    precinct.pave(precinct.whole)
    for block in setting.blocks:
        main = block.main
        _forecourt(precinct, main.front, 3.0)
        bed = Box(0.14 * main.width + 2, main.right, 4.0, main.front - 3.0)
        if min(bed.width, bed.depth) > 3:
            for lawn in (bed, bed._replace(left=-bed.right, right=-bed.left)):
                precinct.pave(lawn.shape, Surface.GARDEN)
            precinct.trees(
                [complex(x * (bed.right - 2), bed.middle[1]) for x in (-1, 1)], size=0.55
            )


def market_hall(setting: Setting, piece: SetPiece) -> None:
    """Makes a market hall on paving, with stalls before it and along its sides."""
    build(setting, piece, civic_halls.market_hall)
    precinct, work = Precinct(setting, piece), Masonry(setting, manner_of(setting))
    precinct.pave(precinct.whole, Surface.SETTS if precinct.banding == Surface.SETTS else None)
    precinct.lamps(
        [at for side in sides(corners(precinct.box.grown(-1.2))) for at in spaced(side, 16)]
    )
    for monument in setting.monuments:
        hall = monument.parts[0]
        x, y = hall.middle
        precinct.pave(hall.grown(1.6).shape, Surface.FLAGSTONES)
        precinct.reserve(Box(x - 2.5, x + 2.5, -_REACH, hall.back + _REACH).shape)
        precinct.reserve(Box(hall.left - _REACH, hall.right + _REACH, y - 2.5, y + 2.5).shape)
        for row in sides(corners(hall.grown(3.2)._replace(front=hall.front - 5))):
            precinct.market(work, row)
    work.finish(piece)


def cemetery(setting: Setting, piece: SetPiece) -> None:
    """Makes a chapel in a walled burial ground."""
    _worship(setting, piece)
    cemeteries.burial_ground(setting, piece)


def custom(setting: Setting, piece: SetPiece) -> None:
    """Makes paving with lamps and benches along its edge, and nothing in its middle."""
    precinct = Precinct(setting, piece)
    precinct.pave(precinct.whole, precinct.banding)
    precinct.pave(precinct.box.grown(-3.0).shape)
    precinct.line(sides(corners(precinct.box.grown(-1.7))), 11.0)


GENERATORS: dict[SiteKind, Callable[[Setting, SetPiece], None]] = {
    SiteKind.SQUARE: squares.square,
    SiteKind.CHURCH: church,
    SiteKind.CATHEDRAL: church,
    SiteKind.TOWN_HALL: town_hall,
    SiteKind.MARKET_HALL: market_hall,
    SiteKind.CEMETERY: cemetery,
    SiteKind.CUSTOM: custom,
}
