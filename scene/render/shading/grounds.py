"""The shaders of beaches, plots and walls."""

from ....core.model import ground_patterns
from ...wrappers.nodes import Socket
from . import seasonal
from .pavings import litter
from .shader import Shader, Value

_ON_A_WALL = 0.7  # the amount of lamplight, which only grazes one
_KERB = 0.12  # the brightness under which an upright face of concrete is that of a kerb
_GRAVEL = (0.19, 0.17, 0.13)
_BLADES = (0.72, 0.78, 0.72)  # a factor on the colour of grass, whose blades shade each other
_MULCH, _SHELTERING = (0.07, 0.054, 0.036), 6.0  # bare soil with fallen leaves, and m from trees
_DRIVES = (
    (0.27, 0.255, 0.22),
    (0.2, 0.195, 0.18),
    (0.23, 0.21, 0.175),
    (0.045, 0.045, 0.048),
    (0.085, 0.083, 0.08),
    (0.07, 0.068, 0.066),
    (0.17, 0.125, 0.1),
    (0.15, 0.147, 0.135),
    (0.19, 0.175, 0.15),
    (0.24, 0.23, 0.21),
)
_SHINGLE = (0.11, 0.1, 0.085)


def _lit(
    nodes: Shader, colour: Socket, plain: object, amount: float = 3.6, **normal: Socket
) -> Socket:
    """Returns a shader of a colour that street lamps light, with a `plain` colour for bounces."""
    light = nodes.pooled_light(colour, amount)
    return nodes.in_view(nodes.matte(colour, light, **normal), nodes.matte(plain))


def sand(nodes: Shader) -> Socket:
    """Returns the shader of a beach: wet by the water, with a line of weed, and grass at its back.

    `cb_lot` holds the height of the water, and 1. Without it, all of the sand is dry.
    """
    (level, is_beach, _), broad, fine = (
        nodes.numbers("cb_lot"),
        nodes.noise(9, 4),
        nodes.noise(0.5, 3),
    )
    drifts, clumps = nodes.noise(48, 3), nodes.noise(3.1, 3)
    above = is_beach.pick(1.2, nodes.split(nodes.metres())[2] - level) + 0.1 * broad
    colour = nodes.layered(
        nodes.mix(broad.ramp(-1, 1), (0.2, 0.165, 0.12), (0.28, 0.24, 0.175)),
        (above.ramp(0.85, 0.45, 0, 0.92), (0.1, 0.082, 0.058)),
        (abs(above - 1.0).ramp(0.14, 0.02) * fine.ramp(-0.2, 0.3, 0, 0.8), (0.04, 0.036, 0.02)),
        ((drifts - 0.5 * broad + 0.3 * fine).ramp(0.15, 0.6, 0, 0.8) * (above > 0.1), _SHINGLE),
        (
            (above + 0.9 * broad + 0.5 * fine + 0.8 * drifts).ramp(1.9, 2.5, 0, 0.95),
            nodes.mix((clumps - broad).ramp(-0.5, 0.6), (0.1, 0.1, 0.05), (0.028, 0.042, 0.02)),
        ),
        ((above + 0.04 * fine).ramp(0.09, 0.04, 0, 0.8), (0.6, 0.62, 0.6)),
    )
    return _lit(nodes, nodes.times(colour, 1 + 0.14 * fine), (0.28, 0.23, 0.16))


def _slabs(nodes: Shader, u: Value, v: Value, size: Value | float, joint: float = 0.025) -> Value:
    """Returns the brightness of square slabs `size` metres wide, each its own, with dark joints."""
    slab = nodes.draws((u / size).floor(), (v / size).floor(), 0)[0]
    return (u.joints(size, joint) | v.joints(size, joint)).pick(0.9 + 0.2 * slab, 0.55)


def concrete(nodes: Shader) -> Socket:
    """Returns the shader of stained concrete, as on kerbs, bridges and barriers."""
    stains = nodes.noise(1.7, 5, flat=False)
    settled = nodes.split(nodes.geometry["Normal"])[2].ramp(0.3, 0.9, 0.85, 0.62)
    is_kerb = (Value(nodes, nodes.tint()) < _KERB) * (settled > 0.8)
    u = nodes.uv()[0]
    stones = u.joints(1.0, 0.04).pick(0.6 + 0.8 * nodes.draws(u.floor(), 0, 0)[0], 0.3)
    tone = settled * (1 + 0.3 * stains) * is_kerb.pick(1, stones)
    return _lit(nodes, nodes.times(nodes.tint(), tone), nodes.tint())


