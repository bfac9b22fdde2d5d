import importlib
import inspect
import re
from collections import defaultdict
from pathlib import Path

import pytest

from mobench.registry.names import ALGORITHMS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCES = ("mobench", "algorithms", "problems", "studies", "benchmarks")
PUBLIC = [
    "mobench",
    *(f"mobench.{name}" for name in ("annealing", "evolution", "modelling")),
    *(f"mobench.{name}" for name in ("indicators", "statistics", "report")),
    *(f"mobench.problems.{name}" for name in ("flow_shop", "knapsack", "parallel_machines")),
    *(f"mobench.problems.parallel_machines.{n}" for n in ("dispatching", "exact", "specialist")),
]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def links(page):
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in links(page):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(PAGES[0]))


def test_every_image_is_shown():
    shown = {page.parent / link for page in PAGES for link in links(page)}
    assert set((ROOT / "docs" / "images").iterdir()) <= shown


def test_the_pages_that_the_source_names_exist():
    files = [file for folder in SOURCES for file in (ROOT / folder).rglob("*.py")]
    texts = [file.read_text(encoding="utf-8") for file in [*files, *ROOT.glob("studies/*.toml")]]
    named = {ROOT / page for text in texts for page in re.findall(r"docs/[\w-]+\.md", text)}
    assert named
    assert named <= set(PAGES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_benchmarks_that_a_page_names_exist(page):
    for name in re.findall(r"\bbenchmarks[./](\w+)", prose(page)):
        assert (ROOT / "benchmarks" / f"{name}.py").exists(), name


def rows(text):
    """The cells of the tables' rows, each as the names that it has in code."""
    lines = [line.split("|")[1:] for line in text.splitlines() if line.startswith("|")]
    return [[re.findall(r"`([\w.-]+)`", cell) for cell in line] for line in lines]


def listed_names():
    """By module. A heading names the modules, unless the table's first column does."""
    listed = defaultdict(set)
    for section in prose(ROOT / "docs" / "python.md").split("\n## ")[1:]:
        modules = re.findall(r"`(.+?)`", section.partition("\n")[0])
        for names, second, *_ in rows(section.partition("|---")[2]):
            if "| Module in `mobench.problems` |" in section:
                modules, names = [f"mobench.problems.{name}" for name in names] or modules, second
            for module in modules:
                listed[module].update(names)
    return {module: names for module, names in listed.items() if names}


def exported(name):
    module = importlib.import_module(name)
    functions = inspect.getmembers(module, inspect.isfunction)
    own = [key for key, value in functions if value.__module__ == name and key[0] != "_"]
    return set(getattr(module, "__all__", own))


def test_the_public_names_are_those_that_the_modules_export():
    assert listed_names() == {module: exported(module) for module in PUBLIC}


def test_the_table_of_algorithms_has_each_with_its_class():
    table = prose(ROOT / "docs" / "algorithms.md").partition("\n## ")[0]
    listed = {names[0]: classes[0] for names, classes, *_ in rows(table) if names}
    files = (ROOT / "algorithms").glob("[!_]*.py")
    names = [file.stem.replace("_", "-") for file in files]
    assert listed == {name: ALGORITHMS.find(name, ROOT).__name__ for name in names}
