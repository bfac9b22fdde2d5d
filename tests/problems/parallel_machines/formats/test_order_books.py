"""One order book, saved in many ways, is always the same instance."""

import csv

import pytest

from tests.order_books import (
    BY_JOB,
    HEADER,
    JOBS,
    MATRIX,
    PAIRS,
    ROWS,
    assert_is_the_book,
    by_job,
    changed,
    converted,
    delimited,
    read,
    workbook,
)

NAMES = [row[0] for row in ROWS]
STOCK = [["Material", "Stock", "Price"], ["Roble", 40, 9.5], ["Haya", 12, 7]]

STYLES = {
    "title": lambda rows: [["Week 11, moulders; shift A"], [], *rows],
    "title that names fields": lambda rows: [["Orders", "", "Due", "15/03/2027"], *rows],
    "preamble": lambda rows: [["Plant:", "Norte"], ["Machines:", 2], ["Time", "minutes"], *rows],
    "empty rows": lambda rows: [line for row in rows for line in ([], ["", ""], row)],
    "empty columns": lambda rows: [["", "", row[0], "", *row[1:], "", ""] for row in rows],
    "stray spaces": lambda rows: [[f" {cell}\xa0 " for cell in row] for row in rows],
    "capital header": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "floats": lambda rows: converted(rows, lambda number: f"{number:.2f}"),
    "decimal commas": lambda rows: converted(rows, lambda number: f"{number},0"),
    "scientific": lambda rows: converted(rows, lambda number: f"{number:.3E}"),
    "repeated header": lambda rows: [*rows[:3], rows[0], *rows[3:]],
    "footnote": lambda rows: [*rows, [], ["Printed 12/03/2027 by the planning office"]],
    "comment lines": lambda rows: [["# exported 2027-03-12"], *rows, ["# end"]],
}


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_every_encoding_and_delimiter(tmp_path, encoding, delimiter):
    jobs = delimited(JOBS, delimiter, lineterminator="\r\n").encode(encoding)
    assert_is_the_book(read(tmp_path, jobs, delimited(MATRIX, ";", quoting=csv.QUOTE_ALL)))


@pytest.mark.parametrize("delimiter", [",", ";", "\t", None])
@pytest.mark.parametrize("style", STYLES)
def test_layout_makes_no_difference(tmp_path, style, delimiter):
    jobs, matrix, pairs = map(STYLES[style], (JOBS, MATRIX, [["from", "to", "setup"], *PAIRS]))
    for setups in matrix, pairs:
        if delimiter:
            reading = read(tmp_path, delimited(jobs, delimiter), delimited(setups, delimiter))
        else:
            reading = read(tmp_path, workbook(One=jobs, Two=setups), None)
        assert_is_the_book(reading)


@pytest.mark.parametrize(
    "header",
    [
        "Job ID,Product Family,Processing Time,Release Date,Due Date",
        "Order No.,Product,Duration,Ready,Deadline",
        "Order #,Product type,Run time (min),Available from,Due by",
        "JobName,SetupGroup,ProcTime,ReadyTime,DueDate",
        "WO,Item,Minutes,Earliest start,Ship date",
        "work_order,sku,process_time_min,arrival_time,delivery_date",
        "j,f,p,r,d",
        "Order,Product,Minute(s),Ready (dd/mm/yyyy hh:mm),Customer's due date",
        "id,class,p_j,r_j,d_j",
        "Task,Category,Time,Release,Promised date",
        "Batch,Colour family,Processing [min],Material ready,Customer due date",
        "Production order,Setup family,Total processing time,Release date,Required by",
        "Sales order,Part number,Est. duration,Not before,Requested delivery",
        "Trabajo,Familia,Tiempo de proceso,Liberación,Fecha de entrega",
        "Nº de pedido,Producto,Duración (min),Fecha de llegada,Fecha límite",
        "N° OT,Tipo de producto,Tiempo de procesamiento,Disponible desde,Vencimiento",
        "ORDEN DE FABRICACION,ARTICULO,MINUTOS,FECHA DISPONIBLE,PLAZO",
        "Lote,Grupo,T. proceso,F. liberación,F. entrega",
        "Tarea,Perfil,Tiempo estimado,Fecha de disponibilidad,Fecha prometida",
        "Código,Familia de producto,Tiempo de ejecución,Hora de llegada,Fecha de compromiso",
    ],
)
def test_usual_headers(tmp_path, header):
    assert_is_the_book(read(tmp_path, [header.split(","), *ROWS]))


