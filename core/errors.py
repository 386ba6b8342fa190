"""Errors whose message is meant for the artist."""


class CityError(Exception):
    """Something that the artist can mend. The message says how."""


class CancelledError(Exception):
    """The artist no longer wants the result."""
