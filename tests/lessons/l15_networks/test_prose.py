"""Lesson 15's numbers, from SLSQP and quadrature that share no solver with it."""

import numpy as np
import pytest
from scipy.optimize import minimize

import swipt_edu as sw
from tests.lessons.l15_networks.reference import (
    best_joint,
    best_share,
    divide,
    factors,
    harvest,
    rates,
)
from tests.support.prose import Prose


def loss(after, before):
    return f"{1 - after / before:.0%}"


def check_largest_sum(prose):
    prose.takes_as_given(
        "One sensor is 5 m away, and the other is 10 m away",
        "radiates 2 W, and its receiver's noise is −80 dBm",
        r"\zeta = 0.5",
        "users are at 5 m and 10 m",
        "h' = 10^{-3}/d^2",
        "far user at 10 m",
        "each for half of the block",
        "ceiling of 20 µW",
        "turn-on power of 10 µW",
        "from 5 m to 2.5 m",
        "Go back to 5 m",
    )
    shares, (near, far) = divide(factors([5, 10]))
    for phrase in ("receives a quarter of the power", "harvests a quarter of the energy"):
        prose.says_in_words(harvest(10) / harvest(5), phrase)
    crossings = np.log(factors(5) / factors(10)) / np.log(4)
    for phrase in ("far sensor lose twice", "the path's gain twice"):
        prose.says_in_words(crossings, phrase)
    prose.says(f"SNR factors is {factors(5) / factors(10):.0f}", f"which is {near / far:.0f}")
    prose.says(f"differ by {near / far:.0f}", f"and not {near / far:.0f}", f"user has {far:.2f}")
    prose.says(f"gets {near:.2f} bit/s/Hz", f"gets {far:.2f}")
    closer, (strong, weak) = divide(factors([2.5, 10]))
    prose.says(f"from {far:.3f} to {weak:.3f} bit/s/Hz", f"ratio is now {strong / weak:.0f}")
    assert closer[0] < shares[0]
    held, helped = divide(factors([5, 10], "ceiling"))[1]
    prose.says(
        f"harvests {harvest(5, 'ceiling') * 1e6:.0f} µW in place of {harvest(5) * 1e6:.0f} µW",
        f"ratio falls to {held / helped:.0f}",
        f"falls to {held:.2f} bit/s/Hz",
        f"its rate rises to {helped:.2f}",
    )


def check_circuits_and_sensor(prose):
    gains = 1e-3 / np.array([5, 10]) ** 2

    def output(received, count):
        return count * np.clip(0.5 * (received / count - 10e-6), 0, 20e-6)

    equal, mixed = (output(2 * gains, np.array(n)) * gains / 1e-11 for n in ([1, 1], [2, 1]))
    assert divide(mixed)[1].sum() > divide(equal)[1].sum()
    one = divide(equal, "common")[1].min()
    assert output(2 * gains[1], 2) == pytest.approx(0)
    prose.says(f"receives {2e6 * gains[1]:.0f} µW", f"from {one:.2f} bit")
    unsaturated = np.linspace(10.1e-6, 50e-6, 50)
    assert np.all(output(unsaturated, 2) < output(unsaturated, 1))

    sensors = sw.BridgeSensor([5, 10])
    income, per_watt = sensors.harvested, 4 * sensors.link.gain / 1e-11

    def paid(log_radiated):
        radiated = np.exp(log_radiated)
        slots = income / (radiated + 10e-3)
        return slots * np.log2(1 + radiated * per_watt) / (1 + slots.sum())

    near, far = paid(minimize(lambda x: -paid(x).sum(), [-6, -6], tol=1e-10).x)
    free = income * per_watt
    most, least = 3600 * (income - 1.25**2 / 1e6) / 200e-6
    prose.takes_as_given("sensor at 10 m", "consume 10 mW", "5 m from its reader", "4 W of EIRP")
    prose.takes_as_given("reader's noise is −80 dBm")
    task, ratio = 3600 / sensors.period, free[0] / free[1]
    assert least < task < most
    prose.says(f"task needs {task:.0f}", f"range of {sensors.reach()[0]:.1f} m")
    prose.says(f"from {ratio:.0f} to {near / far:.0f}", f"It was {ratio:.0f}")
    prose.says(f"{most:,.0f} reports an hour, and the far one {least:.0f}")


def check_common_rate(prose):
    def goals(far, circuit):
        snrs = factors([5, far], circuit)
        return divide(snrs)[1].sum(), divide(snrs, "common")[1].min()

    prose.takes_as_given("near user is at 5 m")
    snrs, (total, common) = factors([5, 10]), goals(10, "linear")
    assert rates(snrs, [0.36, 0.64 * 0.27, 0.64 * 0.73]).min() >= 1.44
    prose.says_in_words(0.64 * 0.73 / divide(snrs)[0][2], "about ten times as long")
    prose.says(r"\tau_0 = 0.36, and give the far user 0.73")
    capped, late = goals(10, "ceiling"), goals(10, "turn_on")
    prose.says_in_words(1 - harvest(10, "turn_on") / harvest(10), "takes half of the far")
    prose.says(
        f"largest sum is {total:.2f} bit/s/Hz",
        f"common rate is {common:.2f} bit/s/Hz, so the total is {2 * common:.2f}",
        f"Fairness costs {loss(2 * common, total)}",
        f"falls by {loss(capped[0], total)}",
        f"by only {loss(capped[1], common)}",
        f"the largest sum falls by {loss(late[0], total)}",
        f"the common rate by {loss(late[1], common)}",
    )


def check_relay(prose):
    def schemes(circuit, rate=3):
        return *best_share(circuit, "alpha", rate), *best_share(circuit, "rho", rate)

    prose.takes_as_given("noises are 0.01", "ceiling of 0.1", "R = 3", "R = 4", "R = 5")
    linear, fast, capped = (schemes(*case) for case in (["linear"], ["linear", 5], ["ceiling"]))
    between = best_joint("linear", 4)[0] / max(schemes("linear", 4)[::2])
    assert best_joint("linear")[0] / linear[2] < 1.001
    prose.says(
        f"gives {linear[2]:.3f} bit/s/Hz, and time switching gives {linear[0]:.3f}",
        f"{fast[0]:.3f} bit/s/Hz against {fast[2]:.3f}",
        f"gives {capped[0]:.3f} bit/s/Hz, and power splitting {capped[2]:.3f}",
        "less than 0.1%",
        f"it adds {best_joint('ceiling')[0] / capped[0] - 1:.0%}",
        f"linear circuit gains {between - 1:.0%}",
    )


def test_every_number_in_the_prose():
    prose = Prose("15")
    for check in (
        check_largest_sum,
        check_common_rate,
        check_circuits_and_sensor,
        check_relay,
    ):
        check(prose)
    prose.assert_all_checked()
