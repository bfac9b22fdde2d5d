"""The opening sentences, for ordinary designs and for those that allow no test."""

import re

import pytest

from mobench.report.contents import problem_page
from mobench.report.document import Document
from mobench.report.findings import findings
from mobench.results.frames import Results
from tests.records import ladder, many_problems, problem, study

LEAD = {"indicators": ("hypervolume",)}


def said(record):
    return "\n".join(remark.text for remark in findings(Results(record)))


def singles(*costs):
    return [[[cost]] for cost in costs]


def test_one_problem_says_who_is_better_by_how_much_and_how_surely():
    """Costs scale by 1/100, and 2 of the 70 divisions of eight runs are as extreme."""
    fronts = {"A": singles(70, 80, 90, 100), "B": singles(0, 1, 2, 3)}
    assert said(
        study(fronts, problem(objectives=1), indicators=("igd_plus",), scaling="all")
    ).split("\n") == [
        "On igd_plus (lower is better), B has the best median, 0.015.",
        "On igd_plus, B is better than A (by 0.835 in the median; ahead in 100% of pairs of runs, "
        "a large effect; adjusted p = 0.029).",
    ]


def test_across_problems_two_algorithms_get_wilcoxon_and_no_friedman():
    results = Results(many_problems([ladder("AB", 1)] * 6, **LEAD))
    text = said(results.record)
    assert re.search(r"A is better than B \(by 0\.\d+ .* 6 of 6 problems; adjusted p = 0.031", text)
    assert "Friedman" not in text
    assert results.friedman.empty


def test_three_algorithms_get_friedman_too():
    text = said(many_problems([ladder("ABC", 1)] * 7, **LEAD))
    assert "A has the best mean rank, 1.00, and the ranks differ (Friedman" in text
    assert "B is better than C" in text


def test_a_long_list_of_losers_is_summed_up_without_the_baseline():
    text = said(
        study(ladder("ABCDEFGHI") | {"Z": [[[9, 9]]]}, indicators=("igd_plus",), baselines=("Z",))
    )
    assert "A is better than all 8 others (by" in text
    assert "B is better than all others but A (by" in text
    assert "E is better than F, G, H and I (by" in text


def test_a_control_limits_the_pairs_across_problems_but_not_on_each():
    results = Results(many_problems([ladder("ABC", 1)] * 7, control="C", **LEAD))
    assert results.across[["algorithm", "other", "verdict"]].to_numpy().tolist() == [
        ["C", "A", "worse"],
        ["C", "B", "worse"],
    ]
    assert len(results.tests) == 7 * 3
    assert "only pairs with C are tested" in said(results.record)


@pytest.mark.parametrize(
    ("record", "sentence"),
    [
        (study(ladder("A")), "Nothing is tested"),
        (study(ladder("AB", 1)), "that takes 4 finished runs of each"),
        (study(ladder("ABCDE", 5)), "all 10 pairs. The runs are too few"),
        (study({"A": ["boom"], "B": ["boom"]}), "No run has finished"),
        (study(ladder("A") | {"B": ["boom"]}), "1 of 11 runs failed (1 of B)"),
        (many_problems([ladder("AB", 1)] * 5), "that takes 6 on which both"),
        (many_problems([ladder("AB", 1)] * 2), "the runs are too few for any verdict"),
        (many_problems([ladder("A"), ladder("B")]), "Nothing is tested"),
    ],
)
def test_a_design_that_allows_no_verdict_says_why_and_claims_no_tie(record, sentence):
    text, results = said(record), Results(record)
    assert sentence in text
    assert not re.search(r"no difference|is better than|\bnan\b", text)
    assert set(results.tests.verdict) | set(results.across.verdict) <= {"undecided"}


def test_too_few_problems_still_report_each_problems_own_tests():
    text = said(many_problems([ladder("AB")] * 2, **LEAD))
    assert "A is significantly better in hypervolume than B on 2 of them" in text


@pytest.mark.parametrize("problems", [1, 9])
def test_all_ties_show_no_difference(problems):
    record = many_problems([{name: [[[1, 2]]] * 6 for name in "ABC"}] * problems)
    assert "all have the same" in said(record)
    assert "no difference was shown for all 3 pairs" in said(record)
    assert set(Results(record).tests.p_adjusted) == {1}


def test_unequal_runs_are_tested_where_they_suffice():
    fronts = ladder("ABC")
    results = Results(study(fronts | {"B": fronts["B"][:4], "C": fronts["C"][:1]}, **LEAD))
    assert results.tests.verdict.tolist() == ["better", "undecided", "undecided"]
    assert "Undecided: A against C and B against C" in said(results.record)


