import itertools

import numpy as np
import pytest
from scipy import integrate, optimize

import swipt_edu as sw
from swipt_edu.lessons.l10_design_project.practice import PEAK_WORKED
from swipt_edu.lessons.l10_design_project.sensor import Design, Specification, long_run
from tests.support.prose import Prose
from tests.support.sensor import fading, mean_gain, one_block, quantiles, simulate

GAIN, LOAD = mean_gain(), 32e-6
FIRST, SECOND, FINAL = (1, 0.5, 1.0, 0.9), (2, 1.0, 0.5, 0.9), (2, 0.85, 0.58, 0.92)


def mean_income(design, **channel):
    return 1e6 * one_block(quantiles(**channel), *design)[1].mean()


def exact(design, storage_uj, **spec):
    """test_sensor.py holds this against a simulation."""
    return long_run(Design(*design, storage_uj * 1e-6), Specification(**spec))


def check_steady(prose):
    def income(circuits, peak, gain=GAIN):
        return 1e6 * one_block(gain, circuits, peak, 0.5 / peak, 0.9)[1]

    rate, first = one_block(GAIN, *FIRST)
    assert 4 < 0.5 * GAIN / LOAD < 5
    assert 1 / 4 < first / (0.5 * GAIN) < 1 / 3
    prose.says("over four times the demand", "less than a third of what arrived")
    top = max(np.arange(0.5, 1.01, 0.05), key=lambda peak: income(1, peak))
    assert 0.9 < income(1, top) / (0.5 / top * 60) < 1
    assert max(range(1, 5), key=lambda circuits: income(circuits, 1)) == 2
    prose.says(
        f"is {10 * np.log10(GAIN):.1f} dB, so {0.5e6 * GAIN:.0f} µW",
        f"earns {first * 1e6:.1f} µJ a block, at {rate:.2f} bit",
        f"{income(1, top):.1f} µJ at {top:.1f} W",
        f"only {income(1, 1):.1f} µJ",
        f"Two, with {income(2, 1):.1f} µJ",
        f"down to {income(3, 1):.1f} µJ",
        f"now {one_block(GAIN, *SECOND)[0]:.2f} bit",
        f"{first / LOAD - 1:.0%} above",
    )


def check_fading(prose):
    outage = np.mean(one_block(quantiles(), *FIRST)[1] < LOAD)
    prose.says_in_words(outage, "about half of the blocks")
    assert 0.9 * LOAD < np.median(one_block(quantiles(), *FIRST)[1]) < LOAD
    weakest = LOAD / (0.6 * 0.5 * GAIN)
    prose.says_in_words(exact(FIRST, 500)[0], "about a fifth of the blocks")
    assert round(250e-6 / LOAD) == 8
    prose.says(
        f"too, to {mean_income(FIRST):.0f} µJ",
        f"in {fading().cdf(weakest):.0%}",
        f"100 µF between 3 V and 2 V holds {100 / 2 * (3**2 - 2**2):.0f} µJ",
    )


def check_store(prose):
    small, middle, large = (exact(SECOND, size)[0] for size in (100, 200, 300))
    assert min(small / middle, middle / large) > 3
    prose.says(
        f"income is {mean_income(SECOND):.0f} µJ",
        f"from {small:.1%} to {middle:.1%} to {large:.1%}",
        f"falls to {mean_income(SECOND, k=0):.1f} µJ, and the outage is "
        f"{exact(SECOND, 300, k_factor=0)[0]:.1%}",
    )


def least_outage(circuits):
    """With all the store and all the split, since neither can raise the outage."""
    bursts = itertools.product(np.linspace(0.3, 1, 29), (0.7, 0.85, 1))
    designs = ((circuits, peak, part * min(1, 0.5 / peak), 1 - 1e-9) for peak, part in bursts)
    return min(exact(design, 700 - 200 * circuits)[0] for design in designs)


def check_design(prose):
    outage, rate = exact(FINAL, 300)
    assert all(
        each.is_met() for each in Specification().requirements(Design(*FINAL, 300e-6)).values()
    )
    assert least_outage(1) > 0.07
    assert least_outage(3) > 0.06
    assert mean_income(FINAL, loss_db=3) < 32 < mean_income(FINAL)
    assert 0.2 < simulate((*FINAL, 300e-6), hold=10)[0] < 0.25
    assert int(300e-6 / LOAD) == 9
    prose.says(
        f"which is {exact(SECOND, 300)[1]:.2f} bit",
        f"is {outage:.2%} and its rate {rate:.2f} bit",
        "stays above 7%",
        "only 100 µJ of store, and their outage stays above 6%",
        f"to about {simulate((*FINAL, 300e-6), loss_db=3)[0]:.0%}, since it removes",
        "to over 20%",
    )


