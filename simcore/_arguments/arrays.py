"""Converting an argument that is data: a column, a table, or a list of other things.

A result may share memory with the argument, so a caller must not write to it. In an
error, positions count from 0.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sized, ValuesView
from typing import Any

import numpy as np

from simcore._arguments import labels, numbers
from simcore._display import watched
from simcore._types import Array, BoolArray, FloatArray

_LONGEST_ITERATOR = 10**7
_MASKED = {np.ma.MaskedArray, type(np.ma.masked)}
# What to say about an entry that is not a number, by what its text looks like.
_DATE = r"(\d+|\w+ \d+)[-/., ]+(\d+|\w{3,9})[-/., ]+\d{2,4}([ T].*)?"
_TIME = r"(\d+ days? )?\d+:\d\d.*|[\d.]+ ?(m?s|sec|m|min|h|hour|day).*"
_EXPLANATIONS = {
    r"|<NA>|NaT|None|N/?A|null": "missing. Remove or replace it.",
    r"[-+]?[\d.,]*,[\d.]+": 'text. Read the file with decimal="," or thousands=",".',
    _DATE: f"text. Convert it with pandas.to_datetime. {numbers.CHOOSE_A_UNIT}",
    _TIME: f"text. Convert it with pandas.to_timedelta. {numbers.CHOOSE_A_UNIT}",
}


def numeric(name: str, data: Any) -> Array:
    """Return real numbers of any shape. Booleans and integers keep their type."""
    if type(data) is np.ndarray and data.dtype.kind in "biuf":
        return data
    if isinstance(data, Iterator | ValuesView | Mapping | set):
        data = listed(name, data)
    elif hasattr(data, "toarray"):  # a sparse matrix
        data = data.toarray()
    elif np.ma.is_masked(data):
        data = np.where(np.ma.getmaskarray(data), np.nan, data)
    elif isinstance(data, list | tuple) and _MASKED & set(map(type, data)):
        data = [numeric(name, row) for row in data]  # NumPy would drop their masks
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"The rows of {name} must all have one length.") from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind not in "mMO":  # one text has turned every number into text
        array = np.asarray(data, dtype=object)
    _require_numbers(name, array)
    return array.astype(np.float64)


def _require_numbers(name: str, array: Array) -> None:
    """Refuse any entry that is not a number, and say how to fix it."""
    faults = [(i, x) for i, x in np.ndenumerate(array) if not _is_real(x)]
    if not faults:
        return
    # One "?" in a file turns its whole column into text, so look past "1.5" for it.
    number_as_text = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")
    causes = (fault for fault in faults if not number_as_text.fullmatch(str(fault[1])))
    where, item = next(causes, faults[0])
    found = f"has {item!r:.60} at position {_position(where)}"
    found = found if where else f"is {item!r:.60}"
    raise TypeError(f"{name} {found}, which is {_explanation(item)}")


def _is_real(item: Any) -> bool:
    return numbers.is_number(item) or isinstance(item, np.bool_)


def _explanation(item: Any) -> str:
    if isinstance(item, numbers.TIMES):
        return f"not a real number. {numbers.CHOOSE_A_UNIT}"
    for pattern, explanation in _EXPLANATIONS.items():
        if re.fullmatch(pattern, str(item).strip()):
            return explanation
    if isinstance(item, str):
        return "text. Remove it, or convert it with pandas.to_numeric."
    return "not a real number. Convert or remove it."


def finite(name: str, data: Any) -> FloatArray:
    """Return finite numbers of any shape as floats. One number has no axes."""
    if is_single(data):
        return np.array(numbers.real(name, data))
    array = numeric(name, data)
    values = array.astype(np.float64, copy=False)
    if not np.isfinite(values).all():
        fix = "It is missing or infinite. Remove or replace it."
        refuse_where(name, values, ~np.isfinite(values), fix)
    if array.dtype == np.float32:  # as in `numbers.real`, so that ties stay ties
        scale = 10 ** np.maximum(5 - np.floor(np.log10(abs(values) + 1e-30)), 0)
        decimals = np.round(values * scale) / scale
        return np.where(decimals.astype(np.float32) == array, decimals, values)
    return values


def rows(name: str, data: Any, *, least: int = 1) -> FloatArray:
    """Return a column or a table of finite floats, with `least` along the last axis."""
    if is_single(data):
        raise TypeError(f"{name} must be a list, array or Series, not {data!r:.60}.")
    values = finite(name, data)
    if values.ndim > 2:
        raise ValueError(f"{name} has shape {values.shape}, but may have only 2 axes.")
    return _long_enough(name, values, least)


def column(name: str, data: Any, *, least: int = 1) -> FloatArray:
    """Return `least` or more finite floats. A table of one column will do."""
    values = rows(name, data, least=0)
    if values.shape[1:] not in [(), (1,)]:
        raise ValueError(
            f"{name} must be one column of numbers, but has shape {values.shape}. "
            "Pass the column that you mean."
        )
    return _long_enough(name, values.reshape(-1), least)


def table(name: str, data: Any, *, least: int = 1) -> FloatArray:
    """Return a table of finite floats, with `least` or more columns."""
    values = rows(name, data, least=least)
    if values.ndim != 2:
        raise ValueError(f"{name} must be a table, but has shape {values.shape}.")
    return values


def _long_enough(name: str, values: FloatArray, least: int) -> FloatArray:
    if values.shape[-1] < least:
        found = f"has {values.shape[-1]}" if values.size else "is empty"
        noun = "value" if least == 1 else "values"
        raise ValueError(f"{name} needs at least {least} {noun}, but {found}.")
    return values


def paired(fix: str, least: int = 1, /, **given: Any) -> list[FloatArray]:
    """Return columns whose values belong together, row by row."""
    matched = labels.all_matched(given)
    columns = {name: column(name, data, least=least) for name, data in matched.items()}
    same_length(fix, **columns)
    return list(columns.values())


def one_or_each(name: str, data: Any, count: int, each: str) -> FloatArray:
    """Return `count` floats, given one number for all or one for `each`."""
    if is_single(data):
        return np.full(count, numbers.real(name, data))
    return np.array(listed(name, column(name, data), count, each))


def durations(name: str, data: Any, *, least: int = 1) -> FloatArray:
    """Return lengths of time, which may be zero but not negative."""
    values = column(name, data, least=least)
    refuse_negative(name, values, "A length of time")
    return values


def times(data: Any, horizon: float) -> FloatArray:
    """Return the times at which to look at a run."""
    values = column("times", data, least=0)
    outside = (values < 0) | (values > horizon * (1 + 1e-15))  # 3 * 0.1 is above 0.3
    refuse_where("times", values, outside, f"The run covers 0 to {horizon:g}.")
    return np.minimum(values, horizon)


def edges(name: str, data: Any) -> FloatArray:
    """Return a copy of the increasing ends of some bins or steps."""
    values = column(name, data, least=2).copy()
    rise = np.diff(values, prepend=-np.inf)
    refuse_where(name, values, rise <= 0, "Edges must increase.")
    return values


def probabilities(name: str, weights: Any, outcomes: Any = None) -> FloatArray:
    """Return weights, scaled to add up to 1.

    They are those of the outcomes 0, 1, ..., unless `outcomes` has labels of its own.
    """
    if labels.of(outcomes) is None:
        labels.require_numbering(name, weights)
    values = column(name, weights)
    refuse_negative(name, values, "A weight")
    if not values.any():
        raise ValueError(f"{name} has only zeros. At least one must be above 0.")
    return values / float(values.sum())


def square(name: str, matrix: Any) -> FloatArray:
    """Return a square table. Labelled columns are put in the order of the rows."""
    values = table(name, matrix)
    if values.shape[0] != values.shape[1]:
        raise ValueError(f"{name} must be square, but has shape {values.shape}.")
    return values[:, labels.column_order(name, matrix)]


def corners(low: Any, high: Any) -> tuple[FloatArray, FloatArray]:
    """Return a box's lowest and highest corners, as arrays of one shape."""
    if is_single(low) or is_single(high):
        start, end = np.broadcast_arrays(finite("low", low), finite("high", high))
    else:
        start, end = paired("", low=low, high=high)
    if start.ndim > 1 or not np.all(start < end):
        raise ValueError(f"low must be below high on each axis, not {start} and {end}.")
    return start, end


