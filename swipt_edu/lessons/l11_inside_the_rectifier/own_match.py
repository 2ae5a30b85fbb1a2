"""Lesson 11: a Smith chart and the mismatch factor, from the student's own Touchstone file."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from swipt_edu import plots
from swipt_edu._base.spreadsheet import to_number
from swipt_edu.harvesters.reading.touchstone import Reflection, read_touchstone
from swipt_edu.widgets.controls import Choice, Slider
from swipt_edu.widgets.data_explorer import DataExplorer, as_file, wrapped
from swipt_edu.widgets.file_controls import Text, Upload, Uploaded
from swipt_edu.widgets.reading import Reading

INDUCTANCE, CAPACITANCE, RESISTANCE = 32.5e-9, 0.87e-12, 1100.0
SIMULATED = "simulated, not measured: 32.5 nH in series, then 0.87 pF and the tank across 1100 Ω"
EXAMPLE = b"# MHz S MA R 50\n900 0.5 -60\n915 0.2 0\n930 0.5 60\n"
TANKS = {"0": "no tank", "10": "10", "30": "30"}
PORTS = {"usual": "1, if it was measured"} | {port: port for port in "1234"}


@lru_cache(maxsize=8)
def _trace(file: Uploaded, port: str, tank: str) -> Reflection | str:
    """The trace, or the reason why there is none."""
    if file:
        try:
            return read_touchstone(as_file(file), int(port) if port.isdecimal() else None)
        except ValueError as error:
            return str(error).replace("Pass port=", "Set Port to")
    frequency = np.linspace(415e6, 1415e6, 1001)
    s = 2j * np.pi * frequency
    detuning = frequency / 915e6 - 915e6 / frequency
    shunt = (1 + 1j * int(tank) * detuning) / RESISTANCE + s * CAPACITANCE
    impedance = s * INDUCTANCE + 1 / shunt
    s11 = np.asarray((impedance - 50) / (impedance + 50), dtype=np.complex128)
    return Reflection(frequency, s11, 50.0)


def _unit(trace: Reflection) -> tuple[str, float]:
    return ("kHz", 1e3) if trace.frequency[-1] < 2e6 else ("MHz", 1e6)


class OwnMatch(DataExplorer):
    """Upload a Touchstone file, and read its mismatch. The file stays in the running kernel.

    Notes
    -----
    The share that enters is 1 − abs(S11)². Until a file is given, the trace is simulated: a source
    of 50 Ω sees 32.5 nH in series, and then 0.87 pF, 1,100 Ω and a tank for 915 MHz in parallel.
    A new file opens at its best frequency. `OwnMatch(upload="bench.s1p")` opens with a file, which
    is the way to keep it from one run to the next.

    Examples
    --------
    >>> print(round(OwnMatch().numbers["accepted"]))
    96
    """

    title = "Your own match"
    alt = (
        "Left: S11 on a Smith chart, with a marker. Right: the share of the power that enters, "
        "against frequency. It is highest where the trace is nearest to the chart's centre."
    )

    marker = Slider("Marker (% of sweep)", 0, 100, step=0.1, value=50)
    upload = Upload(
        "Upload a Touchstone file",
        accept=".s1p,.s2p,.s3p,.s4p,.ts,.txt",
        examples=[("bench.s1p", EXAMPLE), ("empty.s1p", b"")],
    )
    frequency = Text("Put the marker at (MHz)", placeholder="868", examples=["915", "high"])
    port = Choice("Port", PORTS, value="usual")
    tank = Choice("Simulated quality factor", TANKS, value="10")

    describing = ("frequency", "port")
    backdrop_depends_on = ("upload", "port", "tank")

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        if "marker" not in settings:
            self._go_to_best()
            self._opening["marker"] = self.marker

    def set(self, **settings: Any) -> None:
        """The slider takes over from a typed frequency, and a new trace opens at its best."""
        if "marker" in settings or (settings.get("upload") and not self.upload):
            settings = {"frequency": ""} | settings
        super().set(**settings)
        if "marker" not in settings and settings.keys() & {"upload", "port"}:
            self._go_to_best()

    def _in_use(self) -> dict[str, Any]:
        return {k: v for k, v in self.settings.items() if not (self.upload and k == "tank")}

    def _go_to_best(self) -> None:
        trace = _trace(self.upload, self.port, self.tank)
        if self.upload and not isinstance(trace, str):
            best = trace.frequency[np.nanargmin(abs(trace.s11))]
            super().set(marker=float(np.interp(best, trace.frequency[[0, -1]], [0, 100])))

    def _marked(self, trace: Reflection) -> float:
        """The frequency in Hz."""
        low, high = trace.frequency[[0, -1]]
        if not self.frequency.strip():
            return float(np.interp(self.marker, [0, 100], [low, high]))
        typed = to_number(self.frequency, ".")
        if typed is None or not low <= round(typed * 1e6, 3) <= high:
            raise ValueError(f"Type a frequency from {low / 1e6:g} to {high / 1e6:g}, in MHz.")
        return typed * 1e6

    @property
    def _source(self) -> str:
        return f"the file {self.upload[0]}" if self.upload else SIMULATED

    def backdrop(self) -> Figure:
        trace = _trace(self.upload, self.port, self.tank)
        if isinstance(trace, str):
            figure, (blank,) = plots.new_figure(height=0.8)
            blank.set_axis_off()
            return figure
        figure, (chart, band) = plots.new_figure(2, height=3.8)
        figure.suptitle(
            wrapped(f"Data: {self._source}. Reference: {trace.resistance:g} Ω", 110), fontsize=9
        )
        plots.draw_smith(chart, trace.s11)
        chart.lines[-1].set_label("_S11")
        chart.set(xlabel="Real part of S11", ylabel="Imaginary part of S11")
        unit, hertz = _unit(trace)
        accepted = np.full(trace.frequency.size, np.nan)  # A point far above 1 leaves a gap.
        accepted[trace._is_passive] = trace.accepted(trace.frequency[trace._is_passive])
        band.plot(
            trace.frequency / hertz,
            100 * accepted,
            color=plots.COLOURS["blue"],
            linewidth=2.2,
            label=self._source,
        )
        band.set(ylim=(0, 103), xlabel=f"Frequency ({unit})", ylabel="Power that enters (%)")
        return figure

    def draw(self) -> dict[str, Reading]:
        trace = _trace(self.upload, self.port, self.tank)
        if isinstance(trace, str):
            return self._refusal("No trace yet", trace)
        chart, band = self.axes
        try:
            frequency = self._marked(trace)
            s11, accepted = complex(trace.at(frequency)), 100 * trace.accepted(frequency)
        except ValueError as error:
            return self._refusal("No reading", str(error))
        unit, hertz = _unit(trace)
        for axes, place in ((chart, (s11.real, s11.imag)), (band, (frequency / hertz, accepted))):
            axes.plot(*place, "o", color=plots.COLOURS["red"], ms=8, label="_marker")
        readings = {
            "frequency": Reading("Frequency", frequency / hertz, unit, ".6g"),
            "reference": Reading("Reference", trace.resistance, "Ω", "g"),
            "reflection": Reading("|S11|", abs(s11)),
            "return_loss": Reading(
                "Return loss", -20 * np.log10(abs(s11)) if s11 else np.inf, "dB", ".1f"
            ),
            "accepted": Reading("Power that enters", accepted, "%", ".1f"),
        }
        if trace.resistance != 50:
            usual = 100 * trace.accepted(frequency, source=50)
            readings["accepted_from_50"] = Reading("From a 50 Ω source", usual, "%", ".1f")
        return readings | self._how_to_keep()
