"""Lab 04: the averaging that proves Lemma 1, and what it gains."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats, Real, Truth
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
from swipt_edu.core.harvest import saturating
from swipt_edu.core.rate import symbol_rate
from swipt_edu.lessons.l04_lemma1.retired import RETIRED
from swipt_edu.lessons.l04_lemma1.schedules import MEAN_FIRST, PLAIN_MEAN, SWAPPED, schedules
from swipt_edu.splitting.evaluate import evaluate
from swipt_edu.splitting.optimum import theorem1
from swipt_edu.splitting.setting import paper_setting

LINK, HARVESTER = paper_setting()
NOISES = LINK.antenna_noise, LINK.conversion_noise
SYMBOLS = 12
SLACK = 5e-3  # three significant figures

# Each energy lies midway between two at which one more symbol must be harvest-only.
PARAMETERS = (
    Parameter("power", "mean transmit power P", "W", 1.8, 1.5, 2.5, 0.1),
    Parameter("split", "second symbol's split", "", 0.5, 0.3, 0.6, 0.05, "exercise 2"),
    Parameter("weak_gain", "weak channel's gain h", "", 6e-6, 4e-6, 9e-6, 1e-6, "exercise 5"),
    Parameter(
        "energy", "required net energy Q", "J", 0.65e-3, 0.59e-3, 0.75e-3, 2e-5, "exercise 6"
    ),
)
NATURAL_LOG = "That is the natural logarithm. Bits need base 2."


def _rate_cases(rng: np.random.Generator) -> Iterator[Case]:
    for schedule in schedules(rng):
        link = {
            "gain": int(rng.integers(5, 20)) / 1e4,
            "antenna_noise": int(rng.integers(1, 4)) / 1e5,
            "conversion_noise": int(rng.integers(4, 9)) / 1e5,
        }
        yield Described(f"{schedule.words}; the two noises differ", schedule | link)


def _rate(powers: Real, splits: Real, gain: Real, *noises: Real) -> float:
    return float(np.mean(symbol_rate(gain * powers, splits, *noises)))


def _gain_cases(rng: np.random.Generator) -> Iterator[Case]:
    hardware: Case = {"gain": 1e-3, "efficiency": 0.8, "ceiling": 0.8e-3, "duration": 2.0}
    for words, powers, splits in (
        ("only a harvest-only symbol is above the knee", [1.5, 0.2, 2.0, 1.0], [1, 1, 0.2, 0.1]),
        ("only a decoding symbol is above the knee", [0.5, 4.0, 1.0], [1, 0.5, 0.1]),
        ("the mean input of one kind is above the knee", [4.0, 0.5, 1.0], [1, 1, 0.3]),
        ("no symbol reaches the knee", [0.9, 0.1, 3.0, 1.0], [1, 1, 0.3, 0.1]),
    ):
        schedule = {"powers": np.array(powers), "splits": np.array(splits, dtype=float)}
        yield Described(words, schedule | hardware)
    for drawn in schedules(rng):
        other = {"gain": int(rng.integers(10, 15)) / 1e4, "duration": 0.5}
        yield Described(drawn.words, drawn | hardware | other)


def _energy_gained(
    powers: Floats, splits: Floats, gain: float, efficiency: float, ceiling: float, duration: float
) -> float:
    return _gained(splits * gain * powers, splits == 1, efficiency, ceiling) * duration


def _gained(inputs: Floats, is_harvest_only: Truth, efficiency: float, ceiling: float) -> float:
    """The rise in mean harvested power when each kind of symbol takes its mean input."""
    kinds = np.asarray(is_harvest_only)
    means = np.array([inputs[kinds == kind].mean() for kind in kinds])
    after, before = (saturating(each, efficiency, ceiling) for each in (means, inputs))
    return float(np.mean(after - before))


def _length_cases(rng: np.random.Generator) -> Iterator[Case]:
    for schedule in schedules(rng):
        lengths = rng.permutation(schedule["powers"].size) / 10 + 0.2
        yield Described(schedule.words, schedule | {"lengths": lengths.round(1)})


def _merged(powers: Floats, splits: Floats, lengths: Floats) -> tuple[float, float, float, float]:
    def mean(values: Floats, weights: Floats) -> float:
        return float(np.average(values, weights=weights)) if weights.any() else 0.0

    off, on = lengths * (splits == 1), lengths * (splits < 1)
    return off.sum() / lengths.sum(), mean(splits, on * powers), mean(powers, off), mean(powers, on)


def _with_split(split: Callable[..., float]) -> Callable[..., tuple[float, ...]]:
    """The right phases, but with the split that this function finds."""

    def phases(powers: Floats, splits: Floats, lengths: Floats) -> tuple[float, ...]:
        alpha, _, p_eh, p_id = _merged(powers, splits, lengths)
        return alpha, split(powers, splits, lengths) if p_id else 0.0, p_eh, p_id

    return phases


def _rate_gained(given: Given, weight: float = 7 / 8) -> Real:
    """`weight` is the second symbol's in the mean split: its share of the power."""
    uneven = _rate(
        given.power * np.array([1, 7]) / 4, np.array([0, given.split]), LINK.gain, *NOISES
    )
    return _rate(given.power, weight * given.split, LINK.gain, *NOISES) - uneven


