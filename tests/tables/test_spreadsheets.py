import io
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pandas as pd
import pytest
import xlwt

from mobench import InputError
from mobench.tables import is_workbook, tables_in
from mobench.tables.sheet import Uncalculated
from tests.order_books import repacked, workbook

ONE = '<table:table-cell office:value-type="float" office:value="1" {}/>'


def cells(content):
    assert is_workbook(content)
    return {s.name: {row.line: row.cells for row in s} for s in tables_in(Path("book"), content)}


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="A">{rows}</table:table></a>')
    return file.getvalue()


def row(content, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{content}</table:table-row>'


def test_xls_has_the_cells_that_xlsx_would():
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    moments = {
        "m/d/yy": date(2027, 3, 15),
        "m/d/yy h:mm": datetime(2027, 3, 15, 6),
        "h:mm": time(6),
        "[h]:mm:ss": 1.5,
    }
    for column, (form, value) in enumerate(moments.items(), 1):
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=form))
    sheet.write_merge(2, 3, 1, 1, " Вал ")
    sheet.write(2, 2, 2)
    sheet.write(3, 2, True)
    sheet.row(4).set_cell_error(1, "#DIV/0!")
    sheet.write(5, 0, xlwt.Formula("C3*2"))
    book.add_sheet("Hidden").visibility = 1
    found = cells(saved(book))
    assert isinstance(found["A"].pop(6)[0], Uncalculated)
    days = [datetime(2027, 3, 15), datetime(2027, 3, 15, 6), time(6), timedelta(hours=36)]
    rows = {2: ["", *days], 3: ["", "Вал", 2.0], 4: ["", "Вал", "True"], 5: ["", "#DIV/0!"]}
    assert found == {"A": rows, "Hidden": {}}


def test_ods_that_pandas_wrote():
    table = pd.DataFrame({"job": ["é"], "time": [0.1 + 0.2], "due": [datetime(2027, 3, 15, 6)]})
    table.to_excel(file := io.BytesIO(), engine="odf", index=False, startrow=2, startcol=1)
    assert cells(file.getvalue()) == {"Sheet1": {3: ["", *table], 4: ["", *table.iloc[0]]}}


def test_ods_errors_merges_lengths_and_missing_results():
    error = ONE.format('table:formula="of:=1/0"')[:-2] + "><text:p>#DIV/0!</text:p>"
    length = '<table:table-cell office:value-type="time" office:time-value="PT{}H30M00S"/>'
    rows = [
        row(ONE.format('table:number-rows-spanned="2"') + error + "</table:table-cell>"),
        row("<table:covered-table-cell/>" + length.format(36) + length.format("06")),
        row('<table:table-cell table:formula="of:=A1"/>'),
        row('<table:table-cell table:number-columns-repeated="16384"/>', 1_000_000),
    ]
    found = cells(ods("".join(rows)))["A"]
    assert found == {1: [1, "#DIV/0!"], 2: [1, timedelta(hours=36.5), time(6, 30)], 3: ["=A1"]}
    assert isinstance(found[3][0], Uncalculated)


def test_a_small_file_that_declares_a_vast_sheet_is_refused():
    book = xlwt.Workbook()
    for name in "ABCD":
        sheet = book.add_sheet(name)
        sheet.write(0, 0, 1)
        sheet.write(65_535, 255, 1)
    vast = ods(row(ONE.format('table:number-columns-repeated="16000"'), 1_000_000))
    for content in (saved(book), vast):
        with pytest.raises(InputError, match="5,000,000 cells"):
            cells(content)


@pytest.mark.parametrize("number", [27, 31, 36, 50, 58, 71, 81])
def test_regional_formats_of_xlsx_are_dates(number):
    def change(parts):
        styles = parts["xl/styles.xml"]
        parts["xl/styles.xml"] = styles.replace(
            b'<xf numFmtId="164"', b'<xf numFmtId="%d"' % number
        )

    content = repacked(workbook(A=[[date(2027, 3, 15)]]), change)
    assert cells(content) == {"A": {1: [datetime(2027, 3, 15)]}}


def test_regional_formats_of_xls_are_dates():
    book = xlwt.Workbook()
    book.add_sheet("A").write(0, 0, 46461, xlwt.easyxf(num_format_str="0.00E+00"))
    content = saved(book)
    at = content.rindex(b"\xe0\0\x14\0") + 6
    assert cells(content[:at] + b"\x1f" + content[at + 1 :]) == {"A": {1: [datetime(2027, 3, 15)]}}
