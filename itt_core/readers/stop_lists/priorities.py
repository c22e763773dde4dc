"""The priority of each row of a stop list, which files give as numbers, ranks, classes or words."""

import math
import re

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers.cells.numbers import number
from itt_core.readers.cells.text import plain, says_nothing
from itt_core.readers.tables.form import Form
from itt_core.readers.vocabulary import cell_means, words

# Classes of priority, of which the first is the most urgent.
_CLASSES = {"a": 3, "b": 2, "c": 1, "d": 0, "p0": 4, "p1": 3, "p2": 2, "p3": 1, "p4": 0}
# In `1 - High`, the word says which way the numbers run.
_NUMBER_BEFORE_WORD = re.compile(r"^p?\d\W+(?=[^\W\d])")


def priorities(form: Form, is_interactive: bool) -> list[int | None]:
    """Each row's priority, of which the highest is the most urgent."""
    if "priority_rank" in form.columns.headers:
        return _from_ranks(form)
    cells = {plain(cell) for cell in form.texts("priority") if not says_nothing(cell)}
    if cells <= _CLASSES.keys() and cells - {"c", "d"}:
        return form.parsed("priority", lambda cell: _CLASSES[plain(cell)])
    if len(cells) > 1 and all(map(str.isdecimal, cells)) and cells != {"0", "1"}:
        _settle_direction(form, sorted(map(int, cells)), is_interactive)
    return form.parsed("priority", _priority)


def _settle_direction(form: Form, numbers: list[int], is_interactive: bool) -> None:
    """Many systems count from 1 for the most urgent, so numbers alone raise a question.

    The clean form's column does not. Scripts may also spell its header as `Prio` or
    `Priority (1-5)`.
    """
    header, chosen = form.columns.headers["priority"], form.options.columns
    if "priority" in dict(chosen):
        return
    is_clean = header == "priority" if is_interactive else len(words(header.split("(")[0])) == 1
    if not is_clean:
        raise AmbiguousInputError(
            f"{form.name}, column {header}: which is the most urgent, "
            f"{numbers[0]} or {numbers[-1]}?",
            "columns",
            {
                f"{numbers[0]} is the most urgent": (*chosen, ("priority_rank", header)),
                f"{numbers[-1]} is the most urgent": (*chosen, ("priority", header)),
            },
        )
    form.notes.append(
        f"In {header}, {numbers[-1]} was taken as the most urgent. If {numbers[0]} is, name the "
        "column priority_rank, or give it that role."
    )


def _from_ranks(form: Form) -> list[int | None]:
    """The last rank gets the usual priority, as does a row with none."""
    ranks = form.parsed("priority_rank", _rank)
    given = [rank for rank in ranks if rank is not None] or [1]
    last = max(*given, min(given) + 1)
    return [None if rank is None else last - rank + 1 for rank in ranks]


def _rank(cell: str) -> int:
    if not (number(cell) >= 0 and number(cell).is_integer()):
        raise InputError(f"'{cell}' is no rank. Give a whole number, lowest for the most urgent.")
    return int(number(cell))


def _priority(cell: str) -> int | None:
    """A whole number, a word such as express, or yes for an order that has priority."""
    if (value := number(cell)) >= 0 and value.is_integer():
        return int(value)
    word = _NUMBER_BEFORE_WORD.sub("", plain(cell))
    if levels := [level for level in range(4) if cell_means(word, f"priority_{level}")]:
        return levels[0]
    if cell_means(cell, "depot"):
        return None
    if math.isnan(value) and cell_means(cell, "yes", "not"):
        return 1 + cell_means(cell, "yes")
    raise InputError(
        f"'{cell}' is no priority. Give a whole number, higher for more urgent, or a word such as "
        "low, standard, express or urgent."
    )
