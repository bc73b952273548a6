"""What a column's name says about it, in any letter case and in the common languages."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

EXACT, PARTIAL = 2, 1
"""``Latitude (deg)`` is exactly an axis; ``start_lat`` only holds the name of one."""
THE_ID, AN_ID, A_NAME, A_PLACE = 4, 3, 2, 1
"""As in ``id``, ``site_id``, ``name`` and ``address``."""

_LONGEST = 80


def _fold(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(char for char in decomposed if not unicodedata.combining(char))


def _words(text: str) -> frozenset[str]:
    return frozenset(_fold(text).split())


_AXES = {
    "lat": _words(
        "lat latitude latitud latitudine lattitude latitute breite breitengrad breedte "
        "breedtegraad breddegrad bredde breddgrad leveysaste szerokość šířka szélesség enlem "
        "lintang широта шир πλάτος 纬度 緯度 北纬 北緯 위도"
    ),
    "lon": _words(
        "lon lng long longitude longitud longitudine longtitude longitute länge laenge "
        "längengrad laengengrad lengte lengtegraad længdegrad lengdegrad längdgrad pituusaste "
        "długość dlugosc délka hosszúság boylam bujur долгота довгота μήκος "
        "经度 經度 経度 东经 東経 경도"
    ),
    "x": _words("x \u0445 easting eastings east rechtswert ostwert abscisse abscissa este"),
    "y": _words("y \u0443 northing northings north hochwert nordwert ordonnée ordinate norte"),
    "z": _words(
        "z alt altitude altitud altitudine altura elevation elev ele height höhe hoehe hoogte "
        "quota depth высота 高度 海拔 標高 고도"
    ),
}
_FILLERS = _words(
    "coord coords coordinate coordinates coordinata coordenada coordonnée coor koord koordinate "
    "koordinaat pos position loc location point geo gps utm wgs deg degree degrees grad dd dec "
    "decimal in geographic geografische geographische geograficzna "
    "zeměpisná координата 坐标 座標 좌표"
)
_LENGTH_UNITS = _words("m km ft feet metres meters")
_IDS = _words(
    "id ids identifier identifiant identificador identificativo objectid fid gid oid uid uuid "
    "nr no number nummer numéro key kennung ref code codigo codice код номер 编号 番号"
)
_CODES = _words("iata icao mac node vertex index idx moteid nodeid siteid stationid sensorid")
_NAMES = _words(
    "name label title nom nombre nome naam navn namn nimi nazwa název bezeichnung "
    "название имя 名称 名稱 名前 이름"
)
_PLACES = _words("site station place address host hostname")
_NO_IDS = _words("zip post postal country state area region type status color colour phone of")
_TOTALS = _words(
    "total totals totale totaal sum summe somme suma soma gesamt average mean итого 合计 合計 합계"
)
_ENDS = [
    {"source", "target"},
    {"from", "to"},
    {"src", "dst"},
    {"tail", "head"},
    {"u", "v"},
    {"node1", "node2"},
    {"vertex1", "vertex2"},
    {"fromnodeid", "tonodeid"},
]
_END_WORDS = frozenset().union(
    *_ENDS, _IDS, _CODES, _NAMES, _PLACES, _words("a b i j 1 2 first second start end position")
)


def as_seen(name: str) -> str:
    """One spelling for names that look the same: accents composed, and plain single spaces."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", re.sub("[\u200b\u200e\u200f\ufeff]", "", name))
    return " ".join(name.split())


def tokens(name: str) -> list[str]:
    """The words of a name, split at punctuation, digits and humps as in ``decimalLatitude``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:_LONGEST])
    return re.findall(r"[^\W\d_]+|\d+", _fold(spaced))


@lru_cache(maxsize=4096)
def _axis(name: str) -> tuple[str, int]:
    whole = _unglued("".join(tokens(name)))
    words = [_unglued(word) for word in tokens(name) if word not in _FILLERS and word != "84"]
    for kind, spellings in _AXES.items():
        # "x_m" is x in metres, but "lat_m" may be the minutes.
        rest = [word for word in words if len(kind) > 1 or word not in _LENGTH_UNITS]
        if whole in spellings or (len(rest) == 1 and rest[0] in spellings):
            return kind, EXACT
    kinds = [kind for kind, spellings in _AXES.items() if spellings.intersection(words)]
    # In "Latitude (Y)" and "degrees north latitude", the angle counts.
    if kinds in (["lat", "y"], ["lon", "x"]):
        return kinds[0], PARTIAL
    return (kinds[0], PARTIAL) if len(kinds) == 1 else ("", 0)


def axis(name: str) -> tuple[str, int]:
    """One of lat, lon, x, y, z, or the empty text; and how well the name fits."""
    return _axis(name[:_LONGEST])


def _unglued(word: str) -> str:
    """``xcoord`` and ``declat`` without their filler."""
    for filler in ("coordinate", "coord", "koord", "pos", "loc", "geo", "gps", "utm", "dec", "dd"):
        for rest in word.removeprefix(filler), word.removesuffix(filler):
            if rest != word and any(rest in spellings for spellings in _AXES.values()):
                return rest
    return word


def names_a_pair(cells: list[str]) -> bool:
    kinds = {axis(cell)[0] for cell in cells}
    return kinds >= {"x", "y"} or kinds >= {"lat", "lon"}


def longitude_first(name: str) -> bool | None:
    """For a column that holds both angles: the order that its name states, if any."""
    for word in tokens(name):
        if word.startswith(("lat", "lon", "lng")):
            return not word.startswith("lat")
    return None


def id_rank(name: str) -> int:
    """How surely the column names the rows; 0 if nothing suggests it."""
    words = tokens(name)
    if words == ["id"]:
        return THE_ID
    if not words or _NO_IDS.intersection(words):
        return 0
    if words[-1] in _IDS or words[0] == "id" or "".join(words) in _CODES:
        return AN_ID
    if words[-1] in _NAMES or words[0] in _NAMES:
        return A_NAME
    return A_PLACE if words[-1] in _PLACES else 0


def is_minutes(name: str) -> bool:
    return not {"m", "min", "mins", "minute", "minutes"}.isdisjoint(tokens(name))


def is_total(name: str) -> bool:
    return not _TOTALS.isdisjoint(tokens(name))


def edge_ends(cells: list[str]) -> list[int] | None:
    """The two columns of an edge list's header, such as ``source,target``."""
    folded = ["".join(tokens(cell)) for cell in cells]
    for ends in _ENDS:
        if ends <= set(folded):
            return sorted(map(folded.index, ends))
    return None


def is_end(name: str) -> bool:
    """Whether it may head one column of pairs, as ``site_a`` and ``id2`` do. ``A1`` does not."""
    words = tokens(name)
    is_code = len(words) > 1 and max(map(len, words)) == 1
    return bool(words) and _END_WORDS.issuperset(words) and not is_code and not name.isdecimal()
