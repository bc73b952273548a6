"""Tables as people save them give the same points as a clean one."""

import pytest
from reading import TRIANGLE, load, noticed, refusal

CLEAN = "x,y\n0.5,1.25\n2,-3.5\n4.75,6\n"
BODY = CLEAN[4:]

SPELLINGS = {
    "clean": CLEAN,
    "no last line end": CLEAN.strip(),
    "windows": CLEAN.replace("\n", "\r\n"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "runs of tabs": "x\ty\n0.5\t\t1.25\n2\t-3.5\n4.75\t\t\t6\n",
    "tabs and spaces": "x y\n0.5\t1.25\n  2   -3.5\n4.75 \t6\n",
    "pipes": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, no header": BODY.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": BODY.replace(",", " ").replace(".", ","),
    "quoted decimal commas": 'x,y\n"0,5","1,25"\n2,"-3,5"\n"4,75",6\n',
    "stray spaces": " x , y \n 0.5 , 1.25 \n2, -3.5\n4.75\u00a0,6\n",
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n\n,\n  \n"),
    "no header": BODY,
    "no header, spaces after commas": BODY.replace(",", ", "),
    "title": "Survey of 12 May 2024\nSource: the county\n\n" + CLEAN,
    "padded title": "Sites,\n,\n" + CLEAN,
    "title with numbers": "Exported,2024,12,1\n" + CLEAN,
    "title that names the axes": "Sites with x and y\n" + CLEAN.replace(",", " "),
    "title, no header": "Survey of the county\n" + BODY,
    "comments": '# one "quote\n' + CLEAN + "# 7,8\n#9,10\n% end\n",
    "numpy header": "# x y\n" + BODY.replace(",", " "),
    "remarks after rows": "0.5 1.25 # first\n2 -3.5\n4.75 6 # last 2\n",
    "units in the header": "x (m) y (m)\n" + BODY.replace(",", " "),
    "units below the header": "x,y\n[m],[m]\n" + BODY,
    "markdown": "```\n| x | y |\n|---|--:|\n| 0.5 | 1.25 |\n| 2 | -3.5 |\n| 4.75 | 6 |\n```\n",
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "trailing delimiters in rows only": "x,y\n" + BODY.replace("\n", ",\n"),
    "excel hint": "sep=:\n" + CLEAN.replace(",", ":"),
    "pandas": ",0,1\n0,0.5,1.25\n1,2,-3.5\n2,4.75,6\n",
    "R": '"x" "y"\n"1" 0.5 1.25\n"2" 2 -3.5\n"3" 4.75 6\n',
    "years in the header": "x,y,2019,2020\n0.5,1.25,1,1\n2,-3.5,1,1\n4.75,6,1,1\n",
    "remarks left off": "x,y,note\n0.5,1.25\n2,-3.5,mast\n4.75,6\n",
    "remarks with spaces": "x y note\n0.5 1.25 a\n2 -3.5 b\n4.75 6 the old mast\n",
    "line ends in a cell": 'note,x,y\n"a\n1,2,3\nb",0.5,1.25\nc,2,-3.5\nd,4.75,6\n',
    "stray quotes": 'note,x,y\n5" dish,0.5,1.25\n"Big" mast,2,-3.5\n"c" ,4.75,6\n',
    "names with spaces": "Gate 1\t0.5\t1.25\nGate 2\t2\t-3.5\nGate 3\t4.75\t6\n",
    "names with semicolons": "a;b,0.5,1.25\nc;d,2,-3.5\ne;f,4.75,6\n",
    "names like axes": "North Gate,East Road,0.5,1.25\nb,c,2,-3.5\nd,e,4.75,6\n",
    "cells like the header": "note,y,name,x\nx,1.25,x,0.5\nb,-3.5,c,2\nd,6,e,4.75\n",
    "quotes among spaces": '"the ""old"" one" 0.5 1.25\nb 2 -3.5\nc 4.75 6\n',
    "count first": "3\n" + BODY,
    "total": "name,x,y\na,0.5,1.25\nb,2,-3.5\nc,4.75,6\nTotal,7.25,3.75\n",
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_spellings_give_the_same_points(text):
    assert load(text, radius=1).points.tolist() == TRIANGLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n0,0\n\n1,abc\n", "line 4: y 'abc' is not a number"),
        ("x,y\n0,0\n1,\n", "line 3: y is missing"),
        ("x,y\n0,0\n1\n", "line 3: 1 cell where the table has 2 columns"),
        ("x,y\n0,0\n1,5,2\n", "line 3: 3 cells where the table has 2 columns"),
        ("x,y,z\n0,0,0\n1,5\n", "line 3: 2 cells where the table has 3 columns"),
        ("x,y\n0,0\n#DIV/0!,1\n", "line 3: x '#DIV/0!' is not a number"),
        ("x,y\n0,0\n#####,1\n", "line 3: x '#####' is not a number"),
        ("x,y\n0,0\nx,y\n1,1\n", "line 3: x 'x' is not a number"),
        ("1 abc\n0 0\n1 1\n", "line 1: y 'abc' is not a number"),
        ("nan nan\n0 0\n1 1\n", "line 1: x 'nan' is not finite"),
        ("7\n0 0\n1 1\n", "line 1: 1 cell"),
        ('n,x,y\n"a\nb",0,0\nc,1,-inf\n', "line 4: y '-inf' is not finite"),
        ('n,x,y\na,0,0\n"b,1,1\nc,2,2\n"d",3,3\n', "line 3: a quotation mark is never closed"),
        ("lat,lon\n0,0\n91,0\n", "line 3: latitude '91' is not between -90 and 90"),
    ],
)
def test_a_bad_row_is_named_with_the_flag_that_skips_it(text, message):
    radius = "1m" if "lat" in text else 1
    assert refusal(text, radius=radius).startswith(message)
    assert "--skip-bad-rows" in refusal(text, radius=radius)
    assert noticed(load(text, radius=radius, skip_bad_rows=True), "skipped 1 bad row: ")


