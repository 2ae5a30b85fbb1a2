"""Lesson 13: each draw's best choice at one price for energy and one for transmit power."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import chndtrix

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.widgets import Explorer, Reading, Slider

PAPER, CIRCUIT = sw.paper_setting()
BUDGET = float(PAPER.power)
CIRCUITS, DRAWS, K_FACTOR = 3, 50, 2
CEILING = CIRCUITS * CIRCUIT.saturation
NOISE = PAPER.antenna_noise + PAPER.conversion_noise
# The middles of equally likely slices of the Rician distribution, over the mean gain.
RELATIVE_GAINS = chndtrix((np.arange(DRAWS) + 0.5) / DRAWS, 2, 2 * K_FACTOR) / (2 * K_FACTOR + 2)
GAINS = RELATIVE_GAINS * PAPER.gain
LINK = replace(PAPER, gain=GAINS, antenna_noise=0.0, conversion_noise=NOISE, decoder_power=0.0)
LOOKS: dict[str, dict[str, Any]] = {
    "decoder": {"color": plots.COLOURS["information"], "lw": 0, "label": "for the decoder"},
    "harvester": {"color": plots.COLOURS["energy"], "lw": 0, "label": "for the harvester"},
}


@cache
def _best_curve() -> tuple[Floats, Floats]:
    """Mean energies in mJ, and the best mean rate at each within the budget."""
    energies = np.linspace(0, CEILING * LINK.duration, 481)
    curve = sw.battery_curve(LINK, CIRCUIT, energies, CIRCUITS, power_control=True)
    reached = np.isfinite(curve.rate)
    return energies[reached] * 1e3, np.asarray(curve.rate)[reached]


class TwoPrices(Explorer):
    """Fifty Rician draws and an ideal store. Each draw makes R + μ·Q − ν·P as large as it can.

    Notes
    -----
    The receiver has three of the paper's circuits. Its decoder uses no power, and all its noise
    enters after the splitter. So the decoder's power is water-filling to the level 1/(ν·ln 2), and
    a draw fills its circuits if μ·ζ·T·h > ν. The curve is `battery_curve` with power control.

    Examples
    --------
    >>> print(round(TwoPrices(energy_price=1, power_price=1).numbers["energy"], 2))
    1.01
    """

    title = "Choose the two prices"
    alt = (
        "Left: transmit power against gain. The decoder's part is almost level, and the "
        "harvester's part starts at a cut-off and then falls. Right: the mean rate and energy "
        "at these prices, as a dot near the best curve for the budget."
    )

    energy_price = Slider("Price μ (bit/s/Hz per mJ)", 0, 4, step=0.02, value=0)
    power_price = Slider("Price ν (bit/s/Hz per W)", 0.5, 2.5, step=0.02, value=1)

    def backdrop(self) -> Figure:
        figure, (policy, region) = plots.new_figure(2, height=3.4)
        policy.set(xlim=(0, 3.6), ylim=(0, 8))
        policy.set(xlabel="Gain h / mean gain", ylabel="Transmit power P(h) (W)")
        for look in LOOKS.values():
            policy.fill_between([], [], **look)
        region.plot(*_best_curve(), **plots.scheme_style("joint", label="best with 2 W"))
        region.plot([], [], "o", color=plots.COLOURS["ink"], label="your prices")
        region.set(xlim=(-0.06, 2.5), ylim=(0, 6))
        region.set(xlabel="Mean net energy (mJ)", ylabel="Mean rate (bit/s/Hz)")
        plots.legend_below(figure, 4)
        return figure

    def draw(self) -> dict[str, Reading]:
        policy, region = self.axes
        ink = plots.COLOURS["ink"]
        level = 1 / (self.power_price * np.log(2))
        for_decoder = np.maximum(0, level - NOISE / GAINS)
        mj_per_watt = 1e3 * CIRCUIT.efficiency * LINK.duration * GAINS
        harvests = self.energy_price * mj_per_watt > self.power_price
        powers = for_decoder + harvests * CEILING / (CIRCUIT.efficiency * GAINS)
        rate = np.log2(1 + GAINS * for_decoder / NOISE).mean()
        energy_mj = 1e3 * CEILING * LINK.duration * harvests.mean()

        policy.fill_between(RELATIVE_GAINS, 0, for_decoder, **LOOKS["decoder"])
        policy.fill_between(RELATIVE_GAINS, for_decoder, powers, **LOOKS["harvester"])
        policy.plot(RELATIVE_GAINS, for_decoder, "--", color=ink, lw=1, label="_decoder's part")
        policy.plot(RELATIVE_GAINS, powers, ".", color=ink, ms=4, label="_each draw's power")
        region.plot(energy_mj, rate, "o", color=ink, label="your prices")
        if powers.mean() > BUDGET:
            plots.notice(region, "Over budget:\nraise ν, or lower μ.", 0.2)
        return {
            "power": Reading("Mean power", powers.mean(), "W", ".2f"),
            "energy": Reading("Mean energy", energy_mj, "mJ", ".2f"),
            "rate": Reading("Mean rate", rate, "bit/s/Hz", ".2f"),
            "harvesting": Reading("Draws that harvest", 100 * harvests.mean(), "%", ".0f"),
        }
