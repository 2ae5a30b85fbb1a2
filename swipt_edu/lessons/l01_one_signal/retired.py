"""Lab 01: the exercises that only its earlier formats set."""

import math
from collections.abc import Iterator

import numpy as np

from swipt_edu._base.units import db_to_linear
from swipt_edu.checks.exercises import Case, Described, FunctionExercise
from swipt_edu.lessons.l01_one_signal.answers import SWAPPED, TWENTY_LOG, channel_gain, split_rate


def _path_cases(rng: np.random.Generator) -> Iterator[Case]:
    usual = {"distance": 10.0, "frequency": 915e6, "tx_gain_db": 6.0, "rx_gain_db": 2.0}
    yield Described("the lesson's frequency, with two different antennas", usual)
    yield Described(
        "both antennas have 0 dB, a ratio of 1, so only the path loss is left",
        usual | {"tx_gain_db": 0.0, "rx_gain_db": 0.0},
    )
    yield Described("a gain below 0 dB, which is a ratio below 1", usual | {"rx_gain_db": -3.0})
    for _ in range(6):
        link = {
            "distance": 10 ** rng.uniform(0.3, 3),
            "frequency": rng.uniform(4e8, 6e9),
            "tx_gain_db": rng.uniform(3, 15),
            "rx_gain_db": rng.uniform(-2, 6),
        }
        yield Described("another distance and frequency, and other antennas", link)


def _rate_cases(rng: np.random.Generator) -> Iterator[Case]:
    names = ("gain", "power", "rho", "antenna_noise", "conversion_noise")
    usual = dict(zip(names, (1e-3, 2.0, 0.8, 1e-5, 3e-5), strict=True))
    yield Described("the harvester takes most of the power, and the two noises differ", usual)
    yield Described("the signal is weaker than the noise", usual | {"gain": 1e-5})
    edges = {
        0: "the decoder gets the whole signal",
        1: "the decoder gets no signal, so the rate is 0",
        2: "there is no antenna noise",
    }
    for index, rho in enumerate([0.0, 1.0, *rng.uniform(0.05, 0.95, 5)]):
        antenna, conversion = 10 ** rng.uniform(-6, -4, 2)
        antenna = 0.0 if index == 2 else antenna
        values = (10 ** rng.uniform(-5, -2), rng.uniform(0.5, 5), rho, antenna, conversion)
        words = edges.get(index, "both branches get some power, and both noises count")
        yield Described(words, dict(zip(names, map(float, values), strict=True)))


RETIRED = [
    FunctionExercise(
        name="path_gain",
        title="The gain of the channel",
        hints=(
            "Find the wavelength first. The antenna gains must be ratios before you multiply.",
            r"$h = G_t G_r (\lambda/(4\pi d))^2$, with $\lambda = c/f$. A gain of `g` dB is a "
            "ratio of `10 ** (g / 10)`.",
        ),
        cases=_path_cases,
        reference=channel_gain,
        rtol=1.5e-2,
        mistakes={
            "The antenna gains are in dB. Turn them into ratios before you multiply.": (
                lambda d, f, tx, rx: tx * rx * channel_gain(d, f, 0, 0)
            ),
            TWENTY_LOG: lambda d, f, tx, rx: channel_gain(d, f, tx / 2, rx / 2),
            "The square is missing. Power spreads over an area, so it falls as 1/d².": (
                lambda d, f, tx, rx: db_to_linear(tx + rx) * channel_gain(d, f, 0, 0) ** 0.5
            ),
            "That is the gain in dB. Return the plain ratio.": (
                lambda d, f, tx, rx: 10 * math.log10(channel_gain(d, f, tx, rx))
            ),
            "The antenna gains are left out.": lambda d, f, tx, rx: channel_gain(d, f, 0, 0),
        },
    ),
    FunctionExercise(
        name="split_rate",
        title="The rate after the splitter",
        hints=(
            "Follow the signal and each noise to the decoder. Which of them pass the splitter?",
            r"The signal is $(1-\rho)hP$, and the noise is "
            r"$(1-\rho)\sigma_A^2 + \sigma_{\rm cov}^2$. Use `np.log2`.",
        ),
        cases=_rate_cases,
        reference=split_rate,
        atol=1e-12,
        mistakes={
            SWAPPED: lambda h, p, rho, a, c: split_rate(h, p, 1 - rho, a, c),
            "That is the natural logarithm. Bits need base 2.": (
                lambda h, p, rho, a, c: split_rate(h, p, rho, a, c) * math.log(2)
            ),
            "The antenna noise passes through the splitter too, so 1 − ρ scales it.": (
                lambda h, p, rho, a, c: split_rate(h, p, rho, 0, a + c)
            ),
            "The conversion noise is added after the splitter, so 1 − ρ does not scale it.": (
                lambda h, p, rho, a, c: split_rate(h, p, 0, a, c)
            ),
            "The two noises are swapped. It is the antenna noise that the splitter scales.": (
                lambda h, p, rho, a, c: split_rate(h, p, rho, c, a)
            ),
            "The noises are powers already. Do not square them.": (
                lambda h, p, rho, a, c: split_rate(h, p, rho, a**2, c**2)
            ),
        },
    ),
]
