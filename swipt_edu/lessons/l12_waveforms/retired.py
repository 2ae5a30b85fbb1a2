"""Exercises of lab 12's earlier formats, which issued labs still need."""

from collections.abc import Iterator

import numpy as np

from swipt_edu._base.arrays import Floats
from swipt_edu.checks.exercises import Case, Described, FunctionExercise

ENVELOPE_SAMPLES = 8192


def _sizes(amplitudes: Floats, phases: Floats) -> Floats:
    """|s(t)| over one period."""
    return np.abs(np.fft.ifft(amplitudes * np.exp(1j * phases), ENVELOPE_SAMPLES, norm="forward"))


def _papr(amplitudes: Floats, phases: Floats) -> float:
    return float(_sizes(amplitudes, phases).max() ** 2 / np.sum(amplitudes**2))


def _tone_cases(rng: np.random.Generator) -> Iterator[Case]:
    k = np.arange(8)
    for words, amplitudes, phases in (
        ("four equal tones in phase", np.ones(4), np.zeros(4)),
        ("unequal tones in phase", rng.uniform(0.3, 2, 3), np.zeros(3)),
        ("the phases are chosen to keep the peak low", np.ones(8), np.pi * k**2 / 8),
        ("the peak comes early in the period", np.ones(6), -rng.uniform(0.3, 0.7) * k[:6]),
        ("the peak comes late in the period", np.ones(6), rng.uniform(0.3, 0.7) * k[:6]),
        ("unequal tones with random phases", rng.uniform(0.3, 2, 7), rng.uniform(-3, 3, 7)),
        ("one tone is a plain carrier", rng.uniform(2, 3, 1), rng.uniform(1, 2, 1)),
    ):
        yield Described(words, {"amplitudes": amplitudes.round(3), "phases": phases.round(3)})


RETIRED = [
    FunctionExercise(
        name="papr",
        title="The peak of a multisine",
        hints=(
            "Sample the envelope over one whole period. The peak need not be at $t = 0$.",
            "`np.outer(t, k) + phases` has one row for each time, and one column for each "
            "tone. Take `np.exp(1j * ...)`, weight the columns, and add them up.",
        ),
        cases=_tone_cases,
        reference=_papr,
        rtol=5e-3,  # three significant figures
        mistakes={
            "The phases are left out.": lambda a, phases: _papr(a, 0 * phases),
            "That is a ratio of amplitudes. Square it.": lambda a, phi: _papr(a, phi) ** 0.5,
            "That is the peak of |s| over the mean of |s|. Use the power, |s|², for both.": (
                lambda a, phi: _sizes(a, phi).max() / _sizes(a, phi).mean()
            ),
            "That is in dB. Give a plain ratio.": lambda a, phi: 10 * np.log10(_papr(a, phi)),
            "That is twice the envelope's ratio. Use the complex envelope, with no carrier.": (
                lambda a, phi: 2 * _papr(a, phi)
            ),
            "That is the peak power. Divide it by the mean power.": (
                lambda a, phi: _sizes(a, phi).max() ** 2
            ),
            "The mean power is the mean of |s|², and not the square of the mean of |s|.": (
                lambda a, phi: (_sizes(a, phi).max() / _sizes(a, phi).mean()) ** 2
            ),
            "That is the power at t = 0. The peak can be anywhere in the period.": (
                lambda a, phases: _sizes(a, phases)[0] ** 2 / np.sum(a**2)
            ),
        },
    ),
]
