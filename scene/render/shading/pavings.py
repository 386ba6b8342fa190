"""The shaders of carriageways and pavements, from beaten earth to asphalt.

Beside a road, u runs along it and v outwards from its kerb, so v is below 0 on the carriageway.
Relief comes from normals that are worked out directly, since a Bump node triples a shader's cost.
"""

from typing import Any

from ....core.model.ground_patterns import DRIVE_WIDTH, FOOTPATH_WIDTH
from ....core.model.railway_standards import TRACK
from ...wrappers.nodes import Socket
from . import seasonal
from .shader import WETNESS, Shader, Value

_TARMAC, _MUD, _DUST = (0.068, 0.063, 0.055), (0.07, 0.048, 0.03), (0.15, 0.118, 0.08)
_VERGE, _DRY_VERGE, _RUST = (0.05, 0.078, 0.026), (0.11, 0.105, 0.05), (0.09, 0.06, 0.038)
_GRIT = (0.085, 0.068, 0.045)  # which the rain washes to the kerb
_APRON = (0.22, 0.21, 0.185)  # the concrete on which a drive crosses a pavement
_GRANITES = (
    (0.125, 0.12, 0.115),
    (0.085, 0.085, 0.09),
    (0.15, 0.125, 0.11),
    (0.105, 0.1, 0.095),
    (0.165, 0.155, 0.14),
    (0.11, 0.112, 0.118),
)
_PEBBLES = (
    (0.19, 0.165, 0.13),
    (0.11, 0.1, 0.09),
    (0.24, 0.21, 0.165),
    (0.17, 0.125, 0.09),
    (0.15, 0.14, 0.13),
)
_LITTER = (
    (0.13, 0.075, 0.025),
    (0.06, 0.04, 0.02),
    (0.2, 0.14, 0.04),
    (0.03, 0.025, 0.018),
    (0.1, 0.06, 0.03),
    (0.4, 0.39, 0.35),
)
_SETT = (0.15, 0.23)  # m along the road, and across it
_FLAG = (0.95, 0.6)  # m along the road, and across it
_STRIP = (31.0, 2.7)  # m along the road and across it, of asphalt that was laid at once
_SNAKES = (5.5, 4.0)  # m along the road and across it, between sealed cracks
_SWEPT = 3.8  # m from the kerb of a turning circle to where most wheels pass
_COBBLE = 0.14  # m across
_KERBSTONE = 0.22  # m wide
_DRY_SHINE = 0.07  # a specular level; grit shades itself, so a road stays dark against the sun
_MANHOLES, _MANHOLE = 13.0, 0.36  # m between covers, and the radius of one


def paved(nodes: Shader, colour: Socket, plain: Any, roughness: Any, **normal: Socket) -> Socket:
    """Returns a shader of a colour that street lamps light, and that the scene's rain wets.

    Bounces take the `plain` colour. Puddles lie in hollows, and first along the kerbs.
    """
    wet = nodes.constant(0) if nodes.channel else nodes.number(WETNESS, "VIEW_LAYER")
    depth = nodes.noise(3.3, 3) + abs(nodes.uv()[1] + 0.25).ramp(0, 0.7, 0.55, 0)
    level = wet.ramp(0.3, 1, 1.7, 0.3)
    puddle, damp = depth.ramp(level - 0.08, level), (wet * (2.2 + 0.7 * depth)).least(1)
    colour = nodes.times(colour, 1 - 0.42 * damp - 0.18 * puddle)
    light = nodes.pooled_light(colour, 3.6)
    roughness = puddle.pick(damp.pick(roughness, wet.ramp(0.2, 1, 0.45, 0.2)), 0.015)
    normal = {name: nodes.mix(puddle, each, (0, 0, 1)) for name, each in normal.items()}
    shine = damp.pick(_DRY_SHINE, 0.5)
    detailed = nodes.glossy(colour, roughness, light, Specular_IOR_Level=shine, **normal)
    return nodes.in_view(detailed, nodes.matte(plain))


