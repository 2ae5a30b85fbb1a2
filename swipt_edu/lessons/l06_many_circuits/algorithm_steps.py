"""Lesson 06: Algorithm 1, one pass at a time, with what each circuit must give."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.lessons.l05_theorem1.rate_profile import HARVESTER, LINK, say_out_of_reach
from swipt_edu.splitting.circuit_counts import Step
from swipt_edu.widgets import Count, Explorer, Reading, Slider
from swipt_edu.widgets.export import stands_for

MOST = 12
COUNTS = np.arange(1, MOST + 1)
FULL_MW = float(HARVESTER.saturation) * 1e3
TOP_BAR_MW, TOP_PEAK_MW = 2.2, 10.5
INK = plots.COLOURS["ink"]
COUNTED: dict[str, Any] = {"label": "peak supply, which the test counts", "color": "#c4c4c4"}
REAL: dict[str, Any] = {"label": "highest real output", "color": plots.COLOURS["energy"]}
LIMIT: dict[str, Any] = {"label": "ceiling", "color": INK, "linestyle": "--", "linewidth": 1.2}
PEAK = plots.scheme_style("joint", label="peak supply", marker="o", linewidth=1.5)
COUNTED_WIDTH, REAL_WIDTH = 15, 6


def _real_output_mw(step: Step) -> float:
    """The most that one circuit is asked for: the split counts, and the input is shared evenly."""
    sent = max(step.solution.p_eh, step.solution.rho * step.solution.p_id)
    return float(1e3 * HARVESTER.efficiency * LINK.gain * sent / step.circuits)


class AlgorithmSteps(Explorer):
    """The repaired loop. Its test fills the circuits in turn, and asks if the last overflows.

    Notes
    -----
    Each step is one pass of `algorithm1_steps`. `algorithm1` gives the rule and its source.

    Examples
    --------
    >>> print(round(AlgorithmSteps().numbers["ceiling"], 1))
    2.4
    """

    title = "Algorithm 1, pass by pass"
    alt = (
        "Left: one bar for each circuit, with the peak supply that the test counts and the real "
        "output. Right: the peak supply at each pass so far, against the bank's rising ceiling."
    )

    step = Count("Pass of the loop", 1, MOST, value=3)
    energy_mj = Slider(plots.ENERGY_LABEL, 0, 2, step=0.01, value=1.8)
    max_circuits = Count("Most circuits allowed M_max", 1, MOST, value=MOST)

    def backdrop(self) -> Figure:
        figure, (bars, passes) = plots.new_figure(2, height=3.7)
        bars.set(ylim=(0, TOP_BAR_MW), xlabel="Circuit", ylabel="Power (mW)")
        passes.set(ylim=(0, TOP_PEAK_MW), xlabel="Circuits tried M", ylabel="Power (mW)")
        bars.set_title("Each circuit in this pass")
        passes.set_title("The whole bank, pass by pass")
        for axes in (bars, passes):
            axes.set(xlim=(0.3, MOST + 0.7), xticks=COUNTS)
        bars.grid(visible=False, axis="x")
        bars.plot([], [], linewidth=10, solid_capstyle="butt", **COUNTED)
        bars.plot([], [], linewidth=4, solid_capstyle="butt", **REAL)
        passes.plot(COUNTS, COUNTS * FULL_MW, **LIMIT)
        passes.plot([], [], **PEAK)
        passes.plot([], [], "x", color=INK, label="infeasible")
        plots.legend_below(figure, columns=3)
        return figure

    def draw(self) -> dict[str, Reading]:
        bars, passes = self.axes
        energy = self.energy_mj * 1e-3
        trace = sw.algorithm1_steps(LINK, HARVESTER, energy, self.max_circuits)
        now = trace[: self.step][-1]
        tried = COUNTS[: now.circuits]
        peaks = np.array([step.peak * 1e3 for step in trace[: now.circuits]])
        passes.plot(tried, peaks, **PEAK)
        short = tried[np.isnan(peaks)]
        passes.plot(short, np.full(short.size, 0.3), "x", color=INK, label="infeasible")
        if (peaks > TOP_PEAK_MW).any():
            passes.text(3, 9.8, f"off the scale: {np.nanmax(peaks):.0f} mW")

        on_last = math.nan
        if now.solution.feasible:
            counted = np.clip(peaks[-1] - FULL_MW * (tried - 1), 0, FULL_MW)
            counted[-1] = on_last = max(0.0, peaks[-1] - FULL_MW * (now.circuits - 1))
            real = np.full(now.circuits, _real_output_mw(now))
            for heights, look, width in (
                (counted, COUNTED, COUNTED_WIDTH),
                (real, REAL, REAL_WIDTH),
            ):
                stands_for(bars.vlines(tried, 0, heights, linewidth=width, **look), tried, heights)
            bars.axhline(FULL_MW, **LIMIT)
            if on_last > TOP_BAR_MW:
                bars.text(now.circuits + 0.6, 2.05, f"off the scale: {on_last:.1f} mW")
        else:
            say_out_of_reach(bars, energy, now.circuits)

        # A bank can fail the test although no circuit really saturates.
        fault = "test fails" if now.solution.feasible else "infeasible"
        if now.verdict == "enough":
            action = f"enough: return {now.circuits}"
        elif now is trace[-1]:
            action = f"{fault}, but M = M_max: return {now.circuits}"
        else:
            action = f"{fault}: add a circuit"
        return {
            "circuits": Reading("M", now.circuits, "", "d"),
            "action": Reading("Verdict", action),
            "peak": Reading("Peak supply", now.peak * 1e3, "mW", ".2f"),
            "ceiling": Reading("Ceiling", now.ceiling * 1e3, "mW", ".2f"),
            "counted": Reading("Counted on the last circuit", on_last, "mW", ".2f"),
            "real": Reading("Real output of each", _real_output_mw(now), "mW", ".2f"),
            "rate": Reading("Rate R", now.solution.rate, "bit/s/Hz", ".4f"),
        }
