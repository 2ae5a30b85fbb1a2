"""Lesson 01: the receiver, with the power on each branch."""

from dataclasses import replace

from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.tables import with_unit
from swipt_edu.plots.diagrams import draw_receiver_flows, draw_receiver_parts
from swipt_edu.widgets import Explorer, Reading, Slider

LINK, _ = sw.paper_setting()


class LiveReceiver(Explorer):
    """Eq. 4 on a drawing. Both noises stay at the paper's 20 µW.

    Notes
    -----
    The rate is log2(1 + (1 − ρ)·hP/((1 − ρ)·σ_A² + σ_cov²)): eq. 4 of Kang, Kim and Kim
    (arXiv:1804.00387).

    Examples
    --------
    >>> print(round(LiveReceiver().numbers["rate"], 3))
    5.506
    """

    title = "Where the power goes"
    alt = (
        "A transmitter, a channel and a splitter, whose branches lead to a decoder and a "
        "harvester. Each branch is labelled with its power, and is as thick as its share."
    )

    rho = Slider("Split ρ", 0, 1, step=0.01, value=0.2)
    gain_db = Slider("Channel gain h (dB)", -60, -20, step=1, value=-30)
    power_w = Slider("Transmit power P (W)", 0.5, 10, step=0.1, value=2)

    def backdrop(self) -> Figure:
        figure, (axes,) = plots.new_figure(height=2.7)
        draw_receiver_parts(axes)
        axes.text(86, 26, "\nbit/s/Hz", va="center")
        axes.text(86, 8, "\neach second", va="center")
        return figure

    def draw(self) -> dict[str, Reading]:
        link = replace(LINK, gain=sw.db_to_linear(self.gain_db), power=self.power_w)
        received = link.gain * link.power
        decoded, tapped = (1 - self.rho) * received, self.rho * received
        rate = sw.evaluate(link, sw.Linear(1.0), link.power, self.rho).rate
        labels = {
            "sent": with_unit(link.power, "W", 3),
            "received": with_unit(received, "W", 3),
            "decoder": with_unit(decoded, "W", 3),
            "harvester": with_unit(tapped, "W", 3),
            "rate": f"{rate:.2f}\n",
            "energy": f"up to {with_unit(tapped, 'J', 3)}\n",
        }
        draw_receiver_flows(self.axes[0], self.rho, labels=labels)
        return {
            "decoder_mw": Reading("To the decoder", decoded * 1e3, "mW", ".3g"),
            "harvester_mw": Reading("To the harvester", tapped * 1e3, "mW", ".3g"),
            "snr": Reading("SNR (a ratio)", 2**rate - 1, "", ",.2f"),
            "rate": Reading("Rate R", rate, "bit/s/Hz", ".2f"),
        }
