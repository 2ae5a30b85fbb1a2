"""A rectifier with any diode and any envelope, by bisection on a table of the diode's law."""

import functools

import numpy as np
from scipy.optimize import brentq

import swipt_edu as sw

PARTS = [sw.Diode.named(name) for name in ("SMS7630", "HSMS-285x", "HSMS-2810")]
COSINES = np.cos(np.pi * (np.arange(64) + 0.5) / 64)


def slope(diode):
    return diode.ideality * 0.0258649


@functools.cache
def _table(leak, slope, resistance, breakdown):
    forward = np.linspace(-0.45, 0.8, 25_001)
    junction = np.r_[-breakdown - forward[::-1], forward]
    current = leak * (np.expm1(junction / slope) - np.exp(-(junction + breakdown) / slope))
    return junction + resistance * current, current


def steady_state(diode, powers, load, source, weights=None):
    """V_1 and I_1 at each available power of a fast envelope, and the DC output power."""
    table = _table(
        diode.saturation_current, slope(diode), diode.series_resistance, diode.breakdown_voltage
    )
    sources = np.sqrt(8 * source * np.atleast_1d(powers))

    def currents(output):
        low, high = np.zeros_like(sources), sources
        for _ in range(24):
            amplitude = (low + high) / 2
            current = np.interp(amplitude[:, None] * COSINES - output, *table)
            fundamental = 2 * current @ COSINES / COSINES.size
            above = amplitude + source * fundamental > sources
            low, high = np.where(above, low, amplitude), np.where(above, amplitude, high)
        return amplitude, fundamental, np.average(current.mean(axis=1), weights=weights)

    top = min(sources.max(), diode.breakdown_voltage)
    output = brentq(lambda volts: currents(volts)[2] - volts / load, 0, top, rtol=1e-6)
    return *currents(output)[:2], output**2 / load


def output(diode, power, load, source):
    return steady_state(diode, power, load, source)[2]


def with_the_best_source(diode, power, load):
    """The kit only says where to look."""
    sources = np.geomspace(100, 1e6, 60)
    return output(diode, power, load, sources[sw.Rectifier(diode, load, sources)(power).argmax()])


def accepted(megahertz):
    """The share that enters the lesson's simulated board, from the voltage on its 1100 Ω."""
    s, centre = 2j * np.pi * 1e6 * megahertz, 2 * np.pi * 915e6
    coil = 1100 / 10 / centre
    shunt = 1 / (1 / 1100 + s * 0.87e-12 + 1 / (s * coil) + s / (centre**2 * coil))
    volts = np.sqrt(8 * 50) * shunt / (50 + s * 32.5e-9 + shunt)  # with 1 W available
    return abs(volts) ** 2 / 2200
