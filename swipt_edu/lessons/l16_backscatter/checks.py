"""Lab 16: backscatter."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from swipt_edu import backscatter
from swipt_edu.channels.path_loss import path_gain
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
from swipt_edu.harvesters.threshold import Threshold

ROUNDING = 5e-3  # three significant figures
SHORTFALL = 0.01
FACTOR, TAG_SENSITIVITY = 0.1, 10e-6  # exercise 5; W
AVAILABLE, EFFICIENCY, MOST_REFLECTED = 40e-6, 0.5, 0.9  # exercise 6; W, ratio, |Γ|


def _parts(ohms: Any) -> tuple[float, float]:
    return float(ohms.real), float(ohms.imag)


def _load_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, gamma, antenna in (
        ("a real Γ, on an antenna with no reactance", 0.5, 70 + 0j),
        ("a matched load", 0.0, 20 + 150j),
        ("an imaginary Γ", -0.5j, 25 + 120j),
        ("an antenna with a negative reactance", -0.3 + 0.6j, 40 - 90j),
    ):
        yield Described(words, {"gamma": gamma, "antenna": antenna + int(rng.integers(10))})


def _tested_range(
    distance: float,
    wake_power: float,
    echo: float,
    full_power: float,
    reader_sensitivity: float,
    *,
    roots: tuple[float, float] = (2, 4),
    echo_grows: int = 1,
    choose: Any = min,
) -> float:
    """The right answer, unless one of its parts is replaced."""
    more = full_power / wake_power
    margins = more, echo * more**echo_grows / reader_sensitivity
    return float(distance * choose(margins[0] ** (1 / roots[0]), margins[1] ** (1 / roots[1])))


def _test_cases(rng: np.random.Generator) -> Iterator[Case]:
    for link, echo, full_power in (("forward", 9e-9, 1.0), ("return", 2e-10, 0.8)):
        case = {"distance": round(rng.uniform(1.2, 2), 1)}
        case |= {"wake_power": int(rng.integers(6, 12)) / 1000, "echo": echo}
        case |= {"full_power": full_power, "reader_sensitivity": 1e-11}
        yield Described(f"the {link} link limits the range", case)


def _best_factor(forward: float, back: float) -> float:
    """The ranges are equal where forward²·(1 − m) = back²·√m, a quadratic in √m."""
    ratio = (back / forward) ** 2
    return (2 / (ratio + math.hypot(ratio, 2))) ** 2


def _range_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, forward, back in (
        ("a tag like the lesson's", 21, 38),
        ("a sensitive chip and a poor reader", 60, 20),
        ("a chip that needs much power, so m is small", 8, 30),
    ):
        yield Described(words, {"forward": forward + round(rng.uniform(0, 2), 1), "back": back})


def _largest_factors(
    available: float, needed: float, efficiency: float, saturation: float, turn_on: float
) -> tuple[float, float]:
    circuit = Threshold(efficiency, saturation, turn_on)
    missing = max(2 * needed - circuit(available), 0)
    ask, psk = 1 - np.asarray(circuit.input_for([missing, needed])) / available
    return ask / 4, psk


def _circuit_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, needed, saturation, turn_on in (
        ("a linear circuit", 35, 200, 0),
        ("both of ASK's states must harvest, above a turn-on power", 28, 200, 20),
        ("the matched state is at the ceiling", 16, 20, 10),
        ("ASK's matched state is enough alone", 4, 200, 80),
    ):
        yield Described(
            words,
            {
                "available": int(rng.integers(100, 106)) / 1e6,
                "needed": needed / 1e6,
                "efficiency": 0.5,
                "saturation": saturation / 1e6,
                "turn_on": turn_on / 1e6,
            },
        )


def _least_fades(given: Given) -> tuple[float, float]:
    """The least u that powers the tag, and the least product of the two fades that is heard."""
    h = float(path_gain(given.distance, 915e6, 4, 1.64))
    return TAG_SENSITIVITY / ((1 - FACTOR) * h), given.reader_sensitivity / (FACTOR * h**2)


def _chances(wakes: float, heard: float) -> tuple[float, float]:
    from scipy.integrate import quad

    two = quad(lambda u: math.exp(-u - heard / u), wakes, math.inf)[0]
    return math.exp(-max(wakes, math.sqrt(heard))), two


def _as_if_independent(given: Given) -> tuple[float, float]:
    wakes, heard = _least_fades(given)
    one, two = _chances(0, heard)
    return one * math.exp(-wakes), two * math.exp(-wakes)


def _judge_design(answer: Any, given: Given) -> Verdict:
    loads = np.asarray(answer, dtype=complex).reshape(2)
    if abs(loads).max() <= 1:
        return Verdict("not yet", "", "Those look like two Γ. Give the two impedances, in ohms.")
    if np.any(loads.real < 0):
        return Verdict("not yet", "", "A passive load cannot have a negative resistance.")
    pair = np.asarray(backscatter.reflection(loads, complex(given.resistance, given.reactance)))
    circuit = Threshold(EFFICIENCY, 1.0, given.turn_on)
    harvested = np.mean(circuit(AVAILABLE * np.maximum(1 - abs(pair) ** 2, 0)))
    factor = abs(pair[0] - pair[1]) ** 2 / 4
    # For every student, the best pair has one state below turn-on, which reflects all that it may.
    kept = float(circuit.input_for(2 * given.needed)) / AVAILABLE
    best = (math.sqrt(1 - kept) + MOST_REFLECTED) ** 2 / 4
    if abs(pair).max() > MOST_REFLECTED * (1 + ROUNDING):
        slip = "One load reflects more than the switch allows."
    elif harvested < given.needed * (1 - SHORTFALL):
        slip = "The tag does not harvest enough."
    elif factor < best * (1 - SHORTFALL):
        slip = "The tag is powered, but another pair has a larger modulation factor."
    else:
        return CORRECT
    detail = f"Your loads have |Γ| = {abs(pair[0]):.3f} and {abs(pair[1]):.3f}. They give "
    return Verdict("not yet", f"{detail}{harvested * 1e6:.3g} µW, and m = {factor:.3f}.", slip)


LAB = LabChecks(
    parameters=[
        Parameter("distance", "tag's distance", "m", 10.0, 9.0, 12.0, 0.25, "exercise 5"),
        Parameter(
            "reader_sensitivity",
            "reader's sensitivity",
            "W",
            1e-11,
            6e-12,
            2e-11,
            1e-12,
            "exercise 5",
        ),
        Parameter("resistance", "antenna's resistance", "Ω", 25, 15, 40, 1, "exercise 6"),
        Parameter("reactance", "antenna's reactance", "Ω", 140, 100, 180, 5, "exercise 6"),
        Parameter("turn_on", "turn-on power", "W", 30e-6, 29e-6, 32e-6, 0.5e-6, "exercise 6"),
        Parameter("needed", "DC power needed", "W", 1.2e-6, 0.8e-6, 1.5e-6, 0.1e-6, "exercise 6"),
    ],
    exercises=[
        FunctionExercise(
            name="load_parts",
            title="From a point on the chart to a load",
            hints=(
                "Multiply both sides by $Z + Z_a$, and collect the terms that hold $Z$.",
                "You should reach $Z(1 - \\Gamma) = Z_a^* + \\Gamma Z_a$. A complex number in "
                "Python has `.real`, `.imag` and `.conjugate()`.",
            ),
            cases=_load_cases,
            reference=lambda gamma, antenna: _parts(backscatter.load_for(gamma, antenna)),
            rtol=ROUNDING,
            atol=1e-6,
            mistakes={
                "That holds only for an antenna with no reactance. The conjugate is missing.": (
                    lambda g, z: _parts(z * (1 + g) / (1 - g))
                ),
                "Only one of the two Z_a has a conjugate: the one above the line in Γ.": (
                    lambda g, z: _parts(z.conjugate() * (1 + g) / (1 - g))
                ),
                "That load has −Γ. Check your signs.": (
                    lambda g, z: _parts(backscatter.load_for(-g, z))
                ),
            },
        ),
        FunctionExercise(
            name="tested_range",
            title="The range, from a test on the bench",
            hints=(
                "First raise the power at the test's distance. By what factor is each link then "
                "above its least power? Then move the tag away until one factor is used up.",
                "Both powers are proportional to the reader's. The absorbed power falls as "
                "$1/d^2$, and the echo as $1/d^4$.",
            ),
            cases=_test_cases,
            reference=_tested_range,
            rtol=ROUNDING,
            mistakes={
                "That is the forward link's range, but here the return link fails first.": (
                    partial(_tested_range, choose=lambda forward, _: forward)
                ),
                "Both links must work, so the range is the shorter of the two.": (
                    partial(_tested_range, choose=max)
                ),
                "The echo was measured at `wake_power`. It grows with the reader's power.": (
                    partial(_tested_range, echo_grows=0)
                ),
                "The absorbed power falls as 1/d², since it crosses the path only once.": (
                    partial(_tested_range, roots=(4, 4))
                ),
            },
        ),
        FunctionExercise(
            name="best_factor",
            title="The modulation factor for the longest range",
            hints=(
                "Write each link's range as a function of $m$. One falls and the other rises. "
                "Where is the shorter of the two largest?",
                "The ranges are `forward` times $\\sqrt{1 - m}$, and `back` times $m^{1/4}$. "
                "Find the $m$ that makes them equal, with `brentq` or by hand.",
            ),
            cases=_range_cases,
            reference=_best_factor,
            rtol=ROUNDING,
            mistakes={
                "That is |Γ|. With PSK, m is its square.": (
                    lambda forward, back: math.sqrt(_best_factor(forward, back))
                ),
                "The echo falls as 1/d⁴, so the return range grows as the fourth root of m.": (
                    lambda forward, back: forward**2 / (forward**2 + back**2)
                ),
            },
        ),
        FunctionExercise(
            name="largest_factors",
            title="The strongest answer that the tag can afford",
            hints=(
                "With PSK, each state must give `needed`. With ASK, find what the matched state "
                "gives, and then what the other state must add.",
                "To give an output above 0, the circuit needs `turn_on + output / efficiency`. "
                "To give nothing, it needs no input at all. ASK has $m = |\\Gamma|^2/4$.",
            ),
            cases=_circuit_cases,
            reference=_largest_factors,
            rtol=ROUNDING,
            mistakes={
                "The two are swapped: ASK comes first.": (
                    lambda p, q, slope, top, on: _largest_factors(p, q, slope, top, on)[::-1]
                ),
                "For ASK that is |Γ|². Its points are |Γ| apart, so m is a quarter of that.": (
                    lambda p, q, slope, top, on: np.multiply(
                        _largest_factors(p, q, slope, top, on), [4, 1]
                    )
                ),
                "The ceiling is left out. It limits what ASK's matched state gives.": (
                    lambda p, q, slope, _, on: _largest_factors(p, q, slope, 1.0, on)
                ),
                "The turn-on power is left out.": (
                    lambda p, q, slope, top, _: _largest_factors(p, q, slope, top, 0.0)
                ),
            },
        ),
        NumberExercise(
            name="read_chances",
            title="The chance of a read, with fading",
            hints=(
                "Write each link's condition as a least value of $u$, of $u^2$ or of $uv$. The "
                "same $u$ is in both links, so the two events are not independent.",
                "With one antenna, $u$ must pass the larger of two least values. With two, draw a "
                "million pairs $(u, v)$, and count those that meet both conditions.",
            ),
            reference=lambda given: _chances(*_least_fades(given)),
            rtol=ROUNDING,
            mistakes={
                "The two are swapped: one antenna comes first.": (
                    lambda given: _chances(*_least_fades(given))[::-1]
                ),
                "That is the chance that the echo is strong enough. The tag must be powered too.": (
                    lambda given: _chances(0, _least_fades(given)[1])
                ),
                "The same fade u is in both links, so their chances do not multiply.": (
                    _as_if_independent
                ),
                "Those are the chances of an outage. Give the chances of a read.": (
                    lambda given: 1 - np.array(_chances(*_least_fades(given)))
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="Two loads for a weak signal",
            hints=(
                "The harvest depends only on the two $|\\Gamma|$. Search over both magnitudes, "
                "and put the points on opposite sides of the centre.",
                "A state below the turn-on power harvests nothing, so it may as well reflect as "
                "much as the switch allows. Then the other state must harvest twice the need.",
            ),
            judge=_judge_design,
            form="two complex impedances in ohms, such as (12 - 134j, 12 - 166j)",
        ),
    ],
)
