"""One hard study in every format, opened by the programs that readers use."""

import io
import re
import shutil
import subprocess
from dataclasses import replace
from unittest import mock

import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from mobench.report import output_names, render_outputs
from mobench.report.figures import painters
from mobench.report.labels import colour
from mobench.report.latex import escaped, latex_document
from mobench.results.frames import Results
from mobench.store.records import Checkpoint
from tests.records import AWKWARD_LABELS, ladder, many_problems

HOSTILE, FORMULA = "<b>_50%&=SUM(A1)/..", "=SUM(A1)"
SCRIPT = '"><script>alert(1)</script>'
ALGORITHMS = (HOSTILE, FORMULA, SCRIPT, *(f"MOSARTS w1=0.{n} pool=100" for n in range(8)), "rule")


@pytest.fixture(scope="module")
def results():
    """Twelve algorithms, with the label as an algorithm, problem, objective, error and title."""
    fronts = ladder(ALGORITHMS, 7, size=5)
    fronts |= {"rule": fronts["rule"][:1], FORMULA: [*fronts[FORMULA], HOSTILE]}
    record = many_problems([fronts] * 2, [HOSTILE, "plain"], baselines=("rule",), evaluations=100)
    problems = tuple(replace(its, objectives=(HOSTILE, FORMULA)) for its in record.problems)
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, 2 * r.front),)) for r in record.runs)
    chosen = ("hypervolume", "igd_plus")
    return Results(
        replace(record, name=HOSTILE, problems=problems, runs=(*runs,), indicators=chosen)
    )


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    """The two problems have the same runs, so the awkward one's figures stand for both."""
    folder = tmp_path_factory.mktemp("report")
    exhibits = list(painters.problem_exhibits(results.record, results.scores[HOSTILE]))
    with mock.patch.object(painters, "problem_exhibits", return_value=exhibits):
        files = dict(render_outputs(results))
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def pdf_text(path):
    text = subprocess.check_output([program("pdftotext"), "-raw", path, "-"], encoding="utf-8")
    return re.sub(r"\s", "", text)


def compiled(folder, name):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def test_every_announced_file_is_written_under_a_safe_name(results, folder):
    written = {file.relative_to(folder).as_posix() for file in folder.rglob("*.*")}
    assert written == set(output_names(results.record))
    assert "figures/b-_50-SUM-A1-fronts.pdf" in written


def test_csv_files_keep_the_label(folder):
    for file in folder.glob("*.csv"):
        frame = pd.read_csv(file)
        if "algorithm" in frame:
            assert {HOSTILE, f"'{FORMULA}"} <= set(frame.algorithm), file.name


def test_markdown_has_no_markup_from_a_label(folder):
    parser = MarkdownIt("commonmark").enable("table")
    for file in folder.rglob("*.md"):
        page = parser.render(file.read_text(encoding="utf-8"))
        assert "&lt;b&gt;_50%&amp;=SUM(A1)/.." in page
        assert not re.search("<(b|em|script)>", page)


def test_the_workbook_has_text_as_text_and_numbers_as_numbers(results, folder):
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    assert not {cell.data_type for sheet in book for row in sheet for cell in row} & {"f", "e"}
    sheets = pd.read_excel(
        io.BytesIO((folder / "tables.xlsx").read_bytes()), sheet_name=None, engine="openpyxl"
    )
    assert sheets["runs"].algorithm.unique().tolist() == list(ALGORITHMS)
    for name in ("summary", "ranks", "friedman", "tests", "coverage", "best"):
        expected = getattr(results, name).replace(float("inf"), 0)
        found = sheets[name][expected.columns].replace(["inf", float("inf")], 0)
        pd.testing.assert_frame_equal(found, expected, check_dtype=False)


