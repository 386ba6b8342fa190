"""Draws all of a facade that is not glass: its base, dressings, timbers, frames and wear."""

from ....core.model import facade_measures as measures
from ....core.model.facade_measures import Feature
from ....core.model.looks.facade_rules import Head
from ...wrappers.nodes import Socket
from .facade_grid import Cell
from .shader import Shader, Value

# The colours of a wall that has none of its own, as at Envelope detail.
TRIM, JOINERY, ACCENT = (0.48, 0.45, 0.39), (0.62, 0.62, 0.58), (0.05, 0.1, 0.07)
NEGLECTED = (0.5, 0.8)  # the wear over which a building ceases to be cleaned
_ANGLES = 0.55  # m from whatever stands out of a wall, within which dirt lodges
_PLINTH = (0.19, 0.18, 0.165)
_BARE_PLASTER = (0.36, 0.32, 0.255)
_BARE_RUBBLE = (0.3, 0.235, 0.16)
_GRIME, _MOSS, _BARE_BRICK = (0.055, 0.046, 0.036), (0.045, 0.06, 0.025), (0.2, 0.1, 0.06)


def _base(nodes: Shader, cell: Cell, wall: Socket, trim: Socket) -> Socket:
    """Returns the wall's colour, with its plinth and any marked ground floor."""
    low = cell.v < cell.storey
    course = (cell.v / 0.44).floor()
    along = cell.u + course * 0.55
    stone = nodes.draws((along / 1.1).floor(), course, 0)[0]
    grooves = cell.v.joints(0.44, 0.04).pick(
        along.joints(1.1, 0.014).pick(0.7 + 0.36 * stone, 0.6), 0.4
    )
    return nodes.layered(
        wall,
        (low * cell.has(Feature.DARK_BASE) * 0.55, (0.06, 0.058, 0.056)),
        (low * cell.has(Feature.RUSTICATED), nodes.times(nodes.mix(0.3, trim, wall), grooves)),
        ((cell.v < cell.ground + measures.PLINTH) * (cell.top > 0) * 0.8, _PLINTH),
    )


def _blind(nodes: Shader, cell: Cell, wall: Socket, dressed: Value) -> Socket:
    """Returns a wall's colour with the flues, floors and repairs that show on a blind one."""
    # They fade out towards the top, where a gable may carry the wall on without a seam.
    aged = cell.is_blind * dressed * cell.wear.ramp(0.03, 0.22) * (cell.top - cell.v).ramp(0, 2)
    # A flue joins its stack from every hearth, so a stack widens floor by floor.
    stack = cell.u / 6.3 + cell.building
    place, shade, _ = nodes.draws(stack.floor(), cell.seed, 2)
    half_width = (0.2 + 0.15 * cell.row).least(1.1) / 6.3
    flues = stack.fract().near(0.25 + 0.5 * place, half_width) * (shade > 0.2)
    lift = (cell.v / (0.62 * cell.storey) + 0.04 * (cell.u * 1.9).sin()).floor()
    coat = nodes.draws((cell.u / 5.1 + lift * 0.43).floor(), lift, cell.seed)[0]
    return nodes.layered(
        nodes.times(wall, 1 - aged * (0.16 + 0.24 * coat * coat)),
        (aged * cell.v.joints(cell.storey, 0.24) * 0.3, _PLINTH),
        (aged * flues * (0.15 + 0.3 * shade), nodes.mix(0.55, _BARE_BRICK, _GRIME)),
    )


