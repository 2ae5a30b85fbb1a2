import math

import numpy as np
from scipy import constants, stats
from scipy.optimize import brentq

import swipt_edu as sw
from tests.support.prose import Prose

LINK, _ = sw.paper_setting()


def db(ratio):
    return 10 * math.log10(ratio)


def received_dbm(distance, megahertz=915, watts=1, antenna=1.64):
    """The link budget in decibels, with the handbook's constant for metres and megahertz."""
    loss = 20 * math.log10(distance * megahertz) - 27.5522
    return db(watts) + 30 + db(4 * antenna) - loss


def reach(dbm, **link):
    return brentq(lambda distance: received_dbm(distance, **link) - dbm, 0.1, 1e7)


def rate(rho, milliwatts=2, antenna=20, conversion=20):
    return math.log2(1 + 1000 * milliwatts / (antenna + conversion / (1 - rho)))


def decibels(prose):
    prose.takes_as_given("decode at -90 dBm", "need -10 dBm", r"{1 mW}")
    prose.says_in_words(sw.db_to_linear(-10 + 90) / 100, "a hundred million times stronger")
    prose.says_in_words(sw.db_to_linear(10), "Ten times the power")
    prose.says_in_words(sw.db_to_linear(3), "twice the power is")
    prose.says(
        f"is {db(10):.0f} dB more",
        f"nearly {db(2):.0f} dB more",
        f"1 mW is {db(1):.0f} dBm, and 1 W is {db(1e3):.0f} dBm",
        f"two noises of 0 dBm make {db(1 + 1):.0f} dBm",
    )


def link_budget(prose):
    prose.takes_as_given("At 915 MHz", "at most 1 W", "at most 4 W", "is 5 m away", "power, 1 W")
    prose.takes_as_given("G_r = 1.64", "47 CFR 15.247", "47 CFR 1.1310")
    prose.says("its 1 W", "868 MHz", "to 2 W", f"EIRP of {2 * 1.64:.2f} W")
    prose.takes_as_given("gathered in 2026", "EN 302 208", "G_t = 4", "gain of 4", "With 2 W")
    assert reach(-10, watts=2) < reach(-10, antenna=4) < 2 * reach(-10)
    doubling = brentq(lambda watts: reach(-10, watts=watts) - 2 * reach(-10), 2, 20)
    prose.says_in_words(doubling, "takes four times the EIRP")
    prose.says_in_words(reach(-30) / reach(-10), "Ten times the distance")
    exposure = 10 * 915 / 1500  # the rule gives f/1500 mW/cm²
    prose.says(
        f"exceed {exposure:.1f} W/m²",
        f"at least {math.sqrt(4 / (4 * math.pi * exposure)):.2f} m",
        f"| {db(1e3):.2f} dBm",
        f"+{db(4):.2f} dB",
        f"| {received_dbm(5) - db(4e3 * 1.64):.2f} dB",
        f"+{db(1.64):.2f} dB",
        f"{1e3 * 10 ** (received_dbm(5) / 10):.0f} µW | {received_dbm(5):.2f} dBm",
        f"out to {reach(-10):.1f} m",
        f"out to {reach(-90) / 1e3:.0f} km",
        f"costs {received_dbm(1) - received_dbm(10):.0f} dB",
        f"gap of {db(1e8):.0f} dB",
        f"factor of {reach(-90) / reach(-10):,.0f} in range",
        f"range is {reach(-10, watts=2):.1f} m, but an EIRP of {4 * 2} W",
        f"patch it is {reach(-10, antenna=4):.1f} m",
        f"above {-10} dBm, our round figure",
    )


