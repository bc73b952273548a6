"""OpenStreetMap elements, as Overpass gives them in JSON or XML: nodes, and centres of others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from cyclepack.io.readers.markup import elements
from cyclepack.io.readers.options import ReadOptions
from cyclepack.io.readers.tables.json_records import Numbered, first_of, keyed_table, plain_record
from cyclepack.io.readers.tables.json_stream import Items
from cyclepack.io.readers.tables.table import Table
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import counted, shown

_KINDS = ("node", "way", "relation", "area", "count")
_OUTLINE = ("nodes", "members", "geometry", "bounds")
_CENTRES = "'out center;' in the query gives each one a position"


def is_overpass(document: Any) -> bool:
    if not isinstance(document, dict) or not isinstance(items := document.get("elements"), Items):
        return False
    first = first_of(items)
    return "osm3s" in document or (isinstance(first, dict) and first.get("type") in _KINDS)


def overpass_table(document: dict[str, Any], options: ReadOptions) -> Table:
    remark = [{"type": "remark", "text": document["remark"]}] if "remark" in document else []
    return _table((item for part in (remark, document["elements"]) for item in part), options)


def osm_table(text: str, options: ReadOptions) -> Table:
    def items() -> Iterator[dict[str, Any]]:
        for element in elements(text, (*_KINDS, "remark")):
            item: dict[str, Any] = {"type": element.tag, **element.attrib}
            if element.tag == "remark":
                item["text"] = (element.text or "").strip()
            if (centre := element.find("center")) is not None:
                item["center"] = centre.attrib
            if tags := {tag.get("k"): tag.get("v") for tag in element.iter("tag")}:
                item["tags"] = tags
            yield item

    return _table(items(), options)


def _table(items: Iterable[Any], options: ReadOptions) -> Table:
    notices: list[str] = []
    # With the centre's own columns named, the elements are read as any other records are.
    moves_centres = not any(name.startswith("center.") for name in options.coordinate_names)

    def placed() -> Iterator[Numbered]:
        counts: Counter[str] = Counter()
        seen: set[str] = set()
        number = 0
        for item in items:
            if isinstance(item, dict) and item.get("type") == "remark":
                notices.append(f"the answer may be incomplete: {shown(item.get('text'), 150)}")
                continue
            number += 1
            if isinstance(item, dict):
                item, fate = _site(item, seen, moves_centres)
                counts[fate] += 1
            if item is not None:
                yield number, plain_record(item)
        if counts["unplaced"] == number:
            cause = f"no element has a position; {_CENTRES}" if number else "there are no elements"
            raise InputError("; ".join([cause, *notices]))
        notices.extend(_notices(counts))

    return keyed_table(placed(), "element", notices)


def _site(item: dict[str, Any], seen: set[str], moves_centres: bool) -> tuple[Any, str]:
    """The element as a record, or None; and what became of it."""
    kind, centre = item.get("type"), item.get("center")
    if item.get("action") == "delete" or item.get("visible") == "false":
        return None, "deleted"
    if kind != "node" and not isinstance(centre, dict) and "lat" not in item:
        return None, "unplaced"
    # Ids are numbered apart for each kind, and a query may print an element twice.
    name = f"{kind}/{item.get('id')}"
    identity = f"{name} {item.get('lat')} {item.get('lon')}"
    if "id" in item and identity in seen:
        return None, "repeated"
    seen.add(identity)
    if isinstance(centre, dict) and moves_centres:
        rest = {key: value for key, value in item.items() if key not in (*_OUTLINE, "center")}
        return {**rest, "id": name, **centre}, "centre"
    return item, "tagged" if "tags" in item else "bare"


def _notices(counts: Counter[str]) -> Iterator[str]:
    if count := counts["centre"]:
        yield f"ways and relations are placed at their centres ({count:,})"
    if count := counts["unplaced"]:
        yield f"left out the ways and relations that have no position ({count:,}); {_CENTRES}"
    if counts["bare"] and (counts["unplaced"] or counts["centre"]):
        yield f"{counted(counts['bare'], 'node')} with no tags are sites too, but may outline ways"
    if count := counts["repeated"]:
        yield f"merged {counted(count, 'element')} that had been listed before"
    if count := counts["deleted"]:
        yield f"left out {counted(count, 'deleted element')}"