def _read_schedule(answer: Any, count: int) -> tuple[Floats, Floats]:
    powers, splits = (np.asarray(row, dtype=float) for row in answer)
    if not powers.shape == splits.shape == (count,):
        raise ValueError(f"it needs {count} powers and {count} splits")
    if not np.all(np.isfinite(powers) & (powers >= 0) & (splits >= 0) & (splits <= 1)):
        raise ValueError("a power is at least 0, and a split is from 0 to 1")
    return powers, splits


def _judge_counter_example(answer: Any, given: Given) -> Verdict:
    powers, splits = _read_schedule(answer, 2)
    if splits.max() == 1:
        return Verdict("not yet", "", "A split of 1 is harvest-only. Both symbols must decode.")
    if abs(powers.mean() / given.power - 1) > SLACK:
        detail = f"The mean power is {powers.mean():.4g} W, and should be {given.power:g} W."
        return Verdict("not yet", detail, "The mean power is not the one given.")
    before = _rate(powers, splits, given.weak_gain, *NOISES)
    after = _rate(powers.mean(), splits.mean(), given.weak_gain, *NOISES)
    if after <= 0.9 * before:
        return CORRECT
    detail = f"Plain averaging takes the rate from {before:.4g} to {after:.4g} bit/s/Hz."
    if after >= before * (1 - 1e-9):
        return Verdict("not yet", detail, "This pair loses no rate, so it agrees with the claim.")
    return Verdict("not yet", detail, "This pair refutes the claim, but by too small a margin.")


def _judge_schedule(answer: Any, given: Given) -> Verdict:
    powers, splits = _read_schedule(answer, SYMBOLS)
    if powers.mean() > given.power * (1 + SLACK):
        detail = f"The mean power is {powers.mean():.4g} W, and may be {given.power:g} W."
        return Verdict("not yet", detail, "The schedule is over its power budget.")
    link = replace(LINK, power=given.power)
    outcome = evaluate(link, HARVESTER, powers, splits)
    detail = f"It delivers {outcome.harvested * 1e3:.4g} mJ, at {outcome.rate:.4g} bit/s/Hz."
    target = given.energy * (1 - SLACK)
    if outcome.harvested < target:
        if splits.max() < 1:
            slip = "With the decoder always on, one circuit cannot cover both Q and P_c."
        else:
            slip = "The net energy is short of the target."
        return Verdict("not yet", detail, slip)
    best = np.nanmax(theorem1(link, HARVESTER, given.energy, np.arange(SYMBOLS) / SYMBOLS).rate)
    if outcome.rate < 0.99 * best:
        return Verdict("not yet", detail, "The constraints are met, but more rate is possible.")
    return CORRECT


