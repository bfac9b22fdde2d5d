"""In words: about how many runs, or problems, would show a difference that was not shown."""

from collections.abc import Sequence

from mobench.report.rounding import counted, listed
from mobench.report.standings import MOST_DETAILS, Outcome
from mobench.statistics.power import MOST, POWER

_CAUTION = {
    "runs": "That size is itself noisy, and new runs belong in a new study, with a new seed.",
    "problems": "That size is itself noisy, and this test needs more problems, not more runs.",
}


def needed_sentences(tied: Sequence[Outcome], noun: str) -> str:
    """For pairs that were not shown to differ. `noun` is "runs" or "problems"."""
    sized = {f"{its.ahead} against {its.behind}": its.needed for its in tied if its.needed}
    if not sized:
        return f"What was observed is too slight to say how many {noun} would show it."
    unit, least, most = (
        noun + " of each" * (noun == "runs"),
        min(sized.values()),
        max(sized.values()),
    )
    amount = f"{least:,}" + f" to {most:,}" * (most > least) + f" {unit}"
    if len(tied) > 1 and len(sized) <= MOST_DETAILS:
        units = [f" {unit}", *[""] * (len(sized) - 1)]
        pairs = zip(sized.items(), units, strict=True)
        amount = listed([f"{needed:,}{its} for {pair}" for (pair, needed), its in pairs])
    elif most > least:
        amount += ", by pair"
    if slight := len(tied) - len(sized):
        amount += f"; for {counted(slight, 'other pair')} it is too slight to say"
    return f"A difference of the observed size would show in about {amount}. {_CAUTION[noun]}"


def needed_detail(needed: int | None, noun: str) -> tuple[str, ...]:
    """For a table's cell."""
    return () if needed is None else (f"needs {needed:,} {noun}",)


def needed_legend(noun: str) -> str:
    return (
        f'"needs" gives about how many {noun}{" of each" * (noun == "runs")} would show a '
        f"difference of the observed size, with {POWER:.0%} power. {_CAUTION[noun]} There is no "
        f"number past {MOST:,}, or from a single {noun[:-1]}."
    )
