from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import swipt_edu as sw
from swipt_edu.lessons.l09_real_rectifiers.menu import best_mix
from swipt_edu.lessons.l09_real_rectifiers.two_phases import two_phase_bound
from swipt_edu.widgets import BeyondLemma, CostlyCircuits, OwnCurve, WrongModel
from tests.support import modes
from tests.support.prose import Prose
from tests.support.reference import convex_rate

BENCH = sw.measured_curve("wang_negra_2013")
PASTED = "-20, 12\n-15, 31\n-10, 48\n-5, 58\n0, 55\n5, 21"


def read(explorer, **settings):
    explorer.set(**settings)
    return explorer.numbers


def check_fits(prose):
    plain, threshold = (sw.fit(BENCH, model) for model in ("saturating", "threshold"))
    assert plain.rms < 0.01 * BENCH.output_power.max()
    own = OwnCurve()
    assert threshold.rms == pytest.approx(plain.rms, rel=0.1)
    assert "Input unit" in read(own, pasted=PASTED, marker=0)["problem"]
    pasted = read(own, input_unit="dBm", output_unit="%")
    assert pasted["threshold"] < pasted["logistic"]
    prose.says(
        "under 1% of its largest output",
        f"from {plain.max_relative_error:.0%} to {threshold.max_relative_error:.0%}",
        f"{pasted['level']:.0f} dBm even the threshold fit is {pasted['threshold']:.0f}% too high, "
        f"and the saturating fit is {pasted['saturating']:.0f}%",
    )


def check_costs(prose):
    fitted = sw.fit(BENCH, "saturating").harvester
    weak = replace(sw.paper_setting()[0], gain=0.25e-3)
    design = sw.solve(weak, fitted, 0.03e-3)
    assert design.p_eh == 0
    offered = design.rho * design.p_id * weak.gain
    prose.says_in_words(1 - BENCH(offered) / fitted(offered), "a fifth lower")
    loss = (1 - design.alpha) * (weak.decoder_power - BENCH(offered))
    prose.says(
        f"about {sw.watts_to_dbm(offered):.0f} dBm, where the fit promises an efficiency of "
        f"{fitted.efficiency:.0%} and the diode gives {BENCH(offered) / offered:.0%}",
        f"loses {loss * 1e3:.3f} mJ",
    )

    wrong = WrongModel()
    prose.says(f"starts with hP = {wrong.received_mw:g} mW")
    gloomy = read(wrong, model="linear", energy_mj=0.8)
    assert gloomy["delivered"] > 0.8
    assert np.mean(sw.fit(BENCH, "linear").residuals < 0) > 0.5
    strong = read(wrong, model="saturating", energy_mj=1.4, received_mw=4)
    prose.says(
        f"reaches {gloomy['rate']:.2f} bit/s/Hz, where {gloomy['best']:.2f}",
        f"delivers {strong['delivered']:.2f} mJ",
    )


POWERS, SPLITS = np.array([0, 1, 4, 4.0]), np.array([1, 0, 1, 0.95])
RATES, NETS = np.round(modes.earnings(modes.logistic, 5e-3, POWERS, SPLITS)) + 0.0


def small_case(count, target=6, budget=2):
    """The shares and rate of its first modes, and the prices as slopes of that rate."""

    def solve(q, p):
        rows = [-NETS[:count], POWERS[:count]]
        return linprog(-RATES[:count], rows, [-q, p], [np.ones(count)], [1])

    best = solve(target, budget)
    mu = (solve(target + 0.01, budget).fun - best.fun) / 0.01
    nu = (best.fun - solve(target, budget + 0.01).fun) / 0.01
    mix = best_mix(RATES[:count], NETS[:count], POWERS[:count], target, budget)
    assert mix[1:] == pytest.approx((-best.fun, mu, nu))
    return best.x, -best.fun, mu, nu


