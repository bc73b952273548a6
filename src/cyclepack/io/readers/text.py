"""Bytes to text: byte-order marks, UTF-16, legacy code pages and line ends."""

from __future__ import annotations

import codecs
import re
import sys
from collections.abc import Iterator

from cyclepack.io.readers import allowance, caps
from cyclepack.model.errors import InputError
from cyclepack.model.quoting import quoted, shown

# The UTF-32 marks come first, as one of them begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FENCE = re.compile(r"```\w*(?=\n)")
_HEAD = 1 << 16
_CHUNK = 1 << 15
_BYTES_A_CHARACTER_IN_CELLS = 30


def decode(data: bytes, encoding: str | None, notices: list[str]) -> str:
    """The text, with every line end as a line feed."""
    encoding = encoding or _marked_encoding(data)
    if encoding is None and data[:_HEAD].rstrip(b"\0").count(0) > 3:
        raise InputError("this is a binary file, in no format that cyclepack reads")
    # A text is as wide as its widest character, and is widened by copying.
    allowance.need(len(data) * (1 if data.isascii() else 5 if b"\xf0" in data else 3))
    if encoding is None:
        text = _guessed(data, notices)
    else:
        text = _decoded(data, encoding)
        is_wide = codecs.lookup(encoding).name.startswith("utf")
        if (
            not is_wide
            and is_utf8(head := data[:_HEAD].rpartition(b"\n")[0])
            and not head.isascii()
        ):
            notices.append(f"the text looks like UTF-8, but was read in the encoding {encoding}")
    if "\r" in text or text.startswith(("\ufeff", "`")) or text.endswith(("\x1a", "\0")):
        allowance.need(sys.getsizeof(text))
    # DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        for line_end in "\r\r\n", "\r\n", "\r":
            text = text.replace(line_end, "\n")
    if (zero := text.find("\0")) >= 0:
        raise InputError(f"line {line_at(text, zero)}: a zero byte; the file is binary or damaged")
    if fenced := _FENCE.match(text):
        # Text copied from Markdown. The first line stays, empty, so that the others keep numbers.
        text = text[fenced.end() :].rstrip().removesuffix("```")
    return text


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def chunk_end(text: str, start: int, size: int = _CHUNK) -> int:
    """Where a run of whole lines from ``start`` ends. Refuses a line that is too long."""
    end = text.find("\n", start + size)
    end = len(text) if end < 0 else end
    if end - start > caps.LINE_LENGTH:
        last = max(text.rfind("\n", start, end) + 1, start)
        if end - last > caps.LINE_LENGTH:
            raise InputError(
                f"line {line_at(text, last)}: over the limit of "
                f"{caps.LINE_LENGTH:,} characters in a line"
            )
    if end - start > 4 * _CHUNK:
        allowance.need(_BYTES_A_CHARACTER_IN_CELLS * (end - start))
    return end


def chunks(text: str) -> Iterator[tuple[int, str]]:
    """Short runs of whole lines, each with the number of its first line."""
    start, number = 0, 1
    while start < len(text):
        end = chunk_end(text, start)
        yield number, text[start:end]
        start, number = end + 1, number + text.count("\n", start, end) + 1


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each digit and delimiter.
    even, odd = data[:_HEAD:2], data[1:_HEAD:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: not valid {shown(encoding)}; the file is damaged, "
            "or needs another --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {quoted(encoding)} is unknown: try utf-8, cp1252 or cp850"
        ) from None


def is_utf8(data: bytes) -> bool:
    return data.isascii() or data.decode(errors="ignore").encode() == data


def _guessed(data: bytes, notices: list[str]) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        return data.decode(guessed_encoding(data, error.start, notices), "replace")


def guessed_encoding(data: bytes, first: int, notices: list[str]) -> str:
    """``first`` is the position of a byte that is not UTF-8."""
    near = data[max(first - _HEAD, 0) : first + _HEAD].decode(errors="replace")
    broken = near.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", near)) - broken > 4 * broken:
        line = data.count(b"\n", 0, first) + 1
        notices.append(
            f"bytes that are not UTF-8 were replaced, the first on line {line}; "
            "--encoding names a code page"
        )
        return "utf-8"
    from cyclepack.io.readers.code_pages import likeliest_code_pages

    encoding, *rivals = likeliest_code_pages(data, first)
    flags = " or ".join(f"--encoding {rival}" for rival in rivals)
    notices.append(
        f"the text is not UTF-8 and was read as {encoding}, a guess; "
        f"if names look wrong, try {flags}"
    )
    return encoding
