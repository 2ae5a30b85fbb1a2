import math

import pytest

from swipt_edu.widgets import AlgorithmSteps


@pytest.mark.parametrize(
    ("step", "energy_mj", "max_circuits", "action"),
    [
        (1, 0, 12, "test fails: add a circuit"),
        (12, 0, 12, "enough: return 3"),
        (1, 2, 12, "infeasible: add a circuit"),
        (12, 2, 12, "enough: return 3"),
        (12, 1.8, 12, "enough: return 5"),
        (12, 1.9, 12, "enough: return 11"),
        (12, 1.9, 3, "test fails, but M = M_max: return 3"),
        (12, 1.8, 1, "infeasible, but M = M_max: return 1"),
    ],
)
def test_verdicts(step, energy_mj, max_circuits, action):
    explorer = AlgorithmSteps(step=step, energy_mj=energy_mj, max_circuits=max_circuits)
    assert explorer.numbers["action"] == action
    assert math.isnan(explorer.numbers["rate"]) == action.startswith("infeasible")
    assert bool(explorer.axes[0].texts) == action.startswith("infeasible")


@pytest.mark.parametrize(
    ("step", "energy_mj", "counted", "real"),
    [(1, 0.5, [2], 0.74), (2, 1.5, [0.8, 1.76], 0.8), (3, 1.5, [0.8, 0.8, 0.4], 1.74 / 3)],
)
def test_each_circuits_bar_is_drawn(step, energy_mj, counted, real):
    explorer = AlgorithmSteps(step=step, energy_mj=energy_mj)
    drawn = [[bar[1, 1] for bar in bars.get_segments()] for bars in explorer.axes[0].collections]
    assert drawn == [pytest.approx(counted), pytest.approx([real] * step)]
    shown = [explorer.numbers[name] for name in ("peak", "ceiling", "counted", "real")]
    assert shown == pytest.approx([sum(counted), 0.8 * step, counted[-1], real])


def test_a_peak_off_the_scale_is_named_on_both_panels():
    for axes in AlgorithmSteps(step=1, energy_mj=0.79).axes:
        assert "off the scale" in axes.texts[0].get_text()
