"""The shaders of walls and trim. Their colours come from the attribute `cb_tint`."""

from ....core.model.facade_measures import REVEALS
from ....core.model.tiles import Surface
from ...wrappers.nodes import Socket
from .masonry import NEGLECTED
from .shader import Shader, Value
from .windows import glaze

DOOR = "cb_door"  # a face attribute: width and height in m, and 1 for a garage or loading door
SIGN = "cb_sign"  # a face attribute: width and height in m, and a random value from 0 to 1
_BURNT, _MORTAR = (0.15, 0.115, 0.095), (0.33, 0.3, 0.26)
_CLOSE, _ROUNDED = 70.0, 0.04  # m from the camera within which edges are worn, and their radius
_BOARD = 3.6  # m long, of siding
_COURSE = 0.36  # m high, of dressed stones
_DUST = (0.085, 0.074, 0.058)
_SOOT = (0.2, 0.17, 0.13)  # the share of each colour that the dirtiest trim keeps


def _wall(nodes: Shader, surface: Surface, pattern: Value | float, **options: float) -> Socket:
    """Returns the shader of a wall whose colour is its tint times a pattern, with its windows."""
    return glaze(nodes, nodes.times(nodes.coat(), pattern), depth=REVEALS[surface], **options)


def _grain(nodes: Shader) -> Value:
    """Returns noise from -1 to 1 that is about as fine as the marks of a trowel or a chisel."""
    u, v = nodes.uv()
    return nodes.noise(0.16, 1, nodes.join(u, v * 1.6, 0))


def brick(nodes: Shader) -> Socket:
    """Returns the shader of a wall of bricks and mortar, with windows."""
    mortar, unit = nodes.courses(0.23, 0.078, 0.011)
    # Pale bricks fire more evenly, and their joints read as lines of shadow.
    pale = Value(nodes, nodes.coat()) > 0.13
    fired = (unit > 0.93).pick(0.78 + 0.46 * unit, 0.5)
    fired = pale.pick(fired, 0.45 + 0.6 * fired)
    # Bricks differ in hue as well, and the pointing has weathered or been renewed in patches.
    patches = nodes.noise(1.9, 2, flat=False)
    greyed = (unit * 37).fract() * patches.ramp(-1, 1, 0.05, 0.36)
    clay = nodes.times(nodes.mix(greyed, nodes.coat(), _BURNT), fired)
    pointed = mortar * pale.pick(patches.ramp(-0.7, 0.7, 0.75, 0.2), 0.85)
    return glaze(nodes, nodes.mix(pointed, clay, nodes.times(_MORTAR, pale.pick(1, 0.32))))


def render(nodes: Shader) -> Socket:
    """Returns the shader of a plastered wall, with windows."""
    return _wall(nodes, Surface.RENDER, 1 + 0.08 * _grain(nodes), plaster=1)


def stone(nodes: Shader) -> Socket:
    """Returns the shader of a wall of dressed stones, with deeply set windows."""
    (joint, unit), grain = nodes.courses(0.8, _COURSE, 0.016), _grain(nodes)
    weathered = (0.74 + 0.42 * unit) * (1 - (unit < 0.12) * 0.22) * (1 + 0.15 * grain)
    # The top edge of each course catches the light, and its foot has spalled here and there.
    up = (nodes.uv()[1] / _COURSE).fract()
    arrises = up.ramp(0.86, 0.97, 1, 1.18) * (up + 0.2 * grain + 0.15 * unit).ramp(0.1, 0, 1, 0.6)
    return _wall(nodes, Surface.STONE, weathered * arrises * joint.pick(1, 0.5))


def rubble(nodes: Shader) -> Socket:
    """Returns the shader of a wall of rough stones in wavering courses, with windows."""
    u, v = nodes.uv()
    v = v + 0.02 * (u * 3.1).sin() + 0.05 * (v * 7.3).sin()
    row = (v / 0.15).floor()
    u = u + row * 1.37 + 0.09 * (u * 5.3 + row * 2.1).sin()
    unit = nodes.draws((u / 0.3).floor(), row, 0)[0]
    across, up = abs((u / 0.3).fract() - 0.5), abs((v / 0.15).fract() - 0.5)
    bed = (across * across * across + up * up * up).ramp(0.075, 0.13, 0.74 + 0.46 * unit, 0.72)
    # Each campaign of building or repair used other stone, which is what shows from afar.
    ragged = nodes.noise(2.6, 2, nodes.metres(), flat=False)
    lift = (v / 2.9 + 0.3 * ragged).floor()
    tone, hue, _ = nodes.draws((u / 5.3 + 0.45 * ragged + lift * 0.37).floor(), lift, 1)
    quarried = nodes.vector(
        "MULTIPLY", nodes.coat(), nodes.mix(hue, (1.03, 1, 0.98), (0.95, 1, 1.16))
    )
    block = nodes.draws((u / 0.8).floor(), (row / 2).floor(), 2)[0]
    pattern = bed * (0.9 + 0.3 * tone + 0.2 * ragged) * (0.86 + 0.26 * block)
    # Black algae follow the rain down from every ledge and crenel.
    runs = nodes.noise(1.5, 4, nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.1)), flat=False)
    pattern = pattern * (runs - 0.5 * ragged).ramp(
        0.1, 0.9, 1, nodes.wear().ramp(0.2, 0.6, 0.9, 0.52)
    )
    return glaze(nodes, nodes.times(quarried, pattern), depth=REVEALS[Surface.RUBBLE])


