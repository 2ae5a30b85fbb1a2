"""The read-outs that this uses are held to a separate solver in test_explorers.py."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import constants, optimize

import swipt_edu as sw
from swipt_edu.widgets import DiodeCurve, DiodeCycle, OwnMatch
from tests.lessons.l11_inside_the_rectifier.reference import output, with_the_best_source
from tests.support.prose import Prose

DIODE = sw.Diode.named("SMS7630")
CIRCUIT = sw.Rectifier(DIODE, 1250, 750)
THERMAL = constants.k * 300.15 / constants.e
SLOPE = 1.05 * THERMAL


def read(explorer, **settings):
    explorer.set(**explorer._opening | settings)
    return explorer.numbers


def check_cycle(prose):
    explorer = DiodeCycle()
    at = {level: read(explorer, input_dbm=level) for level in (-40, -30, -10, -1, 0, 1, 10)}
    before, after = (CIRCUIT.waveforms(sw.dbm_to_watts(level)).current for level in (-1, 0))
    assert -before.min() / before.max() < 0.01 < 0.1 < -after.min() / after.max()
    for level in (-14, -6):
        state = CIRCUIT.voltages(sw.dbm_to_watts(level))
        prose.says(f"about {state.amplitude - state.output:.1f} V here")
    edges = sw.dbm_to_watts([-30, -15, -1])
    growth = [np.log2(output(DIODE, 2 * p, 1250, 750) / output(DIODE, p, 1250, 750)) for p in edges]
    assert growth == pytest.approx([2, 1, 0], abs=0.3)
    prose.says("below about -30 dBm, medium from -15 dBm, and strong from -1 dBm")
    usual, weak = at[-10], at[-30]["resistance"]
    prose.takes_as_given("5 µA and n = 1.05", "answer at -10 dBm", "-30 dBm", "-40 dBm", "27 °C")
    prose.takes_as_given("antenna's 50 Ω", "R_g = 750 Ω", "R_L = 1250 Ω")
    prose.takes_as_given("Ten times more power")
    prose.says(
        f"{THERMAL * 1e3:.3f} mV",
        f"is {SLOPE * 1e3:.0f} mV",
        f"R_s = {DIODE.series_resistance:.0f} Ω and V_b = {DIODE.breakdown_voltage:.0f} V",
        f"{usual['output']:.3f} V, so the load takes {usual['efficiency']:.0f} µW of the 100 µW",
        f"{round(usual['resistance'], -2):.0f} Ω",
        f"about {SLOPE / 5e-6 / 1e3:.0f} kΩ for our diode",
        f"for {usual['forward']:.0f}% of the cycle at first, then for {at[-30]['forward']:.0f}%",
        f"and then for {at[-40]['forward']:.0f}%",
        f"to {at[-30]['efficiency']:.1f}%, and then to {at[-40]['efficiency']:.1f}%",
        "appears at 0 dBm",
        f"tends to {SLOPE / 5e-6 + 20:.0f} Ω",
        f"from {at[0]['output']:.2f} V to {at[10]['output']:.2f} V",
        f"rises to {weak:.0f} Ω, and then to {at[-40]['resistance']:.0f} Ω",
        f"{2**2 / (4 * 1250) * 1e3:.1f} mW",
        f"{weak:.0f} Ω, and the same network lets in only {4 * weak * 750 / (weak + 750) ** 2:.0%}",
    )


def check_match(prose):
    s = 2j * np.pi * 915e6
    assert 1 / (s * 0.87e-12 + 1 / (50 + s * 32.5e-9)) == pytest.approx(750, rel=0.01)
    explorer = OwnMatch()
    away = [read(explorer, frequency="868", tank=q)["accepted"] for q in ("0", "10", "30")]
    prose.takes_as_given("0.87 pF", "32.5 nH", "915 MHz", "868 MHz", "usually 50 Ω", r"-20\log")
    prose.says("look like 750 Ω", "source has 750 Ω")
    prose.says(
        f"{read(explorer)['accepted']:.0f}% enters. The source",
        "{:.0f}% would enter with no tank. But only {:.0f}% enters with a quality factor of 10, "
        "and {:.0f}% with 30".format(*away),
    )


def check_sensor(prose):
    def powers(metres, load, source):
        received = 4 * 1.64 * (299_792_458 / 915e6 / (4 * np.pi * metres)) ** 2
        return 1e6 * np.array([received, sw.Rectifier(DIODE, load, source)(received)])

    def reach(*ohms):
        return optimize.brentq(lambda metres: powers(metres, *ohms)[1] - 20 - 1.25**2, 1, 20)

    assert powers(2, 5000, 3000)[1] < powers(2, 1250, 750)[1] / 3
    prose.says(
        "At 5 m it turns {:.0f} µW into {:.0f} µW".format(*powers(5, 1250, 750)),
        f"That is {1 / np.divide(*powers(5, 1250, 750)):.0%}, a little less",
        f"up to {reach(1250, 750):.1f} m",
        f"distance would be {reach(1250, 50):.1f} m",
        f"3000 Ω it would be {reach(5000, 3000):.1f} m",
    )


def check_measured(prose):
    bench = sw.measured_curve("wang_negra_2013")
    outputs = sw.Rectifier(replace(DIODE, breakdown_voltage=7.5), 1250, 750)(bench.input_power)
    assert outputs.max() == pytest.approx(bench.output_power.max(), rel=0.05)
    ours, theirs = outputs / bench.input_power, bench.output_power / bench.input_power
    prose.takes_as_given("7.5 V")
    prose.says(
        f"{ours[0]:.0%} at -10 dBm, where they measured {theirs[0]:.0%}",
        f"best is {ours.max():.0%}, and theirs is {theirs.max():.0%}",
    )


def check_two_numbers(prose):
    explorer = DiodeCurve()
    usual, doubled = explorer.numbers, read(explorer, load_ohms=2500)
    bare, large = read(explorer, source_ohms=50), read(explorer, load_ohms=5000, source_ohms=3000)
    other, high = read(explorer, diode="HSMS-285x"), read(explorer, diode="HSMS-2810")
    assert bare["saturation"] == pytest.approx(usual["saturation"], rel=0.05)
    assert all(high[key] > other[key] > usual[key] for key in ("efficiency", "saturation"))
    part = sw.Diode.named("HSMS-2810")
    best = max((10, 20, 30), key=lambda kilohms: with_the_best_source(DIODE, 1e-5, 1e3 * kilohms))
    prose.says(f"At -20 dBm the best load is about {best} kΩ")
    prose.takes_as_given("over 50% at -20 dBm", "hP = 2 mW", "0.5 mJ", "HSMS-2810")
    prose.takes_as_given("to 2500 Ω", "R_g to 50 Ω", "load of 5000 Ω and a source of 3000 Ω")
    prose.says(
        f"I_s is only {part.saturation_current * 1e9:.1f} nA",
        f"from {usual['saturation']:.2f} mW to {doubled['saturation']:.2f} mW",
        f"from {usual['efficiency']:.2f} to {bare['efficiency']:.2f}",
        f"give {large['weak']:.0f}%, where our own circuit gives {usual['weak']:.0f}%",
        f"only {large['saturation']:.2f} mW",
        f"At -20 dBm it gives {high['weak']:.1f}%",
        rf"\zeta = {usual['efficiency']:.2f} and P_s = {usual['saturation']:.2f} mW",
    )


def check_schedules(prose):
    link, ideal = sw.paper_setting()
    fitted = sw.fit(CIRCUIT, "saturating").harvester
    paper, refit = (sw.solve(link, model, 0.5e-3) for model in (ideal, fitted))
    assert link.gain * refit.rho * refit.p_id == pytest.approx(
        fitted.saturation / fitted.efficiency
    )

    def delivered(plan):
        decoding = CIRCUIT(link.gain * plan.rho * plan.p_id) - link.decoder_power
        return 1e3 * (plan.alpha * CIRCUIT(link.gain * plan.p_eh) + (1 - plan.alpha) * decoding)

    def rate(alpha, eh, harvested):
        """Two phases, with the inputs of the circuit in mW."""
        decoded = (2 - alpha * eh) / (1 - alpha) - harvested
        return (1 - alpha) * np.log2(1 + decoded / (0.02 * decoded / (decoded + harvested) + 0.02))

    def spare(x):
        first, second = CIRCUIT(x[1:] * 1e-3) * 1e3
        return x[0] * first + (1 - x[0]) * (second - 0.24) - 0.5

    best = optimize.minimize(
        lambda x: -rate(*x),
        [0.25, 1.1, 1.1],
        bounds=[(0, 0.5), (0.5, 1.5), (0.5, 1.5)],
        constraints={"type": "ineq", "fun": spare},
    )
    prose.says(
        f"{paper.rate:.2f} bit/s/Hz, and the diode delivers {delivered(paper):.2f} mJ",
        f"it delivers {delivered(refit):.2f} mJ",
        f"at {-best.fun:.2f} bit/s/Hz",
    )


def test_every_number():
    prose = Prose("11")
    check_cycle(prose)
    check_match(prose)
    check_measured(prose)
    check_two_numbers(prose)
    check_schedules(prose)
    check_sensor(prose)
    prose.assert_all_checked()