def _cracks(nodes: Shader, where: Value) -> Value:
    """Returns a mask of wandering hairlines, which widen as `where` rises from 0 to 1."""
    place = nodes.vector("MULTIPLY_ADD", nodes.noise(0.5, 3), (0.08, 0.05, 0), nodes.metres())
    cells = nodes.add(
        "ShaderNodeTexVoronoi",
        {"Vector": place, "Scale": 0.55},
        voronoi_dimensions="2D",
        feature="DISTANCE_TO_EDGE",
    )
    return Value(nodes, cells["Distance"]) < where * 0.005


def _tar_snakes(nodes: Shader, wander: Value, where: Value) -> Value:
    """Returns a mask of the bands of tar that seal long cracks, most of them across the road.

    They follow the noise `wander`, and end where `where` falls to 0.
    """
    u, v = nodes.uv()
    place = nodes.join((u + 0.22 * wander) / _SNAKES[0], (v + 0.22 * wander) / _SNAKES[1], 0)
    cells = nodes.add(
        "ShaderNodeTexVoronoi",
        {"Vector": place, "Scale": 1.0, "Randomness": 0.75},
        voronoi_dimensions="2D",
        feature="DISTANCE_TO_EDGE",
    )
    return Value(nodes, cells["Distance"]) < where.least(1) * (0.007 + 0.003 * wander)


def _blocks(
    nodes: Shader, across: Value, along: Value, size: tuple[float, float]
) -> tuple[Value, Value, list[Value]]:
    """Lays rows of blocks, `size` metres across the rows and about so long, with broken joints.

    It returns the place within the block in those directions, from -1 to 1, and its three draws.
    """
    rows = across / size[0]
    shift, stretch, _ = nodes.draws(rows.floor(), 0, 1)
    blocks = along / size[1] * (0.8 + 0.4 * stretch) + shift
    draws = nodes.draws(rows.floor(), blocks.floor(), 0)
    return rows.fract() * 2 - 1, blocks.fract() * 2 - 1, draws


def litter(nodes: Shader, amount: Value) -> tuple[Value, Socket]:
    """Returns a mask of fallen leaves and scraps, which cover more as `amount` rises to 1."""
    away, _, (chance, size, kind) = _stones(nodes, 0.16, 1.0)
    return (chance < amount) * (away < 0.12 + 0.2 * size), nodes.among(kind, _LITTER)


def _traffic_marks(nodes: Shader) -> tuple[Value, Value]:
    """Returns masks of where tyres have polished each lane, and of where oil drips between them.

    `cb_lanes` holds the v of the lanes' middle, the metres from there to the first, and its width.
    """
    (u, v), (middle, inner, width) = nodes.uv(), nodes.numbers("cb_lanes")
    lane = (abs(v - middle) - inner) / (width | 1)
    aside, used = abs(lane.fract() - 0.5) * width, (width > 1) * v.ramp(-0.3, -0.9)
    streaks = nodes.noise(0.5, 2, nodes.join(u * 0.04, v, 0))
    polish = abs(aside - 0.8).ramp(0.1, 0.55, 1, 0) * streaks.ramp(-1.2, 0.8)
    return polish * used, aside.ramp(0.05, 0.55, 1, 0) * streaks.ramp(0.9, -0.8) * used


def _repairs(nodes: Shader) -> tuple[Value, Value]:
    """Returns a factor on the brightness for patches and filled trenches, and their seams."""
    x, y = nodes.uv()
    x, y = x + 0.03 * (y * 5).sin(), y + 0.02 * (x * 3).sin()
    row = (y / 2.3).floor()
    along = x / 9 + 0.37 * row
    chance, length, tone = nodes.draws(along.floor(), row, 0)
    half = (0.06 + 0.4 * length * length) * 9, 0.35 + 0.8 * (length * 7).fract()
    outside = (abs(along.fract() - 0.5) * 9 - half[0]) | (
        abs((y / 2.3).fract() - 0.5) * 2.3 - half[1]
    )
    patched = (chance > 0.7) * (outside < 0)
    trench, at, shade = nodes.draws((x / 23).floor(), 0, 4)
    beside = abs((x / 23).fract() - 0.1 - 0.8 * at) * 23 - 0.35
    dug = (trench > 0.6) * (beside < 0)
    seams = patched * (outside > -0.035) | dug * (beside > -0.035)
    return dug.pick(patched.pick(1, 0.62 + 0.65 * tone), 0.6 + 0.6 * shade), seams


