import math
from dataclasses import replace

import numpy as np
import pytest

import swipt_edu as sw
from tests.support.prose import Prose
from tests.support.reference import convex_rate

LINK, HARVESTER = sw.paper_setting()
S, P_S, P_C = LINK.gain * LINK.power, HARVESTER.saturation, LINK.decoder_power
COUNTS = np.arange(1, 201)


def optimum(energy, circuits):
    return convex_rate(LINK, 1, circuits * P_S, energy)


def least_matching(energy, link=LINK):
    """By comparing rates, without the closed form."""
    ideal = sw.solve(link, sw.Linear(1), energy).rate
    return COUNTS[sw.solve(link, HARVESTER, energy, COUNTS).rate >= ideal * (1 - 1e-11)][0]


def least_feasible(energy):
    return COUNTS[sw.solve(LINK, HARVESTER, energy, COUNTS).feasible][0]


def steps(energy):
    return sw.algorithm1_steps(LINK, HARVESTER, energy, 12)


def check_the_burst(prose):
    beta = np.linspace(1e-6, 0.01e-3 / P_C, 20_000, endpoint=False)
    left = S - 1.99e-3 - beta * P_C
    best = beta[np.argmax(beta * np.log2(1 + 1 / (beta * 2e-5 * (1 / S + 1 / left))))]
    prose.says(f"a 2 W transmitter for a burst of {LINK.power / best:.0f} W")


def check_the_sensor(prose):
    far, near = sw.BridgeSensor(5), sw.BridgeSensor(1)
    two, four = 2 * far.harvester(far.received / 2), 4 * near.harvester(near.received / 4)
    assert far.harvested < near.harvested / 5
    prose.takes_as_given(f"At 5 m from an EIRP of {far.eirp:g} W", "At 1 m")
    prose.says(
        f"fall from {far.harvested * 1e6:.0f} µW to {two * 1e6:.0f} µW",
        f"from {near.harvested * 1e3:.1f} mW to {four * 1e3:.1f} mW",
    )


def test_numbers_in_the_prose():
    prose = Prose("06")
    assert [least_matching(energy) for energy in (0.5e-3, 1.5e-3)] == [1, 3]
    assert sw.solve(LINK, HARVESTER, 1.6e-3, 2).rate == 0
    three, ideal = optimum(1.9e-3, 3), optimum(1.9e-3, math.inf)
    prose.says(
        f"of {S * 1e3:g} mW, with P_s = {P_S * 1e3:g} mW, P_c = {P_C * 1e3:g} mW",
        f"Keep P_s = {P_S * 1e3:g} mW and P_c = {P_C * 1e3:g} mW",
        f"possible, at {optimum(1.5e-3, 2):.2f} bit",
        f"raises that to {optimum(1.5e-3, 3):.2f} bit",
        f"{three:.3f} bit/s/Hz against {ideal:.3f} bit",
        f"which here is {math.ceil(S / P_S)}",
        f"reach {three / ideal:.1%}",
        f"remaining {1 - three / ideal:.1%}",
        f"1.9 mJ takes {least_matching(1.9e-3)} circuits",
        f"1.99 mJ takes {least_matching(1.99e-3)}",
    )

    only_harvests = sw.solve(LINK, HARVESTER, 0.8e-3)
    assert (only_harvests.alpha, only_harvests.rate) == (1, 0)
    prose.says(
        f"just the {only_harvests.p_eh:g} W",
        f"second circuit gives {optimum(0.8e-3, 2):.2f} bit",
    )

    third, light = steps(1.8e-3)[2], steps(0.5e-3)
    assert [len(steps(energy)) for energy in (0.5e-3, 1.8e-3, 1.9e-3)] == [3, 5, 11]
    prose.says_in_words(1 - third.solution.alpha, "decodes for about half of the block")
    prose.says(
        f"ceiling of {3e3 * P_S:g} mW, and the supply is only {S * 1e3:g} mW",
        f"peak supply is {third.peak * 1e3:.2f} mW",
        f"counts {light[0].peak * 1e3:.2f} mW",
        f"the circuit produces only {0.5 + P_C * 1e3:.2f} mW",
    )

    for count in (1, 2):
        energy = count * P_S - 0.01e-3
        assert optimum(energy, count) < 0.15 * optimum(energy, count + 1)
    assert (least_feasible(1.5e-3), least_feasible(1.8e-3), least_matching(1.8e-3)) == (2, 3, 5)
    prose.says(
        "The first says three. The second also says three",
        "The third says five",
        "The loop stops at five circuits",
        f"below {P_S * 1e3:g} mJ and {2e3 * P_S:g} mJ",
        f"at some rate | {least_feasible(0.5e-3)} | {least_feasible(1.8e-3)} |",
        "signal allows | 3 | 3 |",
        f"at this target | {least_matching(0.5e-3)} | {least_matching(1.8e-3)} |",
    )
    prose.takes_as_given("0.5 mJ", "1.5 mJ", "At 1.6 mJ", "1.8 mJ", "1.9 mJ", "exactly 0.8 mJ")
    prose.takes_as_given("such as 95%", r"M_{\max} = 3", r"1 \gt 3", "1, 2, 3, … circuits")
    prose.takes_as_given("from 2 W to 4 W", "would get half of the signal", "With 100 times")
    stars = [sw.algorithm1(replace(LINK, power=power), HARVESTER, 0.5e-3, 12) for power in (2, 4)]
    assert stars == [math.ceil(S / P_S), math.ceil(2 * S / P_S)]
    loud = replace(LINK, antenna_noise=100 * LINK.antenna_noise)
    share = convex_rate(loud, 1, 3 * P_S, 1.9e-3) / convex_rate(loud, 1, math.inf, 1.9e-3)
    prose.says("It rises from {} to {}".format(*stars), f"three circuits reach only {share:.0%}")
    energies = np.linspace(0, S, 400, endpoint=False)
    shares = (
        sw.solve(LINK, HARVESTER, energies, 3).rate / sw.solve(LINK, sw.Linear(1), energies).rate
    )
    worst = energies[shares.argmin()]
    assert shares.min() == pytest.approx(optimum(worst, 3) / optimum(worst, math.inf), rel=1e-3)
    prose.says(f"keeps more than {math.floor(100 * shares.min())}% of the linear rate")
    check_the_burst(prose)
    check_the_sensor(prose)
    prose.takes_as_given("At 1.99 mJ")
    prose.assert_all_checked()


@pytest.mark.parametrize("energy", np.arange(0, 2.01, 0.1) * 1e-3)
def test_claims_that_hold_at_every_target(energy):
    trace = sw.algorithm1_steps(LINK, HARVESTER, min(energy, S), 200)
    assert "enough" not in [step.verdict for step in trace[:2]]
    for step in (step for step in trace if step.solution.feasible):
        plan = step.solution
        assert LINK.gain * max(plan.p_eh, plan.rho * plan.p_id) <= step.ceiling * (1 + 1e-9)
    assert trace[-1].circuits >= least_matching(energy)
    assert least_matching(energy, replace(LINK, decoder_power=0)) == least_feasible(energy)
