"""Solomon's routing instances (Operations Research 35(2), 1987), which are tables but for their
preamble and the spaces in their columns' names."""

import re

_HEADER = r"(?im)^[ \t]*CUST ?NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD.*"
_NAME = r"(?i)CUST ?NO\.?|(?:READY|DUE|SERVICE) +(?:TIME|DATE)|\S+"
_HEAD = 4096


def as_table(text: str) -> tuple[str, list[str]]:
    """With a notice of what only a ring plan uses. Any other text stays as it is."""
    header = re.search(_HEADER, head) if "XCOORD" in (head := text[:_HEAD]).upper() else None
    if header is None or header.end() == _HEAD:
        return text, []
    names = " ".join(f'"{name}"' for name in re.findall(_NAME, header[0]))
    capacity = re.search(r"(?i)CAPACITY\s+\d+\s+(\d+)", head)
    notice = (
        "the time windows are left out; the depot, the demands and the capacity count only with "
        f"--gateways 0 --demand-column DEMAND --capacity {capacity[1] if capacity else 'Q'}"
    )
    # The lines keep their numbers.
    return "\n" * text.count("\n", 0, header.start()) + names + text[header.end() :], [notice]
