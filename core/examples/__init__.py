"""Landscapes to start from, and the experiments of Vanegas 2009 as designs."""
