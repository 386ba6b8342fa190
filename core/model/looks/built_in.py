"""The looks that come with CityBrush. They use nothing that an artist's own cannot."""

from functools import cache, lru_cache, partial

from . import files
from .cross_sections import CrossSection
from .look import Look

# The name, the label and the description of each. It is read from its files on first use.
CHOICES = (
    (
        "NORTH_AMERICAN",
        "North American",
        "Boarded houses, brick walk-ups with fire escapes, stepped towers and yellow centre lines",
    ),
    (
        "EUROPEAN",
        "European",
        "Timber-framed gables, rendered terraces, stone blocks under mansards, and hedges",
    ),
    (
        "MEDITERRANEAN",
        "Mediterranean",
        "Ochre walls with shutters under low terracotta roofs, pines, cypresses and palms",
    ),
    (
        "EAST_ASIAN",
        "East Asian",
        "Tiled blocks with long balconies, tall shop signs, dark roofs and overhead wires",
    ),
)
NAMES = tuple(name for name, _, _ in CHOICES)


@cache
def named(name: str) -> Look:
    """Returns the built-in look with one of the `NAMES`."""
    _, label, description = CHOICES[NAMES.index(name)]
    own = files.data(name.lower())
    return files.from_values(
        {
            **own,
            "label": label,
            "description": description,
            "styles": own["styles"] | files.data("styles"),
            "periods": files.data("periods")[name],
            "cross_sections": files.data("cross_sections"),
        }
    )


@cache
def common_cross_sections() -> dict[str, CrossSection]:
    """Returns the cross-sections that every look has, unless it holds its own of the same name."""
    return {
        name: files.member(values, CrossSection)
        for name, values in files.data("cross_sections").items()
    }


def from_text(text: str | bytes, label: str = "") -> Look:
    """Returns the look in a file's contents, which may be based on a built-in one.

    It gets the `label` if the file gives none. A bad file raises a CityError that names the entry.
    """
    return files.from_text(text, {name: partial(named, name) for name in NAMES}, label)


@lru_cache(16)
def resolved(look: str) -> Look:
    """Returns the look that a text stands for: a built-in one's name, or a look file's contents."""
    return named(look) if look in NAMES else from_text(look)
