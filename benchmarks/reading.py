"""How long instances take to read, and files past the limits to refuse, in CPU time.

python -m benchmarks.reading
"""

import io
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable
from pathlib import Path

import openpyxl
from openpyxl.xml.constants import SHARED_STRINGS

from benchmarks.targets import report
from mobench.problems.parallel_machines import ParallelMachines

_SHEET, _TEXTS, _TYPES = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "[Content_Types].xml"


def jobs_text(jobs: int) -> str:
    rows = (f"J{job},F{job % 40},{30 + job % 200},{job}\n" for job in range(jobs))
    return "job,family,processing,due\n" + "".join(rows)


def matrix_text(prefix: str, size: int) -> str:
    labels = [f"{prefix}{number}" for number in range(size)]
    times = ",".join(str(10 + column % 90) for column in range(size))
    return ",".join(["", *labels]) + "".join(f"\n{label},{times}" for label in labels)


def rabadi_text(jobs: int, machines: int) -> str:
    setups = (" ".join(["75"] * jobs) + "\n") * jobs * machines
    return f"{machines}\n{jobs}\n" + (" ".join(["50"] * machines) + "\n") * jobs + setups


def write_workbook(path: Path, rows: Iterable[str], texts: Iterable[str] = ()) -> None:
    """From rows of XML, because openpyxl would take minutes to write them."""
    empty = io.BytesIO()
    openpyxl.Workbook().save(empty)
    source = zipfile.ZipFile(empty)
    entry = f'<Override PartName="/{_TEXTS}" ContentType="{SHARED_STRINGS}"/></Types>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in set(source.namelist()) - {_SHEET, _TEXTS, _TYPES}:
            archive.writestr(name, source.read(name))
        archive.writestr(_TYPES, source.read(_TYPES).replace(b"</Types>", entry.encode()))
        with archive.open(_SHEET, "w", force_zip64=True) as sheet:
            sheet.write(b"<worksheet><sheetData>")
            sheet.writelines(row.encode() for row in rows)
            sheet.write(b"</sheetData></worksheet>")
        archive.writestr(_TEXTS, f"<sst>{''.join(f'<si><t>{t}</t></si>' for t in texts)}</sst>")


def write_jobs(path: Path, jobs: int) -> None:
    texts: dict[str, int] = {}

    def cell(value: str) -> str:
        if value.isdigit():
            return f"<c><v>{value}</v></c>"
        return f'<c t="s"><v>{texts.setdefault(value, len(texts))}</v></c>'

    lines = (line.split(",") for line in jobs_text(jobs).split())
    write_workbook(path, (f"<row>{''.join(map(cell, line))}</row>" for line in lines), texts)


def reading(folder: Path) -> None:
    jobs, setups = folder / "jobs", folder / "setups"

    def measure(what: str, **options: Path | int) -> None:
        began = time.process_time()
        ParallelMachines.from_file(jobs, ["makespan"], **options)
        report(what, time.process_time() - began, "s")

    setups.write_text(matrix_text("F", 40))
    for count in 2000, 10_000:
        jobs.write_text(jobs_text(count))
        measure(f"CSV, {count:,} jobs in 40 families on 50 machines", setups=setups, machines=50)
        write_jobs(jobs, count)
        measure("the same as xlsx", setups=setups, machines=50)
    for count in 500, 1000, 2000:
        jobs.write_text(jobs_text(count))
        setups.write_text(matrix_text("J", count))
        measure(f"CSV, {count * count:,} setups by job", setups=setups, machines=50)
    for count in 250, 500:
        jobs.write_text(rabadi_text(count, 16))
        measure(f"Rabadi's format, {16 * count * count:,} setups")


def refusing(folder: Path) -> None:
    texts = {
        "header of a billion jobs.txt": lambda: "1000000000 10 1\n10\n",
        "4 million jobs.csv": lambda: jobs_text(4 * 10**6),
        "49 million columns.csv": lambda: "1," * 49 * 10**6,
        "20 million jobs.json": lambda: '{"processing": [' + "100," * 20 * 10**6 + "1]}",
        "48 million setups.json": lambda: '{"setup": [' + f"[{'1,' * 4000}1]," * 12_000 + "[]]}",
    }
    for name, text in texts.items():
        (folder / name).write_text(text())
    write_jobs(folder / "500,000 jobs.xlsx", 500_000)
    write_workbook(folder / "unpacks to 2 GB.xlsx", (" " * 10**6 for _ in range(2000)))
    for file in sorted(folder.glob("*.*")):
        began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-m", "mobench", "solve", str(file), "--machines", "2"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began
        if done.returncode != 2 or not ("limit" in done.stderr or "at most" in done.stderr):
            sys.exit(f"{file.name} was not refused for its size: {done.stderr}")
        report(f"refuse {file.name}, {file.stat().st_size / 1e6:.0f} MB", seconds, "s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
        refusing(Path(scratch))
