"""Describes each facade once, and makes its walls and fittings from that description."""