def retaining_wall(nodes: Shader) -> Socket:
    """Returns the shader of a wall of rough stones."""
    stones = {"Vector": nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 2.6)), "Scale": 3.0}
    stones["Randomness"] = 0.7  # so that they lie in rough courses
    tone = nodes.split(nodes.add("ShaderNodeTexVoronoi", stones)[1])[0]
    to_joint = nodes.add("ShaderNodeTexVoronoi", stones, feature="DISTANCE_TO_EDGE")[0]
    rough = nodes.noise(0.06, 2, flat=False)
    pillowed = (Value(nodes, to_joint) + 0.03 * rough).ramp(0, 0.16, 0.45, 1)
    brightness = (0.5 + 0.65 * tone + 0.16 * rough) * pillowed
    runs = nodes.vector("MULTIPLY", nodes.metres(), (1, 1, 0.2))
    stains = 0.85 + 0.38 * nodes.noise(5.5, 6, runs, flat=False)
    return _lit(nodes, nodes.times(nodes.tint(), brightness * stains), nodes.tint(), _ON_A_WALL)


def _grass(nodes: Shader, size: float, dryness: Value | float = 0.0) -> tuple[Socket, Value]:
    """Returns the colour of a lawn with dry and lush patches about `size` metres across.

    The second result is the noise of its tufts, from -1 to 1.
    """
    broad, clumps, tufts = nodes.noise(size, 5), nodes.noise(1.9, 4), nodes.noise(0.24, 2)
    swathes = nodes.noise(45, 2)
    dry = broad + 0.5 * swathes + 0.6 * clumps + 0.4 * tufts + dryness
    colour = nodes.layered(
        nodes.vector("MULTIPLY", nodes.tint(), _BLADES),
        (dry.ramp(-0.15, 1.3, 0, 0.7), (0.125, 0.125, 0.06)),
        (dry.ramp(1.15, 1.6, 0, 0.75), (0.14, 0.115, 0.065)),
        ((clumps - 0.6 * broad + 0.3 * tufts).ramp(0.2, 0.9, 0, 0.45), (0.034, 0.068, 0.02)),
    )
    colour = seasonal.grass(nodes, seasonal.parched(nodes, colour, dry.ramp(-1, 1, -1.5, 0)))
    return nodes.times(colour, 1 + 0.14 * (broad + swathes) + 0.42 * tufts), tufts + 0.8 * clumps


def hummocks(nodes: Shader) -> Socket:
    """Returns how grass leans, from its tufts to its hollows, which a low sun picks out."""
    inputs = {"Vector": nodes.metres(), "Scale": 0.6, "Detail": 4, "Roughness": 0.85}
    lumps = nodes.add("ShaderNodeTexNoise", inputs, noise_dimensions="2D")[1]
    return nodes.vector("MULTIPLY_ADD", lumps, (1.8,) * 3, (-0.9,) * 3)


def garden(nodes: Shader) -> Socket:
    """Returns the shader of a mown lawn with its drive, path and terrace.

    u runs along the street and v away from it. `cb_lot` and `cb_drive` hold the numbers of a Lot.
    """
    (u, v), lot = (
        nodes.uv(),
        ground_patterns.Lot(*nodes.numbers("cb_lot"), *nodes.numbers("cb_drive")),
    )
    path, setback, ways = lot.path, lot.setback, lot.paved(v)
    kind, care, mown = nodes.draws((path * 37).floor(), (setback * 37).floor(), 0)
    inside, stains = nodes.constant(-9), nodes.noise(1.1, 4)  # m from the edge of the paving
    for middle, width, near, far in ways:
        inside = inside | (width / 2 - abs(u - middle)).least(v - near).least(far - v)
    # Paving and the street parch the grass beside them, and wheels and feet wear it away.
    worn = ((inside | 0 - v) + 0.7 * stains).ramp(-1.0, 0.5, 0, 0.9)
    grass, tufts = _grass(nodes, 7, ((care - 0.58) * 1.2 + worn) * (setback > 0))
    passes = (mown > 0.65).pick(u, v) + 0.12 * stains
    stripes = ((passes * 4.2).sin() * (mown > 0.3) * (care < 0.7)).ramp(-0.4, 0.4)
    inside = inside + 0.08 * tufts + (0.03 + 0.12 * care) * (stains - 0.2)
    aside = abs(abs(u - ways[0][0]) - abs(lot.wider) * 0.5)
    tracks = abs(aside - 0.75).ramp(0.35, 0.05, 0, 0.2) * (v < setback)
    oil = (aside + abs(v - setback + 3) * 0.4 - 0.6 * stains).ramp(0.7, 0.1, 0, 0.5)
    flagged = (v > setback + 6) | (path < ground_patterns.ALL_ALONG / 2)
    size, poured = flagged.pick(ways[0][1] * 0.5, 0.65), flagged | (mown < 0.3) | (mown > 0.6)
    slabs = poured.pick(1, _slabs(nodes, u - flagged.pick(ways[0][0], path), v, size, 0.05))
    walked = flagged | (abs(u - ways[0][0]) > ways[0][1] * 0.5 + 0.2)
    paving = nodes.times(
        nodes.among(walked.pick(mown, 0.6 + 0.39 * kind), _DRIVES),
        slabs * (1 + 0.2 * stains + 0.06 * tufts - tracks - oil) * inside.ramp(0, 0.35, 0.6, 1),
    )
    # Each household feeds and waters its own lawn, so that the plots show from above.
    grass = nodes.vector("MULTIPLY", grass, nodes.mix(kind, (0.62, 0.8, 0.85), (1.08, 1, 1.1)))
    lawn = nodes.times(grass, (0.92 + 0.26 * stripes) * inside.ramp(-0.15, 0, 1, 0.6))
    shelter = nodes.sheltered(_SHELTERING)
    starved = (shelter + 0.16 * stains + 0.1 * tufts).ramp(0.42, 0.75, 0, 0.85)
    lawn = nodes.mix(starved, lawn, nodes.times(_MULCH, 1 + 0.45 * tufts))
    leaves, fallen = litter(nodes, (shelter + 0.25 * stains).ramp(0.12, 0.6, 0.01, 0.7))
    colour = nodes.layered(lawn, (inside > 0, paving), (leaves, fallen))
    normal = nodes.leaning(nodes.times(hummocks(nodes), inside < 0))
    return _lit(nodes, colour, nodes.tint(), Normal=normal)


