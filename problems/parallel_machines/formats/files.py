"""Reads any instance file, whose format is recognised by its content."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats import literature, settings
from mobench.problems.parallel_machines.formats.due_dates import draw_due_dates
from mobench.problems.parallel_machines.formats.json_file import json_fields
from mobench.problems.parallel_machines.formats.limits import MOST_BYTES
from mobench.problems.parallel_machines.formats.options import InputOptions, Reading
from mobench.problems.parallel_machines.formats.order_book import read_order_book
from mobench.problems.parallel_machines.formats.places import within
from mobench.problems.parallel_machines.instance import Instance
from mobench.search import parameters
from mobench.tables import is_workbook, tables_in
from mobench.text_files import decode, read_bytes

_DUE_RANGE, _DUE_SEED = 0.6, 1


def read_instance(path: Path, options: InputOptions) -> Reading:
    options = settings.checked(options)
    reading = _read(path, read_bytes(path, MOST_BYTES), options)
    if options.tardiness_factor is None:
        return reading
    with within(path):
        return _with_due_dates(reading, options.tardiness_factor, options)


def _read(path: Path, content: bytes, options: InputOptions) -> Reading:
    named = options.encoding
    text = "" if is_workbook(content) else decode(path, content, legacy=True, encoding=named)[0]
    if recognised := literature.recognise(text):
        authors, read = recognised
        kind, lines = f"the format of {authors}", literature.Lines(text)
        with within(f"{path}, in {kind}"):
            fields = read(lines)
            lines.end()
    elif text.lstrip().startswith("{") or (
        path.suffix.lower() == ".json" and not is_workbook(content)
    ):
        kind, text = "JSON", decode(path, content, encoding=named)[0]
        with within(path):
            fields = json_fields(text)
    else:
        return read_order_book(tables_in(path, content, named), options)
    with within(path):
        return Reading(_instance(path, fields, options), settings.clock_of(options), kind=kind)


def _instance(path: Path, fields: dict[str, Any], options: InputOptions) -> Instance:
    for name in ("setups", "sheet", "setups_sheet"):
        if getattr(options, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} is for order books; leave it out")
    instance = Instance(**{"name": path.stem, **fields})
    if options.machines not in (None, instance.machines):
        if not instance.identical:
            raise InputError(
                f"it has times for each of {instance.machines} machines, "
                f"but --machines is {options.machines}; leave that out"
            )
        instance.machines = options.machines or instance.machines
    return instance


def _with_due_dates(reading: Reading, factor: float, options: InputOptions) -> Reading:
    if reading.instance.due is not None:
        raise InputError("it has due dates of its own; leave --tardiness-factor out")
    factor = parameters.share("--tardiness-factor", factor)
    spread = _DUE_RANGE if options.due_range is None else options.due_range
    seed = _DUE_SEED if options.due_seed is None else options.due_seed
    rng = np.random.default_rng(parameters.count("--due-seed", seed, least=0))
    due = draw_due_dates(reading.instance, factor, parameters.share("--due-range", spread), rng)
    note = f"due dates drawn with tardiness factor {factor:g}, range {spread:g} and seed {seed}"
    instance = reading.instance.with_due(due)
    return dataclasses.replace(reading, instance=instance, notes=[*reading.notes, note])
