import numpy as np
import pytest
from scipy.integrate import quad

import swipt_edu as sw
from swipt_edu import catalogue
from tests.support.prose import Prose
from tests.support.reference import raw_outcome

LINK, HARVESTER = sw.paper_setting()
GUO, WANG = sw.measured_curve("guo_zhu_2012"), sw.measured_curve("wang_negra_2013")


def errors(curve, efficiency, saturation):
    """The RMS error in mW, and each relative error in per cent."""
    error = np.minimum(efficiency * curve.input_power, saturation) - curve.output_power
    return 1e3 * np.sqrt(np.mean(error**2)), 100 * error / curve.output_power


def best_fit(curve):
    """Least squares in closed form, for each count of points below the knee."""
    x, y = curve.input_power, curve.output_power
    pairs = [(x[:n] @ y[:n] / (x[:n] @ x[:n]), y[n:].mean()) for n in range(1, x.size)]
    return min(pairs, key=lambda pair: errors(curve, *pair)[0])


def run(shares, powers, splits, circuits=1):
    rate, energy, _ = raw_outcome(LINK, 1, 0.8e-3, circuits, shares, powers, splits)
    return rate, energy * 1e3


def measured_bank(milliwatts, circuits):
    return circuits * np.interp(
        milliwatts / circuits, WANG.input_power * 1e3, WANG.output_power * 1e3
    )


def check_the_fits(prose):
    at_30, at_60 = GUO.output_power[[5, 11]] * 1e3
    prose.says(f"about {at_30:.0f} mW of direct", f"still reads {at_60:.0f} mW")
    prose.takes_as_given("Feed 30 mW", "up to 60 mW", "about 1%")
    prose.says(rf"V_b^2}}{{{1 / (1 / 2) ** 2:g} R_L")
    prose.says(f"at 4 V, with a load of 5 kΩ, gives at most {4**2 / (4 * 5e3) * 1e3:g} mW")

    (guo_slope, guo_top), (slope, top) = best_fit(GUO), best_fit(WANG)
    guo_rms, _ = errors(GUO, round(guo_slope, 2), round(guo_top, 4))
    rms, relative = errors(WANG, round(slope, 3), round(top, 4))
    assert guo_rms < 0.6 and rms < 0.1
    prose.takes_as_given("below 0.6 mW", "below 0.1 mW")
    prose.says(
        rf"\zeta = {guo_slope:.2f} and P_s = {guo_top * 1e3:.1f} mW give {guo_rms:.2f} mW",
        rf"\zeta = {slope:.3f} and P_s = {top * 1e3:.1f} mW give {rms:.3f} mW",
        f"model is {relative[0]:.0f}% too high",
        f"At {sw.watts_to_dbm(WANG.input_power[0]):.0f} dBm",
        f"only {WANG.output_power[0] / WANG.input_power[0]:.0%} efficient",
        f"model gives {slope:.0%}",
        f"knee at {top / slope * 1e3:.1f} mW",
        f"The model gives {slope:.2f} mW for any",
    )


def check_the_linear_design(prose):
    prose.takes_as_given("P_c = 0.24 mW", "P_s = 0.8 mW", "Q = 1 mJ", "promised 1 mJ", "her 1 mJ")
    prose.takes_as_given("from 2 W to 4 W", "the split to 0.4")
    rho = (1 + 0.24) / 2
    rate, energy = run([1], [2], [rho])
    better, same = run([1], [2], [0.4])
    assert run([1], [4], [rho])[1] == pytest.approx(energy) == same
    assert run([1], [4], [rho])[0] > rate
    assert run([1], [2], [0.399])[1] < energy
    assert run([1], [2], [rho], circuits=2)[1] == pytest.approx(1)
    prose.says(
        f"S = {LINK.gain * LINK.power * 1e3:g} mW",
        f"= {rho:.2f}",
        f"circuit {2 * rho:.2f} mW, and it converts only {energy + 0.24:.1f} mW",
        f"{energy:.2f} mJ is left",
        "A split of 0.4 brings",
        f"from {rate:.2f} to {better:.2f} bit",
        f"P_sT = {run([1], [1e6], [1])[1]:g} mJ",
    )
    alphas = [(1 + 0.24) / (power + 0.24) for power in (2, 4)]
    at_2, at_4 = (run([a, 1 - a], [p, p], [1, 0])[1] for a, p in zip(alphas, (2, 4), strict=True))
    burst = run([1e-9, 1 - 1e-9], [0.64e9, 1.36], [1, 0])[1]
    prose.says(
        f"from {at_2:.2f} mJ to {at_4:.2f} mJ",
        f"from {alphas[0]:.2f} to {alphas[1]:.2f}",
        f"delivers {burst:.2f} mJ",
    )


