import io

import openpyxl
from reading import TRIANGLE, load, noticed, refusal, workbook

SITES = [["x", "y"], *TRIANGLE]


def test_a_table_below_a_title_and_away_from_the_corner():
    rows = [["Sites"], [], [None, "id", "x", "y"], [None, 7, 0.5, "1,25"], [None, "007", 2, 3]]
    instance = load(workbook(a=rows), radius=1)
    assert (instance.points.tolist(), instance.ids) == ([[0.5, 1.25], [2, 3]], ["7", "007"])


def test_a_bad_row_has_the_number_that_excel_shows():
    rows = [[], [], *SITES, [1, "n/a"]]
    assert refusal(workbook(a=rows), radius=1).startswith("row 7: y 'n/a'")


def test_the_one_sheet_with_points_is_found():
    instance = load(workbook(Notes=[["read me"]], Sites=SITES, Empty=[]), radius=1)
    assert instance.points.tolist() == TRIANGLE
    assert noticed(instance, "'Sites'")


def test_several_sheets_need_the_flag():
    data = workbook(Old=SITES[:2], New=SITES)
    assert "'Old', 'New': choose one with --sheet" in refusal(data, radius=1)
    assert load(data, radius=1, sheet="new").vertex_count == 3
    assert load(data, radius=1, sheet=1).vertex_count == 1
    assert "no such sheet" in refusal(data, radius=1, sheet="Newer")


def test_a_far_cell_is_refused_before_it_takes_the_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer := io.BytesIO())
    assert "cells in a sheet" in refusal(buffer.getvalue(), radius=1)


def test_empty_and_damaged_workbooks():
    assert "empty" in refusal(workbook(a=[]), radius=1)
    assert "damaged" in refusal(workbook(a=SITES)[:-100], radius=1)
