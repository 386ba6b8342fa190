"""The measures of every railway, which has two tracks. Lengths are in metres."""

FOUNDED_FROM = 30_000  # people and jobs, from which a city founds one
FIRST_YEAR, WIRED_FROM = 1840, 1930
BUILT_AT = 0.3  # the age of the city at which it appears

GAUGE = 1.435
TRACK = 2.1  # from the middle of the line to that of each track
CORRIDOR = 12.0  # from the middle of the line to the parcels
PORTAL = 36.0  # of a tunnel's length, over which nothing is built either
TIGHTEST_CURVE = 150.0  # its radius
FORMATION = 0.7  # from the top of the rails down to the ground on which the ballast lies
OVERPASS, UNDERPASS = 7.4, 6.8  # from the top of the rails up to a road, and down to one