def panel(nodes: Shader) -> Socket:
    """Returns the shader of a wall of concrete panels, one to each bay and floor, with windows."""
    (u, v), (bay, storey, _) = nodes.uv(), nodes.numbers("cb_bay")
    unit = nodes.draws((u / bay).floor(), (v / storey).floor(), 0)[0]
    joint = (u.joints(bay, 0.03) | v.joints(storey, 0.04)) * (bay > 0)
    return _wall(nodes, Surface.PANEL, (0.93 + 0.12 * unit) * joint.pick(1, 0.5))


def metal(nodes: Shader) -> Socket:
    """Returns the shader of a wall of upright ribbed sheets, with windows."""
    return _wall(nodes, Surface.METAL, nodes.uv()[0].joints(0.33, 0.09).pick(1, 0.72), dressings=0)


def siding(nodes: Shader) -> Socket:
    """Returns the shader of a wall of lapped level boards, with windows."""
    boards = nodes.split(nodes.metres())[2] / 0.17
    # Each length of board has faded by itself, which is what shows once the laps are too fine to.
    length = (nodes.uv()[0] / _BOARD + 0.37 * boards.floor()).floor()
    tone = 0.91 + 0.2 * nodes.draws(boards.floor(), length, 0)[0]
    return _wall(nodes, Surface.SIDING, boards.fract().ramp(0.74, 0.92, tone, 0.42))


def curtain_wall(nodes: Shader) -> Socket:
    """Returns the shader of a facade of mirrored glass, with spandrels and mullions."""
    (u, _), (bay, _, _) = nodes.uv(), nodes.numbers("cb_bay")
    spandrel = nodes.times(nodes.coat(), 0.4 + 0.8 * (nodes.number("cb_random") * 11).fract())
    colour = nodes.mix(u.joints(bay, 0.08), spandrel, (0.2, 0.21, 0.22))
    return glaze(nodes, colour, depth=REVEALS[Surface.CURTAIN_WALL], mirror=1, dressings=0)


def window(nodes: Shader) -> Socket:
    """Returns the shader of the glass of modelled windows, with the rooms behind it."""
    return glaze(nodes, (0.0, 0.0, 0.0), only_glass=1)


def trim(nodes: Shader) -> Socket:
    """Returns the shader of plain parts, such as cornices and poles: the tint, mottled by wear."""
    mottled = nodes.noise(
        0.9, 3, nodes.vector("MULTIPLY", nodes.metres(), (2, 2, 0.45)), flat=False
    )
    # Dust settles on ledges, and soot stays under them, where no rain washes it off.
    settled = abs(nodes.split(nodes.geometry["Normal"])[2]).ramp(0.2, 0.8, 0, 0.7)
    unwashed = nodes.wear().ramp(*NEGLECTED, 0.4, 1)
    dirt = nodes.wear() * (mottled.ramp(-0.3, 0.6, 0.1, 1.7) * unwashed + 0.7 * settled)
    colour = nodes.vector("MULTIPLY", nodes.coat(), nodes.mix(dirt.least(0.9), (0.96,) * 3, _SOOT))
    colour = nodes.times(colour, 1 - 0.09 * mottled)
    light = nodes.report_lamplight(nodes.lamplight(colour, 0.04))
    lit = nodes.matte(colour, light)
    if not nodes.channel:
        lit = nodes.either(nodes.distance() < _CLOSE, lit, _close_up(nodes, colour, mottled, light))
    return nodes.in_view(lit, nodes.matte(nodes.times(nodes.coat(), 0.8)))


