"""Lesson 10: where the received microwatts go, on a channel that holds still."""

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu._base.units import watts_to_dbm
from swipt_edu.lessons.l10_design_project.sensor import (
    CIRCUIT,
    DECODER_POWER,
    Design,
    Specification,
    block_yield,
)
from swipt_edu.plots.marks import mark_point
from swipt_edu.widgets import Count, Explorer, Reading, Slider

BRIEF = Specification()
SPLIT = 0.9
KNEE = CIRCUIT.turn_on + CIRCUIT.saturation / CIRCUIT.efficiency
PLACES = (
    "split off to decode",
    "lost to turn-on",
    "lost to saturation",
    "lost in conversion",
    "runs the decoder",
    "income",
)
COLOURS = [plots.COLOURS["information"], *["#b5b5b5"] * 3, plots.COLOURS["information"]]
DISTANCES = np.linspace(2, 10, 161)
INK = plots.COLOURS["ink"]


def _gains(distances: Floats) -> Floats:
    return BRIEF.mean_gain * (BRIEF.distance / distances) ** 2


def _advice(design: Design) -> str:
    """What would meet the demand. Where the ceiling is too low, no distance is enough."""
    covered = DISTANCES[block_yield(design, _gains(DISTANCES))[1] >= BRIEF.load]
    if covered.size:
        return f"Be within {covered[-1]:.2f} m."
    return "Add a circuit.\n" + _advice(design._replace(circuits=design.circuits + 1))


class PowerLedger(Explorer):
    """The brief's mean power of 0.5 W, sent in bursts, with a split of 0.9 and no fading.

    Notes
    -----
    The gain follows Friis's law, and each circuit is a `Threshold`.

    Examples
    --------
    >>> print(round(PowerLedger().numbers["net"], 1))
    41.4
    """

    title = "Where the microwatts go"
    alt = (
        "Left: bars of the share of the received power that ends in each place. Right: the "
        "income is level close to the transmitter, and then falls below the demand."
    )

    peak_power = Slider("Peak power (W)", 0.5, 2, step=0.05, value=0.5)
    circuits = Count("Harvesting circuits M", 1, 4, value=1)
    distance_m = Slider("Distance d (m)", 2, 10, step=0.1, value=5)

    def backdrop(self) -> Figure:
        figure, (ledger, reach) = plots.new_figure(2, height=3.4)
        ledger.set(xlim=(-40, 100), ylim=(5.6, -0.6), xlabel="Share of the received power (%)")
        ledger.set_yticks(range(len(PLACES)), PLACES)
        ledger.grid(visible=False, axis="y")
        ledger.axvline(0, color=INK, linewidth=1, label="_zero")
        reach.set(xlim=(2, 10), ylim=(-25, 125), xlabel="Distance d (m)")
        reach.set(ylabel="Income of a block (µJ)")
        reach.axhline(BRIEF.load * 1e6, color=INK, linestyle="--", linewidth=1, label="the demand")
        reach.plot([], [], color=plots.COLOURS["energy"], linewidth=2.2, label="this design")
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        ledger, reach = self.axes
        design = Design(
            self.circuits, self.peak_power, BRIEF.mean_power / self.peak_power, SPLIT, 0
        )
        gains = _gains(np.append(DISTANCES, self.distance_m))
        rates, nets = block_yield(design, gains)
        net, burst = nets[-1], gains[-1] * self.peak_power

        marks = np.minimum(SPLIT * burst, self.circuits * np.array([CIRCUIT.turn_on, KNEE]))
        converting = (1 - CIRCUIT.efficiency) * (marks[1] - marks[0])
        in_burst = [(1 - SPLIT) * burst, marks[0], SPLIT * burst - marks[1], converting]
        powers = np.append(design.duty * np.array([*in_burst, DECODER_POWER]), net)
        shares = 100 * powers / powers.sum()
        colours = [*COLOURS, plots.COLOURS["energy"]]
        ledger.barh(range(len(PLACES)), shares, color=colours, label="share")
        if shares[-1] < ledger.get_xlim()[0]:
            ledger.text(3, len(PLACES) - 1, f"off the scale: −{-shares[-1]:.0f}%", va="center")

        reach.plot(DISTANCES, nets[:-1] * 1e6, color=colours[-1], linewidth=2.2, label="_left")
        mark_point(reach, self.distance_m, net * 1e6, "your distance", clip_on=bool(net > 125e-6))
        if nets[0] * 1e6 > reach.get_ylim()[1]:
            reach.text(9.9, 115, f"rises to {nets[0] * 1e6:.0f} µJ at 2 m", ha="right")
        if net < BRIEF.load:
            plots.notice(reach, f"The income is too low.\n{_advice(design)}", y=0.7, x=0.68)
        return {
            "burst": Reading("Received in a burst", watts_to_dbm(burst), "dBm", ".1f"),
            "duty": Reading("Duty", design.duty, format=".2f"),
            "net": Reading("Income", net * 1e6, "µJ", ".1f"),
            "rate": Reading("Rate", rates[-1], "bit/s/Hz", ".2f"),
        }
