"""Lesson 15: two users' distances, and what the largest sum gives to each."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import networks, plots
from swipt_edu.lessons.l15_networks.setting import CIRCUIT_NAMES, OUT_OF_REACH, snrs_at
from swipt_edu.widgets import Choice, Explorer, Reading, Slider

DISTANCES = np.geomspace(1.8, 22, 200)
CURVE: dict[str, Any] = {"label": "your circuit", "color": plots.COLOURS["ink"], "lw": 1.8}
USERS: tuple[dict[str, Any], ...] = (
    {"label": "near user", "color": plots.COLOURS["blue"], "marker": "o", "ms": 9, "ls": "none"},
    {"label": "far user", "color": plots.COLOURS["red"], "marker": "s", "ms": 9, "ls": "none"},
)


class NearAndFar(Explorer):
    """Two users harvest and then transmit, with the shares that give the largest sum of rates.

    Notes
    -----
    The access point radiates 2 W, and has −80 dBm of noise. The gain is 0.001/d² each way. The
    circuit has ζ = 0.5, and may have a ceiling of 20 µW and a turn-on power of 10 µW.

    Examples
    --------
    >>> print(round(NearAndFar(near_m=5, far_m=10).numbers["ratio"], 1))
    16.0
    """

    title = "The far user loses twice"
    alt = (
        "Left: the SNR factor falls steeply with distance, with a mark for each user. Right: "
        "bars of the two users' rates. The near user's is much the taller."
    )

    near_m = Slider("Near distance (m)", 2, 8, step=0.5, value=5)
    far_m = Slider("Far distance (m)", 8, 20, step=0.5, value=10)
    circuit = Choice("Circuit", CIRCUIT_NAMES, value="linear")

    def backdrop(self) -> Figure:
        figure, (path, rates) = plots.new_figure(2, height=3.3, width_ratios=(3, 2))
        linear = snrs_at(DISTANCES, "linear")
        path.plot(DISTANCES, linear, ":", color=plots.COLOURS["grey"], lw=2, label="linear circuit")
        for look in (CURVE, *USERS):
            path.plot([], [], **look)
        path.set(xscale="log", yscale="log", xlim=(1.8, 22), ylim=(0.02, 2e4))
        path.set(xlabel="Distance d (m)", ylabel="SNR factor γ (ratio)")
        ticks = [2, 3, 5, 7, 10, 14, 20]
        path.set_xticks(ticks, map(str, ticks))
        path.minorticks_off()
        rates.set(xlim=(0.4, 2.6), ylim=(0, 9), xlabel="User", ylabel=plots.RATE_LABEL)
        rates.set_xticks([1, 2], ["near", "far"])
        rates.grid(visible=False, axis="x")
        plots.legend_below(figure, 4)
        return figure

    def draw(self) -> dict[str, Reading]:
        path, bars = self.axes
        distances = (self.near_m, self.far_m)
        snrs = snrs_at(distances, self.circuit)
        best = networks.harvest_then_transmit(snrs)
        path.plot(DISTANCES, snrs_at(DISTANCES, self.circuit), **CURVE)
        for distance, snr, look in zip(distances, snrs, USERS, strict=True):
            path.plot(distance, snr, **look)
        bars.bar([1, 2], best.rates, 0.6, color=[look["color"] for look in USERS], label="rate")
        if snrs[1] == 0:
            plots.notice(bars, OUT_OF_REACH, 0.8)
        near, far = map(float, best.rates)
        return {
            "near_rate": Reading("Near user's rate", near, "bit/s/Hz"),
            "far_rate": Reading("Far user's rate", far, "bit/s/Hz"),
            "ratio": Reading("Ratio", near / far if far else np.inf, "", ".1f"),
            "charging": Reading("Charging τ₀", float(best.shares[0])),
        }
