"""Lab 02: the linear harvester, and the schemes that keep the transmit power fixed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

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
from swipt_edu.lessons.l02_linear_harvester.answers import (
    NO_BILL,
    NO_DURATION,
    NO_EFFICIENCY,
    NOISE_NOT_SPLIT,
    RTOL,
    SWAPPED,
    ZETA_IN_SNR,
    Pair,
    block_rate,
    hardware,
)
from swipt_edu.lessons.l02_linear_harvester.retired import RETIRED

ROUNDING = 5e-4  # by which a design may miss its energy


def _ranges(received: float, zeta: float, bill: float, target: float) -> Pair:
    return math.sqrt(zeta * received / (target + bill)), math.sqrt(zeta * received / target)


def _range_cases(rng: np.random.Generator) -> Iterator[Case]:
    bridge = {"received": 4.46e-3, "efficiency": 0.63, "decoder_power": 50e-6, "target": 21.6e-6}
    yield Described("the sensor in the bridge", bridge)
    for words, ratio in (("less", 0.3), ("more", 4)):
        target = rng.uniform(1e-5, 1e-4)
        link = {"received": rng.uniform(2e-3, 9e-3), "efficiency": rng.uniform(0.4, 0.8)}
        needs = {"decoder_power": ratio * target, "target": target}
        yield Described(f"the decoder consumes {words} than the target", link | needs)


def _net(alpha: float, rho: float, received: float, zeta: float, bill: float, time: float) -> float:
    return time * (zeta * received * (alpha + (1 - alpha) * rho) - (1 - alpha) * bill)


def _net_cases(rng: np.random.Generator) -> Iterator[Case]:
    typical = {"received": 2e-3, "efficiency": 0.6, "decoder_power": 2e-4, "duration": 2.0}
    both = "the block has both phases, and the second is split"
    yield Described(both, {"alpha": 0.25, "rho": 0.8} | typical)
    for words, alpha, rho in (
        ("nothing is harvested, so the net energy is negative", 0, 0),
        ("the decoder is never on", 1, 0.3),
        ("the decoder is always on", 0, 0.6),
        *((both, first, split) for first, split in rng.uniform(0.3, 0.95, (4, 2))),
    ):
        yield Described(words, {"alpha": float(alpha), "rho": float(rho)} | hardware(rng))


def _spare_power(
    rate: float, received: float, zeta: float, bill: float, antenna: float, conversion: float
) -> Pair:
    snr = 2**rate - 1
    rho = 1 - snr * conversion / (received - snr * antenna)
    alpha = 1 - rate / block_rate(0, 0, received, antenna, conversion)
    return _net(0, rho, received, zeta, bill, 1), _net(alpha, 0, received, zeta, bill, 1)


def _receiver(rng: np.random.Generator, snr: float, cost: float) -> Case:
    """The SNR is that of the whole signal, and the decoder consumes `cost` times the supply."""
    received, efficiency = 10 ** rng.uniform(-3.5, -2), rng.uniform(0.4, 0.8)
    at_antenna = rng.uniform(0.15, 0.3)
    return {
        "received": received,
        "efficiency": efficiency,
        "decoder_power": cost * efficiency * received,
        "antenna_noise": at_antenna * received / snr,
        "conversion_noise": (1 - at_antenna) * received / snr,
    }


def _spare_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, rate, snr, cost in (
        ("the SNR is high, and splitting gives more", 3.0, 50, 0.15),
        ("the rate is low, and switching gives more", 0.2, 50, 0.3),
        ("the decoder needs no power", 2.0, 20, 0.0),
        ("the rate is so high that both net powers are negative", 3.9, 15, 0.3),
    ):
        yield Described(words, {"rate": rate} | _receiver(rng, snr, cost))


def _crossover(
    received: float, zeta: float, bill: float, *noises: float, switching_pays: bool = True
) -> float:
    supply, paid = zeta * received, bill * switching_pays

    def splitting_leads(q: float) -> bool:
        alpha = (q + paid) / (supply + paid)
        splitting = block_rate(0, (q + bill) / supply, received, *noises)
        return bool(splitting >= block_rate(alpha, 0, received, *noises))

    return bisect(splitting_leads, 0.0, supply - bill, halvings=40)[0]


def _crossover_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, snr, cost in (
        ("the curves cross well before static splitting ends", 10, 0.2),
        ("the SNR is high, so the curves cross just before static splitting ends", 300, 0.15),
        ("the decoder consumes much of the supply", 20, 0.45),
        ("the SNR is so low that switching is better at every target", 0.1, 0.6),
    ):
        yield Described(words, _receiver(rng, snr, cost))


def _burst(given: Given, **changes: float) -> Pair:
    """The α at which allocated time switching has 99% of its limiting rate, and P_EH there."""
    g = vars(given) | changes

    def schedule(alpha: float) -> Pair:
        spent = (g["low_energy"] + (1 - alpha) * g["decoder_power"]) / (g["efficiency"] * g["gain"])
        received = g["gain"] * (g["power"] - spent) / (1 - alpha)
        return spent, block_rate(alpha, 0, received, g["antenna_noise"], g["conversion_noise"])

    goal = 0.99 * schedule(0.0)[1]
    low, _ = bisect(lambda alpha: schedule(alpha)[1] >= goal, 0.0, 0.5, halvings=40)
    return low, schedule(low)[0] / low


def _best_on_off_rate(given: Given) -> float:
    """Each ρ meets the target at β = (S − q)/((1 − ρ)·S + P_c), which is below 1 here."""
    received = given.gain * given.power
    supply, rho = given.efficiency * received, np.linspace(0, 1, 4001)
    beta = (1 - given.high_share) * supply / ((1 - rho) * supply + given.decoder_power)
    return float(
        block_rate(1 - beta, rho, received, given.antenna_noise, given.conversion_noise).max()
    )


def _judge_design(answer: Any, given: Given) -> Verdict:
    alpha, rho = map(float, answer)
    if not (0 <= alpha <= 1 and 0 <= rho <= 1):
        raise ValueError("Both are shares, from 0 to 1.")
    received = given.gain * given.power
    target = given.high_share * given.efficiency * received
    enough, good = (1 - ROUNDING) * target, 0.99 * _best_on_off_rate(given)

    def outcome(alpha: float, rho: float) -> Pair:
        bill = given.decoder_power if rho < 1 else 0.0
        return (
            _net(alpha, rho, received, given.efficiency, bill, 1.0),
            block_rate(alpha, rho, received, given.antenna_noise, given.conversion_noise),
        )

    def passes(alpha: float, rho: float) -> bool:
        net, rate = outcome(alpha, rho)
        return net >= enough and rate >= good

    if passes(alpha, rho):
        return CORRECT
    net, rate = outcome(alpha, rho)
    # A slip is named only if the answer is the best block but for that slip.
    if passes(alpha, 1 - rho):
        mistake = SWAPPED
    elif passes(rho, alpha):
        mistake = "The pair is in the wrong order. α comes first."
    elif alpha < 1e-3 and abs(rho - given.high_share) < 1e-3:
        mistake = NO_BILL
    elif net < enough:
        mistake = "The block delivers too little energy."
    elif rho == 0:
        mistake = "That is time switching. Splitting as well would give a higher rate."
    else:
        mistake = "The target is met, but another block has a higher rate."
    detail = (
        f"With α = {alpha:.5g} and ρ = {rho:.5g}:\n"
        f"the net energy is {net * 1e3:.5g} mJ, and must be {target * 1e3:.5g} mJ\n"
        f"the rate is {rate:.4g} bit/s/Hz"
    )
    return Verdict("not yet", detail, mistake)


LAB = LabChecks(
    parameters=[
        Parameter("gain", "channel power gain h", "", 1.2e-3, 1e-3, 1.4e-3, 1e-4),
        Parameter("power", "mean transmit power P", "W", 3.0, 3.0, 4.0, 0.25),
        Parameter("efficiency", "efficiency ζ", "", 0.6, 0.5, 0.7, 0.05),
        Parameter("decoder_power", "decoder power P_c", "W", 4.4e-4, 4e-4, 5e-4, 2e-5),
        Parameter("antenna_noise", "antenna noise σ_A²", "W", 10e-6, 5e-6, 15e-6, 1e-6),
        Parameter("conversion_noise", "conversion noise σ_cov²", "W", 25e-6, 20e-6, 30e-6, 1e-6),
        Parameter("low_energy", "required energy Q", "J", 3e-4, 2e-4, 4e-4, 2e-5, "exercise 5"),
        Parameter("high_share", "Q as a share of ζhPT", "", 0.92, 0.91, 0.95, 0.005, "exercise 6"),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("harvest", "net_energy", "switching", "splitting", "peak_power", "design")
    ),
    exercises=[
        FunctionExercise(
            name="net_energy",
            title="Net energy",
            hints=(
                "Find the net power in each phase. In which of them is the decoder on?",
                r"With $S = \zeta hP$, the net power is $S$ for a share $\alpha$ of the block, and "
                r"$\rho S - P_c$ for the rest. Average them, and multiply by $T$.",
            ),
            cases=_net_cases,
            reference=_net,
            rtol=RTOL,
            mistakes={
                NO_BILL: lambda a, rho, y, zeta, _, t: _net(a, rho, y, zeta, 0, t),
                "P_c is counted for the whole block, but the decoder is off in the first phase.": (
                    lambda a, rho, y, zeta, bill, t: _net(a, rho, y, zeta, 0, t) - bill * t
                ),
                "ζ does not apply to P_c, which is consumed after the conversion.": (
                    lambda a, rho, y, zeta, bill, t: _net(a, rho, y, zeta, zeta * bill, t)
                ),
                SWAPPED: lambda a, rho, y, zeta, bill, t: _net(a, 1 - rho, y, zeta, bill, t),
                NO_EFFICIENCY: lambda a, rho, y, _, bill, t: _net(a, rho, y, 1, bill, t),
                NO_DURATION: lambda a, rho, y, zeta, bill, _: _net(a, rho, y, zeta, bill, 1),
            },
        ),
        FunctionExercise(
            name="ranges",
            title="The range of each scheme",
            hints=(
                "What is the least supply at which each scheme is feasible? How does the supply "
                "depend on the distance?",
                "Static splitting needs a supply of $q + P_c$, and time switching needs $q$. The "
                r"supply at $d$ metres is $\zeta$ times `received`, divided by $d^2$.",
            ),
            cases=_range_cases,
            reference=_ranges,
            rtol=RTOL,
            mistakes={
                NO_EFFICIENCY: lambda power, _, bill, q: _ranges(power, 1, bill, q),
                NO_BILL: lambda power, zeta, _, q: _ranges(power, zeta, 0, q),
                "Time switching can keep its decoder off, so it reaches further.": (
                    lambda power, zeta, bill, q: (_ranges(power, zeta, bill, q)[0],) * 2
                ),
                "Those are the squares of the distances.": lambda power, zeta, bill, q: np.square(
                    _ranges(power, zeta, bill, q)
                ),
                "Static splitting comes first.": lambda power, zeta, bill, q: _ranges(
                    power, zeta, bill, q
                )[::-1],
            },
        ),
        FunctionExercise(
            name="spare_power",
            title="The rate comes first",
            hints=(
                "What is the least share of the signal that gives this rate? What is the least "
                "share of the time? The harvester can have the rest.",
                r"Splitting needs an SNR of $2^R - 1$, so solve the SNR's formula for $1 - \rho$. "
                r"Switching needs $\beta = R/\mathbb{R}(P, 0)$. Put each into the net energy.",
            ),
            cases=_spare_cases,
            reference=_spare_power,
            rtol=RTOL,
            mistakes={
                NO_BILL: lambda r, y, zeta, _, a, c: _spare_power(r, y, zeta, 0, a, c),
                NO_EFFICIENCY: lambda r, y, _, *rest: _spare_power(r, y, 1, *rest),
                ZETA_IN_SNR: lambda r, y, zeta, *rest: _spare_power(r, zeta * y, 1, *rest),
                "In time switching, the decoder consumes nothing while it is off.": (
                    lambda r, y, zeta, bill, a, c: np.subtract(
                        _spare_power(r, y, zeta, 0, a, c), bill
                    )
                ),
                NOISE_NOT_SPLIT: lambda r, y, zeta, bill, a, c: _spare_power(
                    r, y, zeta, bill, 0, a + c
                ),
                "Static splitting comes first.": lambda r, *rest: _spare_power(r, *rest)[::-1],
            },
        ),
        FunctionExercise(
            name="crossover",
            title="Where does the winner change?",
            hints=(
                "Write the rate of each scheme as a function of the target. Which scheme is "
                "better where static splitting ends? Is the other always better at a target of 0?",
                "Make a fine grid of $q$ from 0 to $S - P_c$, and find both rates on it. Keep the "
                "largest $q$ at which splitting is not behind. If there is none, return 0.",
            ),
            cases=_crossover_cases,
            reference=_crossover,
            rtol=RTOL,
            atol=1e-12,
            mistakes={
                "That is where static splitting ends. Its rate is 0 there, so switching "
                "overtakes it earlier.": lambda y, zeta, bill, a, c: zeta * y - bill,
                "P_c is left out of time switching. Its decoder must be paid for too.": (
                    lambda y, zeta, bill, a, c: _crossover(
                        y, zeta, bill, a, c, switching_pays=False
                    )
                ),
                NO_EFFICIENCY: lambda y, _, bill, a, c: _crossover(y, 1, bill, a, c),
                ZETA_IN_SNR: lambda y, zeta, bill, a, c: _crossover(zeta * y, 1, bill, a, c),
                NOISE_NOT_SPLIT: lambda y, zeta, bill, a, c: _crossover(y, zeta, bill, 0, a + c),
            },
        ),
        NumberExercise(
            name="peak_power",
            title="Nearly infinite",
            hints=(
                r"Each $\alpha$ fixes $P_{\rm EH}$, $P_{\rm ID}$ and the rate. Find the limiting "
                r"rate first, and then the largest $\alpha$ that keeps 99% of it.",
                r"$P_{\rm EH} = (q + \beta P_c)/(\alpha\zeta h)$ and "
                r"$P_{\rm ID} = (P - \alpha P_{\rm EH})/\beta$. The $\alpha$ that you want is "
                "small, so use a fine grid, such as `np.geomspace(1e-6, 0.5, 100_000)`.",
            ),
            reference=lambda g: _burst(g)[1],
            rtol=0.02,
            mistakes={
                NO_BILL: lambda g: _burst(g, decoder_power=0.0)[1],
                NO_EFFICIENCY: lambda g: _burst(g, efficiency=1.0)[1],
                "That is the colleague's figure. Work out the rate that it gives.": (
                    lambda g: 2 * g.power
                ),
                "That is the burst at α = 0.01. The rate is not simply proportional to 1 − α: a "
                "shorter decoding phase also has a higher P_ID.": (
                    lambda g: (
                        (g.low_energy + 0.99 * g.decoder_power) / (0.01 * g.efficiency * g.gain)
                    )
                ),
                "That is α. The exercise asks for the burst's power.": lambda g: _burst(g)[0],
                "That is the power at the receiver. The exercise asks what must be sent.": (
                    lambda g: g.gain * _burst(g)[1]
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="A high energy target",
            hints=(
                "Once α is chosen, the energy target fixes ρ. That leaves one number to search.",
                r"On a fine grid of $\alpha$ below 1, set $\rho S = (q - \alpha S)/\beta + P_c$. "
                r"Raise any negative $\rho$ to 0, drop any above 1, and keep the $\alpha$ with the "
                r"highest $\beta\,\mathbb{R}(P, \rho)$.",
            ),
            judge=_judge_design,
            form="a pair, (alpha, rho)",
        ),
    ],
)
