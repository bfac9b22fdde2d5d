"""A workbook with the front on its first sheet, then one sheet a schedule."""

from typing import Any

from mobench.problems.parallel_machines.formats.workbooks import WorkbookWriter
from mobench.problems.parallel_machines.planning.offer import Offer
from mobench.problems.parallel_machines.planning.rows import timetable_columns

_LONGEST_TEXT = 32_767  # that a cell holds


def workbook(offer: Offer) -> bytes:
    writer = WorkbookWriter()
    writer.add("Front", _front_columns(offer), marked={offer.choice})
    for option in offer.options:
        late = {row for row, slot in enumerate(option.slots) if slot.lateness > 0}
        title = option.title + " (balanced)" * option.balanced
        writer.add(title, timetable_columns(offer.reading, option.slots), marked=late)
    writer.add("Notes", {"notes": _notes(offer)})
    return writer.content()


def _front_columns(offer: Offer) -> dict[str, list[Any]]:
    rows, comparison = range(len(offer.front.points)), offer.comparison
    columns: dict[str, list[Any]] = {"number": [row + 1 for row in rows]}
    columns |= dict(zip(offer.objectives, offer.front.points.T.tolist(), strict=True))
    columns["choice"] = ["balanced" if row == offer.choice else None for row in rows]
    if comparison:
        columns["against the plan"] = comparison.verdicts
        for index, name in enumerate(offer.objectives):
            gains = (comparison.gain(row, index) for row in rows)
            columns[f"{name} gain %"] = [gain and round(gain, 1) for gain in gains]
    columns["schedule"] = [
        text if len(text) <= _LONGEST_TEXT else "(too long for a cell)"
        for text in offer.front.schedules
    ]
    return columns


def _notes(offer: Offer) -> list[str]:
    reading = offer.reading
    return [
        f"Schedules for {reading.instance.name}; {reading.clock}.",
        "A job's setup ends at its start. Lateness is 0 for a job on time; late jobs are shaded.",
        *filter(None, [offer.selection]),
        *(offer.comparison.summary(offer.choice) if offer.comparison else ()),
        *reading.record,
    ]
