"""The shader of water, with its waves, its shallows and its surf."""

from ....core.model import shallows
from ...wrappers.nodes import Socket
from .shader import STILL_WATER, Shader, Value

_RIVER, _OCEAN = (0.016, 0.028, 0.022), (0.008, 0.017, 0.018)  # the colours of deep water
_SAND, _MUD, _WEED = (0.24, 0.205, 0.135), (0.1, 0.085, 0.045), (0.035, 0.045, 0.02)
_FOAM = (0.6, 0.62, 0.62)
_MIRRORED, _BACKS = (0.05, 0.068, 0.085), 0.7  # the sky's colour on a wave's back, and its share
# The share of red, green and blue that is left after going down a metre and back, in the sea.
_CLARITY = (0.52, 0.64, 0.58)
_BY_NIGHT = 0.45  # how much of the bed and the foam shows, under the light that opens up the night
_MURK = 2.2  # how many times sooner the bed of a river is lost to sight
_BREAKERS = 3.0  # m of depth at which the swell begins to break
_CRESTS, _PERIOD = 1.3, 8.0  # m of depth and seconds from one breaker to the next
# The trains of waves: their length in m, their heading, their steepness in sheltered and in open
# water, and the metres from the camera between which they grow too small to see.
_TRAINS = (
    (1.9, (0.3, -0.5), (0.45, 0.5), (150, 900)),
    (6.0, (-0.2, -0.8), (0.24, 0.5), (500, 2600)),
    (21.0, (0.1, -0.9), (0.06, 0.26), (1500, 9000)),
)
_SLICKS = (520.0, 110.0)  # m along the wind and across it, of the lanes that it leaves smooth


def _seconds(nodes: Shader) -> Value:
    """Returns the scene's time in seconds, or 0 if its water is still."""
    if nodes.channel:
        return nodes.constant(0)
    frame, rate, base, still = (
        nodes.number(name, "VIEW_LAYER")
        for name in ("frame_current", "render.fps", "render.fps_base", STILL_WATER)
    )
    return frame * base / rate * ~still


def _waves(nodes: Shader, length: float, heading: tuple[float, float], seconds: Value) -> Socket:
    """Returns the slopes of waves that are about `length` metres long, and of their ripples.

    They run along a heading at the speed of such waves in deep water, and change as they go.
    """
    speed = 1.25 * length**0.5
    drift = nodes.times((speed * heading[0], speed * heading[1], 0.45 * speed), seconds)
    crests = nodes.vector("MULTIPLY_ADD", nodes.metres(), (0.55, 1.9, 0), drift)
    inputs = {"Vector": crests, "Scale": 1 / length, "Detail": 2, "Roughness": 0.85}
    slopes = nodes.add("ShaderNodeTexNoise", inputs)[1]
    return nodes.vector("MULTIPLY_ADD", slopes, (0.7, 1.2, 0), (-0.35, -0.6, 0))


def _surf(nodes: Shader, depth: Value, patches: Value, seconds: Value) -> Value:
    """Returns a mask of foam: breakers that run up the shallows, their trails, and the wash."""
    behind = (depth / _CRESTS + seconds / _PERIOD + 0.16 * patches).fract()
    crest = behind.ramp(0, 0.04) * behind.ramp(0.6, 0.04) * behind.ramp(0.9, 0.04)
    broken = (depth + 2.2 * patches).ramp(_BREAKERS, 0.45 * _BREAKERS)
    lace = nodes.noise(1.1, 3, nodes.vector("MULTIPLY_ADD", seconds, (0.3, 0.2, 0), nodes.metres()))
    froth = (crest * broken) | (depth + 0.2 * patches).ramp(0.35, 0.0, 0, 0.7)
    return (froth * (1 + 0.55 * lace)).ramp(0.2, 0.9)


def _ruffled(nodes: Shader, wind: Value, patches: Value) -> Value:
    """Returns how much the wind roughens the water: most under gusts, and least in slicks."""
    x, y, _ = nodes.split(nodes.metres())
    lanes = nodes.join((x + 0.3 * y) / _SLICKS[0], (y + 45 * wind) / _SLICKS[1], 0)
    lanes = nodes.noise(1, 4, lanes) + 0.06 * patches
    slick = abs(lanes - 0.25).ramp(0.2, 0.03) * wind.ramp(0.7, -0.1)
    return (wind + 0.3 * patches - 0.3 * lanes).ramp(-0.7, 0.7, 0.5, 1.15) * (1 - 0.7 * slick)


def water(nodes: Shader) -> Socket:
    """Returns the shader of water, whose colour is its bed's as seen through its depth."""
    (shoal, openness, _), seconds = nodes.numbers(shallows.ATTRIBUTE), _seconds(nodes)
    wind, patches = nodes.noise(380, 4), nodes.noise(42, 3)
    ruffled, distance = _ruffled(nodes, wind, patches), nodes.distance()
    eye = nodes.geometry["Incoming"]
    # Waves that are too small to see would only be noise, so they become roughness.
    tilt: Socket = (0, 0, 0)
    for length, heading, steepness, (near, far) in _TRAINS:
        amount = openness.pick(*steepness) * distance.ramp(far, near) * ruffled
        tilt = nodes.vector("MULTIPLY_ADD", _waves(nodes, length, heading, seconds), amount, tilt)
    facing = nodes.vector("DOT_PRODUCT", tilt, eye)
    # From low down, the sides of waves that lean towards the eye hide those that lean away.
    seen = ruffled * nodes.split(eye)[2].ramp(0.45, 0, 0, openness.pick(0.06, 0.15))
    tilt = nodes.vector("MULTIPLY_ADD", nodes.vector("MULTIPLY", eye, (1, 1, 0)), seen, tilt)
    normal = nodes.vector("NORMALIZE", nodes.vector("ADD", tilt, (0, 0, 1)))

    depth = (shallows.DEEP - shoal) | 0
    way = depth * openness.pick(_MURK, 1) * (1 + 0.15 * patches)
    left = nodes.join(*(nodes.math("POWER", share, way.socket) for share in _CLARITY))
    bed = nodes.mix(
        (patches + wind).ramp(0.1, 0.6, 0, 0.7), nodes.mix(openness, _MUD, _SAND), _WEED
    )
    deep = nodes.mix(openness, _RIVER, _OCEAN)
    left = nodes.times(left, shoal.ramp(0, 0.4 * shallows.DEEP))
    colour = nodes.vector("MULTIPLY_ADD", nodes.vector("SUBTRACT", bed, deep), left, deep)
    # The backs of waves mirror more sky. As a colour, that survives the denoiser.
    colour = nodes.mix(facing.ramp(0.03, -0.12, 0, _BACKS), colour, _MIRRORED)
    foam = _surf(nodes, depth, patches, seconds) * openness * (wind - patches).ramp(-0.4, 0.5)
    rough = foam.pick(
        distance.ramp(100, 900, 0.1, openness.pick(0.26, 0.34) * ruffled.ramp(0.2, 1, 0.4, 0.85)),
        0.7,
    )
    colour = nodes.times(
        nodes.mix(foam, colour, _FOAM),
        nodes.constant(1) if nodes.channel else nodes.night().ramp(0, 1, 1, _BY_NIGHT),
    )
    detailed = nodes.glossy(colour, rough, IOR=1.33, Normal=normal)
    return nodes.in_view(detailed, nodes.matte((0.03, 0.05, 0.06)))
