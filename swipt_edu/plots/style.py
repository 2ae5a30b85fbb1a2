"""One look for the whole course. It leaves Matplotlib's global settings alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from swipt_edu._base import validate

CSS_DPI = 96
PIXEL_RATIO = 2  # sharp on a high-density screen
WIDTH = 8.4  # inches: 806 CSS pixels, which fits JupyterLab in a 1280-pixel window
PAPER_WIDTHS = {"column": 3.5, "page": 7.16}  # inches: one and two columns of an IEEE paper
PAPER_TYPE_SIZE = 8  # points
ENERGY_UNITS = {"J": 1.0, "mJ": 1e-3, "µJ": 1e-6, "nJ": 1e-9, "pJ": 1e-12}

RATE_LABEL = "Rate R (bit/s/Hz)"
ENERGY_LABEL = "Required energy Q (mJ)"

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "grey": "#767676",
    "ink": "#222222",
}
COLOURS |= {"energy": COLOURS["orange"], "information": COLOURS["sky"]}

_SCHEMES: dict[str, tuple[str, str, Any]] = {
    "joint": ("joint (optimal)", "blue", "-"),
    "time_switching": ("time switching", "red", "--"),
    "static_splitting": ("static splitting", "green", "-."),
    "on_off": ("on-off splitting", "purple", (0, (5, 1, 1, 1, 1, 1))),
    "time_switching_fixed_power": ("time switching, fixed power", "grey", ":"),
}


class _Figure(Figure):
    type_size: float | None = None

    def savefig(self, *arguments: Any, **options: Any) -> None:
        # Matplotlib's default is Type 3 fonts, which IEEE refuses. 42 is TrueType.
        with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)


def scheme_style(scheme: str, **changes: Any) -> dict[str, Any]:
    """The label, colour and line style that a scheme keeps throughout the course.

    Parameters
    ----------
    scheme : str
        One of `swipt_edu.SCHEMES`.
    **changes
        Keywords of Matplotlib's `plot` to add or replace.

    Returns
    -------
    dict
        Keywords for `plot`.

    Examples
    --------
    >>> scheme_style("time_switching")["linestyle"]
    '--'
    """
    label, colour, line = _SCHEMES[validate.one_of("scheme", scheme, _SCHEMES)]
    return {"label": label, "color": COLOURS[colour], "linestyle": line, "linewidth": 2.2} | changes


def new_figure(
    columns: int = 1,
    rows: int = 1,
    *,
    height: float = 3.3,
    width: float | str = WIDTH,
    width_ratios: Sequence[float] | None = None,
) -> tuple[Figure, list[Axes]]:
    """A figure in the course's look, which pyplot does not track.

    Its `savefig` embeds TrueType fonts in a PDF or EPS file, never Type 3.

    Parameters
    ----------
    columns, rows : int, default 1
        The grid of panels.
    height : float
        The height in inches.
    width : float or {"column", "page"}
        The width in inches; or that of one or two columns of an IEEE paper, with 8-point labels.
    width_ratios : sequence of float, optional
        The columns' relative widths.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    axes : list of matplotlib.axes.Axes
        Its panels, row by row.

    Examples
    --------
    >>> figure, axes = new_figure(columns=2)
    >>> len(axes)
    2
    """
    inches = (
        PAPER_WIDTHS[validate.one_of("width", width, PAPER_WIDTHS)]
        if isinstance(width, str)
        else width
    )
    figure = _Figure(
        (inches, height), CSS_DPI * PIXEL_RATIO, facecolor="white", layout="constrained"
    )
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, columns, squeeze=False, width_ratios=width_ratios).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e8e8e8", linewidth=0.7)
        panel.set_axisbelow(True)
        if isinstance(width, str):
            figure.type_size = PAPER_TYPE_SIZE
            panel.tick_params(labelsize=PAPER_TYPE_SIZE)
            for axis in (panel.xaxis, panel.yaxis):
                axis.label.set_fontsize(PAPER_TYPE_SIZE)
    return figure, axes


def legend_below(figure: Figure, columns: int = 4) -> None:
    """Put one legend under all the panels, where no curve can run into it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        A figure from `new_figure`.
    columns : int, default 4
        Entries in a row.

    Examples
    --------
    >>> from swipt_edu import plots
    >>> figure, (axes,) = plots.new_figure()
    >>> _ = axes.plot([0, 1], label="rate")
    >>> plots.legend_below(figure)
    >>> len(figure.legends)
    1
    """
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        handles=list(entries.values()),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=2.8,
        fontsize=getattr(figure, "type_size", None),
    )


def notice(axes: Axes, text: str, y: float = 0.5, x: float = 0.5) -> None:
    """Say on the plot that a setting is infeasible, and what would be feasible.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    text : str
        The message.
    y, x : float, default 0.5
        Where its centre is, as shares of the panel's height and width.

    Examples
    --------
    >>> from swipt_edu import plots
    >>> figure, (axes,) = plots.new_figure()
    >>> plots.notice(axes, "Ask for 0.8 mJ or less.")
    >>> axes.texts[0].get_text()
    'Ask for 0.8 mJ or less.'
    """
    box = {"boxstyle": "round,pad=0.5", "facecolor": "#fff4ec", "edgecolor": COLOURS["red"]}
    axes.text(x, y, text, transform=axes.transAxes, ha="center", va="center", bbox=box, zorder=20)


def energy_unit(joules: float) -> tuple[str, float]:
    """The name and the size of the unit that suits this energy."""
    return next(
        ((u, size) for u, size in ENERGY_UNITS.items() if joules >= size / 2), ("pJ", 1e-12)
    )