def _close_up(nodes: Shader, colour: Socket, mottled: Value, light: Socket) -> Socket:
    """Returns the shader of near trim: pitted, streaked by drips, and worn round at its edges."""
    fading = nodes.distance().ramp(_CLOSE, 0.6 * _CLOSE)
    pits = nodes.noise(0.07, 2, flat=False)
    drips = nodes.noise(0.09, 1, nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.05)), flat=False)
    radius = fading * (pits + mottled).ramp(-1, 1, 0.3, 1) * (_ROUNDED / nodes.unit)
    flat = nodes.geometry["Normal"]
    rounded = nodes.add("ShaderNodeBevel", {"Radius": radius}, samples=2)[0]
    # On a thin plate the bevel finds the other side, which is no edge.
    normal = nodes.mix(nodes.vector("DOT_PRODUCT", rounded, flat) > 0.6, flat, rounded)
    edge = nodes.vector("DOT_PRODUCT", normal, flat).ramp(0.99, 0.85)
    worn = nodes.wear().ramp(0, 0.4, 0.35, 1) * fading
    dirt = (drips + 0.7 * mottled).ramp(0.1, 1.1, 0, 0.42) + edge * pits.ramp(-0.5, 0.5, 0, 0.55)
    return nodes.matte(nodes.times(colour, 1 + worn * (0.12 * pits - dirt)), light, Normal=normal)


def joinery(nodes: Shader) -> Socket:
    """Returns the shader of painted wood and metal, such as window frames and railings."""
    # Whatever stands outdoors has dust on it, which pales dark paint and dims bright paint.
    runs = nodes.noise(0.3, 2, nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.35)), flat=False)
    settled = nodes.split(nodes.geometry["Normal"])[2].ramp(0.2, 0.9, 0, 0.1)
    dust = runs.ramp(-0.5, 1, 0.03, 0.26) + settled
    colour = nodes.mix(dust, nodes.times(nodes.coat(), 1 - 0.35 * nodes.wear()), _DUST)
    light = nodes.report_lamplight(nodes.lamplight(colour, 0.08))
    painted = nodes.glossy(colour, 0.3 + 0.4 * nodes.wear() + dust, light)
    return nodes.in_view(painted, nodes.matte(nodes.coat()))


def lettering(nodes: Shader) -> Socket:
    """Returns the shader of letters and lit signs. An instance's `cb_wall` is its light."""
    on = nodes.night() * (nodes.switched_lights() > -0.5)
    light = nodes.vector("ADD", nodes.tint(), nodes.attribute("cb_wall", "INSTANCER")[1])
    return nodes.matte(nodes.coat(), nodes.times(light, 0.1 + on * 2.5))


def door(nodes: Shader) -> Socket:
    """Returns the shader of a door: a panelled leaf with glass around it, or a sectional door."""
    (u, v), (width, height, loading) = nodes.uv(), nodes.numbers(DOOR)
    aside = abs(u - width * 0.5)
    leaf = ((aside < 0.48) * (v < 2.05)) | loading
    sunk = loading.pick(
        aside.near(0.22, 0.14) * (v.near(0.55, 0.33) | v.near(1.45, 0.42)), v.joints(0.5, 0.05)
    )
    frame = (aside > width * 0.5 - 0.1) | (v > height - 0.1) | (~leaf * (aside < 0.56) * (v < 2.13))
    colour = nodes.layered(
        (0.02, 0.025, 0.03),
        (leaf, nodes.times(nodes.tint(), sunk.pick(1, 0.6))),
        (frame, (0.6, 0.59, 0.55)),
    )
    return nodes.glossy(colour, (leaf | frame).pick(0.05, 0.45), nodes.lamplight(colour, 0.12))


def glass(nodes: Shader) -> Socket:
    """Returns the shader of opaque, shiny glass, as in rooflights and vehicles."""
    return nodes.glossy(nodes.tint(), 0.04, IOR=1.8)


def railing(nodes: Shader) -> Socket:
    """Returns the shader of a railing, clear between its bars, whose top is at v = 1."""
    u, v = nodes.uv()
    bars = u.joints(0.115, 0.028) | v.near(0.97, 0.035) | (v > 1.35) | v.near(0.1, 0.025)
    return nodes.either(bars, nodes.add("ShaderNodeBsdfTransparent")[0], nodes.matte(nodes.tint()))


def sign(nodes: Shader) -> Socket:
    """Returns the shader of a shop's sign, with marks that read as letters from a distance."""
    (u, v), (width, height, draw) = nodes.uv(), nodes.numbers(SIGN)
    letter = nodes.draws((u / 0.27).floor(), draw * 91, 0)[0] > 0.14
    stroke = (
        nodes.draws(
            (u / 0.0675).floor(), (v / 0.062).floor() * ((u / 0.0675).floor() * 0.5).fract(), draw
        )[0]
        > 0.3
    )
    text = letter * stroke * ((u / 0.27).fract() < 0.75) * v.near(height * 0.5, 0.14)
    text = text * u.near(width * 0.5, (width * 0.42).least(0.8 + 1.4 * draw))
    ink = nodes.mix(nodes.split(nodes.tint())[1] > 0.25, (0.8, 0.74, 0.58), (0.03, 0.03, 0.04))
    colour = nodes.mix(text, nodes.tint(), ink)
    is_on = draw + nodes.switched_lights() > 0.25
    return nodes.matte(colour, nodes.times(colour, nodes.night() * is_on * 1.3))
