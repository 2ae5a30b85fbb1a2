"""Lesson 02's general claims, away from its example."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import swipt_edu as sw
from tests.support.grid import fixed_power_rate
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome

says = Prose("02").says
SWITCHING, SPLITTING = "time_switching_fixed_power", "static_splitting"
TRIES = 10


def settings(snrs=(0.1, 1e4), costs=(0.01, 0.8)):
    """Links, with their efficiency and supply. The cost is P_c/S."""
    rng = np.random.default_rng(0)
    for _ in range(TRIES):
        gain, power, efficiency = 10 ** rng.uniform(-4, -2), rng.uniform(1, 5), rng.uniform(0.3, 1)
        noise, share = gain * power / 10 ** rng.uniform(*np.log10(snrs)), rng.uniform(0.01, 0.99)
        supply = efficiency * gain * power
        cost = supply * rng.uniform(*costs)
        yield sw.Link(gain, power, share * noise, (1 - share) * noise, cost), efficiency, supply


def block(link, efficiency, alpha, rho):
    """The rate and the net energy."""
    phases = [alpha, 1 - alpha], [link.power] * 2, [1, rho]
    return raw_outcome(link, efficiency, math.inf, 1, *phases)[:2]


def by_root(link, efficiency, target, scheme):
    def at(share):
        return block(link, efficiency, *((share, 0) if scheme == SWITCHING else (0, share)))

    if at(1 - 1e-12)[1] < target:
        return math.nan
    return at(brentq(lambda share: at(share)[1] - target, 0, 1 - 1e-12))[0]


def solved(link, efficiency, target, scheme):
    return sw.solve(link, sw.Linear(efficiency), target, scheme=scheme)


def test_the_boxed_rates_of_the_two_simple_schemes_and_where_they_end():
    says(r"Time switching at fixed power is feasible for q \le S")
    says(r"Static splitting is feasible for q \le S - P_c")
    for link, efficiency, supply in settings():
        cost, whole = link.decoder_power, block(link, efficiency, 0, 0)[0]
        for q in (0.4 * (supply - cost), 0.99 * (supply - cost), supply - cost / 2, 1.01 * supply):
            rho = (q + cost) / supply
            boxed = {
                SWITCHING: (supply - q) / (supply + cost) * whole if q <= supply else math.nan,
                SPLITTING: block(link, efficiency, 0, rho)[0] if rho <= 1 else math.nan,
            }
            for scheme, rate in boxed.items():
                found = (
                    by_root(link, efficiency, q, scheme),
                    solved(link, efficiency, q, scheme).rate,
                )
                assert found == pytest.approx((rate, rate), nan_ok=True)


def test_on_off_splitting_includes_both_and_one_search_solves_it():
    says("never worse than either", r"One search over \alpha solves it")
    for link, efficiency, supply in settings():
        for q in (0.2 * supply, 0.9 * supply):
            alpha = np.arange(4000) / 4000
            rho = np.maximum(0, ((q - alpha * supply) / (1 - alpha) + link.decoder_power) / supply)
            left = np.maximum(1 - rho, 0)
            snr = (
                left * link.gain * link.power / (left * link.antenna_noise + link.conversion_noise)
            )
            searched = np.max((1 - alpha) * np.log2(1 + snr))
            assert solved(link, efficiency, q, "on_off").rate == pytest.approx(searched, rel=3e-3)
            simple = [by_root(link, efficiency, q, scheme) for scheme in (SWITCHING, SPLITTING)]
            assert searched > 0.997 * np.nanmax(simple)
        every_pair = fixed_power_rate(link, sw.Linear(efficiency), q, "on_off")
        assert searched == pytest.approx(every_pair, rel=0.01)


def lead_of_splitting(link, efficiency, target):
    rates = [by_root(link, efficiency, target, scheme) for scheme in (SPLITTING, SWITCHING)]
    kits = [solved(link, efficiency, target, scheme).rate for scheme in (SPLITTING, SWITCHING)]
    assert kits == pytest.approx(rates, rel=1e-4)
    return rates[0] - rates[1]


def test_splitting_wins_at_a_high_snr_and_a_low_target_and_loses_at_a_low_snr():
    says("if the SNR is high and q + P_c is well below S")
    for link, efficiency, supply in settings(snrs=(10, 1e5), costs=(0.01, 0.5)):
        for target in (0, supply / 2 - link.decoder_power):
            assert lead_of_splitting(link, efficiency, target) > 0
    weak = sw.Link(1e-3, 3, 1e-5, 1e-2, decoder_power=5e-4)
    assert lead_of_splitting(weak, 0.6, 0) < 0


def test_switching_wins_near_the_supply():
    says("If the decoder consumes power, switching is better near S")
    for link, efficiency, supply in settings():
        end = supply - link.decoder_power
        assert lead_of_splitting(link, efficiency, end - 1e-4 * link.conversion_noise) < 0


def test_a_decoder_that_consumes_nothing_is_never_off():
    says("If the decoder consumes nothing, switching never wins")
    says("saving P_c is the only reason to turn the decoder off")
    for link, efficiency, supply in settings(costs=(0, 0)):
        for target in (0.1 * supply, 0.95 * supply):
            assert lead_of_splitting(link, efficiency, target) > 0
            static = by_root(link, efficiency, target, SPLITTING)
            assert solved(link, efficiency, target, "on_off").rate == pytest.approx(static)


def test_the_infinite_burst_is_best_just_when_its_condition_holds():
    says("If both q and P_c are small enough, the rate keeps rising")
    says("the linear model can ask for an infinite burst", "it holds for every target below")
    seen = set()
    for link, efficiency, supply in settings():
        for share, cost in ((0.05, link.decoder_power / 20), (0.6, link.decoder_power), (0.9, 0)):
            each, q = replace(link, decoder_power=cost), share * supply
            noise = efficiency * (link.antenna_noise + link.conversion_noise)
            a, b = (supply - q) / noise, cost / noise
            holds = a >= b and math.log(1 + a - b) >= a / (1 + a - b)
            best = solved(each, efficiency, q, "time_switching")
            convex = convex_rate(each, efficiency, math.inf, q, time_switching=True)
            assert (best.p_eh == math.inf) == holds and (holds or cost > 0)
            assert best.rate == pytest.approx(convex, rel=2e-3)
            assert not holds or convex == pytest.approx(math.log2(1 + a - b), rel=2e-3)
            seen.add(holds)
    assert seen == {True, False}


@pytest.mark.parametrize("metres", [2, 4, 6, 6.3, 9])
def test_the_sensor_can_listen_all_the_time_only_within_about_six_metres(metres):
    says("Beyond about 6 m, even a split of 1 is too small")
    sensor = sw.BridgeSensor(metres)
    rates = [
        fixed_power_rate(sensor.link, sensor.harvester, sensor.needed, scheme)
        for scheme in (SPLITTING, SWITCHING)
    ]
    assert rates[1] > 0
    assert rates[0] > rates[1] if metres <= 6 else math.isnan(rates[0])
