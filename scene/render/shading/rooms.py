"""The glass of a window, and the room behind it by interior mapping (van Dongen 2008)."""

from typing import NamedTuple

from ....core.model.facade_measures import Feature, Interior
from ....core.model.looks.facade_rules import Window
from ...wrappers.nodes import Socket
from .facade_grid import Cell, View
from .shader import Shader, Value

_WALLS = (
    (0.7, 0.66, 0.56),
    (0.72, 0.72, 0.7),
    (0.5, 0.56, 0.5),
    (0.68, 0.55, 0.4),
    (0.46, 0.52, 0.6),
    (0.6, 0.42, 0.34),
)
_FURNITURE = (
    (0.1, 0.05, 0.025),
    (0.25, 0.14, 0.06),
    (0.04, 0.04, 0.045),
    (0.45, 0.42, 0.36),
    (0.07, 0.12, 0.16),
    (0.2, 0.05, 0.04),
)
_WARES = (
    (0.55, 0.45, 0.28),
    (0.62, 0.6, 0.55),
    (0.4, 0.09, 0.06),
    (0.1, 0.16, 0.26),
    (0.26, 0.16, 0.08),
    (0.5, 0.36, 0.1),
    (0.12, 0.19, 0.11),
    (0.05, 0.05, 0.05),
    (0.4, 0.34, 0.28),
)
_CLOTHS = (
    (0.55, 0.53, 0.48),
    (0.5, 0.44, 0.33),
    (0.6, 0.6, 0.58),
    (0.3, 0.3, 0.3),
    (0.55, 0.53, 0.48),
    (0.42, 0.34, 0.2),
    (0.62, 0.6, 0.52),
    (0.17, 0.08, 0.06),
    (0.15, 0.18, 0.19),
)
# From the warmest, as of a candle, to those of offices and a television.
_LAMPS = (
    (1.0, 0.42, 0.12),
    (1.0, 0.55, 0.22),
    (1.0, 0.68, 0.36),
    (1.0, 0.6, 0.28),
    (1.0, 0.84, 0.62),
    (0.9, 1.0, 0.85),
    (0.75, 0.87, 1.0),
)
_FLOOR, _CEILING, _BOARDS = (0.2, 0.13, 0.08), (0.72, 0.71, 0.68), (0.2, 0.14, 0.08)
_HOME, _OFFICE, _SHOP = 3.0, 9.0, 6.2  # m; about how wide each kind of room is
_FLAT = 3  # rooms that are lit together
_SLAB = 0.3  # m between a ceiling and the floor above
_LIT = 0.36  # the share of flats that are lit at night
_DUSTY = (0.006, 0.007, 0.008)
_GLAZING = 2.1  # the refractive index at which one face mirrors as much as double glazing does
_COATED = 2.4  # the same for a curtain wall
_INDOORS = (0.2, 0.5)  # the least and the most of the daylight that cloth behind glass sends back
_RIPPLE = (0.9, 0.014)  # m across the waves in a pane, and how far they tip it, as a tangent
_DAYLIGHT = 0.3  # the brightness just inside a window, as a share of that outside


class _Room(NamedTuple):
    """What the eye meets in a room."""

    colour: Socket
    depth: Value  # m behind the glass
    lamplight: Value  # how much of the room's own light falls there, about 1
    number: Value  # of the room along its floor


def _goods(
    nodes: Shader, place: Value, height: Value, size: Value, seed: Value
) -> tuple[Value, Socket]:
    """Returns a mask of things `size` metres wide on a shelf at height 0, and their colour.

    They stand in rows of a kind, as packets, books and bottles do, and each has a label.
    """
    step = place / size
    tall, hue, _ = nodes.draws((step * 0.3 + 0.4 * (step * 0.7).sin()).floor(), seed, 0)
    tone = nodes.draws(step.floor(), seed, 1)[0]
    up = height / (0.12 + 0.2 * tall + 0.04 * tone)
    ware = nodes.mix(up.near(0.5, 0.14) * 0.6, nodes.among(hue, _WARES), (0.6, 0.57, 0.5))
    shown = (up < 1) * step.fract().near(0.5, 0.43) * (tone > 0.1)
    return shown, nodes.times(ware, (0.55 + 0.5 * tone) * up.ramp(0, 1, 0.6, 1))


