"""Installed fonts for the letters of users' names that a figure's own font lacks."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from cyclepack.model.quoting import listed


def find_fonts(figure: Figure) -> list[str]:
    """Give each text the further fonts that it needs. Return a notice of letters that none has."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    lacking: set[str] = set()
    for text in texts:
        font = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
        lacking |= _lacking(font, set(filter(str.isprintable, text.get_text())))
    if not lacking:
        return []
    families = []
    for family, font in _installed():
        if (rest := _lacking(font, lacking)) != lacking:
            families.append(family)
            lacking = rest
        if not lacking:
            break
    for text in texts:
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    if not lacking:
        return []
    return [
        f"no installed font has {listed(sorted(lacking), 5)}, so the picture shows boxes: "
        "install a font for that script (Noto has most), or draw to .html"
    ]


@contextmanager
def quiet_about_glyphs() -> Iterator[None]:
    """Matplotlib warns of each missing letter, where ``find_fonts`` gives one notice."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


def _installed() -> Iterator[tuple[str, FT2Font]]:
    """One font of each family, regular and sans-serif ones first."""
    manager = font_manager.fontManager
    # Matplotlib's list is a cache, which misses the fonts that were installed after it was made.
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    seen = set()
    for entry in sorted(
        manager.ttflist,
        key=lambda f: (f.style != "normal", f.weight != 400, "Sans" not in f.name, f.name),
    ):
        # A font of last resort has every letter, as a box.
        if entry.name not in seen and "lastresort" not in entry.name.replace(" ", "").lower():
            seen.add(entry.name)
            with suppress(OSError, RuntimeError):
                yield entry.name, font_manager.get_font(entry.fname)
