"""When each part of a city appeared, as its age from 0 to 1."""
