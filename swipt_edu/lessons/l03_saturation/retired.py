"""Lab 03: the exercises that only its earlier formats set."""

import math
from collections.abc import Iterator

import numpy as np

from swipt_edu._base.arrays import Real
from swipt_edu._base.units import dbm_to_watts
from swipt_edu.checks.exercises import Case, Described, FunctionExercise
from swipt_edu.core.harvest import saturating
from swipt_edu.lessons.l03_saturation.answers import (
    CEILING_ON_INPUT,
    NO_CEILING,
    input_capped,
    random_circuit,
)


def _bank_cases(rng: np.random.Generator) -> Iterator[Case]:
    circuit = {"efficiency": 0.5, "saturation": 1e-3}
    for words, received, rho, circuits in (
        ("one circuit, below its knee", 4e-3, 0.25, 1),
        ("all three circuits are saturated", 2e-2, 0.75, 3),
        ("two circuits, both below the knee", 4e-3, 0.3, 2),
        ("the splitter sends nothing to the harvester", 1e-3, 0.0, 2),
        ("one circuit would saturate, but three that share the input do not", 8e-3, 0.6, 3),
    ):
        yield Described(words, {"received": received, "rho": rho, "circuits": circuits, **circuit})
    for fill in (0.3, 0.8, 1.5, 4.0):
        circuit, rho, circuits = random_circuit(rng), rng.uniform(0.1, 1), int(rng.integers(1, 9))
        full = circuits * circuit["saturation"] / (circuit["efficiency"] * rho)
        words = "every circuit is " + ("saturated" if fill > 1 else "below its knee")
        case = {"received": fill * full, "rho": rho, "circuits": circuits, **circuit}
        yield Described(words, case)


def _bank(received: float, rho: float, circuits: int, efficiency: float, ceiling: float) -> Real:
    return saturating(rho * received, efficiency, circuits * ceiling)


def _sheet_cases(rng: np.random.Generator) -> Iterator[Case]:
    sheet = {"input_dbm": np.array([-10.0, 0, 10]), "output_power": np.array([4e-5, 6e-4, 4e-3])}
    for words, efficiency, saturation in (
        (
            "the worst relative error is at the weakest point, where the model is too high",
            0.6,
            4.2e-3,
        ),
        (
            "the worst relative error is at a saturated point, where the model is too low",
            0.42,
            2e-3,
        ),
    ):
        yield Described(words, sheet | {"efficiency": efficiency, "saturation": saturation})
    for _ in range(3):
        circuit, levels = random_circuit(rng), np.sort(rng.uniform(-15, 15, 7))
        outputs = saturating(dbm_to_watts(levels), *circuit.values()) * rng.uniform(0.6, 1.1, 7)
        words = "seven measured points, scattered about the model"
        yield Described(words, {"input_dbm": levels, "output_power": outputs, **circuit})


def _errors(inputs: Real, measured: Real, *circuit: float) -> tuple[float, float]:
    error = saturating(inputs, *circuit) - measured
    return math.sqrt(np.mean(error**2)), float(np.max(np.abs(error / measured)))


def _fit_errors(levels: Real, measured: Real, *circuit: float) -> tuple[float, float]:
    return _errors(dbm_to_watts(levels), measured, *circuit)


def _over_the_model(levels: Real, measured: Real, *circuit: float) -> tuple[float, float]:
    model = saturating(dbm_to_watts(levels), *circuit)
    return _fit_errors(levels, measured, *circuit)[0], np.max(np.abs(1 - measured / model))


def _signed(levels: Real, measured: Real, *circuit: float) -> tuple[float, float]:
    model = saturating(dbm_to_watts(levels), *circuit)
    return _fit_errors(levels, measured, *circuit)[0], np.max(model / measured - 1)


RETIRED = [
    FunctionExercise(
        name="bank",
        title="A bank behind a splitter",
        hints=(
            "Follow the power in order: the splitter, the sharing, each circuit, the sum.",
            "Each circuit's input is `rho * received / circuits`. Apply the model to that, and "
            "multiply by the number of circuits.",
        ),
        cases=_bank_cases,
        reference=_bank,
        mistakes={
            "The ceiling is applied before the split. The circuits see only their share.": (
                lambda p, rho, *rest: rho * _bank(p, 1.0, *rest)
            ),
            "ρ and 1 − ρ are swapped: ρ goes to the harvester.": (
                lambda p, rho, *rest: _bank(p, 1 - rho, *rest)
            ),
            "The bank has only one circuit's ceiling. Each circuit brings its own.": (
                lambda p, rho, m, *rest: _bank(p, rho, 1, *rest)
            ),
            "Every circuit gets the whole input. They must share it.": (
                lambda p, rho, m, *rest: m * _bank(p, rho, 1, *rest)
            ),
            "That is one circuit's output. Add up all of them.": (
                lambda p, rho, m, *rest: _bank(p, rho, m, *rest) / m
            ),
            CEILING_ON_INPUT: lambda p, rho, m, *circuit: m * input_capped(rho * p / m, *circuit),
            NO_CEILING: lambda p, rho, m, *circuit: circuit[0] * rho * p,
        },
    ),
    FunctionExercise(
        name="fit_errors",
        title="How good is a fit?",
        hints=(
            "Turn the inputs into watts first. Then make one array: model − measured.",
            "Watts are `1e-3 * 10 ** (input_dbm / 10)`. The RMS is the root of the mean of the "
            "squares. For the second number, use `np.abs` before `np.max`.",
        ),
        cases=_sheet_cases,
        reference=_fit_errors,
        may_use=("dbm_to_watts", "db_to_linear"),
        mistakes={
            "The inputs are in dBm, and were taken for watts.": _errors,
            "The inputs were turned into milliwatts, and taken for watts.": (
                lambda levels, *rest: _fit_errors(levels + 30, *rest)
            ),
            "That is 20·log, for amplitudes. A power in dBm uses 10·log.": (
                lambda levels, *rest: _fit_errors(levels / 2, *rest)
            ),
            "The relative error is divided by the model. Divide by the measurement.": (
                _over_the_model
            ),
            "A model that is too low is wrong too: take sizes before the maximum.": _signed,
            "The relative error is in per cent. Return a fraction.": (
                lambda *case: np.multiply(_fit_errors(*case), (1, 100))
            ),
        },
    ),
]