def _swept(nodes: Shader, fine: Value, broad: Value) -> Value:
    """Returns a factor on a turning circle's brightness, for the arcs of wheels and for silt.

    There `cb_lanes` holds the u of its middle, and minus its radius. The arguments are noise.
    """
    (u, v), (middle, rim, _) = nodes.uv(), nodes.numbers("cb_lanes")
    x, y = u - middle, v - rim
    inside = 0 - rim - (x * x + y * y).sqrt()
    arcs = nodes.noise(0.5, 2, nodes.join(inside + 0.1 * broad, 0.06 * (x + y), 0))
    driven = abs(inside - _SWEPT + 0.7 * broad).ramp(3.2, 1.0)
    silt = (inside + 0.7 * broad + 0.5 * fine).ramp(1.1, -0.1, 1, 0.55)
    return (rim < 0).pick(1, driven.pick(0.68 + 0.16 * fine, 1.05 + 0.28 * arcs) * silt)


def _strips(nodes: Shader, fine: Value, broad: Value) -> tuple[Value, Value]:
    """Returns a factor on the brightness of each strip that was laid at once, and their tar seams.

    Marks as long as these are all that shows along a street. The arguments are two kinds of noise.
    """
    u, v = nodes.uv()
    across = (v + 0.035 * fine + 0.08 * broad) / _STRIP[1] + 0.4
    along = u / _STRIP[0] + 0.37 * across.floor()
    tone, sealed, _ = nodes.draws(along.floor(), across.floor(), 5)
    has_lanes = nodes.numbers("cb_lanes")[2] > 1  # a turning circle is paved in one go
    seams = (across.fract() < 0.022 + 0.012 * fine) * (sealed > 0.35)
    whole = (0.92 + 0.3 * broad + 0.12 * fine) * _swept(nodes, fine, broad)
    return has_lanes.pick(whole, 0.68 + 0.62 * tone), seams * has_lanes


def _gutter_and_ironwork(nodes: Shader, drifts: Value) -> list[tuple[Value, object]]:
    """Returns a carriageway's layers of litter, manhole covers and drains.

    The litter lies along the kerb, where the noise `drifts` is high.
    """
    u, v = nodes.uv()
    drain = v.near(-0.2, 0.17) * u.joints(14, 0.6)
    x, y, _ = nodes.split(nodes.metres())
    east, north, _ = nodes.draws((x / _MANHOLES).floor(), (y / _MANHOLES).floor(), 2)
    dx, dy = (
        ((place / _MANHOLES).fract() - 0.05 - 0.9 * draw) * (_MANHOLES / _MANHOLE)
        for place, draw in ((x, east), (y, north))
    )
    away = dx * dx + dy * dy
    grooves = dx.joints(0.25, 0.08) | dy.joints(0.25, 0.08)
    return [
        litter(nodes, v.ramp(-0.8, -0.05) * drifts.ramp(-0.5, 1, 0, 0.8)),
        (away < 1.25, (0.1, 0.09, 0.08)),
        (away < 1, nodes.times((0.055, 0.043, 0.035), (grooves | (away > 0.85)).pick(1, 0.35))),
        (drain, nodes.times((0.05, 0.043, 0.038), u.joints(0.075, 0.035).pick(1, 0.1))),
    ]