def _room(nodes: Shader, cell: Cell, view: View, office: Value) -> _Room:
    """Follows the ray from the glass to a wall, the floor, the ceiling or what stands in front."""
    bays = (cell.shop.pick(office.pick(_HOME, _OFFICE), _SHOP) / cell.bay + 0.5).floor() | 1
    number, wide, high = (cell.column / bays).floor(), bays * cell.bay, cell.storey - _SLAB
    paint, length, seed = nodes.draws(number, cell.row, cell.seed)
    x, y = cell.u - cell.x + view.x - number * wide, view.y + cell.half_height + cell.sill
    ray, start = nodes.join(view.right, view.up, view.inward), nodes.join(x, y, 0)
    far = nodes.join(wide * (view.right > 0), high * (view.up > 0), 3.2 + 2.5 * length)
    reach = nodes.vector("DIVIDE", nodes.vector("SUBTRACT", far, start), ray)
    to_side, to_level, to_back = (abs(each) for each in nodes.split(reach))
    to_wall = to_side.least(to_back)
    hit_x, hit_y, depth = nodes.split(
        nodes.vector("MULTIPLY_ADD", ray, to_wall.least(to_level), start)
    )

    around, seed = hit_x + depth, (seed * 64).floor()
    tall, wood, picture = nodes.draws((around / 0.85).floor(), seed, 1)
    hung = hit_y.near(1.55, 0.28) * (picture > 0.7) * (around / 0.85).fract().near(0.5, 0.33)
    shelf = hit_y / 0.42
    size = 0.05 + 0.14 * (seed * 0.37).fract()
    stocked, ware = _goods(nodes, around + shelf.floor() * 3.3, shelf.fract() * 0.42, size, seed)
    trading = cell.shop * (
        cell.interior.near(Interior.GOODS, 0.5) | (paint > 0.3) * (cell.interior < 1.5)
    )
    shelves, level = trading * (hit_y < 2.1), to_level < to_wall
    from_lamp = abs(hit_x - wide * 0.5) + abs(depth - 1.8)
    panels = depth.joints(1.5, 0.3) * (hit_x + 0.9).joints(1.8, 1.1)
    lamp = (
        level * (view.up > 0) * (office | cell.shop).pick(from_lamp < 0.3, panels * (depth > 0.5))
    )
    colour = nodes.layered(
        nodes.among(paint * office.pick(1, 0.33), _WALLS),
        ((hit_y < tall * tall * 2.1) | hung, nodes.among(wood, _FURNITURE)),
        (
            shelves,
            nodes.mix(
                stocked, nodes.times((0.3, 0.26, 0.2), shelf.fract().ramp(0.1, 0.9, 1, 0.2)), ware
            ),
        ),
        ((to_side < to_back) * 0.25, (0, 0, 0)),
        (level, nodes.mix(view.up > 0, _FLOOR, _CEILING)),
    )

    # A shop has a display just behind its glass.
    near = 0.45 / view.inward
    over = y + near * view.up - cell.sill - 0.22
    shown, ware = _goods(nodes, x + near * view.right, over * 0.7, size * 1.6, seed + 3)
    display = trading * (shown | (over < 0)) * (cell.draws[1] > 0.4) * (cell.v > cell.sill)
    ware = nodes.mix(over < 0, ware, (0.16, 0.12, 0.08))
    # Or else it has tables between chairs, under lamps that hang from the ceiling.
    seat, level_here = (x + 2.4 * near * view.right) / 1.7 + seed * 0.3, y + 2.4 * near * view.up
    aside = abs(seat.fract() - 0.5) * 1.7
    table = (aside < level_here.near(0.74, 0.025).pick(0.03, 0.36)) * (level_here < 0.77)
    chair = aside.near(0.56, level_here.near(0.45, 0.02).pick(0.025, 0.18)) * (level_here < 0.92)
    shade = aside < (level_here > 2.05).pick((2.07 - level_here) * (level_here > 1.88), 0.006)
    seated = cell.shop * ~trading * (table | chair | shade) * (level_here > 0)
    colour = nodes.mix(seated, colour, nodes.mix(shade, (0.06, 0.035, 0.02), (1.6, 1.2, 0.7)))
    lamplight = office.pick(from_lamp.ramp(0.5, 4.5, 1.3, 0.45), 0.9) + 5 * lamp * ~display
    # A floor is dark, but it is all that shows from the air, where lit windows must still glitter.
    lamplight = lamplight * (1 + 4 * level * (view.up < 0) * ~cell.shop)
    return _Room(nodes.mix(display, colour, ware), depth * ~display, lamplight, number)


