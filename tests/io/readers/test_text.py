"""Encodings."""

import pytest
from reading import load, noticed, refusal

TEXT = "name,x,y\nZürich Süd,0,0\nGenève,1,1\nKöln,2,2\n"
NAMES = ["Zürich Süd", "Genève", "Köln"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_notice(encoding):
    instance = load(TEXT.encode(encoding), radius=1)
    assert (instance.ids, instance.notices) == (NAMES, ())


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
def test_western_code_pages_are_told_apart_and_named(encoding):
    instance = load(TEXT.encode(encoding), radius=1)
    assert instance.ids == NAMES
    assert noticed(instance, encoding)


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1251", "название;широта;долгота", "Москва"),
        ("cp932", "名称;緯度;経度", "東京"),
        ("gb18030", "名称;纬度;经度", "北京"),
        ("cp949", "이름;위도;경도", "서울"),
        ("cp1250", "nazwa;szerokość;długość", "Łódź"),
        ("cp850", "Name;Breite;Länge", "Köln"),
    ],
)
def test_the_header_reveals_the_code_page(encoding, header, name):
    instance = load(f"{header}\n{name};50,5;30,25\n".encode(encoding), radius="1km")
    assert (instance.ids, instance.points.tolist()) == ([name], [[30.25, 50.5]])


def test_the_flag_overrides_the_guess():
    data = "name,x,y\nŞile,0,0\n".encode("cp1254")
    assert load(data, radius=1, encoding="cp1254").ids == ["Şile"]
    assert refusal(data, radius=1, encoding="utf-8").startswith("line 2: not valid utf-8")
    assert "'klingon' is unknown" in refusal(data, radius=1, encoding="klingon")


def test_one_stray_byte_does_not_garble_the_rest():
    instance = load(TEXT.encode() + "Málaga Añó,3,3\n".encode() + b"a\xff,4,4\n", radius=1)
    assert instance.ids[:3] == NAMES
    assert noticed(instance, "line 6")


def test_binary_data_is_called_so():
    assert "binary" in refusal(bytes(range(256)) * 8, radius=1)
    assert refusal(b"x,y\n1,\x002\n", radius=1).startswith("line 2: a zero byte")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1254", "İstanbul Şişli Muğla"),
        ("cp1250", "Łódź Kraków Gdańsk"),
        ("cp1257", "Šiauliai Panevėžys Klaipėda"),
        ("cp1252", "Reykjavík Þórshöfn Ísafjörður"),
        ("cp1251", "Київ Львів Одеса"),
        ("cp1253", "Αθήνα Πάτρα Θεσσαλονίκη"),
        ("cp932", "新宿 渋谷 品川"),
        ("gb18030", "深圳 天津 重庆"),
        ("cp949", "서울 부산 대구"),
        ("cp950", "台北 高雄 台中"),
    ],
)
def test_three_names_are_enough_for_a_guess_which_names_the_flag(encoding, names):
    text = "name,x,y\n" + "".join(f"{name},1,2\n" for name in names.split())
    instance = load(text.encode(encoding), radius=1)
    assert instance.ids == names.split()
    assert noticed(instance, f"read as {encoding}, a guess; if names look wrong, try --encoding ")


def test_a_second_byte_that_is_a_backslash_is_no_escape():
    assert load('[{"id": "十勝", "x": 0, "y": 0}]'.encode("cp932"), radius=1).ids == ["十勝"]
