"""Lesson 12's general claims, with other circuits, signals and links."""

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import signals
from tests.lessons.l11_inside_the_rectifier.reference import PARTS, slope, steady_state
from tests.lessons.l12_waveforms.reference import (
    PSK,
    QAM,
    efficiency,
    gaussian,
    information,
    tones,
)
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.settings import OTHER_SETTINGS

says = Prose("12").says
SMS, HSMS, HIGH_BARRIER = PARTS


def gain(count, level, envelope, diode=SMS, load=1250, source=750):
    """Of tones over a carrier, by the reference. The kit must agree."""
    settings = {"diode": diode, "load": load, "source": source}
    many, one = (efficiency(tones(n), level, envelope, **settings) for n in (count, 1))
    circuit, power = sw.Rectifier(diode, load, source), sw.dbm_to_watts(level)
    found = signals.mean_output(circuit, signals.multisine(count), power, envelope)
    assert found / circuit(power) == pytest.approx(many / one, rel=0.01)
    return many / one


@pytest.mark.parametrize("signal", [signals.multisine(3), "16QAM", "gaussian"])
def test_slow_peaks_follow_jensens_inequality(signal):
    says("peaks help if the circuit's curve is convex", "They cannot help if it is concave")
    convex, concave = sw.Threshold(0.6, 50, 1e-3), sw.Saturating(0.6, 1e-3)
    for power in (1e-3, 1.5e-3, 3e-3):
        assert signals.mean_output(convex, signal, power) > 0.6 * max(power - 1e-3, 0)
        assert signals.mean_output(concave, signal, power) < min(0.6 * power, 1e-3)


@pytest.mark.parametrize(
    ("diode", "load", "source", "knee"), [(SMS, 10_000, 5000, -9), (HSMS, 500, 200, 11)]
)
def test_slow_peaks_help_a_weak_signal_and_harm_one_at_the_knee(diode, load, source, knee):
    says("slow peaks help a weak signal, and they harm a signal whose mean power is near")
    assert gain(2, -40, "slow", diode, load, source) > 1.3
    assert gain(2, knee, "slow", diode, load, source) < 0.8


@pytest.mark.parametrize(
    ("level", "load", "source", "helps"), [(-15, 1250, 50, True), (-20, 10_000, 5000, False)]
)
def test_a_weak_signal_whose_peaks_reach_breakdown_can_gain_or_lose(level, load, source, helps):
    """The signal is on for 1/500 of the time, so its mean is far below the knee."""
    says("both effects act, and either can win")
    circuit = {"load": load, "source": source}
    steady, peak = (efficiency(tones(1), level + up, "slow", **circuit) for up in (0, 27))
    assert peak * sw.dbm_to_watts(level + 27) > 0.85 / load  # V_b²/4R_L is 1/load
    assert (peak > steady) == helps


@pytest.mark.parametrize("diode", PARTS)
def test_the_small_signal_model_holds_for_a_stiff_source_and_a_weak_input(diode):
    says("Assume also that the diode's voltage is proportional to the incoming wave")
    power = (slope(diode) / 4) ** 2 / 8  # from 1 Ω, into a load that holds no voltage back
    share = (1 / 4) ** 2 / 16  # the carrier's second term, over its first
    for count in (2, 4):
        rise = gain(count, sw.watts_to_dbm(power), "fast", diode, 10, 1) ** 0.5 - 1
        assert rise == pytest.approx(share * (np.mean(tones(count) ** 2) - 1), rel=0.1)


@pytest.mark.parametrize(("diode", "count"), [(SMS, 8), (HSMS, 3)])
def test_the_source_and_the_load_decide_whether_fast_peaks_help(diode, count):
    says("Whether peaks help depends on the source resistance and the load")
    says("The small-signal model can be wrong, even for a weak signal")
    assert (
        gain(count, -35, "fast", diode, 3000, 200) > 1 > gain(count, -35, "fast", diode, 3000, 8000)
    )
    assert (
        gain(count, -15, "fast", diode, 10_000, 500) > 1 > gain(count, -15, "fast", diode, 500, 500)
    )


@pytest.mark.parametrize(
    ("diode", "level", "load"), [(SMS, -20, 3000), (HSMS, -35, 800), (HSMS, -8, 5000)]
)
def test_what_matters_is_the_source_against_the_input_resistance(diode, level, load):
    says("below breakdown, what matters is R_g compared with the rectifier's input resistance")
    (volts,), (amps,), _ = steady_state(diode, sw.dbm_to_watts(level), load, load)
    small, matched = (gain(4, level, "fast", diode, load, k * volts / amps) for k in (0.1, 1))
    assert small > 1 > matched


