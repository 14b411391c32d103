"""Showing an algorithm from its real source, so that the text cannot drift from it."""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
from typing import Any

from IPython.display import display

__all__ = ["show_source"]


def _listing(code: Any) -> str:
    """Return the source, with each docstring cut to its first paragraph."""
    try:
        source = textwrap.dedent(inspect.getsource(getattr(code, "fget", code)))
    except (TypeError, OSError):
        raise TypeError(
            "show_source needs a function, method or class that is written in Python; "
            f"not {code!r:.60}."
        ) from None
    lines = source.rstrip().splitlines()
    docstrings = [
        (node.body[0], text)
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef | ast.ClassDef)
        and (text := ast.get_docstring(node))
        and "\n\n" in text
    ]
    for node, text in sorted(docstrings, key=lambda pair: -pair[0].lineno):
        summary = '"""' + text.split("\n\n")[0] + '"""'
        short = textwrap.indent(summary, " " * node.col_offset)
        lines[node.lineno - 1 : node.end_lineno] = short.splitlines()
    return "\n".join(lines)


def show_source(code: Any, /, *more: Any) -> None:
    """Show the source of functions, methods or classes, without their reference docs.

    Parameters
    ----------
    code, *more : function, method or class
        What to show.

    Examples
    --------
    >>> from simcore.rng import LCG
    >>> show_source(LCG.step)  # doctest: +ELLIPSIS
    {...self.state = (self.a * self.state + self.c) % self.m...}
    """
    codes = (code, *more)
    source = "\n\n\n".join(map(_listing, codes))
    # A fence longer than any run of backticks inside cannot be closed early.
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", source))])
    names = ", ".join(getattr(c, "fget", c).__qualname__ for c in codes)
    markdown = f"{fence}python\n{source}\n{fence}"
    display({"text/markdown": markdown, "text/plain": f"Source of {names}"}, raw=True)
