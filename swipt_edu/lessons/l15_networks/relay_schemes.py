"""Lesson 15: a relay's throughput, under time switching and under power splitting."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import networks, plots
from swipt_edu._base.arrays import Floats, Real
from swipt_edu.lessons.l15_networks.setting import CIRCUIT_NAMES, RELAY_CIRCUITS
from swipt_edu.widgets import Choice, Explorer, Reading, Slider

SHARES = np.arange(1, 100) / 100
LOOKS: dict[str, dict[str, Any]] = {
    "time_switching": plots.scheme_style("time_switching"),
    "power_splitting": plots.scheme_style("static_splitting", label="power splitting"),
}


def _throughput(circuit: str, rate: float, scheme: str, share: Real) -> Floats:
    return np.asarray(networks.relay_throughput(RELAY_CIRCUITS[circuit], share, scheme, rate=rate))


@lru_cache(maxsize=256)
def _curve(circuit: str, rate: float, scheme: str) -> Floats:
    return _throughput(circuit, rate, scheme, SHARES)


def _outage(throughput: Real, rate: float, scheme: str, share: Real) -> Real:
    """In per cent. With no outage, the throughput would be the rate times the forwarding time."""
    forwarding = (1 - share) / 2 if scheme == "time_switching" else 0.5
    return 100 * (1 - throughput / (rate * forwarding))


class RelaySchemes(Explorer):
    """A relay with no battery amplifies and forwards, over two hops with Rayleigh fading.

    Notes
    -----
    The unit of power is the relay's mean received power. Both mean gains are 1, and both noises
    are 0.01. The circuit has ζ = 1, and may have a ceiling of 0.1 and a turn-on power of 0.2.

    Examples
    --------
    >>> print(round(RelaySchemes(share=0.63).numbers["power_splitting"], 3))
    0.713
    """

    title = "A relay's two schemes"
    alt = (
        "Left: each scheme's outage against the share that is harvested. Right: each scheme's "
        "throughput, which rises to a maximum and then falls. Dots mark your share."
    )

    share = Slider("Share harvested, α or ρ", 0.01, 0.99, step=0.01, value=0.5)
    rate = Slider("Rate R (bit/s/Hz)", 1, 6, step=0.5, value=3)
    circuit = Choice("Circuit", CIRCUIT_NAMES, value="linear")

    def backdrop(self) -> Figure:
        figure, (outage, throughput) = plots.new_figure(2, height=3.3)
        outage.set(ylim=(0, 104), ylabel="Outage (% of blocks)")
        throughput.set(ylim=(0, 0.8), ylabel="Throughput (bit/s/Hz)")
        for axes in (outage, throughput):
            axes.set(xlim=(0, 1), xlabel="Share of the time α, or of the power ρ")
        for look in LOOKS.values():
            throughput.plot([], [], **look)
        plots.legend_below(figure, 2)
        return figure

    def draw(self) -> dict[str, Reading]:
        outage, throughput = self.axes
        readings = {}
        for scheme, look in LOOKS.items():
            curve, name = _curve(self.circuit, self.rate, scheme), look["label"]
            here = float(_throughput(self.circuit, self.rate, scheme, self.share))
            dot = {"color": look["color"], "ms": 8, "label": f"{name}, at your share"}
            outage.plot(SHARES, _outage(curve, self.rate, scheme, SHARES), **look)
            outage.plot(self.share, _outage(here, self.rate, scheme, self.share), "o", **dot)
            throughput.plot(SHARES, curve, **look)
            throughput.plot(self.share, here, "o", **dot)
            readings[scheme] = Reading(name.capitalize(), here, "bit/s/Hz")
            readings[f"best_{scheme}"] = Reading(f"Best {name.split()[1]}", curve.max(), "bit/s/Hz")
        return readings
