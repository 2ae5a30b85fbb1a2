"""Lesson 14: the rate–energy region of two antennas at each of the three ends."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import antennas, plots
from swipt_edu._base.arrays import Floats
from swipt_edu.widgets import Explorer, Reading, Slider

POWER = 100.0  # in units of the noise
DECODER = np.array([[1, 0.5], [0.5, 1]])
# The eigenvectors of every matrix [[1, b], [b, 1]], one in each row.
BEAMS = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
# Read from Zhang and Ho (arXiv:1105.4999), Fig. 7, where the sensor's channel is the decoder's.
PUBLISHED = ([0, 172.96, 225], [10.582, 10.295, 7.819])
PUBLISHED_LOOK: dict[str, Any] = {
    "label": "published, for b = 0.5",
    "color": plots.COLOURS["red"],
    "marker": "x",
    "ms": 8,
    "mew": 2,
    "ls": "none",
    "zorder": 2,
}
BOUNDARY = plots.scheme_style("joint", label="best covariance")


def _sensor(cross: float) -> Floats:
    return np.array([[1, cross], [cross, 1]], float)


def _most_input(cross: float) -> float:
    return POWER * (1 + abs(cross)) ** 2


@lru_cache(maxsize=64)
def _boundary(cross: float) -> tuple[Floats, Floats]:
    # The points are closest near the largest target, where the rate falls fastest.
    targets = _most_input(cross) * (1 - np.linspace(1, 0, 50) ** 2)
    return targets, np.asarray(
        antennas.best_covariance(DECODER, _sensor(cross), POWER, targets).rate
    )


class MimoRegion(Explorer):
    """Zhang and Ho's region, for H = [[1, 0.5], [0.5, 1]] and G = [[1, b], [b, 1]].

    Notes
    -----
    Powers are in units of the noise σ², and the transmitter has 100 of them. Both channels have
    the eigenvectors (1, 1) and (1, −1), so the best covariance is a power for each of those two
    beams. The crosses are read from Fig. 7 of Zhang and Ho (arXiv:1105.4999).

    Examples
    --------
    >>> print(round(MimoRegion(cross=0.5, target=200).numbers["rate"], 3))
    9.673
    """

    title = "Two streams, and a sensor to feed"
    alt = (
        "Left: bars of the transmit power in the sum beam and in the difference beam. Right: the "
        "best rate against the sensor's target, which is level at first and then falls. At "
        "b = 0.5, three crosses mark published points."
    )

    target = Slider("Sensor's target (units of σ²)", 0, 400, step=5, value=0)
    cross = Slider("Sensor's cross gain b", -1, 1, step=0.1, value=0.5)

    def backdrop(self) -> Figure:
        figure, (beams, region) = plots.new_figure(2, height=3.4, width_ratios=(2, 3))
        beams.set(xlim=(-0.6, 1.6), ylim=(0, 105))
        beams.set(xlabel="Beam", ylabel="Transmit power (units of σ²)")
        beams.set_xticks([0, 1], ["sum (1, 1)", "difference (1, −1)"])
        beams.grid(visible=False, axis="x")
        region.set(xlim=(-8, 410), ylim=(0, 11.5))
        region.set(xlabel="Sensor's target (units of σ²)", ylabel=plots.RATE_LABEL)
        region.plot([], [], **BOUNDARY)
        region.plot([], [], "o", color=plots.COLOURS["ink"], label="your target")
        region.plot([], [], **PUBLISHED_LOOK)
        plots.legend_below(figure, 3)
        return figure

    def draw(self) -> dict[str, Reading]:
        beams, region = self.axes
        sensor = _sensor(self.cross)
        targets, rates = _boundary(self.cross)
        region.plot(np.r_[targets, targets[-1]], np.r_[rates, 0], **BOUNDARY)
        if np.allclose(sensor, DECODER):
            region.plot(*PUBLISHED, **PUBLISHED_LOOK)
        best = antennas.best_covariance(DECODER, sensor, POWER, self.target)
        powers = np.diag(BEAMS @ best.covariance @ BEAMS.T).real
        received = np.trace(sensor @ best.covariance @ sensor.T).real
        if best.feasible:
            beams.bar([0, 1], powers, 0.7, color=plots.COLOURS["information"], label="_power")
            region.plot(
                self.target, best.rate, "o", color=plots.COLOURS["ink"], label="your target"
            )
        else:
            plots.notice(region, f"Out of reach.\nAsk for {targets[-1]:.0f} or less.", 0.2)
        return {
            "rate": Reading("Rate", float(best.rate), "bit/s/Hz", ".2f"),
            "input": Reading("Sensor's input", float(received), "σ²", ".1f"),
            "sum": Reading("Sum beam", float(powers[0]), "σ²", ".1f"),
            "difference": Reading("Difference beam", float(powers[1]), "σ²", ".1f"),
        }
