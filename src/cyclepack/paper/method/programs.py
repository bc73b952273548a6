"""The programs that the theorem is about, in turns. Each ends only when it is out of memory."""

from functools import partial
from itertools import islice

from cyclepack.model import Bound
from cyclepack.paper.appendix.kept_sets import largest_kept_set, order_of_leaves
from cyclepack.paper.method.run import SOURCE, Part, Turns
from cyclepack.paper.s6_surface_cut.surface_cut import surface_cut_decomposition
from cyclepack.paper.s9_program.anchors import Rim
from cyclepack.paper.s9_program.cliques import edges_between, with_whole_cliques
from cyclepack.paper.s9_program.compiled import refined_tables
from cyclepack.paper.s9_program.readable import CrossingFilter, solve_readably

SHARE, CROWDED_SHARE = 0.25, 2  # Of the first partner's work.
IDLE_TURNS = 2  # These allow less than it takes to prepare, and a partner mostly needs no more.
# The crossing filter lists every edge and traces it through the pieces, in plain Python.
MOST_FILTERED_EDGES, MOST_FILTERED_CELL = 8000, 16


def refined(part: Part) -> Turns:
    contacts, context, vertices = part.run.contacts, part.run.context, part.vertices
    yield from [None] * IDLE_TURNS
    tree = with_whole_cliques(contacts, vertices, part.pieces.tree)
    graph = None
    for work in islice(part.allowances(CROWDED_SHARE if part.crowded else SHARE), IDLE_TURNS, None):
        graph = graph or edges_between(contacts, vertices, tree.homes, part.most_edges(work))
        if graph is not None:
            tables = refined_tables(graph, tree, context.items, context.limits, work)
            context.spend(tables.work)
            part.note(part.pieces, tables.sizes.max(), tables.sizes.sum())
            if tables.out_of_memory:
                break
            if tables.packing is not None:
                part.offer(tables.packing.renamed(vertices), len(tables.packing))
        elif part.most_edges(work) == part.most_edges():
            break
        yield
    _out_of_memory(part)


def kept_sets(part: Part) -> Turns:
    yield from [None] * IDLE_TURNS
    graph, tree = part.kernel.graph, part.pieces.tree.of(part.kernel.vertices)
    order = order_of_leaves(graph, tree)
    for work in islice(part.allowances(SHARE), IDLE_TURNS, None):
        kept = largest_kept_set(graph, tree.homes, order, work, part.run.context)
        part.note(part.pieces, kept.states, kept.states)
        part.offer_in_kernel(kept.packing, Bound(kept.bound, SOURCE, None))
        if kept.out_of_memory:
            break
        yield
    _out_of_memory(part)


def _out_of_memory(part: Part) -> None:
    notice = "the paper's own program needs more than --memory-limit; only its partners go on"
    if notice not in part.run.incumbent.notices:
        part.run.incumbent.notices.append(notice)


def can_filter(part: Part) -> bool:
    if part.populations.max() > MOST_FILTERED_CELL:
        return False
    return part.run.contacts.graph(part.vertices).edge_count <= MOST_FILTERED_EDGES


def filtered(part: Part, z: int) -> Turns:
    """The paper's own filter, in one turn. If it removes a state, the value is no bound."""
    run, instance, limits = part.run, part.run.contacts.instance, part.run.context.limits
    graph = run.contacts.graph(part.vertices)
    pieces = surface_cut_decomposition(instance, vertices=part.vertices, graph=graph, limits=limits)
    crossings = CrossingFilter(z, partial(Rim, pieces))
    packing, tally = solve_readably(graph, pieces.tree, run.context.items, limits, crossings)
    run.filtered += tally.filtered
    part.note(pieces, max(tally.sizes), sum(tally.sizes))
    part.offer(packing.renamed(part.vertices), None if tally.filtered else len(packing))
    yield
