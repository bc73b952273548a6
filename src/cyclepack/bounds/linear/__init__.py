"""Prices on vertices and on sets, from the fractional packing.

Floats only suggest them (program.py, cuts.py). The bound rests on proving.py alone, which rounds
them to integers, and raises them until an exact search finds no cycle too cheap.
"""
