"""Lesson 12: bits against energy, when only a 1 carries energy."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import entr

from swipt_edu import plots
from swipt_edu._base.arrays import Floats, Real
from swipt_edu.widgets import Explorer, Reading, Slider

SYMBOLS = 50
RANKS = (np.random.default_rng(12).permutation(SYMBOLS) + 0.5) / SYMBOLS


def _entropy(share: Real) -> Floats:
    return np.asarray((entr(share) + entr(1 - share)) / np.log(2))


class ShareOfOnes(Explorer):
    """A noiseless binary channel, in which a 1 carries one unit of energy and a 0 carries none.

    Notes
    -----
    A share p of 1s carries H(p) = −p·log2 p − (1 − p)·log2(1 − p) bit a symbol. If p must be at
    least p_min, the capacity is H(max(p_min, ½)). The case is Varshney's (ISIT 2008).

    Examples
    --------
    >>> print(round(ShareOfOnes(share=0.9).numbers["rate"], 3))
    0.469
    """

    title = "Only a 1 carries energy"
    alt = (
        "Left: fifty symbols, each 0 or 1. Right: the rate against the share of 1s, an arch with "
        "its top at one half. The shares that give too little energy are hatched."
    )

    share = Slider("Share of 1s, p", 0, 1, step=0.01, value=0.5)
    least = Slider("Least share allowed", 0, 1, step=0.01, value=0.3)

    def backdrop(self) -> Figure:
        figure, (message, curve) = plots.new_figure(2, height=3.3)
        message.set(xlim=(0, SYMBOLS + 1), ylim=(-0.1, 1.2), yticks=[0, 1])
        message.set(xlabel="Symbol number", ylabel="Symbol, and its energy (units)")
        shares = np.linspace(0, 1, 201)
        curve.plot(shares, _entropy(shares), color=plots.COLOURS["blue"], lw=2.2, label="H(p)")
        curve.set(xlim=(-0.02, 1.02), ylim=(-0.04, 1.1))
        curve.set(xlabel="Share of 1s, p", ylabel="Rate (bit/symbol)")
        return figure

    def draw(self) -> dict[str, Reading]:
        message, curve = self.axes
        places, bits = np.arange(1, SYMBOLS + 1), 1.0 * (self.share > RANKS)
        message.vlines(places, 0, bits, color=plots.COLOURS["energy"], lw=2.5, label="_symbols")
        message.plot(places, bits, ".", color=plots.COLOURS["ink"], label="a made-up message")
        rate = float(_entropy(self.share))
        curve.axvspan(
            0, self.least, fill=False, hatch="//", color="#b5b5b5", lw=0, label="_too few 1s"
        )
        curve.plot(self.share, rate, "o", color=plots.COLOURS["ink"], ms=9, label="your share")
        if self.share < self.least:
            plots.notice(curve, f"Too little energy.\nRaise p to {self.least:.2f} or more.", 0.25)
        best = float(_entropy(max(self.least, 0.5)))
        return {
            "rate": Reading("Rate H(p)", rate, "bit/symbol"),
            "capacity": Reading("Best rate with enough energy", best, "bit/symbol"),
        }
