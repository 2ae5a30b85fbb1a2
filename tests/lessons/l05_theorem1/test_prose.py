from dataclasses import replace

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import catalogue
from swipt_edu.widgets import AlphaSearch
from tests.support import grid
from tests.support.prose import Prose
from tests.support.reference import convex_rate, raw_outcome

LINK, HARVESTER = sw.paper_setting()
S, P_S, P_C = LINK.gain * LINK.power, HARVESTER.saturation, LINK.decoder_power


def outcome(plan, circuits=1):
    phases = ((plan.alpha, 1 - plan.alpha), (plan.p_eh, plan.p_id), (1, plan.rho))
    return raw_outcome(LINK, 1, P_S, circuits, *phases)


def printed(energy, circuits=1):
    return sw.errata.solve_as_printed(LINK, HARVESTER, energy, circuits)


def form(energy, alpha, circuits=1):
    return sw.theorem1(LINK, HARVESTER, energy, alpha, circuits)


def optimum(energy, circuits=1, **options):
    return convex_rate(LINK, 1, circuits * P_S, energy, **options)


def slope(energy, alpha, circuits, step):
    return np.diff(form(energy, [alpha, alpha + step], circuits).rate)[0] / step


def check_the_sensor(prose):
    near, far = sw.BridgeSensor(5), sw.BridgeSensor(8)
    listening = (far.harvested - far.needed) / far.decoder_power
    assert near.harvested > near.needed + near.decoder_power
    prose.says(
        f"q = {near.needed * 1e6:.1f} µW, and its decoder consumes {near.decoder_power * 1e6:g} µW",
        f"steady EIRP of {near.eirp:g} W. At 5 m that is {near.harvested * 1e6:.0f} µW",
        f"At 8 m the supply is only {far.harvested * 1e6:.0f} µW",
        f"= {1 - listening:.2f}, so the sensor can listen",
        f"for at most {10 * listening:.1f} s in every 10 s",
    )
    efficiency, unlimited = far.harvested / far.received, replace(far.link, peak_power=np.inf)
    burst = sw.solve(unlimited, sw.Saturating(efficiency, 0.7e-3), far.needed)
    assert burst.p_eh == 0
    steady = grid.fixed_power_rate(far.link, lambda watts: efficiency * watts, far.needed, "on_off")
    assert steady == pytest.approx(burst.rate, rel=1e-3)
    real = grid.best_rate(far.link, far.harvester, far.needed, burst.p_id)
    prose.says(
        f"a burst with an EIRP of {burst.p_id:.0f} W",
        f"{far.eirp:g} W gives almost the same rate, {steady:.1f} bit",
        f"raise its rate to about {real:.0f} bit",
    )