@pytest.mark.parametrize("snr", [0.3, 5, 300])
def test_at_the_knee_psk_gives_the_most_energy_and_gaussian_symbols_the_most_bits(snr):
    says("PSK gives the most energy, and Gaussian symbols give the most bits")
    circuit = sw.Saturating(0.4, 6e-5)
    for name, points in (("16PSK", PSK), ("16QAM", QAM)):
        bits = information(points, snr)
        assert signals.mutual_information(name, snr) == pytest.approx(bits, abs=1e-3)
        assert bits < np.log2(1 + snr)
    shares = [1, np.minimum(abs(QAM) ** 2, 1).mean(), gaussian(1, 1)]
    found = [signals.mean_output(circuit, name, 1.5e-4) for name in ("16PSK", "16QAM", "gaussian")]
    assert found == pytest.approx(6e-5 * np.array(shares), rel=1e-3)
    assert shares == sorted(shares, reverse=True)


@pytest.mark.parametrize("points", [PSK[::4], QAM])
def test_ofdm_harvests_as_gaussian_symbols_do_only_with_many_tones(points):
    says("OFDM with many tones harvests almost as Gaussian symbols do")
    says("slow OFDM harvests more than PSK")
    symbols = np.random.default_rng(0).choice(points, 64_000)
    few, many = (np.fft.ifft(symbols.reshape(-1, n), norm="ortho").ravel() for n in (2, 64))
    for drive in (0.3, 1, 3):
        clipped = np.minimum(drive * abs(many) ** 2, 1).mean()
        assert clipped == pytest.approx(gaussian(drive, 1), rel=0.02)
    assert np.minimum(abs(few) ** 2, 1).mean() > 1.05 * gaussian(1, 1)
    weak = sw.Rectifier(HSMS, 3000, 1500)
    assert weak(1e-7 * abs(many[:2000]) ** 2).mean() > 1.5 * weak(1e-7)


@pytest.mark.parametrize("circuits", [1, 3])
def test_the_harvest_from_gaussian_symbols(circuits):
    says(r"m\left(1 - e^{-L/m}\right)", "large at the knee, and small far below it")
    link, zeta, top = OTHER_SETTINGS[1]
    powers, ceiling = -np.log((np.arange(50_000) + 0.5) / 50_000), circuits * top
    for drive, least, most in ((0.15, 0, 0.002), (1, 0.36, 0.37), (4, 0.1, 0.12)):
        mean = drive * ceiling
        summed = np.minimum(mean * powers, ceiling).mean()
        assert summed == pytest.approx(mean * (1 - np.exp(-ceiling / mean)), rel=1e-4)
        assert least < 1 - summed / min(mean, ceiling) < most
        sent = mean / (zeta * 0.4 * link.gain)
        run = sw.evaluate(
            link, sw.Saturating(zeta, top), [sent], [0.4], circuits, symbols="gaussian"
        )
        assert run.harvested / link.duration + link.decoder_power == pytest.approx(summed, rel=1e-4)


def delivered(link, zeta, ceiling, fractions, powers, splits):
    energy = 0
    for share, sent, rho in zip(fractions, powers, splits, strict=True):
        mean = zeta * rho * link.gain * sent
        if share > 0 and rho == 1:
            energy += share * min(mean, ceiling)
        elif share > 0:
            energy += share * (-mean * np.expm1(-ceiling / max(mean, 1e-30)) - link.decoder_power)
    return link.duration * energy


@pytest.mark.parametrize(("link", "zeta", "top"), OTHER_SETTINGS[1:])
def test_the_papers_schedule_falls_short_and_can_be_repaired(link, zeta, top):
    says("delivers less than it promises, if it harvests while it decodes")
    says("The repair costs rate. More circuits raise the rate again")
    circuit = sw.Saturating(zeta, top)
    for target in link.duration * top * np.array([0.3, 0.9]):
        rates = []
        for count in (1, 4):
            plan = sw.solve(link, circuit, target, count)
            phases = [plan.alpha, 1 - plan.alpha], [plan.p_eh, plan.p_id], [1, plan.rho]
            assert plan.rho > 0 and delivered(link, zeta, count * top, *phases) < target
            new = sw.best_schedule(link, circuit, target, count, symbols="gaussian")
            got = delivered(link, zeta, count * top, new.fractions, new.powers, new.splits)
            assert target * (1 - 1e-6) < got < target * 1.001
            assert new.fractions @ new.powers <= link.power * (1 + 1e-6)
            rates.append(new.rate)
        assert rates[0] < min(rates[1], convex_rate(link, zeta, top, target) - 1e-3)


@pytest.mark.parametrize(("share", "psk_wins"), [(0.3, False), (1, True)])
def test_for_the_same_energy_either_kind_of_symbol_can_carry_more(share, psk_wins):
    """The target is a share of the most that PSK can deliver while it decodes all the time."""
    says("For the same energy, either can carry more bits")
    link, top = sw.Link(1e-3, 3, 1e-4, 1e-4, decoder_power=1e-4), 6e-4
    target = share * (top - link.decoder_power)
    decoded = 1 - (target + link.decoder_power) / (0.5 * 3e-3)
    psk = information(PSK, decoded * 3e-3 / (decoded * 1e-4 + 1e-4))
    best = sw.best_schedule(link, sw.Saturating(0.5, top), target, symbols="gaussian")
    assert (psk > best.rate) == psk_wins
