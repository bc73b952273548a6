"""XML, element by element. No entity is expanded, and nothing that a file names is opened."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from cyclepack.io.readers import allowance, caps
from cyclepack.model.errors import InputError

_STEP = 1 << 18


def elements(
    content: str | Iterable[bytes],
    tags: Collection[str],
    ends: Collection[str] = (),
    is_mixed: bool = True,
) -> Iterator[Element]:
    """The outermost elements with these tags, each whole. Tags lose their prefixes.

    An empty element marks where each of those with a tag in ``ends`` ends. Unless
    ``is_mixed``, elements of other namespaces than the root's are marked with a colon.
    """
    parser = expat.ParserCreate()
    parser.buffer_text = True
    done: list[Element] = []
    builder = TreeBuilder()
    inside = 0
    opened: list[tuple[str, str]] = []  # each element's tag and namespace
    spaces: dict[str, str] = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal inside, builder
        caps.check(len(opened) + 1, caps.DEPTH, "levels of nesting in XML")
        prefix, _, tag = tag.rpartition(":")
        space = ""
        if not is_mixed:
            spaces.update((key[6:], attributes[key]) for key in attributes if key[:6] == "xmlns:")
            inherited = opened[-1][1] if opened else ""
            space = spaces.get(prefix, prefix) if prefix else attributes.get("xmlns", inherited)
            tag = f":{tag}" if opened and space != opened[0][1] else tag
        opened.append((tag, space))
        if inside or tag in tags:
            builder = builder if inside else TreeBuilder()
            builder.start(tag, attributes)
            inside += 1

    def end(_: str) -> None:
        nonlocal inside
        tag = opened.pop()[0]
        if inside:
            element = builder.end(tag)
            if not (inside := inside - 1):
                done.append(element)
        elif tag in ends:
            done.append(Element(tag))

    def data(text: str) -> None:
        if inside:
            builder.data(text)

    def doctype(name: str, system: str | None, public: str | None, declares: bool) -> None:
        if declares:
            raise InputError("the XML declares entities or other rules of its own: remove them")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = data, doctype
    try:
        for step in _steps(content) if isinstance(content, str) else content:
            allowance.need()
            parser.Parse(step)
            yield from done
            done.clear()
        parser.Parse("", True)
    except InputError:
        raise
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        cause = "it ends too early" if cause.startswith(("no element", "unclosed")) else cause
        raise InputError(f"line {error.lineno}: not valid XML: {cause}") from None
    except (LookupError, ValueError):
        raise InputError("the XML names an encoding that is unknown") from None
    yield from done


def _steps(text: str) -> Iterator[str]:
    blank = re.match(r"\s*", text)
    first = blank.end() if blank and text.startswith("<?xml", blank.end()) else 0
    return (text[start : start + _STEP] for start in range(first, len(text), _STEP))
