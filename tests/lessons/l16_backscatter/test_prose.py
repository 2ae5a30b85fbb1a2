"""Lesson 16's numbers, and its conclusions away from its examples."""

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import backscatter
from swipt_edu.widgets import AskOrPsk, TwoLimits, TwoLoads
from tests.support.prose import Prose


def psk(factor):
    return np.sqrt(factor)[..., None] * [1, -1]


def harvests(circuit, available, factor):
    """ASK's and PSK's, from their reflections."""
    ask = np.array([0, 2 * np.sqrt(factor)])
    return [circuit(available * (1 - pair**2)).mean() for pair in (ask, psk(factor))]


def reader(explorer):
    def read(**settings):
        explorer.reset()
        explorer.set(**settings)
        return explorer.numbers

    return read


def loads(prose):
    read = reader(TwoLoads())
    prose.says(f"receives only {backscatter.budget(10, [0, 1]).available * 1e6:.0f} µW")
    prose.takes_as_given("has 20 + 150j Ω", "resistance of 12 Ω", "2|^2}{4}", "this by 4")
    prose.takes_as_given("reactance at −150 Ω")
    assert TwoLoads().numbers["first"] == 0
    prose.says("matched, at 20 − 150j Ω", "away from −150 Ω", "are −134 Ω and −166 Ω")
    ask, opposite = read(r2=0), read(r1=12, x1=-134, r2=12, x2=-166)
    prose.says(
        f"Then m = {ask['factor']:.2f}, and the mean share is {ask['share']:.2f}",
        f"Again m = {opposite['factor']:.2f}, but the mean share is {opposite['share']:.2f}",
    )
    assert ask["share"] == pytest.approx(1 - 2 * ask["factor"])
    prose.says("mean share 1 - 2m", f"at most 1/{1 / ask['factor']:.0f}")
    prose.says(rf"m \le 1/{1 / ask['factor']:.0f}")
    assert (ask["first"], ask["second"], opposite["factor"]) == pytest.approx((0, 1, 0.25))


def limits(prose):
    read = reader(TwoLimits())
    prose.takes_as_given("-22.1 dBm", "-80 dBm", "1 W at 915 MHz", "-90 dBm", "-30 dBm")
    prose.takes_as_given("16.7 µW", "9.25 m", "1 and 10 µW", "1 and 10 mW", "TR 38.848")
    prose.takes_as_given("gain of 4, so its EIRP is the legal 4 W", "study of 2023")
    prose.takes_as_given("needs -20 dBm", "m = 0.25, and the sensitivities of -20 dBm")
    prose.says(f"adds {sw.linear_to_db(1.64):.2f} dB")
    chip = -22.1 + sw.linear_to_db(1.64)
    prose.says(f"about {chip:.0f} dBm, or {sw.dbm_to_watts(chip) * 1e6:.0f} µW")
    start, keen, frugal = read(), read(reader_dbm=-90), read(tag_dbm=-30)
    assert "forward" in start["limit"]
    assert "return" in frugal["limit"]
    assert "return" in read(reader_dbm=-70)["limit"]
    assert "return" in read(factor=0.02)["limit"]
    factors = np.arange(1, 96) / 100
    best = factors[backscatter.read_range(psk(factors), 1e-5, 1e-11).distance.argmax()]
    prose.says(
        f"first, at {start['range']:.1f} m. The reader could hear the tag out to",
        f"hear the tag out to {start['back']:.1f} m",
        f"At m = {best} the two limits almost meet",
        f"the range is {read(factor=best)['range']:.1f} m",
        f"still stops at {keen['range']:.1f} m",
        f"powered out to {frugal['forward']:.1f} m",
        f"heard only out to {frugal['range']:.1f} m",
    )


