"""Lesson 03's general claims, away from its example."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

import swipt_edu as sw
from tests.support.browser import missing
from tests.support.grid import most_energy
from tests.support.prose import Prose
from tests.support.reference import raw_outcome
from tests.support.settings import OTHER_SETTINGS
from tests.support.spice import transient_output

says = Prose("03").says
DIODE = sw.Diode.named("SMS7630")


@pytest.mark.parametrize(("breakdown", "load"), [(2, 8000), (7, 1500)])
def test_breakdown_sets_the_ceiling(breakdown, load):
    says("A rectifier saturates because its diode breaks down")
    if not shutil.which("ngspice"):
        missing("ngspice is not installed.")
    diode, ceiling = replace(DIODE, breakdown_voltage=breakdown), breakdown**2 / (4 * load)
    output = transient_output(diode, load, load / 2, 20 * ceiling)
    assert 0.9 * ceiling < output < ceiling
    inputs = 20 * ceiling * np.array([1, 3])
    real, unbreakable = (
        sw.Rectifier(each, load=load, source_resistance=load / 2)(inputs)
        for each in (diode, replace(diode, breakdown_voltage=100))
    )
    assert real == pytest.approx(output, rel=0.03)
    assert unbreakable[1] > 2.9 * unbreakable[0] > 20 * ceiling


def curves():
    for name in ("guo_zhu_2012", "wang_negra_2013"):
        curve = sw.measured_curve(name)
        yield curve.input_power, curve.output_power
    for breakdown, load, source in ((2, 1250, 750), (4, 5000, 2500), (7, 500, 50), (2, 2e4, 750)):
        inputs = breakdown**2 / (4 * load) * np.geomspace(0.01, 60, 30)
        diode = replace(DIODE, breakdown_voltage=breakdown)
        yield inputs, sw.Rectifier(diode, load=load, source_resistance=source)(inputs)


def test_a_fit_describes_the_ceiling_and_is_too_high_at_weak_inputs():
    says("this model describes the ceiling well, but it is too optimistic at weak inputs")
    for inputs, outputs in curves():
        top = outputs.max()

        def errors(model, inputs=inputs, outputs=outputs, top=top):
            return np.minimum(model[0] * inputs / top, model[1]) - outputs / top

        slope, ceiling = least_squares(errors, [np.max(outputs / inputs), 1]).x
        fitted = sw.fit(sw.Measured(inputs, outputs), "saturating").harvester
        for weak, strong in ((slope * inputs[0], ceiling * top), fitted(inputs[[0, -1]])):
            assert weak > 1.05 * outputs[0]
            assert strong == pytest.approx(outputs[-1], rel=0.05)


@pytest.mark.parametrize("ratio", [0.05, 0.7, 1, 6])
def test_the_harvest_from_gaussian_symbols(ratio):
    says("The harvest from Gaussian symbols", "Far below the knee, the varying power costs very")
    circuit = sw.Saturating(0.45, 3e-5)
    mean = ratio * circuit.saturation
    powers = np.mean(np.random.default_rng(0).normal(size=(2, 200_000)) ** 2, axis=0)
    output = circuit(mean / circuit.efficiency * powers / powers.mean()).mean()
    assert output == pytest.approx(mean * (1 - np.exp(-circuit.saturation / mean)), rel=5e-3)
    kept = output / min(mean, circuit.saturation)
    assert kept == pytest.approx(1) if ratio < 0.1 else 0.63 < kept < 0.95


def test_a_linear_design_misses_its_target_just_when_it_passes_the_knee():
    says("A linear design misses its target if it drives the circuit above the knee")
    seen = set()
    for link, efficiency, ceiling in OTHER_SETTINGS:
        supply = efficiency * link.gain * link.power
        for scheme in ("static_splitting", "time_switching_fixed_power", "on_off"):
            for target in link.duration * (supply - link.decoder_power) * np.array([0.05, 0.9]):
                best = sw.solve(link, sw.Linear(efficiency), target, scheme=scheme)
                phases = [best.alpha, 1 - best.alpha], [link.power] * 2, [1, best.rho]
                energy = raw_outcome(link, efficiency, ceiling, 1, *phases)[1]
                is_above = bool(supply * (1 if best.alpha > 0 else best.rho) > ceiling)
                assert (energy < target * (1 - 1e-6)) == is_above
                seen.add(is_above)
    assert seen == {True, False}


@pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)
@pytest.mark.parametrize("circuits", [1, 2, 12])
def test_no_schedule_passes_the_smaller_limit_and_one_reaches_it(
    link, efficiency, ceiling, circuits
):
    says("The target Q is feasible if, and only if", r"No scheme delivers more than T\min(S, L)")
    says("more circuits raise the greatest target only when L is the smaller limit")

    def curve(watts):
        return np.minimum(efficiency * watts, ceiling)

    most = link.duration * min(efficiency * link.gain * link.power, circuits * ceiling)
    assert most_energy(link, curve, 20 * link.power, circuits) == pytest.approx(most, rel=1e-4)
    best = sw.solve(
        link, sw.Saturating(efficiency, ceiling), [0.999 * most, 1.001 * most], circuits
    )
    assert list(best.feasible) == [True, False]


def test_the_linear_model_promises_the_sensor_too_much_both_near_and_far():
    says("reaches it only within about 2 m", "Far from the reader, the weak inputs matter more")
    metres = np.array([1, 1.5, 1.8, 7, 11, 20, 3])
    sensor = sw.BridgeSensor(metres)
    promised = 0.63 * 178e-6 * (5 / metres) ** 2
    assert list(sensor.harvested < promised) == [True] * 6 + [False]
    assert sensor.harvested[:3] == pytest.approx(2**2 / (4 * 1250), rel=0.2)
