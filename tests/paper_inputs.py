"""Point sets for the paper's method."""

import numpy as np

# The only optimum is two 5-cycles, and they cross.
CROSSING = [(0, 0.05), (-0.6, -0.5), (-0.45, -1.35), (0.45, -1.35), (0.6, -0.5)]
CROSSING += [(-0.48, 0), (0.48, 0), (0.8, 0.9), (0, 1.4), (-0.8, 0.9)]


def with_crowds(layout, sites, size, spread, seed):
    rng = np.random.default_rng(seed)
    crowds = [site + rng.uniform(-spread, spread, (size, 2)) for site in layout[:sites]]
    return np.vstack([layout, *crowds]).round(3)


def ring_road(seed):
    """Two concentric roads and some spokes, whose pieces often have holes."""
    rng = np.random.default_rng(seed)
    rings = [r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in [(1.2, 8), (2.8, 19)]]
    spokes = 2 * np.exp(2j * np.pi * rng.random(5))
    places = np.concatenate([*rings, spokes])
    return np.column_stack([places.real, places.imag]).round(3)
