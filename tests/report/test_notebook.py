"""Results as a notebook and a prompt show them."""

import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from mobench.report.labels import one_line
from mobench.report.notebook import DisplayedResults
from tests import records


class Parsed(HTMLParser):
    def __init__(self, results):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(re.sub(r"(?s)<style>.*</style>", "", results._repr_html_()))
        self.text = "".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_one_problem_shows_its_findings_and_every_indicator():
    results = DisplayedResults(records.study(records.ladder(["good", "bad"])))
    median = results.metrics.query("algorithm == 'good' and indicator == 'hypervolume'").value
    for text in (Parsed(results).text, repr(results)):
        assert "20 runs of 2 algorithms on 1 problem" in text
        assert "good is better than bad" in text
        assert f"{median.median():#.4g}*" in text
        assert all(indicator.name in text for indicator in results.indicators)


def test_labels_are_neither_markup_nor_formulas():
    labels = [*records.AWKWARD_LABELS[:8], "\\(x\\)"]
    note = "<script>$5 and $6</script>"
    record = records.study(records.ladder(labels, 2), notes=(note,))
    page = Parsed(DisplayedResults(replace(record, name="<img src=x>")))
    assert all(one_line(text) in page.text for text in [*labels, note, "<img src=x>"])
    assert not {"script", "img"} & set(page.tags)
    assert all(len(text) == 1 for text in page.texts if "$" in text or "\\" in text)


def test_the_style_reaches_nothing_else_in_the_notebook():
    html = DisplayedResults(records.study(records.ladder("ab", 2)))._repr_html_()
    rules = re.search(r"(?s)<style>(.*)</style>", html)[1].strip().splitlines()
    selectors = [part.strip() for rule in rules for part in rule.partition("{")[0].split(",")]
    assert all(selector.startswith("div.mobench-results") for selector in selectors)


@pytest.mark.parametrize(("algorithms", "problems"), [(35, 1), (12, 32)])
def test_a_large_study_is_cut_short_and_keeps_its_notes(algorithms, problems):
    fronts = records.ladder([f"{n}" + "x" * 200 for n in range(algorithms)], 1, size=3)
    fields = {"notes": (*["A guess."] * 500, "Mind this."), "indicators": ("hypervolume",)}
    page = Parsed(DisplayedResults(records.many_problems([fronts] * problems, **fields)))
    assert page.tags.count("tr") <= 31
    assert page.tags.count("td") <= 300
    assert len(page.text) < 25_000
    assert "cut short" in page.text
    assert "Mind this." in page.text


def test_results_give_their_figures_and_convergence():
    results = DisplayedResults(records.study(records.ladder("ab", 2)))
    assert results.figure("fronts").axes
    assert results.convergence.empty


def test_results_without_a_finished_run_say_so():
    results = DisplayedResults(records.study({"a": ["no luck"], "b": []}))
    for text in (Parsed(results).text, repr(results)):
        assert "No run has finished" in text
        assert "no luck" in text
