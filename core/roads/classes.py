"""The dimensions of each class of road, indexed by RoadClass."""

import numpy as np

# Highway, ramp, arterial, distributor, street.
WIDTH = np.array([20.0, 7.0, 12.0, 8.0, 6.5])  # m kerb to kerb, unless a place type says otherwise
PAVEMENT = np.array([2.0, 1.0, 3.0, 2.0, 2.0])  # m on each side
STEEPEST = np.array([0.10, 0.12, 0.16, 0.18, 0.185])  # grade; a drawn road may have the greatest
EASING = np.array([45.0, 25.0, 18.0, 12.0, 10.0])  # m over which the profile irons out bumps

WIDEST_CORRIDOR = 16.5  # m from a centre line to the parcels
STEP = 10.0  # m; the usual length of a segment
