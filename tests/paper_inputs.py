"""Point sets for the paper's method."""

import numpy as np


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


def rows_of_cliques(sizes, step=0.006):
    """At radius 1, each point is joined to its row, and to the points just above and below it."""
    return np.array([(step * i, j) for j, size in enumerate(sizes) for i in range(size)]).round(3)


def crowds_at(corners, size, side, seed):
    offsets = np.random.default_rng(seed).uniform(0, side, (len(corners), size, 2))
    return (np.array(corners)[:, None] + offsets).reshape(-1, 2).round(3)