def check_the_bank(prose):
    strong, weak = (measured_bank(level, np.arange(1, 9)) for level in (30, 1))
    assert strong[2:].max() < 1.02 * strong[2]
    assert np.all(np.diff(weak) < 0)
    prose.takes_as_given("With 30 mW in", "down to 1 mW")
    prose.says(
        "{:.2f} mW with one circuit, {:.2f} mW with two and {:.2f} mW".format(*strong),
        f"each gets {30 / 3:g} mW",
        f"from {weak[0]:.2f} mW to {weak[-1]:.2f} mW",
    )


def check_the_match(prose):
    def power_in(load):  # from a source of 1 V and 50 Ω
        return load / (load + 50) ** 2

    prose.says(f"750 Ω on an antenna of 50 Ω would reflect {1 - power_in(750) / power_in(50):.0%}")


def gaussian_output(mean, ceiling):
    """By quadrature over the Rayleigh amplitude."""

    def weighted(amplitude):
        return min(mean * amplitude**2, ceiling) * 2 * amplitude * np.exp(-(amplitude**2))

    return quad(weighted, 0, 10, points=[np.sqrt(ceiling / mean)])[0]


def check_gaussian_symbols(prose):
    means = 0.8 * np.geomspace(0.2, 5, 21)
    kept = np.array([gaussian_output(m, 0.8) / min(m, 0.8) for m in means])
    assert kept * np.minimum(means, 0.8) == pytest.approx(means * (1 - np.exp(-0.8 / means)))
    assert kept.argmin() == 10 and 0.99 < kept[0] < 1
    net, promise = 0.8 * kept[10] - 0.24, run([1], [2], [0.4])[1]
    assert net < promise / 2
    prose.says_in_words(net / promise, "less than half of the promise")
    prose.says(
        f"split of 0.4, which promises {promise:.2f} mJ",
        f"only 1 - 1/e, or {kept[10]:.0%}, of",
        f"is {net:.2f} mJ, less",
    )


def check_the_sensor(prose):
    near, knee, far = (sw.BridgeSensor(metres) for metres in (1, 2, 11))
    assert sw.BridgeSensor(2.3).harvested < 0.9 * near.harvested < knee.harvested
    prose.says_in_words(0.63 * near.received / near.harvested, "four times the real output")
    assert far.harvested < far.needed < 0.63 * far.received
    prose.says(
        f"about {near.harvested * 1e3:.1f} mW, and reaches it only within about 2 m",
        f"At 1 m, the linear model of lesson 02 promises {0.63e3 * near.received:.1f} mW",
        f"At 11 m the linear model promises {0.63e6 * far.received:.0f} µW",
        f"above the {far.needed * 1e6:.1f} µW",
        f"really gives {far.harvested * 1e6:.0f} µW",
    )


def test_numbers_in_the_prose():
    prose = Prose("03")
    check_the_fits(prose)
    check_the_linear_design(prose)
    check_the_bank(prose)
    check_the_match(prose)
    check_gaussian_symbols(prose)
    check_the_sensor(prose)
    prose.assert_all_checked()


def test_a_bank_follows_the_linear_model_until_it_is_full():
    energies = np.linspace(0, 2e-3, 201)
    linear = sw.solve(LINK, sw.Linear(1.0), energies).rate
    for circuits in (1, 2):
        rate = sw.solve(LINK, HARVESTER, energies, circuits).rate
        room = energies <= circuits * 0.8e-3 - 0.24e-3 + 1e-12
        assert rate[room] == pytest.approx(linear[room])
        assert not np.any(rate[~room] >= linear[~room])
    assert 0 < np.max(linear - sw.solve(LINK, HARVESTER, energies, 3).rate) < 0.02


def test_both_curves_are_credited():
    text = catalogue.find("notebooks", "03").read_text(encoding="utf-8")
    for name in ("Guo and Zhu (2012)", "Boshkovska", "Wang and Negra (2013)", "Clerckx"):
        assert name in text