def asphalt(nodes: Shader) -> Socket:
    """Returns the shader of asphalt with wheel tracks, oil, repairs, cracks and a gutter."""
    u, v = nodes.uv()
    broad, stains, grain = nodes.noise(17, 5), nodes.noise(0.8, 4), nodes.noise(0.025, 1)
    (polish, drips), (repaired, seams) = _traffic_marks(nodes), _repairs(nodes)
    # Blotches show from the air. Scabs are a hand wide, and are what still shows along a street.
    blotches, scabs = nodes.noise(3.1, 3), nodes.noise(0.13, 2, nodes.join(u * 0.45, v, 0))
    ravelled = (stains + 0.6 * blotches - polish).ramp(-0.3, 0.8, 0.12, 0.5)
    brightness = 1 + 0.3 * broad + 0.17 * stains + 0.3 * grain + 0.42 * polish + ravelled * scabs
    spots = (scabs + 0.35 * drips - 0.25 * blotches).ramp(0.8, 1.0, 1, 0.5)
    laid, sealed = _strips(nodes, stains, blotches)
    snakes = _tar_snakes(nodes, stains + 0.15 * scabs, (0.8 * blotches - broad).ramp(-0.1, 0.2))
    cracks = _cracks(nodes, (broad + 0.6 * stains + 0.5 * scabs).ramp(0.1, 1.1, 0, 3.5))
    cracked = (cracks | snakes) * repaired.near(1, 0.001) | seams | sealed * (0.6 + 0.4 * scabs)
    brightness = brightness * repaired * laid * spots
    oil = (0.6 * stains + 0.7 * blotches + 1.1 * drips).ramp(0.3, 1.4, 1, 0.5) * blotches.ramp(
        -0.3, -0.9, 1, 1.3
    )
    silt = (v + 0.15 * stains).ramp(-0.3, 0, 1, 0.55)
    gutter = v.near(-0.12, 0.2).pick(1, u.joints(0.6, 0.02).pick(1.6, 0.7)) * silt
    colour = nodes.layered(
        nodes.times(_TARMAC, brightness * gutter * oil * cracked.pick(1, 0.4)),
        ((v + 0.7 * blotches + 0.2 * stains).ramp(-0.7, 0.3, 0, 0.6), _GRIT),
        *_gutter_and_ironwork(nodes, broad + stains),
    )
    # No road is flat, and its dips and humps break up the sheen of the sky.
    uneven = nodes.leaning(
        nodes.times(nodes.join(stains + 0.5 * scabs, blotches - scabs, 0), 0.035)
    )
    return paved(nodes, colour, _TARMAC, 0.8 - 0.12 * polish + 0.1 * blotches, Normal=uneven)


