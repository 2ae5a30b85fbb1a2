import re

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu import catalogue
from swipt_edu.lessons.l00_start_here.pictures import bridge
from swipt_edu.lessons.l00_start_here.send_picture import BITS, STORE, send
from tests.support.prose import Prose


def explorer(prose, link, harvester):
    full = harvester.saturation - link.decoder_power
    assert sw.solve(link, harvester, full).alpha == 0 < sw.solve(link, harvester, full * 1.01).alpha
    two, three = sw.solve(link, harvester, 1.5e-3, circuits=[2, 3]).rate
    prose.says(
        f"averages {link.power:g} W",
        f"past {full * 1e3:.2f} mJ",
        f"most {harvester.saturation * 1e3:g} mW",
        f"consumes {link.decoder_power * 1e3:g} mW",
        f"Two circuits are enough, and the rate is then {two:.2f} bit",
        f"lifts that to {three:.2f} bit",
    )
    assert sw.circuits_needed(link, harvester, 1.5e-3) == 2
    prose.takes_as_given("Q to 1.5 mJ", "so 0.7 mJ", "Q = 0.7 mJ")
    best = sw.solve(link, harvester, 0.7e-3)
    assert best.alpha > 0 and best.p_eh < best.p_id
    assert best.p_eh * link.gain == pytest.approx(harvester.saturation)
    prose.says(f"sends only {best.p_eh:.1f} W")


def picture(prose, link, harvester):
    received = link.gain * link.power
    three, one = (send(bridge(), 0.8, circuits) for circuits in (3, 1))
    assert np.array_equal(three[0], one[0])
    knee = harvester.saturation / received
    at_knee = send(bridge(), knee, 1)[1]
    assert at_knee.harvested == pytest.approx(one[1].harvested)
    assert at_knee.errors < one[1].errors
    prose.says(
        f"gets {received * 1e3:g} mW",
        f"at least {link.decoder_power / received:g} to run",
        f"from {three[1].harvested * 1e3:.2f} mJ to {one[1].harvested * 1e3:.2f} mJ",
        f"split above {knee:g}",
    )
    prose.takes_as_given("rho to 0.8")
    wrong = [send(bridge(), 0.2, 3, name)[1].bit_error_rate for name in BITS]
    assert np.all(np.diff(wrong) > 0)


def sensor(prose, link, _):
    real = sw.BridgeSensor()

    def sent(split):
        options = {"store": STORE, "voltage": STORE.on_voltage, "modulation": "8PSK", "rng": 0}
        return sw.simulate(real.link, real.harvester, real.eirp, split, length=10**5, **options)

    assert sent(0.48).harvested < 0 < sent(0.52).harvested
    assert sent(0.99).lost == sent(0.99).errors == 0
    least = real.harvester.input_for(real.decoder_power) / real.received
    efficiency = real.decoder_power / (least * real.received)
    prose.says(f"split of about {least:.1f}", f"converts only about {efficiency:.0%}")
    prose.takes_as_given("split of 0.99")
    prose.says(
        f"is {real.distance:g} m",
        f"only {real.received * 1e6:.0f} µW",
        f"had {link.gain * link.power * 1e3:g} mW",
        f"consumes {real.decoder_power * 1e6:g} µW",
    )


def paths(prose, *_):
    for lessons in re.findall(r"\| (01(?:, \d\d)+) \|", prose.text):
        prose.says(f"{lessons} | {4 * len(lessons.split(','))}")  # hours for a lesson with its lab


def test_numbers_in_the_prose():
    prose = Prose("00")
    for section in (picture, explorer, sensor, paths):
        section(prose, *sw.paper_setting())
    prose.assert_all_checked()


def test_it_links_to_every_other_lesson_by_its_title():
    text = catalogue.find("notebooks", "00").read_text("utf-8")
    for lesson in catalogue.LESSONS[1:]:
        assert f"[{lesson.number} · {lesson.title}]({lesson.name}.ipynb)" in text
    assert len(catalogue.LESSONS) == 17
    Prose("00").says("has seventeen lessons")
