"""The prose quotes the lesson's own draws. Each such number is also held against the exact mean."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

import swipt_edu as sw
from swipt_edu.widgets import FadingChannel, MeanChannel, PaperFigure
from tests.support.convex import cp
from tests.support.prose import Prose
from tests.support.reference import convex_form
from tests.support.rician import distribution, grid_rates, supplies

LINK, HARVESTER = sw.paper_setting()
FADING = replace(LINK, gain=sw.rician_gains(10_000, 1e-3, 2, rng=3))
SUPPLY = 2 * FADING.gain


def m_star_ceiling(supply):
    return np.ceil(supply / 0.8e-3) * 0.8e-3


def sampled(rule):
    """The mean of rule(S) over the lesson's draws."""
    mean = rule(SUPPLY).mean()
    assert mean == pytest.approx(rule(supplies()).mean(), rel=0.01)
    return mean


def outage(k_factor, energy_mj):
    shown = FadingChannel(k_factor=k_factor, energy_mj=energy_mj).numbers["outage"]
    assert round(shown) == round(100 * distribution(k_factor).cdf(energy_mj / 2))
    return f"{shown:.0f}%"


def check_the_sensor(prose):
    sensor, law = sw.BridgeSensor(), distribution(2)
    least = optimize.brentq(lambda watts: sensor.harvester(watts) - sensor.needed, 1e-6, 1e-3)
    fades = law.ppf((np.arange(2000) + 0.5) / 2000)
    far, near = (
        each.harvester(each.received * fades).mean() / each.harvested
        for each in map(sw.BridgeSensor, (20, 2))
    )
    prose.says(
        f"At {sensor.distance:g} m, our sensor receives a mean of {1e6 * sensor.received:.0f} µW",
        f"consumes {1e6 * sensor.needed:.1f} µW",
        f"to harvest that it must receive {1e6 * least:.0f}",
        f"Then {law.cdf(least / sensor.received):.0%} of the blocks",
        f"down to 1%, the reader would have to be within "
        f"{5 * np.sqrt(law.ppf(0.01) * sensor.received / least):.1f} m",
        f"At 20 m, fading with K = 2 raises the mean harvest of our sensor by {far - 1:.0%}",
        f"At 2 m the diode is near its ceiling, and the same fading lowers the mean harvest by "
        f"{1 - near:.0%}",
    )


def battery_rate(energy):
    """A convex solver's answer, for 40 quantiles of the lesson's draws."""
    draws = [
        convex_form(replace(LINK, gain=supply / 2), 1.0, m_star_ceiling(supply))
        for supply in np.sort(SUPPLY).reshape(40, -1).mean(axis=1)
    ]
    rules = [rule for _, _, own, _ in draws for rule in own]
    rules.append(sum(draw[1] for draw in draws) / 40 / energy >= 1)
    return cp.Problem(cp.Maximize(sum(draw[0] for draw in draws) / 40), rules).solve(cp.CLARABEL)


def test_numbers_in_the_prose():
    prose = Prose("07")
    promised, at_zero = grid_rates(2e-3, 2.4e-3, 1e-3), grid_rates(2e-3, 0.8e-3, 0)
    start = sampled(lambda s: grid_rates(s, 0.8e-3, 0))
    by_fraction = sampled(lambda s: grid_rates(s, m_star_ceiling(s), s / 2))
    by_energy = sampled(lambda s: grid_rates(s, m_star_ceiling(s), 1e-3))
    error = 2 * grid_rates(SUPPLY, 0.8e-3, 0).std() / 100
    lucky = MeanChannel(energy_mj=2.2).numbers
    low, high = (PaperFigure(power=p, fixed_hardware=True).numbers["start"] for p in (1.5, 3))
    battery = sw.battery_curve(FADING, HARVESTER, 1e-3, "algorithm1").rate
    assert battery == pytest.approx(battery_rate(1e-3), abs=0.02)
    prose.says(
        f"at {promised:.2f} bit",
        f"{MeanChannel().numbers['mean']:.2f} bit/s/Hz, where {promised:.2f} was",
        f"{100 * sampled(lambda s: s < 2e-3):.0f}% are weaker than the mean",
        f"About {outage(2, 0.5)}, {outage(0, 0.5)} and {outage(10, 0.5)}",
        f"holds {outage(2, 1)}",
        f"worst {outage(2, 1)}",
        f"from {at_zero:.2f} to {start:.2f} bit",
        f"about {1e3 * sampled(lambda s: np.minimum(s, 0.8e-3)):.1f} mJ",
        "Without fading it is 0.8 mJ",
        f"with about {lucky['mean']:.1f} bit",
        f"more than {1e3 * sw.max_energy(LINK, HARVESTER, 4):g} mJ",
        f"the outage is {lucky['outage']:.0f}%",
        f"{by_fraction:.2f} bit/s/Hz by one rule and {by_energy:.2f} by",
        f"gives {by_energy / np.mean(SUPPLY >= 1e-3):.2f} bit",
        f"our {start:.2f} is good to about {error:.2f} bit",
        f"both start at {start:.2f} bit",
        f"about {low:.1f} and {high:.1f} bit",
        f"expected about {high - low:.0f} bit",
        f"is about {sampled(m_star_ceiling) / 0.8e-3:.0f}.",
        f"about {1e3 * sampled(lambda s: np.minimum(s, 2.4e-3)):.1f} mJ, against "
        f"{1e3 * sampled(lambda s: s):.1f} mJ",
        f"from about {by_fraction:.1f} to {battery:.1f} bit",
    )
    prose.takes_as_given(
        *("1 mJ", "0.5 mJ", "1.5 mJ", "2.2 mJ", "1.5 W", "2 W", "3 W"),
        *("-30 dB", "P_s = 0.8 mW", "P_c = 0.24 mW", "P_s = 0.4", "P_c = 0.3", "About 95%"),
    )
    prose.takes_as_given("10,000 draws", "K = 10", "for half of one block", "problem doubles")
    prose.takes_as_given("half of the mean gain and with one and a half times")
    assert 1 / 4 < distribution(2).cdf(0.5) < 1 / 3
    prose.says("more than a quarter of the blocks")
    prose.says_in_words(0.5e-3 / (LINK.gain * LINK.power), "is a quarter of what")
    prose.says_in_words(1e-3 / (LINK.gain * LINK.power), "less than half of the mean")
    prose.says_in_words(LINK.antenna_noise / (LINK.gain * LINK.power), "each noise a hundredth")
    few, many = (SUPPLY[np.random.default_rng(0).integers(0, 10_000, (2000, n))] for n in (4, 400))
    digit = few.mean(axis=1).std() / many.mean(axis=1).std()
    prose.says_in_words(digit**2, "a hundred times as many draws")
    check_the_sensor(prose)
    prose.assert_all_checked()


def test_more_circuits_do_not_win_back_the_rate():
    four, eight = (MeanChannel(circuits=circuits).numbers["mean"] for circuits in (4, 8))
    assert eight == pytest.approx(four, abs=1e-3)