def test_latex_compiles_fits_the_page_and_prints_the_label(folder, tmp_path):
    shutil.copytree(folder / "tables", tmp_path / "tables")
    shutil.copy(folder / "tables.tex", tmp_path)
    log = compiled(tmp_path, "tables.tex")
    assert not re.search(r"Overfull \\hbox|Float too large", log)
    # TeX's standard fonts draw an underscore as a rule.
    assert HOSTILE.replace("_", "") in pdf_text(tmp_path / "tables.pdf").replace("_", "")


def test_any_character_compiles(tmp_path):
    codes = (*range(0x250), *range(0x370, 0x400), *range(0x1F00, 0x1F10), 0x2013, 0x1F600)
    texts = [*AWKWARD_LABELS, r"\input{nothing}", *map(chr, codes)]
    (tmp_path / "all.tex").write_text("\n\n".join(map(escaped, texts)), encoding="ascii")
    (tmp_path / "main.tex").write_text(latex_document([("all", "all.tex")]))
    assert "Output written" in compiled(tmp_path, "main.tex")


def test_each_figure_keeps_the_label_as_text_in_an_embedded_font(folder):
    for file in folder.glob("figures/**/*.pdf"):
        if "plain" not in file.name:
            assert HOSTILE in pdf_text(file), file.name
        assert b"/FontFile2" in file.read_bytes()
        assert b"/Type3" not in file.read_bytes()


@pytest.fixture(scope="module")
def browser():
    path = program("chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, folder, tmp_path):
    """The report alone in a folder, offline. It may ask for nothing, and cause no message."""
    address, events = shutil.copy(folder / "report.html", tmp_path / "report.html").as_uri(), []
    page = browser.new_page(offline=True, viewport={"width": 1280, "height": 900})
    page.on("request", lambda request: events.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, events.append)
    page.goto(address)
    yield page
    page.close()
    assert events == [address]


def test_the_page_opens_with_the_findings_and_has_every_part(page):
    headings = page.locator("h2").all_inner_texts()
    assert headings == [
        "Findings",
        "Across problems",
        "Quality targets",
        "Problems",
        "Failed runs",
        "Methods",
    ]
    assert page.locator("#findings .answer").bounding_box()["y"] < 300
    assert page.locator("#problem-1 h4").all_inner_texts() == [
        *("Indicators", "Confidence intervals", "Best fronts"),
        *("Coverage", "Pairwise tests", "Scaling"),
    ]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [1080] * 13
    methods = page.inner_text("#methods")
    for fact in ("100 evaluations", "seed", "scaled to [0, 1]", "1.1", "Holm", "Nemenyi", "SciPy"):
        assert fact in methods


def test_labels_are_text_on_the_page(page):
    assert page.inner_text("h1") == HOSTILE
    assert page.locator("script").count() == 0
    assert set(page.locator("b").all_text_contents()) == {"Warning:"}
    assert HOSTILE in page.inner_text("#failed")
    assert SCRIPT in page.inner_text(".key")


def test_an_algorithm_has_one_colour_of_its_own_throughout(page):
    swatches = page.evaluate(
        "[...document.querySelectorAll('i')].map("
        "i => [i.parentNode.textContent, getComputedStyle(i).backgroundColor])"
    )
    expected = [f"rgb{tuple(bytes.fromhex(colour(place)[1:]))}" for place in range(12)]
    assert len(set(expected)) == 12
    assert len(swatches) > 100
    for text, shown in swatches:
        assert shown == expected[ord(re.search(r"\(([a-l])\)", text)[1]) - ord("a")]


def test_on_a_phone_only_tables_scroll_sideways(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_in_print_closed_sections_appear_and_nothing_is_wider_than_the_paper(page):
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = false)")
    page.emulate_media(media="print")
    parts = "[...document.querySelectorAll('table, img')]"
    assert page.evaluate(f"{parts}.every(part => part.checkVisibility())")
    assert page.evaluate(f"Math.max(...{parts}.map(p => p.getBoundingClientRect().right))") <= 689
