import numpy as np
import pytest
from scipy.optimize import fsolve

import swipt_edu as sw
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome

LINK, HARVESTER = sw.paper_setting()
RAGGED = [3.0, 0.4, 0.2, 4.0, 2.0, 1.0, 4.6, 0.8], [0.1, 1, 0.5, 0.4, 1, 0.2, 0.1, 1]
GENTLE = [0.7, 3.8, 0.5, 0.2, 4.2, 1.0, 0.6, 5.0], [1, 0.2, 0, 1, 0.15, 0.05, 1, 0.15]


def score(powers, splits, link=LINK, efficiency=1, ceiling=0.8e-3):
    shares = [1 / len(powers)] * len(powers)
    rate, energy, power = raw_outcome(link, efficiency, ceiling, 1, shares, powers, splits)
    return rate, energy * 1e3, power


def averaged(powers, splits, plainly=False):
    """The proof's moves, in x and y as it states them."""
    y, splits = np.array(powers, dtype=float), np.array(splits, dtype=float)
    x = (1 - splits) * y
    for phase in (splits == 1, splits < 1):
        if y[phase].any():
            splits[phase] = splits[phase].mean() if plainly else 1 - x[phase].sum() / y[phase].sum()
            y[phase] = y[phase].mean()
    return y, splits


def printed_power(rho, mu, nu):
    return 1 / (nu - mu * rho * 1e-3) - (2e-5 + 2e-5 / (1 - rho)) / 1e-3


def prices_at_half_a_millijoule():
    """μ and ν at which P = 2 W and ρ = 0.37 are stationary, by finite differences."""

    def slopes(prices):
        def worth(power, rho):
            rate, energy, _ = score([power], [rho])
            return rate * np.log(2) + prices[0] * energy - prices[1] * power

        step = 1e-5
        moves = ((step, 0), (0, step))
        return [(worth(2 + p, 0.37 + r) - worth(2 - p, 0.37 - r)) / step for p, r in moves]

    per_millijoule, nu = fsolve(slopes, [0.5, 0.5], xtol=1e-6)
    return per_millijoule * 1e3, nu


def check_the_attack(prose):
    rate, energy, power = score([0.8, 3.2, 0.8, 3.2], [1, 0.25, 1, 0.25])
    assert power == pytest.approx(2)
    assert rate == pytest.approx(convex_rate(LINK, 1, 0.8e-3, energy * 1e-3), rel=1e-5)
    uneven_rate, uneven_energy, _ = score([0.8, 2.4, 0.8, 4], [1, 0.25, 1, 0.25])
    prose.says(
        f"get {energy:.2f} mJ and {rate:.2f} bit",
        f"only {uneven_energy:.2f} mJ and {uneven_rate:.2f} bit",
    )
    prose.takes_as_given("power of 0.8 W", "3.2 W and a split of 0.25", r"\alpha = 0.5")
    prose.takes_as_given("2.4 W and 4 W")


def check_the_averaging(prose):
    pair = [0.5, 3.5], [0, 0.2]
    before, plain, right = score(*pair), score([2, 2], [0.1, 0.1]), score(*averaged(*pair))
    assert right[1] == pytest.approx(before[1])
    prose.takes_as_given("has 0.5 W", "3.5 W and a split of 0.2", "2 W and a split of 0.1")
    prose.says(
        f"from {before[1]:.2f} mJ to {plain[1]:.2f} mJ",
        f"loss of {before[1] - plain[1]:.2f} mW",
        f"halfway is {averaged(*pair)[1][0]:.3f}, not 0.1",
        f"gains {right[0] - before[0]:.2f} bit",
    )
    start, end = score(*RAGGED), score(*averaged(*RAGGED))
    assert score(*averaged(*GENTLE))[1] == pytest.approx(score(*GENTLE)[1])
    prose.says(
        f"from {start[1]:.2f} to {end[1]:.2f} mJ",
        f"from {start[0]:.2f} to {end[0]:.2f} bit",
    )


def test_the_harvest_in_the_papers_appendix_is_not_concave():
    assert score([2], [0.37])[:2] == pytest.approx(
        (convex_rate(LINK, 1, 0.8e-3, 0.5e-3), 0.5), 1e-5
    )
    mu, nu = prices_at_half_a_millijoule()
    assert printed_power(0.37, mu, nu) == pytest.approx(2, rel=1e-5)
    assert mu - nu * 1e-3 >= 1e-3 / 4e-5  # the appendix's own condition on its multipliers
    splits = np.array([0, 0.18, 0.36])
    low, middle, high = splits * printed_power(splits, mu, nu)
    assert high < 0.8  # so the ceiling plays no part
    assert middle < (low + high) / 2


def check_the_sensor(prose):
    steady = sw.BridgeSensor(eirp=1).harvested
    pulsed = sw.BridgeSensor(eirp=4).harvested / 4
    assert pulsed > steady
    prose.takes_as_given("mean EIRP to 1 W", "At 1 m")
    usual = sw.BridgeSensor()
    prose.says(f"{usual.distance:g} m away, normally has a steady EIRP of {usual.eirp:g} W")
    prose.says(f"already have 10^{{{np.log10((10 * 10) ** 8):g}}} schedules")
    prose.says(
        f"steady EIRP of 1 W, the circuit gives {steady * 1e6:.0f} µW",
        f"4 W for a quarter of the time, it gives a mean of {pulsed * 1e6:.0f} µW",
    )


def test_numbers_in_the_prose():
    prose = Prose("04")
    prose.takes_as_given("P = 2 W", "h = 10^{-3}", "P_c = 0.24 mW", "P_s = 0.8 mW")
    check_the_attack(prose)
    check_the_averaging(prose)
    check_the_sensor(prose)
    prose.assert_all_checked()