def pavement(nodes: Shader) -> Socket:
    """Returns the shader of stained and cracked concrete slabs behind a kerb.

    `cb_lot` holds the u of the nearest drive and path, and the width of the verge that they cross.
    Beside gardens, `cb_drive` holds the width of the pavement and of any second lane of that drive.
    """
    u, v = nodes.uv()
    inner, broad, fine = v - _KERBSTONE, nodes.noise(5, 4), nodes.noise(0.09, 1)
    tone, broken, _ = nodes.draws((u / 0.9).floor(), (inner / 0.9).floor(), 0)
    gaps = u.joints(0.9, 0.02) | inner.joints(0.9, 0.02)
    gaps = gaps | (broken > 0.88) * (u + inner * (tone - 0.5) + 0.012 * fine).joints(0.83, 0.009)
    slabs = gaps.pick(0.62 + 0.5 * tone - 0.36 * (broken < 0.09), 0.25)
    kerbstone = 0.7 + 0.6 * nodes.draws(u.floor(), 0, 2)[0]
    brightness = (inner < 0).pick(slabs, u.joints(1.0, 0.025).pick(kerbstone, 0.4))
    (drive, path, width), (back, wider, _) = nodes.numbers("cb_lot"), nodes.numbers("cb_drive")
    # Feet keep the middle clean, and dirt gathers behind the kerb and towards the walls.
    untrodden = (inner + 0.12 * broad).ramp(1.35, 2.1) * (back < 0.1) | (inner > 0) * inner.ramp(
        0.3, 0, 0, 0.6
    )
    blots = nodes.noise(0.7, 4)
    stains = (blots + 0.5 * broad).ramp(0.0, 1.1, 1, 0.55)
    dirt = (1 + 0.2 * broad + 0.07 * fine) * fine.ramp(0.8, 0.92, 1, 0.5) * stains
    colour = nodes.times((0.185, 0.172, 0.15), brightness * dirt * (1 - 0.3 * untrodden))
    # No broom reaches the feet of walls and posts.
    unswept = (nodes.sheltered(0.9) + 0.12 * blots + 0.06 * fine).ramp(0.12, 0.5)
    colour = nodes.layered(
        colour,
        (gaps * broad.ramp(-0.2, 0.6) * (inner > 0), _VERGE),
        (unswept * 0.7, nodes.times(_GRIT, 0.5)),
        litter(nodes, untrodden * broad.ramp(-0.3, 1, 0.08, 0.6) + 0.02),
    )
    # An apron flares towards the kerb, and is paler than the slabs. Grass creeps over all edges.
    off_apron = abs(u - drive) - (DRIVE_WIDTH + wider) / 2 - v.ramp(1.3, 0, 0, 0.7)
    off_ways = off_apron.least(abs(u - path) - FOOTPATH_WIDTH / 2)
    apron = (back > 0) * (off_apron < 0) * v.ramp(1.5, 1.2, 0, 0.75)
    colour = nodes.mix(apron, colour, nodes.times(_APRON, dirt * off_apron.ramp(-0.12, 0, 1, 0.5)))
    ragged = 0.05 * fine + 0.1 * blots + 0.06 * broad
    lawn = (width > 0).pick(-1, (width - inner).least(inner + 0.1)) | (back > 0).pick(
        -1, v - back + 0.09
    )
    lawn = lawn.least(off_ways) + ragged
    verge, colour = (
        (inner > 0) * (lawn > 0.04),
        nodes.mix(lawn.ramp(-0.16, 0.04, 0, 0.6), colour, _GRIT),
    )
    grass = nodes.times(
        nodes.mix(broad.ramp(-0.3, 1), _VERGE, _DRY_VERGE), 0.72 * stains + 0.2 * (fine + blots)
    )
    return paved(nodes, nodes.mix(verge, colour, seasonal.grass(nodes, grass)), (0.24,) * 3, 0.9)


def flagstones(nodes: Shader) -> Socket:
    """Returns the shader of worn stone flags of uneven lengths, behind a granite kerb."""
    u, v = nodes.uv()
    inner = v - _KERBSTONE
    across, along, (tone, hue, _) = _blocks(nodes, inner, u, _FLAG[::-1])
    edge = (abs(across) - 0.012) | abs(along)
    stone = nodes.mix(hue, (0.235, 0.21, 0.17), (0.19, 0.185, 0.175))
    stone = nodes.mix(inner < 0, stone, (0.22, 0.215, 0.21))
    shade = (0.8 + 0.35 * tone) * edge.ramp(0.6, 1, 1, 0.88) * edge.ramp(0.955, 0.975, 1, 0.35)
    broad, spots = nodes.noise(2.5, 5), nodes.noise(0.09, 1)
    dirt = (0.92 + 0.3 * broad + 0.08 * spots) * spots.ramp(0.8, 0.92, 1, 0.55)
    colour = nodes.layered(
        nodes.times(stone, shade * dirt), litter(nodes, broad.ramp(0, 1, 0.005, 0.2))
    )
    return paved(nodes, colour, (0.2, 0.19, 0.17), 0.6 + 0.25 * tone)


