"""Lab 08: a guarded Newton search, and a compiled kernel for eq. 14."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import swipt_edu as sw
from swipt_edu._base.roots import bisect
from swipt_edu.checks.compare import as_typed, close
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
from swipt_edu.splitting.errata import solve_as_printed

GOLDEN = (math.sqrt(5) - 1) / 2
MOST_CALLS = 20
OPTIMA_PER_DRAW = 8 * 51
RATE_SPREAD = 1.37  # bit/s/Hz
FRAME = 0.05  # seconds
NEAR_MISS = 0.02  # a wrong result this close to a known mistake is named as that mistake


def _width_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described("three digits from a bracket of width 1", {"width": 1.0, "tolerance": 1e-3})
    yield Described("the bracket is narrow enough already", {"width": 0.01, "tolerance": 0.1})
    yield Described("the width equals the tolerance", {"width": 0.25, "tolerance": 0.25})
    for _ in range(4):
        width, steps = rng.uniform(0.1, 1), rng.integers(5, 45) + rng.uniform(0.2, 0.8)
        yield Described(
            "the last step takes the width past the tolerance",
            {"width": width, "tolerance": float(width * GOLDEN**steps)},
        )


def _steps(
    width: float, tolerance: float, kept: float = GOLDEN, whole: Callable[[float], int] = math.ceil
) -> int:
    return max(0, whole(math.log(tolerance / width) / math.log(kept)))


def _step_cases(rng: np.random.Generator) -> Iterator[Case]:
    def case(words: str, *values: float) -> Case:
        names = ("beta", "slope", "curvature", "low", "high")
        return Described(words, dict(zip(names, values, strict=True)))

    yield case("a short step to the right", 0.4, 1.0, -10.0, 0.0, 0.8)
    for reach in (-0.5, 1.6, -1.2, 0.7):
        low, beta, high = rng.uniform((0.05, 0.4, 0.7), (0.2, 0.55, 1.0)).tolist()
        step = reach * rng.uniform(0.9, 1.1) * (high - beta if reach > 0 else beta - low)
        bend = rng.uniform(2, 20)
        side, lands = "right" if reach > 0 else "left", "outside" if abs(reach) > 1 else "inside"
        words = f"a step to the {side} that lands {lands} the bracket"
        yield case(words, beta, step * bend, -bend, low, high)
    for slope in (1.0, -1.0):  # These numbers are exact in binary.
        words = "the step lands exactly on an end, which is not strictly inside"
        yield case(words, 0.5, slope, -4.0, 0.25, 0.75)


def _guarded_step(
    beta: float, slope: float, curvature: float, low: float, high: float, slip: str = ""
) -> tuple[float, float, float]:
    old_middle = (low + high) / 2
    low, high = (beta, high) if (slope > 0) != (slip == "ends") else (low, beta)
    landing = beta + slope / curvature if slip == "sign" else beta - slope / curvature
    if low < landing < high or slip == "unguarded":
        return landing, low, high
    return old_middle if slip == "old middle" else (low + high) / 2, low, high


@dataclass
class Slopes:
    """R′ and R″ of R(β) = β·ln(1 + (a − c·β)/β). It counts its calls."""

    a: float
    c: float

    def __post_init__(self) -> None:
        self.calls = 0

    def __call__(self, beta: float) -> tuple[float, float]:
        self.calls += 1
        if self.calls > MOST_CALLS:
            raise RuntimeError(f"`slopes` was called more than {MOST_CALLS} times.")
        if not 0 < beta <= self.a / self.c * (1 + 1e-9):
            raise ValueError(f"`slopes` was called at β = {beta:.6g}, which is out of range.")
        return self.exact(beta)

    def exact(self, beta: float) -> tuple[float, float]:
        ratio = self.a / beta
        inside = 1 - self.c + ratio
        return math.log(inside) - ratio / inside, -((ratio / inside) ** 2) / beta


class LateSlopes(Slopes):
    """Those of a curve that is nearly straight at first, with its maximum at 0.9·a/c."""

    def exact(self, beta: float) -> tuple[float, float]:
        bend = (beta * self.c / (0.9 * self.a)) ** 4
        return 1 - bend, -4 * bend / beta


def _last_true(holds: Callable[[float], bool], high: float) -> float:
    """By bisection: where in (0, high] a condition that holds near 0 stops holding."""
    return bisect(holds, 0.0, high, halvings=60)[1]


def _search_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described("the maximum is inside the range", {"slopes": Slopes(5.0, 6.0), "limit": 0.8})
    yield Described(
        "the function still rises at the limit",
        {"slopes": Slopes(rng.uniform(20, 40), 6.0), "limit": rng.uniform(0.6, 1)},
    )
    for low, high, words in (
        (0.02, 0.04, "the maximum is near 0, and an unguarded step can land below 0"),
        (0.05, 0.08, "the maximum is near 0, and an unguarded step can land below 0"),
        (2, 8, "the rate falls to 0 at the limit"),
    ):
        c, limit = rng.uniform(low, high), rng.uniform(0.3, 1)
        yield Described(words, {"slopes": Slopes(c * limit, c), "limit": limit})
    limit = rng.uniform(0.3, 1)
    words = "the maximum is near the limit, and an unguarded step can land beyond it"
    yield Described(words, {"slopes": LateSlopes(limit, 1.0), "limit": limit})


def _top(slopes: Slopes, limit: float) -> float:
    return _last_true(lambda beta: slopes.exact(beta)[0] > 0, limit)


def _kernel_cases(rng: np.random.Generator) -> Iterator[Case]:
    """Always an array and four floats, so that the student's kernel compiles once."""
    for fraction, ceiling, words in (
        (0.875, 0.8e-3, "in the first draw the ceiling, not the supply, sets the limit on β"),
        (0.0, 0.8e-3, "no energy is asked for, but the decoder must still be paid"),
        (0.845, 2.4e-3, "the first draw's maximum is on the kink"),
        (0.95, 2.4e-3, "the target is high, so the decoder is off for most of the block"),
    ):
        arguments = {
            "supplies": np.array([2e-3, 0.1e-3, *rng.uniform(0.2e-3, 5e-3, 3)]),
            "fraction": fraction,
            "ceiling": ceiling,
            "decoder_power": 0.24e-3 if fraction > 0.8 else rng.uniform(0.15e-3, 0.35e-3),
            "noise": 2e-5 if fraction < 0.9 else rng.uniform(1e-5, 4e-5),
        }
        yield Described(words, arguments)