def sensor(prose):
    part, noise = sw.BridgeSensor().harvester, constants.k * 290 * 1e6
    prose.takes_as_given("report of 200 µJ every 10 seconds", "consumes 50 µW", "to 0.99")
    assert db(9999 * noise) + 30 > -90
    prose.says("could not decode at -90 dBm")

    def arrives(metres):
        return 1e-3 * 10 ** (received_dbm(metres) / 10)

    def task_range(rho, load=20e-6 + 1.25**2 / 1e6):
        return brentq(lambda metres: part(rho * arrives(metres)) - load, 1, 30)

    def error_range(rho):
        least = stats.norm.isf(1e-3) ** 2 * noise * (1 + 9999 / (1 - rho))
        return float(f"{reach(db(least) + 30):.2g}")

    prose.says(
        f"the {arrives(5) * 1e6:.0f} µW that arrives into {part(arrives(5)) * 1e6:.0f} µW",
        f"noise is therefore {db(9999 * noise) + 30:.0f} dBm",
        f"needs {200 / 10 + 1.25**2:.1f} µW",
        f"that at {reach(db(2)):.1f} m",
        f"two noises of {LINK.conversion_noise * 1e6:.0f} µW each",
        f"is {db(LINK.conversion_noise / noise):.0f} dB above the thermal noise in 1 MHz",
        f"at 5 m, its SNR with no split is still {db(arrives(5) / noise / 1e4):.0f} dB",
        f"task out to {task_range(0.9):.1f} m",
        f"falls to {task_range(0.9, 71.5625e-6):.1f} m",
        f"grows to {task_range(0.99):.1f} m",
        *(f"about {error_range(rho):,.0f} m" for rho in (0.9, 0.99)),
    )


def bits_and_joules(prose):
    thermal = db(constants.k * 290 * 1e6) + 30
    snr_db = -90 - (thermal + 10)
    weak, strong = 1e-12, 1e-4
    prose.takes_as_given("noise by 10 dB", "needs 200 µJ", "about 290 K")
    prose.says(
        f"In 1 MHz that is {thermal:.0f} dBm",
        f"-90 dBm still has an SNR of {snr_db:.0f} dB",
        f"allows {math.log2(1 + 10 ** (snr_db / 10)):.1f} bit",
        f"{2e-4 / weak / constants.year:.0f} years to collect that from -90 dBm",
        f"From -10 dBm it takes {2e-4 / strong:.0f} seconds",
    )


def splitter(prose):
    received = LINK.gain * LINK.power
    halfway = max(rho for rho in np.arange(100) / 100 if rate(rho) > rate(0) / 2)
    prose.takes_as_given("from 0 to 0.5", "gain at -50 dB", "give half of", "away half of")
    prose.says_in_words(rate(halfway) / rate(0), "just above half")
    prose.says(
        f"P = {LINK.power:g} W and h = 10^{{{math.log10(LINK.gain):.0f}}}",
        f"or {db(LINK.gain):.0f} dB",
        f"hP = {received * 1e3:g} mW",
        f"reaches {rate(0):.2f} bit",
        f"only to {rate(0.5):.2f} bit",
        f"by only {1 - rate(0.5) / rate(0):.0%}",
        f"= {halfway}, when the harvester has {halfway * 2:.2f} mW of the 2 mW",
        f"0.5 costs {1 - rate(0.5, 0.02) / rate(0, 0.02):.0%}",
    )


def two_noises(prose):
    prose.takes_as_given("= 0.9", "is 0.9", "noise to 0.2 µW")
    prose.says_in_words(20 / 0.2, "a hundred times weaker")
    prose.says_in_words(1 / (1 - 0.9), "noise ten times weaker")
    assert rate(0, antenna=0.2) == rate(0, conversion=0.2)
    prose.says(
        f"From {rate(0.9):.2f} bit",
        f"only to {rate(0.9, antenna=0.2):.2f} bit",
        f"it to {rate(0.9, conversion=0.2):.2f} bit",
        f"both give {rate(0, antenna=0.2):.2f} bit",
    )


def test_numbers_in_the_prose():
    prose = Prose("01")
    for section in (decibels, link_budget, bits_and_joules, splitter, two_noises):
        section(prose)
    sensor(prose)
    prose.assert_all_checked()
