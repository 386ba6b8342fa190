"""The basis of a city: for each cell of the coarse grid, all that it was built from.

The differences between a design and the basis say which cells an edit has changed.
"""

import numpy as np

from ..records import read_only

# The columns that come from paint. People and jobs are counts, and the others are means.
PAINTED = ("people", "jobs", "height", "height_share", "road_density", "tortuosity")
BASIS = np.dtype(
    [
        *((name, "f4") for name in PAINTED),
        ("ground", "f8"),  # a signature of the cell's land, drawn roads and given place type
        ("held_jobs", "f4"),  # the painted jobs, and those that painted height brings
        ("coverage", "f4"),  # the share of land under such buildings, once it has been measured
        ("capacity", "f4"),  # residents per hectare for whom buildings were found to fit
        ("extra_people", "f4"),  # per hectare beyond the equilibrium, which a local edit left
        ("extra_jobs", "f4"),
        ("town", "?"),  # whether the cell is part of a town
        ("zone", "i2"),  # the row of its place type or region in Design.types
        ("street_style", "i8"),  # a fingerprint of the zone's parameters for streets
        ("lot_style", "i8"),  # and one of all its other parameters
        ("street_demand", "f4"),  # people and jobs per hectare for whom the streets were grown
        ("retouched", "?"),  # whether its people or jobs were painted again since the city was new
    ]
)

# A cell on which nothing has been built. A column that an older file lacks takes its value here.
UNBUILT = np.zeros((), BASIS)
UNBUILT["ground"], UNBUILT["capacity"] = -1e9, np.inf
read_only(UNBUILT)
