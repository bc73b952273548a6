"""Cells that calamine gives as empty though they are not: errors, and formulas with no value.

It has no way to tell them, so it reads a second copy of the workbook in which they have a value.
"""

from __future__ import annotations

import io
import re
import zipfile

from cyclepack.io.readers import allowance
from cyclepack.io.readers.archives import opened_zip

_XLSX_CELL = re.compile(
    rb"""<((?:\w+:)?)c\b([^<>]*?)(?:\st=["']e["']([^<>]*)(?<!/)>|(?<!/)>\s*<\1f\b)"""
    rb"((?:[^<]++|<(?!/?\1c\b))*+)</\1c>"
)
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?(?:v>[^<]|is>)")
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_ODS_CELL = re.compile(rb"<table:table-cell\b[^<>]*?(?:formula=|value-type=.error)[^<>]*>")
_ODS_VALUE = re.compile(rb"""\s(?:office|calcext):[\w-]*value[\w-]*=(?:"[^"]*"|'[^']*')""")
# In BIFF: the records BOOLERR and FORMULA, up to the byte that says "error" and not "boolean".
_XLS_ERROR = re.compile(rb"(\x05\x02\x08\x00.{6})[\x00\x07\x0f\x17\x1d\x24\x2a\x2b]\x01", re.DOTALL)
_XLS_FORMULA = re.compile(
    rb"(\x06\x00.[\x00-\x20].{6})\x02\x00.\x00\x00\x00(?=\xff\xff)", re.DOTALL
)
_SIGNS = (b' t="e"', b" t='e'", b"<f>", b"<f ", b":f>", b":f ", b"formula=", b'type="error')


def are_possible(xml: bytes) -> bool:
    return any(sign in xml for sign in _SIGNS)


def filled_xls(data: bytes) -> bytes | None:
    filled = _XLS_ERROR.sub(lambda cell: cell[1] + b"\x01\x00", data)
    filled = _XLS_FORMULA.sub(lambda cell: cell[1] + b"\x01\x00\x01\x00\x00\x00", filled)
    return None if filled == data else filled


def filled_zip(data: bytes, marked: list[str]) -> bytes | None:
    """The workbook with those cells filled in the members ``marked``; None if there are none."""
    changed = {}
    with opened_zip(data) as archive:
        for name in marked:
            allowance.need(5 * archive.getinfo(name).file_size)
            content = archive.read(name)
            pattern, fill = (_ODS_CELL, _ods) if name == "content.xml" else (_XLSX_CELL, _xlsx)
            if (filled := pattern.sub(fill, content)) != content:
                changed[name] = filled
        if not changed:
            return None
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                allowance.need(2 * archive.getinfo(name).file_size)
                copy.writestr(zipfile.ZipInfo(name), changed.get(name) or archive.read(name))
    return buffer.getvalue()


def _xlsx(cell: re.Match[bytes]) -> bytes:
    prefix, before, after, content = cell.groups()
    kind = _XLSX_TYPE.search(before)
    # A formula that gives "" has an empty value of the type "str".
    if after is None and (_XLSX_VALUE.search(content) or (kind and kind[1] == b"str")):
        return cell[0]
    attributes = _XLSX_TYPE.sub(b"", before) + (after or b"")
    return b"<%bc%b><%bv>1</%bv></%bc>" % (prefix, attributes, prefix, prefix, prefix)


def _ods(cell: re.Match[bytes]) -> bytes:
    tag = cell[0]
    if b"office:value-type" in tag and not re.search(rb"value-type=.error", tag):
        return tag
    filled = b'<table:table-cell office:value-type="float" office:value="1"'
    return _ODS_VALUE.sub(b"", tag).replace(b"<table:table-cell", filled, 1)
