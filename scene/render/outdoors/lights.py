"""The sun, the sky and the air at each time of day. Colours are linear."""

from dataclasses import dataclass, replace

from ...wrappers.nodes import Colour

_BLACK = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Light:
    """The sun or the moon, the sky and the haze at one time of day."""

    elevation: float  # of the sun or the moon, in degrees
    side: float  # degrees from behind the camera
    strength: float  # of the sun or the moon
    colour: Colour  # of the sun or the moon
    zenith: Colour
    sky: Colour  # a hand's breadth above the horizon
    haze: Colour  # which is also the sky's at the horizon
    glow: Colour  # what the low sky and the haze gain towards the sun
    clouds: Colour
    cloud_shade: Colour
    fill: Colour = _BLACK  # light from overhead that the camera does not see, which opens up shade
    town_glow: Colour = _BLACK  # what the air gains over a lit city
    width: float = 0.8  # of the sun, in degrees
    cover: float = 0.0  # from fair weather to 1 for a closed sky
    air: float = 1.0  # a factor on the density of the haze
    night: float = 0.0  # how brightly windows and lamps are lit
    unlit: float = 0.0  # the share of those that have yet to come on

    @property
    def is_sunny(self) -> bool:
        """Whether the sun is strong enough for its side to matter to a street."""
        return self.strength > 3


_DAY = Light(
    elevation=33,
    side=66,
    strength=9.0,
    colour=(1.0, 0.87, 0.7),
    zenith=(0.16, 0.33, 0.8),
    sky=(0.3, 0.54, 1.08),
    haze=(0.7, 0.87, 1.16),
    glow=(0.7, 0.6, 0.42),
    clouds=(3.6, 3.4, 3.1),
    cloud_shade=(0.62, 0.7, 0.9),
    fill=(0.75, 0.6, 0.4),
)
_GOLDEN_HOUR = Light(
    elevation=10,
    side=76,
    strength=9.0,
    colour=(1.0, 0.62, 0.31),
    zenith=(0.13, 0.24, 0.52),
    sky=(0.34, 0.48, 0.74),
    haze=(0.62, 0.55, 0.56),
    glow=(2.0, 1.0, 0.25),
    clouds=(2.2, 1.3, 0.72),
    cloud_shade=(0.44, 0.4, 0.5),
    fill=(0.55, 0.52, 0.54),
    night=0.04,
)
_DUSK = Light(
    elevation=5,
    side=140,
    strength=0.9,
    colour=(1.0, 0.55, 0.34),
    zenith=(0.08, 0.17, 0.44),
    sky=(0.09, 0.2, 0.42),
    haze=(0.12, 0.16, 0.28),
    glow=(1.1, 0.42, 0.0),
    clouds=(0.5, 0.24, 0.2),
    cloud_shade=(0.08, 0.1, 0.19),
    fill=(0.1, 0.13, 0.2),
    town_glow=(0.02, 0.01, 0.003),
    width=30,
    night=0.85,
    unlit=0.15,
)
_NIGHT = Light(
    elevation=38,
    side=125,
    strength=0.22,
    colour=(0.5, 0.68, 1.0),
    zenith=(0.012, 0.028, 0.062),
    sky=(0.016, 0.04, 0.085),
    haze=(0.034, 0.068, 0.125),
    glow=(0.006, 0.012, 0.02),
    clouds=(0.06, 0.07, 0.1),
    cloud_shade=(0.018, 0.026, 0.046),
    town_glow=(0.08, 0.046, 0.017),
    air=2.2,
    night=1.0,
)
_OVERCAST = Light(
    elevation=48,
    side=80,
    strength=2.6,
    colour=(1.0, 0.97, 0.93),
    zenith=(1.3, 1.38, 1.52),
    sky=(0.95, 1.02, 1.14),
    haze=(0.8, 0.88, 1.0),
    glow=(0.25, 0.22, 0.16),
    clouds=(1.6, 1.64, 1.7),
    cloud_shade=(0.42, 0.47, 0.57),
    fill=(0.5, 0.48, 0.45),
    width=35,
    cover=1.0,
    air=1.25,
)
# Their order gives them the numbers that files store, so a new one goes last.
LIGHTS = {
    "DAY": _DAY,
    "GOLDEN_HOUR": _GOLDEN_HOUR,
    "NIGHT": _NIGHT,
    "DUSK": _DUSK,
    "OVERCAST": _OVERCAST,
}
# A camera that looks down needs no sun in the streets, and gains from longer, warmer light.
FROM_THE_AIR = LIGHTS | {
    # It is exposed for the sunlit land, and so has a deeper sky.
    "DAY": replace(
        _DAY,
        elevation=25,
        side=92,
        strength=9.5,
        colour=(1.0, 0.86, 0.68),
        zenith=(0.12, 0.25, 0.58),
        sky=(0.22, 0.41, 0.82),
        haze=(0.54, 0.68, 0.9),
        clouds=(2.9, 2.7, 2.4),
        cloud_shade=(0.45, 0.52, 0.68),
    ),
    "GOLDEN_HOUR": replace(_GOLDEN_HOUR, elevation=12, strength=16.0),
    "DUSK": replace(_DUSK, fill=(1.2, 1.4, 2.0)),
    "NIGHT": replace(_NIGHT, fill=(0.45, 0.6, 0.95)),
}
_SUNSET = replace(
    _GOLDEN_HOUR,
    strength=6.0,
    colour=(1.0, 0.36, 0.12),
    zenith=(0.14, 0.25, 0.55),
    sky=(0.22, 0.29, 0.52),
    haze=(0.33, 0.27, 0.35),
    glow=(1.9, 0.62, 0.08),
    clouds=(1.5, 0.55, 0.28),
    cloud_shade=(0.22, 0.19, 0.29),
    night=0.4,
    unlit=0.85,
)
MOONRISE = -11.0  # degrees of the sun's elevation, below which its lamp is the moon


def by_elevation(lights: dict[str, Light]) -> dict[float, Light]:
    """Returns the light as the sun climbs, by its elevation in degrees, given either set above."""
    night, dusk = lights["NIGHT"], lights["DUSK"]
    unlit = replace(night, strength=0.0)
    return {
        -16.0: night,
        MOONRISE - 1.5: replace(unlit, zenith=(0.025, 0.05, 0.12), glow=(0.04, 0.025, 0.02)),
        MOONRISE + 1.5: replace(
            unlit,
            zenith=(0.035, 0.07, 0.18),
            sky=(0.035, 0.07, 0.17),
            glow=(0.2, 0.08, 0.02),
            width=30,
        ),
        -4.0: dusk,
        1.5: replace(_SUNSET, fill=dusk.fill),
        9.0: replace(lights["GOLDEN_HOUR"], unlit=1.0),
        26.0: replace(lights["DAY"], unlit=1.0),
    }
