"""Lesson 11's general claims, with other diodes, loads and sources."""

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu.widgets import OwnMatch
from tests.lessons.l11_inside_the_rectifier.reference import (
    PARTS,
    accepted,
    output,
    slope,
    steady_state,
    with_the_best_source,
)
from tests.support.prose import Prose

says = Prose("11").says
SMS, HSMS, HIGH_BARRIER = PARTS
CIRCUITS = [(SMS, 500, 50), (SMS, 10_000, 10_000), (HSMS, 3000, 750), (HIGH_BARRIER, 1250, 750)]
every_circuit = pytest.mark.parametrize(("diode", "load", "source"), CIRCUITS)


def fitted(diode, load, source):
    return sw.fit(sw.Rectifier(diode, load, source), "saturating").harvester


@every_circuit
def test_two_balances_give_the_output(diode, load, source):
    """tests/harvesters also holds the balances to ngspice, which runs the circuit through time."""
    says("The output power is V_o^2/R_L", "Two balances, one at DC and one at the carrier")
    for power in (3e-6, 2e-4, 1e-2):
        found = sw.Rectifier(diode, load, source)(power)
        assert found == pytest.approx(output(diode, power, load, source), rel=5e-3, abs=0)


@every_circuit
def test_the_curve_has_three_regions(diode, load, source):
    says("a square law, a slowly changing efficiency, and a ceiling")
    says("The saturating model roughly describes the last two")
    model, weak = fitted(diode, load, source), (slope(diode) / 3) ** 2 / (8 * source)
    knee = model.saturation / model.efficiency
    inputs = np.array([weak, 2 * weak, knee / 4, knee / 2, 3 * knee, 6 * knee])
    outputs = np.array([output(diode, power, load, source) for power in inputs])
    square, medium, strong = np.log2(outputs[1::2] / outputs[::2])
    assert square == pytest.approx(2, abs=0.05)
    assert 1 < medium < 1.25
    assert 0 < strong < 0.1
    assert model(inputs[2:]) == pytest.approx(outputs[2:], rel=0.2)
    assert model(weak) > 10 * outputs[0]


@pytest.mark.parametrize("diode", PARTS)
def test_breakdown_and_the_load_set_the_ceiling(diode):
    says("If the load is much larger than R_s, then P_s is a little under V_b^2/(4R_L)")
    for load, source in ((100, 750), (1250, 5000), (10_000, 50)):
        bound, model = diode.breakdown_voltage**2 / (4 * load), fitted(diode, load, source)
        driven = output(diode, 3 * model.saturation / model.efficiency, load, source)
        for ceiling in (driven, model.saturation):
            assert ceiling < bound
            assert (ceiling > 0.85 * bound) == (load > 100)


@pytest.mark.parametrize("diode", [HSMS, HIGH_BARRIER])
def test_the_source_and_the_load_both_move_the_efficiency(diode):
    says("the match depends on both R_g and R_L")
    slopes = []
    for ohms in ((2000, 1000), (2000, 50), (40_000, 1000)):
        model = fitted(diode, *ohms)
        power = 0.6 * model.saturation / model.efficiency
        slopes.append(output(diode, power, *ohms) / power)
        assert model.efficiency == pytest.approx(slopes[-1], rel=0.05)
    assert slopes[0] > 4 * max(slopes[1:])


@pytest.mark.parametrize("diode", PARTS)
def test_a_larger_load_helps_a_weak_signal_and_lowers_the_ceiling(diode):
    says("helps a weak signal, at least up to a load of nV_T/I_s", "no single design is best")
    top = min(slope(diode) / diode.saturation_current, 1e6)
    for power in (1e-8, 1e-6, 1e-5):
        small, middle, large = (with_the_best_source(diode, power, top / k) for k in (9, 3, 1))
        assert small < middle < large
    assert output(diode, 0.1, top, top) < output(diode, 0.1, top / 9, top / 9) / 5


@pytest.mark.parametrize("diode", [SMS, HSMS])
def test_the_diodes_own_resistance_is_the_limit_of_the_input_and_of_the_best_load(diode):
    says("the diode's own resistance to a small voltage", "for the weakest signals it is nV_T/I_s")
    own = slope(diode) / diode.saturation_current
    (volts,), (amps,), _ = steady_state(diode, 1e-9, 8000, 200)
    assert volts / amps == pytest.approx(own + diode.series_resistance, rel=2e-3)
    small, best, large = (with_the_best_source(diode, 1e-8, own * k) for k in (0.7, 1, 1.4))
    assert best > max(small, large)


@pytest.mark.parametrize("reference", [50, 75])
def test_a_mismatch_lets_in_one_less_the_reflection_squared(reference):
    says("delivers the share 1 - |S_{11}|^2 of its available power")
    for impedance in (8 + 0j, 30 - 90j, 400 + 250j):
        s11 = (impedance - reference) / (impedance + reference)
        file = f"# MHz S RI R {reference}\n915 {s11.real} {s11.imag}".encode()
        current = np.sqrt(8 * reference) / abs(impedance + reference)  # with 1 W available
        found = OwnMatch(upload=("one.s1p", file)).numbers["accepted"]
        assert found == pytest.approx(100 * current**2 * impedance.real / 2)


@pytest.mark.parametrize("diode", [SMS, HSMS])
def test_a_weak_signals_output_falls_by_more_than_the_share_that_enters(diode):
    says("the DC output is proportional to the square of that share")
    shares, outputs = [], []
    for source in (5000, 500):
        (volts,), (amps,), watts = steady_state(diode, 1e-7, 3000, source)
        shares.append(volts * amps / 2e-7)
        outputs.append(watts)
    assert shares[1] < shares[0] / 2
    assert outputs[1] / outputs[0] == pytest.approx((shares[1] / shares[0]) ** 2, rel=0.2)


@every_circuit
def test_the_match_changes_with_frequency_and_power(diode, load, source):
    says("The match changes with both frequency and power")
    weak, strong = (steady_state(diode, power, load, source) for power in (1e-7, 1e-2))
    assert weak[0] / weak[1] > 5 * strong[0] / strong[1]
    assert max(accepted(800), accepted(1030)) < accepted(915) / 2
