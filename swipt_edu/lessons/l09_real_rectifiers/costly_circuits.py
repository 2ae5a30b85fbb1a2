"""Lesson 09: more circuits can harvest less, unless bursts make up for them."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.lessons.l09_real_rectifiers.efficiency_plot import (
    INK,
    WANG_NEGRA,
    draw_measured_efficiency,
    percent_efficiency,
)
from swipt_edu.plots.marks import mark_point
from swipt_edu.widgets import Count, Explorer, Reading, Slider

LINK, _ = sw.paper_setting()
COUNTS = np.arange(1, 9)
LEVELS = np.linspace(-10, 36, 93)
IN_REACH: dict[str, Any] = {"color": plots.COLOURS["sky"], "alpha": 0.35, "linewidth": 0}
LIMITED: dict[str, Any] = {"color": plots.COLOURS["energy"], "marker": "s", "linewidth": 2.2}
UNLIMITED: dict[str, Any] = {"color": plots.COLOURS["grey"], "linestyle": "--", "linewidth": 2}


@lru_cache(maxsize=1024)
def _most_mw(received_dbm: float, peak_db: float | None) -> Floats:
    """The most that each of COUNTS can harvest, with the decoder off."""
    link = replace(LINK, gain=sw.dbm_to_watts(received_dbm) / LINK.power)
    peak = np.inf if peak_db is None else LINK.power * sw.db_to_linear(peak_db)
    return np.asarray(sw.max_energy(link, WANG_NEGRA, COUNTS, peak) / LINK.duration * 1e3)


class CostlyCircuits(Explorer):
    """A bank of Wang and Negra's circuits, fed by the best bursts that a peak power allows.

    Notes
    -----
    The harvest is `max_energy`: the upper concave envelope of M·f(P_in/M), up to the peak.

    Examples
    --------
    >>> print(round(CostlyCircuits().numbers["harvest"], 3))
    0.509
    """

    title = "Circuits that hurt"
    alt = (
        "Left: the measured efficiency, with the range from the mean to the peak input of one "
        "circuit shaded. Right: the share harvested falls as circuits are added, but stays level "
        "if the peak power has no limit."
    )

    circuits = Count("Harvesting circuits M", 1, 8, value=4)
    received_dbm = Slider("Received hP (dBm)", 0, 20, step=1, value=0)
    peak_db = Slider("Peak over mean (dB)", 0, 15, step=1, value=0)

    def backdrop(self) -> Figure:
        figure, (curve, bank) = plots.new_figure(2, height=3.7)
        draw_measured_efficiency(curve, LEVELS[-1])
        curve.plot(
            LEVELS,
            percent_efficiency(WANG_NEGRA, LEVELS),
            color=INK,
            linewidth=0.8,
            label="_line through the measured points",
        )
        curve.fill_between([], [], label="from mean to peak", **IN_REACH)
        bank.set(xlim=(0.6, 8.4), xticks=COUNTS, ylim=(0, 85), xlabel="Harvesting circuits M")
        bank.set(yticks=np.arange(0, 81, 20), ylabel="Most harvested (% of hP)")
        bank.plot([], [], label="with this peak", **LIMITED)
        bank.plot([], [], label="with no peak limit", **UNLIMITED)
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        curve, bank = self.axes
        each = self.received_dbm - sw.linear_to_db(self.circuits)
        curve.axvspan(each - 0.2, each + self.peak_db + 0.2, **IN_REACH, label="_inputs in reach")
        limited, unlimited = (_most_mw(self.received_dbm, peak) for peak in (self.peak_db, None))
        per_cent = 0.1 / sw.dbm_to_watts(self.received_dbm)
        bank.plot(COUNTS, limited * per_cent, label="_with this peak", **LIMITED)
        bank.plot(COUNTS, unlimited * per_cent, label="_with no peak limit", **UNLIMITED)
        chosen = self.circuits - 1
        mark_point(bank, self.circuits, limited[chosen] * per_cent, "your count", ms=12, mfc="none")
        fewest = COUNTS[np.argmax(limited >= limited.max() * (1 - 1e-6))]
        return {
            "harvest": Reading("Most harvested", limited[chosen], "mW", ".2f"),
            "unlimited": Reading("With no peak limit", unlimited[chosen], "mW", ".2f"),
            "fewest": Reading("Fewest circuits that do best", fewest, format="d"),
            "best": Reading("They harvest", limited.max(), "mW", ".2f"),
        }
