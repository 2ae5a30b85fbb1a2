"""Exercises of lab 11's earlier formats, which issued labs still need."""

from collections.abc import Iterator

import numpy as np

from swipt_edu._base.arrays import Floats
from swipt_edu.checks.exercises import Case, Described, FunctionExercise
from swipt_edu.lessons.l11_inside_the_rectifier.lab_formulas import DIODE, FOUR_FIGURES, harmonics


def _reflection(antenna: complex, rectifier: complex) -> float:
    """|Γ|"""
    return abs((rectifier - antenna.conjugate()) / (rectifier + antenna))


def _dc(power: float, antenna: complex, rectifier: complex, zeta: float, most: float) -> float:
    return min(zeta * power * (1 - _reflection(antenna, rectifier) ** 2), most)


def _no_conjugate(power: float, za: complex, zr: complex, zeta: float, most: float) -> float:
    return min(zeta * power * (1 - abs((zr - za) / (zr + za)) ** 2), most)


def _mismatch_cases(rng: np.random.Generator) -> Iterator[Case]:
    antenna = complex(rng.integers(20, 40), rng.integers(60, 90))
    rectifier = complex(rng.integers(60, 90), -rng.integers(110, 140))
    for words, power, za, zr in (
        ("a 50 Ω antenna and a capacitive rectifier, below the ceiling", 2e-4, 50 + 0j, rectifier),
        ("both impedances have a reactance", 4e-4, antenna, rectifier),
        ("a conjugate match, which reflects nothing", 3e-4, antenna, antenna.conjugate()),
        ("only the reflection keeps the output below the ceiling", 2e-3, 50 + 0j, rectifier - 90j),
        ("the ceiling binds, even after the reflection", 2e-2, antenna, rectifier),
    ):
        yield Described(
            words,
            {
                "available": power * rng.uniform(0.9, 1.1),
                "z_antenna": za,
                "z_rectifier": zr,
                "efficiency": rng.uniform(0.6, 0.7),
                "saturation": rng.uniform(7e-4, 9e-4),
            },
        )


def _cosine_part(samples: Floats) -> tuple[float, float]:
    mean, first = np.fft.fft(samples)[:2].real / samples.size
    return mean, 2 * first


def _one_step_too_far(samples: Floats) -> tuple[float, float]:
    turns = np.exp(-1j * np.linspace(0, 2 * np.pi, samples.size))
    return samples.mean(), 2 * abs(np.mean(samples * turns))


def _sample_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, count, delay, amplitude, output in (
        ("one pulse of current, with its peak at the first sample", 64, 0.0, 0.5, 0.3),
        ("the pulse comes later in the cycle", 100, rng.uniform(0.6, 1.2), 0.7, 0.5),
        ("a weak input, and an odd number of samples", 45, rng.uniform(3.7, 4.2), 0.03, 0.005),
        ("breakdown adds a second, negative pulse", 128, rng.uniform(2, 2.5), 1.3, 0.95),
    ):
        phase = 2 * np.pi * np.arange(count) / count - delay
        voltage = amplitude * rng.uniform(0.95, 1.05) * np.cos(phase) - output
        yield Described(words, {"samples": DIODE.current(voltage)})


RETIRED = [
    FunctionExercise(
        name="mismatched_output",
        title="The output behind a mismatch",
        hints=(
            "Follow the power. Part of it is reflected. The circuit converts only the rest.",
            "The circuit receives the share $1 - |\\Gamma|^2$. Multiply by $\\zeta$, and only "
            "then apply the ceiling. In $\\Gamma$, only the numerator has a conjugate.",
        ),
        cases=_mismatch_cases,
        reference=_dc,
        rtol=FOUR_FIGURES,
        mistakes={
            "The conjugate is missing. It matters if the antenna has a reactance.": (_no_conjugate),
            "|Γ| is a ratio of amplitudes. Square it for a ratio of powers.": (
                lambda p, za, zr, zeta, most: min(zeta * p * (1 - _reflection(za, zr)), most)
            ),
            "That uses the reflected share. The circuit receives the rest.": (
                lambda p, za, zr, zeta, most: min(zeta * p * _reflection(za, zr) ** 2, most)
            ),
            "The reflection is applied after the ceiling. It happens before the circuit.": (
                lambda p, za, zr, zeta, most: _dc(min(p, most / zeta), za, zr, zeta, np.inf)
            ),
            "The ceiling is left out.": lambda p, za, zr, zeta, _: _dc(p, za, zr, zeta, np.inf),
            "The reactances are left out. They reflect power too.": (
                lambda p, za, zr, zeta, most: _dc(p, za.real, zr.real, zeta, most)
            ),
        },
    ),
    FunctionExercise(
        name="harmonics",
        title="The mean and the fundamental",
        hints=(
            "Build the phases $\\theta_k$ from the number of samples. The last is not $2\\pi$.",
            "With `theta = 2 * np.pi * np.arange(n) / n`, take the mean of "
            "`samples * np.exp(-1j * theta)`. The amplitude is twice its magnitude.",
        ),
        cases=_sample_cases,
        reference=harmonics,
        rtol=FOUR_FIGURES,
        mistakes={
            "The factor 2 is missing from the fundamental.": (
                lambda samples: np.divide(harmonics(samples), [1, 2])
            ),
            "That is the fundamental's RMS value. Give its amplitude.": (
                lambda samples: np.divide(harmonics(samples), [1, np.sqrt(2)])
            ),
            "That is only the cosine part. A pulse that comes later has a sine part too.": (
                _cosine_part
            ),
            "The phases end at 2π. They must stop one step before it.": _one_step_too_far,
            "Those are sums. Divide by the number of samples.": (
                lambda samples: np.multiply(harmonics(samples), samples.size)
            ),
            "The two are swapped: the mean comes first.": (
                lambda samples: harmonics(samples)[::-1]
            ),
        },
    ),
]
