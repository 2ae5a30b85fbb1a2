"""Lesson 16: what ASK and PSK harvest, through a circuit with a ceiling and a turn-on power."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.widgets.controls import Slider
from swipt_edu.widgets.explorer import Explorer
from swipt_edu.widgets.reading import Reading

MICRO, AVAILABLE, EFFICIENCY = 1e-6, 100.0, 0.5  # The powers here are in µW.
INPUTS = np.linspace(0, AVAILABLE, 101)
CURVE: dict[str, Any] = {"label": "circuit", "color": plots.COLOURS["ink"], "lw": 1.8}
# PSK's mark is the larger, so that it can be seen behind ASK's.
LOOKS: dict[str, dict[str, Any]] = {
    "psk": {"label": "PSK", "color": plots.COLOURS["blue"], "ls": "-", "marker": "o", "ms": 12},
    "ask": {"label": "ASK", "color": plots.COLOURS["red"], "ls": "--", "marker": "s", "ms": 6},
}
FACTORS = {"psk": np.linspace(0, 1, 201), "ask": np.linspace(0, 0.25, 101)}


def _inputs(scheme: str, factor: float | Floats) -> Floats:
    """What the circuit gets in each of the two states, along the last axis."""
    reflected = np.multiply.outer(factor, [1, 1] if scheme == "psk" else [0, 4])
    return np.asarray(AVAILABLE * (1 - reflected))


class AskOrPsk(Explorer):
    """The DC power of a tag that uses ASK or PSK, at the same modulation factor.

    Notes
    -----
    The available power is 100 µW, and ζ is 0.5. So a ceiling of 50 µW is never passed.

    Examples
    --------
    >>> numbers = AskOrPsk(turn_on_uw=80).numbers
    >>> print(round(numbers["ask"], 1), round(numbers["psk"], 1))
    5.0 0.0
    """

    title = "ASK against PSK"
    alt = (
        "Left: the circuit's curve, with one mark for PSK's input and two for ASK's. Right: each "
        "one's mean DC power, which falls as the modulation factor grows."
    )

    factor = Slider("Modulation factor m", 0.01, 0.25, step=0.01, value=0.25)
    ceiling_uw = Slider("Ceiling Pₛ (µW)", 5, 50, step=1, value=50)
    turn_on_uw = Slider("Turn-on power (µW)", 0, 95, step=5, value=0)

    def backdrop(self) -> Figure:
        figure, (curve, trade) = plots.new_figure(2, height=3.3)
        curve.set(xlim=(-3, 103), xlabel="Absorbed in one state (µW)", ylabel="DC power (µW)")
        trade.set(xlim=(0, 1), xlabel="Modulation factor m", ylabel="Mean DC power (µW)")
        for axes in (curve, trade):
            axes.set(ylim=(-2, 53))
        for look in (CURVE, *LOOKS.values()):
            curve.plot([], [], **look)
        plots.legend_below(figure, 3)
        return figure

    def draw(self) -> dict[str, Reading]:
        curve, trade = self.axes
        circuit = Threshold(EFFICIENCY, self.ceiling_uw * MICRO, self.turn_on_uw * MICRO)

        def output(inputs: Floats) -> Floats:
            return circuit(inputs * MICRO) / MICRO

        curve.plot(INPUTS, output(INPUTS), **CURVE)
        readings = {}
        for scheme, look in LOOKS.items():
            states, factors = _inputs(scheme, self.factor), FACTORS[scheme]
            mean, name = output(states).mean(), look["label"]
            curve.plot(states, output(states), **look)
            means = output(_inputs(scheme, factors)).mean(axis=-1)
            trade.plot(factors, means, lw=2.2, **look)[0].set_marker("")
            trade.plot(self.factor, mean, **look)[0].set_label(f"{name}, at your m")
            readings[scheme] = Reading(f"{name} harvests", mean, "µW", ".1f")
        most = float(output(INPUTS)[-1])
        return readings | {"silent": Reading("A matched load harvests", most, "µW", ".1f")}
