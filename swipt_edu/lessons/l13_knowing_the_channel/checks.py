"""Lab 13: power control."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from inspect import signature
from typing import Any

import numpy as np
from scipy.special import exp1

from swipt_edu._base.arrays import Floats, Real
from swipt_edu._base.roots import bisect
from swipt_edu.channels.link import Link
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
from swipt_edu.harvesters.saturating import Saturating

ROUNDING = 5e-3  # three significant figures
POWER_SLACK = 5e-3  # W, since a power can be exactly 0
RATE_SHORTFALL = 0.02
LN2 = np.log(2)

# The link of exercises 5 and 6. Its blocks last 1 s.
BUDGET, NOISE, EFFICIENCY, SATURATION, CIRCUITS = 2.0, 1e-4, 0.6, 0.5e-3, 3
CEILING = CIRCUITS * SATURATION
DRAWS = 200
RELATIVE_GAINS = -np.log(1 - (np.arange(DRAWS) + 0.5) / DRAWS)  # quantiles of Rayleigh fading


def _with(function: Callable[..., Any], **wrong: float) -> Callable[..., Any]:
    """A mistake: the right function, with some of its arguments replaced."""
    return lambda *case: function(**signature(function).bind(*case).arguments | wrong)


def _least_received(
    energy: float, rate: float, link: Link, circuit: Saturating, circuits: float
) -> float:
    output = energy / link.duration + link.decoder_power
    if output > circuits * circuit.saturation:
        return np.inf
    return float(output / circuit.efficiency + link.conversion_noise * (2**rate - 1))


def _larger_need(energy: float, rate: float, link: Link, circuit: Saturating, count: int) -> float:
    for_harvester = _least_received(energy, 0, link, circuit, count)
    return max(for_harvester, float(link.conversion_noise * (2**rate - 1)))


def _need_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, energy, duration, circuits in (
        ("one circuit is enough", 2e-4, 1.0, 1),
        ("it takes more than one circuit, and the block is not 1 s long", 4.5e-4, 0.5, 3),
        ("the circuits cannot give the energy at any power", 1.4e-3, 1.0, 2),
        ("the circuits can give the energy, but not the decoder's power too", 9e-4, 1.0, 2),
    ):
        scale = rng.uniform(0.95, 1.05, 4).round(3).tolist()
        yield Described(
            words,
            {
                "energy": energy * scale[0],
                "rate": 3 * scale[1],
                "link": Link(1e-3, 2.0, 0.0, 1e-4 * scale[2], 2e-4, duration),
                "circuit": Saturating(0.6 * scale[3], 5e-4),
                "circuits": circuits,
            },
        )
    yield Described(
        "the circuits must give exactly their ceiling, which they can",
        {
            "energy": 1e-3,
            "rate": 2.0,
            "link": Link(1e-3, 2.0, 0.0, 1e-4, 0.0),
            "circuit": Saturating(0.5, 5e-4),
            "circuits": 2,
        },
    )


def _capped_filling(
    gains: Floats, probabilities: Floats, noise: float, budget: float, peak: float, least: float = 0
) -> Floats:
    def powers(level: float) -> Floats:
        return np.clip(level - noise / gains, least, peak)

    top = noise / gains.min() + budget / probabilities.min()
    return powers(bisect(lambda level: probabilities @ powers(level) < budget, 0.0, top, 40)[0])


def _states(rng: np.random.Generator) -> Case:
    """Four states, in no order."""
    shift = round(rng.uniform(0, 0.03), 3)
    return {
        "gains": 1e-3 * (np.array([1, 0.1, 2.5, 0.4]) * rng.uniform(0.95, 1.05, 4)).round(3),
        "probabilities": np.array([0.4 - shift, 0.1 + shift, 0.15, 0.35]),
    }


def _filling_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, noise, budget, peak in (
        ("every state gets power, and none reaches the peak", 1e-4, 3.0, 10.0),
        ("the weakest state's floor is above the water level", 1e-3, 2.0, 10.0),
        ("the peak binds in the strong states, and the weakest gets nothing", 1e-3, 2.0, 2.5),
        ("the peak binds in all states but the weakest", 1e-3, 1.9, 2.0),
        ("the budget is so small that only the strongest state gets power", 4e-3, 0.2, 10.0),
    ):
        yield Described(words, _states(rng) | {"noise": noise, "budget": budget, "peak": peak})


def _served(costs: Floats, probabilities: Floats, budget: float, peak: float) -> Floats:
    """The share of each state's blocks that is served, if the states are taken as they stand."""
    spent = probabilities * costs * (costs <= peak)
    left = budget - (np.cumsum(spent) - spent)
    return np.where(costs <= peak, np.clip(left / (probabilities * costs), 0, 1), 0)