def check_small_case(prose):
    shares, rate, mu, nu = small_case(3)
    assert shares == pytest.approx([1 / 8, 1 / 2, 3 / 8])
    assert small_case(3, target=7)[1] == pytest.approx(rate - 7 / 4)
    assert small_case(3, budget=2.1)[1] == pytest.approx(rate + 0.1 * nu)
    profit = RATES + mu * NETS - nu * POWERS
    assert profit[:3] == pytest.approx(0, abs=1e-9)
    bound = profit[3] - 6 * mu + 2 * nu
    (w1, w2, w3, w4), better, *_ = small_case(4)
    assert w3 == 0
    assert w4 * profit[3] == pytest.approx(better - rate)
    prose.says(
        f"a share of {w4:g}, and the rate rose by {w4:g} × {profit[3]:g} = {better - rate:g}"
    )
    prose.says(
        *(
            f"| {j + 1}: {name} | {POWERS[j]:g} | {SPLITS[j]:g} | {RATES[j]:g} | {NETS[j]:g} |"
            for j, name in enumerate(("silence", "weak, only decodes", "burst, only harvests"))
        ),
        *(
            f"| {j + 1} | {RATES[j]:g} + {mu * NETS[j]:g} - {nu * POWERS[j]:g} | 0 |"
            for j in range(3)
        ),
        f"2 W brings {2 * 5e-3 * 1e3:g} mW",
        f"{NETS[2]:g} w_3 = 6, and w_3 = 3/8",
        f"{NETS[3]:g} w_4 = 6",
        "w_2 = 1/2",
        "w_1 = 1/8",
        f"{POWERS[2]:g} w_3 = {4 * shares[2]:g} W of the budget. The other {shares[1]:g} W",
        f"{RATES[1]:g} w_2 = {rate:g} bit",
        "by 0.1 W, mode 2's share can rise by "
        f"{small_case(3, budget=2.1)[0][1] - shares[1]:g}, "
        f"which adds {0.1 * nu:g} bit",
        rf"\nu = {nu:g} bit/s/Hz per W",
        "by 1 mW, mode 3's share must rise by 1/16. "
        "That takes 1/4 W from mode 2, and costs 7/4 bit",
        rf"\mu = {mu:g} bit/s/Hz per mW",
        f"with {POWERS[3]:g} W and a split of {SPLITS[3]:g}",
        f"r_4 = {RATES[3]:g} and e_4 = {NETS[3]:g}",
        f"r_j + {mu:g} e_j - {nu:g}P_j",
        f"| 4 | {RATES[3]:g} + {mu:g} × {NETS[3]:g} - {4 * nu:g} | {profit[3]:g}",
        f"w_4 = {w4:g}. That uses {4 * w4:g} W, which leaves w_2 = {w2:g} and w_1 = {w1:g}",
        f"rises from {rate:g}",
        rf"7 \times {w2:g} + 6 \times {w4:g} = {better:g}",
        f"profit was {profit[3]:g}",
        f"{rate:g} + {profit[3]:g} = {bound:g} bit",
        f"{profit[3]:g} - {mu:g} × 6 + {nu:g} × 2 = {bound:g}",
    )


def two_phase_ceiling(count=991):
    """Each cell's most harvest, power and decoding time, with the logistic inverted exactly."""
    alpha, p_eh = np.linspace(0, 0.99, count)[:, None], np.linspace(0, 8, 801)
    shortest, longest = 1 - alpha[1:], 1 - alpha[:-1]
    missing = 6e-3 - alpha[1:] * modes.logistic(5e-3 * p_eh[1:])
    share = np.clip((np.where(missing > 0, missing / longest, -1) + 0.24e-3) / 24e-3, 0, 1 - 1e-12)
    omega = 1 / (1 + np.exp(150 * 14e-3))
    tapped = np.maximum(0, 14e-3 - np.log(1 / (omega + share * (1 - omega)) - 1) / 150)
    received = 5e-3 * np.clip((2 - alpha[:-1] * p_eh[:-1]) / shortest, 1e-12, 8)
    decoded = np.maximum(1e-30, received - tapped)
    return np.max(longest * np.log2(1 + 1 / (2e-5 / received + 2e-5 / decoded)))


