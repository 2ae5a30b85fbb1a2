import numpy as np
import pytest
from scipy.optimize import curve_fit

from swipt_edu.widgets import DiodeCurve, DiodeCycle, OwnMatch
from tests.lessons.l11_inside_the_rectifier.reference import accepted
from tests.support.diode_table import COSINE, by_table


@pytest.mark.parametrize(("level", "load"), [(-30, 1250), (-10, 1250), (-10, 5000), (10, 1250)])
def test_cycle_reads_out_the_steady_state(level, load):
    power = 1e-3 * 10 ** (level / 10)
    v1, vo, i = by_table(power, load, 750)
    expected = {
        "output": vo,
        "efficiency": 100 * vo**2 / load / power,
        "peak": 1e3 * i.max(),
        "forward": 100 * np.mean(i > 0),
        "resistance": v1 / (2 * np.mean(i * COSINE)),
    }
    assert DiodeCycle(input_dbm=level, load_ohms=load).numbers == pytest.approx(expected, rel=4e-3)


def test_curve_reads_out_a_fit_to_the_steady_states():
    inputs = np.linspace(0, 3.25e-3, 41)[1:]  # the range that `fit` chooses for this circuit
    outputs = [by_table(power, 1250, 750)[1] ** 2 / 1.25 for power in inputs]
    (zeta, ceiling), _ = curve_fit(lambda x, a, b: np.minimum(a * x, b), inputs * 1e3, outputs)
    weak = 100 * by_table(1e-5, 1250, 750)[1] ** 2 / 1250 / 1e-5
    explorer = DiodeCurve()
    assert explorer.numbers == pytest.approx(
        {"efficiency": zeta, "saturation": ceiling, "bound": 0.8, "weak": weak}, rel=0.01
    )
    assert b"diode model" in explorer._export("csv")


@pytest.mark.parametrize("marker", [0, 50, 100])
def test_simulated_match_conserves_power_and_says_that_it_is_simulated(marker):
    explorer = OwnMatch(marker=marker)
    assert explorer.numbers["accepted"] == pytest.approx(100 * accepted(415 + 10 * marker))
    assert b"simulated, not measured" in explorer._export("csv")


def test_an_upload_is_read_and_credited():
    explorer = OwnMatch(upload=("mine.s1p", b"# GHz S DB R 50\n2.3 -3 0\n2.4 -20 90\n2.5 -3 0\n"))
    assert explorer.numbers == pytest.approx(
        {"frequency": 2400, "reference": 50, "reflection": 0.1, "return_loss": 20, "accepted": 99}
    )
    saved = explorer._export("csv")
    assert b"mine.s1p" in saved
    assert b"simulated" not in saved


@pytest.mark.parametrize(("row", "accepted"), [(b"915 0 0", 100), (b"915 1.02 0", 0)])
def test_one_point_at_an_extreme(row, accepted):
    explorer = OwnMatch(upload=("one.s1p", b"# MHz S MA R 50\n" + row))
    assert explorer.numbers["accepted"] == accepted


def test_a_wrong_file_says_what_to_do():
    assert "option line" in OwnMatch(upload=("a$^$.s1p", b"915 0.1 0")).numbers["problem"]
