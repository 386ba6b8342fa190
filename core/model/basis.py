"""The basis of a city: for each cell of the coarse grid, all that it was built from."""

import numpy as np

PAINTED = ("people", "jobs", "height", "height_share", "road_density", "tortuosity")
BASIS = np.dtype(
    [
        *((name, "f4") for name in PAINTED),  # people and jobs as counts; the rest as means
        ("ground", "f8"),  # changes with a cell's land, drawn roads or given place type
        ("held_jobs", "f4"),  # the painted ones, and those that painted height brings
        ("coverage", "f4"),  # by which that was reckoned, once it has been measured
        ("capacity", "f4"),  # residents per hectare for whom buildings were found to fit
        ("extra_people", "f4"),  # per hectare beyond the equilibrium, which a local edit left
        ("extra_jobs", "f4"),
        ("town", "?"),
        ("zone", "i2"),  # the row of the place type
        ("street_style", "i8"),  # fingerprints of that type's parameters
        ("lot_style", "i8"),
        ("street_demand", "f4"),  # people and jobs per hectare for whom the streets were grown
    ]
)
