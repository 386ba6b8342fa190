"""The shapes of roads: their paving, lanes, markings and piers."""
