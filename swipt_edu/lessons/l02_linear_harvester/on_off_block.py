"""Lesson 02: choose α and ρ by hand, at a fixed transmit power."""

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.plots.diagrams import add_block_to_legend
from swipt_edu.plots.marks import mark_x
from swipt_edu.widgets import Explorer, Reading, Slider

LINK, _ = sw.paper_setting()
HARVESTER = sw.Linear(1.0)
MOST_MJ = 1e3 * LINK.gain * LINK.power * LINK.duration


class OnOffBlock(Explorer):
    """One block of on-off splitting with a linear harvester, and its rate and net energy.

    Notes
    -----
    The net energy is T·(α·ζhP + (1 − α)·(ρ·ζhP − P_c)), as in Zhou, Zhang and Ho
    (arXiv:1205.0618).

    Examples
    --------
    >>> print(round(OnOffBlock().numbers["net_mj"], 3))
    1.008
    """

    title = "Design a block by hand"
    alt = (
        "Left: one block, with a harvesting phase and then a split phase. Right: its rate and net "
        "energy as a point, which slides along a straight line to the all-harvest corner."
    )

    alpha = Slider("Harvest-only time α", 0, 1, step=0.01, value=0.2)
    rho = Slider("Split while decoding ρ", 0, 0.99, step=0.01, value=0.5)
    energy_mj = Slider("Required energy Q (mJ)", 0, 2, step=0.01, value=1.8)

    def backdrop(self) -> Figure:
        figure, (block, plane) = plots.new_figure(2, height=3.7, width_ratios=(2, 3))
        block.set(xlim=(0, 1), ylim=(0, 2.5), xlabel="Time (share of the block)")
        block.set(ylabel="Transmit power (W)", title="Your block")
        plane.set(xlim=(-0.3, 2.05), ylim=(0, 6.5), xlabel="Net energy (mJ)")
        plane.set(ylabel=plots.RATE_LABEL, title="What it delivers")
        add_block_to_legend(block)
        energies = np.linspace(0, MOST_MJ, 401)
        for scheme in ("static_splitting", "time_switching_fixed_power"):
            rate = sw.solve(LINK, HARVESTER, energies * 1e-3, scheme=scheme).rate
            plane.plot(energies, rate, **plots.scheme_style(scheme))
        plane.plot([], [], **plots.scheme_style("on_off", label="your ρ, with any α"))
        plane.plot([], [], "o", color=plots.COLOURS["ink"], label="your block")
        plots.legend_below(figure, columns=3)
        return figure

    def draw(self) -> dict[str, Reading]:
        block, plane = self.axes
        plots.draw_block(block, self.alpha, self.rho, LINK.power, LINK.power)
        shares = [[alpha, 1 - alpha] for alpha in (0.0, self.alpha, 1.0)]
        along = sw.evaluate(LINK, HARVESTER, LINK.power, [1.0, self.rho], fractions=shares)
        net, rate = np.ravel(along.harvested)[1] * 1e3, np.ravel(along.rate)[1]
        path = plots.scheme_style("on_off", label="your ρ, with any α")
        plane.plot(along.harvested * 1e3, along.rate, **path)
        mark_x(plane, self.energy_mj, "required energy")
        plane.plot(net, rate, "o", color=plots.COLOURS["ink"], clip_on=False, label="your block")

        short = self.energy_mj - net
        met = short < 1e-9
        if not met:
            plots.notice(block, f"{short:.3g} mJ short. Raise α or ρ.", y=0.91)
        return {
            "rate": Reading("Rate R", rate, "bit/s/Hz"),
            "net_mj": Reading("Net energy", net, "mJ"),
            "decoder_mj": Reading(
                "The decoder consumes",
                1e3 * (1 - self.alpha) * LINK.decoder_power * LINK.duration,
                "mJ",
            ),
            "target": Reading("Target", "met" if met else "missed"),
        }
