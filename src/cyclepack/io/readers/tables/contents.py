"""Whether a table lists sites or edges, and the instance that it then gives."""

from __future__ import annotations

from dataclasses import replace

from cyclepack.io.readers.graphs.edge_list import read_edges, unmarked_edge_list
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables import names
from cyclepack.io.readers.tables.columns import holds_points
from cyclepack.io.readers.tables.ends import Unclear
from cyclepack.io.readers.tables.layout import Grid
from cyclepack.io.readers.tables.sites import read_table, site_table
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance


def read_grid(grid: Grid, holds_pairs: bool | None, options: ReadOptions) -> Instance:
    """``holds_pairs`` is what the format says, if anything."""
    rule = options.rule
    is_flagged = bool(options.named("from", "to")) and not rule.linked
    if holds_pairs or is_flagged or options.input_format == "edges":
        return read_edges(grid, options)
    is_open = holds_pairs is None and not (rule.given or rule.linked or options.coordinate_names)
    doubt = None
    try:
        if is_open and (graph := unmarked_edge_list(grid, options)):
            return graph
    except Unclear as error:
        doubt = error
    table = site_table(grid, options)
    header = table.header or []
    has_place = options.coordinate_names or names.names_a_pair(header)
    has_place = has_place or any(holds_points(table, at) for at in range(table.width))
    if doubt and not has_place:
        raise doubt
    sure = [each for each in names.end_names(header) if each.standing == names.SURE]
    places_both_ends = [names.axis(name)[0] for name in header].count("lat") == 2
    is_sites = rule.linked or options.coordinate_names or (has_place and not places_both_ends)
    if sure and not is_sites:
        raise InputError(
            f"{table.show(sure[0].columns)} name the ends of links, so this is a plain graph: "
            "leave out --radius, or give a table of the sites, and this one as --links"
        )
    instance = read_table(table, options)
    if not rule.linked and options.cost_column is not None:
        raise InputError("--cost-column goes with --links, or with an edge list")
    part = {"sheet": table.part} if table.part else {}
    return replace(instance, reading={**instance.reading, **part})