def _drapes(nodes: Shader, cell: Cell, view: View, office: Value) -> tuple[Value, Socket]:
    """Returns how much curtains or a blind hide of the room, and their colour."""
    one, two, three = cell.draws
    up, aside = view.y / cell.half_height, view.x / cell.half_width
    aside = abs(aside + ((three * 7).fract() - 0.5) * 0.9)  # one curtain is drawn further
    # Each tenant of a floor has its own habits.
    tenant = nodes.draws((cell.column / 9).floor(), cell.row, cell.seed)[0]
    has_blind = two < office.pick(0.3, 0.12 + 0.9 * tenant * tenant)
    private = cell.has(Feature.DOMESTIC) * 0.2  # a house's neighbours could see in
    blind = has_blind * (up > office.pick(0.5, 1) - 2.1 * one * one - 1.5 * private)
    curtains = (two > 0.55 - private) * (
        aside > 0.1 + (1.1 - private) * one + 0.1 * (1 - up) * three
    )
    net = two.near(0.42, 0.08) * 0.85
    hidden = (blind | (curtains | net) * ~office) * ~cell.shop
    hidden = hidden * ~(cell.has(Feature.IRREGULAR) * (three > 0.3))  # it has shutters instead
    folds = (view.x * 47 + 2.2 * (view.x * 13 + three * 9).sin()).sin()
    pattern = has_blind.pick(0.78 + 0.22 * folds, view.y.joints(0.06, 0.014).pick(1, 0.6))
    cloth = nodes.among(three * curtains.pick(0.5, 1), _CLOTHS)
    return hidden, nodes.times(
        cloth, pattern * up.ramp(0.4, 1, office.pick(0.75, 0.3), office.pick(0.4, 0.16))
    )


def _lights(nodes: Shader, cell: Cell, room: _Room, office: Value) -> Socket:
    """Returns a room's own light, which is the same in a whole flat or floor of offices."""
    household = (room.number / _FLAT + cell.building).floor() * ~office + room.number * cell.shop
    switch, strength, hue = nodes.draws(
        household, cell.row, office.pick(cell.seed, cell.seed.floor())
    )
    share = _LIT * (0.45 + 1.1 * (cell.building * 31).fract()) + 0.4 * cell.shop
    own = nodes.draws(room.number, cell.row, cell.seed)[2]
    lit = (switch < share * office.pick(1, 1.2)) * (own > 0.18) | (own > 0.95)
    asked = nodes.switched_lights()
    lit = (lit | asked) * (asked > -0.5)
    lit = lit * nodes.has_come_on((strength * 13).fract() | cell.shop * 0.9) * nodes.glitter()
    candles = cell.window_kind.near(Window.LEADED + 0.5, 0.5)
    by_day = cell.shop * 0.45 + office * 0.035 * (switch < 0.7)
    power = nodes.night() * lit * (0.35 + 1.3 * strength * strength + 0.6 * cell.shop) + by_day
    hue = (office | cell.shop).pick(hue * hue, 0.45 + 0.54 * hue) * ~candles
    return nodes.times(nodes.among(hue, _LAMPS), power * candles.pick(1, 0.2) * (cell.wear < 0.78))


