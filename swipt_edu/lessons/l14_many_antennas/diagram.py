"""Lesson 14's drawings: the system, and the angles behind the best beam."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from swipt_edu import plots

INK = plots.COLOURS["ink"]


def _label(axes: Axes, x: float, y: float, text: str, colour: str) -> None:
    edge = plots.COLOURS[colour]
    box = {"boxstyle": "square,pad=0.6", "facecolor": to_rgba(edge, 0.2), "edgecolor": edge}
    axes.text(x, y, text, ha="center", va="center", bbox=box)


def _arrow(axes: Axes, start: complex, end: complex, colour: str, line: str = "-") -> None:
    look = {"arrowstyle": "-|>", "color": colour, "lw": 2, "ls": line, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=look)


def _arc(axes: Axes, centre: complex, radius: float, degrees: tuple[float, float]) -> None:
    points = centre + radius * np.exp(1j * np.radians(np.linspace(*degrees, 40)))
    axes.plot(points.real, points.imag, color=INK, lw=1)


def array_sketch() -> Figure:
    """One symbol through four weights and antennas, to a decoder and to a sensor."""
    figure, (axes,) = plots.new_figure(height=3.1)
    axes.set(xlim=(0, 100), ylim=(0, 36), aspect="equal")
    axes.set_axis_off()
    _label(axes, 6, 14, "Symbol\n$s$", "grey")
    axes.plot([10.2, 14], [14, 14], [14, 14], [5, 23], color=INK, lw=1.2)
    for number, y in enumerate((5, 11, 17, 23)):
        axes.plot([14, 18], [y, y], color=INK, lw=1.2)
        _label(axes, 21, y, rf"$\times w_{number}$", "grey")
        axes.plot([24, 30, 30], [y, y, y + 2], color=INK, lw=1.2)
        axes.plot(30, y + 2, "v", color=INK, mfc="white", ms=10)
    axes.text(22, 29, "$N$ antennas in a line,\ntotal power $P$", ha="center")

    centre = 34 + 14j
    _arrow(axes, centre, 77 + 14j, plots.COLOURS["blue"])
    _arrow(axes, centre, 74 + 30j, plots.COLOURS["energy"], "--")
    _arc(axes, centre, 15, (0, 21.8))
    axes.text(50.5, 16.3, r"$\theta$")
    axes.text(57, 10.5, r"channel $\mathbf{h}$, at broadside", ha="center")
    axes.text(55, 25.5, r"channel $\mathbf{g}$", ha="center", rotation=21.8, va="center")
    _label(axes, 87, 14, "Decoder\nwants a rate $R$", "information")
    _label(axes, 85, 30, "Sensor\nwants power", "energy")
    return figure


def angle_sketch() -> Figure:
    """The two matched beams and the best beam, as arrows in one plane."""
    figure, (axes,) = plots.new_figure(height=3.0)
    axes.set(xlim=(-0.9, 2.3), ylim=(-0.12, 1.12), aspect="equal")
    axes.set_axis_off()
    for degrees, colour, line, words in (
        (0, "energy", "--", "beam matched to the sensor"),
        (35, "green", "-", "best beam"),
        (75, "blue", "-.", "beam matched to the decoder"),
    ):
        tip = complex(np.exp(1j * np.radians(degrees)))
        _arrow(axes, 0j, tip, plots.COLOURS[colour], line)
        axes.text(tip.real + 0.05, tip.imag + 0.04 * (degrees > 0), words, va="center")
    _arc(axes, 0j, 0.55, (0, 35))
    axes.text(0.58, 0.15, r"$\psi_a$, with $\cos^2\psi_a = a$")
    _arc(axes, 0j, 0.65, (35, 75))
    axes.text(0.38, 0.58, r"$\psi_c - \psi_a$")
    _arc(axes, 0j, 0.25, (0, 75))
    axes.text(-0.02, 0.22, r"$\psi_c$, with $\cos^2\psi_c = c$", ha="right")
    return figure
