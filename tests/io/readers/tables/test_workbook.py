import io

import openpyxl
import pytest
from reading import TRIANGLE, load, noticed, refusal, workbook, zipped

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


@pytest.mark.parametrize("cells", [["#N/A", "#DIV/0!"], ["=A2+1", "=B2+1"]])
def test_a_row_of_errors_or_of_unsaved_formulas_is_bad_and_not_blank(cells):
    data = workbook(a=[*SITES[:2], cells, *SITES[2:]])
    assert refusal(data, radius=1).startswith("row 3: x is an error, or a formula with no saved")
    instance = load(data, radius=1, skip_bad_rows=True)
    assert instance.points.tolist() == TRIANGLE
    assert noticed(instance, "skipped 1 bad row")
    assert "no saved value" in refusal(workbook(a=[["x", "y"], cells]), radius=1)


def test_errors_and_formulas_beside_the_points_do_no_harm():
    rows = [["=TODAY()"], ["x", "y", "n"], [1, 2, "#N/A"], [3, 4, 1], [None, None, "=SUM(C3:C4)"]]
    instance = load(workbook(a=rows), radius=1)
    assert (instance.points.tolist(), instance.others["n"]) == ([[1, 2], [3, 4]], ["", "1"])


def old_workbook(rows):
    xlwt = pytest.importorskip("xlwt")
    sheet = (book := xlwt.Workbook()).add_sheet("a")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell == "#N/A!":
                sheet.row(at).set_cell_error(column, cell)
            else:
                sheet.write(at, column, cell)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_xls():
    assert load(old_workbook(SITES), "a.xls", radius=1).points.tolist() == TRIANGLE
    data = old_workbook([*SITES, ["#N/A!"] * 2])
    assert refusal(data, "a.xls", radius=1).startswith("row 5: x is an error")
    assert "damaged" in refusal(data[:1500], "a.xls", radius=1)


def ods_cell(cell):
    if isinstance(cell, str):
        text = f'office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        return cell if cell.startswith("<") else f"<table:table-cell {text}"
    return f'<table:table-cell office:value-type="float" office:value="{cell}"/>'


def ods(rows, repeats=1):
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f"{''.join(map(ods_cell, row))}</table:table-row>"
        for row in rows
    )
    end = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    end += 'table:number-columns-repeated="1024"/></table:table-row>'
    sheets = f'<table:table table:name="a">{body}{end}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{sheets}</office:document-content>",
        }
    )


def test_ods():
    assert load(ods(SITES), "a.ods", radius=1).points.tolist() == TRIANGLE
    error = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
    for cell in error, '<table:table-cell table:formula="of:=1"/>':
        assert refusal(ods([*SITES, [cell] * 2]), radius=1).startswith("row 5: x is an error")
    assert "cells in a sheet" in refusal(ods(SITES, repeats=10**9), radius=1)
