"""Lesson 00's coding tasks."""

from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise, LabChecks

CAPACITY = """**Worked solution.** The rate is $\\log_2(1 + \\mathrm{SNR})$. The base is 2
because the answer is in bits, and the 1 makes the rate 0 when there is no signal.

```python
def capacity(snr):
    return np.log2(1 + snr)
```"""

ENERGY_GAINED = """**Worked solution.** Energy is power times time. The circuits work for the whole
block, but the decoder is on only for a share $1 - \\alpha$ of it.

```python
def energy_gained(harvested, decoder_power, alpha, duration):
    return (harvested - (1 - alpha) * decoder_power) * duration
```"""


def _capacity_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described("the signal is three times as strong as the noise", {"snr": 3.0})
    yield Described("there is no signal, so there are no bits", {"snr": 0.0})
    for snr in 10 ** rng.uniform(-2, 4, 5):
        yield Described(f"the signal is {'above' if snr > 1 else 'below'} the noise", {"snr": snr})


def _energy_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, alpha, duration in [
        ("the decoder is on for three quarters of one second", 0.25, 1.0),
        ("the decoder is always on", 0.0, 1.0),
        ("the decoder is always off", 1.0, 1.0),
        ("the block is longer than one second", rng.uniform(0.6, 0.9), rng.uniform(2, 5)),
    ]:
        powers = {"harvested": 0.8e-3, "decoder_power": 0.24e-3}
        yield Described(words, powers | {"alpha": alpha, "duration": duration})
    powers = {"harvested": rng.uniform(1e-5, 1e-4), "decoder_power": rng.uniform(2e-4, 5e-4)}
    words = "the decoder consumes more than is harvested, so the gain is negative"
    yield Described(words, powers | {"alpha": 0.1, "duration": 0.5})


LAB = LabChecks(
    exercises=[
        FunctionExercise(
            name="capacity",
            worked=CAPACITY,
            title="The rate of a noisy channel",
            hints=(
                "At an SNR of 1 the rate is exactly 1 bit/s/Hz. Which base gives that?",
                "NumPy's `np.log` is the natural logarithm. Use `np.log2`, on `1 + snr`.",
            ),
            cases=_capacity_cases,
            reference=lambda snr: np.log2(1 + snr),
            mistakes={
                "That is the natural logarithm. Bits need base 2.": lambda snr: np.log(1 + snr),
                "That logarithm is to base 10. Bits need base 2.": lambda snr: np.log10(1 + snr),
                "The 1 in 1 + SNR is missing.": np.log2,
            },
        ),
        FunctionExercise(
            name="energy_gained",
            worked=ENERGY_GAINED,
            title="The energy of one block",
            hints=(
                "Energy is power times time. For how many seconds is the decoder on?",
                "The decoder is on for `(1 - alpha) * duration` seconds. Subtract the energy that "
                "it consumes from `harvested * duration`.",
            ),
            cases=_energy_cases,
            reference=lambda p, c, alpha, t: (p - (1 - alpha) * c) * t,
            mistakes={
                "α is the share with the decoder off. It is on for 1 − α.": (
                    lambda p, c, alpha, t: (p - alpha * c) * t
                ),
                "The decoder consumes nothing while it is off.": lambda p, c, alpha, t: (p - c) * t,
                "That is a power. Multiply it by the duration to get an energy.": (
                    lambda p, c, alpha, t: p - (1 - alpha) * c
                ),
            },
        ),
    ]
)
