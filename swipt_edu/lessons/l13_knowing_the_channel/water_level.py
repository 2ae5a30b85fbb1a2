"""Lesson 13: water-filling over four draws, with the level set by hand."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.plots.marks import mark_point
from swipt_edu.widgets import Explorer, Reading, Slider

LINK, _ = sw.paper_setting()
BUDGET = float(LINK.power)
RELATIVE_GAINS = np.array([0.25, 0.5, 1, 2.25])
PLACES = np.arange(RELATIVE_GAINS.size)
LOOKS: dict[str, dict[str, Any]] = {
    "floor": {"color": "#b5b5b5", "label": "floor σ²/h"},
    "power": {"color": plots.COLOURS["information"], "label": "power P(h)"},
    "filled": {"color": plots.COLOURS["blue"], "lw": 2.2, "label": "water-filling"},
}


class WaterLevel(Explorer):
    """Water-filling over four equally likely gains, against equal power of the same mean.

    Notes
    -----
    Nothing is harvested, and the decoder uses no power. A draw gets the power
    max(0, level − σ²/h). That is its best power when a watt has the price ν = 1/(level·ln 2).

    Examples
    --------
    >>> print(round(WaterLevel(level=4.95, noise_mw=2).numbers["power"], 2))
    1.99
    """

    title = "Choose the water level"
    alt = (
        "Left: four bars, each a floor with transmit power on top of it, up to one level. Right: "
        "the rate that water-filling adds to that of equal power. It falls as the mean power rises."
    )

    level = Slider("Water level (W)", 0.5, 8, step=0.05, value=3)
    noise_mw = Slider("Noise σ² (mW)", 0.04, 2, step=0.04, value=2)

    def backdrop(self) -> Figure:
        figure, (tank, rates) = plots.new_figure(2, height=3.4)
        tank.set(xlim=(-0.5, 3.5), ylim=(0, 8.5), xlabel="Gain h / mean gain", ylabel="Power (W)")
        tank.set_xticks(PLACES, [f"{gain:g}" for gain in RELATIVE_GAINS])
        tank.grid(visible=False, axis="x")
        rates.set(xlim=(0, 8), ylim=(-4, 125))
        rates.set(xlabel="Mean transmit power (W)", ylabel="Extra rate over equal power (%)")
        rates.plot([BUDGET] * 2, [0, 125], ":", color=plots.COLOURS["ink"], label="budget P")
        for part in ("floor", "power"):
            tank.fill_between([], [], **LOOKS[part])
        rates.plot([], [], **LOOKS["filled"])
        plots.legend_below(figure, 4)
        return figure

    def draw(self) -> dict[str, Reading]:
        tank, rates = self.axes
        ink = plots.COLOURS["ink"]
        floors = self.noise_mw * 1e-3 / (RELATIVE_GAINS * LINK.gain)
        # One row for each level on the curve, and a last row for the chosen level.
        levels = np.r_[floors.min() + np.linspace(0.01, 3.6, 60) ** 2, self.level]
        powers = np.maximum(0, levels[:, None] - floors)
        means = powers.mean(axis=1)
        filled = np.log2(1 + powers / floors).mean(axis=1)
        equal = np.log2(1 + means[:, None] / floors).mean(axis=1)

        tank.bar(PLACES, floors, 0.94, **LOOKS["floor"])
        tank.bar(PLACES, powers[-1], 0.94, floors, **LOOKS["power"])
        tank.plot([-0.5, 3.5], [self.level] * 2, color=ink, label="_water level")
        rates.plot(means[:-1], 100 * (filled[:-1] / equal[:-1] - 1), **LOOKS["filled"])
        if equal[-1] > 0:
            extra = 100 * (filled[-1] / equal[-1] - 1)
            mark_point(rates, means[-1], extra, "your level")
        else:
            plots.notice(tank, "Nothing is sent: raise the level.", 0.88)
        if means[-1] > BUDGET:
            plots.notice(tank, "Over budget: lower the level.", 0.88)
        return {
            "power": Reading("Mean power", means[-1], "W", ".2f"),
            "rate": Reading("Mean rate", filled[-1], "bit/s/Hz"),
            "equal_rate": Reading("With equal power", equal[-1], "bit/s/Hz"),
            "price": Reading("Price ν", 1 / (self.level * np.log(2)), "bit/s/Hz per W", ".2f"),
        }