def setts(nodes: Shader) -> Socket:
    """Returns the shader of squared granite blocks in rows across the road, with a gutter."""
    u, v = nodes.uv()
    broad, gutter = nodes.noise(4.5, 4), v.near(-0.22, 0.23)
    stains, (polish, drips), (repaired, _) = (
        nodes.noise(0.9, 3),
        _traffic_marks(nodes),
        _repairs(nodes),
    )
    wavering, oil = u + 0.03 * stains + 0.05 * broad, (stains + 1.1 * drips).ramp(0.3, 1.5, 1, 0.5)
    across, along, (kind, lean, roll) = _blocks(
        nodes, gutter.pick(wavering, v), gutter.pick(v, u), _SETT
    )
    first, second = across * across * across, along * along * along * along * along
    joint = (abs(first) + abs(second)).ramp(0.55, 0.85)
    stone = nodes.times(
        nodes.among(kind, _GRANITES),
        (1.0 + 0.36 * broad + 0.14 * nodes.noise(0.04, 0) - 0.2 * gutter) * oil,
    )
    colour = nodes.mix(joint, stone, nodes.mix(broad.ramp(0, 1), (0.025, 0.022, 0.018), _MUD))
    tarred = (repaired + 0.08 * kind < 0.72) * ~gutter
    colour = nodes.layered(
        colour,
        (tarred, nodes.times(_TARMAC, 1 + 0.2 * stains)),
        *_gutter_and_ironwork(nodes, broad + stains),
    )
    first, second = (
        (0.4 * rounded + 0.16 * tilt - 0.08) * ~tarred + 0.5
        for rounded, tilt in ((first, lean), (second, roll))
    )
    slopes = nodes.join(gutter.pick(first, second), gutter.pick(second, first), 1)
    normal = nodes.add("ShaderNodeNormalMap", {"Color": slopes})[0]
    return paved(
        nodes,
        colour,
        (0.1, 0.097, 0.092),
        (joint | tarred).pick(0.6 - 0.25 * polish, 0.9),
        Normal=normal,
    )


def _stones(nodes: Shader, size: float, scatter: float) -> tuple[Value, Socket, list[Value]]:
    """Returns the distance and the vector from the nearest stone's middle, and its three draws.

    Both are in units of `size`, the metres between stones. `scatter` runs from 0 for rows to 1.
    """
    place = nodes.times(nodes.metres(), 1 / size)
    inputs = {"Vector": place, "Scale": 1.0, "Randomness": scatter}
    cell = nodes.add("ShaderNodeTexVoronoi", inputs, voronoi_dimensions="2D")
    offset = nodes.vector("SUBTRACT", place, cell["Position"])
    return Value(nodes, cell["Distance"]), offset, nodes.split(cell["Color"])


def cobbles(nodes: Shader) -> Socket:
    """Returns the shader of round stones bedded in dirt, which buries them in places."""
    away, offset, (kind, size, _) = _stones(nodes, _COBBLE, 0.72)
    broad, gutter = nodes.noise(3.5, 4), abs(nodes.uv()[1]).ramp(0.1, 0.6, 1, 0)
    buried = (broad + 0.6 * gutter).ramp(0.25, 1.1)
    bare = (away + 0.12 * size + 0.42 * buried).ramp(0.62, 0.52)
    dirt = nodes.mix(buried * ~gutter, nodes.times(_MUD, 0.75), nodes.times(_DUST, 0.75))
    stone = nodes.times(nodes.among(kind, _PEBBLES), away.ramp(0.2, 0.6, 1.05, 0.7))
    colour = nodes.times(nodes.mix(bare, dirt, stone), 1 + 0.14 * nodes.noise(0.06, 1))
    normal = nodes.leaning(nodes.times(offset, 1.7 * bare))
    return paved(nodes, colour, (0.12, 0.1, 0.078), bare.pick(1, 0.5), Normal=normal)