def fading(prose):
    prose.takes_as_given("lowers h by 10 dB", "At 20 dB")
    near, far = backscatter.budget([5, 5 * 10**0.5], [0, 1]).returned
    for phrase in ("travels the path twice", "Fading also acts twice", "also fades twice"):
        prose.says_in_words(np.log10(near / far), phrase)
    one_way = (1 - np.sqrt(100 / 101)) / 2
    prose.says(
        f"loses {sw.linear_to_db(near / far):.0f} dB",
        f"gets {one_way:.2%} of",
        f"bistatic reader gets {backscatter.bit_error_rate(100, 'bistatic'):.1%}",
        f"monostatic reader {backscatter.bit_error_rate(100, 'monostatic'):.1%}",
    )


def circuits(prose):
    read = reader(AskOrPsk())
    prose.takes_as_given("= 100 µW", "= 0.5. It", "ceiling to 20 µW", "At 80 µW", "needs 4 µW")
    prose.takes_as_given("m = 0.25 and a turn-on power of 80 µW", "sets m = 0.25")
    prose.takes_as_given("strong input for half of the time")
    capped, late = read(ceiling_uw=20), read(turn_on_uw=80)
    ceiling = sw.Saturating(0.5, 20e-6)
    free, knee = backscatter.best_loads(100e-6, ceiling, 20e-6), ceiling.input_for(20e-6) * 1e6
    prose.says(
        f"input of {knee:.0f} µW. So PSK can reflect the other {100 - knee:.0f} µW",
        f"m can be {free.modulation_factor:.1f}",
        f"At m = 0.25, PSK harvests the full {capped['psk']:.0f} µW",
        f"ASK only {capped['ask']:.0f} µW",
        f"input is {100 * (1 - 0.25):.0f} µW, so",
        f"mean harvest is {late['ask']:.0f} µW",
    )
    assert late["psk"] == 0

    def ask_gains(**settings):
        numbers = read(**settings)
        return np.sign(round(numbers["ask"] - numbers["psk"], 9))

    assert [ask_gains(turn_on_uw=on) for on in (45, 50, 55)] == [-1, 0, 1]
    assert [ask_gains(turn_on_uw=80, factor=m) for m in (0.09, 0.1, 0.11)] == [-1, 0, 1]
    prose.says("above 50 µW", "equal at m = 0.1")
    prose.says_in_words(50 / 100, "which is half of P_a")
    hardware = sw.Threshold(0.5, 50e-6, np.array([0, 40e-6, 80e-6]))
    even, *uneven = backscatter.best_loads(100e-6, hardware, 4e-6).reflections
    assert even.sum() == pytest.approx(0, abs=1e-9)
    assert all(0 < first < 1 and second == -1 for first, second in uneven)
    for (first, _), on in zip(uneven, (40, 80), strict=True):
        output = 0.5 * (100 * (1 - first**2) - on)
        prose.says(f"harvests {output:.0f} µW, so that the mean is {output / 2:.0f} µW")


def sensor(prose):
    ours, pair = sw.BridgeSensor(), psk(0.05)
    tag = backscatter.budget(ours.distance, pair)
    assert tag.available == pytest.approx(ours.received)
    level = sw.watts_to_dbm(tag.returned)
    reach = backscatter.read_range(pair, ours.harvester.input_for(10e-6), 1e-11)
    assert reach.limited_by == "forward"
    prose.says(
        f"is {ours.distance:.0f} m from this reader, and harvests {ours.harvested * 1e6:.0f} µW",
        f"m = 0.05. While it answers, it still harvests {ours.harvester(tag.absorbed) * 1e6:.0f}",
        f"at {level:.0f} dBm, which is {level + 80:.0f} dB more",
        f"At 100 kbit/s, a report of 1,000 bits takes {1000 / 100e3 * 1e3:.0f} ms",
        f"from {ours.needed * 1e6:.1f} µW to 10 µW",
        f"from {ours.reach():.1f} m to {reach.distance:.1f} m",
    )


def test_every_number():
    prose = Prose("16")
    for section in (loads, limits, fading, circuits, sensor):
        section(prose)
    prose.assert_all_checked()