def park(nodes: Shader) -> Socket:
    """Returns the shader of grass that is crossed by winding gravel paths."""
    x, y, _ = nodes.split(nodes.metres())
    spacing = ground_patterns.PATH_SPACING
    one, other = (
        (
            a + ground_patterns.PATH_SWING * (b / ground_patterns.PATH_WAVE).sin() + spacing / 2
        ).joints(spacing, ground_patterns.PATH_WIDTH)
        for a, b in ((x, y), (y, x))
    )
    path = one | other
    normal = nodes.leaning(nodes.times(hummocks(nodes), ~path))
    return _lit(nodes, nodes.mix(path, _grass(nodes, 13)[0], _GRAVEL), nodes.tint(), Normal=normal)


def yard(nodes: Shader) -> Socket:
    """Returns the shader of a yard of large, stained concrete slabs."""
    u, v = nodes.uv()
    stains = nodes.noise(9, 5)
    brightness = (
        _slabs(nodes, u, v, 3.0) * (0.85 + 0.22 * stains) * stains.ramp(-0.4, -0.8, 1, 0.65)
    )
    return _lit(
        nodes,
        nodes.times(nodes.vector("MULTIPLY", nodes.tint(), (0.18, 0.172, 0.16)), brightness),
        (0.17,) * 3,
    )


def plaza(nodes: Shader) -> Socket:
    """Returns the shader of a square, paved with small slabs between darker bands."""
    u, v = nodes.uv()
    bands = (u.joints(7.2, 0.6) | v.joints(7.2, 0.6)).pick(1, 0.7)
    brightness = _slabs(nodes, u, v, 0.6) * bands * (1 + 0.1 * nodes.noise(9, 3))
    return _lit(
        nodes,
        nodes.times(nodes.vector("MULTIPLY", nodes.tint(), (0.25, 0.228, 0.19)), brightness),
        (0.3,) * 3,
    )


def car_park(nodes: Shader) -> Socket:
    """Returns the shader of asphalt with rows of stalls, and a forecourt before the building."""
    (u, v), setback = nodes.uv(), nodes.numbers("cb_lot")[2]
    width, length = ground_patterns.STALL
    stalls = v.joints(ground_patterns.PARKING_ROW, 2 * length) * (
        v < setback - ground_patterns.FORECOURT
    )
    tarmac = nodes.times((0.085, 0.084, 0.085), 1 + 0.22 * nodes.noise(6, 4))
    forecourt = v.near(setback - 1, 1.4)
    colour = nodes.layered(
        tarmac,
        (stalls * u.joints(width, 0.12), (0.5,) * 3),
        (forecourt, (0.27, 0.26, 0.24)),
        (
            v > setback + ground_patterns.PAVED_DEPTH,
            nodes.times((0.05, 0.07, 0.03), 1 + 0.4 * nodes.noise(4, 5)),
        ),
    )
    return _lit(nodes, colour, (0.09,) * 3)
