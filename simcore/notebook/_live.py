"""An explorer for Jupyter: widgets that run the drawing function for any value."""

import math
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from simcore.notebook._controls import Choice, Control, Slider
from simcore.notebook._frames import Frame, make_frame, paragraph


class LiveExplorer:
    """The widgets of one explorer.

    It updates an Image and an HTML widget. An Output widget, which `interact` uses,
    is slower and can stall a kernel that has no browser attached.
    """

    def __init__(
        self,
        draw: Any,
        description: str,
        controls: dict[str, Control],
        fixed: dict[str, int],
    ) -> None:
        self._draw, self._controls = draw, controls
        self.inputs = {name: _widget(control) for name, control in controls.items()}
        if fixed:
            look = _look("Seed", "17em")
            self.inputs["seed"] = widgets.BoundedIntText(
                fixed["seed"], max=2**53, **look
            )
        # An Image has no alt text, and a tooltip on one breaks it in JupyterLab. So the
        # description goes in a widget of no height, which a screen reader still reads.
        unseen = widgets.Layout(height="0", overflow="hidden")
        alt = widgets.HTML(paragraph(description), layout=unseen)
        self.image = widgets.Image(format="png")
        self.image.layout.max_width = "100%"
        self.text = widgets.HTML(layout=widgets.Layout(max_width="600px"))
        self.text.add_class("jp-RenderedHTMLCommon")  # JupyterLab's style for tables
        frame = self._frame()  # an error here is the author's, and fails the cell
        self._show(frame)
        for widget in self.inputs.values():
            widget.observe(self._update, names="value")
        box = widgets.VBox([*self.inputs.values(), alt, self.image, self.text])
        # The text is what a notebook stores, so nbval checks the first frame's numbers.
        setting = "; ".join(map(repr, controls.values()))
        heading = f"Explorer (run the cell to use it): {description}"
        lines = [heading, setting, frame.text]
        # Written out, since ipywidgets 7 and 8 share no method that gives it.
        view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        self.bundle: dict[str, Any] = {
            "application/vnd.jupyter.widget-view+json": view,
            "text/plain": "\n".join(lines).strip(),
        }

    def _frame(self) -> Frame:
        arguments = {name: widget.value for name, widget in self.inputs.items()}
        for name, control in self._controls.items():
            value = arguments[name]
            if isinstance(control, Choice):
                arguments[name] = control._values[value]
            else:  # a browser sends 0.30000000000000004 for 0.3
                value = float(f"{value:.12g}")
                arguments[name] = round(value) if control._whole else value
        return make_frame(self._draw(**arguments), strict=False)

    def _update(self, _change: Any) -> None:
        try:
            frame = self._frame()
        except Exception as error:
            # Jupyter would hide the traceback in its log, and leave the old picture up.
            reason = str(error) if isinstance(error, ValueError) else repr(error)
            sentence = f"Nothing can be drawn for these values. {reason}"
            frame = Frame(None, paragraph(sentence), sentence)
        self._show(frame)

    def _show(self, frame: Frame) -> None:
        if frame.picture:
            self.image.value = frame.encode("png", compress_level=1)
            self.image.layout.width = f"{frame.width}px"
        self.image.layout.display = None if frame.picture else "none"
        self.text.value = frame.html


def _look(label: str, width: str) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "10em"},
        "layout": widgets.Layout(width=width, max_width="98%"),
    }


def _widget(control: Control) -> Any:
    if isinstance(control, Choice):
        options = [(name, i) for i, name in enumerate(control._names)]
        look = _look(control._label, "28em")
        return widgets.Dropdown(options=options, value=control._start, **look)
    look = _look(control._label, "40em")
    value, low, high = control._values[control._start], control._low, control._high
    if control._log:
        stops = [(f"{stop:,.12g}", stop) for stop in _log_stops(control)]
        return widgets.SelectionSlider(options=stops, value=value, **look)
    kind = widgets.IntSlider if control._whole else widgets.FloatSlider
    places = max(0, -int(Decimal(str(control._step)).as_tuple().exponent))
    look["readout_format"] = "d" if control._whole else f".{places}f"
    return kind(value=value, min=low, max=high, step=control._step, **look)


def _log_stops(slider: Slider) -> list[float]:
    """Choose round numbers a step apart in the logarithm, and add the book's values.

    On a continuous logarithmic slider, a step from a count of 1 would change nothing.
    """
    first, last = (math.log10(x) / slider._step for x in (slider._low, slider._high))
    steps = range(math.ceil(first), math.floor(last) + 1)
    stops = [float(f"{10 ** (k * slider._step):.2g}") for k in steps]
    stops = [round(x) if slider._whole else x for x in stops]
    inside = [x for x in stops if slider._low <= x <= slider._high]
    return sorted({*slider._values, slider._low, slider._high, *inside})
