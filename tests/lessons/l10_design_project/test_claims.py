"""Each general claim of lesson 10, away from its example."""

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu.lessons.l10_design_project.sensor import Design, Specification, block_yield, long_run
from tests.support import grid
from tests.support.prose import Prose
from tests.support.sensor import fading, mean_gain, one_block, quantiles, simulate

says = Prose("10").says
# Each is a design without its store, a loss in dB and a Rician factor.
SITES = [((1, 0.3, 1.0, 0.8), -3, 0), ((3, 2.0, 0.3, 0.95), 4, 1), ((4, 1.2, 0.9, 0.6), -2, 8)]


@pytest.mark.parametrize(("design", "loss_db", "k"), SITES)
def test_energy_neutrality(design, loss_db, k):
    says("If the mean income is below the demand,", "no store can bring the outage down to zero.")
    says("If it is above, the outage falls towards zero as the store grows.")
    incomes = one_block(quantiles(loss_db, k), *design)[1]

    def outage(load, blocks_of_store):
        whole = Design(*design, blocks_of_store * incomes.mean())
        simulated = simulate(whole, load, loss_db, k, blocks=400)[0]
        spec = Specification(loss_db=loss_db, load=load, k_factor=k)
        assert long_run(whole, spec)[0] == pytest.approx(simulated, abs=0.005)
        return simulated

    small, middle, large = (outage(0.85 * incomes.mean(), size) for size in (1, 5, 30))
    assert small > middle > large < 0.001
    # The outages must make up the mean shortfall, and the worst block limits what each can excuse.
    load = 1.15 * incomes.mean()
    assert outage(load, 30) > (load - incomes.mean()) / (load - incomes.min()) > 0.05


@pytest.mark.parametrize(("design", "loss_db", "k"), SITES)
def test_decibels_add_only_as_far_as_the_rectifier(design, loss_db, k):
    says("to the rectifier's input. After that, work in watts, one draw at a time.")
    gain = Specification(loss_db=loss_db).mean_gain
    assert gain == pytest.approx(mean_gain(0) / 10 ** (loss_db / 10))
    steady, stronger = one_block(gain * np.array([1, 2]), *design)[1]
    assert stronger != pytest.approx(2 * steady, rel=0.05)
    assert one_block(quantiles(loss_db, k), *design)[1].mean() != pytest.approx(steady, rel=0.02)


@pytest.mark.parametrize(("metres", "circuits", "split"), [(4, 3, 0.7), (7, 1, 0.95), (6, 2, 0.5)])
def test_a_shorter_burst_earns_more_until_the_circuits_saturate(metres, circuits, split):
    says("It raises a block's income until the circuits saturate, and it lowers that block's rate.")
    gain, peaks = mean_gain(distance=metres), np.geomspace(0.3, 10, 200)
    burst = circuits, peaks, 0.3 / peaks, split
    rates, incomes = one_block(gain, *burst)
    is_full = 0.6 * (split * gain * peaks / circuits - 20e-6) > 80e-6
    assert 0 < is_full.sum() < 199
    assert np.all(np.diff(incomes[~is_full]) > 0)
    assert np.all(np.diff(incomes[is_full]) < 0)
    assert np.all(np.diff(rates) < 0)
    assert block_yield(Design(*burst, 0), gain)[1] == pytest.approx(incomes)


def test_a_shorter_burst_can_raise_the_mean_rate_by_removing_outages():
    steady, burst = (
        simulate((1, peak, 0.5 / peak, 0.9, 200e-6), 12e-6, loss_db=6, blocks=200)[1]
        for peak in (0.5, 0.8)
    )
    assert burst > steady


@pytest.mark.parametrize("circuits", [1, 6])
def test_no_schedule_meets_the_demand_in_a_deep_fade(circuits):
    says("With the same power in every block, no schedule can meet the demand in a deep fade.")
    link = sw.Link(0.99 * 50e-6 / (0.7 * 0.8), 0.8, 1e-13, 1e-7)
    circuit = sw.Threshold(0.7, 60e-6, 1e-6)
    most = grid.most_energy(link, circuit, 20, circuits)
    assert 48e-6 < most < 50e-6
    assert sw.max_energy(link, circuit, circuits, 20) == pytest.approx(most, rel=1e-3)


@pytest.mark.parametrize(
    ("farads", "ohms", "is_rare"), [(2e-4, 4e6, True), (5e-6, 4e6, False), (2e-4, 2e5, False)]
)
def test_a_store_must_be_large_enough_and_its_leak_paid(farads, ohms, is_rare):
    says("A large enough store makes such outages rare, if the mean income is above the sum of")
    incomes = 40e-6 * fading(0).rvs(4000, random_state=0)
    energy, outages = farads * 3**2 / 2, 0
    for income in incomes:  # The leak is V²/R.
        energy += income - 28e-6 - 2 * energy / farads / ohms
        outages += energy < farads * 2**2 / 2
        energy = min(max(energy, farads * 2**2 / 2), farads * 3**2 / 2)
    store = sw.Store(farads, 2, 2, leakage_resistance=ohms, max_voltage=3)
    for outage in (outages / 4000, store.run(incomes, 28e-6, voltage=3).missed_share):
        assert outage < 0.005 if is_rare else outage > 0.1


def test_a_larger_split_costs_little_rate_only_at_a_high_snr():
    says("Our SNR is high, so the rate falls only slowly.")
    for metres, is_slow in ((3, True), (6, True), (100, False)):
        before, after = one_block(mean_gain(distance=metres), 2, 1, 0.5, np.array([0.8, 0.9]))[0]
        assert (after > 0.85 * before) == is_slow


@pytest.mark.parametrize(("metres", "k"), [(4, 0), (6, 1), (7, 6)])
def test_the_sensor_misses_reports_only_in_long_fades(metres, k):
    says("That protects the sensor only while the fades are short.")
    sensor = sw.BridgeSensor(metres)
    harvests = sensor.harvester(sensor.received * fading(k).rvs(6000, random_state=0))
    assert np.mean(harvests < sensor.needed) > 0.05
    for seconds, is_safe in ((harvests, True), (np.repeat(harvests[:600], 10), False)):
        assert (np.mean(seconds.reshape(-1, 10).sum(axis=1) < 216e-6) < 0.002) == is_safe
        reports = np.resize([0] * 9 + [10e-3], 6000)
        run = sensor.store.run(seconds, reports, task_time=20e-3, voltage=1.25)
        assert (run.missed[9::10].mean() < 0.002) == is_safe
