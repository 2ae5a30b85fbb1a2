"""Each general claim of lesson 15, away from its example."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize

import swipt_edu as sw
from swipt_edu import networks
from tests.lessons.l15_networks.reference import best_joint, best_share, divide, factors, harvest
from tests.support.mimo import gaussian
from tests.support.prose import Prose

says = Prose("15").says
other_users = pytest.mark.parametrize(
    "snrs", [np.sort(10 ** np.random.default_rng(n).uniform(-0.5, 2, n)) for n in (2, 3, 4, 5)]
)


@pytest.mark.parametrize("circuit", [sw.Linear(0.3), sw.Threshold(0.7, 1e-4, 2e-5)])
def test_a_users_rate_follows_from_its_energy(circuit):
    says(r"R_i = \tau_i\log_2\left(1 + \gamma_i\frac{\tau_0}{\tau_i}\right)")
    says(r"\gamma_i = \frac{f(h_iP)\,h'_i}{\sigma^2}", "The result holds for any circuit")
    down, up, noise, seconds = np.array([4e-4, 3e-5]), np.array([1e-5, 7e-5]), 3e-11, 0.2
    best = networks.harvest_then_transmit(circuit(3 * down) * up / noise)
    charging, *slots = seconds * best.shares
    sent = circuit(3 * down) * charging / slots
    assert best.rates == pytest.approx(slots * np.log2(1 + sent * up / noise) / seconds)


@other_users
def test_the_shares_for_the_largest_sum(snrs):
    says(r"z\ln z - z + 1 = A", r"\tau_0 = \frac{z - 1}{A + z - 1}", "sends at the same SNR, z - 1")
    says(r"the largest sum makes their rates proportional to \gamma_i")
    (shares, rates), total = divide(snrs), snrs.sum()
    z = brentq(lambda z: z * np.log(z) - z + 1 - total, 1, 1e4)
    assert shares == pytest.approx(np.r_[z - 1, snrs] / (total + z - 1), abs=1e-4)
    assert snrs * shares[0] / shares[1:] == pytest.approx(z - 1, rel=5e-3)
    assert rates / rates.sum() == pytest.approx(snrs / total, abs=1e-4)


@other_users
def test_the_common_rate(snrs):
    says("the shares that maximise the smallest rate give all users the same rate")
    says("the longest slot to the weakest user. It lowers the sum, unless the users are equal.")
    shares, common = divide(snrs, "common")
    assert np.ptp(common) < 1e-6
    assert np.all(np.diff(shares[1:]) < 0)
    assert common.sum() < divide(snrs)[1].sum() - 1e-4
    equal = np.full_like(snrs, snrs[0])
    assert divide(equal, "common")[1].sum() == pytest.approx(divide(equal)[1].sum())


def test_a_user_that_harvests_nothing_makes_the_common_rate_zero():
    says(r"If any \gamma_i is 0, the common rate is 0.")
    assert divide(np.array([30, 0, 4]), "common")[1].min() == 0
    assert networks.harvest_then_transmit([30, 0, 4], "common").rates == pytest.approx([0] * 3)


@pytest.mark.parametrize(
    ("circuit", "distances", "crossings"),
    [("linear", [2, 3], 2), ("linear", [7, 13], 2), ("ceiling", [3, 6], 1)],
)
def test_the_path_counts_twice_unless_the_circuit_is_saturated(circuit, distances, crossings):
    says("With a linear circuit, a user's SNR factor includes the path's gain twice")
    says("A saturated user loses only on the uplink.")
    near, far = divide(factors(distances, circuit))[1]
    assert near / far == pytest.approx((distances[1] / distances[0]) ** (2 * crossings), rel=1e-3)


@pytest.mark.parametrize("distances", [[3, 8], [6, 13]])
def test_a_ceiling_on_the_near_user_raises_the_far_users_rate(distances):
    says("The far user is below the ceiling, and now gets more of the time.")
    assert harvest(distances[1], "ceiling") == harvest(distances[1])
    linear, capped = (divide(factors(distances, name))[1] for name in ("linear", "ceiling"))
    assert list(capped > linear) == [False, True]


@pytest.mark.parametrize(("slope", "ceiling", "on"), [(0.3, 1, 0.2), (0.9, 0.4, 2), (0.6, 5, 0.05)])
def test_when_a_second_circuit_helps(slope, ceiling, on):
    says(r"a second circuit helps only if the input is more than P_\mathrm{on} above the knee")
    says("With less input, it lowers a working user's harvest, and can switch that user off.")
    says("More circuits can help a saturated user. If they have a turn-on power, they can switch")
    knee = on + ceiling / slope
    inputs = np.geomspace(1.01 * on, 5 * knee, 500)
    one, two = (count * np.clip(slope * (inputs / count - on), 0, ceiling) for count in (1, 2))
    assert np.all(np.sign(two - one) == np.sign(inputs - knee - on))
    assert one[0] > two[0] == 0


@pytest.mark.parametrize(("first", "second"), [(0.5, 3), (40, 2), (20, 300)])
def test_the_end_to_end_snr_of_a_simulated_relay(first, second):
    says(r"\frac{s_1s_2}{s_1 + s_2 + 1}", "This is less than the smaller of the two")
    symbols, at_relay, at_destination = gaussian(np.random.default_rng(0), 3, 100_000)
    heard = first**0.5 * symbols + at_relay
    arrived = second**0.5 * heard / heard.std() + at_destination
    signal = np.vdot(symbols, arrived) / np.vdot(symbols, symbols) * symbols
    snr = signal.var() / (arrived - signal).var()
    assert snr == pytest.approx(first * second / (first + second + 1), rel=0.02)
    assert snr < min(first, second)


@pytest.mark.parametrize(
    ("circuit", "rate", "winner"),
    [
        *[("linear", 1, "rho"), ("linear", 3.5, "rho"), ("linear", 6, "alpha")],
        *[("ceiling", 1, "rho"), ("ceiling", 3.5, "alpha")],
    ],
)
def test_the_better_scheme_depends_on_the_rate_and_the_circuit(circuit, rate, winner):
    says("The better scheme depends on the rate and on the circuit.")
    assert max(("alpha", "rho"), key=lambda name: best_share(circuit, name, rate)) == winner


@pytest.mark.parametrize("circuit", ["linear", "ceiling"])
def test_at_a_low_rate_a_second_phase_adds_nothing(circuit):
    says("At R = 1, power splitting alone is best with either circuit.")
    throughput, alpha, _ = best_joint(circuit, rate=1)
    assert alpha == 0
    assert throughput > best_share(circuit, "alpha", 1)[0]


@pytest.mark.parametrize("distances", [[3, 6], [5, 10], [4, 9]])
def test_with_its_electronics_the_far_sensor_loses_mainly_on_the_downlink(distances):
    says("Most of the energy now runs the electronics", "loses mainly on the downlink")
    sensors = sw.BridgeSensor(distances)
    per_watt = 4 * sensors.link.gain / 1e-11

    def rates(radiated):
        slots = sensors.harvested / (radiated + 10e-3)
        return slots * np.log2(1 + radiated * per_watt) / (1 + slots.sum())

    radiated = np.exp(minimize(lambda logs: -rates(np.exp(logs)).sum(), [-6, -6], tol=1e-10).x)
    assert radiated.max() < 2e-3
    near, far = rates(radiated)
    assert 1 < near / far / (sensors.harvested[0] / sensors.harvested[1]) < 1.3
