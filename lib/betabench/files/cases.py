"""Running a model on each row of a user's table."""

import csv
import io
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from betabench import checks
from betabench.checks import Array
from betabench.errors import InputError
from betabench.files.tables import Table, as_text
from betabench.models import Evaluation, Input, Model
from betabench.results import Remarks


@dataclass(frozen=True)
class EvaluatedTable:
    """The table's own columns, then the model's outputs, `status` and `message`."""

    table: Table
    inputs: dict[str, Array]
    result: Evaluation
    notes: list[str]

    def columns(self) -> dict[str, list[Any]]:
        added = self.result.columns()
        columns: dict[str, list[Any]] = {}
        read = {self.table.find(name): values for name, values in self.inputs.items()}
        for index, header in enumerate(self.table.headers):
            # A column named like an output is kept under another name, never overwritten.
            while header in added or header in columns:
                header = f"{header}_in"
            cells: list[Any] = [as_text(row[index]) for row in self.table.rows]
            if index in read:  # numbers go out with a decimal point, however they came in
                cells = [
                    c if np.isnan(x) else x
                    for c, x in zip(cells, read[index].tolist(), strict=True)
                ]
            columns[header] = cells
        for name, values in added.items():
            columns[name] = [None if value != value else value for value in values.tolist()]
        return columns

    def to_csv(self) -> str:
        columns, text = self.columns(), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(columns)
        for row in zip(*columns.values(), strict=True):
            writer.writerow(as_text(cell) if isinstance(cell, float) else cell for cell in row)
        return text.getvalue()


def evaluate_table(model: Model, table: Table) -> EvaluatedTable:
    """Every row stays, in order. One that cannot be evaluated is `failed`, with its reason."""
    missing = [i.name for i in model.inputs if i.default is None and table.find(i.name) is None]
    if missing:
        found = checks.shorten(", ".join(table.headers), 300)
        raise InputError(
            f"{table.source}: {model.name} needs the column {', '.join(missing)}; found {found}"
        )
    unread = Remarks((len(table.rows),))
    given = {
        item.name: _column(table, item, unread)
        for item in model.inputs
        if table.find(item.name) is not None
    }
    numeric = {name: values for name, values in given.items() if values.dtype.kind == "f"}
    defaults = {item.name: item.default for item in model.inputs if item.default is not None}
    for name in numeric.keys() & defaults.keys():
        given[name] = np.where(np.isnan(given[name]), defaults[name], given[name])

    result = model(**given)
    unread.adopt(result)
    outputs = {name: unread.blank(values) for name, values in result.outputs.items()}
    refused = result.bad_input | (unread.message != result.message)
    evaluation = Evaluation(outputs=outputs, bad_input=refused, **unread.fields())
    return EvaluatedTable(table, numeric, evaluation, _near_misses(model, table))


def _near_misses(model: Model, table: Table) -> list[str]:
    """A misspelt optional column would pass through, and its default be used unnoticed."""
    taken = {table.find(item.name) for item in model.inputs}
    others = [h.casefold() for index, h in enumerate(table.headers) if index not in taken]
    others = [header for header in others if header not in model.outputs]
    return [
        f"{table.source}: the column {close!r} is only passed through; did you mean {item.name!r}?"
        for item in model.inputs
        if table.find(item.name) is None
        for close in get_close_matches(item.name, others, n=1, cutoff=0.8)
    ]


def _beside(table: Table, name: str) -> str:
    """The file of that name beside the table if there is one, and else the name."""
    with suppress(OSError):
        if (near := Path(table.source).parent / name).is_file():
            return str(near)
    return name


def _column(table: Table, item: Input, unread: Remarks) -> Array:
    texts = table.texts(item.name)
    if item.default is None:
        unread.fail([not text for text in texts], f"{item.name} is blank")
    if item.is_path:
        return np.array([_beside(table, text) for text in texts], dtype=object)
    if item.options:
        # Shortened, because NumPy pads every cell to the length of the longest.
        return np.array([checks.shorten(text) or item.default or "" for text in texts])
    values, faults = table.numbers(item.name)
    causes = np.array([faults.get(row, "") for row in range(len(texts))], dtype=object)
    unread.fail(causes != "", "{cause}", cause=causes)
    return values
