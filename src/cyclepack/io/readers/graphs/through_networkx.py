"""GML, graph6 and sparse6, through NetworkX's readers."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Any

import networkx as nx

from cyclepack.io.readers import allowance, caps
from cyclepack.io.readers.detection import GML_START
from cyclepack.io.readers.graphs.named_nodes import networkx_instance
from cyclepack.io.readers.graphs.plain_graph import Numbers, check_options, graph_instance, listed
from cyclepack.io.readers.options import ReadOptions
from cyclepack.model.errors import InputError
from cyclepack.model.instance import Instance
from cyclepack.model.quoting import shown

_STRING_OR_COMMENT = re.compile(r'"[^"]*+"|#.*+')
# NetworkX takes these keys for its own, and reads 1e-05 as the key "e".
_OWN_KEYS = re.compile(r'("[^"]*+")|\b(multigraph|key)(?=\s)|(?<=\s)([+-]?\d++)(?=[eE][+-]?\d)')
_SIX = re.compile(r"\s*(?:>>(?:graph|sparse)6<<)?\s*(:?)([?-~]+)\s*")
_BYTES_A_NODE, _BYTES_AN_EDGE = 500, 1200


def read_gml(text: str, options: ReadOptions) -> Instance:
    brackets = text.count("[")
    allowance.need(8 * len(text) + _BYTES_AN_EDGE * brackets + 100 * text.count("\n"))
    marks = re.findall(r"[\[\]]", _STRING_OR_COMMENT.sub("", text))
    depth = max(accumulate(1 if mark == "[" else -1 for mark in marks), default=0)
    caps.check(depth, caps.DEPTH, "levels of nesting in GML")
    text = _OWN_KEYS.sub(_harmless, _STRING_OR_COMMENT.sub(_on_one_line, text))
    if (start := re.match(GML_START, text)) is None:
        raise InputError("this is not GML: it does not begin with 'graph ['")
    try:
        # Published files repeat edges, and do not declare it.
        graph = nx.parse_gml(f"{start[0]} multigraph 1 {text[start.end() :]}", label="id")
    except nx.NetworkXError as error:
        cause = re.sub(r" at \((\d+), \d+\)$", r", on line \1", str(error).split("\n")[0][-120:])
        raise InputError(f"not valid GML: {shown(cause, 140)}") from None
    except (ValueError, TypeError, AttributeError, IndexError):
        raise InputError("not valid GML: a node or an edge is malformed") from None
    labels = [str(node["label"]) for node in graph.nodes.values() if "label" in node]
    ids = labels if len(set(labels)) == len(graph) else list(map(str, graph))
    if not ids:
        raise InputError("the graph has no nodes")
    ids = [name.encode(errors="replace").decode() for name in ids]
    return networkx_instance(graph, ids, options)


def read_graph6(text: str, options: ReadOptions) -> Instance:
    check_options(options)
    if (match := _SIX.fullmatch(text)) is None:
        count = len(text.split())
        if count > 1 and re.fullmatch(r"(?:>>\w+<<)?[:?-~\s]+", text):
            raise InputError(f"the file holds {count:,} graphs, one on each line: keep only one")
        raise InputError("this is not graph6 or sparse6")
    is_sparse, code = bool(match[1]), match[2]
    digits = code[2:8] if code.startswith("~~") else code[1:4] if code[0] == "~" else code[0]
    count = sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
    caps.check(count, caps.POINTS, "vertices")
    ones = sum((byte - 63).bit_count() * code.count(chr(byte)) for byte in range(63, 127))
    edges = 6 * len(code) // (1 + count.bit_length()) if is_sparse else ones
    caps.check(edges, caps.EDGES, "listed edges")
    if is_sparse and count > caps.ISOLATED + 2 * edges:
        raise InputError(f"over the limit of {caps.ISOLATED:,} isolated vertices in sparse6")
    allowance.need(2 * _BYTES_A_NODE * count + _BYTES_AN_EDGE // 2 * edges + 10 * len(code))
    reader: Any = nx.from_sparse6_bytes if is_sparse else nx.from_graph6_bytes
    try:
        graph = reader((match[1] + code).encode())
    except (nx.NetworkXError, ValueError, IndexError):
        raise InputError("the graph6 or sparse6 text is damaged or cut short") from None
    if not len(graph):
        raise InputError("the graph has no nodes")
    return graph_instance(Numbers(len(graph), 0), listed([*graph.edges()]))


def _on_one_line(match: re.Match[str]) -> str:
    """A string with its line ends moved behind it; nothing for a comment."""
    text = match[0] if match[0][0] == '"' else ""
    return text.replace("\n", " ") + "\n" * text.count("\n")


def _harmless(match: re.Match[str]) -> str:
    return match[1] or (f"{match[2]}_" if match[2] else f"{match[3]}.")
