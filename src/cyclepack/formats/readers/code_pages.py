"""The likeliest legacy code page of a text. A wrong guess garbles names, never numbers."""

import re

from cyclepack.formats.readers.tables import names

_LATIN = ("cp1252", "cp850", "cp1250", "mac_roman")
_CYRILLIC = ("cp1251", "cp866", "koi8_r")
_OTHER = (*_CYRILLIC, "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874")
_SAMPLE = 1 << 18
_PUNCTUATION = "\u2019\u2013\u00b0\u00b4\u00a0\u00ba\u00aa"


def likeliest_code_page(data: bytes, first: int) -> str:
    """``first`` is the position of a byte that is not UTF-8."""
    start = data.rfind(b"\n", max(first - 1000, 0), first) + 1 or max(first - 1000, 0)
    lines = [line for line in data[start : start + _SAMPLE].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    is_latin = sum(map(len, runs)) < 2 * len(runs)
    pages = _LATIN + _OTHER if is_latin else _OTHER + _LATIN
    for page in pages:
        if any(_names_coordinates(line[:1000].decode(page, "replace")) for line in lines[:3]):
            return page
    if not is_latin:
        import charset_normalizer

        words = b" ".join(re.findall(rb"[\x80-\xff][^,;\t\n]*", sample))
        if match := charset_normalizer.from_bytes(words, cp_isolation=list(_OTHER)).best():
            return match.encoding
    # Statistical detectors need prose; a few accents among numbers are judged by their neighbours.
    return min(_LATIN, key=lambda page: _oddities(sample.decode(page, "replace")))


def _names_coordinates(line: str) -> bool:
    cells = [cell for cell in re.split(r"[,;\t|]", line) if not cell.isascii()]
    words = [word for cell in cells for word in cell.split() if not word.isascii()]
    return any(word.isalpha() and names.axis(word)[1] == names.EXACT for word in words)


def _oddities(text: str) -> int:
    """Count undefined bytes, symbols against letters, and capitals inside words."""
    count = 0
    for match in re.finditer(r"[^\0-\x7f]", text):
        before, char = text[match.start() - 1 : match.start()], match[0]
        after = text[match.end() : match.end() + 1]
        if char == "\ufffd":
            count += 10
        elif char.isalpha():
            count += before.islower() and char.isupper()
        elif char not in _PUNCTUATION:
            count += before.isalpha() or after.isalpha()
    return count
