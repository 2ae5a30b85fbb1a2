"""What the checks of labs 11 and 12 share: a diode over one cycle of the carrier."""

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.harvesters.diode import Diode

FOUR_FIGURES = 1e-3
DIODE = Diode.named("SMS7630")
COSINES = np.cos(2 * np.pi * np.arange(512) / 512)


def harmonics(samples: Floats) -> tuple[float, float]:
    """The mean of one cycle's samples, and the amplitude of its fundamental."""
    mean, first = np.fft.fft(samples)[:2] / samples.size
    return mean.real, 2 * abs(first)


def mean_current(amplitude: Real, output: float, diode: Diode) -> float:
    """The diode's mean current over a cycle, and over the amplitudes if there are several."""
    return float(np.mean(diode.current(np.outer(amplitude, COSINES) - output)))


def output_voltage(amplitude: Real, load: float, diode: Diode) -> float:
    """The balance at DC. Several amplitudes stand for a fast envelope."""
    from scipy.optimize import brentq

    highest = float(np.max(amplitude))
    return float(brentq(lambda vo: mean_current(amplitude, vo, diode) - vo / load, 0, highest))
