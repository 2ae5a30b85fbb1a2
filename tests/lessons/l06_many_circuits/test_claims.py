"""Lesson 06's general claims, away from its example."""

import math
from dataclasses import replace

import numpy as np
import pytest

import swipt_edu as sw
from tests.support.diode_table import by_table
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.settings import OTHER_SETTINGS

PROSE = Prose("06")
every_link = pytest.mark.parametrize(("link", "efficiency"), [s[:2] for s in OTHER_SETTINGS])
every_target = pytest.mark.parametrize("fraction", [0.1, 0.6, 0.95])


class Bank:
    """Circuits of which 3.3 would convert the supply, so that M* is 4."""

    def __init__(self, link, efficiency, fraction):
        self.link, self.supply = link, efficiency * link.gain * link.power
        self.circuit = sw.Saturating(efficiency, self.supply / 3.3)
        self.target = fraction * self.supply
        self.problem = link, self.circuit, self.target * link.duration

    def rate(self, circuits):
        """By a convex solver: minus infinity if the target is infeasible."""
        ceiling = circuits * self.circuit.saturation
        return convex_rate(self.link, self.circuit.efficiency, ceiling, self.problem[2])


def wide_sweep(count=4000):
    """Receivers over six decades of each noise, with many targets close to the supply."""
    rng = np.random.default_rng(0)
    antenna, conversion, decoder, saturation, spare = (
        2e-3 * 10 ** rng.uniform(*decades, count)
        for decades in ((-5, 1), (-5, 1), (-3, 0.5), (-1.3, 0.3), (-3, 0))
    )
    link = sw.Link(1e-3, 2, antenna, conversion, decoder)
    return link, sw.Saturating(1, saturation), 2e-3 - spare


@every_target
@every_link
def test_the_rate_rises_with_the_count_up_to_the_linear_rate(link, efficiency, fraction):
    PROSE.says("The rate rises with M until it equals the linear harvester's rate")
    bank, counts = Bank(link, efficiency, fraction), [4, 6, 12, 1000]
    rates = [bank.rate(count) for count in counts]
    assert (np.diff(rates) > -1e-5 * rates[0]).all()
    assert sw.solve(*bank.problem, counts).rate == pytest.approx(rates, rel=1e-4)
    linear = sw.solve(link, sw.Linear(efficiency), bank.problem[2]).rate
    assert rates[-1] == pytest.approx(linear, rel=1e-4)


@every_target
@every_link
def test_the_least_feasible_count(link, efficiency, fraction):
    PROSE.says(
        "Fewer circuits may be enough for one given target",
        "It is also the smallest bank that can meet every target q up to S",
    )
    bank = Bank(link, efficiency, fraction)
    count = math.ceil(bank.target / bank.circuit.saturation)
    assert count == sw.circuits_needed(*bank.problem) == {0.1: 1, 0.6: 2, 0.95: 4}[fraction]
    assert bank.rate(count) > 0
    assert bank.rate(count - 1) == -math.inf


@every_link
def test_the_boxed_algorithm_always_reaches_the_papers_limit(link, efficiency):
    PROSE.says(
        r"M^* = \lceil S/P_s \rceil for every target",
        "adds circuits while the target is infeasible or the peak supply is above L",
    )

    def boxed(bank, most):
        for circuits in range(1, most):
            best = sw.solve(*bank.problem, circuits)
            peak = efficiency * link.gain * max(best.p_eh, best.p_id, link.power)
            if best.feasible and peak <= circuits * bank.circuit.saturation:
                return circuits
        return most

    for fraction in (0, 0.1, 1 / 3.3, 0.6, 0.95, 1, 1.2):
        bank = Bank(link, efficiency, fraction)
        assert boxed(bank, 4) == sw.algorithm1(*bank.problem) == 4
        assert boxed(bank, 30) == sw.algorithm1(*bank.problem, 30) >= 4


