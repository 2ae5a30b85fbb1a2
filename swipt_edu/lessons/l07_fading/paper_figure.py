"""Lesson 07: the eight curves of Fig. 1, recomputed at every move."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.lessons.l07_fading.draws import DRAWS, k_slider, lesson_gains
from swipt_edu.plots.figure1 import (
    MARKERS,
    PAPER_SCHEMES,
    POINTS,
    PaperCurve,
    cases_around,
    draw_figure1,
    energy_label,
    figure1_curves,
)
from swipt_edu.splitting.setting import PAPER_MEAN_GAIN
from swipt_edu.widgets import Reading
from swipt_edu.widgets.controls import Choice, Control, Count, LogSlider, Slider, Toggle
from swipt_edu.widgets.own_system import OwnSystemExplorer, round_up

REACHES_MJ = {"fraction": 3.5, "outage": 7.5}


class PaperFigure(OwnSystemExplorer):
    """Fig. 1 in the paper's setting. `power` and `circuits` replace its P = 2 W and M = 1.

    Parameters
    ----------
    link : Link, optional
        Your own link, with single numbers in its fields. The default is the paper's. Its gain
        is the mean gain, and its hardware never scales.
    harvester : Harvester, optional
        Your own circuit, of any kind. The sliders and axes then take ranges that suit it.
    peak_power : float, optional
        The most that any symbol may send, in W.

    Notes
    -----
    The setting is that of Section IV of Kang, Kim and Kim (arXiv:1804.00387). The means are
    those of `average_curve` or `outage_curve`. On a circuit with no closed form, each move takes
    many seconds: start with `draws=100`.

    Examples
    --------
    >>> print(round(PaperFigure().numbers["start"], 2))
    4.98
    """

    title = "Fig. 1, in the paper's setting"
    alt = (
        "Eight curves of mean rate against energy. In each of four cases the joint scheme lies "
        "above time switching. More power and more circuits carry the curves to higher energies."
    )
    backdrop_depends_on = ("rule",)

    k_factor = k_slider()
    power = Slider("Your power P (W)", 0.5, 3, step=0.1, value=2.0)
    circuits = Count("Your circuits M", 1, 8, value=1)
    draws = LogSlider("Channel draws (count)", 100, DRAWS, step=0.25, value=DRAWS)
    rule = Choice(
        "Averaging rule",
        {"fraction": "same fraction", "outage": "same energy"},
        value="fraction",
    )
    fixed_hardware = Toggle("Hardware fixed", value=False)

    def _own_controls(self) -> dict[str, Control[Any]]:
        power = float(self.system.link.power)
        label = self.controls["power"].label
        self.controls = {
            name: each for name, each in self.controls.items() if name != "fixed_hardware"
        }
        return {"power": Slider(label, power / 4, 1.5 * power, step=power / 20, value=power)}

    def _curves(self, cases: Sequence[tuple[float, str]], gains: Floats) -> list[PaperCurve]:
        if not self.is_own:
            return figure1_curves(gains, self.rule, self.fixed_hardware, cases)
        scale = float(self.system.link.gain) / PAPER_MEAN_GAIN
        return figure1_curves(gains * scale, self.rule, True, cases, self.system)

    def backdrop(self) -> Figure:
        figure, (axes,) = plots.new_figure(height=3.7)
        _, (low, _), _, (high, _) = cases_around(float(self.system.link.power))
        reach, fastest = REACHES_MJ[self.rule], 6.5
        if self.is_own:
            steady = np.full(1, PAPER_MEAN_GAIN)
            cases = [(high, circuits) for circuits in ("1", "M*")]
            widest = self._curves(cases, steady) + self._curves(cases, lesson_gains(0, 100))
            reach = round_up(max(curve.energy[-1] for curve in widest) * 1e3)
            fastest = round_up(max(curve.rate[0] for curve in widest))
        axes.set(xlim=(0, reach), ylim=(0, fastest), ylabel="Mean rate R (bit/s/Hz)")
        axes.set_xlabel(energy_label(self.rule, "mJ"))
        names = ("your P, your M", f"P = {low:g} W, M*", "your P, M*", f"P = {high:g} W, M*")
        for scheme in PAPER_SCHEMES:
            axes.plot([], [], **plots.scheme_style(scheme))
        ink = plots.COLOURS["ink"]
        for marker, name in zip(MARKERS, names, strict=True):
            face = ink if name.endswith("*") else "white"
            axes.plot([], [], marker, color=ink, markerfacecolor=face, label=name)
        plots.legend_below(figure, columns=3)
        return figure

    def draw(self) -> dict[str, Reading]:
        gains = lesson_gains(self.k_factor, round(self.draws))
        _, low, _, high = cases_around(float(self.system.link.power))
        curves = self._curves(
            [(self.power, str(self.circuits)), low, (self.power, "M*"), high], gains
        )
        digits = ".3g" if self.is_own else ".2f"
        draw_figure1(self.axes[0], curves)

        yours, joint, switching = curves[0], curves[4], curves[5]
        middle = POINTS // 2
        where = f"At {joint.energy[middle] * 1e3:{digits}} mJ with M*"
        readings = {
            "start": Reading("Rate at Q = 0, your P", joint.rate[0], "bit/s/Hz", ".2f"),
            "joint": Reading(f"{where}, joint", joint.rate[middle], "bit/s/Hz", ".2f"),
            "switching": Reading("Time switching there", switching.rate[middle], "bit/s/Hz", ".2f"),
        }
        if self.rule == "fraction":
            readings["reach"] = Reading("Most energy, your M", yours.energy[-1] * 1e3, "mJ", digits)
            readings["reach_star"] = Reading(
                "Most energy, M*", joint.energy[-1] * 1e3, "mJ", digits
            )
        optima = len(curves) * POINTS * gains.size
        return readings | {"optima": Reading("Problems solved", optima, format=",d")}
