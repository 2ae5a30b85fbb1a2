"""Lesson 09: a schedule designed on a fitted model, and run on the measured circuit."""

from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.harvesters.interface import Harvester
from swipt_edu.lessons.l09_real_rectifiers.efficiency_plot import (
    INK,
    MODELS,
    WANG_NEGRA,
    draw_measured_efficiency,
    percent_efficiency,
)
from swipt_edu.splitting.best_schedule import BestSchedule
from swipt_edu.widgets import Choice, Explorer, Reading, Slider
from swipt_edu.widgets.export import stands_for

LINK, _ = sw.paper_setting()
PEAK_POWER = 4.0
LEVELS = np.linspace(-11, 16, 109)
USED: dict[str, Any] = {"color": INK, "marker": "v", "markersize": 9, "linestyle": "none"}


@cache
def _circuit(model: str) -> Harvester:
    return WANG_NEGRA if model == "measured" else sw.fit(WANG_NEGRA, model).harvester


@lru_cache(maxsize=1024)
def _design(model: str, gain: float, energy: float) -> BestSchedule:
    return sw.best_schedule(replace(LINK, gain=gain), _circuit(model), energy, 1, PEAK_POWER)


class WrongModel(Explorer):
    """The paper's link, with a peak power of 4 W, and Wang and Negra's circuit.

    Notes
    -----
    `best_schedule` designs on the fitted model, and `evaluate` runs that design on the measured
    curve.

    Examples
    --------
    >>> print(round(WrongModel().numbers["delivered"], 3))
    0.248
    """

    title = "Design on a model, run on the bench"
    alt = (
        "Left: the model's efficiency and the measured one, with marks where the design works. "
        "Right: bars of the energy promised and the energy that the measured circuit delivers."
    )

    energy_mj = Slider("Required energy Q (mJ)", 0, 1.4, step=0.01, value=0.3)
    received_mw = Slider("Mean received hP (mW)", 0.5, 4, step=0.1, value=2)
    model = Choice(
        "Model for the design", {name: f"the {name} fit" for name in MODELS}, value="saturating"
    )

    def backdrop(self) -> Figure:
        figure, (curve, energy) = plots.new_figure(2, height=3.6, width_ratios=(3, 2))
        draw_measured_efficiency(curve, LEVELS[-1])
        for look in MODELS.values():
            curve.plot([], [], **look)
        curve.plot([], [], label="inputs that the design uses", **USED)
        energy.set(xlim=(-0.6, 1.6), ylim=(-30, 145), ylabel="Net energy (% of Q)")
        energy.set_xticks([0, 1], ["promised", "delivered"])
        energy.grid(visible=False, axis="x")
        energy.axhline(0, color=INK, linewidth=1, label="_zero")
        plots.legend_below(figure, 3)
        return figure

    def draw(self) -> dict[str, Reading]:
        curve, energy = self.axes
        circuit, look = _circuit(self.model), MODELS[self.model]
        curve.plot(LEVELS, percent_efficiency(circuit, LEVELS), **look)
        link = replace(LINK, gain=self.received_mw * 1e-3 / LINK.power)
        wanted = float(link.gain), self.energy_mj * 1e-3
        design, truth = _design(self.model, *wanted), _design("measured", *wanted)

        delivered = np.nan
        if design.feasible:
            run = sw.evaluate(link, WANG_NEGRA, design.powers, design.splits, 1, design.fractions)
            delivered = float(run.harvested) * 1e3
            inputs = link.gain * design.powers * design.splits
            used = inputs[inputs > 1e-6]
            levels = np.maximum(LEVELS[0], sw.watts_to_dbm(used))
            (marks,) = curve.plot(levels, 0 * levels + 80, label="_inputs used", **USED)
            stands_for(marks, sw.watts_to_dbm(used), 100 * circuit(used) / used)
            stands_for(curve.vlines(levels, 0, 80, color=INK, linewidth=0.8), [], [])
            colours = ["#b5b5b5", plots.COLOURS["energy"]]
            if self.energy_mj:
                shares = [100, 100 * delivered / self.energy_mj]
                energy.bar([0, 1], shares, 0.7, color=colours, label="energy")
                label = f"{shares[1]:.0f}%".replace("-", "−")
                energy.text(1, np.clip(shares[1], 0, 130) + 3, label, ha="center")
            else:
                plots.notice(energy, "Nothing is promised.\nRaise Q.")
        else:
            most = sw.max_energy(link, circuit, 1, PEAK_POWER) * 1e3
            advice = f"Ask for {np.floor(most * 100) / 100:.2f} mJ or less."
            plots.notice(energy, f"Infeasible on this model.\n{advice}")
        best = truth.rate if truth.feasible else "infeasible"
        return {
            "delivered": Reading("Delivered", delivered, "mJ", ".2f"),
            "rate": Reading("The design's rate", design.rate, "bit/s/Hz", ".2f"),
            "best": Reading("Best rate that really delivers Q", best, "bit/s/Hz", ".2f"),
        }
