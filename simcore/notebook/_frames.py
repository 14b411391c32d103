"""A frame: what a drawing function returned, made ready to show."""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass, replace
from html import escape
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from simcore._estimate import Estimate
from simcore.notebook._pictures import Backdrops, draw_figure
from simcore.notebook._tables import NO_MATHS, Table

# With 16 levels of each colour, a plot looks the same and packs to about half the size.
_LEVELS = [17 * round(level / 17) for level in range(256)] * 3


@dataclass(frozen=True)
class Frame:
    """A picture, if any, and the tables and sentences that go below it."""

    picture: Image.Image | None
    html: str
    text: str

    @property
    def width(self) -> int:
        """The picture's width in CSS pixels."""
        return self.picture.width // 2 if self.picture else 0

    def encode(self, kind: str, **options: Any) -> bytes:
        """Return the picture as the bytes of an image file."""
        buffer = io.BytesIO()
        if self.picture:
            self.picture.save(buffer, kind, **options)
        return buffer.getvalue()

    def as_page_html(self, alt: str, *, lazy: bool = False) -> str:
        """Write the frame for the built book, with the picture as a data URI.

        A file that the kernel wrote would be lost when the build's cache is used, so
        the picture travels in the output, and the build moves it to a file. A
        `lazy` picture is fetched only when the reader scrolls near it.
        """
        if self.picture is None:
            return self.html
        coarse = replace(self, picture=self.picture.point(_LEVELS))
        # More effort would take three times as long, to save an eighth of the size.
        # `exact` skips a search for transparent pixels, of which there are none.
        packed = coarse.encode("webp", lossless=True, method=1, quality=0, exact=True)
        data = base64.b64encode(packed)
        return (
            '<button type="button" class="picture" title="Enlarge">'
            f'<img src="data:image/webp;base64,{data.decode()}" alt="{escape(alt)}" '
            f'width="{self.width}" height="{self.picture.height // 2}" '
            f'loading="{"lazy" if lazy else "eager"}"></button>' + self.html
        )


def paragraph(text: str) -> str:
    """Write text as HTML that shows just that text."""
    return f'<p class="simcore-note {NO_MATHS}">{escape(text)}</p>'


def make_frame(
    result: Any, *, strict: bool, backdrops: Backdrops | None = None
) -> Frame:
    """Turn a figure, a table, a sentence, or a tuple of those, into a frame.

    The keywords are those of `draw_figure`.
    """
    figures, html, text = [], [], []
    for part in result if isinstance(result, tuple | list) else [result]:
        if isinstance(part, pd.DataFrame):
            part = Table(part)
        if isinstance(part, Axes | Figure):
            figures.append(part.figure.figure)
        elif isinstance(part, Table):
            html.append(part._repr_html_())
            text.append(repr(part))
        elif isinstance(part, str | Estimate):
            html.append(paragraph(str(part)))
            text.append(str(part))
        else:
            raise TypeError(
                "Only a figure or its axes, a table, an Estimate, a sentence, or a "
                f"tuple of those can be shown; not {part!r:.60}."
                + (" Is a return statement missing?" if part is None else "")
            )
    if len(set(figures)) > 1:
        raise ValueError("Only one figure can be shown at a time. Use panels for more.")
    picture = draw_figure(figures[0], strict, backdrops) if figures else None
    return Frame(picture, "".join(html), "\n".join(text))
