"""Each general claim of lesson 13, away from its example."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import swipt_edu as sw
from tests.lessons.l13_knowing_the_channel.reference import FOUR, best_policy
from tests.support import grid
from tests.support.convex import cp
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.rician import supplies
from tests.support.settings import OTHER_SETTINGS

says = Prose("13").says
LINK, CIRCUIT = sw.paper_setting()
elsewhere = pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)


def fades(k, count=12):
    """Equally likely gains over their mean, the weakest first."""
    return supplies(k, power=1e3, count=count)


@pytest.mark.parametrize(("k", "noise"), [(0, 5), (0, 0.002), (6, 1), (6, 0.01)])
def test_water_filling(k, noise):
    says("With no energy required, P_c = 0 and no peak limit, the mean rate is highest for")
    says("water-filling gives more power to the strong draws. It adds little at a high SNR.")
    gains = fades(k)
    best = best_policy(gains, 0, budget=3, noise=noise)
    level = 1 / (best.nu * np.log(2))
    assert best.powers == pytest.approx(np.maximum(0, level - noise / gains), abs=0.01)
    added = best.rate / np.log2(1 + 3 * gains / noise).mean() - 1
    assert added < 1e-4 if noise <= 0.01 else added > 1e-3
    link = sw.Link(gains * 1e-3, 3, noise * 0.3e-3, noise * 0.7e-3)
    assert sw.battery_curve(link, CIRCUIT, 0, power_control=True).rate == pytest.approx(
        best.rate, abs=1e-3
    )


@elsewhere
@pytest.mark.parametrize("peak", [1.3, 100])
def test_truncated_inversion_gives_the_least_outage(link, efficiency, ceiling, peak):
    says("If every block needs the received power y, the outage is least for")
    says("to the weak draws, down to a cut-off. The budget or the peak sets that cut-off.")
    gains, peak = link.gain * fades(0, 200), peak * link.power
    needed = min(ceiling / efficiency, 0.9 * link.gain * link.power)
    costs = needed / gains
    shares = [(0, float(cost <= peak)) for cost in costs]  # of each draw's blocks
    served = linprog(-np.ones(200), [costs / 200], [link.power], bounds=shares).x
    assert np.all(np.diff(served) >= -1e-9)
    energy, circuit = efficiency * needed * link.duration, sw.Saturating(efficiency, ceiling)
    best = sw.least_outage(replace(link, gain=gains), circuit, energy, peak_power=peak)
    assert best.powers == pytest.approx(costs * (served > 1 - 1e-9))


def test_a_gain_at_the_cut_off_may_be_served_in_part():
    says("the budget may cover only some of them")
    served = linprog(-np.ones(4), [1.5 / FOUR / 4], [2], bounds=(0, 1)).x
    assert 0.1 < served[0] < 0.9 < served[1]
    blocks = replace(LINK, gain=np.repeat(FOUR * 1e-3, 100))
    outage = sw.least_outage(blocks, CIRCUIT, 1.5e-3, circuits=2).outage
    assert outage == pytest.approx(1 - served.mean(), abs=0.003)


@pytest.mark.parametrize("curve", [grid.threshold, grid.breakdown])
def test_two_prices_give_the_best_policy_on_any_circuit(curve):
    says("No other policy has a higher mean rate, unless it uses more mean power or stores less")
    says("With an ideal store, all the draws share one price for energy and one for power.")
    link = sw.Link(1e-3 * fades(1, 3), 1, 1e-6, 1e-4, decoder_power=1e-4)
    powers, splits = grid.menu(6)
    rates, nets = grid.earnings(link, link.gain[:, None], curve, 1, powers, splits)
    chosen = range(3), np.argmax(rates + 3 * nets - 1.2 * powers, axis=1)
    link = replace(link, power=powers[chosen[1]].mean())
    energy = 1e-3 * nets[chosen].mean()
    assert energy > 0
    best = grid.best_rate(link, curve, energy, 6, shared_power=True, pays=False)
    assert rates[chosen].mean() == pytest.approx(best, abs=1e-5)


def simple_receiver(gains, efficiency, ceiling, noise, energy, peak=1e3):
    """The best powers for the decoder and the harvester from 2 W, and the prices. In mW and mJ."""
    decoder, harvester = (cp.Variable(gains.size, nonneg=True) for _ in range(2))
    harvest = cp.minimum(efficiency * cp.multiply(gains, harvester), ceiling)
    limits = [cp.mean(harvest) >= energy, cp.mean(decoder + harvester) <= 2]
    rate = cp.mean(cp.log1p(cp.multiply(gains / noise, decoder))) / np.log(2)
    best = cp.Problem(cp.Maximize(rate), [*limits, decoder + harvester <= peak]).solve(cp.CLARABEL)
    link = sw.Link(gains * 1e-3, 2, 0, noise * 1e-3)
    circuit = sw.Saturating(efficiency, ceiling * 1e-3)
    kit = sw.battery_curve(link, circuit, energy * 1e-3, 1, peak, power_control=True)
    assert kit.rate == pytest.approx(best, abs=0.01)
    return decoder.value, harvester.value, *(limit.dual_value for limit in limits)


@pytest.mark.parametrize(
    ("k", "efficiency", "ceiling", "noise"),
    [(0, 0.5, 1, 1), (5, 0.7, 0.6, 0.001), (1, 0.3, 1, 0.1)],
)
def test_the_policy_is_water_filling_plus_inversion(k, efficiency, ceiling, noise):
    says("the best power is the sum of a part for the decoder")
    says(
        "With saturating circuits and no peak limit, the draws just above the cut-off get the most"
    )
    gains = fades(k)
    decoder, harvester, mu, nu = simple_receiver(gains, efficiency, ceiling, noise, 0.45 * ceiling)
    assert decoder == pytest.approx(np.maximum(0, 1 / (nu * np.log(2)) - noise / gains), abs=0.01)
    over_cutoff = gains * mu * efficiency / nu
    above, below = over_cutoff > 1.001, over_cutoff < 0.999
    assert harvester[above] == pytest.approx(ceiling / (efficiency * gains[above]), abs=0.01)
    assert harvester[below] == pytest.approx(0, abs=0.01)
    assert harvester.argmax() == above.argmax()


def test_under_a_peak_limit_a_much_stronger_draw_can_get_the_most_for_harvesting():
    harvester = simple_receiver(fades(0), 0.7, 3, 0.1, 0.9, peak=2.6)[1]
    assert harvester.argmax() > np.argmax(harvester > 0.01) + 2


@pytest.mark.parametrize("k", [0, 8])
def test_circuits_that_never_fill_send_the_most_power_to_the_strongest_draw(k):
    says("If the circuits never fill, the answer is different")
    decoder, harvester, *_ = simple_receiver(fades(k), 0.6, 100, 0.1, 0.8)
    assert harvester[:-1] == pytest.approx(0, abs=0.01)
    assert (decoder + harvester).argmax() == 11


@elsewhere
def test_theorem_1_gives_the_best_schedule_in_each_block_that_pays(link, efficiency, ceiling):
    says("Theorem 1 still gives the best schedule in each block that has")
    says("Inside each block, the problem is still the paper's.")
    circuit, fading = (
        sw.Saturating(efficiency, ceiling),
        replace(link, gain=link.gain * fades(1, 3)),
    )
    energy = 0.7 * sw.max_energy(fading, circuit).mean()
    best = sw.battery_curve(fading, circuit, energy, power_control=True)
    assert best.rate >= sw.battery_curve(fading, circuit, energy).rate - 1e-3
    powers = (best.policy.fractions * best.policy.powers).sum(axis=1)
    pays = np.flatnonzero(best.policy.harvested > 0)
    assert pays.size
    for draw in pays:
        block, target = (
            replace(link, gain=fading.gain[draw], power=powers[draw]),
            best.policy.harvested[draw] * (1 - 1e-9),
        )
        for rate in (
            convex_rate(block, efficiency, ceiling, target),
            sw.solve(block, circuit, target).rate,
        ):
            assert rate == pytest.approx(best.policy.rate[draw], abs=0.01)


@pytest.mark.parametrize(("metres", "k"), [(3, 0), (7, 2), (9, 8)])
def test_at_its_peak_limit_the_reader_can_only_save_power(metres, k):
    says("To raise any block's power, it needs a peak limit that is above the budget.")
    says("Power control therefore cannot lower the share of blocks", "can save its own energy")
    sensor, gains = sw.BridgeSensor(metres), fades(k, 200)
    equal = np.mean(sensor.harvester(sensor.received * gains) < sensor.needed)
    link = replace(sensor.link, gain=sensor.link.gain * gains)
    case = link, sensor.harvester, sensor.needed * link.duration
    best = sw.least_outage(*case)
    assert best.outage == pytest.approx(equal)
    assert best.powers.mean() < 0.6 * sensor.eirp
    assert sw.least_outage(*case, peak_power=2 * sensor.eirp).outage < equal
