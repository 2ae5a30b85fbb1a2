"""Lesson 07's coding task."""

import math
from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise, LabChecks

RAYLEIGH = """**Worked solution.** The supply is proportional to $h$, so it is exponential too. It
is above $q$ with probability $e^{-q/\\bar S}$, and an outage is the opposite event.

```python
def rayleigh_outage(target, mean_supply):
    return 1 - np.exp(-target / mean_supply)
```"""


def _rayleigh_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, target, supply in (
        ("the target is a quarter of the mean supply", 0.5e-3, 2e-3),
        ("the target is 0, which every draw can meet", 0.0, 2e-3),
        ("the target is above the mean supply", round(rng.uniform(2e-3, 4e-3), 5), 1.5e-3),
    ):
        yield Described(words, {"target": target, "mean_supply": supply})


LAB = LabChecks(
    exercises=[
        FunctionExercise(
            name="rayleigh_outage",
            worked=RAYLEIGH,
            title="Outage with no line of sight",
            hints=(
                "With $K = 0$, the gain exceeds $h_0$ with probability $e^{-h_0/\\bar h}$. Which "
                "gain just meets the target?",
                "A draw succeeds with probability `np.exp(-target / mean_supply)`. All the others "
                "are in outage.",
            ),
            cases=_rayleigh_cases,
            reference=lambda q, supply: -math.expm1(-q / supply),
            rtol=1e-3,
            atol=1e-12,
            mistakes={
                "That is the probability of success.": lambda q, supply: math.exp(-q / supply),
                "That is a percentage. Return a probability, from 0 to 1.": (
                    lambda q, supply: -100 * math.expm1(-q / supply)
                ),
            },
        ),
    ]
)
