"""Solomon's routing instances (Operations Research 35(2), 1987), which are tables but for their
preamble and the spaces in their columns' names."""

import re

_HEADER = r"(?im)^[ \t]*CUST ?NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD.*"
_NAME = r"(?i)CUST ?NO\.?|(?:READY|DUE|SERVICE) +(?:TIME|DATE)|\S+"
_HEAD = 4096


def as_table(text: str) -> str:
    """Any other text stays as it is. The lines keep their numbers."""
    header = re.search(_HEADER, head) if "XCOORD" in (head := text[:_HEAD]).upper() else None
    if header is None or header.end() == _HEAD:
        return text
    names = " ".join(f'"{name}"' for name in re.findall(_NAME, header[0]))
    return "\n" * text.count("\n", 0, header.start()) + names + text[header.end() :]
