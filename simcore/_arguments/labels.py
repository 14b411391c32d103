"""The pandas labels of an argument, which are never ignored.

The same labels in another order are matched, and labels that differ are refused. An
argument without labels is taken by position. This module does not import pandas.
"""

import itertools
import re
from typing import Any

import numpy as np


def of(data: Any) -> Any:
    """Return the labels of the rows, or None. An index is its own labels."""
    index = data.index if hasattr(data, "iloc") else data
    return index if hasattr(index, "get_indexer") else None


def matched(name: str, data: Any, other: Any) -> Any:
    """Put the rows of `data` in the order of `other`, if both have labels."""
    if not hasattr(data, "iloc") or of(other) is None:
        return data
    return data.iloc[_order(name, data.index, of(other), "the data that it goes with")]


def all_matched(given: dict[str, Any]) -> dict[str, Any]:
    """Put several arguments in the order of the first that has labels."""
    first = next((data for data in given.values() if hasattr(data, "iloc")), None)
    return {name: matched(name, data, first) for name, data in given.items()}


def column_order(name: str, matrix: Any) -> Any:
    """Return what puts the columns of a square table in the order of its rows."""
    if not hasattr(matrix, "columns"):
        return slice(None)
    # A file's headings are read as text, even where its row labels are numbers.
    rows, columns = matrix.index.map(str), matrix.columns.map(str)
    one_side_only = is_default(matrix.index) or is_default(matrix.columns)
    if one_side_only and not rows.isin(columns).any():
        return slice(None)
    return _order(name, columns, rows, "its own rows")


def is_default(index: Any) -> bool:
    """Tell whether these are just the row numbers that pandas supplies."""
    return index.name is None and getattr(index, "step", 0) == 1 and index.start == 0


def _order(name: str, found: Any, wanted: Any, other: str) -> Any:
    if found.equals(wanted):
        return slice(None)
    fix = f"Give both the same labels or, to match by position, pass {name}.to_numpy()."
    extra = [*found[~found.isin(wanted)], *wanted[~wanted.isin(found)]]
    if extra:
        raise ValueError(
            f"{name} has other labels than {other}: only one has {extra[0]!r}. {fix}"
        )
    if not (found.is_unique and wanted.is_unique):
        raise ValueError(
            f"{name} has repeated labels, in another order than {other}. {fix}"
        )
    return found.get_indexer(wanted)


def require_numbering(name: str, data: Any) -> None:
    """Refuse numbers as labels of outcomes or states, unless they count up in ones."""
    index = of(data)
    if index is not None and index.dtype.kind in "biu":
        steps = np.diff(np.asarray(index, dtype=int))
        _refuse_steps(name, index, steps != 1)


def require_order(name: str, data: Any) -> None:
    """Refuse labels of periods that go backwards, as 10, 9 or "9:30", "9:00" do."""
    index = of(data)
    if index is None:
        return
    keys = index.codes if hasattr(index, "categories") else index
    if all(isinstance(key, str) for key in keys):
        keys = [list(map(float, re.findall(r"\d+\.?\d*", key))) for key in keys]
    _refuse_steps(name, index, [b < a for a, b in itertools.pairwise(keys)])


def _refuse_steps(name: str, index: Any, bad: Any) -> None:
    if any(bad):
        i = np.argmax(bad)
        raise ValueError(
            f"{name} is read by position, but its label {index[i + 1]} comes straight "
            f"after {index[i]}. Put the labels in order, with sort_index or reindex. "
            f"To keep the order as it is, pass {name}.to_numpy()."
        )
