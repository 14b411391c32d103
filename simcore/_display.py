"""How results print and become tables, and how long work shows its progress."""

import math
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from simcore._types import Array

_Item = TypeVar("_Item")
_QUIET_SECONDS = 3  # work that ends sooner shows no progress bar


def with_warnings(headline: str, warnings: Any, withheld: bool = False) -> str:
    """Write a result's headline, with each of its warnings wrapped beneath it."""
    lines = [headline]
    label = "Why" if withheld else "Warning"
    for warning in warnings:
        lines += textwrap.wrap(f"{label}: {warning}", 72, subsequent_indent="  ")
    return "\n".join(lines)


def as_columns(rows: list[list[str]]) -> str:
    """Write a table as text, with names on the left and numbers lined up."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [[name.ljust(first), *map(str.rjust, rest, widths)] for name, *rest in rows]
    return "\n".join(map("  ".join, lines))


def justified(value: float, error: float) -> str:
    """Round `value` at the second significant digit of `error`.

    >>> justified(3.14159, 0.0271), justified(12345.6, 870), justified(1.03e-9, 3e-10)
    ('3.142', '12,350', '1.03e-09')
    """
    if not math.isfinite(value):
        return str(value)
    if error == 0 or not math.isfinite(error):
        return f"{value:,.12g}" if error == 0 else f"{value:,.4g}"
    place = int(f"{error:.1e}".split("e")[1]) - 1  # the power of ten to round at
    rounded = round(value, -place) + 0.0  # adding 0.0 turns -0.0 into 0.0
    scale = max(abs(rounded), error)
    if 1e-4 <= scale < 1e12:
        return f"{rounded:,.{max(0, -place)}f}"
    if rounded == 0:
        return "0"
    digits = math.floor(math.log10(abs(rounded))) - place
    return f"{rounded:.{min(max(digits, 0), 16)}e}"


class Rows:
    """A result with columns, which ``pandas.DataFrame`` takes as they are."""

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns: dict[str, Array] = {}
        for name, value in vars(self).items():
            if isinstance(value, dict):
                columns |= {f"{name}_{key}": array for key, array in value.items()}
            elif isinstance(value, np.ndarray):
                columns[name] = value
        n = len(next(iter(columns.values())))
        lists = {name: a.tolist() for name, a in columns.items() if len(a) == n}
        rows = zip(*lists.values(), strict=True)
        return (dict(zip(lists, row, strict=True)) for row in rows)


def progress(items: Iterable[Any] | None = None, **settings: Any) -> Any:
    """Return a progress bar, which shows only for long work that someone may watch."""
    if "ipykernel" not in sys.modules and not (sys.stderr and sys.stderr.isatty()):
        settings["disable"] = True  # otherwise TQDM_DISABLE decides
    return tqdm(items, **{"delay": _QUIET_SECONDS, "leave": False, **settings})


def watched(items: Iterable[_Item], total: int | None, unit: str) -> Iterator[_Item]:
    """Give the items, and bring in a progress bar once they have taken long.

    Making a bar takes longer than many a short job, so none is made until then.
    """
    rest = iter(items)
    quiet_until = time.monotonic() + _QUIET_SECONDS
    for done, item in enumerate(rest, 1):
        yield item
        if time.monotonic() > quiet_until:
            yield from progress(rest, initial=done, total=total, unit=unit, delay=0)
