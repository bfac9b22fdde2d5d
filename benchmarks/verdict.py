"""The figures of docs/paper.md, from the two studies: `python -m benchmarks.verdict [FOLDER]`.

The studies run into FOLDER, `results` by default, unless they are there already.
"""

import sys
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.stats import spearmanr

from mobench import Study

OURS, RIVAL, MANUAL = "MOSARTS w1=0.4", "MOSA", "manual (EDD)"


def show(title: str, table: Any) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def medians(results: Any, indicator: str) -> pd.DataFrame:
    rows = results.summary.query("indicator == @indicator")
    return rows.pivot_table("median", "algorithm", "problem", sort=False)


def verdicts(results: Any, indicator: str) -> dict[tuple[str, str, str], str]:
    """By problem, algorithm and other, in both orders."""
    found, reverse = {}, {"better": "worse", "worse": "better"}
    for row in results.tests.query("indicator == @indicator").itertuples():
        found[row.problem, row.algorithm, row.other] = row.verdict
        found[row.problem, row.other, row.algorithm] = reverse.get(row.verdict, row.verdict)
    return found


def claims(results: Any) -> None:
    for indicator in ("hypervolume_ratio", "igd_plus", "spread"):
        table, tests = medians(results, indicator), verdicts(results, indicator)
        show(f"median {indicator}", table)
        print(f"{OURS} against {RIVAL}:", [tests[name, OURS, RIVAL] for name in table])
        weights = [its for (_, one, two), its in tests.items() if "w1" in one and "w1" in two]
        print(f"pairs of weights that differ: {weights.count('better')} of {len(weights) // 2}")
    sizes = results.metrics.query("indicator == 'cardinality' and algorithm.str.contains('w1')")
    show("mean points", sizes.pivot_table("value", "algorithm", "problem", margins=True))
    for name, rows in sizes.groupby("problem"):
        trend = spearmanr(rows.algorithm.str[-3:].astype(float), rows.value)
        print(f"{name}: points against w1, rho = {trend.statistic:.2f}, p = {trend.pvalue:.2g}")
    best = results.fronts.groupby(["algorithm", "problem", "run"])[["f1", "f2"]].min()
    best = best.groupby(["algorithm", "problem"]).median()
    show(
        f"{OURS}: each objective's best, as a gain on {MANUAL}",
        1 - best.loc[OURS] / best.loc[MANUAL],
    )
    show("coverage", results.coverage.query("algorithm == @OURS"))


def regimes(results: Any) -> None:
    volume, ratio = medians(results, "hypervolume"), medians(results, "hypervolume_ratio")
    tests, rows = verdicts(results, "hypervolume"), []
    ours = [name for name in volume.index if name.startswith("MOSARTS")]
    alike = {name: name.replace("MOSARTS", "MOSA") for name in ours if "=" not in name}
    for problem, values in volume.items():
        one, two = values[ours].idxmax(), values.drop(ours).idxmax()
        scores = ratio.loc[one, problem], ratio.loc[two, problem]
        rows.append((problem, one, two, *scores, tests[problem, one, two]))
    show("each one's best setting, and MOSARTS's verdict", pd.DataFrame(rows).set_index(0))
    same = {name: [tests[p, name, other] for p in volume] for name, other in alike.items()}
    show("MOSARTS against MOSA at the same setting", pd.DataFrame(same, volume.columns))
    by_regime = ratio.T.groupby(lambda name: name.partition(" ")[2], sort=False).mean().T
    show("hypervolume_ratio, as the mean of the three books' medians", by_regime)
    pairs = results.tests[results.tests.algorithm.map(alike) == results.tests.other]
    sign = (pairs.a12 > 0.5).map({True: "higher", False: "lower"})
    regime = pairs.problem.str.partition(" ")[2]
    show("the same, counted", pd.crosstab([pairs.indicator, regime], pairs.verdict))
    uncorrected = sign.where(pairs.p_value <= 0.05, "tie")
    show("and without Holm's correction", pd.crosstab([pairs.indicator, regime], uncorrected))


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results")
    claims(Study.from_file("paper").run(folder / "paper"))
    regimes(Study.from_file("sensitivity").run(folder / "sensitivity"))
