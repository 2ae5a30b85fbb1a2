"""Lesson 01: how far from its reader the sensor in the bridge can work."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.arrays import Floats, Real
from swipt_edu.sensor import BridgeSensor
from swipt_edu.signals.bit_errors import bit_error_rate
from swipt_edu.widgets import Choice, Explorer, LogSlider, Reading, Slider, Toggle
from swipt_edu.widgets.export import stands_for

LEGAL_EIRP = float(BridgeSensor.eirp)
TASK = 3600 / float(BridgeSensor.period)  # reports an hour
DISTANCES = np.geomspace(1, 3000, 200)
# For each panel: its title, the ends of its axis, and its colour.
PANELS = (
    ("Time to charge (s)", 0.5, 2000, "energy"),
    ("Reports an hour", 5, 3e4, "energy"),
    ("Share of bits wrong", 1e-6, 1, "blue"),
)
INK, GREY, RED = (plots.COLOURS[name] for name in ("ink", "grey", "red"))


@cache
def _legal_reach(listening: bool) -> float:
    """With all of the signal at the harvester. It grows as the square root of that input."""
    sensor = BridgeSensor()
    return float(sensor.reach(sensor.needed + listening * sensor.decoder_power))


class HowFar(Explorer):
    """The course's sensor, with its SMS7630 diode, at any distance from a 915 MHz reader.

    Notes
    -----
    The model is `BridgeSensor`. The decoder is off while the store charges from empty. The harvest
    is that of a constant envelope, as in PSK, and the bits have no error-correcting code.

    Examples
    --------
    >>> print(round(HowFar().numbers["charging_s"], 1))
    7.9
    """

    title = "How far?"
    alt = (
        "Three plots against distance. The time to charge climbs, and the reports an hour fall to "
        "none, within tens of metres. Bit errors begin only after hundreds of metres."
    )

    distance_m = LogSlider("Distance d (m)", 1, 3000, step=0.02, value=5)
    eirp_w = Slider("Reader's EIRP (W)", 0.5, 20, step=0.5, value=LEGAL_EIRP)
    rho = Slider("Split ρ", 0.1, 0.99, step=0.01, value=0.9)
    symbols = Choice("Symbols", {name: name for name in ("BPSK", "QPSK", "16PSK")}, value="QPSK")
    listening = Toggle("The decoder is always on", value=False)

    def backdrop(self) -> Figure:
        figure, panels = plots.new_figure(3, height=3.2)
        for axes, (title, low, high, _) in zip(panels, PANELS, strict=True):
            axes.set(xscale="log", yscale="log", xlim=(1, 3000), ylim=(low, high))
            axes.set(xlabel="Distance d (m)", ylabel=title)
            axes.set_xticks([1, 10, 100, 1000], ["1", "10", "100", "1,000"])
            axes.minorticks_off()
        for axes, ticks in zip(panels, ([1, 10, 100, 1000], [10, 100, 1000, 10_000]), strict=False):
            axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
        panels[2].set_yticks([1e-6, 1e-4, 0.01, 1], ["≤ 10⁻⁶", "10⁻⁴", "10⁻²", "1"])
        panels[0].plot([], [], "o", color=INK, label="the sensor")
        panels[0].plot([], [], "--", color=GREY, label="at the legal limit, 4 W")
        panels[1].axhline(TASK, color=INK, linestyle=":", lw=1.2, label="its task: one in 10 s")
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        curves, legal = (self._figures(DISTANCES, eirp) for eirp in (self.eirp_w, LEGAL_EIRP))
        here = self._figures(self.distance_m, self.eirp_w)
        for panel, (axes, (title, low, high, colour)) in enumerate(
            zip(self.axes, PANELS, strict=True)
        ):
            looks: tuple[dict[str, Any], ...] = (
                {"c": plots.COLOURS[colour], "lw": 2.8, "label": f"_{title}"},
                {"c": GREY, "ls": "--", "lw": 1.3, "label": "_at the legal limit"},
            )
            for values, look in zip((curves[panel], legal[panel]), looks, strict=True):
                (line,) = axes.plot(DISTANCES, values.clip(low / 100, high * 100), **look)
                stands_for(line, DISTANCES, values)
            shown = here[panel].clip(low, high)  # A value beyond the axis waits at its end.
            (dot,) = axes.plot(self.distance_m, shown, "o", c=INK, clip_on=False, label="_sensor")
            stands_for(dot, self.distance_m, here[panel])

        reach = _legal_reach(self.listening) * (self.rho * self.eirp_w / LEGAL_EIRP) ** 0.5
        if self.eirp_w > LEGAL_EIRP:
            plots.notice(self.axes[0], "Above the\nlegal limit.", y=0.15)
        if self.distance_m > reach:
            plots.notice(self.axes[1], f"Too few. Come\nwithin {reach // 0.1 / 10:g} m.", y=0.87)
        charging, reports, errors = map(float, here)
        return {
            "charging_s": Reading("Time to charge", charging, "s", ",.1f"),
            "reports": Reading("Reports an hour", reports, format=",.0f"),
            "errors": Reading("Wrong bits in a million", 1e6 * errors, format=",.0f"),
            "reach_m": Reading("Does its task out to", reach, "m", ".1f"),
        }

    def _figures(self, distance: Real, eirp: float) -> Floats:
        """The values of the three panels, on a first axis."""
        sensor = BridgeSensor(distance, eirp=eirp)
        link, rho = sensor.link, self.rho
        harvested = sensor.harvester(rho * sensor.received)
        snr = sensor.received / (link.antenna_noise + link.conversion_noise / (1 - rho))
        return np.array(
            [
                sensor.store.charging_time(harvested),
                sensor.reports_per_hour(harvested - self.listening * link.decoder_power),
                bit_error_rate(self.symbols, snr),
            ]
        )
