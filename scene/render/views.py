"""The kinds of camera that Set Up Sun and Camera can find."""

from dataclasses import dataclass


@dataclass(frozen=True)
class View:
    """One kind of camera."""

    label: str
    description: str
    clip_start: float  # m
    display_size: float  # m
    # Factors on the light that opens up the shade of streets, and on the haze.
    atmosphere: tuple[float, float] = (1.0, 1.0)
    # The metres at which the lens is focused and its f-number, unless all is to be sharp.
    focus: tuple[float, float] | None = None


VIEWS = {
    "AERIAL": View(
        "Aerial", "The city, its water and the horizon, from the air", 2.0, 60.0, (0.15, 0.75)
    ),
    "SKYLINE": View(
        "Skyline",
        "The tallest buildings, from low and far away",
        2.0,
        30.0,
        (0.1, 0.75),
    ),
    "ROOFTOP": View("Rooftop", "Over the roofs, towards the centre", 0.5, 5.0, (0.6, 1.3)),
    "STREET": View(
        "Street",
        "Along a built-up street, at eye height",
        0.2,
        1.0,
        (1.7, 1.5),
        (60.0, 4.0),
    ),
}