def _inversion_outage(
    gains: Floats,
    probabilities: Floats,
    needed: float,
    budget: float,
    peak: float,
    *,
    weakest_first: bool = False,
    whole_states: bool = False,
) -> float:
    order = np.argsort(gains if weakest_first else -gains)
    served = _served(needed / gains[order], probabilities[order], budget, peak)
    return max(0.0, float(1 - probabilities[order] @ (served // 1 if whole_states else served)))


def _equal_power_outage(
    gains: Floats, probabilities: Floats, needed: float, budget: float, peak: float
) -> float:
    return float(probabilities[gains * min(budget, peak) < needed].sum())


def _outage_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, needed, budget, peak in (
        ("the budget serves two states, and a part of the third", 2e-3, 2.0, 50.0),
        ("the peak rules out two states, and some of the budget is left", 2e-3, 2.0, 4.0),
        ("the budget runs out before the peak matters", 2e-3, 0.5, 8.0),
        ("the budget serves every state", 5e-4, 2.0, 50.0),
        ("even the strongest state needs more than the peak", 8e-3, 2.0, 2.5),
    ):
        yield Described(words, _states(rng) | {"needed": needed, "budget": budget, "peak": peak})
    states = {"gains": np.array([5e-4, 2e-3, 1e-4]), "probabilities": np.array([0.3, 0.5, 0.2])}
    yield Described(
        "one state needs exactly the peak power, which is allowed",
        states | {"needed": 2e-3, "budget": 2.0, "peak": 4.0},
    )


def _priced_powers(
    gain: Real,
    energy_price: float,
    power_price: float,
    noise: float,
    efficiency: float,
    ceiling: float,
    peak: float,
) -> tuple[Real, Real]:
    """The transmit power for the decoder, and that for the harvester."""

    def decoder_takes(price: Real) -> Any:
        return np.clip(1 / (price * LN2) - noise / gain, 0, peak)

    worth = energy_price * efficiency * gain  # of a watt for the harvester, below the knee
    room = peak - decoder_takes(np.maximum(worth, power_price))
    for_harvester = np.where(
        worth > power_price, np.minimum(ceiling / (efficiency * gain), room), 0
    )
    return np.minimum(decoder_takes(power_price), peak - for_harvester), for_harvester[()]


_with_no_peak = _with(_priced_powers, peak=np.inf)


def _decoder_first(*case: float) -> tuple[Real, Real]:
    for_decoder, for_harvester = _with_no_peak(*case)
    return np.minimum(for_decoder, case[6]), np.clip(case[6] - for_decoder, 0, for_harvester)


def _harvester_first(*case: float) -> tuple[Real, Real]:
    for_decoder, for_harvester = _with_no_peak(*case)
    return np.clip(case[6] - for_harvester, 0, for_decoder), np.minimum(for_harvester, case[6])


def _price_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, gain, energy_price, noise, peak in (
        ("the circuits are worth filling, and the peak does not bind", 2e-3, 1000, 2e-4, 8.0),
        ("a watt for the harvester is worth less than its price", 6e-4, 1000, 2e-4, 8.0),
        ("the draw is so weak that it gets nothing", 4e-5, 1000, 2e-4, 8.0),
        ("only the decoder is worth its price, and the peak binds", 6e-4, 1000, 2e-4, 1.5),
        ("the peak binds, and the circuits are still filled", 2e-3, 2000, 2e-4, 2.8),
        ("the peak binds, and the harvester stays below its knee", 1e-3, 1600, 2e-4, 2.8),
        ("the peak is so low that the decoder takes it all", 1e-3, 1200, 2e-4, 1.0),
        ("energy has so high a price that the harvester takes it all", 1e-3, 8000, 8e-4, 1.8),
        ("the noise is so strong that only the harvester gets power", 1e-3, 2000, 5e-3, 8.0),
    ):
        scale = rng.uniform(0.96, 1.04, 5).round(3).tolist()
        yield Described(
            words,
            {
                "gain": gain * scale[0],
                "energy_price": energy_price * scale[1],
                "power_price": 0.5 * scale[2],
                "noise": noise,
                "efficiency": 0.6 * scale[3],
                "ceiling": 1.5e-3 * scale[4],
                "peak": peak,
            },
        )


def _most_energy(
    given: Given, ceiling: float = CEILING, efficiency: float = EFFICIENCY, per_served: bool = False
) -> tuple[float, float]:
    """The cut-off over the mean gain, and the mean energy."""

    def is_over_budget(cutoff: float) -> bool:
        power = ceiling / (efficiency * given.mean_gain) * exp1(cutoff)
        return bool(power > BUDGET * (np.exp(-cutoff) if per_served else 1))

    cutoff, _ = bisect(is_over_budget, 0.0, 10.0, 40)
    return cutoff, ceiling * float(np.exp(-cutoff))


def _means(gains: Floats, for_decoder: Real, for_harvester: Real) -> tuple[float, float, float]:
    """A policy's mean rate, energy and transmit power."""
    rate = np.log2(1 + gains * for_decoder / NOISE)
    energy = np.minimum(EFFICIENCY * gains * for_harvester, CEILING)
    return float(rate.mean()), float(energy.mean()), float(np.mean(for_decoder + for_harvester))


@lru_cache(maxsize=8)
def _best_rate(mean_gain: float, energy: float, peak: float) -> float:
    """Search the two prices. They also say what rate the unused energy and power are worth."""
    gains = mean_gain * RELATIVE_GAINS

    def means(mu: float, nu: float) -> tuple[float, float, float]:
        return _means(gains, *_priced_powers(gains, mu, nu, NOISE, EFFICIENCY, CEILING, peak))

    def power_price(mu: float) -> float:
        return bisect(lambda nu: means(mu, nu)[2] > BUDGET, 0.0, 8.0, 14)[1]

    _, mu = bisect(lambda mu: means(mu, power_price(mu))[1] < energy, 0.0, 1e4, 14)
    nu = power_price(mu)
    rate, harvested, power = means(mu, nu)
    return rate + mu * (harvested - energy) + nu * (BUDGET - power)


def _judge_design(answer: Any, given: Given) -> Verdict:
    policy = np.asarray(answer, dtype=float)
    if policy.shape not in ((2, DRAWS), (DRAWS, 2)):
        raise ValueError(f"its shape is {policy.shape}")
    for_decoder, for_harvester = policy if len(policy) == 2 else policy.T
    if not np.isfinite(policy).all() or policy.min() < -1e-6:  # A solver's 0 can be just below 0.
        slip = "Every power must be a finite number, and none may be negative."
        return Verdict(
            "not yet", f"Its powers run from {policy.min():.4g} to {policy.max():.4g} W.", slip
        )
    gains, powers = given.mean_gain * RELATIVE_GAINS, for_decoder + for_harvester
    rate, energy, power = _means(gains, for_decoder, for_harvester)
    least = given.energy * (1 - ROUNDING)
    if powers.max() > given.peak * (1 + ROUNDING):
        slip = "A draw is above the peak power, which limits the sum of its two parts."
    elif power > BUDGET * (1 + ROUNDING):
        slip = "The mean transmit power is too high."
    elif energy < least:
        slip = "It misses the energy target."
        if np.mean(EFFICIENCY * gains * for_harvester) >= least:
            slip = "It meets the target only with no ceiling. Power beyond the knee gives nothing."
    elif rate < _best_rate(given.mean_gain, given.energy, given.peak) * (1 - RATE_SHORTFALL):
        slip = "It is feasible, but a higher rate is possible."
        if np.ptp(powers) < POWER_SLACK:
            slip = "It is feasible, but every draw has the same power. Power control gives more."
    else:
        return CORRECT
    outcome = f"It gives {rate:.3f} bit/s/Hz and {energy * 1e3:.4f} mJ"
    sent = f"a mean of {power:.3f} W and a peak of {powers.max():.3f} W"
    return Verdict("not yet", f"{outcome}, with {sent}.", slip)


LAB = LabChecks(
    parameters=[
        Parameter("mean_gain", "mean gain", "", 1e-3, 9e-4, 1.1e-3, 1e-5, "exercises 5 and 6"),
        Parameter("energy", "least mean energy", "J", 8e-4, 7.5e-4, 8.5e-4, 1e-5, "exercise 6"),
        Parameter("peak", "peak power", "W", 3.2, 3.0, 3.5, 0.1, "exercise 6"),
    ],
    exercises=[
        FunctionExercise(
            name="least_received",
            title="What one block needs",
            hints=(
                "The splitter divides $y$ between the decoder and the harvester. Find the least "
                "power that each of them needs.",
                "The decoder needs $\\sigma^2(2^R - 1)$. The circuits must give $Q/T + P_c$. "
                "Compare that with their ceiling, and then find the input that gives it.",
            ),
            cases=_need_cases,
            reference=_least_received,
            rtol=ROUNDING,
            mistakes={
                "The ceiling is left out. No input makes the circuits give more than M·P_s.": (
                    _with(_least_received, circuits=np.inf)
                ),
                "That is the ceiling of one circuit. There are M of them.": (
                    _with(_least_received, circuits=1)
                ),
                "The ceiling limits the circuits' output. Compare it with Q/T + P_c, and not with "
                "their input.": (
                    lambda q, r, link, circuit, count: _least_received(
                        q, r, link, circuit, count * circuit.efficiency
                    )
                ),
                "The decoder's power P_c is left out.": (
                    lambda q, r, link, *rest: _least_received(
                        q, r, replace(link, decoder_power=0), *rest
                    )
                ),
                "Q is an energy. Divide it by the block's length.": (
                    lambda q, r, link, *rest: _least_received(q * link.duration, r, link, *rest)
                ),
                "The efficiency is left out. The circuits need more input than they give.": (
                    lambda q, r, link, circuit, count: _least_received(
                        q, r, link, replace(circuit, efficiency=1), count
                    )
                ),
                "The SNR for a rate R is 2^R − 1, and not 2^R.": (
                    lambda q, r, link, *rest: _least_received(q, np.log2(2**r + 1), link, *rest)
                ),
                "That is the larger of the two needs. The splitter must supply their sum.": (
                    _larger_need
                ),
            },
        ),
        FunctionExercise(
            name="capped_filling",
            title="Water-filling under a peak",
            hints=(
                "All states still share one water level. What does a state get at that "
                "level, if its power must lie between 0 and the peak?",
                "`np.clip(level - noise / gains, 0, peak)` gives the powers. Their mean, weighted "
                "by the probabilities, rises with the level. Search for the level at which it "
                "equals the budget. That level can be far above the peak.",
            ),
            cases=_filling_cases,
            reference=_capped_filling,
            rtol=ROUNDING,
            atol=POWER_SLACK,
            mistakes={
                "The peak is left out.": _with(_capped_filling, peak=np.inf),
                "The peak is applied after the search. Give what it saves to the other states.": (
                    lambda *case: _with(_capped_filling, peak=np.inf)(*case).clip(0, case[4])
                ),
                "The states are not equally likely. Weight each power by its probability.": (
                    lambda h, p, *rest: _capped_filling(h, np.full(p.size, 1 / p.size), *rest)
                ),
                "The budget limits the mean of the powers, and not their sum.": (
                    lambda h, p, *rest: _capped_filling(h, np.ones(p.size), *rest)
                ),
                "A power is negative. A state whose floor is above the level gets 0.": (
                    _with(_capped_filling, least=-np.inf)
                ),
                "The powers are sorted by gain. Keep them in the order of `gains`.": (
                    lambda *case: np.sort(_capped_filling(*case))[::-1]
                ),
            },
        ),
        FunctionExercise(
            name="inversion_outage",
            title="The least outage",
            hints=(
                "Every block that is served lowers the outage by the same amount. Which blocks "
                "cost the least power?",
                "Take the states from the strongest down, and stop at one whose $y/h$ is above the "
                "peak. Serving a probability $s$ of a state takes $s\\,y/h$ from the budget. So "
                "$s$ is the state's probability, or as much as the rest of the budget pays for.",
            ),
            cases=_outage_cases,
            reference=_inversion_outage,
            rtol=ROUNDING,
            atol=1e-4,
            mistakes={
                "The peak is left out.": _with(_inversion_outage, peak=np.inf),
                "The budget is left out.": _with(_inversion_outage, budget=np.inf),
                "That serves only whole states. What is left can serve a part of the next.": (
                    _with(_inversion_outage, whole_states=True)
                ),
                "That serves the weakest states first. The strongest cost the least.": (
                    _with(_inversion_outage, weakest_first=True)
                ),
                "The states are not equally likely. Use their probabilities.": (
                    lambda h, p, *rest: _inversion_outage(h, np.full(p.size, 1 / p.size), *rest)
                ),
                "That is the outage with the same power in every block.": (_equal_power_outage),
                "That is the share of blocks that are served. The outage is the rest.": (
                    lambda *case: 1 - _inversion_outage(*case)
                ),
                "That is a percentage. Give a share from 0 to 1.": (
                    lambda *case: 100 * _inversion_outage(*case)
                ),
            },
        ),
        FunctionExercise(
            name="priced_powers",
            title="One draw, two prices and a peak",
            hints=(
                "One more watt for the harvester is worth $w = \\mu\\zeta h$ up to the knee, and "
                "then nothing. One more for the decoder is worth $1/((P_D + \\sigma^2/h)\\ln 2)$, "
                "which falls. Give each watt to the better use, while that is worth more than "
                "$\\nu$ and the peak allows it.",
                "If $w > \\nu$, there are three steps. The decoder fills to the level "
                "$1/(w\\ln 2)$. Then the harvester fills to its knee. Then the decoder goes on to "
                "the level $1/(\\nu\\ln 2)$. Stop as soon as the sum reaches the peak.",
            ),
            cases=_price_cases,
            reference=_priced_powers,
            rtol=ROUNDING,
            atol=POWER_SLACK,
            mistakes={
                "The peak is left out.": _with_no_peak,
                "The peak limits the sum of the two powers, and not each alone.": (
                    lambda *case: np.minimum(_with_no_peak(*case), case[6])
                ),
                "The decoder is served first. Its last watts can be worth less than the "
                "harvester's.": _decoder_first,
                "The harvester is served first. The decoder's first watts can be worth more.": (
                    _harvester_first
                ),
                "The ceiling is left out. Power beyond the knee gives nothing.": (
                    _with(_priced_powers, ceiling=np.inf)
                ),
                "The ceiling is an output. The circuits reach it at the input M·P_s/ζ.": (
                    lambda *case: _with(_priced_powers, ceiling=case[4] * case[5])(*case)
                ),
                "The factor ln 2 is missing: the rate is in bits.": (
                    lambda h, mu, nu, *rest: _priced_powers(h, mu / LN2, nu / LN2, *rest)
                ),
                "The two are swapped: the decoder's power comes first.": (
                    lambda *case: _priced_powers(*case)[::-1]
                ),
            },
        ),
        NumberExercise(
            name="most_energy",
            title="The most that a store can collect",
            hints=(
                "A watt gives the most energy in the strongest draw, but only up to the knee. So "
                "which power does each draw get, if it gets any?",
                "Each draw above the cut-off is sent $y/h$, with $y = MP_s/\\zeta$. The mean power "
                "is $(y/\\bar h)\\,E_1(h_0/\\bar h)$: set it equal to $P$. The share of draws "
                "above the cut-off is $e^{-h_0/\\bar h}$.",
            ),
            reference=_most_energy,
            rtol=ROUNDING,
            mistakes={
                "That is for one circuit. There are three.": (
                    lambda given: _most_energy(given, ceiling=SATURATION)
                ),
                "The ceiling is an output. The circuits reach it at the input M·P_s/ζ.": (
                    lambda given: _most_energy(given, efficiency=1)
                ),
                "The budget is a mean over all the draws, and not only over the served ones.": (
                    lambda given: _most_energy(given, per_served=True)
                ),
                "That is the energy of a draw that is served. The others give nothing.": (
                    lambda given: (_most_energy(given)[0], CEILING)
                ),
                "That counts the draws below the cut-off. Those above it give the energy.": (
                    lambda given: (_most_energy(given)[0], CEILING - _most_energy(given)[1])
                ),
                "That is the cut-off itself. Divide it by the mean gain.": (
                    lambda given: np.multiply(_most_energy(given), (given.mean_gain, 1))
                ),
                "The energy is in mJ. Give it in joules.": (
                    lambda given: np.multiply(_most_energy(given), (1, 1e3))
                ),
                "The two are swapped: the cut-off comes first.": (
                    lambda given: _most_energy(given)[::-1]
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="A policy for the whole channel",
            hints=(
                "Give every draw the same two prices, and let your `priced_powers` choose. Which "
                "way does the mean power move with $\\nu$? And the mean energy with $\\mu$?",
                "Use one bisection inside another. For a given $\\mu$, find the least $\\nu$ "
                "that keeps to the budget. Then find the least $\\mu$ that delivers the energy. "
                "The means move in small jumps, so keep the end of each bracket that is feasible.",
            ),
            judge=_judge_design,
            form=f"two arrays of {DRAWS} powers, (for_decoder, for_harvester)",
        ),
    ],
)