def earth(nodes: Shader) -> Socket:
    """Returns the shader of beaten earth with stones, ruts and puddles, and weeds at its edges."""
    u, v = nodes.uv()
    broad, driven = nodes.noise(5, 4), v.ramp(0, -0.9)
    ruts = nodes.noise(0.42, 2, nodes.join(u * 0.035, v + 0.07 * broad, 0)) * driven
    clods = nodes.add(
        "ShaderNodeTexNoise",
        {"Vector": nodes.metres(), "Scale": 5.0, "Detail": 3, "Roughness": 0.7},
        noise_dimensions="2D",
    )
    rough = Value(nodes, clods[0]) - 0.5
    low = 0.55 * broad + 0.5 * ruts + 0.7 * rough
    puddle = low.ramp(0.68, 0.74) * driven
    away, offset, (kind, size, _) = _stones(nodes, 0.17, 1.0)
    stone = (away < size * size * size * 0.3) * ~puddle
    weeds = (rough * 4 - broad + v.ramp(-0.8, 1.8, -1.4, 0.45)).ramp(0.1, 0.6, 0, 0.85)
    colour = nodes.layered(
        nodes.times(nodes.mix(low.ramp(-0.5, 0.75), _DUST, _MUD), 1 + 1.1 * rough),
        (weeds, (0.06, 0.075, 0.028)),
        (stone * 0.6, nodes.among(kind, _PEBBLES)),
        (puddle, (0.035, 0.027, 0.02)),
    )
    lumps = nodes.times(nodes.vector("SUBTRACT", clods[1], (0.5,) * 3), 1.5 * ~puddle)
    normal = nodes.leaning(nodes.vector("MULTIPLY_ADD", offset, 3 * stone, lumps))
    return paved(nodes, colour, (0.115, 0.088, 0.06), puddle.pick(0.95, 0.08), Normal=normal)


def ballast(nodes: Shader) -> Socket:
    """Returns the shader of crushed stone, with rust along the tracks and weeds beside them.

    Here v is the metres from the middle of the line.
    """
    away, offset, (kind, tone, _) = _stones(nodes, 0.07, 1.0)
    broad, aside = nodes.noise(3.0, 4), abs(nodes.uv()[1])
    to_track = abs(aside - TRACK) + 0.3 * broad
    colour = nodes.layered(
        nodes.among(kind, _GRANITES),
        (to_track.ramp(1.9, 0.7, 0.15, 0.8), _RUST),
        (to_track.ramp(0.5, 0, 0, 0.5), (0.025, 0.02, 0.016)),
        ((aside + 0.9 * broad).ramp(4.4, 5.4, 0, 0.85), _VERGE),
    )
    colour = nodes.times(colour, (0.55 + 0.6 * tone) * away.ramp(0.35, 0.7, 1.1, 0.4))
    return paved(nodes, colour, (0.1, 0.085, 0.07), 0.95, Normal=nodes.leaning(offset))


def marking(nodes: Shader) -> Socket:
    """Returns the shader of road paint, which is grimy, and in places chipped away."""
    wear, chips = nodes.noise(1.6, 3), nodes.noise(0.07, 2)
    gone = (chips + 1.1 * wear).ramp(-0.1, 0.7, 0.2, 0.95) | _cracks(
        nodes, wear.ramp(-1, 1, 0.5, 2.5)
    )
    # Coloured surfacing, which is darker than any line, is a thin coat that dust soon dulls.
    thin = Value(nodes, nodes.tint()).ramp(0.25, 0.18) * nodes.noise(0.5, 3).ramp(-1, 1, 0.2, 0.75)
    paint = nodes.times(nodes.tint(), wear.ramp(-1, 1, 0.85, 0.45))
    colour = nodes.mix(gone | thin, paint, nodes.times(_TARMAC, 1.1 + 0.3 * chips))
    shader = paved(nodes, colour, (0.3,) * 3, 0.7)
    # It hovers over the road so as not to sink into it, and a shadow would give that away.
    shadow = nodes.add("ShaderNodeLightPath")["Is Shadow Ray"]
    return nodes.either(shadow, shader, nodes.add("ShaderNodeBsdfTransparent")[0])
