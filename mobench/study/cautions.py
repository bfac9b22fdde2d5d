"""What a study has guessed, and what it does not run quite as it was given."""

from collections.abc import Iterator, Sequence

from mobench.modelling.operators import guessed_encoding
from mobench.study.algorithms import AlgorithmEntry
from mobench.study.problems import ProblemEntry


def cautions(
    problems: Sequence[ProblemEntry], algorithms: Sequence[AlgorithmEntry]
) -> Iterator[str]:
    for entry in problems:
        yield from entry.packed.reach.notes
        yield from _encodings(entry, algorithms)
    for algorithm in algorithms:
        yield from algorithm.reach.notes
        yield from _overridden(algorithm)
        if algorithm.untuned:
            yield f"Left out of the tuning of {algorithm.label}: {'; '.join(algorithm.untuned)}."


def _encodings(entry: ProblemEntry, algorithms: Sequence[AlgorithmEntry]) -> Iterator[str]:
    label, users = entry.record.label, dict[str, list[str]]()
    for algorithm in algorithms:
        if encoding := algorithm.encodings.get(label):
            users.setdefault(encoding, []).append(algorithm.label)
    told_otherwise = sum(map(len, users.values())) == len(algorithms) and "permutation" not in users
    if not told_otherwise and (guess := guessed_encoding(entry.problem)):
        yield guess
    if len(users) > 1:
        kinds = "; ".join(f"{kind} for {', '.join(labels)}" for kind, labels in users.items())
        yield f"The algorithms' operators search {label} as different kinds of variable: {kinds}."


def _overridden(algorithm: AlgorithmEntry) -> Iterator[str]:
    if algorithm.overridden:
        yield (
            f"The study sets {' and '.join(algorithm.overridden)} for every run, "
            f"in place of what {algorithm.label} was given."
        )
    if algorithm.reach.generators:
        yield (
            f"{algorithm.label} holds or reads a random generator of its own. Each run mixes its "
            "seed into that generator, so that the runs are independent."
        )
