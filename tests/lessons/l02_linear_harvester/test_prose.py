import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import swipt_edu as sw
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome

LINK, CIRCUIT = sw.paper_setting()
LINEAR = sw.Linear(1.0)
SUPPLY, BILL = LINK.gain * LINK.power, LINK.decoder_power


def block(alpha, rho, link=LINK):
    """The rate and net energy at fixed power, by eqs. 3–6."""
    return raw_outcome(link, 1, math.inf, 1, [alpha, 1 - alpha], [2, 2], [1, rho])[:2]


def switching(energy, link=LINK):
    alpha = brentq(lambda alpha: block(alpha, 0, link)[1] - energy, 0, 1)
    return block(alpha, 0, link)[0], alpha


def splitting(energy, link=LINK):
    rho = brentq(lambda rho: block(0, rho, link)[1] - energy, 0, 1 - 1e-12)
    return block(0, rho, link)[0], rho


def burst(alpha, energy):
    """The rate and P_EH, once the schedule is seen to spend both constraints."""
    p_eh = (energy + (1 - alpha) * BILL) / (alpha * LINK.gain)
    powers = [p_eh, (2 - alpha * p_eh) / (1 - alpha)]
    rate, *spent = raw_outcome(LINK, 1, math.inf, 1, [alpha, 1 - alpha], powers, [1, 0])
    assert spent == pytest.approx([energy, 2])
    return rate, p_eh


def best(energy, scheme, link=LINK):
    return sw.solve(link, LINEAR, energy, scheme=scheme)


def simple_schemes(prose):
    prose.takes_as_given("Q = 1 mJ", "needs 1.8 mJ", "harvest half of", "a thousand times stronger")
    prose.says_in_words(1e-3 / SUPPLY, "half of all that arrives")
    noisy = replace(LINK, conversion_noise=1000 * LINK.conversion_noise)
    assert switching(1e-3, noisy)[0] > splitting(1e-3, noisy)[0]
    (turns, alpha), (shares, rho) = switching(1e-3), splitting(1e-3)
    assert not best(1.8e-3, "static_splitting").feasible
    prose.says(
        f"P = {LINK.power:g} W",
        f"hP = {SUPPLY * 1e3:g} mW",
        f"S = {SUPPLY * 1e3:g} mW",
        f"value is {BILL * 1e3:g} mW",
        f"noises are {LINK.antenna_noise * 1e6:.0f} µW",
        f"{shares:.2f} bit/s/Hz against {turns:.2f} bit",
        f"{alpha:.0%} of the time, and with it {1 - turns / block(0, 0)[0]:.0%} of the bits",
        f"{rho:.0%} of the power",
        f"still gives up {alpha:.0%}, and splitting {rho:.0%}",
        f"gives {block(0, 1 - 1e-12)[1] * 1e3:.2f} mJ",
        f"full {block(1, 0)[1] * 1e3:g} mJ",
        f"switching gives {switching(1.8e-3)[0]:.2f} bit",
    )


def on_off(prose):
    steps = np.arange(100) / 100
    met = [(block(a, r)[0], a, r) for a in steps for r in steps if block(a, r)[1] > 1.8e-3 - 1e-12]
    rate, alpha, rho = max(met)
    prose.says_in_words(rate / switching(1.8e-3)[0], "three times the rate")
    prose.says_in_words(alpha, "off for half of the block")
    assert best(1e-3, "on_off").alpha == 0 < best(1.7e-3, "on_off").alpha
    hungry = replace(LINK, decoder_power=1e-3)
    noisy = replace(LINK, decoder_power=0, conversion_noise=2e-3)
    assert best(1e-3, "static_splitting", hungry).rate == pytest.approx(0, abs=1e-9)
    assert block(0, 0, noisy)[0] < 1  # so the SNR is below 1
    prose.takes_as_given("exceed 1.5 bit", "At 1 mJ", "power to 1 mW", "to 2000 µW")
    prose.says(
        f"target at \\alpha = {min(a for _, a, r in met if r == 0):.2f}",
        f"\\alpha = {alpha:.2f} and \\rho = {rho:.2f} give {rate:.2f} bit",
        f"saves {alpha * BILL * 1e3:.2f} mJ",
        f"At 1.7 mJ static splitting would leave the decoder only {1 - splitting(1.7e-3)[1]:.0%}",
        f"Switching gives {switching(1e-3, hungry)[0]:.2f} bit",
        f"on-off gives {best(1e-3, 'on_off', hungry).rate:.2f} bit",
        f"At 1 mJ, splitting gives {splitting(1e-3, noisy)[0]:.2f} bit/s/Hz "
        f"and switching gives {switching(1e-3, noisy)[0]:.2f} bit",
    )


def test_the_three_schemes_give_the_published_points():
    theirs = sw.Link(1, 100, 1, 10, decoder_power=25), sw.Linear(0.6)
    points = [("on_off", 0, 2.703), ("on_off", 40, 0.929), ("static_splitting", 24, 1.485)]
    for scheme, energy, rate in points:
        assert sw.solve(*theirs, energy, scheme=scheme).rate == pytest.approx(rate, abs=0.003)


