import numpy as np
import pytest

from swipt_edu.widgets import BeamPattern, FocusCeiling, MimoRegion
from tests.lessons.l14_many_antennas.reference import best_weights, channel


def searched(count, degrees, focus, metres=5, noise_dbm=-74):
    """The best rate and the sensor's input in W, by SLSQP over the raw weights."""
    h, g, power = channel(count, 0), channel(count, degrees, metres), min(1, 4 / count)
    w = best_weights(h, g, power, focus * power * np.vdot(g, g).real)
    return np.log2(1 + abs(h @ w) ** 2 / 10 ** (noise_dbm / 10 - 3)), abs(g @ w) ** 2


def line(axes, label):
    return [each for each in axes.lines if each.get_label() == label][-1].get_xydata()


def test_the_beam_that_is_drawn_is_the_best_and_gives_the_read_out():
    explorer = BeamPattern()
    for case in ((4, 30, 0.5), (8, 5, 0.3), (16, 5, 0.9), (5, 41, 0.6), (1, 20, 0.9), (6, 0, 0.9)):
        explorer.set(**dict(zip(explorer.controls, (*case, -30), strict=True)))
        rate, received = searched(*case, noise_dbm=-30)
        assert explorer.numbers["rate"] == pytest.approx(rate, abs=1e-4)
        assert explorer.numbers["input"] == pytest.approx(1e6 * received, rel=1e-4)
        angles, powers = line(explorer.axes[0], "best beam").T
        assert np.log2(1 + np.interp(0, angles, powers)) == pytest.approx(rate, abs=1e-4)
        assert np.interp(case[1], angles, powers) == pytest.approx(1e6 * received, rel=1e-4)


def test_the_region_agrees_with_a_search_over_the_two_powers():
    explorer = MimoRegion()
    first = np.linspace(0, 100, 200_001)
    rates = np.log2((1 + 2.25 * first) * (1 + 0.25 * (100 - first)))
    for cross, target in ((0.5, 0), (0.5, 200), (-0.5, 225), (0, 100), (1, 400), (-0.8, 250)):
        explorer.set(cross=cross, target=target)
        inputs = (1 + cross) ** 2 * first + (1 - cross) ** 2 * (100 - first)
        best = np.argmax(rates * (inputs >= target - 1e-9))
        expected = (rates[best], inputs[best], first[best], 100 - first[best])
        assert tuple(explorer.numbers.values()) == pytest.approx(expected, abs=5e-3)
        assert not explorer.axes[1].texts


def test_every_boundary_is_drawn_to_its_end():
    explorer = MimoRegion()
    for cross in (-1, -0.7, -0.1, 0, 0.1, 0.3):
        explorer.set(cross=cross)
        boundary = line(explorer.axes[1], "best covariance")
        assert np.isfinite(boundary).all()
        assert boundary[-1, 0] == pytest.approx(100 * max(1 + cross, 1 - cross) ** 2)


def test_the_published_points_appear_only_with_their_own_sensor():
    explorer = MimoRegion()
    for cross, count in ((0.5, 3), (-0.3, 0), (0.4, 0)):
        explorer.set(cross=cross)
        assert len(line(explorer.axes[1], "published, for b = 0.5")) == count


def test_a_target_out_of_reach_says_what_is_feasible():
    explorer = MimoRegion(target=230)
    assert "225 or less" in explorer.axes[1].texts[0].get_text()
    assert np.isnan(list(explorer.numbers.values())).all()


def test_focus_past_the_knee_wastes_rate_and_brings_no_output():
    explorer = FocusCeiling()
    for count, circuits, focus in ((4, 1, 0.9), (8, 2, 0.9), (14, 1, 0.7), (2, 1, 0.1)):
        explorer.set(count=count, circuits=circuits, focus=focus)
        rate, received = searched(count, 30, focus, 1.5)
        output = min(1e3 * received, 0.8 * circuits)
        wasted = searched(count, 30, focus * output / (1e3 * received), 1.5)[0] - rate
        expected = {"output": output, "rate": rate, "wasted": wasted}
        assert explorer.numbers == pytest.approx(expected, abs=1e-3)
