"""Lab 03: the saturating harvester, a bank of them, and designs that ignore the ceiling."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats
from swipt_edu._base.units import dbm_to_watts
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
from swipt_edu.core.harvest import saturating
from swipt_edu.lessons.l03_saturation.answers import (
    CEILING_ON_INPUT,
    NO_CEILING,
    input_capped,
    random_circuit,
)
from swipt_edu.lessons.l03_saturation.retired import RETIRED

# Q/T + P_c is never a multiple of P_s, so the least M is never on a rounding edge.
PARAMETERS = (
    Parameter("efficiency", "conversion efficiency ζ", "", 0.7, 0.6, 0.8, 0.05),
    Parameter("saturation", "ceiling of one circuit P_s", "W", 0.65e-3, 0.6e-3, 0.8e-3, 0.05e-3),
    Parameter("duty", "share of the time in pulses", "", 0.2, 0.1, 0.25, 0.01),
    Parameter(
        "mean_input",
        "pulsed input, averaged over all the time",
        "W",
        0.5e-3,
        0.4e-3,
        0.6e-3,
        0.05e-3,
    ),
    Parameter("received", "received power hP", "W", 5.5e-3, 5e-3, 6e-3, 0.25e-3),
    Parameter("decoder_power", "decoder's power P_c", "W", 0.15e-3, 0.1e-3, 0.2e-3, 0.05e-3),
    Parameter("energy", "required net energy Q", "J", 1.82e-3, 1.52e-3, 1.92e-3, 0.1e-3),
)


DECODER_FORGOTTEN = "P_c is forgotten: the decoder's power comes out of the harvest."


def _circuit_cases(rng: np.random.Generator) -> Iterator[Case]:
    simple = {"input_power": np.array([0, 1e-3, 4e-3]), "efficiency": 0.5, "saturation": 1e-3}
    yield Described("no input, one below the knee, and one above it", simple)
    for _ in range(4):
        circuit = random_circuit(rng)
        inputs = circuit["saturation"] * rng.uniform(0, 4, 6)
        words = f"the knee is at an input of {circuit['saturation'] / circuit['efficiency']:.3g} W"
        yield Described(words, {"input_power": inputs, **circuit})


def _fed_in_order(input_power: float, efficiencies: Floats, ceilings: Floats, order: Any) -> float:
    knees = (ceilings / efficiencies)[order]
    taken = np.diff(np.minimum(np.cumsum(knees), input_power), prepend=0)
    return float(efficiencies[order] @ taken)


def _mixed_bank(input_power: float, efficiencies: Floats, ceilings: Floats) -> float:
    return _fed_in_order(input_power, efficiencies, ceilings, np.argsort(-efficiencies))


def _mixed_cases(rng: np.random.Generator) -> Iterator[Case]:
    pair = {"efficiencies": np.array([0.4, 0.8]), "saturations": np.array([2e-3, 0.8e-3])}
    for words, power in (
        ("one of the two circuits cannot use the whole input", 3e-3),
        ("the input is too weak to saturate either circuit", 0.5e-3),
        ("the input is enough to saturate both circuits", 9e-3),
    ):
        yield Described(words, {"input_power": power} | pair)
    for count in (3, 4, 6):
        efficiencies, ceilings = rng.uniform(0.3, 0.9, count), rng.uniform(2e-4, 2e-3, count)
        power = rng.uniform(0.4, 0.9) * float(np.sum(ceilings / efficiencies))
        bank = {"input_power": power, "efficiencies": efficiencies, "saturations": ceilings}
        yield Described(f"the input is too weak to saturate all {count} circuits", bank)


def _safe_efficiency(levels: Floats, outputs: Floats, ceiling: float) -> float:
    return float(np.min(outputs / dbm_to_watts(levels), where=outputs < ceiling, initial=1))


def _safe_cases(rng: np.random.Generator) -> Iterator[Case]:
    levels = np.array([-10.0, 0, 10, 20])
    for words, outputs, ceiling in (
        ("the strongest input is the least efficient", [4e-5, 6e-4, 4e-3, 4.2e-3], 3e-3),
        ("the least efficient point is exactly at the ceiling", [3e-5, 6e-4, 4e-3, 4e-3], 4e-3),
        ("the output falls below the ceiling at a strong input", [4e-5, 6e-4, 4e-3, 2e-3], 3e-3),
        ("every point is above the ceiling", [4e-5, 6e-4, 4e-3, 4.2e-3], 2e-5),
    ):
        sheet = {"input_dbm": levels, "output_power": np.array(outputs), "saturation": ceiling}
        yield Described(words, sheet)
    for _ in range(3):
        levels, ceiling = np.sort(rng.uniform(-15, 15, 7)), rng.uniform(1e-3, 3e-3)
        measured = np.minimum(rng.uniform(0.3, 0.8, 7) * dbm_to_watts(levels), 1.1 * ceiling)
        sheet = {"input_dbm": levels, "output_power": measured, "saturation": ceiling}
        yield Described("seven points, whose efficiencies are in no order", sheet)


def _delivered(given: Given, planned_bill: float, paid_bill: float) -> float:
    """The bills are P_c as the designer counts it, and as the sensor pays it."""
    alpha = (given.energy + planned_bill) / (given.efficiency * given.received + planned_bill)
    return float(alpha * given.saturation - (1 - alpha) * paid_bill)


def _judge_design(answer: Any, given: Given) -> Verdict:
    circuits, rho = map(float, answer)
    if not (circuits >= 1 and circuits.is_integer() and 0 <= rho < 1):
        raise ValueError("M is a whole number from 1, and ρ is at least 0 and below 1")
    needed, supply = given.energy + given.decoder_power, given.efficiency * given.received
    ceiling = circuits * given.saturation
    net = min(rho * supply, ceiling) - given.decoder_power
    detail = (
        f"With M = {circuits:g} and ρ = {rho:.4g}:\n"
        f"the net energy is {net * 1e3:.4g} mJ, and must be {given.energy * 1e3:.4g} mJ"
    )
    if math.isclose((1 - rho) * supply, needed, rel_tol=2e-3) and abs(rho - 0.5) > 0.01:
        return Verdict("not yet", detail, "ρ and 1 − ρ are swapped: ρ goes to the harvester.")
    if net < given.energy * (1 - 2e-3):
        if math.isclose(rho * supply, given.energy, rel_tol=5e-3):
            return Verdict("not yet", detail, DECODER_FORGOTTEN)
        if ceiling < needed:
            return Verdict("not yet", detail, "The bank's ceiling cannot cover both Q and P_c.")
        return Verdict("not yet", detail, "The split sends too little to the harvester.")
    if circuits > math.ceil(needed / given.saturation):
        return Verdict("not yet", detail, "The target is met, but fewer circuits would do.")
    if rho * supply > needed * 1.01:
        return Verdict("not yet", detail, "The target is met, but a smaller split would do.")
    return CORRECT


LAB = LabChecks(
    parameters=PARAMETERS,
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("saturating", "bank", "fit_errors", "pulsed_output", "delivered", "design")
    ),
    exercises=[
        FunctionExercise(
            name="saturating",
            title="One circuit",
            hints=(
                "Work out what a linear circuit would give. What may the output never exceed?",
                "Take the smaller of `efficiency * input_power` and the ceiling. For arrays, "
                "that is `np.minimum`, not `min` or `np.min`.",
            ),
            cases=_circuit_cases,
            reference=saturating,
            mistakes={
                CEILING_ON_INPUT: input_capped,
                NO_CEILING: lambda p, zeta, top: zeta * p,
                "That takes the larger of the two. A ceiling needs the smaller.": (
                    lambda p, zeta, top: np.maximum(zeta * p, top)
                ),
            },
        ),
        FunctionExercise(
            name="mixed_bank",
            title="A bank of unlike circuits",
            hints=(
                "Where should the first microwatt go? When should you stop feeding that circuit?",
                "Sort the circuits by efficiency, with the best first. Give each the input at its "
                "knee, or all that is left if that is less.",
            ),
            cases=_mixed_cases,
            reference=_mixed_bank,
            mistakes={
                "That shares the input evenly. With unlike circuits, another division is better.": (
                    lambda p, zetas, tops: np.minimum(zetas * p / zetas.size, tops).sum()
                ),
                "Every circuit gets the whole input. They must share it.": (
                    lambda p, zetas, tops: np.minimum(zetas * p, tops).sum()
                ),
                "The circuits are fed in the order given. Which should come first?": (
                    lambda p, zetas, tops: _fed_in_order(p, zetas, tops, slice(None))
                ),
                "The least efficient circuit is fed first.": (
                    lambda p, zetas, tops: _fed_in_order(p, zetas, tops, np.argsort(zetas))
                ),
                "The highest ceiling comes first, but a ceiling does not say what a watt gives.": (
                    lambda p, zetas, tops: _fed_in_order(p, zetas, tops, np.argsort(-tops))
                ),
                CEILING_ON_INPUT: lambda p, zetas, tops: _mixed_bank(p, zetas, zetas * tops),
            },
        ),
        FunctionExercise(
            name="safe_efficiency",
            title="A model that never promises too much",
            hints=(
                "Take one point. For which ζ is the model above it? Is there a point that the "
                "model can never be above?",
                "Turn the inputs into watts, and find each point's own efficiency. Leave out the "
                "points whose output is at the ceiling or above it. The rest each limit ζ.",
            ),
            cases=_safe_cases,
            reference=_safe_efficiency,
            may_use=("dbm_to_watts", "db_to_linear"),
            mistakes={
                "A point at the ceiling, or above it, was counted. It does not limit ζ.": (
                    lambda levels, outputs, _: _safe_efficiency(levels, outputs, math.inf)
                ),
                "Only the weakest input is counted. Another point can be less efficient.": (
                    lambda levels, outputs, _: outputs[0] / dbm_to_watts(levels[0])
                ),
                "The inputs were turned into milliwatts, and taken for watts.": (
                    lambda levels, outputs, top: _safe_efficiency(levels + 30, outputs, top)
                ),
                "That is 20·log, for amplitudes. A power in dBm uses 10·log.": (
                    lambda levels, outputs, top: _safe_efficiency(levels / 2, outputs, top)
                ),
            },
        ),
        NumberExercise(
            name="pulsed_output",
            title="Pulses below the knee?",
            hints=(
                "What input does the circuit see during a pulse? Is that below the knee?",
                "During a pulse the input is the mean divided by the duty. Apply the model to it, "
                "and remember that the output is zero for the rest of the time.",
            ),
            reference=lambda given: given.duty * given.saturation,
            mistakes={
                "The mean is taken before the nonlinearity. The circuit sees the peaks.": (
                    lambda given: given.efficiency * given.mean_input
                ),
                "That is the output during a pulse. Average it over the silence too.": (
                    lambda given: given.saturation
                ),
                CEILING_ON_INPUT: lambda given: given.duty * given.efficiency * given.saturation,
                "The mean input was taken for the input during a pulse.": (
                    lambda given: given.duty * given.efficiency * given.mean_input
                ),
            },
        ),
        NumberExercise(
            name="delivered",
            title="A broken promise",
            hints=(
                "Find α with the linear model. Then find what it gives with the saturating one.",
                r"The designer solved $\alpha\,\zeta hP - (1-\alpha)P_c = Q/T$. Keep that "
                r"$\alpha$, and put the circuit's real output in place of $\zeta hP$.",
            ),
            reference=lambda given: _delivered(given, given.decoder_power, given.decoder_power),
            mistakes={
                "That is what the linear model promised.": lambda given: given.energy,
                DECODER_FORGOTTEN: lambda given: _delivered(given, given.decoder_power, 0.0),
                "P_c is forgotten in α: the designer allowed for the decoder too.": (
                    lambda given: _delivered(given, 0.0, given.decoder_power)
                ),
                "P_c is forgotten, both in the design and in the result.": (
                    lambda given: _delivered(given, 0.0, 0.0)
                ),
                "P_c is counted for the whole block, but the decoder is off at first.": (
                    lambda given: _delivered(given, given.decoder_power, 0.0) - given.decoder_power
                ),
                "That is for static splitting. Here the harvester works for a share α only.": (
                    lambda given: given.saturation - given.decoder_power
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="Size the bank",
            hints=(
                "How much power must the circuits give, before the decoder takes its share?",
                r"Both $MP_s$ and $\zeta\rho hP$ must reach $Q/T + P_c$. The first fixes $M$, "
                r"rounded up, and the second fixes $\rho$.",
            ),
            judge=_judge_design,
            form="a pair (circuits, rho)",
        ),
    ],
)
