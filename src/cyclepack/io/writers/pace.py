"""The graph in the PACE ``.gr`` format, which numbers vertices from 1."""

from collections.abc import Iterator

from cyclepack.geometry.build import MOST_LISTED_EDGES, TREE_BYTES, build_graph
from cyclepack.io.readers import allowance
from cyclepack.io.writers.rows import rows
from cyclepack.model import InputError
from cyclepack.model.answer import Answer

_BYTES_PER_EDGE = 40


def pace_text(answer: Answer) -> Iterator[str]:
    instance, left = answer.instance, allowance.left()
    listed = min(answer.edges or 0, MOST_LISTED_EDGES)
    if left is not None and left < _BYTES_PER_EDGE * listed + TREE_BYTES * answer.vertices:
        raise InputError("a .gr file of this graph takes more memory: raise --memory-limit")
    edges = build_graph(instance).edges() + 1
    yield f"p tw {instance.vertex_count} {len(edges)}\n"
    yield from rows(["", " ", "\n"], edges.T)