def test_columns_in_any_order_among_others(tmp_path):
    others = ["Customer", "Order date", "Order qty", "Notes", "m2", "Weight (kg)", "Setup time"]
    cells = ['Díaz, "Hijos"; S.A.', "01/02/2027", 12, "two\nlines", 3.5, "n/a", ""]
    reading = read(tmp_path, [others + HEADER[::-1], *(cells + row[::-1] for row in ROWS)])
    assert_is_the_book(reading)
    assert "ignored: 'Customer' (A), 'Order date' (B)" in reading.notes[1]


@pytest.mark.parametrize(
    "column",
    [
        ["job=Ref A", "family=wood", "processing=C", "release= T0 ", "due=t1"],
        {"job": "A", "family": "Wood", "processing": "Work", "release": "T0", "due": "T1"},
    ],
)
def test_other_headers_are_named_by_text_or_letter(tmp_path, column):
    rows = [["Ref A", "Wood", "Work", "T0", "T1"], *ROWS]
    assert_is_the_book(read(tmp_path, rows, column=column))


def test_a_row_of_totals_is_no_job(tmp_path):
    reading = read(tmp_path, [*JOBS, ["Total", "", 480]])
    assert_is_the_book(reading)
    assert "row 7 is a total, and is left out" in reading.notes


def test_a_row_of_units_under_the_header_counts(tmp_path):
    rows = [HEADER, ["", "-", "(h)", "[h]", "hours"], *converted(ROWS, lambda time: time / 60)]
    reading = read(tmp_path, rows, changed(MATRIX, 0, 0, "min"), time_unit="minutes")
    assert_is_the_book(reading)


SETUPS = {
    "rows in another order": [MATRIX[0], *MATRIX[:0:-1]],
    "blank diagonal": converted(MATRIX, lambda time: time or ""),
    "dashes": converted(MATRIX, lambda time: time or "-"),
    "long dashes": converted(MATRIX, lambda time: time or "\N{EM DASH}"),
    "other case": [[str(cell).upper().replace(" ", "  ") for cell in row] for row in MATRIX],
    "corner": changed(MATRIX, 0, 0, "From \\ To"),
    "corner that is a field": changed(MATRIX, 0, 0, "Family"),
    "transposed, and says so": changed(list(zip(*MATRIX, strict=True)), 0, 0, "To \\ From"),
    "axis titles": [
        ["", "", "To"],
        ["", *MATRIX[0]],
        ["From", *MATRIX[1]],
        *(["", *row] for row in MATRIX[2:]),
    ],
    "transposed under a title": [["", "From"], *zip(*MATRIX, strict=True)],
    "unused family": [[*MATRIX[0], "Haya"], *([*r, ""] for r in MATRIX[1:]), ["Haya", 5]],
    "margins": [[*MATRIX[0], "Total"], *([*r, 99] for r in MATRIX[1:]), ["Total", 9, 9, 9, 9]],
    "list": [["From product", "To product", "Changeover time"], *PAIRS],
    "list backwards": [["minutes", "next", "previous"], *(pair[::-1] for pair in PAIRS)],
    "list in Spanish": [["De", "A", "Tiempo de cambio"], *PAIRS],
    "list of origins": [["Familia origen", "Familia destino", "Preparación"], *PAIRS],
    "list with notes": [["Desde", "Hasta", "Minutos", "Nota"], *([*p, "ok"] for p in PAIRS)],
    "list with a repeat": [["from", "to", "time"], *PAIRS, PAIRS[0], ["Roble", "Roble", 0]],
    "matrix by job": [["", *NAMES], *([n, *row] for n, row in zip(NAMES, BY_JOB, strict=True))],
    "list by job": [
        ["from_job", "to_job", "setup"],
        *([NAMES[i], NAMES[j], BY_JOB[i][j]] for i in range(5) for j in range(5) if i != j),
    ],
}


@pytest.mark.parametrize("shape", SETUPS)
def test_shapes_of_setups(tmp_path, shape):
    assert_is_the_book(read(tmp_path, JOBS, SETUPS[shape]))
    assert_is_the_book(read(tmp_path, workbook(A=SETUPS[shape], B=STOCK, C=JOBS), None))


def test_setups_may_go_by_a_less_obvious_column(tmp_path):
    """Only the products appear in the matrix, so the family column is not the one."""
    rows = [["Family", "job", "Product", *HEADER[2:]], *(["wood", *row] for row in ROWS)]
    assert_is_the_book(read(tmp_path, rows))


