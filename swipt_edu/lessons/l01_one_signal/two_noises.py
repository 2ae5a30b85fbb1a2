"""Lesson 01: the noise before the splitter, and the noise after it."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.plots.marks import mark_point, mark_x
from swipt_edu.widgets import Explorer, LogSlider, Reading, Slider

PAPER, _ = sw.paper_setting()
SPLITS = 1 - np.geomspace(1, 1e-3, 90)
TO_THE_END = np.append(SPLITS, 1.0)  # no power in dBm exists at ρ = 1, but a rate does
LOOKS: dict[str, dict[str, Any]] = {
    "signal": {"color": plots.COLOURS["information"], "linewidth": 2.6},
    "antenna noise": {"color": plots.COLOURS["grey"], "linestyle": "--", "linewidth": 2},
    "conversion noise": {"color": plots.COLOURS["ink"], "linestyle": ":", "linewidth": 2},
}


def _rates(link: sw.Link, splits: Any) -> Any:
    return sw.evaluate(link, sw.Linear(1.0), link.power, np.expand_dims(splits, -1)).rate


class TwoNoises(Explorer):
    """The three powers in eq. 4 and the rate, against the split, with hP = 2 mW.

    Notes
    -----
    The SNR is (1 − ρ)·hP/((1 − ρ)·σ_A² + σ_cov²): eq. 4 of Kang, Kim and Kim
    (arXiv:1804.00387).

    Examples
    --------
    >>> print(round(TwoNoises().numbers["snr_db"], 2))
    9.59
    """

    title = "Two noises"
    alt = (
        "Left: as the split rises, the signal and the antenna noise at the decoder fall together, "
        "while the conversion noise stays level. Right: the rate holds up, and then drops."
    )

    rho = Slider("Split ρ", 0, 0.99, step=0.01, value=0.9)
    antenna_uw = LogSlider("Antenna noise (µW)", 0.2, 200, step=0.1, value=20)
    conversion_uw = LogSlider("Conversion noise (µW)", 0.2, 200, step=0.1, value=20)

    def backdrop(self) -> Figure:
        figure, (levels, rates) = plots.new_figure(2, height=3.5)
        levels.set(ylim=(-70, 10), ylabel="Power (dBm)", title="What reaches the decoder")
        rates.set(ylim=(0, 13), ylabel=plots.RATE_LABEL, title="The rate after the splitter")
        for axes in (levels, rates):
            axes.set(xlim=(0, 1), xlabel="Split ρ, the share to the harvester")
        for label, look in LOOKS.items():
            levels.plot([], [], label=label, **look)
        faint = {"color": "#c4c4c4", "linewidth": 1.2, "label": "rate with the paper's noises"}
        rates.plot(TO_THE_END, _rates(PAPER, TO_THE_END), **faint)  # type: ignore[arg-type]
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        levels, rates = self.axes
        link = sw.Link(PAPER.gain, PAPER.power, self.antenna_uw * 1e-6, self.conversion_uw * 1e-6)
        powers = (
            (1 - SPLITS) * link.gain * link.power,
            (1 - SPLITS) * link.antenna_noise,
            np.full_like(SPLITS, link.conversion_noise),
        )
        for (label, look), power in zip(LOOKS.items(), powers, strict=True):
            levels.plot(SPLITS, sw.watts_to_dbm(power), label=label, **look)
        mark_x(levels, self.rho, "your split")

        unsplit, rate = _rates(link, [0.0, self.rho])
        rates.plot(TO_THE_END, _rates(link, TO_THE_END), label="rate", **LOOKS["signal"])
        mark_point(rates, self.rho, rate, "chosen", clip_on=False)
        noise = (1 - self.rho) * link.antenna_noise + link.conversion_noise
        return {
            "snr_db": Reading("SNR", sw.linear_to_db(2**rate - 1), "dB", ".1f"),
            "rate": Reading("Rate R", rate, "bit/s/Hz", ".2f"),
            "lost": Reading("Lost by splitting", unsplit - rate, "bit/s/Hz", ".2f"),
            "conversion_share": Reading(
                "Conversion's share at the decoder", 100 * link.conversion_noise / noise, "%", ".0f"
            ),
        }