def _best_rates(
    supplies: Any,
    fraction: float,
    ceiling: float,
    decoder_power: float,
    noise: float,
    solver: Callable[..., Any] = sw.solve,
) -> Any:
    link = sw.Link(supplies, 1.0, noise, noise, decoder_power)
    return solver(link, sw.Saturating(1.0, ceiling), fraction * np.minimum(supplies, ceiling)).rate


def _within(rtol: float, reference: Callable[..., Any]) -> Callable[..., str | None]:
    """A judge with a tolerance of its own, so that a near miss can be named as one."""

    def judge(got: Any, **case: Any) -> str | None:
        expected = reference(**case)
        if close(got, expected, rtol):
            return None
        digits = f"{expected:.11g}" if np.ndim(expected) == 0 else as_typed(expected)
        return f"expected {digits}, to a relative error of {rtol:g}"

    return judge


def _lands_above_zero(slopes: Slopes, beta: float) -> bool:
    slope, curvature = slopes.exact(beta)
    return beta - slope / curvature > 0


def _unsafe_start(given: Given) -> float:
    slopes = Slopes(given.a, given.c)
    return _last_true(lambda beta: _lands_above_zero(slopes, beta), given.a / given.c)


def _judge_plan(answer: Any, given: Given) -> Verdict:
    draws, threads = map(float, answer)
    if not all(count.is_integer() and count >= 1 for count in (draws, threads)):
        raise ValueError("Both must be whole numbers, from 1 up.")
    fewest_draws = math.ceil((RATE_SPREAD / given.error) ** 2 * (1 - 1e-9))
    per_draw, allowed = OPTIMA_PER_DRAW * given.optimum_ns * 1e-9, FRAME - given.picture_ms * 1e-3
    solving = draws * per_draw / threads
    if draws < fewest_draws:
        mistake = "Too few draws. The standard error falls only as the square root of their number."
    elif allowed < solving <= FRAME:
        mistake = "The frame is too slow. The picture takes its whole time, however many threads."
    elif solving > allowed:
        mistake = "The frame is too slow. Every draw costs a problem for each point of each curve."
    elif threads > math.ceil(fewest_draws * per_draw / allowed):
        mistake = "That is accurate enough and fast enough, but fewer threads can do it."
    else:
        return CORRECT
    return Verdict("not yet", f"Your plan has {draws:,.0f} draws on {threads:g} threads.", mistake)


def _slipping(slip: str) -> Callable[..., Any]:
    return lambda beta, slope, bend, low, high: _guarded_step(beta, slope, bend, low, high, slip)