def test_an_open_quote_costs_one_row_only():
    text = 'name,x,y\na,0,0\n"b,1,1\nc,2,2\n"d",3,3\n'
    assert load(text, radius=1, skip_bad_rows=True).ids == ["a", "c", "d"]


def test_line_numbers_and_ids_hold_across_batches():
    rows = [f'"s\n{at}",{at},1' if at % 7 == 0 else f"s{at},{at},1" for at in range(20_000)]
    rows[15_001] = "bad,oops,1"
    text = "id,x,y\n" + "\n".join(rows)
    line = text[: text.index("bad,")].count("\n") + 1
    assert refusal(text, radius=1).startswith(f"line {line}: x 'oops'")
    instance = load(text, radius=1, skip_bad_rows=True)
    assert [int(name[1:]) for name in instance.ids] == instance.points[:, 0].tolist()
    assert instance.vertex_count == 19_999


def test_what_is_left_out_is_said():
    assert noticed(load(SPELLINGS["title"], radius=1), "2 lines above the table")
    assert noticed(load(SPELLINGS["total"], radius=1), "'Total'")
    assert noticed(load(SPELLINGS["units below the header"], radius=1), "left out line 2")
    assert load(CLEAN, radius=1).notices == ()


def test_a_site_may_be_called_total():
    assert load("name,x,y\na,1,2\nb,3,4\nTotal,5,6\n", radius=1).vertex_count == 3


def test_ids_may_begin_with_a_comment_mark():
    instance = load("id,x,y\n#1,0,0\n# 9,9,9\n#2,1,1\n", radius=1)
    assert instance.ids == ["#1", "#2"]
    assert noticed(instance, "left out as comments")
    assert refusal("id,x,y\n#1,0,0\n#2,,\n", radius=1).startswith("line 3: x is missing")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        (" \n\n", "the file is empty"),
        (",,\n,,\n", "the file is empty"),
        ("x,y\n", "no rows of points"),
        ("Dear all,\nthe sites follow soon.\n", "no rows of points"),
        ("1\n2\n3\n", "no two columns hold numbers"),
    ],
)
def test_files_without_points(text, message):
    assert message in refusal(text, radius=1)


def test_skipping_every_row_leaves_an_error():
    assert "every row is bad" in refusal("x,y\na,b\nc,d\n", radius=1, skip_bad_rows=True)


def test_text_in_a_message_is_short_and_escaped():
    message = refusal("x,y\n0,0\n\x1b[2J" + "a" * 5000 + ",1\n", radius=1)
    assert "\\x1b[2J" in message
    assert len(message) < 200
