import errno
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.order_books import JOBS, MATRIX, save

BOOK = "jobs.csv --setups setups.csv --machines 2"
PLAN = [["Machine", "Job", "Who"], *([f"M{i % 2 + 1}", r[0], "x"] for i, r in enumerate(JOBS[1:]))]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Machine,Order\n", "the plan has no rows"),
        ("Machine;Order\n;\n", "the plan has no rows"),
        ("Order", "the plan has no rows"),
        ("", "the plan has no rows"),
        ("Order\nA-1\nA-2\n", "only one column"),
        ("A-1\nA-2\n", "only one column"),
        ("Machine,Order\nM1,\n", "names no job"),
        pytest.param("Machine,Order\n" + "M1,\n" * 50_001, "over 50,000 rows", id="rows"),
        pytest.param("|A-1" * 30_000, "far too long", id="text"),
    ],
)
def test_a_useless_plan_is_called_what_it_is(mobench, content, message):
    done = mobench(f"evaluate {BOOK}", save(Path("plan.csv"), content))
    assert done.code == 2
    assert message in done.err


@pytest.mark.parametrize("depth", [900, 100_000])
def test_deep_json_is_refused(mobench, depth):
    save(Path("a.json"), '{"machines": 1, "processing": ' + "[" * depth + "]" * depth + "}")
    assert "nested too deeply" in mobench("evaluate a.json 0").err


def test_a_named_encoding_holds_for_every_file(mobench):
    files = {
        "jobs.csv": "job,time,due\nЩ,3,3\nЖ,2,4\n",
        "setups.csv": "from,to,setup\nЩ,Ж,1\nЖ,Щ,7\n",
        "plan.csv": "machine,job\n1,Щ\n1,Ж\n",
    }
    for name, text in files.items():
        save(Path(name), text.encode("cp866"))
    done = mobench(f"evaluate {BOOK} plan.csv --encoding cp866 --format csv")
    assert done.points == [(6, 2)]
    assert done.err.count("cp866") == 3


def test_outputs_keep_the_roles_and_survive_a_full_disk(mobench, monkeypatch):
    save(Path("plan.csv"), PLAN)
    command = f"solve {BOOK} --compare plan.csv --evaluations 200 --jobs 1 --out week"
    done = mobench(command)
    notes = str(list(openpyxl.load_workbook("week/schedules.xlsx")["Notes"].values))
    for told in done.err, notes, Path("week/schedules.html").read_text():
        assert all(word in told for word in ("UTF-8", "family = ", "machine = ", "Who"))
    before, write = contents("week"), Path.write_bytes

    def fill(path, content):
        if path.name == "2":
            write(path, content[:9])
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert "make room" in mobench(command, "--objectives", "makespan,tardy_jobs").err
    assert contents("week") == before


def save_xls(path, rows):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Sheet1")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell)
    book.save(path)


def save_ods(path, rows):
    pytest.importorskip("odf")
    pd.DataFrame(rows).to_excel(path, header=False, index=False)


@pytest.mark.parametrize(("suffix", "write"), [("xls", save_xls), ("ods", save_ods)])
def test_other_workbooks_score_as_csv_does(mobench, suffix, write):
    for name, rows in (("jobs", JOBS), ("setups", MATRIX), ("plan", PLAN)):
        write(f"{name}.{suffix}", rows)
    save(Path("plan.csv"), PLAN)
    command = f"evaluate {BOOK} plan.csv"
    other = mobench(command.replace(".csv", f".{suffix}"), "--format", "csv")
    assert other.rows == mobench(command, "--format", "csv").rows
