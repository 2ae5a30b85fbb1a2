"""Each general claim of lesson 09, away from its example."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import swipt_edu as sw
from swipt_edu.lessons.l09_real_rectifiers.menu import best_mix
from swipt_edu.lessons.l09_real_rectifiers.two_phases import best_two_phase_rate, two_phase_bound
from tests.support import grid
from tests.support.prose import Prose

says = Prose("09").says
LINK = sw.Link(4e-4, 1.5, 1e-6, 3e-5, decoder_power=5e-5, duration=2)
PEAK, POINTS = 9.0, np.arange(1, 61) * 1e-4
THRESHOLD = sw.Threshold(0.8, 1.2e-3, 0.3e-3)
CIRCUITS = [
    (THRESHOLD, grid.threshold),
    (sw.Logistic(1.6e-3, 2000, 1e-3), grid.small_logistic),
    (sw.Measured(POINTS, grid.breakdown(POINTS)), grid.breakdown),
]


@pytest.mark.parametrize("diode", ["SMS7630", "HSMS-285x"])
@pytest.mark.parametrize(("load", "source"), [(200, 50), (1e4, 50), (1e5, 5000)])
def test_a_saturating_fit_promises_too_much_at_weak_inputs(diode, load, source):
    says("fitted to a whole diode curve promises too much at weak inputs")
    circuit = sw.Rectifier(sw.Diode.named(diode), load, source)
    fitted = sw.fit(circuit, "saturating").harvester
    weak = fitted.saturation / fitted.efficiency * np.array([1e-3, 1e-2, 0.1])
    assert np.all(fitted(weak) > 1.1 * circuit(weak))


@pytest.mark.parametrize("slope", [0.4, 0.7])
def test_a_wrong_model_costs_energy_or_rate(slope):
    says("If a model overstates the output, the sensor misses its target. If it understates")
    plan, energy = sw.solve(LINK, sw.Saturating(slope, 1), 2e-4), 2e-4
    modes = np.array([plan.p_eh, plan.p_id]), np.array([1, plan.rho])
    rate, net_mj = np.array(grid.earnings(LINK, LINK.gain, lambda p: 0.55 * p, 1, *modes)) @ [
        plan.alpha,
        1 - plan.alpha,
    ]
    assert (net_mj < 1e3 * energy) == (slope > 0.55)
    assert (rate < grid.best_rate(LINK, lambda p: 0.55 * p, energy, PEAK)) == (slope < 0.55)


@pytest.mark.parametrize("seed", range(5))
def test_there_is_a_best_schedule_with_one_mode_for_each_constraint(seed):
    says("there is a best schedule that uses at most three modes", "Two. Only two constraints")
    rates, nets, powers = np.random.default_rng(seed).uniform(0, 1, (3, 12))
    nets[0], powers[0] = 0.7, 0.35  # so that the target can be met
    for budget, most in ((0.4, 3), (1, 2)):  # No mode sends more than 1 W.
        mix = best_mix(rates, nets, powers, 0.6, budget)
        assert np.count_nonzero(mix.shares) <= most
        assert mix.shares @ nets >= 0.6 - 1e-9
        assert mix.shares @ powers <= budget + 1e-9
        dual = linprog([-0.6, budget, 1, -1], np.c_[nets, -powers, [[-1, 1]] * 12], -rates)
        assert mix.shares @ rates == pytest.approx(dual.fun)


@pytest.mark.parametrize(("circuit", "curve"), CIRCUITS)
def test_any_prices_give_a_bound_and_the_best_schedule_reaches_it(circuit, curve):
    says("Take any circuit, and any prices", "A schedule that reaches the dual bound is the best.")
    says("On any curve, the best schedule solves a linear programme. Three modes are enough.")
    energy = 0.6 * grid.most_energy(LINK, curve, PEAK, 2)
    best = sw.best_schedule(LINK, circuit, energy, 2, PEAK)
    rates, nets = grid.earnings(LINK, LINK.gain, curve, 2, best.powers, best.splits)
    assert best.fractions.size <= 3
    assert best.fractions @ nets >= 1e3 * energy - 1e-6
    assert best.fractions @ best.powers <= LINK.power + 1e-6
    rate = best.fractions @ rates
    assert rate - 0.03 < grid.best_rate(LINK, curve, energy, PEAK, 2) <= best.bound < rate + 1e-3

    powers, splits = grid.menu(PEAK)
    rates, nets = grid.earnings(LINK, LINK.gain, curve, 2, powers, splits)
    for mu, nu in 10 ** np.random.default_rng(0).uniform(-1, 1.5, (50, 2)):
        assert rate <= np.max(rates + mu * (nets - 1e3 * energy) + nu * (LINK.power - powers))


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_two_phases_are_enough_on_a_concave_circuit_and_not_on_a_threshold(share):
    says("Lemma 1 needs a concave circuit. Without one, two decoding modes can be much better.")
    inputs = np.linspace(1e-5, 4e-3, 200)
    concave = sw.Measured(inputs, 4e-4 * np.tanh(inputs / 5e-4))
    energy = share * grid.most_energy(LINK, concave, PEAK)
    two_phases = best_two_phase_rate(LINK, concave, energy, PEAK)
    assert two_phases == pytest.approx(grid.best_rate(LINK, concave, energy, PEAK), abs=0.02)

    quiet = replace(LINK, conversion_noise=1e-6, decoder_power=1e-6)
    energy = share * grid.most_energy(quiet, grid.threshold, PEAK)
    best = grid.best_rate(quiet, grid.threshold, energy, PEAK)
    assert best > two_phase_bound(quiet, THRESHOLD, energy, PEAK) + 0.2


@pytest.mark.parametrize(("circuit", "curve"), CIRCUITS)
def test_more_circuits_harvest_less_only_from_a_weak_input_with_a_limited_peak(circuit, curve):
    says("With a weak input and a limited peak power, more circuits can harvest less.")
    for link, peak, sign in ((LINK, 4.0, -1), (LINK, 30.0, 0), (replace(LINK, gain=6e-3), 1.5, 1)):
        one, four = (grid.most_energy(link, curve, peak, count) for count in (1, 4))
        assert np.sign(round(four / one - 1, 1)) == sign
        assert sw.max_energy(link, circuit, [1, 4], peak) == pytest.approx([one, four], rel=0.01)


@pytest.mark.parametrize("metres", [3, 5, 6])
def test_the_sensor_gets_nothing_from_bursts_at_the_legal_limit(metres):
    says("Bursts cannot raise the harvest, because the reader's peak is already at the legal limit")
    sensor = sw.BridgeSensor(metres, harvester=sw.measured_curve("wang_negra_2013"))
    legal, higher = (grid.most_energy(sensor.link, sensor.harvester, peak) for peak in (4, 16))
    assert legal == pytest.approx(sensor.harvested * sensor.link.duration)
    assert higher > 1.1 * legal
