"""Where the background of the interactive map comes from."""

import re
from dataclasses import dataclass
from html import escape

from cyclepack.model import InputError
from cyclepack.model.quoting import shown

SERVING = "python -m http.server --bind 127.0.0.1"
USUAL_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_USUAL_CREDIT = (
    '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
)
# The server becomes a part of the page's security policy, so it has no character of that syntax.
_ADDRESS = re.compile(r"(https?://([A-Za-z0-9.-]+)(?::\d{1,5})?)/[^\s\"'<>\\]*")
_PLACEHOLDER = re.compile(r"\{[^{}]*\}")


@dataclass(frozen=True)
class Streets:
    server: str
    address: str
    """With {Z}, {X} and {Y}, as Bokeh takes it."""
    credit: str
    """In HTML."""
    needs_serving: bool
    """OpenStreetMap's tile policy asks for a Referer, and a page opened as a file sends none."""


def streets_of(
    streets: bool = False, tiles: str | None = None, tiles_credit: str | None = None
) -> Streets | None:
    """From the flags. An address implies ``streets``."""
    if tiles_credit is not None and tiles is None:
        raise InputError("--tiles-credit goes with --tiles")
    if tiles is None and not streets:
        return None
    # Leaflet's addresses have these two, for a choice of servers and for sharper tiles.
    address = str(USUAL_TILES if tiles is None else tiles).replace("{s}", "a").replace("{r}", "")
    address = _PLACEHOLDER.sub(lambda found: found[0].upper(), address)
    match = _ADDRESS.fullmatch(address)
    if match is None or set(_PLACEHOLDER.findall(address)) != {"{Z}", "{X}", "{Y}"}:
        raise InputError(
            "--tiles must be an address such as https://tiles.example.org/{z}/{x}/{y}.png, "
            f"not '{shown(tiles, 120)}'"
        )
    server, host = match[1], match[2].lower().rstrip(".")
    is_usual = tiles is None or f".{host}".endswith(".openstreetmap.org")
    credit = _USUAL_CREDIT if is_usual else f"Tiles from {host}"
    if tiles_credit is not None:
        credit = escape(tiles_credit)
    return Streets(server, address, credit, is_usual)
