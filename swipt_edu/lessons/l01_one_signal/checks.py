"""Lab 01: decibels, a legal link budget, and the rate that a harvester leaves."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from swipt_edu._base.units import db_to_linear, dbm_to_watts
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
from swipt_edu.lessons.l01_one_signal.answers import SWAPPED, TWENTY_LOG, channel_gain, split_rate
from swipt_edu.lessons.l01_one_signal.retired import RETIRED

ROUNDING = 2e-3  # by which a placement may miss each requirement
TEXTBOOK = 10 ** (0.048 / 10)  # Books round the path loss's constant, 32.448 dB, to 32.4.


def _watts_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described("a power 20 dB above one milliwatt", {"dbm": 20.0})
    yield Described("the power from which dBm are counted", {"dbm": 0.0})
    yield Described("a negative number of dBm, which is a small positive power", {"dbm": -90.0})
    for dbm in rng.uniform(-120, 40, 5):
        yield Described("the number of dBm is not a whole number", {"dbm": float(dbm)})


def _most_received(
    distance: float, frequency: float, tx_db: float, rx_db: float, power: float, eirp: float
) -> float:
    return min(power, eirp / 10 ** (tx_db / 10)) * channel_gain(distance, frequency, tx_db, rx_db)


def _legal_cases(rng: np.random.Generator) -> Iterator[Case]:
    names = ("distance", "frequency", "tx_gain_db", "rx_gain_db", "max_power", "max_eirp")
    weak = "this transmit antenna cannot reach the limit on the EIRP"
    strong = "at full power, this transmit antenna would break the limit on the EIRP"
    for words, tx_db, rx_db in (
        (weak, 3.0, 2.0),
        (strong, 9.0, 2.0),
        ("the receive antenna has a high gain, which no rule limits", 3.0, 12.0),
        ("a gain below 0 dB, which is a ratio below 1", 3.0, -3.0),
    ):
        yield Described(words, dict(zip(names, (10.0, 915e6, tx_db, rx_db, 1.0, 4.0), strict=True)))
    for words, ratio in ((weak, 2.5), (strong, 0.4)) * 2:
        tx_db, power = rng.uniform(4, 15), rng.uniform(0.1, 0.8)
        path = 10 ** rng.uniform(0.3, 3), rng.uniform(4e8, 6e9), tx_db, rng.uniform(-2, 6)
        limits = power, ratio * power * 10 ** (tx_db / 10)
        yield Described(words, dict(zip(names, path + limits, strict=True)))


def _remaining_rate(received: float, needed: float, loss_db: float, *noises: float) -> float:
    passed = 10 ** (-loss_db / 10)
    if needed > passed * received:
        return math.nan
    return split_rate(passed, received, needed / (passed * received), passed * noises[0], noises[1])


def _lossy_cases(rng: np.random.Generator) -> Iterator[Case]:
    names = ("received", "needed", "loss_db", "antenna_noise", "conversion_noise")
    both = "the splitter has a loss, and both noises count"
    for words, needed, loss_db in (
        (both, 1e-3, 1.0),
        ("the splitter loses nothing, as in the lesson", 1.5e-3, 0.0),
        ("the harvester needs nothing, but the loss remains", 0.0, 2.0),
        ("the harvester needs the whole signal, so the rate is 0", 2e-3, 0.0),
        ("the antenna delivers enough, but too little is left after the loss", 1.8e-3, 1.0),
    ):
        yield Described(words, dict(zip(names, (2e-3, needed, loss_db, 1e-5, 3e-5), strict=True)))
    for _ in range(4):
        received = 10 ** rng.uniform(-4, -2)
        noises = (10 ** rng.uniform(-6, -4) for _ in range(2))
        values = received, received * rng.uniform(0.1, 0.45), rng.uniform(0.5, 3), *noises
        yield Described(both, dict(zip(names, values, strict=True)))


def _distance(given: Given, received: float, antennas: float = 2) -> float:
    """Where `received` watts arrive, if the antenna gain counts `antennas` times."""
    gain = channel_gain(1.0, given.frequency, antennas * given.antenna_gain_db, 0.0)
    return math.sqrt(gain * given.power / received)


def _reach(scale: float = 1.0, antennas: float = 2) -> Callable[[Given], float]:
    return lambda given: _distance(given, scale * dbm_to_watts(given.wake_up_dbm), antennas)


def _share(fall: float) -> float:
    return (fall - 1) / 9


def _furthest(given: Given) -> float:
    """Both requirements are tight. With x watts to the decoder and t to the harvester, eq. 4
    gives x·(x + t) = SNR·(x·σ_A² + (x + t)·σ_cov²), a quadratic in x."""
    snr, tapped = 2**given.least_rate - 1, given.harvester_input
    half = (snr * (given.antenna_noise + given.conversion_noise) - tapped) / 2
    decoded = half + math.sqrt(half**2 + snr * tapped * given.conversion_noise)
    return _distance(given, decoded + tapped)


def _judge_placement(answer: Any, given: Given) -> Verdict:
    distance, rho = map(float, answer)
    if not (0 < distance < math.inf and 0 <= rho <= 1):
        raise ValueError("The distance must be positive, and ρ must be from 0 to 1.")
    gain = channel_gain(distance, given.frequency, given.antenna_gain_db, given.antenna_gain_db)

    def outcome(split: float, gain: float) -> tuple[float, float]:
        rate = split_rate(gain, given.power, split, given.antenna_noise, given.conversion_noise)
        return split * gain * given.power, rate

    def meets(split: float) -> tuple[bool, bool]:
        tapped, rate = outcome(split, TEXTBOOK * gain)
        allowed = 1 - ROUNDING
        return tapped >= allowed * given.harvester_input, rate >= allowed * given.least_rate

    fed, fast = meets(rho)
    far = distance >= 0.99 * _furthest(given)
    if fed and fast and far:
        return CORRECT
    if fed and fast:
        mistake = (
            "Both requirements are met, to within rounding, but the sensor could sit further away."
        )
    elif all(meets(1 - rho)) and far:
        mistake = SWAPPED
    elif fed:
        mistake = "The harvester has enough, but the rate is too low."
    elif fast:
        mistake = "The rate is high enough, but the harvester gets too little."
    else:
        mistake = "Neither requirement is met, so no split will do at this distance."
    tapped, rate = outcome(rho, gain)
    detail = (
        f"At {distance:.4g} m with ρ = {rho:.4g}:\n"
        f"the harvester gets {tapped * 1e6:.4g} µW, and needs {given.harvester_input * 1e6:g} µW\n"
        f"the rate is {rate:.4g} bit/s/Hz, and must be {given.least_rate:g} bit/s/Hz"
    )
    return Verdict("not yet", detail, mistake)


LAB = LabChecks(
    parameters=[
        Parameter("power", "transmit power P", "W", 3.0, 1.0, 4.0, 0.25),
        Parameter("frequency", "carrier frequency f_c", "Hz", 868e6, 800e6, 1000e6, 4e6),
        Parameter("antenna_gain_db", "gain of each antenna, in dB", "dB", 5.0, 4.0, 8.0, 0.5),
        Parameter("wake_up_dbm", "power that wakes the tag, in dBm", "dBm", -14, -20, -8, 1),
        Parameter("snr_drop_db", "measured fall in SNR, in dB", "dB", 5.5, 3.0, 7.0, 0.02),
        Parameter(
            "antenna_noise", "antenna noise σ_A²", "W", 10e-6, 5e-6, 15e-6, 1e-6, "exercise 6"
        ),
        Parameter(
            "conversion_noise",
            "conversion noise σ_cov²",
            "W",
            25e-6,
            20e-6,
            30e-6,
            1e-6,
            "exercise 6",
        ),
        Parameter("harvester_input", "least power into the harvester", "W", 6e-4, 5e-4, 9e-4, 2e-5),
        Parameter("least_rate", "least rate", "bit/s/Hz", 3.0, 2.0, 3.4, 0.1),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("to_watts", "path_gain", "split_rate", "reach", "conversion_share", "placement")
    ),
    exercises=[
        FunctionExercise(
            name="to_watts",
            title="From dBm to watts",
            hints=(
                "0 dBm is one milliwatt, and each 10 dB more is ten times the power.",
                "`10 ** (dbm / 10)` is the power in milliwatts. One step is left.",
            ),
            cases=_watts_cases,
            reference=dbm_to_watts,
            mistakes={
                "That is in milliwatts. The m in dBm means that 0 dBm is 1 mW.": db_to_linear,
                TWENTY_LOG: lambda dbm: dbm_to_watts(dbm / 2),
                "The factor of 1000 goes the other way: a milliwatt is a thousandth of a watt.": (
                    lambda dbm: 1e3 * db_to_linear(dbm)
                ),
            },
        ),
        FunctionExercise(
            name="most_received",
            title="The most that may arrive",
            hints=(
                "Which EIRP would the full transmit power give? Is that allowed?",
                "Use the smaller of `max_eirp` and $G_t$ times `max_power`, in place of $G_tP$ in "
                "Friis's equation. A gain of `g` dB is a ratio of `10 ** (g / 10)`.",
            ),
            cases=_legal_cases,
            reference=_most_received,
            rtol=1.5e-2,
            mistakes={
                "The limit on the EIRP is ignored. A strong antenna needs a lower power.": (
                    lambda d, f, tx, rx, p, _: _most_received(d, f, tx, rx, p, math.inf)
                ),
                "The limit on the transmit power is ignored. A weak antenna cannot reach the "
                "EIRP that is allowed.": lambda d, f, tx, rx, _, eirp: _most_received(
                    d, f, tx, rx, math.inf, eirp
                ),
                "The EIRP does not include the receive antenna.": (
                    lambda d, f, tx, rx, p, eirp: _most_received(d, f, tx + rx, 0, p, eirp)
                ),
                "The antenna gains are in dB. Turn them into ratios before you multiply.": (
                    lambda d, f, tx, rx, p, eirp: min(p * tx, eirp) * rx * channel_gain(d, f, 0, 0)
                ),
                TWENTY_LOG: lambda d, f, tx, rx, p, eirp: _most_received(
                    d, f, tx / 2, rx / 2, p, eirp
                ),
                "The square is missing. Power spreads over an area, so it falls as 1/d².": (
                    lambda d, f, tx, rx, p, eirp: (
                        _most_received(d, f, tx, rx, p, eirp) / channel_gain(d, f, 0, 0) ** 0.5
                    )
                ),
            },
        ),
        FunctionExercise(
            name="remaining_rate",
            title="A splitter with a loss",
            hints=(
                "How much signal is left after the loss? What is the least split that feeds the "
                "harvester from that? Then follow each noise to the decoder.",
                r"The loss passes the share `t = 10 ** (-loss_db / 10)`, so $\rho$ is `needed / "
                r"(t * received)`. The decoder gets $t(1-\rho)$ of the signal and of the antenna "
                "noise, and all of the conversion noise.",
            ),
            cases=_lossy_cases,
            reference=_remaining_rate,
            atol=1e-9,
            mistakes={
                "The loss is left out.": lambda y, q, _, a, c: _remaining_rate(y, q, 0, a, c),
                "A loss makes the signal weaker, so its ratio is below 1.": (
                    lambda y, q, db, a, c: _remaining_rate(y, q, -db, a, c)
                ),
                TWENTY_LOG: lambda y, q, db, a, c: _remaining_rate(y, q, db / 2, a, c),
                "The antenna noise passes through the loss too.": (
                    lambda y, q, db, a, c: _remaining_rate(y, q, db, a * 10 ** (db / 10), c)
                ),
                "The loss weakens the harvester's branch too, so the split must be larger.": (
                    lambda y, q, db, a, c: _remaining_rate(y, q * 10 ** (-db / 10), db, a, c)
                ),
                "That is the natural logarithm. Bits need base 2.": (
                    lambda y, q, db, a, c: _remaining_rate(y, q, db, a, c) * math.log(2)
                ),
            },
        ),
        NumberExercise(
            name="reach",
            title="How far will it wake up?",
            hints=(
                "Which gain $h$ leaves exactly the wake-up power? Work in watts.",
                "The gain falls as $1/d^2$. Find the received power at 1 m, divide it by the "
                "wake-up power in watts, and take the square root.",
            ),
            reference=_reach(),
            rtol=1e-2,
            mistakes={
                "Milliwatts were taken for watts: 0 dBm is 1 mW, not 1 W.": _reach(scale=1e3),
                "Only one antenna's gain is counted. There is one at each end.": _reach(antennas=1),
                "The antenna gains are left out.": _reach(antennas=0),
                "The square root is missing. Power falls as 1/d².": lambda g: _reach()(g) ** 2,
            },
        ),
        NumberExercise(
            name="conversion_share",
            title="Is the splitter broken?",
            hints=(
                "Write the decoder's SNR at both splits, and divide one by the other. "
                "$hP$ cancels.",
                r"Let the total noise be 1, so that $\sigma_{\rm cov}^2 = u$ and "
                r"$\sigma_A^2 = 1 - u$. The split divides the SNR by $(1 - u) + u/(1 - \rho)$. Set "
                "that equal to the measured fall, as a ratio.",
            ),
            reference=lambda g: _share(db_to_linear(g.snr_drop_db)),
            mistakes={
                "The fall is in dB. Turn it into a ratio first.": lambda g: _share(g.snr_drop_db),
                TWENTY_LOG: lambda g: _share(db_to_linear(g.snr_drop_db / 2)),
                "That is the antenna noise's share.": (
                    lambda g: 1 - _share(db_to_linear(g.snr_drop_db))
                ),
                "That is its share at the decoder, after the split. Find its share at ρ = 0.": (
                    lambda g: 10 * _share(db_to_linear(g.snr_drop_db)) / db_to_linear(g.snr_drop_db)
                ),
                SWAPPED: lambda g: 9 * (db_to_linear(g.snr_drop_db) - 1),
            },
        ),
        DesignExercise(
            name="placement",
            title="Place the sensor",
            hints=(
                "At a given distance, what is the least ρ that feeds the harvester? Is there any "
                "reason to use more?",
                "Make a fine array of distances. For each, find $hP$, set ρ to the harvester's "
                "need over $hP$, and work out the rate. Keep the furthest distance at which ρ is "
                "at most 1 and the rate is high enough.",
            ),
            judge=_judge_placement,
            form="a pair, (distance, rho)",
        ),
    ],
)