def glass(nodes: Shader, cell: Cell, view: View, mirror: Value) -> Socket:
    """Returns the shader of a pane, with the curtains and the home, office or shop behind it.

    `mirror` is 1 for the coated glass of a curtain wall.
    """
    use, (one, two, three) = nodes.number("cb_use"), cell.draws
    office = (use > 0.5) * ~cell.window_kind.near(Window.LEADED + 0.5, 0.5)
    room = _room(nodes, cell, view, office)
    hidden, cloth = _drapes(nodes, cell, view, office)
    daylight = _DAYLIGHT / (1 + room.depth * (0.7 + 0.35 * room.depth))
    shaded = nodes.times(cloth, (one * 23).fract().ramp(0, 1, *_INDOORS))
    seen = nodes.mix(hidden, nodes.times(room.colour, daylight), shaded)
    # Coated glass lets the shade under each ceiling show a little.
    ceiling = (view.y / cell.half_height).ramp(0.2, 1, 1, 0.72)
    coating = nodes.times(
        nodes.mix(0.25, nodes.tint(), (0.2, 0.21, 0.21)), (0.85 + 0.3 * three) * ceiling
    )
    mirror = mirror * ~cell.shop
    boarded = (one * 7.7).fract() < cell.wear.ramp(0.7, 1, 0, 0.45)
    broken = (two * 5.3).fract() < cell.wear.ramp(0.7, 1, 0, 0.5)
    boards = nodes.times(_BOARDS, view.y.joints(0.24, 0.03).pick(0.6 + three, 0.15))
    # A tall office has louvres on its floors of plant.
    plant = (
        office * (cell.row > 6) * (cell.row + (cell.building * 17).floor()).modulo(17).near(0, 0.5)
    )
    boards, boarded = (
        nodes.mix(
            plant, boards, nodes.times((0.07, 0.075, 0.08), view.y.joints(0.3, 0.12).pick(1, 0.3))
        ),
        boarded | plant,
    )
    # Dust on the pane keeps even an unlit room from going black, most of all towards the sill.
    dust = (view.y / cell.half_height).ramp(-1, 1, 1.5, 0.6) * (0.5 + two) * ~cell.shop
    seen = nodes.vector("MULTIPLY_ADD", _DUSTY, dust, seen)
    colour = nodes.layered(
        seen, (mirror * hidden.pick(0.85, 0.55), coating), (broken, (0.004,) * 3), (boarded, boards)
    )
    glow = nodes.mix(hidden, nodes.times(room.colour, room.lamplight), nodes.times(cloth, 1.7))
    # No pane is quite flat, or quite in line with the next.
    bowed = nodes.join(
        one - 0.5 + view.x * 0.4, two - 0.5 - view.x * 0.3, three - 0.5 + view.y * 0.5
    )
    normal = nodes.vector("MULTIPLY_ADD", bowed, mirror.pick(0.07, 0.03), nodes.geometry["Normal"])
    # Nor is a whole curtain wall, so that clouds and neighbours wander over it.
    # In a window the same waves are a few hands wide, and make the fronts opposite wobble.
    place = nodes.join(cell.u + 9 * cell.seed, cell.v * 0.6, 0)
    warp = nodes.noise(1, 2, nodes.times(place, mirror.pick(1 / _RIPPLE[0], 1 / 34)))
    warp = mirror.pick(warp * (_RIPPLE[1] / 0.05), warp + 0.4)
    normal = nodes.vector("MULTIPLY_ADD", warp, (0.05, 0.04, 0.075), normal)
    whole = ~(boarded | broken)
    return nodes.glossy(
        colour,
        whole.pick(1, 0.025 + 0.12 * cell.wear * cell.wear),
        nodes.vector("MULTIPLY", nodes.times(glow, ~boarded), _lights(nodes, cell, room, office)),
        Metallic=mirror * whole * hidden.pick(0.9, 0.6),
        IOR=whole.pick(1.1, mirror.pick(_GLAZING, _COATED)),
        Normal=nodes.vector("NORMALIZE", normal),
    )
