"""Lesson 12's signals, harvests and rates, from their definitions."""

import numpy as np
from scipy.integrate import quad
from scipy.special import logsumexp

import swipt_edu as sw
from tests.lessons.l11_inside_the_rectifier.reference import output, steady_state

DIODE = sw.Diode.named("SMS7630")
QAM = np.add.outer([-3, -1, 1, 3], [-3j, -1j, 1j, 3j]).ravel() / np.sqrt(10)
PSK = np.exp(2j * np.pi * np.arange(16) / 16)


def tones(count):
    """|s|² over half a period."""
    samples = 1 if count == 1 else 12 * count
    times = np.pi * (np.arange(samples) + 0.5) / samples
    return (np.sin(count * times / 2) / np.sin(times / 2)) ** 2 / count


def efficiency(powers, level, envelope, weights=None, source=750, load=1250, diode=DIODE):
    """Of a signal whose |s|² takes these values, at a mean input in dBm."""
    power = 1e-3 * 10 ** (level / 10)
    if envelope == "fast":
        return steady_state(diode, power * powers, load, source, weights)[2] / power
    outputs = [output(diode, power * each, load, source) for each in powers]
    return np.average(outputs, weights=weights) / power


def information(points, snr):
    axis = np.linspace(-5, 5, 51)
    noise = np.add.outer(axis, 1j * axis).reshape(-1, 1, 1)
    gaps = np.sqrt(snr) * np.subtract.outer(points, points)
    doubt = logsumexp(abs(noise) ** 2 - abs(noise + gaps) ** 2, axis=2).mean(1) / np.log(2)
    return np.log2(points.size) - np.average(doubt, weights=np.exp(-(abs(noise.ravel()) ** 2)))


def gaussian(mean, ceiling):
    knee = ceiling / mean
    return quad(lambda x: mean * x * np.exp(-x), 0, knee)[0] + ceiling * np.exp(-knee)
