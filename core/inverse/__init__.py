"""Finds place types that meet the artist's targets (Vanegas et al. 2012, sections 3 and 4).

`study.find` leads through the steps: `training` fits a `surrogate` over a `space` of parameters,
`search` and `choice` pick states on it, and `verification` tries them on the real generator. A
*state* is one point of that space. An *instance* is a row of the design's types: a place type, or a
region with values of its own.
"""
