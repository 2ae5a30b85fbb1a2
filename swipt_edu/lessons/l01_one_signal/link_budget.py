"""Lesson 01: how far a signal can be decoded, and how far it can be harvested."""

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.tables import with_unit
from swipt_edu.channels.path_loss import path_gain
from swipt_edu.plots.marks import mark_point
from swipt_edu.widgets import Choice, Explorer, LogSlider, Reading, Slider

TRANSMIT_GAIN = 4.0
RECEIVE_GAINS = {"dipole": 1.64, "patch": 4.0}
DISTANCES = np.geomspace(1, 1e6, 25)
# For each job: the least power in dBm, its colour and its line style.
JOBS = {"harvest": (-10.0, "energy", "--"), "decode": (-90.0, "information", "-.")}


class LinkBudget(Explorer):
    """Friis's equation in free space, from a transmit antenna that has a gain of 4.

    Notes
    -----
    Friis's law gives the gain, 4·G_r·(λ/4πd)², for the wavelength λ and the distance d.

    Examples
    --------
    >>> print(round(LinkBudget().numbers["gain_db"], 1))
    -39.6
    """

    title = "The link budget"
    alt = (
        "Received power in dBm falls along a straight line against the logarithm of distance. It "
        "crosses the harvester's level within metres, and the decoder's ten thousand times further."
    )

    distance_m = LogSlider("Distance d (m)", 1, 1e6, step=0.05, value=10)
    frequency_mhz = Slider("Carrier frequency (MHz)", 400, 6000, step=5, value=915)
    power_w = Slider("Transmit power P (W)", 0.5, 10, step=0.1, value=2)
    antenna = Choice(
        "Receive antenna", {n: f"{n}, gain {g:g}" for n, g in RECEIVE_GAINS.items()}, value="patch"
    )

    def backdrop(self) -> Figure:
        figure, (axes,) = plots.new_figure(height=3.5)
        axes.set(xscale="log", xlim=(1, 1e6), ylim=(-135, 35), yticks=range(-130, 31, 20))
        axes.set_xticks(
            np.geomspace(1, 1e6, 7), ["1", "10", "100", "1,000", "10,000", "100,000", "1,000,000"]
        )
        axes.set(xlabel="Distance d (m)", ylabel="Received power hP (dBm)")
        axes.plot([], [], color=plots.COLOURS["ink"], label="received, in free space")
        for job, (level, colour, line) in JOBS.items():
            look = {"color": plots.COLOURS[colour], "linestyle": line, "linewidth": 2.2}
            axes.axhline(level, label=f"enough to {job}", **look)  # type: ignore[arg-type]
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        (axes,) = self.axes
        ink = plots.COLOURS["ink"]
        eirp = self.power_w * TRANSMIT_GAIN
        at_one_metre = eirp * RECEIVE_GAINS[self.antenna] * path_gain(1.0, self.frequency_mhz * 1e6)
        axes.plot(
            DISTANCES, sw.watts_to_dbm(at_one_metre / DISTANCES**2), color=ink, label="received"
        )
        reach = {}
        for job, (level, colour, _) in JOBS.items():
            reach[job] = float(np.sqrt(at_one_metre / sw.dbm_to_watts(level)))
            axes.plot(
                [reach[job]] * 2, [-135, level], ":", color=plots.COLOURS[colour], label=f"_{job}"
            )

        received = at_one_metre / self.distance_m**2
        dbm = sw.watts_to_dbm(received)
        mark_point(axes, self.distance_m, dbm, "the receiver", clip_on=False)
        works = [job for job in JOBS if self.distance_m <= reach[job]]
        if not works:
            advice = f"Too weak even to decode.\nCome within {reach['decode'] / 1e3:.3g} km."
            plots.notice(axes, advice, y=0.87)
        return {
            "eirp": Reading("EIRP", eirp, "W", ".1f"),
            "gain_db": Reading("Gain h", sw.linear_to_db(received / self.power_w), "dB", ".1f"),
            "received_dbm": Reading("Received hP", dbm, "dBm", ".1f"),
            "received": Reading("In watts", with_unit(received, "W", 3)),
            "works": Reading("Enough to", " and ".join(works) or "do neither"),
            "harvest_m": Reading("Harvests out to", reach["harvest"], "m", ".1f"),
            "decode_km": Reading("Decodes out to", reach["decode"] / 1e3, "km", ".0f"),
        }
