import itertools

import numpy as np
import pytest

from swipt_edu.widgets import PowerLedger
from tests.support.sensor import mean_gain, one_block


@pytest.mark.parametrize("ends", list(itertools.product((0.5, 2), (1, 4), (2, 10))))
def test_ends(ends):
    peak, circuits, distance = ends
    explorer = PowerLedger(peak_power=peak, circuits=circuits, distance_m=distance)
    gain = mean_gain(distance=distance)
    rate, income = one_block(gain, circuits, peak, 0.5 / peak, 0.9)
    burst = 10 * np.log10(gain * peak * 1e3)
    expected = {"burst": burst, "duty": 0.5 / peak, "net": income * 1e6, "rate": rate}
    assert explorer.numbers == pytest.approx(expected)

    shares = [bar.get_width() for bar in explorer.axes[0].containers[0]]
    assert shares[0] == pytest.approx(10)
    assert shares[-1] == pytest.approx(100 * income / (0.5 * gain))
    assert min(shares[:-1]) >= 0
    assert any("too low" in text.get_text() for text in explorer.axes[1].texts) == (income < 32e-6)


@pytest.mark.parametrize(("peak", "circuits"), [(0.5, 1), (0.5, 4), (1, 1), (2, 1)])
def test_the_advice_just_meets_the_demand(peak, circuits):
    advice = PowerLedger(peak_power=peak, circuits=circuits, distance_m=9).axes[1].texts[-1]
    metres = float(advice.get_text().split()[-2]) + np.array([0, 0.05])
    circuits += advice.get_text().count("Add a circuit")
    within, beyond = one_block(mean_gain(distance=metres), circuits, peak, 0.5 / peak, 0.9)[1]
    assert within >= 32e-6 > beyond