def allocated_power(prose):
    limit = convex_rate(LINK, 1, math.inf, 1e-3, time_switching=True)
    peak = max(np.arange(1, 100) / 100, key=lambda alpha: burst(alpha, 1.7e-3)[0])
    turn = brentq(lambda energy: burst(1e-6, energy)[0] - burst(2e-6, energy)[0], 1e-3, 1.7e-3)
    (slow, weak), (fast, strong) = burst(0.1, 1e-3), burst(0.001, 1e-3)
    prose.takes_as_given("Q to 1.7 mJ", "With P_c = 1.5 mW it holds for no target")
    prose.takes_as_given("half as long")
    prose.says_in_words(burst(0.001, 1e-3)[1] / burst(0.002, 1e-3)[1], "with twice the power")
    costly = replace(LINK, decoder_power=1.5e-3)
    assert np.all(best(np.linspace(0, 1.9e-3, 20), "time_switching", costly).alpha > 0)
    prose.says(
        f"from {switching(1e-3)[0]:.2f} bit/s/Hz to {limit:.2f} bit",
        f"= 0.1 the burst is {weak:.1f} W and the rate is {slow:.3f} bit",
        f"= 0.001 the burst is {strong:,.0f} W and the rate is {fast:.3f} bit",
        f"near \\alpha = {peak:.2f}",
        f"about {turn * 1e3:.2f} mJ",
        f"our {limit:.2f} bit",
        f"b = {BILL / (LINK.antenna_noise + LINK.conversion_noise):.0f}",
        f"= 0.001, a circuit that normally sees {SUPPLY * 1e3:g} mW receives "
        f"{strong * LINK.gain:.2f} W",
        f"at most {CIRCUIT.saturation * 1e3:g} mW",
        f"collect {CIRCUIT(strong * LINK.gain) * 0.001 * 1e6:.1f} µJ",
        f"expected {strong * LINK.gain * 0.001 * 1e3:.2f} mJ",
    )
    a, b = (SUPPLY - turn) / 40e-6, 6
    assert math.log(1 + a - b) == pytest.approx(a / (1 + a - b), rel=1e-4)


def the_sensor(prose):
    sensor = sw.BridgeSensor()
    efficiency = sensor.harvested / sensor.received

    def at(alpha, rho):
        phases = [alpha, 1 - alpha], [4, 4], [1, rho]
        return raw_outcome(sensor.link, efficiency, math.inf, 1, *phases)

    alpha = brentq(lambda alpha: at(alpha, 0)[1] - sensor.needed, 0, 1)
    rho = brentq(lambda rho: at(0, rho)[1] - sensor.needed, 0, 0.99)
    real = brentq(lambda rho: sensor.harvester(rho * sensor.received) - 71.5625e-6, 0.1, 1)
    prose.says(
        f"At 5 m, our sensor's circuit converts about {efficiency:.0%}",
        f"supply is {efficiency * sensor.received * 1e6:.0f} µW",
        f"q = {sensor.needed * 1e6:.1f} µW",
        f"consumes {sensor.decoder_power * 1e6:g} µW",
        f"listen for {10 * (1 - alpha):.1f} s in every {sensor.period:g} s",
        f"about {at(0, rho)[0] / at(alpha, 0)[0]:.1f} times as many bits",
        f"is {rho:.2f} in the linear model",
        f"so it needs {real:.2f}",
        f"Beyond about {sensor.reach(sensor.needed + sensor.decoder_power):.0f} m",
    )


def test_splitting_is_never_below_the_infinite_burst():
    quiet = replace(LINK, antenna_noise=0)
    for energy in np.linspace(0, 1.5e-3, 7):
        assert burst(1e-9, energy)[0] < splitting(energy)[0]
        limit = math.log2(1 + (SUPPLY - energy - BILL) / quiet.conversion_noise)
        assert splitting(energy, quiet)[0] == pytest.approx(limit)


def test_numbers_in_the_prose():
    prose = Prose("02")
    for section in (simple_schemes, on_off, allocated_power, the_sensor):
        section(prose)
    prose.assert_all_checked()


def test_the_best_on_off_path_is_a_tangent_to_static_splitting():
    first, second = best(1.7e-3, "on_off"), best(1.9e-3, "on_off")
    assert first.rho == pytest.approx(second.rho)
    rate, energy = block(0, first.rho)
    slope = (splitting(energy + 1e-8)[0] - splitting(energy - 1e-8)[0]) / 2e-8
    assert slope == pytest.approx(-rate / (SUPPLY - energy), rel=1e-4)


def test_a_shorter_burst_is_always_better_at_one_millijoule():
    rates = [burst(alpha, 1e-3)[0] for alpha in np.geomspace(0.99, 1e-6, 200)]
    assert np.all(np.diff(rates) > 0)
    limit = best(1e-3, "time_switching")
    assert (limit.alpha, limit.p_eh) == (0, math.inf)
    assert limit.rate == pytest.approx(math.log2(1 + (SUPPLY - 1e-3 - BILL) / 40e-6))