def is_single(value: Any) -> bool:
    """Tell one value from a list of them, without using up an iterator."""
    return isinstance(value, (float, int, str)) or not np.iterable(value)


def listed(name: str, items: Any, count: Any = None, each: str = "") -> list[Any]:
    """Return things that come in an order. If `count` is given, one for `each`."""
    # A dict would give its keys, and a DataFrame its headings.
    if isinstance(items, Mapping):
        raise TypeError(f"{name} must be a list. Pass list({name}.values()).")
    if isinstance(items, set) or hasattr(items, "columns") or is_single(items):
        raise TypeError(f"{name} must be a list, array or Series, not {items!r:.60}.")
    found = list(itertools.islice(items, _LONGEST_ITERATOR + 1))
    if len(found) > _LONGEST_ITERATOR:
        raise ValueError(
            f"{name} gave over {_LONGEST_ITERATOR:,} values, and may never end. Take "
            "those that you need, with numpy.fromiter."
        )
    if count is not None and len(found) != count:
        raise ValueError(
            f"{name} must be a list of {count}, one for each {each}; not {len(found)}."
        )
    return found


def one_or_more(name: str, items: Any) -> list[Any]:
    """Return a list of things, given a list or just one of them."""
    return [items] if is_single(items) else listed(name, items)


