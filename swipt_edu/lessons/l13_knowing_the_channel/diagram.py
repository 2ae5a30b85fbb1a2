"""Lesson 13's drawing of the system: the paper's link, with feedback and a store."""

from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from swipt_edu import plots


def feedback_sketch() -> Figure:
    """The receiver reports each gain, and the transmitter chooses that block's power."""
    figure, (axes,) = plots.new_figure(height=3.0)
    labels = {
        "sent": "power $P(h)$,\nof mean $P$",
        "received": "$hP(h)$",
        "decoder": "$x$",
        "harvester": "$u$",
        "rate": "rate $R(h)$",
        "energy": "",
    }
    plots.draw_receiver(axes, labels=labels)
    axes.set_ylim(0, 38)
    blue, orange = plots.COLOURS["blue"], plots.COLOURS["energy"]
    axes.plot([72, 72, 7, 7], [29.5, 34, 34, 22], "--", color=blue, lw=1.5)
    axes.plot(7, 21.6, "v", color=blue, ms=8)
    axes.text(39.5, 35, "feedback: this block's gain $h$", ha="center", color=blue)
    box = {"boxstyle": "square,pad=0.6", "facecolor": to_rgba(orange, 0.2), "edgecolor": orange}
    axes.text(86.3, 8, "Store\ngets $Q(h)$", va="center", bbox=box)
    return figure
