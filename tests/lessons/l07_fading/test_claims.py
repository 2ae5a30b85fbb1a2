"""Each general claim of lesson 07, away from its example."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import swipt_edu as sw
from swipt_edu.plots.figure1 import figure1_curves
from tests.support import grid
from tests.support.convex import cp
from tests.support.prose import Prose
from tests.support.reference import convex_form, convex_rate
from tests.support.rician import distribution, grid_rates, supplies
from tests.support.settings import OTHER_SETTINGS

says = Prose("07").says
LINK, HARVESTER = sw.paper_setting()
elsewhere = pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)


def draws(link, fades=(0.3, 0.8, 1.9)):
    """One link that holds all the draws, and one link for each."""
    gains = link.gain * np.array(fades)
    return replace(link, gain=gains), [replace(link, gain=gain) for gain in gains]


def most_energy(link, efficiency, ceiling):
    return grid.most_energy(link, lambda p: np.minimum(efficiency * p, ceiling), 4 * link.power)


@pytest.mark.parametrize("k", [0, 0.5, 8])
def test_the_rician_factor_sets_the_variance_and_not_the_mean(k):
    says("The factor K sets how much the gain varies, and not its mean.")
    echoes = np.exp(2j * np.pi * np.random.default_rng(0).random((8000, 40))).sum(axis=1)
    in_a_room = np.abs(np.sqrt(k) + echoes / np.sqrt(40)) ** 2 / (k + 1)
    gains = sw.rician_gains(8000, 3e-6, k, rng=1) / 3e-6
    assert stats.ks_2samp(gains, in_a_room).statistic < 0.03
    assert gains.mean() == pytest.approx(1, abs=0.04)
    assert gains.std() == pytest.approx(distribution(k).std(), rel=0.05)


@elsewhere
def test_a_draw_in_outage_counts_with_a_rate_of_zero(link, efficiency, ceiling):
    says(r"p_{\rm out} = \Pr\{\,T\min(\zeta hP,\; MP_s) \lt Q\,\}")
    says("A draw that cannot deliver the energy is in outage. It counts in the mean, with a rate")
    fading, each = draws(link, (0.02, 0.8, 1.9))
    most = np.array([most_energy(one, efficiency, ceiling) for one in each])
    energies = np.array([0.5 * most[0], 0.9 * most[1], 1.01 * most[2]])
    curve = sw.outage_curve(fading, sw.Saturating(efficiency, ceiling / 2), energies, circuits=2)
    assert curve.outage == pytest.approx(np.mean(most < energies[:, None], axis=1))
    served = [convex_rate(one, efficiency, ceiling, energies[1]) for one in each[1:]]
    assert curve.rate[1] == pytest.approx(sum(served) / 3, abs=1e-3)


@elsewhere
def test_fading_lowers_the_rate(link, efficiency, ceiling):
    says("If every draw can deliver Q, then", r"\overline{R(h)} \le R(\bar h)")
    says("With a fixed number of saturating circuits, and while no draw fails, the mean channel")
    fading, each = draws(link)
    energy = 0.7 * most_energy(each[0], efficiency, ceiling)
    mean = np.mean([convex_rate(one, efficiency, ceiling, energy) for one in each])
    assert mean < convex_rate(link, efficiency, ceiling, energy)
    rates = sw.solve(fading, sw.Saturating(efficiency, ceiling), energy).rate
    assert rates.mean() == pytest.approx(mean, abs=1e-3)


def test_fading_can_raise_the_rate_if_each_draw_has_its_own_count_of_circuits():
    """The mean gain just fills one circuit, so the stronger draw switches on a second."""
    link = replace(
        LINK, gain=0.4e-3, antenna_noise=2e-4, conversion_noise=1e-7, decoder_power=1.5e-3
    )
    fading, (weak, strong) = draws(link, (0.98, 1.02))
    mean = (convex_rate(weak, 1, 0.8e-3, 0) + convex_rate(strong, 1, 1.6e-3, 0)) / 2
    assert mean > convex_rate(link, 1, 0.8e-3, 0) + 0.01
    assert sw.outage_curve(fading, HARVESTER, 0, "algorithm1").rate == pytest.approx(mean, abs=1e-3)


def test_fading_can_raise_the_rate_if_some_draws_fail():
    says("Jensen's inequality does not apply here")
    mean = grid_rates(supplies(0), 3.2e-3, 1.95e-3, points=200).mean()
    assert mean > grid_rates(2e-3, 3.2e-3, 1.95e-3) > 0


def test_the_two_rules_give_different_curves():
    says("Always state the rule by which a curve was averaged.")
    supply = supplies(0.5, power=5, count=100)
    fading, targets = replace(LINK, gain=supply / 2), 0.7 * np.minimum(supply, 4e-3)
    by_fraction, by_energy = (grid_rates(supply, 4e-3, q).mean() for q in (targets, targets.mean()))
    assert by_fraction > by_energy + 0.5
    curve = sw.average_curve(fading, HARVESTER, 0.7, 5)
    assert curve.rate == pytest.approx(by_fraction, abs=1e-3)
    assert sw.outage_curve(fading, HARVESTER, curve.energy, 5).rate == pytest.approx(
        by_energy, 1e-3
    )


@elsewhere
def test_with_an_ideal_store_no_joule_can_move_to_a_cheaper_draw(link, efficiency, ceiling):
    says("With an ideal store, each joule is harvested in the draw where it costs the least rate.")
    fading, each = draws(link)
    most = np.array([most_energy(one, efficiency, ceiling) for one in each])
    rates, energies, rules, _ = zip(
        *(convex_form(one, efficiency, ceiling) for one in each), strict=True
    )
    target = sum(energies) / most.sum() >= 0.7
    problem = cp.Problem(cp.Maximize(sum(rates) / 3), [target, *(r for own in rules for r in own)])
    best = sw.battery_curve(fading, sw.Saturating(efficiency, ceiling), 0.7 * most.mean())
    assert best.rate == pytest.approx(problem.solve(cp.CLARABEL), abs=0.01)
    # At one price for all, no draw would rather give another energy than the kit gave it.
    price = 3 * target.dual_value / most.sum()
    for rate, energy, own, profit in zip(
        rates, energies, rules, best.policy.rate + price * best.policy.harvested, strict=True
    ):
        alone = cp.Problem(cp.Maximize(rate + price * energy), own).solve(cp.CLARABEL)
        assert profit == pytest.approx(alone, abs=0.02)


@pytest.mark.parametrize("rule", ["fraction", "outage"])
@pytest.mark.parametrize("k_factor", [0, 2, 10])
def test_the_papers_conclusions_stand_and_power_only_stretches(rule, k_factor):
    says("The numbers change, but both conclusions hold.", "one curve, shown at three scales")
    curves = figure1_curves(sw.rician_gains(2000, 1e-3, k_factor, rng=3), rule)
    for joint, switching in zip(curves[::2], curves[1::2], strict=True):
        assert np.all(joint.rate >= switching.rate - 1e-12)
    one, low, many, high = curves[::2]
    chords = np.interp(one.energy, many.energy, many.rate)  # a little under the curve
    assert np.all(chords >= one.rate - 5e-3)
    assert high.rate == pytest.approx(low.rate, abs=1e-9)
    assert high.energy == pytest.approx(2 * low.energy)


@pytest.mark.parametrize("k", [0, 2, 10])
def test_the_sensors_store_covers_short_fades_and_not_long_ones(k):
    says("so a fade of one or two seconds rarely does harm")
    says("The danger is a deep fade that lasts from one report to the next.")
    sensor, reports = sw.BridgeSensor(), np.resize([0] * 9 + [10e-3], 3000)
    fades = np.repeat(distribution(k).rvs(1500, random_state=0), 2)
    blocked = np.r_[fades[:1000], np.zeros(10), fades[1010:]]
    for gains in (fades, blocked):
        harvests = sensor.harvester(sensor.received * gains)
        # A report leaves 61 µJ in the store, and the next one needs 200 µJ and the leak.
        by_hand = 61e-6 + harvests.reshape(-1, 10).sum(axis=1) < 216e-6
        run = sensor.store.run(harvests, reports, task_time=20e-3, voltage=1.25)
        for missed in (by_hand, run.missed[9::10]):
            assert missed.mean() < 0.02
            assert missed[100] == (gains is blocked)
