"""Reductions, table dynamic programs, local search and bounds."""
