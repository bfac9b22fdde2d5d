import re
from datetime import datetime, time, timedelta

import pytest
from openpyxl.xml.constants import SHARED_STRINGS

from mobench import InputError
from mobench.tables import Numbers, read_tables
from tests.order_books import repacked, save, workbook

SHEET, TYPES = "xl/worksheets/sheet1.xml", "[Content_Types].xml"


def cells(tmp_path, content):
    (sheet,) = read_tables(save(tmp_path / "table", content))
    return {row.line: row.cells for row in sheet}


def numbers(tmp_path, content, **options):
    (sheet,) = read_tables(save(tmp_path / "table", content))
    return [Numbers(sheet, **options).read(row, 1) for row in sheet]


def with_rows(rows, texts=""):
    """A workbook with this XML in its sheet. Unlike openpyxl, Excel shares its texts."""

    def change(parts):
        parts[SHEET] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
        parts["xl/sharedStrings.xml"] = f"<sst>{texts}</sst>"
        entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/>'
        parts[TYPES] = parts[TYPES].replace(b"</Types>", f"{entry}</Types>".encode())

    return repacked(workbook(Sheet=[["text"]]), change)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_rows_keep_their_line_numbers(tmp_path, ending):
    text = 'a, b ,\n\n,,\n"x,\ny","say ""no"""\n2" nail,3'.replace("\n", ending)
    expected = {1: ["a", "b"], 4: ["x,\ny", 'say "no"'], 6: ['2" nail', "3"]}
    assert cells(tmp_path, text) == expected


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a;b\n1,5;2,5\n", ["1,5", "2,5"]),
        ('a,b\n"1,5","2,5"\n', ["1,5", "2,5"]),
        ("Orders, week 3, north\na\tb\nx y\t1,5\n", ["x y", "1,5"]),
        ("makespan,schedule\n" + "9,0 | 1 | 2 | 3 | 4\n" * 9, ["9", "0 | 1 | 2 | 3 | 4"]),
        ("Orders, week 3\njob|hours|due\n" + "a|1,5|4\n" * 9, ["a", "1,5", "4"]),
        ("sep=;\na,b;c\n", ["a,b", "c"]),
        ("a,b\nx;y,2\n\x1a", ["x;y", "2"]),
    ],
)
def test_the_delimiter_is_recognised(tmp_path, text, last):
    assert list(cells(tmp_path, text).values())[-1] == last


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;1.234,5\nb;1.250", [1234.5, 1250]),
        ('a,"1,234.5"\nb,"1,250"', [1234.5, 1250]),
        ("a;1,250", [1.25]),
        ("a,1.250", [1.25]),
        ("a;1.250\nb;0.5", [1.25, 0.5]),
        ("a\t1 250\nb\t1'250.5\nc\t\N{MINUS SIGN}2\nd\t1.250e1", [1250, 1250.5, -2, 12.5]),
    ],
)
def test_decimal_marks(tmp_path, text, expected):
    assert numbers(tmp_path, text) == expected


@pytest.mark.parametrize("text", ["a;1.250", "a\t1,250", "a;1,250\nb;0,5\nc;0.5"])
def test_a_doubtful_mark_is_asked_for(tmp_path, text):
    with pytest.raises(InputError, match=r"row 1, column B .* may be 1\.25 or 1250"):
        numbers(tmp_path, text)
    assert numbers(tmp_path, text, decimal="point")[0] == (1.25 if "." in text[:4] else 1250)


@pytest.mark.parametrize(
    "value", ["nan", "inf", "1e999", "1_0", "12 34", "1.2.3", "0x1F", "5%", "²"]
)
def test_what_only_looks_like_a_number_is_refused(tmp_path, value):
    with pytest.raises(InputError, match=f"column B is '{value}'"):
        numbers(tmp_path, f"a;{value}")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('a,b\n"x,1\ny,2\n', "line 2: a quotation mark"),
        ("añejo,más\n".encode() + "ñ,1".encode("cp1252"), "line 2 is not UTF-8"),
        (b"\x89PNG\0\0\0\0", "a PNG image"),
        (b"\xd0\xcf\x11\xe0", "damaged"),
        (b"%PDF-1.7", "a PDF"),
        (repacked(workbook(A=[]), dict.clear), "a zip archive"),
        (workbook(A=[[1]])[:-30], "damaged"),
        (with_rows('<row r="2"/><row r="1"/>'), "damaged"),
        (with_rows('<row><c r="B1"/><c r="A1"/></row>'), "damaged"),
        (with_rows('<row><c t="s"><v>1</v></c></row>', "<si><t>a</t></si>"), "damaged"),
        (with_rows('<row><c t="s"><v>-1</v></c></row>', "<si><t>a</t></si>"), "damaged"),
        (with_rows('<row r="999999999"><c><v>1</v></c></row>'), "the limit is 1,048,576 rows"),
        ("a,b\n" + "12," * 4_000_000, "line 2: the row or a cell is too long"),
        (b"a,b\nx\0,1\n", "line 2 has a NUL"),
        ("1," * 20_000, "the limit is 16,384 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_is_no_table_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"table.*{message}"):
        cells(tmp_path, content)


def test_a_workbook_may_not_define_entities(tmp_path):
    def declare(parts):
        parts[SHEET] = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]>' + parts[SHEET]

    with pytest.raises(InputError, match="damaged"):
        cells(tmp_path, repacked(workbook(A=[[1]]), declare))


def test_a_workbooks_cells_keep_their_types(tmp_path):
    row = [" é ", "", 2.5, datetime(2027, 3, 15, 6, 45), time(1, 30), timedelta(hours=30), True]
    assert cells(tmp_path, workbook(A=[[], row])) == {2: ["é", *row[1:-1], "True"]}


def test_shared_texts_in_runs_without_their_phonetic_guides(tmp_path):
    texts = (
        '<si><r><rPr><b/></rPr><t xml:space="preserve">Due </t></r>\n<r><t>date</t></r></si>'
        "<si><t/></si><si><t>a_x000D_b &amp; c</t><rPh><t>guide</t></rPh></si>"
    )
    row = "".join(f'<c t="s"><v>{index}</v></c>' for index in (2, 1, 0))
    content = with_rows(f"<row>{row}</row>", texts)
    assert cells(tmp_path, content) == {1: ["a\rb & c", "", "Due date"]}


def test_prefixes_and_wrong_dimensions_make_no_difference(tmp_path):
    def rewrite(parts):
        sheet = parts[SHEET].replace(b"A1:B2", b"A1").replace(b"xmlns=", b"xmlns:x=")
        parts[SHEET] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", sheet)

    content = repacked(workbook(A=[["a", 1], ["b", 2]]), rewrite)
    assert cells(tmp_path, content) == {1: ["a", 1], 2: ["b", 2]}


def test_a_formula_gives_its_stored_result(tmp_path):
    row = (
        '<c><f>2*3</f><v>6</v></c><c><f t="shared" si="0"/><v>0</v></c>'
        '<c t="str"><f>""</f><v/></c><c t="str"><f>"a"</f><v>a</v></c>'
        '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'
    )
    assert cells(tmp_path, with_rows(f"<row>{row}</row>")) == {1: [6, 0, "", "a", "#DIV/0!"]}


@pytest.mark.parametrize("result", ["", "<v/>", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path, result):
    content = with_rows(f'<row><c r="B1"><f>2*3</f>{result}</c></row>')
    with pytest.raises(InputError, match=r"column B is '=2\*3'; this formula has no stored result"):
        numbers(tmp_path, content)
