"""A bound's proof as a certificate: the plain JSON data that docs/certificates.md defines."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cyclepack.checker.fields import FORMAT
from cyclepack.model import Bound, Instance, Offsets, Vertices
from cyclepack.model.fingerprint import fingerprint
from cyclepack.model.matched import Matched
from cyclepack.model.proof import (
    Branches,
    Cliques,
    Counted,
    JoinTrees,
    Move,
    Moves,
    Parts,
    Prices,
    Proof,
    RowPrices,
    Tiles,
    Waste,
    Whole,
)

Record = dict[str, Any]

_LETTERS = {
    Move.DROP_VERTEX: "v",
    Move.DROP_EDGE: "e",
    Move.DROP_BLOCK_EDGE: "b",
    Move.TAKE: "t",
    Move.BYPASS: "c",
}


def certificate_of(instance: Instance, problem: str, bound: Bound) -> Record | None:
    """None if the method kept no proof."""
    if bound.proof is None:
        return None
    none = np.zeros(0, np.int32)
    crowds, steps = _listed(sizes=none, hidden=none, vertices=none), []
    # Before there is a graph, the bound is what a certificate with no steps proves.
    if isinstance(whole := bound.proof, Whole):
        homes = np.repeat(whole.homes, whole.spare.lengths)
        order = np.argsort(homes, kind="stable")
        writer = _Writer(whole.positions, whole.spare.vertices[order], homes[order])
        crowds = writer.crowds(whole.clusters)
        steps = list(writer.steps(whole.proof, np.arange(len(whole.positions), dtype=np.int32)))
    header = {"format": FORMAT, "fingerprint": fingerprint(instance), "problem": problem}
    return {**header, "crowds": crowds, "steps": steps}


@dataclass(frozen=True)
class _Writer:
    """A spare vertex is hidden, and shares the fate of its home: a vertex of its cell."""

    positions: Vertices
    spare: Vertices
    homes: Vertices
    """Of each spare vertex, sorted."""

    def crowds(self, clusters: Vertices) -> Record:
        names = np.flatnonzero(clusters >= 0).astype(np.int32)
        vertices, like = self._with_spare(names)
        labels = np.unique(clusters[names], return_inverse=True)[1][like]
        hidden = np.bincount(labels[len(names) :], minlength=labels.max(initial=-1) + 1)
        return _sets(vertices, labels) | _listed(hidden=hidden)

    def steps(self, proof: Proof | Moves | Branches | None, names: Vertices) -> Iterator[Record]:
        """For a proof whose vertex i is the graph's ``names[i]``."""
        if not len(names):
            return
        vertices, like = self._with_spare(names)
        match proof:
            case Parts():
                for step in proof.steps:
                    yield from self.steps(step, names)
                for members, bound in proof.parts:
                    yield from self.steps(bound.proof, names[members])
            case Moves():
                if len(proof.kinds):
                    yield _moves(proof, vertices)
            case Branches():
                own = np.append(proof.trees.stars[~proof.cut], proof.full.vertices)
                paid = vertices[np.setdiff1d(proof.taken.vertices, own)]
                if len(paid):
                    yield _step("reduce", moves="p" * len(paid), vertices=paid)
                yield from self.steps(proof.trees, names)
                if len(full := proof.full):
                    yield _step("branches", sizes=full.lengths, vertices=vertices[full.vertices])
            case JoinTrees():
                if len(proof.stars):
                    yield _step("tables", **_trees(proof) | {"stars": vertices[proof.stars]})
            case Counted():
                yield _step("count", vertices=vertices, shortest=proof.shortest)
            case Cliques():
                yield _step("cliques", **_sets(vertices, proof.labels[like]))
            case Prices():
                yield _step("count", vertices=vertices, shortest=proof.scale // proof.of[0])
            case Waste():
                inner = np.flatnonzero(proof.inner[like])
                yield _step(
                    "regions",
                    vertices=vertices,
                    shortest=proof.prices.scale // proof.prices.of[0],
                    inner=inner,
                    pools=proof.pools[like][inner],
                    **_trees(proof.trees),
                )
            case RowPrices():
                yield _step(
                    "prices",
                    vertices=vertices,
                    scale=proof.scale,
                    prices=proof.of,
                    sizes=proof.sets.members.lengths,
                    rows=proof.sets.members.vertices,
                    divisors=proof.sets.divisors,
                    order=proof.order,
                )
            case Matched():
                yield _step(
                    "matching", vertices=vertices, values=proof.values, parents=proof.parents
                )
            case Tiles():
                yield _step(
                    "tiles",
                    sizes=proof.tiles.lengths,
                    vertices=vertices[proof.tiles.vertices],
                    scale=proof.scale,
                    shares=proof.shares,
                )
            case _:
                raise AssertionError(f"a certificate has no step for {type(proof).__name__}")

    def _with_spare(self, names: Vertices) -> tuple[Vertices, Offsets]:
        """The positions of these vertices, then of those whose home they are. And for each, its
        own place in ``names``, or that of its home."""
        starts, ends = (np.searchsorted(self.homes, names, side) for side in ("left", "right"))
        places = np.arange(len(names))
        like = np.repeat(places, ends - starts)
        spare = self.spare[np.arange(len(like)) + (ends - np.cumsum(ends - starts))[like]]
        return np.concatenate([self.positions[names], spare]), np.concatenate([places, like])


def _moves(moves: Moves, positions: Vertices) -> Record:
    letters = np.array([_LETTERS[move] for move in Move], "S1")[moves.kinds]
    letters[(moves.kinds == Move.TAKE) & (moves.vertices.lengths == 1)] = "p"
    bypasses = moves.vertices.offsets[:-1][moves.kinds == Move.BYPASS]
    vertices = np.delete(moves.vertices.vertices, np.concatenate([bypasses, bypasses + 2]))
    return _step("reduce", moves=letters.tobytes().decode(), vertices=positions[vertices])


def _trees(trees: JoinTrees) -> Record:
    return {"stars": trees.stars, "ranks": trees.ranks, "joins": trees.joins}


def _sets(vertices: Vertices, labels: Vertices | Offsets) -> Record:
    sizes = np.unique(labels, return_counts=True)[1]
    return _listed(sizes=sizes, vertices=vertices[np.argsort(labels, kind="stable")])


def _step(kind: str, **fields: Any) -> Record:
    return _listed(step=kind, **fields)


def _listed(**fields: Any) -> Record:
    return {
        key: value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        for key, value in fields.items()
    }