LAB = LabChecks(
    parameters=PARAMETERS,
    retired=RETIRED,
    former={
        1: ["mean_rate", "net_energy", "rate_gained", "two_phases", "counter_example", "schedule"],
        2: [
            "mean_rate",
            "net_energy",
            "rate_gained",
            "averaged_schedule",
            "counter_example",
            "schedule",
        ],
    },
    exercises=[
        FunctionExercise(
            name="mean_rate",
            title="The rate of any schedule",
            hints=(
                "Make an array of SNRs, one for each symbol. Which noise passes the splitter?",
                "With `kept = 1 - splits`, the signal is `kept * gain * powers`, and the noise is "
                "`kept * antenna_noise + conversion_noise`. Take `np.log2`, and then the mean.",
            ),
            cases=_rate_cases,
            reference=_rate,
            atol=1e-12,
            mistakes={
                NATURAL_LOG: lambda *case: _rate(*case) * np.log(2),
                SWAPPED: lambda p, rho, *rest: _rate(p, 1 - rho, *rest),
                "That is the sum over the symbols. The block's rate is their mean.": (
                    lambda p, *rest: p.size * _rate(p, *rest)
                ),
                "That is the mean over the decoding symbols. The others take time too.": (
                    lambda p, rho, *rest: _rate(p, rho, *rest) / np.mean(rho < 1)
                ),
                "The antenna noise passes the splitter too, and shrinks with the signal.": (
                    lambda p, rho, h, *noises: _rate(p, rho, h, 0.0, sum(noises))
                ),
                MEAN_FIRST: lambda p, rho, h, *noises: np.log2(
                    np.mean(2 ** symbol_rate(h * p, rho, *noises))
                ),
            },
        ),
        NumberExercise(
            name="rate_gained",
            title="The rate that averaging gains",
            hints=(
                "The averaged symbol has the mean power, but not the plain mean of the splits.",
                r"Find $y = hP_k$ and $x = (1-\rho_k)y$ for each symbol. Take the rate at their "
                "means, and subtract the mean of the two symbols' own rates.",
            ),
            reference=_rate_gained,
            mistakes={
                PLAIN_MEAN: lambda given: _rate_gained(given, weight=1 / 2),
                NATURAL_LOG: lambda given: _rate_gained(given) * np.log(2),
                "That is the sum over the two symbols. The block's rate is their mean.": (
                    lambda given: 2 * _rate_gained(given)
                ),
            },
        ),
        FunctionExercise(
            name="energy_gained",
            title="The energy that averaging gains",
            hints=(
                "The harvester's input is $y - x$. What becomes of it when you average $x$ and "
                "$y$? Treat the two kinds of symbol separately.",
                "For each kind, find the harvest at the mean input, and subtract the mean of the "
                "harvests. Weight that difference by the kind's share of the block.",
            ),
            cases=_gain_cases,
            reference=_energy_gained,
            atol=1e-12,
            mistakes={
                "That averages both kinds of symbol together. The proof keeps them apart.": (
                    lambda p, rho, h, zeta, top, t: t * _gained(rho * h * p, rho > 1, zeta, top)
                ),
                "That is a power. Multiply by the block's duration for joules.": (
                    lambda p, rho, h, zeta, top, _: _energy_gained(p, rho, h, zeta, top, 1.0)
                ),
                "The efficiency ζ is left out.": (
                    lambda p, rho, h, _, top, t: _energy_gained(p, rho, h, 1.0, top, t)
                ),
                "That is all the energy wasted before averaging. Some may still be wasted after.": (
                    lambda p, rho, h, zeta, top, t: t * (zeta * rho * h * p - top).clip(0).mean()
                ),
            },
        ),
        FunctionExercise(
            name="merged_phases",
            title="Symbols of unequal length",
            hints=(
                "A symbol of double length counts as two equal symbols. Work with the energy that "
                "each symbol sends, which is `powers * lengths`.",
                "A phase's power is its total energy divided by its total length. The split is the "
                "share of the decoding symbols' energy that goes to the harvester. Deal with the "
                "special cases before you divide.",
            ),
            cases=_length_cases,
            reference=_merged,
            atol=1e-9,
            mistakes={
                "The lengths are left out. A longer symbol must count for more.": (
                    lambda p, rho, lengths: _merged(p, rho, np.ones_like(lengths))
                ),
                "The splits are weighted by length alone. The power of a symbol matters too.": (
                    _with_split(lambda p, rho, lengths: _merged(np.ones_like(p), rho, lengths)[1])
                ),
                "The splits are weighted by power alone. The length of a symbol matters too.": (
                    _with_split(lambda p, rho, lengths: _merged(p, rho, np.ones_like(lengths))[1])
                ),
                SWAPPED: _with_split(lambda *case: 1 - _merged(*case)[1]),
            },
        ),
        DesignExercise(
            name="counter_example",
            title="Plain averaging can lose rate",
            hints=(
                "At a low SNR, the rate is nearly proportional to the power that is decoded. When "
                "is the mean of a product larger than the product of the means?",
                "Make one symbol strong, with a small split. The other can then have a large split "
                "at almost no cost, until the splits are averaged.",
            ),
            judge=_judge_counter_example,
            form="([p1, p2], [rho1, rho2])",
        ),
        DesignExercise(
            name="schedule",
            title="Design a block of twelve symbols",
            hints=(
                "Suppose that the circuit is full in every symbol. For how many of the twelve can "
                "you then afford to run the decoder?",
                r"Take the fewest harvest-only symbols with $P_s - (1-\alpha)P_c \ge Q/T$. Give "
                "them just the power that fills the circuit. Share the rest evenly among the "
                "others, with the split that just fills it too.",
            ),
            judge=_judge_schedule,
            form="(powers, splits), with twelve numbers in each",
        ),
    ],
)
