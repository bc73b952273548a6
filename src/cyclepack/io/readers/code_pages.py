"""The likeliest legacy code pages of a text.

Statistical detectors need prose. A few names among numbers are judged by how odd each reading
of them is, and a detector only breaks ties between scripts.
"""

import re
import unicodedata

from cyclepack.io.readers.tables import names

# On a tie the earlier wins.
_LATIN = ("cp1252", "cp850", "cp1250", "cp1254", "mac_roman", "iso8859_2", "cp1257", "cp852")
_ALPHABETS = ("cp1251", "cp866", "cp1253", "cp1255", "cp1256", "koi8_r", "cp874")
# For each, a standard that lists the frequent characters first, and where those end.
_DOUBLE = {
    "cp932": ("euc_jp", b"\xd0"),
    "cp949": ("euc_kr", b"\xc9"),
    "gb18030": ("gb2312", b"\xd8"),
    "euc_jp": ("euc_jp", b"\xd0"),
    "cp950": ("big5", b"\xc6\x7f"),
}
# The letters that one language uses. Ð and Þ beside Ç, say, betray Turkish read as Western.
_LANGUAGES = [
    *("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòùïíóúç", "åäöé", "æøåé"),
    *("áðéíóúýþæö", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ"),
    *("čćđšž", "çğ\u0131\u0130öşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
]
_ALPHABET_OF = [set(letters + letters.upper()) for letters in _LANGUAGES]
_SAMPLE = 1 << 18
_MOST_WORDS = 300
_PUNCTUATION = "\u2019\u2013\u00b0\u00b4\u00a0\u00ba\u00aa"
_WORD = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][\x40-\x7e]?[A-Za-z]{0,20}){1,40}")
_ICELANDIC_SLIPS = re.compile(r"(?<=\w)þ|\b[ðÐÝ]|ý\b|ý.*ý")
_FINAL_FORM_INSIDE = re.compile(r"[\u05da\u05dd\u05df\u05e3\u05e5\u03c2\u0629]\w")


def likeliest_code_pages(data: bytes, first: int) -> list[str]:
    """The best guess and two rivals. ``first`` is the position of a byte that is not UTF-8."""
    start = data.rfind(b"\n", max(first - 1000, 0), first) + 1 or max(first - 1000, 0)
    lines = [line for line in data[start : start + _SAMPLE].splitlines() if not line.isascii()]
    words = [*dict.fromkeys(_WORD.findall(b"\n".join(lines)))][:_MOST_WORDS]
    sample = b" ".join(words)
    odd = {}
    for page in (*_LATIN, *_DOUBLE, *_ALPHABETS):
        is_named = any(
            _names_coordinates(line[:1000].decode(page, "replace")) for line in lines[:3]
        )
        texts = [word.decode(page, "replace") for word in words]
        odd[page] = (
            not is_named,
            sum(_oddities(text, page) for text in texts) + _mixture(texts, page),
        )
    ranked = sorted(odd, key=odd.__getitem__)
    tied = [page for page in ranked if odd[page] == odd[ranked[0]]]
    if len(tied) > 1 and tied[0] not in _LATIN:
        import charset_normalizer

        found = charset_normalizer.from_bytes(sample, cp_isolation=tied).best()
        if found and found.coherence and found.encoding in tied:
            ranked.sort(key=lambda page: page != found.encoding)
    readings = {sample.decode(page, "replace"): page for page in reversed(ranked)}
    return [page for page in ranked if page in readings.values()][:3]


def _names_coordinates(line: str) -> bool:
    cells = [cell for cell in re.split(r"[,;\t|]", line) if not cell.isascii()]
    words = [word for cell in cells for word in cell.split() if not word.isascii()]
    return any(
        len(word) > 1 and word.isalpha() and names.axis(word)[1] == names.EXACT for word in words
    )


def _oddities(word: str, page: str) -> float:
    """Count undefined bytes, symbols against letters, capitals inside, and mixed scripts."""
    count = 0.0
    for match in re.finditer(r"[^\0-\x7f]", word):
        before, char = word[match.start() - 1 : match.start()], match[0]
        beside = before + word[match.end() : match.end() + 1]
        kind = unicodedata.category(char)
        # Such a sign is rather the second byte of a character.
        count += page not in _DOUBLE and beside.endswith(tuple("\\`^~@"))
        if char == "\ufffd" or kind in ("Cc", "Co", "Cn"):
            count += 10
        elif page in _DOUBLE:
            count += 0 if _is_frequent(char, page) else 2
            count += any("a" <= other <= "z" for other in beside)
        elif kind[0] in "LM" and char not in _PUNCTUATION:
            count += before.islower() and char.isupper()
            if page in _LATIN:
                # Runs of accented letters are rare, and whole words of them are another script.
                count += len(beside) == 2 and not any(map(str.isascii, beside))
            else:
                count += 2 * any(other.isascii() and other.isalpha() for other in beside)
        elif char not in _PUNCTUATION:
            count += 1.5 if any(map(str.isalpha, beside)) else 0.5
    if page in _LATIN:
        is_all_accents = len(word) > 1 and word.isalpha() and not re.search("[A-Za-z]", word)
        return count + is_all_accents + 0.5 * len(_ICELANDIC_SLIPS.findall(word))
    if page in _ALPHABETS:
        # Names begin with a capital; the bytes of a script with none fall on either case.
        count += len(_FINAL_FORM_INSIDE.findall(word)) + 0.1 * (not word.istitle())
        return count + 0.1 * (word.islower() or (page == "cp874"))
    return count + 0.05


def _mixture(words: list[str], page: str) -> float:
    """Words that no one language spells, and more lightly, letters beside the main language's."""
    if page not in _LATIN:
        return 0
    letters = [{char for char in word if char.isalpha() and not char.isascii()} for word in words]
    letters = [each - set(_PUNCTUATION) for each in letters]
    unspelt = sum(min(len(each - alphabet) for alphabet in _ALPHABET_OF) for each in letters)
    foreign = min(len(set().union(*letters) - alphabet) for alphabet in _ALPHABET_OF)
    # Lists of places mix Western languages freely.
    return 0.7 * unspelt + 0.1 * foreign + 0.25 * (page != _LATIN[0])


def _is_frequent(char: str, page: str) -> bool:
    standard, end = _DOUBLE[page]
    code = char.encode(standard, "ignore")
    is_text = char.isalpha() or unicodedata.category(char)[0] in "PZN"
    is_own = not unicodedata.name(char, "").startswith(("CYRILLIC", "GREEK", "BOPOMOFO", "LATIN"))
    is_kana = "\u3040" <= char <= "\u30ff"
    fits = standard == "euc_jp" or not is_kana
    return len(code) == 2 and b"\xa1" <= code < end and is_text and is_own and fits
