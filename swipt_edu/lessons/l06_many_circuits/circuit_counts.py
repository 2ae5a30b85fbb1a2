"""Lesson 06: three answers to "how many circuits?", against the required energy."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.arrays import Real, Whole
from swipt_edu.plots.marks import mark_x
from swipt_edu.widgets import Explorer, Reading, Slider

LINK, HARVESTER = sw.paper_setting()
MOST_MJ = 1.99  # At 2 mJ every rate is 0, so there is nothing to compare.
ENERGIES_MJ = np.linspace(0, MOST_MJ, 399)
TICKS = (1, 2, 3, 5, 10, 30, 100, 300)
LOOKS: dict[str, dict[str, Any]] = {
    "linear": {"label": "linear-rate count", "color": plots.COLOURS["sky"], "lw": 4},
    "algorithm1": {
        "label": r"Algorithm 1, paper's $M_\mathrm{max}$",
        "color": plots.COLOURS["ink"],
        "ls": "--",
    },
    "feasible": {"label": "least feasible", "color": "#a86f00", "ls": ":", "lw": 2},
}


def _counts(
    energy_mj: Real, saturation_mw: float, decoder_mw: float
) -> dict[str, tuple[Whole, Real]]:
    """Each count, and its rate as a percentage of the linear harvester's."""
    link = replace(LINK, decoder_power=decoder_mw * 1e-3)
    problem = (link, replace(HARVESTER, saturation=saturation_mw * 1e-3), energy_mj * 1e-3)
    counts = {goal: sw.circuits_needed(*problem, goal) for goal in ("linear", "feasible")}
    counts["algorithm1"] = sw.algorithm1(*problem)
    ideal = sw.solve(link, sw.Linear(HARVESTER.efficiency), problem[2]).rate
    return {
        name: (count, 100 * sw.solve(*problem, count).rate / ideal)
        for name, count in counts.items()
    }


@lru_cache(maxsize=1)
def _curves(saturation_mw: float, decoder_mw: float) -> dict[str, tuple[Whole, Real]]:
    return _counts(ENERGIES_MJ, saturation_mw, decoder_mw)


class CircuitCounts(Explorer):
    """The least feasible count, Algorithm 1's, and the least that reaches the linear rate.

    Notes
    -----
    `circuits_needed` and `algorithm1` give the three formulas.

    Examples
    --------
    >>> print(CircuitCounts().numbers["algorithm1"])
    3
    """

    title = "Three kinds of enough"
    alt = (
        "Left: three counts against the required energy. Algorithm 1's is level, the least "
        "feasible climbs to meet it, and the linear-rate count rises steeply near the "
        "maximum. Right: the share of the linear harvester's rate that each count reaches."
    )

    energy_mj = Slider(plots.ENERGY_LABEL, 0, MOST_MJ, step=0.01, value=1.5)
    saturation_mw = Slider("Circuit ceiling P_s (mW)", 0.3, 1.2, step=0.05, value=0.8)
    decoder_mw = Slider("Decoder power P_c (mW)", 0, 0.28, step=0.02, value=0.24)

    def backdrop(self) -> Figure:
        figure, (counts, shares) = plots.new_figure(2, height=3.5)
        counts.set(yscale="log", ylim=(0.85, 400), ylabel="Circuits M (log scale)")
        counts.set_yticks(TICKS, map(str, TICKS))
        counts.minorticks_off()
        shares.set(ylim=(0, 105), ylabel="Share of the linear rate (%)")
        for axes in (counts, shares):
            axes.set(xlim=(0, 2.02), xlabel=plots.ENERGY_LABEL)
        for look in LOOKS.values():
            counts.plot([], [], **look)
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        counts, shares = self.axes
        curves = _curves(self.saturation_mw, self.decoder_mw)
        for name, look in LOOKS.items():
            count, share = curves[name]
            counts.plot(ENERGIES_MJ, count, drawstyle="steps-post", **look)
            shares.plot(ENERGIES_MJ, share, **look)
        for axes in (counts, shares):
            mark_x(axes, self.energy_mj, "required energy")
        here = _counts(self.energy_mj, self.saturation_mw, self.decoder_mw)
        return {
            "feasible": Reading("Least feasible", here["feasible"][0], "", "d"),
            "feasible_share": Reading("which reaches", here["feasible"][1], "%", ".1f"),
            "algorithm1": Reading("Algorithm 1", here["algorithm1"][0], "", "d"),
            "algorithm1_share": Reading("which reaches", here["algorithm1"][1], "%", ".1f"),
            "linear": Reading("Linear-rate count", here["linear"][0], "", "d"),
        }
