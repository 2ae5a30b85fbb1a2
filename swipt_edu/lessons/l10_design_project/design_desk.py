"""Lesson 10: five choices against the five requirements of the brief."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from swipt_edu import plots
from swipt_edu.lessons.l10_design_project.sensor import Design, Specification
from swipt_edu.widgets import Count, Explorer, Reading, Slider
from swipt_edu.widgets.export import stands_for

BRIEF = Specification()
LONGEST = 2.0  # times the limit
FORMATS = {"peak_power": ".2f", "mean_power": ".3f", "area": ".0f", "outage": ".2f", "rate": ".2f"}


class DesignDesk(Explorer):
    """The outage and the rate are exact long-run values, with no sampling error.

    Notes
    -----
    They come from the steady state of the store's level, which is a Markov chain.

    Examples
    --------
    >>> print(round(DesignDesk().numbers["area"], 1))
    30.0
    """

    title = "The design desk"
    alt = (
        "Five bars show the design's peak power, mean power, board area, outage and rate, each as "
        "a share of the brief's limit. Those that miss the brief are hatched and marked."
    )

    split = Slider("Split ρ (share)", 0.5, 0.99, step=0.01, value=0.9)
    circuits = Count("Harvesting circuits M", 1, 4, value=1)
    peak_power = Slider("Peak power (W)", 0.3, 1.5, step=0.05, value=0.5)
    duty = Slider("Duty δ (share)", 0.1, 1, step=0.01, value=1)
    storage_uj = Slider("Store's size (µJ)", 0, 600, step=10, value=100)

    def _design(self) -> Design:
        return Design(self.circuits, self.peak_power, self.duty, self.split, self.storage_uj * 1e-6)

    def backdrop(self) -> Figure:
        figure, (axes,) = plots.new_figure(height=2.9)
        labels = [
            f"{each.name} {'≥' if each.is_floor else '≤'} {each.limit:g} {each.unit}"
            for each in BRIEF.requirements(self._design()).values()
        ]
        axes.set(xlim=(0, 255), ylim=(4.6, -0.6), xticks=range(0, 201, 50))
        axes.set(xlabel="The design's figure (% of the brief's)")
        axes.set_yticks(range(len(labels)), labels)
        axes.grid(visible=False, axis="y")
        return figure

    def draw(self) -> dict[str, Reading]:
        (axes,) = self.axes
        requirements = BRIEF.requirements(self._design())
        for row, each in enumerate(requirements.values()):
            met, ratio = each.is_met(), each.value / each.limit
            colour, hatch = (plots.COLOURS["green"], "") if met else (plots.COLOURS["red"], "//")
            length = 100 * min(ratio, LONGEST)
            look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "white"}
            bar = axes.add_artist(Rectangle((0, row - 0.3), length, 0.6, label=each.name, **look))
            stands_for(bar, 100 * ratio, row)
            words = "met" if met else f"missed: {ratio:.0f}×" if ratio > LONGEST else "missed"
            axes.text(max(length, 100) + 3, row, words, va="center")
        axes.axvline(100, ls="--", color=plots.COLOURS["ink"], lw=1, label="_the brief")
        readings = {
            key: Reading(each.name.capitalize(), each.value, each.unit, FORMATS[key])
            for key, each in requirements.items()
        }
        missed = [each.name for each in requirements.values() if not each.is_met()]
        verdict = f"misses {', '.join(missed)}" if missed else "meets the brief"
        return readings | {"verdict": Reading("This design", verdict)}
