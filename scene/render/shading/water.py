"""The shader of water, with its waves, its shallows and its surf."""

from ....core.model import shallows
from ...wrappers.nodes import Socket
from .shader import STILL_WATER, Shader, Value

_RIVER, _OCEAN = (0.016, 0.028, 0.022), (0.006, 0.02, 0.032)  # the colours of deep water
_SAND, _MUD, _WEED = (0.24, 0.205, 0.135), (0.1, 0.085, 0.045), (0.035, 0.045, 0.02)
_FOAM = (0.72, 0.75, 0.76)
# The share of red, green and blue that is left after going down a metre and back, in the sea.
_CLARITY = (0.52, 0.7, 0.67)
_BY_NIGHT = 0.45  # how much of the bed and the foam shows, under the light that opens up the night
_MURK = 2.2  # how many times sooner the bed of a river is lost to sight
_BREAKERS = 3.0  # m of depth at which the swell begins to break
_CRESTS, _PERIOD = 1.3, 8.0  # m of depth and seconds from one breaker to the next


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


def water(nodes: Shader) -> Socket:
    """Returns the shader of water, whose colour is its bed's as seen through its depth."""
    (shoal, openness, _), seconds = nodes.numbers(shallows.ATTRIBUTE), _seconds(nodes)
    wind, patches, eye = nodes.noise(380, 4), nodes.noise(42, 3), nodes.geometry["Incoming"]
    ruffled = wind.ramp(-0.7, 0.5, 0.45, 1)
    chop, swell = _waves(nodes, 1.9, (0.3, -0.5), seconds), _waves(nodes, 7, (-0.2, -0.8), seconds)
    # Waves that are too small to see would only be noise, so they become roughness.
    distance = nodes.distance()
    swell = nodes.times(swell, openness.pick(0.3, 0.7) * distance.ramp(1900, 300))
    tilt = nodes.vector("MULTIPLY_ADD", chop, distance.ramp(900, 150), swell)
    tilt = nodes.times(tilt, 0.45 * ruffled)
    # From low down, the sides of waves that lean towards the eye hide those that lean away.
    seen = ruffled * nodes.split(eye)[2].ramp(0.3, 0, 0, openness.pick(0.05, 0.11))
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
    foam = _surf(nodes, depth, patches, seconds) * openness
    rough = foam.pick(
        distance.ramp(100, 900, 0.1, openness.pick(0.26, 0.34) * ruffled.ramp(0.45, 1, 0.75, 1)),
        0.7,
    )
    colour = nodes.times(
        nodes.mix(foam, colour, _FOAM),
        nodes.constant(1) if nodes.channel else nodes.night().ramp(0, 1, 1, _BY_NIGHT),
    )
    detailed = nodes.glossy(colour, rough, IOR=1.33, Normal=normal)
    return nodes.in_view(detailed, nodes.matte((0.03, 0.05, 0.06)))
