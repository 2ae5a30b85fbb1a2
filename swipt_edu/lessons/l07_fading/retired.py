"""Exercises of lab 07's earlier formats, which issued labs still need."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise


def _normal_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, k_factor in (
        ("the direct path has twice the power of the echoes", 2.0),
        ("there is no direct path", 0.0),
        ("the echoes are stronger than the direct path", rng.uniform(0.2, 0.8)),
        ("the direct path is much stronger than the echoes", rng.uniform(3, 12)),
    ):
        x, y = rng.normal(size=(2, 4))
        mean_gain = 10 ** rng.uniform(-5, -2)
        yield Described(words, {"x": x, "y": y, "mean_gain": mean_gain, "k_factor": k_factor})


def _gains(x: Any, y: Any, mean_gain: float, direct: float, scattered: float) -> Any:
    return mean_gain * ((direct + scattered * x) ** 2 + (scattered * y) ** 2)


def _rician(x: Any, y: Any, mean_gain: float, k: float, in_each_part: float = 0.5) -> Any:
    return _gains(x, y, mean_gain, math.sqrt(k / (k + 1)), math.sqrt(in_each_part / (k + 1)))


RETIRED = [
    FunctionExercise(
        name="rician_draws",
        title="Draw a Rician channel",
        hints=(
            "Build the complex amplitude $g$ first. The direct path has the share $K/(K+1)$ of "
            "the *power*, so its amplitude is the square root of that.",
            "The real part is `sqrt(K/(K+1)) + x * sqrt(1/(2*(K+1)))`, and the imaginary part "
            "has only the second term, with `y`. Add their squares, and multiply by the mean.",
        ),
        cases=_normal_cases,
        reference=_rician,
        mistakes={
            "The echoes are twice too strong: x and y each carry only half of their power.": (
                lambda x, y, mean, k: _rician(x, y, mean, k, in_each_part=1)
            ),
            "That is the amplitude |g|. The power gain is its square.": (
                lambda x, y, mean, k: np.sqrt(_rician(x, y, mean, k))
            ),
            "The mean gain multiplies the power. The amplitude takes its square root.": (
                lambda x, y, mean, k: _rician(x, y, mean**2, k)
            ),
            "K/(K + 1) and 1/(K + 1) are shares of power. Amplitudes need their roots.": (
                lambda x, y, mean, k: _gains(x, y, mean, k / (k + 1), 0.5**0.5 / (k + 1))
            ),
        },
    ),
]
