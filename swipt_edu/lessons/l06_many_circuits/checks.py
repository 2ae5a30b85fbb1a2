"""Lab 06: Algorithm 1 and the least counts."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import swipt_edu as sw
from swipt_edu._base.arrays import Real, Truth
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
from swipt_edu.lessons.l06_many_circuits.receivers import (
    NO_DECODER,
    ROUNDS_DOWN,
    SLACK,
    circuits_for,
    four_figures,
    linear_output,
    other_receivers,
    problem_case,
    supply_of,
)
from swipt_edu.lessons.l06_many_circuits.retired import RETIRED
from swipt_edu.splitting.optimum import Solution

WATT_PRICE, COST_TOLERANCE, RATE_SLACK = 4.0, 0.01, 1e-3
EXTRA_CIRCUIT = "Rounding error has added a circuit. Allow a tiny slack."


def _least_feasible(target: float, supply: float, saturation: float) -> int:
    return circuits_for(target, saturation) if target <= supply else 0


def _feasible_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, target, saturation in (
        ("the target needs a small part of a second circuit", 1e-3, 0.8e-3),
        ("the target is a little above the ceiling of two circuits", 1.7e-3, 0.8e-3),
        ("the target is 0", 0.0, 0.8e-3),
        ("the target is above the supply", 2.1e-3, 0.8e-3),
        ("the target equals the supply, which is still feasible", 2e-3, 0.8e-3),
        ("the target fills a whole number of circuits exactly", 1.5e-3, 0.3e-3),
    ):
        yield Described(words, {"target": target, "supply": 2e-3, "saturation": saturation})
    for spare in (1.1, 1.5, 3, 0.9, 1.2):
        saturation = four_figures(10 ** rng.uniform(-4, -2.5))
        target = four_figures(saturation * (rng.integers(12) + rng.uniform(0.1, 0.9)))
        yield Described(
            "the last circuit is partly used" if spare > 1 else "the target is above the supply",
            {"target": target, "supply": four_figures(target * spare), "saturation": saturation},
        )


def _best_bank(
    input_power: float, efficiency: float, saturation: float, loss_db: float
) -> tuple[int, float]:
    def output(circuits: int) -> float:
        kept = math.pow(10, -loss_db * math.log2(circuits) / 10)
        return min(efficiency * input_power * kept, circuits * saturation)

    best = max((1, 2, 4, 8, 16), key=output)
    return best, output(best)


def _bank_cases(rng: np.random.Generator) -> Iterator[Case]:
    # The supply is given as a multiple of one circuit's ceiling.
    for words, supply, loss_db in (
        ("one circuit is below its knee", 0.7, 0.5),
        ("one circuit saturates, but a divider would lose more than that wastes", 1.2, 1.0),
        ("a second circuit gains more than its divider loses", 1.5, 1.0),
        ("four circuits saturate, but a third stage would lose more than that wastes", 6.5, 1.0),
        ("the dividers are good, and eight circuits are enough", 6.5, 0.2),
        ("each stage loses half of the power", 4.4, 3.0),
        ("even sixteen circuits saturate", 60.0, 0.5),
    ):
        efficiency, saturation = rng.uniform(0.4, 0.6), rng.uniform(3e-4, 2e-3)
        values = {
            "input_power": supply * saturation / efficiency,
            "efficiency": efficiency,
            "saturation": saturation,
            "loss_db": loss_db,
        }
        yield Described(words, {name: four_figures(value) for name, value in values.items()})


def _algorithm_cases(rng: np.random.Generator) -> Iterator[Case]:
    link, harvester = sw.paper_setting()
    for words, energy, most in (
        ("one circuit is feasible, but the peak supply is above its ceiling", 0.5e-3, 25),
        ("one circuit is infeasible", 1.5e-3, 25),
        ("the peak supply rises with each new circuit", 1.9e-3, 25),
        ("one circuit meets the target only by never decoding", 0.8e-3, 25),
        ("the limit comes before the peak supply fits", 1.9e-3, 6),
        ("no count is feasible", 2.5e-3, 7),
        ("the limit is one circuit", 1e-3, 1),
    ):
        yield Described(
            words, problem_case(words, link, harvester, energy) | {"max_circuits": most}
        )
    unit = 2.0**-10  # With powers of two, no way of writing the test has a rounding error.
    exact = problem_case(
        "the peak supply equals the ceiling of two circuits, which is enough",
        replace(link, gain=unit, decoder_power=unit / 4),
        Saturating(1.0, unit),
        unit / 2,
    )
    for problem in (*other_receivers(rng), exact):
        yield Described(problem.words, problem | {"max_circuits": 25})


def _phase_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, target, beta, decoder_power, saturation in (
        ("the decoder is on for a short time", 1.5e-3, 0.2, 0.24e-3, 0.8e-3),
        ("the decoder is on for most of the block", 0.7e-3, 0.9, 0.24e-3, 0.8e-3),
        ("the decoder needs more power than the target", 0.1e-3, 0.6, 2e-3, 0.3e-3),
        ("one circuit is enough for every design", 0.1e-3, 0.4, 0.1e-3, 0.8e-3),
        ("the circuits are small", 1.1e-3, 0.3, 0.5e-3, 0.12e-3),
    ):
        scale = int(rng.integers(5, 20)) / 10  # It leaves every count as it is.
        values = {
            "target": scale * target,
            "beta": beta,
            "decoder_power": scale * decoder_power,
            "saturation": scale * saturation,
        }
        yield Described(words, {name: four_figures(value) for name, value in values.items()})


def _phase_counts(
    target: float, beta: float, decoder_power: float, saturation: float
) -> tuple[int, ...]:
    harvest = target + beta * decoder_power
    return tuple(circuits_for(harvest / share, saturation) for share in (1 - beta, beta, 1))


def _loop(
    peak: Callable[[Link, Saturating, Solution], Real], stop_if_infeasible: bool = False
) -> Callable[[Link, Saturating, float, int], int]:
    """Algorithm 1 with another test."""

    def algorithm(link: Link, harvester: Saturating, energy: float, most: int) -> int:
        for circuits in range(1, most):
            best = sw.solve(link, harvester, energy, circuits)
            ceiling = circuits * harvester.saturation * (1 + SLACK)
            if peak(link, harvester, best) <= ceiling if best.feasible else stop_if_infeasible:
                return circuits
        return most

    return algorithm


def _peak(link: Link, harvester: Saturating, best: Solution) -> float:
    return float(harvester.efficiency * link.gain * max(best.p_eh, best.p_id, link.power))


def _receiver(given: Given) -> tuple[Link, Saturating]:
    link = Link(1e-3, 2.0, given.antenna_noise, 2e-5, given.decoder_power)
    return link, Saturating(1.0, given.saturation)


def _threshold(too_high: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """Where `too_high` turns true, for one bracket or for an array of them."""
    return bisect(lambda point: np.logical_not(too_high(point)), low, high, halvings=30)[1]


def _last_match(given: Given) -> float:
    link, harvester = _receiver(given)
    supply = supply_of(link, harvester)
    ceiling = circuits_for(supply, given.saturation) * given.saturation
    return float(_threshold(lambda q: linear_output(link, harvester, q) > ceiling, 0.0, supply))


def _least_cost(given: Given) -> float:
    link, harvester = _receiver(given)
    counts = circuits_for(given.energy, given.saturation) + np.arange(6)

    def fast_enough(power: Real) -> Truth:
        rates = sw.solve(replace(link, power=power), harvester, given.energy, counts).rate
        return rates >= float(given.rate)

    return float(np.min(counts + WATT_PRICE * _threshold(fast_enough, 0.0, 20.0)))


def _judge_design(answer: Any, given: Given) -> Verdict:
    circuits, power = map(float, answer)
    link, harvester = _receiver(given)
    best = sw.solve(replace(link, power=power), harvester, given.energy, circuits)
    if not best.feasible:
        short = circuits * given.saturation < given.energy
        slip = "The circuits' ceiling" if short else "The supply"
        return Verdict(
            "not yet", "No schedule delivers the energy.", f"{slip} is below the target."
        )
    cost = circuits + WATT_PRICE * power
    detail = f"It reaches {best.rate:.4g} bit/s/Hz, at a cost of {cost:.4g}."
    if best.rate < given.rate * (1 - RATE_SLACK):
        return Verdict("not yet", detail, "It delivers the energy, but it is too slow.")
    if cost > _least_cost(given) * (1 + COST_TOLERANCE):
        return Verdict("not yet", detail, "It meets the brief, but a cheaper design does too.")
    return CORRECT


LAB = LabChecks(
    parameters=[
        Parameter("saturation", "one circuit's ceiling P_s", "W", 0.32e-3, 0.26e-3, 0.38e-3, 1e-5),
        Parameter("decoder_power", "decoder power P_c", "W", 0.2e-3, 0.15e-3, 0.25e-3, 1e-5),
        Parameter("antenna_noise", "antenna noise σ_A²", "W", 4e-5, 2e-5, 6e-5, 1e-5),
        Parameter("energy", "required energy", "J", 1.55e-3, 1.4e-3, 1.8e-3, 5e-5, "exercise 6"),
        Parameter("rate", "required rate", "bit/s/Hz", 3.5, 3.0, 4.0, 0.1, "exercise 6"),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2),
        ("least_feasible", "real_load", "algorithm1", "least_linear", "last_match", "design"),
    ),
    exercises=[
        FunctionExercise(
            name="least_feasible",
            title="The least feasible count",
            hints=(
                "A target is feasible when $q \\le \\min(S, MP_s)$. Which of those two limits can "
                "more circuits move?",
                "Return 0 if $q$ is above $S$. Otherwise round $q/P_s$ up, after multiplying it "
                "by `1 - 1e-9`, and never return less than 1.",
            ),
            cases=_feasible_cases,
            reference=_least_feasible,
            mistakes={
                EXTRA_CIRCUIT: (lambda q, s, ps: max(1, math.ceil(q / ps)) if q <= s else 0),
                "A receiver has at least one circuit, even for a target of 0.": (
                    lambda q, s, ps: _least_feasible(q, s, ps) if q else 0
                ),
                "No bank can deliver more than the supply. Return 0 there.": (
                    lambda q, s, ps: circuits_for(q, ps)
                ),
                ROUNDS_DOWN: lambda q, s, ps: max(1, q // ps) if q <= s else 0,
            },
        ),
        FunctionExercise(
            name="best_bank",
            title="A bank with real dividers",
            hints=(
                "How many stages does each bank have? Find the power that gets through them, and "
                "then the bank's ceiling.",
                "With $n$ stages, the input is multiplied by `10 ** (-n * loss_db / 10)`, and the "
                "ceiling is $2^n P_s$. Compare the outputs of all five banks.",
            ),
            cases=_bank_cases,
            reference=_best_bank,
            rtol=1e-3,
            mistakes={
                "The dividers' loss is left out.": lambda p, z, top, _: _best_bank(p, z, top, 0),
                "The efficiency ζ is left out.": lambda p, _, top, db: _best_bank(p, 1, top, db),
                "That is the number of stages. Return the number of circuits.": (
                    lambda p, z, top, db: (
                        math.log2(_best_bank(p, z, top, db)[0]),
                        _best_bank(p, z, top, db)[1],
                    )
                ),
                "A ratio of powers in decibels is divided by 10, not by 20.": (
                    lambda p, z, top, db: _best_bank(p, z, top, db / 2)
                ),
            },
        ),
        FunctionExercise(
            name="algorithm1",
            title="Algorithm 1, repaired",
            hints=(
                "A pass can end in three ways: infeasible, too small, or enough. Only the last "
                "leaves the loop early. An infeasible solution holds NaN, so look at `feasible`.",
                "For each $M$ below `max_circuits`, return $M$ if the solution is feasible and "
                "$\\zeta h\\max(P_{\\rm EH}, P_{\\rm ID}, P) \\le MP_s$. After the loop, return "
                "`max_circuits`.",
            ),
            cases=_algorithm_cases,
            reference=lambda link, harvester, energy, most: sw.algorithm1(
                link, harvester, energy, most
            ),
            may_use=("solve",),
            mistakes={
                "It stops at an infeasible count. That calls for another circuit.": (
                    _loop(_peak, stop_if_infeasible=True)
                ),
                "P is missing from the test, so it stops at a bank that can only harvest.": _loop(
                    lambda link, circuit, best: (
                        circuit.efficiency * link.gain * max(best.p_eh, best.p_id)
                    )
                ),
                "ζ is missing from the peak supply.": _loop(
                    lambda link, circuit, best: _peak(link, circuit, best) / circuit.efficiency
                ),
                "It stops at the first feasible count. Test the peak supply too (it has no ρ).": (
                    _loop(lambda link, circuit, best: 0.0)
                ),
                # Last, since the slips above also give 1 in some of the cases that they get wrong.
                "It returns 1 where more are needed. Does the loop reach a second pass?": (
                    lambda link, harvester, energy, most: 1
                ),
            },
        ),
        FunctionExercise(
            name="counts_by_phase",
            title="When does the bank work?",
            hints=(
                "All three designs must harvest the same mean power. What is it? For what share of "
                "the block can each bank work?",
                "A bank that works for the share $w$ of the block gives a mean of at most $wMP_s$. "
                "That must cover $q + \\beta P_c$. Solve for $M$, and round up.",
            ),
            cases=_phase_cases,
            reference=_phase_counts,
            mistakes={
                NO_DECODER: lambda q, beta, _, ps: _phase_counts(q, beta, 0, ps),
                "The decoder consumes power only for the share β.": (
                    lambda q, beta, pc, ps: _phase_counts(q + pc, beta, 0, ps)
                ),
                "The first two counts are swapped. The decoder is off for the share 1 − β.": (
                    lambda *case: np.take(_phase_counts(*case), [1, 0, 2])
                ),
                ROUNDS_DOWN: lambda *case: np.subtract(_phase_counts(*case), 1),
            },
        ),
        NumberExercise(
            name="last_match",
            title="A claim about M*",
            hints=(
                "The claim holds for as long as the lesson's linear-rate count is "
                "no more than $M^*$. That count only rises with the target.",
                "Scan a fine grid of targets below $S$, or use bisection. Look for the target at "
                "which $q/\\beta_{\\rm lin} + P_c$ reaches $M^*P_s$.",
            ),
            reference=_last_match,
            mistakes={
                "That is the largest feasible target. The rates part before it.": lambda _: 2e-3,
                "That keeps the decoder always on. Near the top, the best schedule rests it.": (
                    lambda given: (
                        circuits_for(2e-3, given.saturation) * given.saturation
                        - given.decoder_power
                    )
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="Circuits or watts?",
            hints=(
                "For each count there is a least power that is fast enough. The least feasible "
                "count may need a great deal, so try the next few as well.",
                "For each $M$, use bisection on $P$, with `replace(link, power=...)` and "
                "`sw.solve`. An infeasible rate is NaN, so `rate >= wanted` is false there.",
            ),
            judge=_judge_design,
            form="two numbers: (circuits, power)",
        ),
    ],
)
