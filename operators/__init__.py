"""Thin verbs: gather, call, report."""
