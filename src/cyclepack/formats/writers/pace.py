"""The graph in the PACE ``.gr`` format, which numbers vertices from 1."""

from collections.abc import Iterator

from cyclepack.formats.writers.rows import rows
from cyclepack.geometry.build import build_graph
from cyclepack.model import Instance


def pace_text(instance: Instance) -> Iterator[str]:
    edges = build_graph(instance).edges() + 1
    yield f"p tw {instance.vertex_count} {len(edges)}\n"
    yield from rows(["", " ", "\n"], edges.T)
