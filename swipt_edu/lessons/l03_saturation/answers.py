"""Lab 03: the formulas and slips that its present and its retired exercises share."""

import numpy as np

from swipt_edu._base.arrays import Real
from swipt_edu.checks.exercises import Case

CEILING_ON_INPUT = "The ceiling is applied to the input. P_s limits the output, after ζ."
NO_CEILING = "That is the linear model: the ceiling is missing."


def random_circuit(rng: np.random.Generator) -> Case:
    return {"efficiency": rng.uniform(0.4, 0.9), "saturation": 10 ** rng.uniform(-4, -2)}


def input_capped(input_power: Real, efficiency: float, saturation: float) -> Real:
    return efficiency * np.minimum(input_power, saturation)
