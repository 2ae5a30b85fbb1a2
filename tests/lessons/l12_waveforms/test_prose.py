"""Lesson 12's numbers, from root searches, quadrature and SLSQP that share no solver with it."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import entropy, norm

import swipt_edu as sw
from tests.lessons.l11_inside_the_rectifier.reference import COSINES
from tests.lessons.l12_waveforms.reference import (
    DIODE,
    PSK,
    QAM,
    efficiency,
    gaussian,
    information,
    tones,
)
from tests.support.prose import Prose
from tests.support.reference import convex_rate

LINK = sw.paper_setting()[0]


def snr(rho, power):
    return (1 - rho) * power / ((1 - rho) * 0.02 + 0.02)


def repaired(target, circuits):
    """The best rate, α and ρ in the paper's setting, with the carrier at the knee. In mW and mJ."""
    top = 0.8 * circuits

    def power(alpha):
        return (2 - alpha * top) / (1 - alpha)

    def spare(x):
        return x[0] * top + (1 - x[0]) * (gaussian(x[1] * power(x[0]), top) - 0.24) - target

    best = minimize(
        lambda x: -(1 - x[0]) * np.log2(1 + snr(x[1], power(x[0]))),
        [0.3, 0.5],
        bounds=[(0, 0.7), (0.01, 0.99)],
        constraints={"type": "ineq", "fun": spare},
        tol=1e-10,
    )
    return -best.fun, *best.x


def gaussian_efficiency(level, envelope):
    sizes = (np.arange(60) + 0.5) / 15
    return efficiency(sizes**2, level, envelope, sizes * np.exp(-(sizes**2)))


def check_binary(prose):
    three = entropy([0.75, 0.25], base=2)
    prose.takes_as_given("0 to 0.75")
    shares = np.linspace(0, 1, 101)
    prose.says_in_words(shares[entropy([shares, 1 - shares]).argmax()], "already half 1s")
    prose.says(
        f"stays at {entropy([1, 1], base=2):.0f} bit/symbol until p_{{\\min}} = 0.5",
        f"= 0.75 the rate is {three:.3f} bit/symbol",
        f"risen by {0.75 / 0.5 - 1:.0%}, and the rate has fallen by only {1 - three:.0%}",
    )


def check_small_signal(prose):
    for count in (1, 4, 16):
        assert np.mean(tones(count) ** 2) == pytest.approx((2 * count**2 + 1) / (3 * count))
    prose.says(
        f"+ {4 * np.mean(COSINES**4):.1f} k_4",
        f"is {8 * np.mean(COSINES**4):.0f}/8",
    )


def gain(level, **circuit):
    """Of four fast tones over a carrier."""
    carrier, four = (efficiency(tones(n), level, "fast", **circuit) for n in (1, 4))
    return four / carrier - 1


def tuned(count, level):
    """The best efficiency over the source and the load. The kit only says where to look."""
    power, signal = sw.dbm_to_watts(level), sw.signals.multisine(count)

    def loss(logs):
        circuit = sw.Rectifier(DIODE, *np.exp(logs))
        return -sw.signals.mean_output(circuit, signal, power, "fast") / power

    load, source = np.exp(minimize(loss, [9, 8.5], method="Nelder-Mead", tol=1e-3).x)
    return efficiency(tones(count), level, "fast", source=source, load=load)


def check_tones(prose):
    carrier, four = (
        [efficiency(tones(n), -30, "fast", source=r) for r in (750, 3850)] for n in (1, 4)
    )
    assert gain(-30, source=1050) > 0 > gain(-30, source=1100)
    state = sw.Rectifier(DIODE, 1250, 750).voltages(1e-6)
    prose.says(f"is {750 * state.amplitude / (state.source - state.amplitude):.0f} Ω")
    # Tones do best from a lower source resistance: their input resistance is the lower.
    assert gain(-30, source=2000) > gain(-30, source=3000) > four[1] / carrier[1] - 1
    assert gain(-10, source=3200, load=5000) < 0
    prose.takes_as_given("-30 dBm", "-10 dBm", "10 µs", "only 1 kHz", "1 MHz")
    prose.takes_as_given("R_g = 750 Ω and R_L = 1250 Ω", "With 1250 Ω", "load to 5000 Ω")
    prose.takes_as_given("R_g to 3850 Ω")
    prose.says(
        f"{four[0] / carrier[0] - 1:.0%} more DC",
        f"{1 - four[1] / carrier[1]:.0%} less than the carrier. Which",
        "R_g = 1100 Ω upwards",
        *("from {:.1%} to {:.1%}".format(*row) for row in (carrier, four)),
        f"still win, with {efficiency(tones(4), -30, 'slow', source=3850):.1%}",
        f"{-gain(-10):.0%} less than the carrier. With 5000 Ω they give {gain(-10, load=5000):.0%}",
        f"converts {tuned(1, -30):.0%} of a carrier, and {tuned(4, -30):.0%} of four",
    )


