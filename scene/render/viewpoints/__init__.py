"""Finds cameras for a city, by trying many in a rough model of it."""
