"""An explorer on the page: a still for when there is no kernel, and the live widget over it."""

import gc
import html
import math
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol

import anywidget
import traitlets
from IPython.display import display

from swipt_edu._base.restart import explain_forgotten_names
from swipt_edu._base.running_cell import running_cell
from swipt_edu._base.tables import markup
from swipt_edu.plots.output import css_class, css_width, display_png
from swipt_edu.widgets.controls import Control
from swipt_edu.widgets.export import MEDIA_TYPES
from swipt_edu.widgets.live_figure import LiveFigure
from swipt_edu.widgets.reading import Reading

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
RESET = ""  # in a request, in place of a control's name

# This rule is saved with the notebook. It hides the widget's output unless a live widget is in
# it, and so hides the "model not found" that JupyterLab would show the next day.
STILL = """<div class="swipt-still {name}" data-title="{title}"><style>
.jp-OutputArea-child:has(.swipt-still) + .jp-OutputArea-child:not(:has(.swipt-live))
  {{display:none}}
.swipt-still span {{display:inline-block}}
</style><p class="swipt-settings"><b>{title}.</b> {settings}</p>{{image}}<div>{readout}</div>
<p class="swipt-hint"><em>This is a still picture. Run this cell to move the sliders.{loss}</em></p>
</div>"""
LOSS = (
    " That starts afresh: the notebook does not keep your settings, or any data that you gave it."
)


class Shown(Protocol):
    """What a view needs of an explorer."""

    title: ClassVar[str]
    alt: ClassVar[str]
    controls: dict[str, Control[Any]]
    _watchers: list[Callable[[], None]]
    _readings: dict[str, Reading]
    settings: dict[str, Any]
    _opening: dict[str, Any]

    @property
    def _live(self) -> LiveFigure: ...
    def set(self, **settings: Any) -> None: ...
    def reset(self) -> None: ...
    def _in_use(self) -> dict[str, Any]: ...
    def _in_words(self) -> list[tuple[str, str]]: ...
    def _export(self, kind: str) -> bytes: ...
    def _unwatch(self, watcher: Callable[[], None]) -> None: ...