@every_target
@every_link
def test_the_boxed_linear_rate_count(link, efficiency, fraction):
    PROSE.says("the fewest saturating circuits that reach the linear harvester's rate are")
    bank = Bank(link, efficiency, fraction)
    ideal = sw.solve(link, sw.Linear(efficiency), bank.problem[2])
    output = bank.target / (1 - ideal.alpha) + link.decoder_power
    count = math.ceil(output / bank.circuit.saturation)
    assert count == sw.circuits_needed(*bank.problem, "linear")
    assert bank.rate(count) == pytest.approx(bank.rate(math.inf), rel=1e-4)
    if count > 1:  # The last circuit adds too little for the convex solver to see.
        assert not sw.solve(*bank.problem, count - 1).rate >= ideal.rate


@every_link
def test_matching_takes_many_circuits_near_the_supply_unless_the_decoder_is_free(link, efficiency):
    PROSE.says("Reaching the linear rate exactly may need many more")
    bank = Bank(link, efficiency, 0.9999)
    assert sw.circuits_needed(*bank.problem, "linear") > 20
    free = Bank(replace(link, decoder_power=0), efficiency, 0.95)
    assert free.rate(4) == pytest.approx(free.rate(math.inf), rel=1e-4)


@every_link
def test_with_no_antenna_noise_the_harvest_may_be_spread_over_the_block(link, efficiency):
    PROSE.says(r"spread over the whole block, and \lceil E/P_s \rceil circuits are enough")
    bank = Bank(replace(link, antenna_noise=0), efficiency, 0.85)
    ideal = sw.solve(bank.link, sw.Linear(efficiency), bank.problem[2])
    harvest = bank.target + (1 - ideal.alpha) * link.decoder_power
    count = math.ceil(harvest / bank.circuit.saturation)
    assert sw.solve(*bank.problem, count).rate == pytest.approx(ideal.rate, rel=1e-9)


def test_m_star_is_safe_only_if_the_antenna_noise_is_much_the_smaller():
    PROSE.says(
        "circuits beyond M^* add almost nothing",
        "If the antenna noise is much larger, they can add a lot",
        "M^* is a safe choice when the antenna noise is much smaller than the conversion noise",
    )
    link, circuit, energy = wide_sweep()
    ratio = link.antenna_noise / link.conversion_noise
    star = sw.solve(link, circuit, energy, np.ceil(2e-3 / circuit.saturation)).rate
    linear = sw.solve(link, sw.Linear(1), energy).rate
    assert (linear - star <= np.log2(1 + ratio) + 1e-12).all()
    share = star / linear
    assert share[ratio < 0.01].min() > 0.99
    assert share[ratio < 1].min() < 0.8  # At a low SNR, to be the smaller noise is not enough.
    assert share[ratio > 100].min() < 0.2


def test_a_later_circuit_can_add_more_than_an_earlier_one():
    """So the lesson does not say to stop at the first circuit that is not worth its cost."""
    PROSE.says("weigh the rate of each larger bank against its cost")
    link = sw.Link(1e-3, 2, 1e-2, 2e-8, 1.4e-3)
    rates = [convex_rate(link, 1, circuits * 0.5e-3, 0.62e-3) for circuits in (2, 3, 4)]
    assert np.diff(rates, 2) > 0.01


@pytest.mark.parametrize(
    ("metres", "load", "helps"),
    [(3, 1250, False), (9, 1250, False), (6, 5000, False), (5, 400, False), (1.5, 1250, True)],
)
def test_a_second_diode_helps_only_close_to_the_reader(metres, load, helps):
    PROSE.says("A second circuit would even do harm", "a bank is for a sensor that is close")
    sensor = sw.BridgeSensor(metres)
    inputs = sensor.received * np.array([1, 1 / 2])
    alone, each = outputs = [by_table(power, load, 750)[1] ** 2 / load for power in inputs]
    assert (2 * each > alone) == helps
    assert replace(sensor.harvester, load=load)(inputs) == pytest.approx(outputs, rel=0.01)
