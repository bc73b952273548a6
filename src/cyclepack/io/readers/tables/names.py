"""What a column's name says about it, in any letter case and in the common languages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

EXACT, PARTIAL = 2, 1
"""``Latitude (deg)`` is exactly an axis; ``start_lat`` only holds the name of one."""
THE_ID, AN_ID, A_NAME, A_PLACE = 4, 3, 2, 1
"""As in ``id``, ``site_id``, ``name`` and ``address``."""

FEATURE_ID = "feature.id"
"""The column of a feature's own id, where a property has taken the name ``id``."""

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
    "degs decimal in geographic geografische geographische geograficzna "
    "zeměpisná координата 坐标 座標 좌표"
)
_GLUED = _words("coordinate coord koord pos loc geo gps utm dec dd deg")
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
_FROM = _words(
    "from source src origin orig start begin init tail upstream sender parent left first near "
    "local von quelle anfang origine origen origem desde depart debut van fra fran od "
    "от откуда начало 起点 起點 始点 출발"
)
_TO = _words(
    "to target tgt dst dest destination sink end stop term head downstream receiver recipient "
    "child right second far remote nach bis zu ziel ende destino destinazione hasta arrivee fin "
    "vers naar til till do до куда конец 终点 終點 終点 도착"
)
_SHORT_ENDS = {(*pair,) for pair in ("ab", "az", "12", "01", "ij", "uv", "ft", "st", "od", "pq")}
_MARKERS = _FROM | _TO | {marker for pair in _SHORT_ENDS for marker in pair}
_SITE_WORDS = (_IDS | _CODES | _NAMES | _PLACES) | _words(
    "bus sub substation end endpoint point city town tower mast location loc pop router switch "
    "airport stop junction position knoten standort ort noeud nodo узел 站 站点"
)
_SITE = re.compile("(?:{}){{1,3}}".format("|".join(sorted(_SITE_WORDS))))
_MEASURES = _words("date time day month year timestamp datetime km kv voltage port")
SURE, LIKELY, POSSIBLE = 3, 2, 1
"""As ``from_bus, to_bus`` name the ends of a link, ``from_cell, to_cell``, and ``V1, V2``."""


class EndNames(NamedTuple):
    columns: tuple[int, int]
    stem: str
    """What the two names have in common."""
    standing: int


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
    for filler in _GLUED:
        for rest in word.removeprefix(filler), word.removesuffix(filler):
            if rest != word and any(rest in spellings for spellings in _AXES.values()):
                return rest
    return word


def names_a_pair(cells: Iterable[str], fit: int = PARTIAL) -> bool:
    kinds = {kind for kind, own in map(axis, cells) if own >= fit}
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
    if words == ["id"] or name == FEATURE_ID:
        return THE_ID
    if not words or _NO_IDS.intersection(words):
        return 0
    if words[-1] in _IDS or words[0] == "id" or "".join(words) in _CODES:
        return AN_ID
    if words[-1] in _NAMES or words[0] in _NAMES:
        return A_NAME
    return A_PLACE if words[-1] in _PLACES else 0


def is_minutes(name: str) -> bool:
    """``min`` or ``m``, alone or with the name of an angle, as in ``LatM`` and ``lon_minutes``."""
    rest = "".join(word for word in tokens(name) if not word.isdecimal())
    for angle in sorted(_AXES["lat"] | _AXES["lon"], key=len, reverse=True):
        rest = rest.replace(angle, "")
    return re.fullmatch(r"m|mm|mins?|minut\w*|мин\w*|分", rest) is not None


def is_cost(name: str) -> bool:
    """``cost``, also with a unit in brackets."""
    return tokens(re.sub(r"[(\[].*", "", name[:_LONGEST])) == ["cost"]


def is_total(name: str) -> bool:
    return not _TOTALS.isdisjoint(tokens(name))


def end_names(cells: list[str]) -> list[EndNames]:
    """The pairs of names that differ only by words such as from and to, or A and B."""
    by_stem: dict[str, list[tuple[int, str]]] = {}
    for at, cell in enumerate(cells[:_LONGEST]):
        if axis(cell)[0] in ("", "z") and _MEASURES.isdisjoint(words := tokens(cell)):
            for marker, stem in _markers(words):
                by_stem.setdefault(stem, []).append((at, marker))
    found: dict[tuple[int, int], EndNames] = {}
    for stem, marked in by_stem.items():
        for (at, first), (other, second) in permutations(marked, 2):
            are_words = first in _FROM and second in _TO
            if at != other and (are_words or (first, second) in _SHORT_ENDS):
                standing = LIKELY if are_words or first + stem == "u" else POSSIBLE
                # "Site A" may be the first of A, B and C.
                goes_on = any(marker in ("c", "3") for _, marker in marked)
                if (_SITE.fullmatch(stem) and not goes_on) or (are_words and not stem):
                    standing = SURE
                columns = min(at, other), max(at, other)
                if columns not in found or standing > found[columns].standing:
                    found[columns] = EndNames(columns, stem, standing)
    return sorted(found.values())


def _markers(words: list[str]) -> Iterator[tuple[str, str]]:
    """Each word that may tell the two ends apart, with the rest of the name."""
    for at, word in enumerate(words):
        if word in _MARKERS or word in ("c", "3"):
            yield word, "".join(words[:at] + words[at + 1 :])
    for whole in words if len(words) == 1 else ():  # as in "fbus" and "nodea"
        for cut in range(1, len(whole)):
            for marker, stem in (whole[:cut], whole[cut:]), (whole[cut:], whole[:cut]):
                if marker in _MARKERS and _SITE.fullmatch(stem):
                    yield marker, stem
