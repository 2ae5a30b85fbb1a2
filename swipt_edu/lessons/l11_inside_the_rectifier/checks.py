"""Lab 11: inside the rectifier."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats
from swipt_edu.checks.exercises import (
    Case,
    Described,
    DesignExercise,
    FunctionExercise,
    LabChecks,
    NumberExercise,
)
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.checks.verdict import CORRECT, Verdict
from swipt_edu.harvesters.diode import Diode
from swipt_edu.harvesters.rectifier import Rectifier
from swipt_edu.lessons.l11_inside_the_rectifier.lab_formulas import (
    COSINES,
    DIODE,
    FOUR_FIGURES,
    harmonics,
    mean_current,
    output_voltage,
)
from swipt_edu.lessons.l11_inside_the_rectifier.retired import RETIRED

LOAD_TOLERANCE = 0.02  # The maximum is flat, so a sweep finds it only roughly.
ROUNDING = 5e-3
EFFICIENCY_SHORTFALL = 0.02
STRONG_INPUT = 2e-3
LEAST_OHMS, MOST_OHMS = 100.0, 5e4


def _network(frequency: float, antenna: float, wanted: float) -> tuple[float, float]:
    quality, omega = np.sqrt(wanted / antenna - 1), 2 * np.pi * frequency
    return quality * antenna / omega, quality / wanted / omega


def _resonant(frequency: float, inductance: float) -> tuple[float, float]:
    return inductance, 1 / (inductance * (2 * np.pi * frequency) ** 2)


def _network_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, frequency, antenna, ohms in (
        ("a small step up in resistance", 868e6, 50.0, 150),
        ("a dipole, and a large step up", 915e6, 73.0, 3000),
        ("a small antenna at 2.45 GHz", 2.45e9, 12.0, 500),
    ):
        wanted = float(round(ohms * rng.uniform(0.8, 1.2)))
        yield Described(words, {"frequency": frequency, "antenna": antenna, "wanted": wanted})


def _shares(voltage: Floats, current: Floats, source: float, load: float) -> Floats:
    v_1, (i_0, i_1) = harmonics(voltage)[1], harmonics(current)
    available = (v_1 + source * i_1) ** 2 / (8 * source)
    return np.asarray(-np.diff([available, v_1 * i_1 / 2, i_0**2 * load, 0]) / available)


def _trace_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, power, source, load in (
        ("the diode conducts in short pulses", 1e-4, 400.0, 1250.0),
        ("a weak input, which is mostly reflected", 2e-6, 300.0, 3000.0),
        ("a strong input, with a reverse pulse from breakdown", 4e-3, 1500.0, 2000.0),
    ):
        state = Rectifier(DIODE, load, source).voltages(power * rng.uniform(0.8, 1.2))
        voltage = state.amplitude * np.roll(COSINES[::2], rng.integers(20, 50))
        traces = {"voltage": voltage, "current": DIODE.current(voltage - state.output)}
        yield Described(words, traces | {"source_resistance": source, "load": load})


def _ideal(voltage: float, i_s: float, slope: float, r_s: float) -> float:
    return float(i_s * np.expm1(voltage / slope))


def _current(voltage: float, i_s: float, slope: float, r_s: float) -> float:
    from scipy.special import wrightomega

    w = wrightomega(np.log(i_s * r_s / slope) + (voltage + i_s * r_s) / slope)
    return float(w * slope / r_s - i_s)


def _current_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, voltage in (
        ("the junction and the resistance both matter", 0.2),
        ("a small forward voltage, where the current is about I_s", 0.02),
        ("most of the voltage is across the resistance", 1.2),
        ("a small reverse voltage, so the current is negative", -0.03),
        ("a large reverse voltage, where the current is almost −I_s", -0.5),
    ):
        yield Described(
            words,
            {
                "voltage": voltage * rng.uniform(0.9, 1.1),
                "i_s": rng.uniform(3e-6, 6e-6),
                "n_vt": rng.uniform(0.026, 0.029),
                "r_s": rng.uniform(15, 30),
            },
        )


def _voltage_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, amplitude, load, part in (
        ("the diode conducts in short pulses", 0.6, 2e3, "SMS7630"),
        ("a weak input, where the output is far below the amplitude", 0.03, 5e3, "SMS7630"),
        ("a small load, which takes a large current", 1.0, 200.0, "HSMS-285x"),
        ("breakdown holds the output near half of V_b", 1.6, 3e3, "SMS7630"),
    ):
        yield Described(
            words,
            {
                "amplitude": amplitude * rng.uniform(0.9, 1.1),
                "load": load * rng.uniform(0.8, 1.2),
                "diode": Diode.named(part),
            },
        )


def _best_load(given: Given) -> float:
    loads = np.geomspace(1e3, 1e4, 1001)
    return float(loads[np.argmax(Rectifier(DIODE, loads, given.source_resistance)(given.power))])


@lru_cache(maxsize=8)
def _best_efficiency(weak_input: float, strong_output: float) -> float:
    """For each source resistance, the largest load that gives the output is the best one."""
    sources = np.geomspace(800, 3200, 41)
    low, high = np.full(sources.size, 600.0), np.full(sources.size, 3000.0)
    for _ in range(16):
        middle = (low + high) / 2
        enough = Rectifier(DIODE, middle, sources)(STRONG_INPUT) >= strong_output
        low, high = np.where(enough, middle, low), np.where(enough, high, middle)
    return float(np.max(Rectifier(DIODE, low, sources)(weak_input))) / weak_input


def _judge_design(answer: Any, given: Given) -> Verdict:
    load, source = map(float, np.asarray(answer, dtype=float).ravel())
    if not (LEAST_OHMS <= load <= MOST_OHMS and LEAST_OHMS <= source <= MOST_OHMS):
        detail = f"Its load is {load:.4g} Ω, and its source resistance is {source:.4g} Ω."
        return Verdict("not yet", detail, "Both must be from 100 to 50,000, in ohms.")
    circuit = Rectifier(DIODE, load, source)
    efficiency, output = circuit(given.weak_input) / given.weak_input, circuit(STRONG_INPUT)
    least = given.strong_output * (1 - ROUNDING)
    best = _best_efficiency(given.weak_input, given.strong_output)
    if output < least:
        slip = "The output at the strong input is too low."
        if DIODE.breakdown_voltage**2 / (4 * load) < least:
            slip += " With this load, breakdown allows too little at any input."
    elif efficiency < best * (1 - EFFICIENCY_SHORTFALL):
        slip = "It gives the output, but a higher efficiency at the weak input is possible."
    else:
        return CORRECT
    detail = (
        f"With R_L = {load:.0f} Ω and R_g = {source:.0f} Ω, the efficiency is {efficiency:.1%} at "
        f"the weak input, and the output is {output * 1e3:.3f} mW at the strong one."
    )
    return Verdict("not yet", detail, slip)


LAB = LabChecks(
    parameters=[
        Parameter("power", "available power", "W", 3e-6, 1e-6, 5e-6, 0.25e-6, "exercise 5"),
        Parameter("source_resistance", "R_g", "Ω", 600.0, 400.0, 1000.0, 50.0, "exercise 5"),
        Parameter("weak_input", "weak input", "W", 1.2e-5, 5e-6, 2e-5, 1e-6, "exercise 6"),
        Parameter("strong_output", "output needed", "W", 6e-4, 4.5e-4, 9e-4, 25e-6, "exercise 6"),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2),
        (
            "mismatched_output",
            "harmonics",
            "diode_current",
            "output_voltage",
            "best_load",
            "design",
        ),
    ),
    exercises=[
        FunctionExercise(
            name="matching_network",
            title="Design the matching network",
            hints=(
                "Write the admittance of the antenna and the inductor in series. Its real part "
                "must be $1/R_g$, and the capacitor must cancel its imaginary part.",
                "With $X = \\omega L$, that admittance is $(r_a - jX)/(r_a^2 + X^2)$. The real "
                "part gives $X$, and then the imaginary part gives $\\omega C$.",
            ),
            cases=_network_cases,
            reference=_network,
            rtol=FOUR_FIGURES,
            mistakes={
                "A reactance needs the angular frequency, ω = 2πf.": (
                    lambda f, antenna, wanted: _network(f / (2 * np.pi), antenna, wanted)
                ),
                "The two are swapped: the inductance comes first.": (
                    lambda f, antenna, r: _network(f, antenna, r)[::-1]
                ),
                "L and C do not quite resonate: the antenna's resistance changes the best C.": (
                    lambda f, antenna, r: _resonant(f, _network(f, antenna, r)[0])
                ),
                "That holds only if R_g is far above the antenna's resistance. Be exact.": (
                    lambda f, antenna, r: _resonant(f, (antenna * r) ** 0.5 / (2 * np.pi * f))
                ),
            },
        ),
        FunctionExercise(
            name="power_shares",
            title="Where the power goes",
            hints=(
                "Find three powers: the available power, the power that enters the rectifier, and "
                "the power in the load. What is the mean of voltage times current?",
                "The mean of $vi$ enters, and it equals $V_1I_1/2$. That gives $I_1$, and the "
                "balance at the carrier gives $V_s$. The load carries only the mean current.",
            ),
            cases=_trace_cases,
            reference=_shares,
            rtol=FOUR_FIGURES,
            mistakes={
                "The load carries only the mean of the current. The capacitor takes the pulses.": (
                    lambda v, i, source, r: _shares(v, i, source, r * np.mean(i**2) / i.mean() ** 2)
                ),
                "Those are shares of the power that enters. Divide by the available power.": (
                    lambda v, i, g, r: _shares(v, i, g, r) / _shares(v, i, g, r)[1:].sum()
                ),
                "The order is: reflected, lost in the diode, delivered.": (
                    lambda v, i, source, r: _shares(v, i, source, r)[::-1]
                ),
            },
        ),
        FunctionExercise(
            name="diode_current",
            title="A diode with series resistance",
            hints=(
                "Search for the junction's voltage $v_j$. It lies between 0 and $v$, for either "
                "sign of $v$, and it gives the current directly.",
                "Find the root of $v_j + R_s I_s(e^{v_j/(nV_T)} - 1) - v$ with "
                "`brentq(error, 0, voltage)`. Then put that $v_j$ into the diode law.",
            ),
            cases=_current_cases,
            reference=_current,
            rtol=FOUR_FIGURES,
            atol=1e-10,  # A search for the current leaves about 1e-12 A, even at a root near 0.
            mistakes={
                "The series resistance is left out. The junction gets only v − R_s·i.": _ideal,
                "The −1 is missing from the diode law. At 0 V there must be no current.": (
                    lambda v, i_s, slope, r_s: _current(v - i_s * r_s, i_s, slope, r_s) + i_s
                ),
                "That is the junction's voltage. Return the current.": (
                    lambda v, i_s, slope, r_s: v - r_s * _current(v, i_s, slope, r_s)
                ),
                "The drop across R_s uses the ideal diode's current. It must use the true one.": (
                    lambda v, i_s, n_vt, r: _ideal(v - r * _ideal(v, i_s, n_vt, r), i_s, n_vt, r)
                ),
            },
        ),
        FunctionExercise(
            name="output_voltage",
            title="The balance at DC",
            hints=(
                "Guess $V_o$. Does the diode then supply more current than the load takes, or "
                "less? Try the guesses 0 and $V_1$.",
                "Write a function of $V_o$ that returns the mean of "
                "`diode.current(amplitude * np.cos(theta) - vo)`, less `vo / load`. Give it to "
                "`brentq`, between 0 and `amplitude`.",
            ),
            cases=_voltage_cases,
            reference=output_voltage,
            rtol=ROUNDING,
            may_use=("Diode",),
            mistakes={
                "The load's current is left out. The mean current is V_o/R_L, and not 0.": (
                    lambda amplitude, _, diode: output_voltage(amplitude, np.inf, diode)
                ),
                "The diode's voltage leaves out V_o. The output pushes back on the diode.": (
                    lambda amplitude, load, diode: load * mean_current(amplitude, 0, diode)
                ),
                "That is the output power. Return the voltage.": (
                    lambda v1, load, diode: output_voltage(v1, load, diode) ** 2 / load
                ),
            },
        ),
        NumberExercise(
            name="best_load",
            title="The best load",
            hints=(
                "Plot the output power against the load, on a logarithmic axis. It has one peak.",
                "Pass `np.geomspace(100, 5e4, 1000)` as the load, call the circuit with your "
                "power, and take the load at `np.argmax` of the result.",
            ),
            reference=_best_load,
            rtol=LOAD_TOLERANCE,
            mistakes={
                "That is R_g. The source sees the diode's input resistance, and not the load.": (
                    lambda given: given.source_resistance
                ),
                "R_L = 2·R_g suits an ideal diode. At this weak input the diode is far from it.": (
                    lambda given: 2 * given.source_resistance
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="One circuit for a weak and a strong input",
            hints=(
                "A larger load helps the weak input, but lowers the ceiling. So the strong input "
                "limits the load, and then the source resistance must suit the weak input.",
                "Pass a column of loads and a row of source resistances, both from 500 Ω to 5 kΩ. "
                "Set the efficiency to 0 wherever the strong output is too low. Then "
                "`np.unravel_index(table.argmax(), table.shape)` gives the best row and column.",
            ),
            judge=_judge_design,
            form="two numbers in ohms, (load, source_resistance)",
        ),
    ],
)
