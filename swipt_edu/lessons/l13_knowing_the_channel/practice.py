"""Lesson 13's coding task."""

from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise, LabChecks

PROFIT = r"""**Worked solution.** Full circuits give the energy $LT$, which is worth $\mu LT$.
They need the received power $L/\zeta$, so the transmitter must add $L/(\zeta h)$, at $\nu$
for each watt. If that costs more than it earns, the block does not harvest.

```python
def harvest_profit(gain, efficiency, ceiling, mu, nu):
    return max(0, mu * ceiling - nu * ceiling / (efficiency * gain))
```"""


def _if_filled(gain: float, efficiency: float, ceiling: float, mu: float, nu: float) -> float:
    return ceiling * (mu - nu / (efficiency * gain))


def _profit(gain: float, efficiency: float, ceiling: float, mu: float, nu: float) -> float:
    return max(0.0, _if_filled(gain, efficiency, ceiling, mu, nu))


def _profit_cases(rng: np.random.Generator) -> Iterator[Case]:
    hardware = {"efficiency": round(rng.uniform(0.5, 0.7), 2), "ceiling": 2e-3}
    for words, (gain, mu) in {
        "the draw is well above the cut-off": (3e-3, 2000.0),
        "the draw is below the cut-off, so it does not harvest": (2e-4, 2000.0),
        "the same weak draw, with a high price of energy": (2e-4, 20_000.0),
    }.items():
        yield Described(words, {"gain": gain, **hardware, "mu": mu, "nu": 1.2})


LAB = LabChecks(
    exercises=[
        FunctionExercise(
            name="harvest_profit",
            worked=PROFIT,
            title="What harvesting adds to a block's profit",
            hints=(
                "Find what full circuits earn, and what the power to fill them costs.",
                "They earn `mu * ceiling`. The transmitter must send "
                "`ceiling / (efficiency * gain)` to fill them. A block can also choose to earn 0.",
            ),
            cases=_profit_cases,
            reference=_profit,
            rtol=1e-3,
            mistakes={
                "A block that would lose by harvesting does not harvest. Return 0 then.": (
                    _if_filled
                ),
                "The efficiency is missing. Full circuits need the received power L/ζ.": (
                    lambda h, z, top, mu, nu: _profit(h, 1, top, mu, nu)
                ),
                "The price ν is for transmit power. Divide the received power by the gain.": (
                    lambda h, z, top, mu, nu: _profit(1, z, top, mu, nu)
                ),
            },
        ),
    ]
)