def _dressings(cell: Cell) -> tuple[Value, Value]:
    """Returns masks of what is drawn in the colour of the trim, and of the shadows under that."""
    kind, dressed = cell.head_kind, cell.glazed * ~cell.shop
    over, under = cell.y - cell.half_height, 0 - cell.y - cell.half_height
    beside = dressed * (cell.aside < cell.half_width + (kind > 1.5).pick(0.07, measures.SURROUND))
    silled = beside * ~kind.near(Head.NONE, 0.5)
    hooded = kind.near(Head.HOOD + 0.5, 1) * ~cell.is_last
    high = kind.near(Head.LINTEL, 0.5).pick(hooded.pick(0, 0.3), measures.LINTEL)
    arched = kind.near(Head.ARCH, 0.5).pick(0 - cell.half_height, 0)
    ring = (
        (kind > 2.5)
        * (cell.y > arched)
        * (cell.within_opening(cell.x, cell.y) > -measures.SURROUND)
    )
    around = silled * under.near(measures.SILL / 2, measures.SILL / 2) | beside * (over > 0) * (
        over < high
    )

    to_floor = cell.floor + cell.storey - cell.v
    based = (cell.has(Feature.RUSTICATED) | cell.has(Feature.DARK_BASE)) * cell.row.near(0, 0.5)
    banded = (cell.has(Feature.COURSES) | based) * ~cell.is_last * ~cell.shop * (cell.v > 0)
    to_end = cell.u.least(cell.bays * cell.bay - cell.u)
    stone = ((cell.v / (2 * measures.QUOIN)).fract() < 0.5).pick(
        0.6 * measures.CORNER, measures.CORNER
    )
    corner = cell.has(Feature.QUOINS) * stone + cell.has(Feature.PILASTERS) * measures.TIMBER
    cornered = (abs(to_end) < corner) * (cell.v < cell.top) * ~cell.shop
    shadows = silled * under.near(measures.SILL + 0.02, 0.025) | banded * to_floor.near(0.2, 0.025)
    return around | dressed * ring | banded * (to_floor < measures.COURSE) | cornered, shadows


def _timbers(cell: Cell) -> Value:
    """Returns a mask of the posts, plates, rails and crossed braces of a timber frame."""
    up, thick = cell.v - cell.floor, measures.TIMBER
    rails = cell.glazed * abs(cell.y).near(cell.half_height + 0.06, 0.36 * thick)
    panel = cell.glazed.pick(cell.storey, cell.sill)
    diagonal = (cell.bay * cell.bay + panel * panel).sqrt()
    off = abs(cell.aside * panel - abs(up - panel * 0.5) * cell.bay) / diagonal
    braces = (off < 0.36 * thick) * (up < panel)
    frame = cell.u.joints(cell.bay, thick) | cell.v.joints(cell.storey, 2 * thick)
    return cell.has(Feature.TIMBERING) * (frame | rails | braces)


def _stains(cell: Cell, under: Value, streaks: Value, mottle: Value) -> Value:
    """Returns the narrow, dark marks that show from the street, at a wear of 1.

    `under` runs from 0 at a sill to 1 where the rain from it dries, and the others are noise.
    """
    window = cell.glazed * ~cell.shop
    off_the_end = abs(cell.aside - cell.half_width - 0.06 + 0.03 * mottle)
    drips = off_the_end.ramp(0.02, 0.13 + 0.05 * streaks, 1, 0) * under.ramp(0, 0.9, 1, 0)
    drips = drips * (under > 0) * (cell.x > 0).pick(*cell.draws[1:])
    halo = (cell.within_opening(cell.x, cell.y) + 0.12 * mottle).ramp(-0.42, -0.1)
    ledge = cell.has(Feature.COURSES) | cell.has(Feature.RUSTICATED) * cell.row.near(0, 0.5)
    crust = (cell.floor + cell.storey - cell.v - 0.3 * streaks - 0.1 * mottle).ramp(0.6, 0.15)
    return window * (2.2 * drips + 0.5 * halo) + 0.9 * ledge * crust