def test_empty_fronts_are_declared():
    assert "worst score, as in 2 runs (2 of B)" in said(study(ladder("A") | {"B": [[], []]}))


def test_an_algorithm_that_lacks_a_problem_is_compared_on_the_others():
    results = Results(many_problems([ladder("ABC", 1)] * 8 + [ladder("AB", 1)], **LEAD))
    assert results.across.problems.tolist() == [9, 8, 8]
    assert "leave out 1 problem" in str(Document(results).ranks[0].legend)


class TestBaselines:
    """One rule is behind every run, and the other ahead."""

    def record(self, problems, baselines=("rule", "exact")):
        fronts = {"rule": [[[2, 2]]]} | ladder("ABC", 5) | {"exact": [[[0, 0]]]}
        return many_problems([fronts] * problems, baselines=baselines)

    @pytest.mark.parametrize("problems", [1, 7])
    def test_they_are_in_no_test_or_rank(self, problems):
        results = Results(self.record(problems))
        for frame in (results.tests, results.effects, results.ranks, results.across):
            assert not frame.isin(["rule", "exact"]).any(axis=None)
        assert results.ranks.query("indicator == 'epsilon'").mean_rank.tolist() == [1, 2, 3]
        assert set(results.friedman.algorithms) <= {3}

    def test_they_change_no_p_value_of_what_needs_no_scale(self):
        def p_values(record):
            tests = Results(record).tests.query("indicator in ['coverage', 'cardinality']")
            return tests[["p_omnibus", "p_adjusted", "a12"]].to_numpy().tolist()

        assert p_values(self.record(1)) == p_values(study(ladder("ABC", 5)))

    @pytest.mark.parametrize("problems", [1, 7])
    def test_the_findings_only_describe_them(self, problems):
        about = [
            text
            for text in said(self.record(problems)).split("\n")
            if re.search("rule|exact", text)
        ]
        assert len(about) == 2
        assert re.match("rule is a baseline, and is not tested.*the median of A.*C", about[0])
        assert re.match("exact is a baseline, and is not tested.*no algorithm's", about[1])

    def test_they_stand_in_the_tables_with_no_mark_range_or_verdict(self):
        results = Results(self.record(1))
        tables = {its.title: its for its in problem_page(results, "p1", pairwise=True).tables}
        _, rule, first, *_, exact = tables["Indicators"].rows[0]
        assert float(rule.text) < float(first.text) < float(exact.text)
        assert (first.best, exact.best, exact.details) == (True, False, ())
        assert tables["Coverage"].rows[-1][0].text == "(e) exact (baseline)"
        assert len(tables["Pairwise tests"].rows) == 3
        assert {"rule", "exact"} < set(results.metrics.algorithm)

    def test_one_algorithm_against_a_baseline_is_no_contest(self):
        text = said(many_problems([ladder("A") | {"rule": [[[2, 2]]]}] * 2, baselines=("rule",)))
        assert "Nothing is tested" in text
        assert "bettered by the median of A (on 2)" in text


def test_where_no_difference_was_shown_it_says_how_many_runs_would_show_it():
    """A12 is 10 / 16, and (1.96 + 0.8416)^2 / 6 / (1/8)^2 is 83.7."""
    fronts = {"A": singles(1, 3, 5, 7), "B": singles(2, 4, 6, 8)}
    text = said(study(fronts, problem(objectives=1), indicators=("igd_plus",)))
    assert "observed size would show in about 84 runs of each. That size is itself noisy" in text
    assert "new runs belong in a new study" in text


def test_across_problems_it_asks_for_problems_and_gives_no_number_for_no_effect():
    ahead, behind = ({"A": [[[a, a]]], "B": [[[3 - a] * 2]], "C": [[[3 - a] * 2]]} for a in (1, 2))
    results = Results(many_problems([ahead] * 6 + [behind] * 2, indicators=("epsilon",)))
    text = said(results.record)
    assert re.search(r"about \d+ problems for A against B and \d+ for A against C; for 1 oth", text)
    assert "more problems, not more runs" in text
    cells = [row[6] for row in Document(results).indicators[0].page.tables[0].rows]
    assert [len(cell.details) for cell in cells] == [1, 1, 0]
    assert "too slight to say how many runs" in said(study({n: [[[1, 2]]] * 6 for n in "AB"}))


def test_the_table_of_ranks_has_intervals_and_says_what_they_allow_for():
    for problems, interval, words in ((2, "1.00 to 1.00", "seeds"), (8, "1.00 to 1.2", "problems")):
        record = many_problems([ladder("AB", 4)] * problems, indicators=("epsilon",))
        table = Document(Results(record)).ranks[0]
        assert table.rows[0][1].details[0].startswith(interval)
        assert f"allow for other {words}" in table.legend[1].text
