"""Lesson 11's coding tasks."""

from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise, LabChecks

SOURCE = r"""**Worked solution.** Convert the level to watts, and solve
$P_\mathrm{in} = V_s^2/(8R_g)$ for $V_s$.

```python
def source_amplitude(level_dbm, resistance):
    power = 1e-3 * 10 ** (level_dbm / 10)
    return np.sqrt(8 * resistance * power)
```"""


def _source_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, (level, resistance) in {
        "a weak signal, straight from the antenna": (rng.uniform(-30, -15), 50.0),
        "a strong signal, behind a matching network": (rng.uniform(3, 10), rng.uniform(500, 2000)),
    }.items():
        yield Described(words, {"level_dbm": level, "resistance": resistance})


LAB = LabChecks(
    exercises=[
        FunctionExercise(
            name="source_amplitude",
            worked=SOURCE,
            title="Volts from dBm",
            hints=(
                "Convert the level to watts first. 0 dBm is 1 mW.",
                "Solve $P_\\mathrm{in} = V_s^2/(8R_g)$ for $V_s$, and use `np.sqrt`.",
            ),
            cases=_source_cases,
            reference=lambda level, r: np.sqrt(8e-3 * r * 10 ** (level / 10)),
            rtol=5e-3,
            mistakes={
                "That is the amplitude across a matched load. V_s is twice as large.": (
                    lambda level, r: np.sqrt(2e-3 * r * 10 ** (level / 10))
                ),
                "That is the RMS voltage. The amplitude is √2 times as large.": (
                    lambda level, r: np.sqrt(4e-3 * r * 10 ** (level / 10))
                ),
                "The power is still in milliwatts. Convert it to watts.": (
                    lambda level, r: np.sqrt(8 * r * 10 ** (level / 10))
                ),
            },
        ),
    ]
)
