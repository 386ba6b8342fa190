"""Says when each part of a city appeared, as the city's age then, from 0 to 1."""
