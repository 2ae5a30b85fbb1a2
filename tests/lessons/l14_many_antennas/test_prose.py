"""Lesson 14's numbers, from searches over raw weights, powers and schedules."""

import numpy as np
import pytest

import swipt_edu as sw
from tests.lessons.l14_many_antennas.reference import WAVELENGTH, best_weights, channel
from tests.support.prose import Prose

CEILING_MW = 0.8
FIRST = np.linspace(0, 100, 200_001)  # the sum beam's power


def most(g, power=1):
    return power * np.vdot(g, g).real


def rate_at(focus, noise_dbm=-74, metres=5):
    h, g = channel(4, 0), channel(4, 30, metres)
    w = best_weights(h, g, 1, focus * most(g)) if focus < 1 else g.conj() / most(g) ** 0.5
    return np.log2(1 + abs(h @ w) ** 2 / 10 ** (noise_dbm / 10 - 3))


def two_beams(cross, target):
    """The sum beam's power, the sensor's input and the rate."""
    rates = np.log2((1 + 2.25 * FIRST) * (1 + 0.25 * (100 - FIRST)))
    inputs = (1 + cross) ** 2 * FIRST + (1 - cross) ** 2 * (100 - FIRST)
    best = np.argmax(rates * (inputs >= target - 1e-9))
    return FIRST[best], inputs[best], rates[best]


def beams(prose):
    h, near = channel(4, 0), channel(4, 10)
    assert abs(h @ channel(4, 30).conj()) ** 2 / most(h) ** 2 < 1e-4
    free = abs(near @ h.conj()) ** 2 / most(h)
    reach = sw.BridgeSensor().reach()
    prose.says_in_words(np.log2(1 + 0.01 * 1e4) / np.log2(1 + 1e4), "more than half of the rate")
    prose.says("above 40 dB")
    ahead = np.angle(channel(2, 30, 1e4) @ [0, 1] / channel(2, 30, 1e4)[0]) / (2 * np.pi)
    prose.says_in_words(ahead, "30°, where each wave is a quarter of a cycle")
    prose.takes_as_given("For half of the block the beam")  # the task's a = 0.5
    one_antenna = most(channel(1, 0), 4)
    assert most(h) == pytest.approx(one_antenna, rel=2e-3)
    assert abs(channel(16, 0).sum()) ** 2 / 16 < most(channel(16, 0)) / 2  # "loses most of that"
    prose.says(
        f"receives {1e6 * most(channel(1, 0)):.0f} µW",
        f"{1e6 * most(h):.0f} µW",
        *(f"is {(n - 1) ** 2 / 2 * WAVELENGTH:.2g} m" for n in (4, 16)),
        f"give {1e6 * most(channel(16, 0), 0.25):.0f} µW at best",
        f"only {1e6 * abs(channel(16, 0).sum()) ** 2 / 64:.0f} µW",
        f"from {rate_at(1e-9):.2f} to {rate_at(0.5):.2f} bit/s/Hz, and then to {rate_at(0.99):.2f}",
        f"about {(rate_at(1e-9) + rate_at(1)) / 2:.1f} at",
        f"only about {rate_at(1):.0f} bit",
        f"from {rate_at(1e-9, -20):.2f} to {rate_at(0.99, -20):.2f} bit",
        f"a = c = {free / most(near):.3f}",
        f"gets {1e6 * free:.0f} µW",
        f"range of {reach:.1f} m",
        f"range to {reach * 2**0.5:.0f} m",
    )


def refresher(prose):
    matrix = np.array([[2, 1], [1, 2]])
    small, large = np.linalg.eigvalsh(matrix)
    assert matrix @ [1, -1] == pytest.approx(small * np.array([1, -1]))
    prose.says(
        rf"= {(matrix @ [1, 1])[0]}\begin",
        f"with the eigenvalue {small:.0f}",
        f"eigenvalues, here {small + large:.0f}",
        f"product, here {small * large:.0f}",
    )


def mimo(prose):
    matrix = np.array([[1, 0.5], [0.5, 1]])
    weak, strong = np.linalg.eigvalsh(matrix.T @ matrix)
    first, _, rate = two_beams(0.5, 0)
    at_200 = two_beams(0.5, 200)
    for target, published in ((0, 10.582), (172.96, 10.295), (225, 7.819)):
        assert two_beams(0.5, target)[2] == pytest.approx(published, abs=0.005)
    prose.says(
        f"below P = {1 / weak - 1 / strong:.1f}",
        f"beams {first:.1f} and {100 - first:.1f}",
        f"the rate is {rate:.2f} bit/s/Hz",
        f"At 200, the sum beam has {at_200[0]:.1f}, and the rate is {at_200[2]:.2f}",
        f"At 225, only one stream is left, with {two_beams(0.5, 225)[2]:.2f} bit/s/Hz",
        f"The rate is {two_beams(-0.5, 225)[2]:.2f} bit/s/Hz",
        f"power gains {strong:.2f} and {weak:.2f}",
    )


def ceiling(prose):
    h, g = channel(4, 0), channel(4, 30, 1.5)
    top = 1e3 * most(g)
    prose.says(
        f"c = {abs(np.vdot(g, h)) ** 2 / most(g) / most(h):.3f}",
        f"about {top:.0f} mW",
        f"both give {min(0.5 * top, CEILING_MW):.2f} mW",
        f"loses {rate_at(0.5, metres=1.5) - rate_at(0.9, metres=1.5):.2f} bit",
        f"takes {np.ceil(top / CEILING_MW):.0f} circuits",
    )


def test_every_number():
    prose = Prose("14")
    for part in (refresher, beams, mimo, ceiling):
        part(prose)
    prose.takes_as_given(
        *("1 W", "4 W", "5 m", "915 MHz", "-74 dBm", "-20 dBm", "closer, to 1.5 m"),
        *("to 0.5, and then to 0.99", "a = 0.99", "a = 0.5", "than 15 bit", "focus of 0.99"),
        r"1 & 0.5\\ 0.5 & 1",
        "b = 0.5",
        "b = -0.5",
        "P_s = 0.8 mW",
        "from 0.5 to 0.9",
        *(
            "30°",
            "10°",
            "half a wavelength",
            "fall to 4/N watts",
            "a gain of 4",
            "circuit and 1.5 m",
        ),
        *("P = 100", "from 0 to 200, and then to 225", "target at 225"),
    )
    prose.assert_all_checked()
