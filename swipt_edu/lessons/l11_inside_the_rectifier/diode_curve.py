"""Lesson 11: the curve that a diode, a load and a match give, and the paper's model of it."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.harvesters.diode import PARTS
from swipt_edu.harvesters.interface import FAR
from swipt_edu.widgets import Choice, Explorer, Reading, Slider

LEVELS = np.linspace(-30, 30, 181)
WEAK = 10e-6
MODEL: dict[str, Any] = {"color": plots.COLOURS["ink"], "linewidth": 2.2}
FIT: dict[str, Any] = {"color": plots.COLOURS["blue"], "linestyle": "--", "linewidth": 2}
BOUND: dict[str, Any] = {"color": plots.COLOURS["red"], "linestyle": ":", "linewidth": 1.5}


def _fitted(circuit: sw.Rectifier) -> sw.Saturating:
    """What `fit` gives for the circuit. A coarser search for its range lets it follow a slider."""
    coarse = np.geomspace(1e-6, FAR, 160)
    outputs = np.maximum.accumulate(circuit(coarse))
    inputs = np.linspace(0, 2 * np.interp(0.9 * outputs[-1], outputs, coarse), 201)[1:]
    fitted = sw.fit(sw.Measured(inputs, circuit(inputs)), "saturating").harvester
    assert isinstance(fitted, sw.Saturating)
    return fitted


class DiodeCurve(Explorer):
    """A rectifier's curve from its diode, load and source, with the saturating model fitted to it.

    Notes
    -----
    The curve is a `Rectifier`'s, and ζ and P_s come from `fit`. Nothing here is measured.

    Examples
    --------
    >>> print(round(DiodeCurve().numbers["efficiency"], 2))
    0.72
    """

    title = "From a diode to ζ and Pₛ"
    alt = (
        "Left: efficiency rises with the input in dBm, and falls after breakdown. Right: the "
        "output levels off just under its bound. The saturating fit is too high at weak inputs."
    )

    diode = Choice("Diode", {name: name for name in PARTS}, value="SMS7630")
    load_ohms = Slider("Load R_L (Ω)", 250, 10000, step=250, value=1250)
    source_ohms = Slider("Source R_g (Ω)", 50, 5000, step=50, value=750)

    def backdrop(self) -> Figure:
        figure, (share, output) = plots.new_figure(2, height=3.5)
        share.set(xlim=(-30, 30), ylim=(0, 100), ylabel="Efficiency (%)")
        output.set(xlim=(-30, 30), ylim=(-50, 30), ylabel="DC power out (dBm)")
        for axes in (share, output):
            axes.set_xlabel("Available power (dBm)")
        share.plot([], [], label="diode model", **MODEL)
        share.plot([], [], label="saturating fit", **FIT)
        share.plot([], [], label="breakdown bound, $V_b^2/(4R_L)$", **BOUND)
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        share, output = self.axes
        diode = sw.Diode.named(self.diode)
        circuit = sw.Rectifier(diode, self.load_ohms, self.source_ohms)
        fitted = _fitted(circuit)
        inputs = sw.dbm_to_watts(LEVELS)
        for name, curve, look in (("diode model", circuit, MODEL), ("saturating fit", fitted, FIT)):
            outputs = curve(inputs)
            share.plot(LEVELS, 100 * outputs / inputs, label=f"_{name}", **look)
            output.plot(LEVELS, sw.watts_to_dbm(outputs), label=f"_{name}", **look)
        bound = diode.breakdown_voltage**2 / (4 * self.load_ohms)
        level = np.full(2, sw.watts_to_dbm(bound))
        output.plot(LEVELS[[0, -1]], level, label="_breakdown bound", **BOUND)
        return {
            "efficiency": Reading("Fitted ζ", fitted.efficiency, format=".2f"),
            "saturation": Reading("Fitted P_s", fitted.saturation * 1e3, "mW", ".2f"),
            "bound": Reading("Breakdown bound", bound * 1e3, "mW", ".2f"),
            "weak": Reading("Efficiency at −20 dBm", 100 * circuit(WEAK) / WEAK, "%", ".1f"),
        }