LAB = LabChecks(
    parameters=[
        Parameter("a", "the practice curve's a", "", 0.15, 0.05, 0.2, 0.01, "exercise 4"),
        Parameter("c", "the practice curve's c", "", 0.3, 0.2, 0.5, 0.02, "exercise 4"),
        Parameter("error", "standard error allowed", "bit/s/Hz", 0.012, 0.008, 0.016, 0.001),
        Parameter("optimum_ns", "one optimum on one thread, in nanoseconds", "", 25, 20, 40, 1),
        Parameter("picture_ms", "making the picture, in milliseconds", "", 26, 22, 32, 1),
    ],
    exercises=[
        FunctionExercise(
            name="golden_steps",
            title="The cost of a digit",
            hints=(
                "After $n$ steps the width is `width` times $r^n$. Take logarithms.",
                "Round $\\ln(\\text{tolerance}/\\text{width})/\\ln r$ up, and never return less "
                "than 0. A `while` loop that counts is just as good.",
            ),
            cases=_width_cases,
            reference=_steps,
            mistakes={
                "That halves the bracket, as bisection does. Golden section keeps more of it.": (
                    lambda width, tolerance: _steps(width, tolerance, kept=0.5)
                ),
                "That uses the share that is cut off, not the share that is kept.": (
                    lambda width, tolerance: _steps(width, tolerance, kept=1 - GOLDEN)
                ),
                "Round up: one step fewer leaves the bracket too wide.": (
                    lambda width, tolerance: _steps(width, tolerance, whole=math.floor)
                ),
                "A bracket that is already narrow enough needs no steps, not a negative number.": (
                    lambda width, tolerance: math.ceil(math.log(tolerance / width, GOLDEN))
                ),
            },
        ),
        FunctionExercise(
            name="guarded_step",
            title="One guarded Newton step",
            hints=(
                "If R is rising at β, on which side of β is the maximum? Move the bracket "
                "first, and then test the step against the new bracket.",
                "A positive slope makes `low = beta`, and otherwise `high = beta`. Newton lands at "
                "`beta - slope / curvature`. Keep that only if it is between `low` and `high`.",
            ),
            cases=_step_cases,
            reference=_guarded_step,
            mistakes={
                "The step has the wrong sign: it is minus the slope over the curvature.": (
                    _slipping("sign")
                ),
                "The wrong end moved. Where R is rising, the maximum is to the right.": (
                    _slipping("ends")
                ),
                "A step that lands outside the bracket was kept.": _slipping("unguarded"),
                "That is the midpoint of the old bracket. Shrink it first.": _slipping(
                    "old middle"
                ),
            },
        ),
        FunctionExercise(
            name="find_top",
            title="A search on a budget",
            hints=(
                "Spend one call on the limit. If R is not falling there, you have finished. "
                "Bisection alone needs about 30 calls, so use the curvature.",
                "Start at `limit / 2`, with the bracket (0, `limit`), and repeat exercise 2's "
                "step. Before you guard a step, return if it is smaller than `1e-10 * beta`.",
            ),
            cases=_search_cases,
            reference=_top,
            judge=_within(1e-8, _top),
            rtol=NEAR_MISS,
            mistakes={
                "Close, but short of digits. If R still rises at the limit, return the limit "
                "itself. If not, stop when Newton's step is tiny, and test that before the guard, "
                "which can throw a finished answer away.": (
                    lambda slopes, limit: 0.9999 * _top(slopes, limit)
                ),
                "That is α. Return β = 1 − α.": lambda slopes, limit: 1 - _top(slopes, limit),
                "That stationary point is past the limit. If R still rises there, stop there.": (
                    lambda slopes, _: _top(slopes, slopes.a / slopes.c)
                ),
            },
        ),
        NumberExercise(
            name="unsafe_start",
            title="A claim about Newton's method",
            hints=(
                "For many starts between 0 and $a/c$, work out where one unguarded step lands. "
                "A plot helps.",
                "On a fine `np.linspace`, compute `betas - slope / curvature`, and take the first "
                "start at which that is 0 or less.",
            ),
            reference=_unsafe_start,
            mistakes={
                "That is the maximum, where Newton's step is zero.": (
                    lambda given: _top(Slopes(given.a, given.c), given.a / given.c)
                ),
                "That start does fail, but so do smaller ones.": lambda given: given.a / given.c,
            },
        ),
        FunctionExercise(
            name="best_rates",
            title="A compiled solver",
            hints=(
                "Get it right without `@njit` first. Loop over the draws. For each, find $q$ and "
                "the limit on β, and search $R(\\beta)$ up to that limit.",
                "Golden-section search suits this, with 40 evaluations: it never tries an end. "
                "Put `@njit` on every helper too, and pass each number in as an argument.",
            ),
            cases=_kernel_cases,
            reference=_best_rates,
            judge=_within(1e-3, _best_rates),
            rtol=NEAR_MISS,
            compiled=True,
            mistakes={
                "Close, but not within 0.1%. Check the formula and the limit on β. If both are "
                "right, the search is too coarse.": (
                    lambda s, f, top, cost, n: 0.995 * _best_rates(s, f, top, cost, n)
                ),
                "That uses α_low as printed. The limit on β needs min(S, L), not S.": (
                    lambda s, f, top, cost, n: _best_rates(s, f, top, cost, n, solve_as_printed)
                ),
                "That is the natural logarithm. Bits need base 2.": (
                    lambda s, f, top, cost, n: _best_rates(s, f, top, cost, n) * math.log(2)
                ),
                "The decoder's power P_c is forgotten.": (
                    lambda s, f, top, _, n: _best_rates(s, f, top, 0.0, n)
                ),
            },
        ),
        DesignExercise(
            name="plan",
            title="Plan a frame",
            hints=(
                "The standard error fixes the least number of draws. Then ask how much of the "
                "frame is left once the picture has been made.",
                "You need $n \\ge (s_R/\\text{error})^2$. One thread would solve for "
                "$8 \\times 51 \\times n$ times the cost of an optimum. Divide that by the time "
                "that is left, and round up.",
            ),
            judge=_judge_plan,
            form="a pair (number of draws, number of threads)",
        ),
    ],
)
