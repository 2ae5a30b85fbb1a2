"""Lesson 13's numbers, from CVXPY, quadrature and grids that share no solver with it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import swipt_edu as sw
from tests.lessons.l13_knowing_the_channel.reference import (
    FOUR,
    best_at_prices,
    best_policy,
    inversion,
)
from tests.support.prose import Prose
from tests.support.rician import supplies

LINK, CIRCUIT = sw.paper_setting()


def setting(prose):
    noise = LINK.antenna_noise + LINK.conversion_noise
    assert (LINK.gain, LINK.duration, CIRCUIT.efficiency) == (1e-3, 1, 1)
    prose.says_in_words(LINK.antenna_noise / noise, "half of its noise")
    prose.says(rf"\bar h = 10^{{{np.log10(LINK.gain):.0f}}}", f"means {1 / 1e-3:g} for each joule")
    prose.says(
        f"{LINK.power:g} W",
        f"P_s = {CIRCUIT.saturation * 1e3:g} mW",
        f"{noise * 1e3:g} mW",
        f"consumes {LINK.decoder_power * 1e3:g} mW",
        f"{3e3 * CIRCUIT.saturation:g} mW",
    )
    prose.takes_as_given(
        "0.25, 0.5, 1 and 2.25 times",
        *("1.5 mJ", "1 mJ", "peak of 8 W", "at most 8 W", "50 Rician draws", "about 10%, about 1%"),
    )


def water_filling(prose):
    prose.says(f"starts at 2 mW, so the SNR is {10 * np.log10(1e-3 * 2 / 2e-3):.0f} dB")
    found = []
    for noise in (2, 0.04):
        exact = 1 / (best_policy(FOUR, 0, noise=noise).nu * np.log(2))
        level = 0.05 * np.floor(exact / 0.05)
        policy = best_at_prices(FOUR, 0, 1 / (level * np.log(2)), noise)
        assert policy.powers.argmax() == 3
        assert (policy.powers[0] == 0) == (noise == 2)
        found.append((policy.rate, np.log2(1 + FOUR * policy.power / noise).mean()))
        prose.says(f"The level is {level:.2f} W")
    (filled, equal), quiet = found
    assert 0 < quiet[0] - quiet[1] < 0.001 < 0.001 * quiet[1]
    prose.says("less than 0.1%")
    prose.says(
        f"a floor of {2 / FOUR[0]:g} W",
        f"{filled:.3f} bit/s/Hz, against {equal:.3f} with equal power: {filled / equal - 1:.0%}",
        "under 0.001 bit/s/Hz",
    )


def cutoffs(prose):
    outage, power = inversion(0.5)
    prose.says(f"{outage:.0f}% of the paper's", f"Only {power:.2f} W")
    assert inversion(0.05)[1] <= 2 < inversion(0.045)[1]
    outage, power = inversion(1 / 8)
    prose.says(
        f"is 0.05 times the mean gain. The outage is then {inversion(0.05)[0]:.1f}%",
        f"but the peak is {1 / 0.05:g} W",
        f"is {1 / 8} times the mean gain, and the outage is {outage:.1f}%",
        f"The mean power is only {power:.2f} W",
    )


def sensor(prose):
    ours = sw.BridgeSensor()
    least = brentq(lambda watts: ours.harvester(watts) - ours.needed, 1e-6, 1e-3)
    cutoff = least / ours.received
    outage, power = inversion(cutoff, received=cutoff)  # from a reader of 1 W
    fading = replace(ours.link, gain=supplies(power=1e3, count=2000) * ours.link.gain)
    best = sw.least_outage(fading, ours.harvester, ours.needed * ours.link.duration)
    assert 100 * best.outage == pytest.approx(outage, abs=0.1)
    harvests = ours.needed * (np.random.default_rng(0).random(3000) > outage / 100)
    run = ours.store.run(harvests, np.resize([0] * 9 + [10e-3], 3000), task_time=0.02, voltage=1.25)
    assert run.missed[9::10].mean() > outage / 100
    prose.says(
        f"The mean harvest is {1e6 * ours.needed * (1 - outage / 100):.0f} µW",
        f"below the need of {1e6 * ours.needed:.1f} µW, so reports are missed",
        f"limit of {ours.eirp:g} W",
        f"At {ours.distance:g} m",
        f"that share is {outage:.0f}%",
        f"transmit power is {ours.eirp / sw.db_to_linear(6):.0f} W",
        f"a mean transmit power of only {power:.2f} W",
    )


def prices(prose):
    gains = supplies(power=1e3, count=50)
    for mu, nu in ((0, 0.7), (1, 1)):
        spent = [best_at_prices(gains, mu, price).power for price in (nu, nu - 0.02)]
        assert spent[0] <= 2 < spent[1]
    plain, over, best = (best_at_prices(gains, *pair) for pair in ((0, 0.7), (1, 0.7), (1, 1)))
    assert over.rate == plain.rate
    assert best.powers.argmax() == np.flatnonzero(best.u)[0]
    prose.says(
        f"0.70. This is plain water-filling, with {plain.rate:.2f} bit/s/Hz",
        f"gets {over.energy:.2f} mJ, but the mean power is {over.power:.2f} W",
        f"1.00, the store gets {best.energy:.2f} mJ, and the rate is {best.rate:.2f} bit/s/Hz",
    )


def puzzle(prose):
    energies, rates = np.array([0, 1, 1.5]), {}
    for control in (False, True):
        policies = [best_policy(FOUR, q, paper=True, equal=not control) for q in energies]
        rates[control] = np.array([policy.rate for policy in policies])
        four = replace(LINK, gain=FOUR * 1e-3)
        library = sw.battery_curve(four, CIRCUIT, energies * 1e-3, 3, 8, control).rate
        assert np.nan_to_num(library, nan=-np.inf) == pytest.approx(rates[control], abs=1e-3)
    assert rates[False][2] == -np.inf
    assert set(np.argsort(policies[2].powers)[2:]) == {1, 2}
    assert policies[2].powers[0] == pytest.approx(0, abs=1e-4)
    added = rates[True] - rates[False]
    assert 0 < added[0] < 0.01
    prose.says(
        f"carry {rates[True][2]:.1f} bit/s/Hz",
        f"adds less than 0.01 bit/s/Hz. At 1 mJ it adds {added[1]:.2f}",
        f"carries {rates[True][2]:.2f} bit/s/Hz",
        f"receives {2 * FOUR[3]:g} mW",
    )


def test_every_number():
    prose = Prose("13")
    for section in (setting, water_filling, cutoffs, prices, puzzle, sensor):
        section(prose)
    prose.assert_all_checked()