def named(name: str, items: Any, *, or_list: bool = False) -> dict[Any, Any]:
    """Return one or more named things. With `or_list`, positions may be the names."""
    if or_list and not hasattr(items, "items") and not is_single(items):
        items = dict(enumerate(listed(name, items)))
    if not hasattr(items, "items") or len(items) == 0:
        wanted = "a dict or list" if or_list else "a dict"
        raise TypeError(
            f"{name} must be {wanted} that is not empty, not {items!r:.60}."
        )
    return dict(items.items())


def same_length(fix: str, /, **columns: Sized) -> None:
    """Refuse columns that are not all as long as the first."""
    (first, n), *others = ((name, len(column)) for name, column in columns.items())
    for name, length in others:
        if length != n:
            message = f"{first} has {n:,} values, but {name} has {length:,}. {fix}"
            raise ValueError(message.strip())


def require_whole(name: str, values: FloatArray, least: int, most: int) -> None:
    """Refuse any value but the whole numbers in a range."""
    bad = (values < least) | (values > most) | (values != np.floor(values))
    allowed = "0 or 1" if most == 1 else f"a whole number from {least:,} to {most:,}"
    refuse_where(name, values, bad, f"It must be {allowed}.")


def no_overflow(draws: FloatArray, **parameters: float) -> FloatArray:
    """Return the draws, unless the parameters have made one of them overflow."""
    if not np.isfinite(draws).all():
        given = " and ".join(f"{name}={value:g}" for name, value in parameters.items())
        raise ValueError(
            f"With {given}, a draw is too large for a float. Check what each "
            "parameter means, and its units."
        )
    return draws


def refuse_where(name: str, values: Array, bad: BoolArray, fix: str) -> None:
    """Raise an error that gives the first bad value and its position, if any."""
    if bad.any():
        where = _position(np.unravel_index(bad.argmax(), bad.shape))
        raise ValueError(f"{name} has {values[where]} at position {where}. {fix}")


def refuse_negative(name: str, values: Array, what: str) -> None:
    """Refuse a value below 0. `what` says what each value is, as in "A rate"."""
    refuse_where(name, values, values < 0, f"{what} cannot be negative.")


def _position(index: tuple[Any, ...]) -> int | tuple[int, ...]:
    return int(index[0]) if len(index) == 1 else tuple(map(int, index))


def block_sizes(count: int, width: int, values: int = 2**16) -> Iterator[int]:
    """Cut `count` rows of this width into blocks that stay in the processor's cache.

    If working through them takes long, a progress bar shows.
    """
    size = max(1, values // width)
    starts = range(0, count, size)
    return watched((min(size, count - done) for done in starts), len(starts), "block")