def _repainted(nodes: Shader, cell: Cell, u: Value, ragged: Value) -> Value:
    """Returns a factor on a wall's colour, for the oblongs where it was mended or painted over."""
    across, up = (u + 0.05 * ragged) / 2.3, (cell.v + 0.05 * ragged) / 1.9
    luck, wide, tone = nodes.draws(across.floor(), up.floor(), cell.seed)
    within = (across.fract() < 0.35 + 0.6 * wide) * (up.fract() > 0.5 * tone)
    return 1 + within * (luck < cell.wear * (cell.v < 2).pick(0.3, 0.9)) * (0.6 * wide - 0.42)


def _unwashed(cell: Cell) -> Value:
    """Returns the share of its overall grime that a wall has kept since it was last cleaned.

    Most fronts in a street are washed or painted now and then, and homes most often. Ancient walls
    differ the most, from new limewash to the soot of centuries, and derelict ones keep all.
    """
    since = (cell.building * 47).fract()
    kept = (0.3 + 0.55 * since * since) * cell.has(Feature.DOMESTIC).pick(1, 0.4)
    kept = cell.has(Feature.IRREGULAR).pick(kept, 0.38 + 0.62 * since * since.sqrt())
    return kept | cell.wear.ramp(*NEGLECTED)


def _worn(nodes: Shader, cell: Cell, colour: Socket, plaster: Value) -> Socket:
    """Returns a colour with the wear that water, soot and repairs leave on a wall."""
    u, v, ancient = cell.u + cell.seed * 3.1, cell.v, cell.has(Feature.IRREGULAR)
    wear = cell.wear | (cell.wear * 1.4).least(0.33)  # the first decades show the most
    streaks = nodes.noise(0.3, 2, nodes.join(u, v * 0.045, 0))
    # On one building the marks are broad clouds, and on the next they are long, narrow runs.
    broad, drawn_out, _ = nodes.draws(cell.building, 0, 7)
    spread = nodes.join(u * (0.4 + 0.9 * broad), v * (0.12 + 0.6 * drawn_out * drawn_out), 0)
    blotches = nodes.noise(3.4, 5, spread)
    mottle = nodes.noise(0.55, 3, nodes.join(u, v, 0))
    running, unwashed = streaks.ramp(-0.6, 0.8), _unwashed(cell)
    # Rain runs off both ends of a sill, and off the top of the wall and each floor's ledge.
    under = (0 - cell.y - cell.half_height + (cell.y > 0) * cell.storey) / (
        0.6 + 1.6 * cell.draws[0]
    )
    ends = (cell.aside - cell.half_width).ramp(-0.3, 0.02, 0.5, 1.1) * (
        cell.aside < cell.half_width + 0.12
    )
    from_sill = cell.glazed * ~cell.shop * (under > 0) * under.ramp(0, 1, 1, 0) * ends
    from_top = (cell.top - v).ramp(-0.5, 3.2, 1, 0) * (cell.top > 0) * ~cell.is_blind
    from_ledge = (v - cell.floor).ramp(cell.storey - 1.1, cell.storey, 0, 0.75) * cell.has(
        Feature.COURSES
    )
    damp = (v - cell.ground + 0.5 * blotches + 0.15 * streaks).ramp(0, 0.6 + 2.2 * wear, 1, 0) * (
        cell.top > 0
    )
    soot = (blotches + 0.35 * mottle).ramp(-0.5, 1, 0.05, 0.6) * (0.6 + 0.6 * running)
    splashed = (v - cell.ground + 0.2 * mottle + 0.12 * streaks).ramp(0.85, 0.1) * (cell.top > 0)
    splashed = (
        splashed * wear.ramp(0, 0.3, 0.35, 0.6)
        + wear * _stains(cell, under, streaks, mottle) * unwashed.sqrt()
    )
    # A crack is a contour of the blotches, which shows only in places.
    cracks = plaster * (blotches + 0.1 * mottle).near(0.3, 0.006) * (streaks > 0.7 - 3 * wear)
    rained = (from_sill | from_top | from_ledge) * (0.35 + running) * unwashed.sqrt()
    # No rain rinses the angles under eaves and balconies, or those around frames and pipes.
    lodged = nodes.sheltered(_ANGLES).ramp(0.05, 0.6) * (0.75 + 0.25 * streaks)
    dirt = (rained + soot * unwashed + 0.8 * damp) * (1.5 * wear) + lodged * wear.ramp(
        0, 0.3, 0.3, 0.6
    )
    shaded = nodes.split(nodes.geometry["Normal"])[1].ramp(0, 0.8)
    fallen = plaster * (blotches + 0.25 * streaks + 0.6 * damp > wear.ramp(0.45, 1, 1.9, 0.35))
    patched = plaster * (blotches + 0.12 * streaks < wear.ramp(0.2, 1, -1.1, -0.45))
    # Old paint fades in ragged fields, and rain darkens a wall in broad runs, which show from afar.
    runs = nodes.noise(1.7, 3, nodes.join(u, v * 0.16, 0))
    faded = (
        plaster * (0.5 * (runs + mottle) - blotches).ramp(0.0, 0.45) * wear.ramp(0.15, 0.55, 0, 0.5)
    )
    # On an ancient house the plaster has come off the rubble in sheets, most of all low down.
    stripped = blotches * 0.6 + runs * 0.35 + mottle * 0.2 + (v - cell.ground).ramp(0, 7, 0.4, 0)
    stripped = plaster * ancient * (stripped + (0.5 * unwashed + 0.3) * wear).ramp(0.75, 0.82)
    stones = nodes.draws((u / 0.3 + v * 0.4).floor(), (v / 0.15).floor(), 0)[0]
    uneven = (0.05 * streaks - 0.1 * mottle) * (0.5 + wear) - 0.14 * blotches
    washed = 1 + uneven * unwashed.sqrt()
    washed = washed * plaster.pick(1, _repainted(nodes, cell, u, mottle))
    # Limewash is thin, so it takes the tone of the stone behind it, and rain draws it into stripes.
    limed = plaster * ancient
    colour = nodes.mix(limed * (0.3 + 0.12 * mottle + 0.1 * blotches), colour, _BARE_PLASTER)
    striped = (
        (streaks + 0.8 * runs + 0.3 * mottle).ramp(0.1, 1.3)
        * unwashed
        * wear.ramp(0.15, 0.5, 0, 0.6)
    )
    washed = washed * (1 - ancient * (0.1 + striped))
    return nodes.layered(
        nodes.times(
            colour,
            washed * (1 - wear.least(0.6) * unwashed * (runs + 0.5 * blotches).ramp(-0.1, 0.9)),
        ),
        (faded * unwashed, _BARE_PLASTER),
        (patched * 0.4, (0.42, 0.4, 0.36)),
        (stripped * wear.ramp(0, 0.3), nodes.times(_BARE_RUBBLE, 0.65 + 0.5 * stones)),
        (fallen, nodes.times(_BARE_BRICK, v.joints(0.078, 0.014).pick(1, 1.5))),
        ((dirt + splashed + 0.45 * cracks).least(0.85), _GRIME),
        ((damp * damp + 0.4 * from_top * running) * shaded * wear, _MOSS),
    )


def colour(nodes: Shader, cell: Cell, wall: Socket, dressed: Value, plaster: Value) -> Socket:
    """Returns the colour of a wall around its openings.

    `dressed` is 1 for a wall that has sills and mouldings, and `plaster` for one that can flake.
    """
    trim, (stones, shadows) = cell.colour(0, TRIM), _dressings(cell)
    found = nodes.layered(
        _base(nodes, cell, _blind(nodes, cell, wall, dressed), trim),
        (stones * dressed, trim),
        (shadows * dressed * 0.35, (0, 0, 0)),
    )
    timbers = _timbers(cell)
    found = nodes.mix(timbers, found, nodes.times(cell.colour(1, JOINERY), 0.9))
    return _worn(nodes, cell, found, plaster * ~timbers)