class View(anywidget.AnyWidget):  # type: ignore[misc]
    """One display of an explorer. Its other half is view.js.

    A frame holds the picture, the read-out and the controls' values, so they cannot disagree.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    page = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)

    def __init__(self, explorer: Shown, cell: str = "") -> None:
        self._explorer = explorer
        self._in_still: dict[str, Any] = {}
        self._is_answering = False
        frame = self._frame()
        page = {
            "title": explorer.title,
            "alt": explorer.alt,
            "width": css_width(explorer._live.figure),
            "look": css_class(explorer._live.figure),
            "cell": cell,
            "opening": frame["values"],
            "still": f"swipt-still-{uuid.uuid4().hex[:8]}",
            "exports": list(MEDIA_TYPES),
            "controls": [
                control.for_page() | {"markup": markup(control.label)}
                for control in explorer.controls.values()
            ],
        }
        super().__init__(page=page, frame=frame)
        explorer._watchers.append(self._refresh)
        self.on_msg(View.answer)

    def answer(self, request: dict[str, Any], files: list[Any]) -> None:
        """Jupyter would hide an exception in its log, so the reason goes to the page instead."""
        if "export" in request:
            self._send_file(request["id"], request["export"])
            return
        if "at_rest" in request:
            if self._in_still != self._explorer.settings:
                self.show_still(update=True)
            return
        refusal, contents = "", iter(files)
        self._is_answering = True
        for name, value, has_file in request["changes"]:
            try:
                if name == RESET:
                    self._explorer.reset()
                else:
                    setting = (value, bytes(next(contents))) if has_file else value
                    self._explorer.set(**{name: setting})
            except Exception as error:
                label = "Reset" if name == RESET else self._explorer.controls[name].label
                reason = str(error).replace(f"{name} is ", "it is ", 1)
                refusal = f"{label} was not changed: {reason}"
        self._is_answering = False
        self.frame = self._frame(request["id"], refusal, request.get("width") or math.inf)

    def show_still(self, update: bool = False) -> None:
        """The notebook saves this, so it follows the controls whenever they come to rest."""
        explorer, name = self._explorer, self.page["still"]
        self._in_still = dict(explorer.settings)
        still = STILL.format(
            name=name,
            title=html.escape(explorer.title),
            settings=" · ".join(_entries(explorer._in_words())),
            readout=_readout(explorer, " · "),
            loss=LOSS * (explorer.settings != explorer._opening),
        )
        live = explorer._live
        display_png(live.png(), live.figure, explorer.alt, still, display_id=name, update=update)

    def close(self) -> None:
        """ipywidgets keeps every widget, and its layout, until it is closed."""
        if self.comm is not None:
            self._explorer._unwatch(self._refresh)
            for blank in ({"jpeg": None}, {}):  # The page keeps a closed widget's last two values.
                self.frame = blank
            self.layout.close()
        super().close()

    def __del__(self) -> None:
        """An open widget is collected only as Python exits, when there is no page to tell."""

    def _refresh(self) -> None:
        if not self._is_answering:
            self.frame = self._frame()

    def _frame(
        self, answers: str = "", refusal: str = "", width: float = math.inf
    ) -> dict[str, Any]:
        explorer = self._explorer
        in_use = explorer._in_use()
        return {
            "answers": answers,
            "refusal": refusal,
            "jpeg": explorer._live.jpeg(width),
            "readout": _readout(explorer, " "),
            "values": {
                name: control.value_for_page(in_use[name]) if name in in_use else None
                for name, control in explorer.controls.items()
            },
        }

    def _send_file(self, request: str, kind: str) -> None:
        """The page saves it, so that the file reaches the user's computer even from a server."""
        name = f"{type(self._explorer).__name__}.{kind}"
        try:
            content = self._explorer._export(kind)
        except Exception as error:
            self.send({"id": request, "refusal": f"{name} was not saved: {error}"})
        else:
            self.send({"id": request, "name": name, "type": MEDIA_TYPES[kind]}, [content])


def _entries(pairs: Iterable[tuple[str, str]]) -> list[str]:
    return [f"<span>{markup(a)}: <b>{markup(b)}</b></span>" for a, b in pairs]


def _readout(explorer: Shown, between: str) -> str:
    readings = explorer._readings.values()
    loose = _entries((each.label, str(each)) for each in readings if not each.row)
    return between.join(loose) + _table([each for each in readings if each.row])


def _table(readings: list[Reading]) -> str:
    rows: dict[str, dict[str, str]] = {}
    for each in readings:
        rows.setdefault(each.row, {})[each.label] = str(each)
    labels = dict.fromkeys(each.label for each in readings)
    lines = ["<td></td>" + "".join(f"<th>{markup(label)}</th>" for label in labels)]
    for row, cells in rows.items():
        values = "".join(f"<td>{markup(cells.get(label, ''))}</td>" for label in labels)
        lines.append(f'<th scope="row">{markup(row)}</th>{values}')
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>" if rows else ""


class _Run(NamedTuple):
    """One run of a cell, and what it showed."""

    message: str
    views: list[View]


_last_run_of: dict[str, _Run] = {}


def _view_for(explorer: Shown) -> View:
    """A new view. What the running cell showed last time is closed."""
    cell, message, _ = running_cell()
    view = View(explorer, cell)
    if cell:  # With no id, a second run cannot be told from another cell.
        run = _Run(message, [])
        if (last := _last_run_of.setdefault(cell, run)).message != run.message:
            _last_run_of[cell] = run
            while last.views:
                last.views.pop().close()
            gc.collect()  # A figure is full of cycles, and Python cannot see its pixels' size.
        _last_run_of[cell].views.append(view)
    return view


def show_live(explorer: Shown) -> None:
    explain_forgotten_names()  # After a restart, an explorer is often the first cell to be run.
    view = _view_for(explorer)
    view.show_still()
    data, metadata = view._repr_mimebundle_()
    display({WIDGET_VIEW: data[WIDGET_VIEW], "text/plain": ""}, metadata=metadata, raw=True)
