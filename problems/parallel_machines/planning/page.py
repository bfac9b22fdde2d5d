"""One HTML page that needs no network: the front, and the Gantt chart of the point clicked."""

from collections.abc import Mapping
from typing import Any

from matplotlib.ticker import MaxNLocator

from mobench.problems.parallel_machines.formats.names import printable
from mobench.problems.parallel_machines.planning.gantt import template
from mobench.problems.parallel_machines.planning.offer import Offer, Option
from mobench.problems.parallel_machines.planning.rows import timetable_columns, written


def page(offer: Offer, charts: Mapping[str, str]) -> str:
    names = [name.replace("_", " ") for name in offer.objectives]
    verdicts = offer.comparison.verdicts if offer.comparison else []
    data = {
        "first": next(option.key for option in offer.options if option.balanced),
        "axes": [{"name": name, "ticks": _ticks(offer, i)} for i, name in enumerate(names)],
        "options": [_described(offer, option, verdicts) for option in offer.options],
    }
    return template("page.html").render(
        name=printable(offer.reading.instance.name),
        clock=offer.reading.clock,
        objectives=names,
        comparison=list(offer.comparison.summary(offer.choice)) if offer.comparison else None,
        selection=offer.selection,
        titles=list(timetable_columns(offer.reading, offer.options[0].slots)),
        notes=list(map(printable, offer.reading.record)),
        charts=charts,
        data=data,
    )


def _ticks(offer: Offer, objective: int) -> list[float]:
    values = [option.values[objective] for option in offer.options]
    least, greatest = min(values), max(values)
    margin = (greatest - least) / 50 or 1
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True)
    ticks = locator.tick_values(max(0, least - margin), greatest + margin)
    return [float(f"{tick:.15g}") for tick in ticks]


def _described(offer: Offer, option: Option, verdicts: list[str]) -> dict[str, Any]:
    remarks = ["balanced"] * option.balanced
    remarks += [verdicts[option.number - 1]] if verdicts and option.number else []
    rows = zip(option.slots, *timetable_columns(offer.reading, option.slots).values(), strict=True)
    return {
        "key": option.key,
        "title": option.title,
        "caption": offer.caption(option),
        "remark": ", ".join(remarks),
        "point": option.values.tolist(),
        "rows": [[slot.lateness > 0, *map(written, cells)] for slot, *cells in rows],
    }
