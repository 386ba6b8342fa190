"""The outline of a planned city, which runs out along its main roads and along level land.

The density model says how many people live at each distance from a centre. The outline says only
in which directions they live, so it leaves the decay of density and the area as they are.
"""

import numpy as np
from scipy import ndimage

from ...geometry import keyed_random
from ...model.design import Design
from ...records import Array
from ...roads import direction
from ...site import founding
from ...site.survey import Site
from . import ideal_lines

# How far a lobe reaches beyond the wedges beside it, as a share of their distance from the centre.
# The lobes of one city are spread over this range, or they would make a star.
_REACH = (0.15, 1.15)
_WIDTH = (0.21, 0.37)  # radians to each side of a road; more would fill the wedges between six
# The wavelength of each noise that frays the edge and how far it moves that, as shares of the
# radius: bays as large as a district, and notches as large as a neighbourhood.
_FRAYS = ((0.6, 0.17), (0.22, 0.16))
_UPHILL = 2.0  # times the slope is added to a distance, so land of 10 % counts a fifth further
_RIM = (300.0, 0.6)  # m from the terrain's edge, and the share added there, so few lobes end at it
_BALANCING = 1.0  # at 2 the lobes would weigh the same on all sides, and look more alike
_BANDS = 24  # rings within the radius, each of which keeps its people
_MOST_CROWDED = 2.5  # times the model's density; more would raise flats among the outer houses
_FADING = 0.07  # of the radius, over which that crowding fades beyond it
_AT_THE_TIPS = 0.45  # of the edge's density; fuller lobes would draw people from the centre


def stretch(design: Design, site: Site, points: Array) -> Array:
    """Returns how many times as far the city reaches towards each point as it does in a wedge.

    The result has a last axis for the centres.
    """
    seed, radius = design.settings.seed, founding.radius(design)
    roads = ideal_lines.outward_bearings(design.master_plan.settings, seed)
    rank, wide = (
        keyed_random.uniform_at(keyed_random.key(seed, purpose), np.arange(len(roads))[:, None])
        for purpose in ("lobe reach", "lobe width")
    )
    reach = np.linspace(*_REACH, len(roads))[np.argsort(rank)]
    width = np.interp(wide, (0, 1), _WIDTH)
    bearings = direction.heading(points[..., None, :] - site.centres[:, :2])
    lobes = np.zeros_like(bearings)
    for road, far, across in zip(roads, reach, width, strict=True):
        lobes += far * np.exp(2 * (np.cos(bearings - road) - 1) / across**2)

    # Long lobes on one side are cut back, so that the city keeps its middle near its centre.
    lopsided = (reach * width * np.exp(1j * roads)).sum() / (reach * width).sum()
    lobes *= 1 - _BALANCING * (np.exp(-1j * bearings) * lopsided).real

    hindrance = 1 + _UPHILL * site.slope(points)
    hindrance *= 1 + _RIM[1] * np.clip(1 - site.edge.sample(points) / _RIM[0], 0, 1)
    for wavelength, share in _FRAYS:
        key = keyed_random.key(seed, f"fray {wavelength}")
        hindrance *= np.exp(share * keyed_random.noise(key, points, wavelength * radius))
    return np.asarray((1 + lobes) / hindrance[..., None])


def crowding(distance: Array, people: Array, urban: Array, radius: float) -> Array:
    """Returns the factor on each cell's density by which its ring holds as many as a full one.

    The model would put `people` in each cell, but only the `urban` ones are built. `distance` from
    the nearest centre and the city's `radius` are in metres. Beyond it, the lobes thin out.
    """
    ring = distance / radius * _BANDS
    inside = ring < _BANDS
    wanted, found = (
        ndimage.gaussian_filter1d(
            np.bincount(ring[inside].astype(np.int64), each[inside], _BANDS), 1
        )
        for each in (people, people * urban)
    )
    factors = np.clip(wanted / np.maximum(found, 1e-12), 1, _MOST_CROWDED)
    fading = np.exp(-np.maximum(distance / radius - 1, 0) / _FADING)
    found = np.interp(ring - 0.5, np.arange(_BANDS), factors)
    return np.asarray(_AT_THE_TIPS + (found - _AT_THE_TIPS) * fading)
