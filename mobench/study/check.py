"""Tries an algorithm on a few problems, in workers, and says which rules it keeps."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mobench.execution.inspection import RULES, Finding
from mobench.execution.local import cores, run_locally
from mobench.execution.tasks import Outcome
from mobench.study import plan
from mobench.study.algorithms import expand_algorithm
from mobench.study.bundled import bundled_studies
from mobench.study.problems import ProblemEntry, expand_problem
from mobench.study.reach import forget_sources
from mobench.study.spec import ProblemSpec, parse
from mobench.text_files.toml import load_toml

EVALUATIONS = 1_001
"""Not a whole number of generations."""

_TIMEOUT = 120
_PLAIN = "pymoo.problems.multi.zdt.ZDT1"
_ACTION = "mobench.execution.inspection:inspect_algorithm"


def check_algorithm(name: str, problems: Sequence[str]) -> tuple[list[str], bool]:
    """Lines to print, and whether every rule holds."""
    forget_sources()
    entries = list(_problems(problems))
    spec = parse(
        {
            "runs": 1,
            "budget": {"evaluations": EVALUATIONS},
            "timeout": _TIMEOUT,
            "problems": [{"name": entry.record.label} for entry in entries],
            "algorithms": [{"name": name}],
        }
    )
    slots = plan.expand(spec, entries, list(expand_algorithm(spec.algorithms[0], Path(), entries)))
    tasks = [replace(slot.task, action=_ACTION) for slot in slots]
    with closing(run_locally(tasks, cores())) as finished:
        answers = dict(answer for batch in finished for answer in batch)
    found = {slot.setup.problem: answers[index] for index, slot in enumerate(slots)}
    lines = [f"{name}, with {EVALUATIONS:,} evaluations on {' and '.join(found)}:"]
    for problem, answer in found.items():
        if isinstance(answer, Outcome):
            return [*lines, f"FAILED  to run on {problem}: {answer.error}"], False
    for index, rule in enumerate(RULES):
        lines.append(_line(rule, {problem: found[problem][index] for problem in found}))
    passed = all(finding.holds for findings in found.values() for finding in findings)
    return [
        *lines,
        "It is fit for a study." if passed else "It is not fit for a study yet.",
    ], passed


def _problems(names: Sequence[str]) -> Iterator[ProblemEntry]:
    """By default the demo's problem, and a plain pymoo problem with real variables."""
    if not names:
        demo = bundled_studies()["demo"]
        yield from expand_problem(parse(load_toml(demo)).problems[0], demo.parent)
        yield from expand_problem(ProblemSpec(name=_PLAIN, label="zdt1"), Path())
    for name in dict.fromkeys(names):
        is_instance = Path(name).is_file() and not name.endswith(".py")
        spec = ProblemSpec(file=name) if is_instance else ProblemSpec(name=name)
        yield from expand_problem(spec, Path())


def _line(rule: str, findings: dict[str, Finding]) -> str:
    for word, outcome in (("FAILED", False), ("unknown", None)):
        for problem, finding in findings.items():
            if finding.holds is outcome:
                return f"{word:7} {rule}: on {problem}, {finding.detail}"
    remark = next((finding.detail for finding in findings.values() if finding.detail), None)
    return f"{'ok':7} {rule}" + (f" ({remark})" if remark else "")
