"""Solomon's routing instances (Operations Research 35(2), 1987), which are tables but for their
preamble and the spaces in their columns' names."""

import re

_HEADER = re.compile(r"^[ \t]*CUST ?NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD.*", re.MULTILINE | re.I)
_NAME = re.compile(r"CUST ?NO\.?|(?:READY|DUE|SERVICE) +(?:TIME|DATE)|\S+", re.IGNORECASE)
_HEAD = 4096


def as_table(text: str) -> str:
    """Any other text stays as it is. The lines keep their numbers."""
    header = _HEADER.search(text, 0, _HEAD)
    if header is None or header.end() == _HEAD:
        return text
    names = " ".join(f'"{name}"' for name in _NAME.findall(header[0]))
    return "\n" * text.count("\n", 0, header.start()) + names + text[header.end() :]
