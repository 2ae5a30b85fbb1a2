"""Lesson 09: the best schedule of any shape, against the best with Lemma 1's two phases."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu._base.arrays import Floats
from swipt_edu.lessons.l09_real_rectifiers.efficiency_plot import INK, WANG_NEGRA
from swipt_edu.lessons.l09_real_rectifiers.two_phases import best_two_phase_rate
from swipt_edu.plots.marks import mark_point, mark_x
from swipt_edu.widgets import Choice, Explorer, Reading, Slider

LINK = replace(sw.paper_setting()[0], gain=5e-3)
PEAK_POWER = 8.0
GUO_ZHU = sw.measured_curve("guo_zhu_2012")
# For each circuit: its name in the list, the circuit, and its credit.
CIRCUITS = {
    "logistic": (
        "logistic",
        sw.Logistic(24e-3, 150, 14e-3),
        "Logistic model (Boshkovska et al., 2015): Pₛ = 24 mW, a = 150 /W, b = 14 mW",
    ),
    "saturating": (
        "saturating",
        sw.Saturating(0.78, 24e-3),
        "Saturating model: ζ = 0.78, Pₛ = 24 mW",
    ),
    "guo_zhu_2012": ("Guo and Zhu (2012)", GUO_ZHU, f"Data: {GUO_ZHU.source}"),
    "wang_negra_2013": ("Wang and Negra (2013)", WANG_NEGRA, f"Data: {WANG_NEGRA.source}"),
}
FRACTIONS = np.array([0, 0.2, 0.4, 0.55, 0.66, 0.75, 0.82, 0.87, 0.91, 0.94, 0.96, 0.975, 0.999])
ANY_SHAPE = plots.scheme_style("joint", label="best of any shape", color=INK, linestyle="--")
TWO_PHASES = plots.scheme_style("joint", label="best two phases")
TAPPED: dict[str, Any] = {"color": plots.COLOURS["energy"], "hatch": "//", "edgecolor": "white"}
DECODED: dict[str, Any] = {"color": plots.COLOURS["information"], "edgecolor": "white"}


@cache
def _curves(name: str) -> tuple[Floats, Floats, Floats]:
    """Energies up to the largest, and the two best rates at each."""
    circuit = CIRCUITS[name][1]
    energies = FRACTIONS * sw.max_energy(LINK, circuit, 1, PEAK_POWER)
    two = [best_two_phase_rate(LINK, circuit, energy, PEAK_POWER) for energy in energies]
    return (
        energies,
        np.ravel(sw.best_schedule(LINK, circuit, energies, 1, PEAK_POWER).rate),
        np.array(two),
    )


class BeyondLemma(Explorer):
    """The paper's link with hP = 10 mW, a peak power of 8 W and one circuit.

    Notes
    -----
    It compares `best_schedule` with the best two phases. Lemma 1 of Kang, Kim and Kim
    (arXiv:1804.00387) needs a concave circuit.

    Examples
    --------
    >>> print(round(BeyondLemma().numbers["gain"], 2))
    1.45
    """

    title = "When two phases are not enough"
    alt = (
        "Left: on an S-shaped circuit, the best rate lies above the best two-phase rate. Right: "
        "the best schedule decodes both in a strong burst and in a quiet stretch after it."
    )
    backdrop_depends_on = ("circuit",)

    energy_mj = Slider("Required energy Q (mJ)", 0, 8.5, step=0.1, value=6)
    circuit = Choice("Circuit", {key: row[0] for key, row in CIRCUITS.items()}, value="logistic")

    def backdrop(self) -> Figure:
        figure, (curves, block) = plots.new_figure(2, height=3.7)
        figure.suptitle(CIRCUITS[self.circuit][2], fontsize=9)
        energies, any_shape, two_phases = _curves(self.circuit)
        curves.plot(energies * 1e3, two_phases, **TWO_PHASES)
        curves.plot(energies * 1e3, any_shape, **ANY_SHAPE)
        curves.set(xlim=(0, 8.6), ylim=(0, 8.5), xlabel=plots.ENERGY_LABEL, ylabel=plots.RATE_LABEL)
        block.set(xlim=(0, 1), ylim=(0, 8.5), xlabel="Time (share of the block)")
        block.set(ylabel="Transmit power (W)")
        block.fill_between([], [], label="to the harvester", **TAPPED)
        block.fill_between([], [], label="to the decoder", **DECODED)
        plots.legend_below(figure)
        return figure

    def draw(self) -> dict[str, Reading]:
        curves, block = self.axes
        circuit, energy = CIRCUITS[self.circuit][1], self.energy_mj * 1e-3
        mark_x(curves, self.energy_mj, "required energy")
        best = sw.best_schedule(LINK, circuit, energy, 1, PEAK_POWER)
        two_phases = best_two_phase_rate(LINK, circuit, energy, PEAK_POWER)
        if best.feasible:
            starts = np.cumsum(best.fractions) - best.fractions
            tapped = best.splits * best.powers
            place: dict[str, Any] = {"width": best.fractions, "align": "edge"}
            block.bar(starts, tapped, label="_to the harvester", **place, **TAPPED)
            rest = best.powers - tapped
            block.bar(starts, rest, bottom=tapped, label="_to the decoder", **place, **DECODED)
            mark_point(
                curves,
                self.energy_mj,
                two_phases,
                "two phases at your Q",
                color=TWO_PHASES["color"],
            )
            mark_point(curves, self.energy_mj, best.rate, "any shape at your Q")
        else:
            most = _curves(self.circuit)[0][-1] / FRACTIONS[-1] * 1e3
            plots.notice(block, f"Infeasible.\nAsk for {np.floor(most * 10) / 10:.1f} mJ or less.")
        decoding = np.count_nonzero(best.splits < 1) if best.feasible else np.nan
        simple = "infeasible" if best.feasible and np.isnan(two_phases) else two_phases
        return {
            "rate": Reading("Any shape", best.rate, "bit/s/Hz", ".2f"),
            "two_phases": Reading("Two phases", simple, "bit/s/Hz", ".2f"),
            "gain": Reading("Extra rate", best.rate - two_phases, "bit/s/Hz", ".2f"),
            "decoding": Reading("Modes that decode", decoding, format=".0f"),
        }