def test_numbers_as_families_and_an_index_as_names(tmp_path):
    codes = {"Pino 2": 0, "Roble": 1, "Ñirre": 2}
    jobs = [["", *HEADER[1:]], *([i, f"{codes[r[1]]}.0", *r[2:]] for i, r in enumerate(ROWS))]
    reading = read(tmp_path, jobs, [[codes.get(cell, cell) for cell in row] for row in MATRIX])
    assert_is_the_book(reading, names=False)
    assert reading.instance.jobs == tuple("01234")


def test_processing_times_alone_are_a_book(tmp_path):
    instance = read(tmp_path, "Duration\n3\n4,5\n".replace(",", "."), None).instance
    assert instance.processing.tolist() == [[3, 4.5]]
    assert instance.due is None
    assert not instance.setup.any()


def test_initial_setups_come_from_a_start_row_or_a_column(tmp_path):
    instance = read(tmp_path, JOBS, [*MATRIX, ["Start", 1, 2, 3]]).instance
    assert instance.initial_setup[0, instance.family].tolist() == [2, 3, 1, 3, 2]
    rows = [[*HEADER, "Initial setup"], *([*row, i] for i, row in enumerate(ROWS))]
    instance = read(tmp_path, rows).instance
    assert instance.initial_setup[0, instance.family].tolist() == [0, 1, 2, 3, 4]
    assert by_job(instance).tolist() == [BY_JOB]


@pytest.mark.parametrize(
    ("titles", "options", "names"),
    [
        (["M1", "M2"], {}, ["M1", "M2"]),
        (["processing_1", "processing_2"], {}, ["M1", "M2"]),
        (["Time on machine A", "Time on machine B"], {}, ["Machine A", "Machine B"]),
        (["Máquina 1 (min)", "Máquina 2 (min)"], {}, ["Maquina 1", "Maquina 2"]),
        (["Time Weinig", "Time Leadermac"], {"column": ["processing=B,C"]}, None),
        (["Old", "New"], {"column": ["processing=Old", "processing=New"]}, None),
    ],
)
def test_one_column_a_machine(tmp_path, titles, options, names):
    rows = [["job", *titles], ["a", 1, 2], ["b", 3, 4]]
    reading = read(tmp_path, rows, None, machines=None, **options)
    assert reading.instance.processing.tolist() == [[1, 3], [2, 4]]
    assert reading.machines == (names or titles)


def test_merged_cells_hold_for_each_of_their_rows(tmp_path):
    def merge(book):
        for cells in "A1:A2", "B1:C1", "D1:D2", "D3:D4":
            book["Orders"].merge_cells(cells)

    rows = [["Job", "Minutes", "", "Ready"], ["", "M1", "M2"], ["a", 1, 2, 60], ["b", 3, 4]]
    instance = read(tmp_path, workbook(merge, Orders=rows), None).instance
    assert instance.processing.tolist() == [[1, 3], [2, 4]]
    assert instance.release.tolist() == [60, 60]


def test_options_choose_between_sheets(tmp_path):
    old, slow = changed(JOBS, 1, 2, 1), changed(MATRIX, 1, 2, 99)
    book = workbook(Old=old, New=JOBS, Slow=slow, Quick=MATRIX, Empty=[])
    reading = read(tmp_path, book, None, sheet="new", setups_sheet="Quick")
    assert_is_the_book(reading)
    assert "ignored sheets: 'Old', 'Slow', 'Empty'" in reading.notes
    assert not read(tmp_path, book, None, sheet="New", setups_sheet="none").instance.setup.any()


def test_an_unrelated_matrix_is_not_taken_for_setups(tmp_path):
    distances = [["km", "Lima", "Cusco"], ["Lima", 0, 1100], ["Cusco", 1100, 0]]
    shifts = [["Shift", "From", "To", "Hours"], ["Early", "06:00", "14:00", 8]]
    book = workbook(Map=distances, Shifts=shifts, Hoja1=MATRIX, Hoja2=JOBS)
    assert_is_the_book(read(tmp_path, book, None))
    for jobs in JOBS, [[row[0], *row[2:]] for row in JOBS]:
        book = workbook(Map=distances, Shifts=shifts, Jobs=jobs)
        assert not read(tmp_path, book, None).instance.setup.any()