def check_bits(prose):
    ratio = snr(0.4, 2)
    q = norm.sf(np.array([1, 3, 5]) * np.sqrt(ratio / 5))
    qam, psk = q @ [3, 2, -1] / 4, 2 * norm.sf(np.sqrt(2 * ratio) * np.sin(np.pi / 16)) / 4
    prose.says_in_words(psk / qam, "ten times as many errors")
    prose.takes_as_given("on 64 tones", "The 16 in")
    plain, spread = 0.8 * np.minimum(abs(QAM) ** 2, 1).mean() - 0.24, gaussian(0.8, 0.8) - 0.24
    run = sw.simulate(*sw.paper_setting(), 2, 0.4, modulation="16QAM", subcarriers=64, rng=1)
    assert run.bit_error_rate == pytest.approx(qam, rel=0.2)
    assert run.harvested * 1e3 == pytest.approx(spread, rel=0.02)
    prose.says(
        f"split of {0.8 / 2} puts", f"{qam:.1%} of the bits", f"{plain:.2f} mJ to {spread:.2f} mJ"
    )


def check_sensor(prose):
    def received(metres):
        return 4e6 * 1.64 * (299_792_458 / 915e6 / (4 * np.pi * metres)) ** 2  # µW

    def harvests(metres):
        level = 10 * np.log10(received(metres)) - 30
        shares = [efficiency(tones(n), level, "fast") for n in (1, 4)]
        return received(metres) * np.array([*shares, gaussian_efficiency(level, "fast")])

    carrier, four, symbols = harvests(5)
    for signal, metres in ((0, 9.9), (2, 9.4)):
        assert harvests(metres - 0.05)[signal] > 20 + 1.25**2 > harvests(metres + 0.05)[signal]
    for metres in (0.5, 2, 10, 20, 30):
        assert harvests(metres).argmax() == 0
    assert 21 / 50 > harvests(40)[1:].min() > harvests(40)[0]
    slow, fast = (
        1 - gaussian_efficiency(0, e) / efficiency(tones(1), 0, e) for e in ("slow", "fast")
    )
    prose.says(
        f"At 0 dBm, our diode harvests {slow:.0%} less",
        f"only {fast:.0%} less from fast",
        "only beyond 30 m",
        f"At 5 m the sensor receives {received(5):.0f} µW",
        f"makes {carrier:.0f} µW",
        f"only {four:.0f} µW, and fast Gaussian symbols give {symbols:.0f} µW",
        "up to 9.9 m if",
        "distance is 9.4 m",
    )


def check_constellations(prose):
    powers, counts = np.unique((abs(QAM) ** 2).round(9), return_counts=True)
    knee = np.minimum(powers, 1) * counts / 16
    assert 0.25 * 2 * 7**2 / 42 < 1  # Even 64QAM's corner is below the knee.
    prose.takes_as_given("SNR of 10 dB", "to 0.25 of the knee")
    prose.says(
        f"are {information(PSK, 10):.2f}, {information(QAM, 10):.2f} and {np.log2(11):.2f} bit",
        f"harvest 100%, {knee.sum():.0%} and {gaussian(1, 1):.0%}",
        f"gives 25%, and Gaussian symbols give {gaussian(0.25, 1):.1%}",
    )


def check_schedules(prose):
    rho, full = 0.8 / 2, gaussian(0.8, 0.8)
    promised, delivered = np.log2(1 + snr(rho, 2)), full - 0.24
    rate, alpha, split = repaired(0.56, 1)
    lower = repaired(0.3, 1)[0], information(PSK, snr((0.3 + 0.24) / 2, 2))
    assert repaired(0.3, 1)[1] < 1e-6 < alpha
    assert convex_rate(LINK, 1, 3 * 0.8e-3, 0.56e-3) == pytest.approx(promised, abs=1e-3)
    prose.says("a high target also needs some time of plain carrier", "they add no rate at this Q")
    prose.takes_as_given("0.8 mW", "0.24 mW", "0.56 mJ")
    prose.says(
        f"only {delivered / 0.56:.0%}",
        f"carrier for {alpha:.0%}",
        f"from {rho:.2f} to {split:.2f}",
        f"from {promised:.2f} to {rate:.2f} bit",
        f"schedule carries only {rate:.2f}",
        f"0.3 mJ, Gaussian symbols carry {lower[0]:.2f} bit/s/Hz",
        f"16PSK carries {lower[1]:.2f}",
        f"is {repaired(0.56, 2)[0]:.2f} bit/s/Hz with 2 circuits, and {repaired(0.56, 3)[0]:.2f}",
        "with 3",
        f"carries {information(PSK, snr(rho, 2)):.2f} bit/s/Hz",
    )
    assert information(PSK, snr(rho, 2)) > rate and lower[0] > lower[1]


def test_every_number():
    prose = Prose("12")
    check_binary(prose)
    check_small_signal(prose)
    check_tones(prose)
    check_constellations(prose)
    check_bits(prose)
    check_schedules(prose)
    check_sensor(prose)
    prose.assert_all_checked()
