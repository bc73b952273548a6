"""Some of an instance's points, in any order, as an instance of their own."""

from dataclasses import replace

from cyclepack.geometry.build import numbers_of
from cyclepack.model import Instance, Vertices


def restricted(instance: Instance, sites: Vertices) -> Instance:
    """Its position i is ``sites[i]``. It has no names and no other columns."""
    assert instance.edges is None
    figures = "points", "sizes", "weights", "gateways", "demands", "required"
    arrays = {name: getattr(instance, name) for name in figures}
    written, blocked = instance.written, instance.blocked
    if blocked is not None:
        blocked = numbers_of(sites, instance.vertex_count)[blocked]
        blocked = blocked[(blocked >= 0).all(axis=1)]
    return replace(
        instance,
        vertex_count=len(sites),
        **{name: array[sites] for name, array in arrays.items() if array is not None},
        written=None if written is None else [written[site] for site in sites.tolist()],
        blocked=blocked if blocked is not None and len(blocked) else None,
        ids=None,
        labels=None,
        others={},
        index=None,
        original=None,
    )
