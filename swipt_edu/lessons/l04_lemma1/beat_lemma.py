"""Lesson 04: edit a schedule, symbol by symbol, and try to beat two phases."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.arrays import Real
from swipt_edu.lessons.l04_lemma1.symbols import draw_symbols, symbol_axes
from swipt_edu.widgets import Count, Explorer, Reading, Slider, Toggle

LINK, HARVESTER = sw.paper_setting()
FRACTIONS = np.linspace(0, 1, 201)
LOWERED = "₀₁₂₃₄"
FRONTIER = plots.scheme_style("joint", label="two phases")
YOURS: dict[str, Any] = {
    "marker": "*",
    "markersize": 13,
    "linestyle": "",
    "color": plots.COLOURS["ink"],
}


def _power(symbol: int, value: float) -> Slider:
    return Slider(f"Power P{LOWERED[symbol]} (W)", 0, 8, step=0.1, value=value)


def _split(symbol: int, value: float) -> Slider:
    return Slider(f"Split ρ{LOWERED[symbol]}", 0, 1, step=0.01, value=value)


class BeatLemma(Explorer):
    """Any schedule of four symbols, as a point against the rate–energy curve of two phases.

    Notes
    -----
    The point comes from `evaluate`. By Lemma 1 of Kang, Kim and Kim (arXiv:1804.00387), it
    cannot pass the curve.

    Examples
    --------
    >>> print(round(BeatLemma().numbers["energy"], 2))
    0.46
    """

    title = "Try to beat Lemma 1"
    alt = (
        "Left: four bars, one for each symbol, shaded by where the power goes. Right: the "
        "schedule's rate and energy as a star, under the curve of the best two-phase schedules."
    )
    backdrop_depends_on = ("circuits",)

    # On the page, each symbol has a column.
    power_1, power_2, power_3, power_4 = _power(1, 0.4), _power(2, 4), _power(3, 2), _power(4, 1.6)
    split_1, split_2, split_3, split_4 = _split(1, 1), _split(2, 0.5), _split(3, 1), _split(4, 0.2)
    circuits = Count("Circuits M", 1, 3, value=1)
    keep_budget = Toggle("Mean at most 2 W", value=True)

    def backdrop(self) -> Figure:
        figure, (bars, region) = plots.new_figure(2)
        symbol_axes(bars, 4, top=8.2)
        region.plot([], [], **FRONTIER)
        region.plot([], [], label="yours", **YOURS)
        region.axvline(0, color=plots.COLOURS["grey"], linewidth=0.8, label="_zero")
        ceiling = self.circuits * HARVESTER.saturation * LINK.duration * 1e3
        region.set(xlim=(-0.3, ceiling + 0.05), ylim=(0, 8))
        region.set(xlabel="Net energy (mJ)", ylabel=plots.RATE_LABEL)
        plots.legend_below(figure, 5)
        return figure

    def draw(self) -> dict[str, Reading]:
        bars, region = self.axes
        powers = np.array([self.power_1, self.power_2, self.power_3, self.power_4], dtype=float)
        splits = np.array([self.split_1, self.split_2, self.split_3, self.split_4], dtype=float)
        over_budget = powers.mean() > LINK.power * (1 + 1e-9)
        if over_budget and self.keep_budget:
            scale = LINK.power / powers.mean()
            powers *= scale
            words = f"Powers scaled by {scale:.2f} to fit"
            region.text(0.98, 0.93, words, transform=region.transAxes, ha="right")
        elif over_budget:
            words = f"Over budget: the mean power\nmust be {LINK.power:g} W or less."
            plots.notice(bars, words, y=0.85)
        knee = self.circuits * HARVESTER.saturation / (HARVESTER.efficiency * LINK.gain)
        draw_symbols(bars, powers, splits, knee)

        curve = sw.average_curve(LINK, HARVESTER, FRACTIONS, self.circuits)
        region.plot(curve.energy * 1e3, curve.rate, **FRONTIER)
        yours = sw.evaluate(LINK, HARVESTER, powers, splits, self.circuits)
        region.plot(yours.harvested * 1e3, yours.rate, label="yours", clip_on=False, **YOURS)
        best: Real = math.nan
        if yours.harvested > -1e-15:
            best = sw.solve(LINK, HARVESTER, max(yours.harvested, 0), self.circuits).rate
            gap = np.array([[yours.harvested * 1e3] * 2, [yours.rate, best]])
            region.plot(*gap, ":", color=plots.COLOURS["ink"], label="_gap to two phases")
        else:
            words = "The decoder uses more than you\nharvest. Raise a split or a power."
            plots.notice(region, words, y=0.25)
        return {
            "energy": Reading("Net energy", yours.harvested * 1e3, "mJ"),
            "rate": Reading("Your rate", yours.rate, "bit/s/Hz"),
            "best": Reading("Two phases", best, "bit/s/Hz"),
            "mean_power": Reading("Mean power", yours.mean_power, "W", ".2f"),
        }