def check_modes(prose):
    powers, splits = np.arange(9.0), np.linspace(0, 1, 11)
    coarse, used = modes.best_on_menu(modes.logistic, 5e-3, 6, powers, splits)
    assert len(used) == 3
    link = replace(sw.paper_setting()[0], gain=5e-3)
    best = sw.best_schedule(link, sw.Logistic(24e-3, 150, 14e-3), 6e-3, peak_power=8)
    rates, nets = modes.earnings(modes.logistic, 5e-3, best.powers, best.splits)
    assert best.fractions @ nets >= 6 - 1e-9
    assert best.fractions @ best.powers <= 2 + 1e-9
    assert list(best.splits < 1) == [True, True]
    rate, two = best.fractions @ rates, modes.best_two_phases(modes.logistic, 5e-3, 6, 8)
    ceiling = two_phase_ceiling()
    assert two < ceiling < rate - 1
    assert two_phase_bound(link, sw.Logistic(24e-3, 150, 14e-3), 6e-3, 8) == pytest.approx(
        ceiling, abs=1e-4
    )
    inputs = np.linspace(1e-3, 40e-3, 391)
    sweet = inputs[np.argmax(modes.logistic(inputs) / inputs)]
    prose.says(
        f"has {powers.size * splits.size} modes",
        f"reaches {coarse:.2f} bit",
        f"meet at {best.bound:.2f} bit",
        f"reach {two:.2f} bit/s/Hz, and cannot exceed {ceiling:.2f}. That is far below {rate:.2f}",
        f"near {round(sweet * 1e3, -1):.0f} mW",
    )
    prose.says_in_words(link.gain * link.power / round(sweet, 2), "only half of that")

    beyond = BeyondLemma()
    theorem = convex_rate(link, 0.78, 24e-3, 6e-3)
    plain = read(beyond, circuit="saturating", energy_mj=6)
    assert plain["rate"] == pytest.approx(theorem, abs=2e-4)
    assert read(beyond, circuit="wang_negra_2013")["gain"] < 0.01
    for name, rising in (("guo_zhu_2012", True), ("wang_negra_2013", False)):
        curve = sw.measured_curve(name)
        at_best = curve.input_power[np.argmax(curve.output_power / curve.input_power)]
        assert (at_best > 10e-3) == rising
    prose.says(
        f"beats them by {read(beyond, circuit='guo_zhu_2012')['gain']:.2f} bit",
        "less than 0.01",
        "At 10 mW, the efficiency",
    )


def check_circuits(prose):
    efficiency = BENCH.output_power / BENCH.input_power
    best_dbm = sw.watts_to_dbm(BENCH.input_power[efficiency.argmax()])
    costly = CostlyCircuits()
    harvest = [read(costly, peak_db=db)["harvest"] for db in range(16)]
    headroom = np.argmax(np.array(harvest) > 0.999 * efficiency.max())
    assert read(costly, peak_db=0, received_dbm=15)["fewest"] == 8
    strong = sw.dbm_to_watts(15)
    prose.says_in_words(1 / costly.circuits, "a quarter of the peak")
    prose.says(
        f"{headroom} dB above the mean. The harvest then rises from {harvest[0]:.2f} to "
        f"{harvest[headroom]:.2f} mW",
        f"is {sw.linear_to_db(4):.0f} dB less, so it works at its best input, {best_dbm:.0f} dBm",
        f"with {8e3 * BENCH(strong / 8):.2f} mW, but three already give "
        f"{3e3 * BENCH(strong / 3):.2f} mW",
    )


def check_sensor(prose):
    received = 4 * 1.64 * (299_792_458 / 915e6 / (4 * np.pi * 5)) ** 2
    promised = 1e6 * sw.fit(BENCH, "saturating").harvester(received)
    given = 1e6 * np.interp(received, BENCH.input_power, BENCH.output_power)
    reports = (np.array([given, promised]) - 50 - 1.25**2) / 200 * 3600
    prose.says(
        f"{received * 1e6:.0f} µW at 5 m",
        f"promises {promised:.0f} µW, but the measured curve gives {given:.0f} µW",
        "{:,.0f} reports an hour, where the fit promises {:,.0f}".format(*reports),
        f"After its {1e6 * sw.BridgeSensor().decoder_power:g} µW",
        f"The task needs {3600 / sw.BridgeSensor().period:g}",
    )


def test_numbers_in_the_prose():
    prose = Prose("09")
    for check in (
        check_fits,
        check_costs,
        check_small_case,
        check_modes,
        check_circuits,
        check_sensor,
    ):
        check(prose)
    prose.takes_as_given(
        "0.03 mJ",
        "P = 2 W",
        "P_c = 0.24 mW",
        "hP = 0.5 mW",
        "Q = 0.8 mJ",
        "hP to 4 mW, with Q = 1.4 mJ",
        "q = 6 mW",
        "peak transmit power of 8 W",
        "At 6 mJ",
        "hP = 0 dBm",
        "hP to 15 dBm",
    )
    prose.assert_all_checked()
