"""A digest that ties a result to its input. It is part of result format 1, so it never changes."""

import hashlib

import numpy as np

from cyclepack.model.instance import Instance


def fingerprint(instance: Instance) -> str:
    """Of the points and the sites' figures, in order, and of the pairs that are listed: not of the
    file's bytes. A plain graph's coordinates and the costs of links are no part of it."""
    digest = hashlib.sha256(f"{instance.metric} {instance.vertex_count}\n".encode())
    for numbers in () if instance.metric == "graph" else (instance.points, instance.sizes):
        if numbers is not None:
            # Adding zero turns -0.0 into 0.0.
            digest.update((numbers + 0.0).astype("<f8", copy=False).tobytes())
    if (pairs := instance.edges if instance.links is None else instance.links.pairs) is not None:
        u, v = pairs.astype(np.int64).T
        keys = np.minimum(u, v) * instance.vertex_count + np.maximum(u, v)
        digest.update(np.sort(keys).astype("<i8", copy=False).tobytes())
    if instance.weights is not None:
        digest.update(instance.weights.astype("<i8", copy=False).tobytes())
    for name in ("gateways", "demands", "required"):
        if (figures := getattr(instance, name)) is not None:
            digest.update(name.encode() + (figures + 0.0).astype("<f8", copy=False).tobytes())
    return f"sha256:{digest.hexdigest()}"
