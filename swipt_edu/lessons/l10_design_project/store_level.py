"""Lesson 10: a store carries the sensor through the fades."""

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.channels.fading import rician_gains
from swipt_edu.harvesters.store import Store
from swipt_edu.lessons.l10_design_project.sensor import (
    Design,
    Specification,
    block_yield,
    long_run,
    mean_income,
)
from swipt_edu.plots.marks import mark_point
from swipt_edu.widgets import Explorer, Reading, Slider
from swipt_edu.widgets.export import stands_for

DESIGN = Design(circuits=2, peak_power=1.0, duty=0.5, split=0.9, storage=0.0)
BLOCKS, SEED = 300, 10
SIZES_UJ = np.array([0, 25, 50, 100, 200, 300, 450, 600])
LOWEST = 0.01  # per cent
INK, RED, ORANGE = (plots.COLOURS[name] for name in ("ink", "red", "energy"))


def _percent_outage(storage_uj: float, spec: Specification) -> float:
    return 100 * long_run(DESIGN._replace(storage=storage_uj * 1e-6), spec)[0]


@lru_cache(maxsize=256)
def _outage_curve(spec: Specification) -> Floats:
    return np.array([_percent_outage(size, spec) for size in SIZES_UJ])


class StoreLevel(Explorer):
    """Two circuits, bursts of 1 W for half of each block, and a split of 0.9.

    Notes
    -----
    After each block the level is min(size, max(0, level + income − demand)).

    Examples
    --------
    >>> print(round(StoreLevel().numbers["income"], 1))
    37.2
    """

    title = "A store covers the fades"
    alt = (
        "Left: the stored energy over five minutes, with a cross wherever it runs out. Right: the "
        "long-run outage falls steeply with the size of the store, if the mean income is enough."
    )

    storage_uj = Slider("Store's size (µJ)", 0, 600, step=10, value=100)
    load_uw = Slider("Demand of a block (µJ)", 20, 50, step=1, value=32)
    k_factor = Slider("Rician factor K (ratio)", 0, 10, step=0.5, value=2)

    def backdrop(self) -> Figure:
        figure, (trace, curve) = plots.new_figure(2, height=3.4, width_ratios=(3, 2))
        trace.set(xlim=(0, BLOCKS), ylim=(-25, 625), xlabel="Time (s)", ylabel="In store (µJ)")
        trace.plot([], [], color=ORANGE, label="stored energy")
        trace.plot([], [], "x", color=RED, label="outage")
        curve.set(xlim=(0, 610), yscale="log", ylim=(0.8 * LOWEST, 120), xlabel="Store's size (µJ)")
        curve.set_yticks([0.01, 0.1, 1, 10, 100], ["≤ 0.01", "0.1", "1", "10", "100"])
        curve.minorticks_off()
        curve.set(ylabel="Long-run outage (%)")
        curve.axhline(
            100 * Specification.outage, color=INK, linestyle="--", lw=1, label="the brief"
        )
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        trace, curve = self.axes
        spec = Specification(load=self.load_uw * 1e-6, k_factor=self.k_factor)
        gains = rician_gains(BLOCKS, spec.mean_gain, self.k_factor, SEED)
        incomes, size = block_yield(DESIGN, gains)[1], self.storage_uj
        debts, full = np.maximum(-incomes, 0), np.sqrt(size)  # a debt adds to the demand
        store = Store(2e-6, 0, 0, max_voltage=full)  # 2 µF holds V² microjoules
        run = store.run(incomes + debts, spec.load + debts, voltage=full)
        levels, failed = np.r_[size, run.voltage**2], 1 + np.flatnonzero(run.missed)
        trace.plot(levels, color=ORANGE, label="_stored energy")
        trace.plot(failed, 0 * failed, "x", color=RED, label="_outage")

        outage = _percent_outage(size, spec)
        outages = _outage_curve(spec)
        (line,) = curve.plot(SIZES_UJ, outages.clip(LOWEST), color=RED, lw=2.2, label="_outage")
        stands_for(line, SIZES_UJ, outages)
        dot = mark_point(curve, size, max(LOWEST, outage), "your store", clip_on=False)
        stands_for(dot, size, outage)
        income = mean_income(DESIGN, spec) * 1e6
        if income < self.load_uw:
            advice = f"Cut the demand to below {income:.1f} µJ."
            plots.notice(trace, f"No store is large enough.\n{advice}", y=0.8)
        return {
            "income": Reading("Mean income", income, "µJ", ".1f"),
            "failed": Reading("Outages in these five minutes", failed.size, format="d"),
            "outage": Reading("Long-run outage", outage, "%", ".2f"),
        }