def test_numbers_in_the_prose():
    prose = Prose("05")
    prose.says(f"S = {S * 1e3:g} mW, P_s = {P_S * 1e3:g} mW, P_c = {P_C * 1e3:g} mW")

    prose.says(f"S = {S * 1e3:g} mW, L = {P_S * 1e3:g} mW, P_c = {P_C * 1e3:g} mW")

    rate, energy, _ = outcome(printed(0.7e-3))
    energies = np.arange(2001) * 1e-6
    kept = [energies[printed(energies, count).meets_target].max() for count in (1, 2)]
    assert kept == pytest.approx([P_S - P_C, 2 * P_S - P_C])
    assert printed(energies, 3).meets_target.all()
    least = sw.alpha_low(LINK, HARVESTER, 0.7e-3)
    prose.says(
        f"Only {energy * 1e3:.2f} mJ arrives",
        f"the other {0.7 - energy * 1e3:.2f} mW of E",
        f"{kept[0] * 1e3:.2f} mJ and {kept[1] * 1e3:.2f} mJ",
        f"L = {3e3 * P_S:g} mW",
        rf"\alpha_{{\rm low}} = {least:.3f}",
        f"optimum is {optimum(0.7e-3):.2f} bit",
        f"promised {rate:.2f} bit",
    )

    alphas = np.linspace(0, 0.6, 6001)
    rested = sw.solve(LINK, HARVESTER, 1.65e-3, 3)
    assert rested.p_eh == 0
    prose.says(
        rf"zero at \alpha = {alphas[form(0.4e-3, alphas).p_eh == 0].max():.3f}",
        f"is {rested.alpha:.3f}, and",
        f"{optimum(1.65e-3, 3):.2f} bit/s/Hz, against {form(1.65e-3, 0, 3).rate:.2f} bit",
    )

    widths = [AlphaSearch(step=step).numbers["width"] for step in (1, 6, 7)]
    assert widths[1] > 0.01 > widths[2]
    prose.says(
        f"seven steps. The bracket starts {2 * widths[0]:.3f} wide",
        f"divide that by 2^7 = {2 * widths[0] / widths[2]:.0f}",
        f"about {slope(0.7e-3, least, 1, 1e-6):.0f} even",
    )

    prose.takes_as_given(
        "0.7 mJ",
        r"\alpha = 0.75",
        "from 0.6",
        "Q at 0.4 mJ",
        "Q at 1.8 mJ",
        "to 1.65 mJ",
        "than 0.01",
        r"\zeta h = 10^{-3}",
        "M = 3",
        "use each for half of the block",
        "which half will be kept",
        "keeps the left half",
        r"Q = 0.48 mJ and \alpha = 0.5",
    )
    none, large = (
        2 ** raw_outcome(LINK, 1, P_S, 1, [1], [1 / (1 - rho)], [rho])[0] - 1 for rho in (0, 0.9999)
    )
    prose.says_in_words(large / none, "a larger U at most doubles the SNR")
    check_the_sensor(prose)
    prose.assert_all_checked()


def test_the_numbers_typed_in_the_cells():
    """They are typed, not solved for, so that no cell answers lab exercise 4 or 5."""
    code = catalogue.find("notebooks", "05").read_text(encoding="utf-8")
    plan = printed(0.7e-3)
    assert plan.alpha == 0
    tapped, decoded = plan.rho * plan.p_id, (1 - plan.rho) * plan.p_id
    assert f"p_id, rho = {plan.p_id:g}, {tapped:g} / {plan.p_id:g}" in code
    assert f"U = {tapped:g} mW and D = {decoded:g} mW" in code
    bar = form(0.7e-3, 0.75)
    for part in (0.75 * bar.p_eh, 0.25 * bar.rho * bar.p_id, 0.25 * (1 - bar.rho) * bar.p_id):
        assert f"n{part:.2f} mW" in code
    assert "solve_as_printed" not in code
    assert "scheme=" not in code


def test_the_three_maxima_are_of_the_kinds_named():
    at_low, on_kink, level = sw.solve(LINK, HARVESTER, [0.7e-3, 1.69e-3, 1.8e-3], [1, 3, 3]).alpha
    full = form(0.7e-3, at_low)
    assert at_low == pytest.approx(1 - (P_S - 0.7e-3) / P_C)
    assert (full.p_eh, full.rho * full.p_id) == pytest.approx((0.8, 0.8))
    assert on_kink == pytest.approx(1 - 1.69e-3 / (3 * P_S - P_C))
    assert slope(1.69e-3, on_kink, 3, -1e-7) > 0.01
    assert slope(1.69e-3, on_kink, 3, 1e-7) < -0.01
    assert slope(1.8e-3, level, 3, 1e-7) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("energy", "circuits"), [(0.4e-3, 1), (1.5e-3, 2), (1.69e-3, 3)])
def test_the_rate_is_concave_and_every_allowed_alpha_meets_the_constraints(energy, circuits):
    alphas = np.linspace(sw.alpha_low(LINK, HARVESTER, energy, circuits), 0.999, 200)
    assert (np.diff(form(energy, alphas, circuits).rate, 2) < 0).all()
    for alpha in alphas[::20]:
        plan = form(energy, alpha, circuits)
        assert outcome(plan, circuits) == pytest.approx((plan.rate, energy, LINK.power))
