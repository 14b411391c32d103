"""Calling a user's function, and refusing a value that it should never return."""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial, wraps
from typing import Any

import numpy as np

from simcore._arguments import arrays, numbers
from simcore._types import Array, FloatArray

# What a function raises when its argument is not of the form that it was written for.
WRONG_FORM = (TypeError, ValueError, LookupError, AttributeError, AssertionError)
NOT_FINITE = "It must be a finite number."


def require_callable(name: str, value: Any, form: str) -> None:
    """Refuse a value where a function of the given form is needed."""
    if not callable(value):
        fix = "Pass the function itself, without calling it."
        if hasattr(value, "cdf"):
            fix = "Pass one of the distribution's methods, such as its pdf or cdf."
        raise TypeError(f"{name} must be a function {form}, not {value!r:.60}. {fix}")


def can_call(function: Any, /, *args: Any, **kwargs: Any) -> bool:
    """Tell whether these arguments fit a function, as far as its signature shows."""
    if type(function) is partial:  # whose own signature is slow to work out
        return can_call(
            function.func, *function.args, *args, **function.keywords | kwargs
        )
    try:
        inspect.signature(function).bind(*args, **kwargs)
    except TypeError:
        return False
    except ValueError:  # a compiled function may not publish its signature
        pass
    return True


def parameters_of(function: Any) -> Mapping[str, inspect.Parameter]:
    """Return a function's parameters, or none if it does not publish them."""
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}


class OfPoints:
    """A user's function of a point, which we call on an array with one point a row.

    Its value at a point is what it returns for that point alone. It is given all the
    rows together, which is much faster, only if that gives the same values on a few
    of them. Each value has the given `shape`. The function always gets copies.
    """

    def __init__(self, name: str, function: Any, shape: tuple[int, ...] = ()) -> None:
        require_callable(name, function, f"{name}(x)")
        self.name = name
        self.function = function
        self.shape = shape
        self.vectorised: bool | None = None  # until a comparison has decided it

    def __call__(self, *columns: Array) -> Array:
        """Return the value for each row. A further argument also has a row a point."""
        if len(columns[0]) == 0:
            return np.empty((0, *self.shape))
        if hasattr(self.function, "takes_arrays"):
            return np.asarray(self.function(*columns))
        if self.vectorised or (self.vectorised is None and len(columns[0]) > 1):
            with suppress(*WRONG_FORM):
                values = self._shaped(self.together(columns), len(columns[0]))
                if self.vectorised or self._agrees(columns, values):
                    return values
            self.vectorised = False
        return self.one_at_a_time(columns)

    def _agrees(self, columns: Sequence[Array], values: Array) -> bool:
        """Compare some values, the extremes among them, with those of single rows."""
        flat = values.reshape(len(values), -1)[:, 0]
        few = np.unique([0, len(flat) // 2, flat.argmin(), flat.argmax()])
        results = [self.together([column[[i]] for column in columns]) for i in few]
        alone = self._shaped(results, len(few))
        agrees = np.allclose(values[few], alone, rtol=1e-9, atol=0, equal_nan=True)
        if agrees and (values != values[0]).any():  # equal values could hide a mixing
            self.vectorised = True
        return agrees

    def together(self, columns: Sequence[Array]) -> Any:
        """Call the function once, on all the rows."""
        return self.function(*(column.copy() for column in columns))

    def one_at_a_time(self, columns: Sequence[Array]) -> Array:
        """Call the function on each point, or else on an array of just that point."""
        forms = [columns, [column[:, None] for column in columns]]
        if columns[0].shape[1:] == (1,):  # a point with one coordinate is a number too
            forms.insert(0, [columns[0][:, 0], *columns[1:]])
        errors = []
        for form in forms:
            points = zip(*(column.copy() for column in form), strict=True)
            try:
                results = [self.function(*point) for point in points]
                return self._shaped(results, len(columns[0]))
            except WRONG_FORM as error:
                errors.append(error)
        errors[0].add_note(f"Given an array, {self.name} raised {errors[-1]!r}.")
        raise errors[0]

    def _shaped(self, results: Any, n: int) -> Array:
        values = arrays.numeric(f"The result of {self.name}", results)
        if values.shape[:1] != (n,) or values.size != n * math.prod(self.shape):
            wanted = f"shape {self.shape}" if self.shape else "one value"
            raise ValueError(
                f"{self.name} must return {wanted} a point, but for {n:,} points it "
                f"returned shape {values.shape}."
            )
        return values.reshape(n, *self.shape)

    def finite(self, points: Array) -> FloatArray:
        """Return the values as floats, and refuse NaN and infinity."""
        values = self(points).astype(np.float64, copy=False)
        refuse_at(self.name, points, values, ~np.isfinite(values), NOT_FINITE)
        return values

    def nonnegative(self, points: Array) -> FloatArray:
        """Return the values of a density or a rate, which cannot be negative."""
        values = self.finite(points)
        refuse_at(self.name, points, values, values < 0, "It cannot be negative.")
        return values

    def below(self, points: Array, bound: Any, what: str, fix: str) -> FloatArray:
        """Return such values, and refuse any that is above its bound."""
        values = self.nonnegative(points)
        above = values > bound * (1 + numbers.ROUNDING)
        if above.any():
            limit = np.broadcast_to(bound, values.shape)[above.argmax()]
            reason = f"That is above {what}, {limit:.10g}. {fix}"
            refuse_at(self.name, points, values, above, reason)
        return values


def for_arrays(function: Any) -> Any:
    """Mark a function of our own as taking all the rows, so that none is compared."""
    function.takes_arrays = True
    return function


def on_floats(function: Any) -> Any:
    """Make a function get an array of integers as floats, unless it cannot take them.

    In an array of integers a power wraps round, and a fraction that is stored is cut
    off, both in silence. Floats are safe, and where they will not do, as indices, the
    function says so with an error.
    """
    needs_integers = False

    def call(x: Any, *args: Any, **keywords: Any) -> Any:
        nonlocal needs_integers
        whole = isinstance(x, np.ndarray | np.generic) and x.dtype.kind in "iu"
        if whole and not needs_integers:
            with suppress(TypeError, IndexError):
                return function(x.astype(np.float64), *args, **keywords)
        result = function(x, *args, **keywords)
        needs_integers |= whole
        return result

    return wraps(function)(call) if callable(function) else function


def refuse_at(name: str, points: Array, values: Array, bad: Array, reason: str) -> None:
    """Raise an error that gives the first bad point and its value, if there is one."""
    if bad.any():
        i = bad.argmax()
        coordinates = [f"{x:.6g}" for x in np.ravel(points[i])]
        point = ", ".join(coordinates[:20]) + (", ..." if coordinates[20:] else "")
        raise ValueError(f"{name}({point}) is {values[i]:.10g}. {reason}")
