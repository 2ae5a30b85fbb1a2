"""Lab 15: wireless-powered networks."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu._base.roots import bisect
from swipt_edu.checks.exercises import (
    Case,
    Described,
    DesignExercise,
    FunctionExercise,
    LabChecks,
    NumberExercise,
)
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.checks.verdict import CORRECT, Verdict
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.lessons.l15_networks.lab_formulas import (
    NO_CEILING,
    RELAY_SLIPS,
    ROUNDING,
    SCHEMES,
    SHARE_ERROR,
    relay_snr,
    slot_rate,
    sum_shares,
)
from swipt_edu.lessons.l15_networks.retired import RETIRED
from swipt_edu.networks import harvest_then_transmit, relay_throughput

SHORTFALL = 0.01
RELAY_EFFICIENCY, RELAY_NOISE, RELAY_RATE = 0.8, 0.01, 3
NEAREST, POWER, NOISE = 4.0, 3.0, 1e-11  # m, W, W
USER_CIRCUIT = Threshold(0.5, 40e-6, 10e-6)


def _paid_rates(
    shares: Floats, harvested: Floats, uplinks: Floats, noise: float, circuit_power: Real
) -> Floats:
    radiated = np.maximum(harvested * shares[0] - circuit_power * shares[1:], 0)
    return slot_rate(radiated * uplinks / noise, 1, shares[1:])


def _paid_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, shares, harvested, used in (
        ("both users can pay for their electronics", [0.7, 0.2, 0.1], [60, 25], 100e-6),
        ("the electronics consume nothing", [0.25, 0.15, 0.2, 0.4], [90, 40, 10], 0.0),
        (
            "the second user cannot pay for its slot, so its rate is 0",
            [0.6, 0.1, 0.3],
            [50, 9],
            4e-5,
        ),
    ):
        scales = rng.uniform(0.9, 1.1, (2, len(harvested)))
        powers, uplinks = (harvested * scales).round(1) * [[1e-6], [5e-7]]
        case = {"shares": np.array(shares), "harvested": powers, "uplinks": uplinks}
        yield Described(words, case | {"noise": 1e-11, "circuit_power": used})


def _least_charging(snrs: Floats, total: float, end: float = 0) -> float:
    """Where the sum rate meets `total`, between its maximum and that end of the block."""

    def is_enough(charging: Floats) -> Any:
        return slot_rate(snrs.sum(), charging, 1 - charging) >= total

    return float(bisect(is_enough, sum_shares(snrs)[0], end, 50)[0])


def _charging_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, snrs, part in (
        ("a near user and a far one", [60, 20], 0.7),
        ("one user", [4], 0.5),
        ("the total is just below the largest sum", [300, 100, 200], 0.98),
        ("the users are weak, and one harvests nothing", [0.2, 0, 0.1], 0.9),
    ):
        factors = snrs * rng.uniform(0.9, 1.1, len(snrs)).round(2)
        most = float(harvest_then_transmit(factors).rates.sum())
        yield Described(words, {"snrs": factors, "total": round(part * most, 3)})


def _common_rate(snrs: Floats, charging: float, time: float | None = None) -> float:
    """The users share `time`, which is the rest of the block unless it is given."""
    from scipy.optimize import brentq

    def slot(rate: float, snr: float) -> float:
        def surplus(slot: float) -> float:
            return float(slot_rate(snr, charging, slot)) - rate

        return float(brentq(surplus, 0, 2)) if surplus(2) > 0 else 2.0

    if not snrs.all():
        return 0.0
    left = 1 - charging if time is None else time
    return float(brentq(lambda rate: left - sum(slot(rate, snr) for snr in snrs), 0, 30, rtol=1e-7))


def _common_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, snrs, charging in (
        ("a near user and a far one", [150, 10], 0.2),
        ("one user", [6], 0.7),
        ("four users, in no order", [30, 4, 900, 12], 0.6),
        ("one user is so weak that a longer slot hardly helps it", [0.3, 50], 0.35),
        ("the users are strong, and the rate is above 5 bit/s/Hz", [4e5, 1e5], 0.25),
        ("one user harvests nothing", [40, 0, 8], 0.5),
    ):
        scale = rng.uniform(0.9, 1.1, len(snrs) + 1).round(2)
        yield Described(words, {"snrs": snrs * scale[1:], "charging": charging * float(scale[0])})


def _known_throughput(
    scheme: str,
    h: float,
    second_gain: float,
    power: float,
    antenna_noise: float,
    conversion_noise: float,
    circuit: Threshold,
    *,
    snr: Callable[..., Real] = relay_snr,
) -> float:
    shares = np.linspace(0, 1, 4001)[1:-1]
    snrs = snr(scheme, shares, h, second_gain, power, antenna_noise, conversion_noise, circuit)
    forwarding = (1 - shares) / 2 if scheme == "time_switching" else 1 / 2
    return float(np.max(forwarding * np.log2(1 + snrs)))


def _block_cases(rng: np.random.Generator) -> Iterator[Case]:
    switching, splitting = SCHEMES
    for words, scheme, h, second_gain in (
        ("time switching, between turn-on and the knee", switching, 0.25, 0.6),
        ("power splitting, between turn-on and the knee", splitting, 0.3, 1.5),
        ("time switching, at the ceiling", switching, 1.2, 0.4),
        ("power splitting, where the best split just reaches the ceiling", splitting, 1.2, 0.7),
        ("power splitting, where most splits leave the circuit off", splitting, 0.08, 3.0),
        ("the circuit is off at every share, so the answer is 0", switching, 0.03, 1.0),
    ):
        scale = rng.uniform(0.9, 1.1, 3).round(2).tolist()
        case = {"scheme": scheme, "h": h * scale[0], "second_gain": second_gain * scale[1]}
        case |= {"power": 2.0, "antenna_noise": 0.03, "conversion_noise": 0.02}
        yield Described(words, case | {"circuit": Threshold(0.7 * scale[2], 0.5, 0.1)})


@lru_cache(maxsize=64)
def _best_throughputs(saturation: float, turn_on: float, snr: float) -> tuple[float, ...]:
    """The end-to-end SNR rises with h, so each share has a least h that reaches `snr`."""
    circuit = Threshold(RELAY_EFFICIENCY, saturation, turn_on)
    shares = np.linspace(0.001, 0.999, 999)

    def is_lost(h: Floats, scheme: str) -> Any:
        return relay_snr(scheme, shares, h, 1, 1, RELAY_NOISE, RELAY_NOISE, circuit) < snr

    def best(scheme: str, forwarding: Real) -> float:
        least = bisect(is_lost, 0 * shares, 0 * shares + 30, 22, scheme)[1]
        return float(np.max((least < 30) * np.exp(-least) * RELAY_RATE * forwarding))

    return best("time_switching", (1 - shares) / 2), best("power_splitting", 1 / 2)


def _throughputs(given: Given, snr: float = 2**RELAY_RATE - 1) -> tuple[float, ...]:
    return _best_throughputs(given.saturation, given.turn_on, snr)


def _with_both_hops_fading(given: Given) -> list[float]:
    circuit = Threshold(RELAY_EFFICIENCY, given.saturation, given.turn_on)
    shares = np.linspace(0, 1, 101)
    return [float(np.max(relay_throughput(circuit, shares, scheme))) for scheme in SCHEMES]


def _best_sum(snrs: Floats, least_rate: float) -> float:
    """For each τ_0, users share one SNR, but none has a shorter slot than `least_rate` needs."""
    charging = np.linspace(0.005, 0.995, 199)[:, None]
    energies = snrs * charging
    none = 0 * energies
    least = bisect(lambda slot: slot_rate(snrs, charging, slot) < least_rate, none, none + 1, 25)[1]

    def fits(scale: Floats) -> Any:
        return np.maximum(least, scale * energies).sum(axis=1, keepdims=True) <= 1 - charging

    scale = bisect(fits, 0 * charging, 1 / energies.sum(axis=1, keepdims=True), 25)[0]
    sums = slot_rate(snrs, charging, np.maximum(least, scale * energies)).sum(axis=1, keepdims=True)
    return float(sums[fits(scale)].max())


def _judge_design(answer: Any, given: Given) -> Verdict:
    charging, near, middle, far = shares = np.asarray(answer, dtype=float).ravel()
    if not (np.isfinite(shares).all() and shares.min() >= 0):
        return Verdict("not yet", "", "Every share must be a number, and none may be negative.")
    if shares.sum() > 1 + SHARE_ERROR:
        slip = "The shares, with τ_0, must fit into one block."
        return Verdict("not yet", f"They add up to {shares.sum():.4g}.", slip)
    gains = 1e-3 / np.array([NEAREST, given.middle, given.far]) ** 2
    snrs = USER_CIRCUIT(gains * POWER) * gains / NOISE
    rates = slot_rate(snrs, charging, np.array([near, middle, far]))
    if (short := np.flatnonzero(rates < given.least_rate * (1 - SHORTFALL))).size:
        slip = " ".join(f"User {index + 1} gets less than the least rate." for index in short)
        if np.allclose(shares, sum_shares(snrs), atol=SHARE_ERROR):
            slip = "Those shares give the largest sum, but they leave the far user too little."
    elif rates.sum() < _best_sum(snrs, given.least_rate) * (1 - SHORTFALL):
        slip = "Every user has enough, but a larger sum is possible."
        if np.ptp(rates) < 2 * SHORTFALL * rates.max():
            slip = "That is a common rate. Users need not be equal, so a larger sum is possible."
    else:
        return CORRECT
    listed = ", ".join(f"{rate:.3f}" for rate in rates)
    return Verdict("not yet", f"The rates are {listed} bit/s/Hz: {rates.sum():.3f} in all.", slip)


LAB = LabChecks(
    parameters=[
        Parameter(
            "saturation", "relay's ceiling P_s", "W", 0.16, 0.154, 0.166, 0.002, "exercise 5"
        ),
        Parameter("turn_on", "relay's turn-on power", "W", 0.15, 0.1, 0.2, 0.01, "exercise 5"),
        Parameter("middle", "distance of user 2", "m", 7.0, 6.0, 8.0, 0.25, "exercise 6"),
        Parameter("far", "distance of user 3", "m", 11.0, 10.0, 11.5, 0.25, "exercise 6"),
        Parameter("least_rate", "least rate", "bit/s/Hz", 0.6, 0.5, 0.7, 0.02, "exercise 6"),
    ],
    exercises=[
        FunctionExercise(
            name="paid_rates",
            title="Users who pay for their electronics",
            hints=(
                "Account for one user's energy in a block of 1 s. What comes in, what do the "
                "electronics take, and over how long is the rest radiated?",
                "A user radiates `harvested * shares[0] / slots - circuit_power`, or nothing if "
                "that is negative. The SNR is that power times the uplink gain, over the noise.",
            ),
            cases=_paid_cases,
            reference=_paid_rates,
            rtol=ROUNDING,
            atol=1e-6,
            mistakes={
                "The electronics are left out.": lambda t, f, g, noise, _: _paid_rates(
                    t, f, g, noise, 0
                ),
                "The electronics consume power only in the user's own slot.": (
                    lambda t, f, g, noise, used: _paid_rates(t, f, g, noise, used / t[1:])
                ),
                "The electronics consume nothing while the user harvests.": (
                    lambda t, f, g, noise, used: _paid_rates(t, f - used, g, noise, 0)
                ),
                "A user harvests only for the share τ_0.": (
                    lambda t, f, g, noise, used: _paid_rates(t, f / t[0], g, noise, used)
                ),
                "That is the rate during the slot. Multiply it by τ_i.": (
                    lambda t, f, g, noise, used: _paid_rates(t, f, g, noise, used) / t[1:]
                ),
            },
        ),
        FunctionExercise(
            name="least_charging",
            title="The least charging that carries the traffic",
            hints=(
                "At any $\\tau_0$, the sum is largest when all users send at the same SNR. They "
                "then act as one user. What is that user's SNR factor?",
                "That sum rises with $\\tau_0$ and then falls, so it meets `total` twice. Find "
                "its maximum first, and then search between 0 and that point.",
            ),
            cases=_charging_cases,
            reference=_least_charging,
            rtol=ROUNDING,
            mistakes={
                "That share also gives the total, but a smaller one does too.": (
                    partial(_least_charging, end=1)
                ),
                "That share gives the largest sum. Less charging is enough here.": (
                    lambda snrs, _: sum_shares(snrs)[0]
                ),
                "That lets only the strongest user send. The others have energy too.": (
                    lambda snrs, total: _least_charging(snrs.max(keepdims=True), total)
                ),
                "That takes the total to be in nats. Use log2.": (
                    lambda snrs, total: _least_charging(snrs, total / np.log(2))
                ),
            },
        ),
        FunctionExercise(
            name="common_rate",
            title="The common rate, for a given charging share",
            hints=(
                "Turn the question around. For a trial rate, how long a slot does each user "
                "need? Do those slots fit into $1 - \\tau_0$?",
                "Use one root search inside another. The inner one finds a user's slot, between "
                "almost 0 and 1; if even 1 is too short, return 1. The outer one finds the rate at "
                "which the slots add up to $1 - \\tau_0$.",
            ),
            cases=_common_cases,
            reference=_common_rate,
            rtol=ROUNDING,
            atol=1e-4,
            mistakes={
                "That gives every user an equal slot. A weaker user needs a longer one.": (
                    lambda snrs, t: slot_rate(snrs.min(), t, (1 - t) / snrs.size)
                ),
                "That gives the weakest user all the sending time. The others need slots too.": (
                    lambda snrs, t: slot_rate(snrs.min(), t, 1 - t)
                ),
                "The slots must fit into 1 − τ_0, and not into the whole block.": (
                    partial(_common_rate, time=1)
                ),
                "That is the sum over the users. Give the rate of one.": (
                    lambda snrs, t: snrs.size * _common_rate(snrs, t)
                ),
                "That chooses the best τ_0. Here `charging` fixes it.": (
                    lambda snrs, _: harvest_then_transmit(snrs, "common").rates[0]
                ),
                "That is in nats. Use log2.": lambda *case: np.log(2) * _common_rate(*case),
                "A user who harvests nothing still counts, and its rate is 0.": (
                    lambda snrs, t: _common_rate(snrs[snrs > 0], t)
                ),
            },
        ),
        FunctionExercise(
            name="known_throughput",
            title="A relay that knows its block",
            hints=(
                "Start with one share. What is the relay's power, and what is the end-to-end SNR? "
                "Which rate does that SNR allow, and for how long does the relay forward?",
                "One share gives the forwarding time, times $\\log_2(1 + \\text{SNR})$. Compute "
                "that for a whole array of shares at once, and return the largest.",
            ),
            cases=_block_cases,
            reference=_known_throughput,
            rtol=ROUNDING,
            atol=1e-6,
            may_use=["harvester"],
            mistakes={
                **{
                    words: partial(_known_throughput, snr=slip)
                    for words, slip in RELAY_SLIPS.items()
                },
                "The relay listens and forwards in turn, so a factor of 1/2 is missing.": (
                    lambda *case: 2 * _known_throughput(*case)
                ),
                "That is in nats. Use log2.": lambda *case: np.log(2) * _known_throughput(*case),
            },
        ),
        NumberExercise(
            name="throughputs",
            title="The better scheme, with a steady second hop",
            hints=(
                "For one share, the end-to-end SNR rises with $h$. So a block arrives exactly "
                "when $h$ is above some least value. How likely is that?",
                "Find the $h$ that gives an SNR of 7. The block arrives with probability $e^{-h}$. "
                "If even $h = 30$ is too weak, count the throughput as 0. Repeat for each share.",
            ),
            reference=_throughputs,
            rtol=SHORTFALL,
            mistakes={
                "The two are swapped: time switching comes first.": (
                    lambda given: _throughputs(given)[::-1]
                ),
                "The relay listens and forwards in turn, so a factor of 1/2 is missing.": (
                    lambda given: 2 * np.array(_throughputs(given))
                ),
                "With power splitting, the relay forwards for only half of the block.": (
                    lambda given: np.multiply(_throughputs(given), [1, 2])
                ),
                "That lets the second hop fade too, as the kit does. Here it is steady.": (
                    _with_both_hops_fading
                ),
                "The ceiling is left out.": (
                    lambda given: _best_throughputs(NO_CEILING, given.turn_on, 2**RELAY_RATE - 1)
                ),
                "The turn-on power is left out.": (
                    lambda given: _best_throughputs(given.saturation, 0, 2**RELAY_RATE - 1)
                ),
                "A block needs an SNR of 2^R − 1. That uses 2^R.": (
                    lambda given: _throughputs(given, 2**RELAY_RATE)
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="Enough for every user",
            hints=(
                "Neither of the kit's goals is the answer. The largest sum leaves the far "
                "user too little, and a common rate gives it more than it needs.",
                'Give `minimize(..., method="SLSQP")` the negative of the sum of the '
                "users' rates. Add the constraints that the shares add up to 1, and that each rate "
                "less the least rate is at least 0. Bound each share between 0.001 and 1.",
            ),
            judge=_judge_design,
            form="four shares, (τ_0, τ_1, τ_2, τ_3)",
        ),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("user_rates", "sum_shares", "common_rate", "relay_snr", "throughputs", "design")
    ),
)