def reports_missed(harvests, microfarads=1000):
    """The share of the reports that fail, from each second's harvest in µJ."""
    full, empty = microfarads / 2 * 1.25**2, microfarads / 2 * 1.02**2
    energy, is_on, missed = full, True, 0
    for second, harvest in enumerate(harvests.tolist()):
        if second % 10 == 9:
            missed += not is_on or energy - 200 < empty
            if is_on:
                energy, is_on = max(empty, energy - 200), energy - 200 >= empty
        energy = min(full, energy + harvest - 2 * energy / microfarads)  # The leak is V²/R.
        is_on = is_on or energy == full
    return 10 * missed / harvests.size


def check_bridge(prose):
    assert f"{(20e-6 + 80e-6 / 0.6) / (0.9 * GAIN):.2f} W" in PEAK_WORKED
    part, at_one_metre = sw.BridgeSensor().harvester, 4459.5e-6
    full, gap, leak = 1e3 / 2 * 1.25**2, 1e3 / 2 * (1.25**2 - 1.02**2), 1.25**2  # µJ and µW
    fades = fading().ppf((np.arange(500) + 0.5) / 500)
    near, far = (1e6 * part(at_one_metre / metres**2 * fades) for metres in (5, 10))
    ten_seconds = np.random.default_rng(0).choice(near, (5000, 10)).sum(axis=1)
    assert ten_seconds.min() > 200 + 10 * leak  # so the store is full again for every report
    assert 1 < far.mean() / (20 + leak) < 1.15
    assert 0.1 < np.mean(near < 20 + leak) < 0.15
    rng = np.random.default_rng(0)
    slow = np.repeat(rng.permutation(near), 60)
    for shift in (0, 3, 7):  # A fade need not begin just after a report.
        assert reports_missed(np.roll(slow, shift)) == pytest.approx(0.1, abs=0.025)
    assert 1 / 5 < reports_missed(rng.choice(far, 20_000)) < 1 / 4
    assert reports_missed(rng.choice(far, 20_000), microfarads=10_000) < 0.01
    prose.says("more than a fifth of the reports", "needs a much larger store")
    limit = optimize.brentq(lambda metres: 1e6 * part(at_one_metre / metres**2) - leak, 5, 50)
    prose.takes_as_given("1.25 V", "1.02 V", "At 10 m", "down to -11.5 dBm")
    prose.says(
        f"{gap:.0f} µJ",
        f"leaves {gap - 200:.0f} µJ",
        f"needs {20 + leak:.1f} µW",
        f"takes {full / near.mean():.0f} s at 5 m",
        f"turns on at {10 * np.log10(20e-3):.0f} dBm",
        f"Beyond {limit:.0f} m",
        f"the mean harvest is {far.mean():.1f} µW",
    )


def check_assumptions(prose):
    # A Gaussian symbol's power is exponential.
    powers = np.linspace(0, 25, 2501)[:, None]

    def incomes(loss_db):
        weighted = one_block(quantiles(loss_db, count=400) * powers, *FINAL)[1] * np.exp(-powers)
        return integrate.trapezoid(weighted, powers[:, 0], axis=0)

    prose.says(f"from {mean_income(FINAL):.0f} µJ to {1e6 * incomes(2).mean():.0f} µJ")
    prose.says("With 3 dB more from it, the design passes")
    level, outages = 300e-6, 0
    for income in np.random.default_rng(0).choice(incomes(2 - 3), 20_000):
        outages += level + income < LOAD
        level = min(300e-6, max(0, level + income - LOAD))
    assert outages < 0.002 * 20_000  # and a stronger signal cannot lower the rate


def test_numbers_in_the_prose():
    prose = Prose("10")
    for check in (check_steady, check_fading, check_store, check_design):
        check(prose)
    for check in (check_bridge, check_assumptions):
        check(prose)
    assert Specification() == Specification(
        loss_db=2, load=LOAD, rate=4, mean_power=0.5, peak_power=1, outage=0.01, area=70
    )
    inputs = (
        "5 m; 32 µW; 32 µJ; 1 W; 0.5 W; 1%; 10%; 50%; 4 bit; 915 MHz; 6 dB; 2 dB; 1 dB; 0.6; "
        "80 µW; 20 µW; 100 dBm; 40 dBm; 10 µJ; 0.9; 100 µJ; 200 µJ; 300 µJ; 500 µJ; "
        "0.85 W; duty of 0.5; 0.58; 0.92; 70 mm²; 20 mm²; from 100 to 200 to 300; "
        "Does twice the store"
    )
    prose.takes_as_given(*inputs.split("; "))
    prose.assert_all_checked()
