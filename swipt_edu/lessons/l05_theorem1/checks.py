"""Lab 05: α_low, the α search, and a whole solver.

The references are plain Python, so marking this lab never waits for the compiled core.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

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
from swipt_edu.lessons.l05_theorem1.balance import (
    ALWAYS_RHO1,
    BLOCK_MEANS,
    NO_DECODER,
    POWER,
    SWAPPED,
    alpha_low,
    closed_form,
    four_figures,
    paper,
    random_problems,
)
from swipt_edu.lessons.l05_theorem1.retired import RETIRED

NOISE = 2e-5  # the paper's σ², in watts
RATE_TOLERANCE = CONSTRAINT_SLACK = 1e-3
ALPHA_ROUNDING = 5.01e-4  # three decimal places
BRIEF_SLACK = ENERGY_TOLERANCE = 5e-3
AS_PRINTED = "That uses α_low as printed, which leaves out the ceiling L."
GIVES_BETA = "That is β, the share that decodes. α is 1 − β."


class _Receiver(NamedTuple):
    """R(α) for one problem. The fields are `best_alpha`'s arguments."""

    supply: float
    ceiling: float
    target: float
    decoder_power: float
    efficiency: float = 1.0
    antenna_noise: float = NOISE
    conversion_noise: float = NOISE

    def low(self) -> float:
        return alpha_low(*self[:4])

    def rate(self, alpha: float) -> float:
        beta = 1 - alpha
        needed = self.target + beta * self.decoder_power
        left, shared = self.supply - needed, min(needed, beta * self.ceiling)
        if beta <= 0 or left <= 0:
            return 0.0
        noise = self.antenna_noise / (shared + left) + self.conversion_noise / left
        return beta * math.log2(1 + 1 / (beta * self.efficiency * noise))

    def outcome(self, alpha: float, rho: float, first: float, second: float) -> tuple[float, float]:
        """The rate and net power of any schedule, whose transmit powers are multiples of P."""
        beta, received = 1 - alpha, second * self.supply / self.efficiency
        snr = (1 - rho) * received / ((1 - rho) * self.antenna_noise + self.conversion_noise)
        off, on = (min(share * self.supply, self.ceiling) for share in (first, rho * second))
        return beta * math.log2(1 + snr), alpha * off + beta * (on - self.decoder_power * (rho < 1))

    def top(self, low: float | None = None) -> float:
        """The best α from `low`, or from α_low, up to 1."""
        start = self.low() if low is None else low
        return _last(lambda alpha: self.rate(alpha + 1e-8) > self.rate(alpha), start, 1.0)


def _last(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where a condition that is true up to some point, and false beyond it, changes."""
    return bisect(holds, low, high, halvings=32)[0]


def _bound_cases(rng: np.random.Generator) -> Iterator[Case]:
    yield Described("the ceiling L is below the supply S", paper(1, 0.7e-3))
    yield Described("the target is low, so the decoder may stay on", paper(1, 0.3e-3))
    yield Described("the supply S is below the ceiling L", paper(3, 1.9e-3))
    yield Described("the target is the largest feasible one", paper(1, 0.8e-3))
    yield from random_problems(rng)
    yield Described("the harvester is linear", paper(1, 1.9e-3) | {"ceiling": math.inf})
    free = {"decoder_power": 0.0}
    yield Described("the decoder consumes nothing", paper(1, 0.7e-3) | free)
    yield Described("the decoder consumes nothing, at the largest target", paper(1, 0.8e-3) | free)


def _search_cases(rng: np.random.Generator) -> Iterator[Described]:
    loud = "the antenna noise is the larger, so the rate depends on U = min(E, βL)"
    for words, circuits, target, efficiency, antenna, conversion in (
        ("the maximum is at α_low, which the ceiling sets", 1, 0.7e-3, 1, NOISE, NOISE),
        ("the best first phase is silent", 3, 1.65e-3, 1, NOISE, NOISE),
        ("the maximum is on the kink", 3, 1.69e-3, 1, NOISE, NOISE),
        ("the supply sets α_low, where D is 0", 3, 1.9e-3, 1, NOISE, NOISE),
        ("the maximum is at α = 0", 1, 0.5e-3, 1, NOISE, NOISE),
        (loud, 3, 1.9e-3, 1, 2e-4, 2e-6),
        (loud, 6, 1.8e-3, 1, 1e-3, 2e-5),
        ("the efficiency ζ is well below 1", 3, 1.7e-3, 0.2, NOISE, 2e-4),
    ):
        rest = four_figures(
            efficiency=efficiency, antenna_noise=antenna, conversion_noise=conversion
        )
        yield Described(words, paper(circuits, target) | rest)
    yield Described(
        "the target is low, so D is much of the U + D that competes with the antenna noise",
        paper(2, 0.05e-3)
        | four_figures(
            decoder_power=1.5e-3, efficiency=1, antenna_noise=1e-3, conversion_noise=2e-4
        ),
    )
    for problem in random_problems(rng):
        antenna, conversion = problem["supply"] * 10 ** rng.uniform(-2.5, -1.3, 2)
        efficiency = rng.uniform(0.4, 0.9)
        rest = four_figures(
            efficiency=efficiency, antenna_noise=antenna, conversion_noise=conversion
        )
        yield Described(f"{problem.words}; ζ is below 1, and the noises differ", problem | rest)


def _judge_alpha(got: Any, **case: float) -> str | None:
    receiver, alpha = _Receiver(**case), float(np.asarray(got).item())
    if not receiver.low() - ALPHA_ROUNDING <= alpha <= 1:
        return f"Only an α from {receiver.low():.6g} to 1 can meet this target."
    rate, best = receiver.rate(alpha), receiver.top()
    if abs(alpha - best) > ALPHA_ROUNDING and rate < receiver.rate(best) * (1 - RATE_TOLERANCE):
        return f"Its rate is {rate:.5g}, but α = {best:.4g} reaches {receiver.rate(best):.5g}."
    return None


def _printed_search(*case: float) -> float:
    receiver = _Receiver(*case)
    return receiver.top(receiver._replace(ceiling=math.inf).low())


def _solver_cases(rng: np.random.Generator) -> Iterator[Case]:
    for case in _search_cases(rng):
        yield Described(case.words, case | four_figures(power=rng.uniform(1, 4)))
    rest = four_figures(efficiency=0.8, antenna_noise=NOISE, conversion_noise=NOISE, power=3)
    for words, circuits, target, decoder_power in (
        ("the target equals the ceiling L", 1, 0.8e-3, 0.24e-3),
        ("the target equals the supply S", 3, 2e-3, 0.24e-3),
        ("the decoder consumes nothing", 2, 1e-3, 0.0),
        ("the target equals the ceiling L, but the decoder consumes nothing", 1, 0.8e-3, 0.0),
        ("the target is above the ceiling L", 1, 0.9e-3, 0.24e-3),
        ("the target is above the supply S", 3, 2.1e-3, 0.24e-3),
    ):
        yield Described(words, paper(circuits, target) | {"decoder_power": decoder_power} | rest)


def _solved(*case: float) -> tuple[float, ...]:
    receiver = _Receiver(*case[:-1])
    if receiver.target > min(receiver.supply, receiver.ceiling):
        return (math.nan,) * 4
    if receiver.low() == 1:
        return 1.0, 0.0, case[-1] * receiver.target / receiver.supply, 0.0
    alpha = receiver.top()
    return alpha, *closed_form(alpha, *receiver[:4], case[-1])


def _judge_solver(got: Any, power: float, **case: float) -> str | None:
    receiver, (alpha, rho, p_eh, p_id) = _Receiver(**case), map(float, got)
    if receiver.target > min(receiver.supply, receiver.ceiling):
        is_refused = np.isnan([alpha, rho, p_eh, p_id]).all()
        return None if is_refused else "No schedule can meet this target, so return four NaNs."
    p_eh = 0.0 if abs(p_eh) < 1e-6 * power else p_eh  # E − U may be a rounding error below 0.
    if not (0 <= alpha <= 1 and 0 <= rho <= 1 and 0 <= p_eh < math.inf and 0 <= p_id < math.inf):
        return "This target is feasible. α and ρ must be from 0 to 1, and each power at least 0."
    rate, net = receiver.outcome(alpha, rho, p_eh / power, p_id / power)
    if (mean := alpha * p_eh + (1 - alpha) * p_id) > power * (1 + CONSTRAINT_SLACK):
        return f"Its mean transmit power is {mean:.5g} W, which is above P."
    if net < receiver.target * (1 - CONSTRAINT_SLACK):
        return f"Its net power is {net:.5g} W, which is below the target."
    if rate < (best := receiver.rate(receiver.top())) * (1 - BRIEF_SLACK):
        return f"It meets both constraints, at a rate of {rate:.5g}. The best rate is {best:.5g}."
    return None


def _changed(change: Callable[..., tuple[float, ...]]) -> Callable[..., tuple[float, ...]]:
    """The right solver, with this change made to its schedule."""
    return lambda *case: change(*_solved(*case))


def _receiver(given: Given, circuits: int = 1) -> _Receiver:
    ceiling = circuits * given.saturation
    return _Receiver(given.gain * POWER, ceiling, given.energy, given.decoder_power)


def _audit(given: Given) -> tuple[float, float]:
    return _receiver(given).rate(0.0), given.saturation - given.decoder_power


def _audit_at_full_power(given: Given) -> tuple[float, float]:
    rho, _, _ = closed_form(0.0, *_receiver(given)[:4], POWER)
    snr = (1 - rho) * given.gain * POWER / ((2 - rho) * NOISE)
    return math.log2(1 + snr), _audit(given)[1]


def _switching_alpha(given: Given) -> float:
    return float((given.energy + given.decoder_power) / (given.saturation + given.decoder_power))


def _most_energy(given: Given) -> float:
    receiver = _receiver(given, circuits=2)

    def fast_enough(target: float) -> bool:
        asked = receiver._replace(target=target)
        return bool(asked.rate(asked.top()) >= given.rate)

    return _last(fast_enough, 0.0, min(receiver.supply, receiver.ceiling))


def _judge_schedule(answer: Any, given: Given) -> Verdict:
    alpha, rho, p_eh, p_id = map(float, answer)
    if not (0 <= alpha <= 1 and 0 <= rho < 1 and 0 <= p_eh < math.inf and 0 <= p_id < math.inf):
        raise ValueError("α and ρ are shares, with ρ below 1, and no power is negative")
    receiver = _receiver(given, circuits=2)
    rate, energy = receiver.outcome(alpha, rho, p_eh / POWER, p_id / POWER)
    mean_power = alpha * p_eh + (1 - alpha) * p_id
    if mean_power > POWER * (1 + BRIEF_SLACK):
        slip = "The schedule spends more than the mean power allows."
    elif rate < given.rate * (1 - BRIEF_SLACK):
        slip = "The schedule is too slow."
    elif energy >= _most_energy(given) * (1 - ENERGY_TOLERANCE):
        return CORRECT
    elif given.gain * max(p_eh, rho * p_id) > 1.01 * receiver.ceiling:
        slip = "The circuits are sent more than their ceiling, and the excess is lost."
    else:
        slip = "The schedule is fast enough, but another one delivers more energy."
    outcome = f"{rate:.4g} bit/s/Hz and {energy * 1e3:.4g} mJ, from a mean of {mean_power:.4g} W"
    return Verdict("not yet", f"It gives {outcome}.", slip)


LAB = LabChecks(
    parameters=[
        Parameter("gain", "channel power gain h", "", 1.1e-3, 1e-3, 1.4e-3, 0.05e-3),
        Parameter("saturation", "one circuit's ceiling P_s", "W", 0.95e-3, 0.9e-3, 1e-3, 1e-5),
        Parameter("decoder_power", "decoder power P_c", "W", 0.32e-3, 0.3e-3, 0.36e-3, 1e-5),
        Parameter("energy", "required energy Q", "J", 0.8e-3, 0.74e-3, 0.86e-3, 1e-5),
        Parameter("rate", "required rate", "bit/s/Hz", 2.0, 1.5, 2.5, 0.1, "exercise 6"),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("alpha_low", "closed_form", "best_alpha", "audit", "switching_alpha", "schedule")
    ),
    exercises=[
        FunctionExercise(
            name="alpha_low",
            title="The least α",
            hints=(
                "The block must harvest $E = q + (1-\\alpha)P_c$. Two things cap what it can "
                "harvest. Which is the tighter?",
                "Solve $q + (1-\\alpha)P_c \\le \\min(S, L)$ for $\\alpha$, and never return less "
                "than 0. Deal with $P_c = 0$ before you divide.",
            ),
            cases=_bound_cases,
            reference=alpha_low,
            atol=1e-6,
            mistakes={
                AS_PRINTED: lambda s, _, q, pc: alpha_low(s, math.inf, q, pc),
                "The supply S is left out. It is the tighter cap when L is above it.": (
                    lambda _, ceiling, q, pc: alpha_low(math.inf, ceiling, q, pc)
                ),
                "A share of the block cannot be negative: hold α_low at 0.": (
                    lambda s, ceiling, q, pc: 1 - np.divide(min(s, ceiling) - q, pc)
                ),
                GIVES_BETA: lambda s, ceiling, q, pc: 1 - alpha_low(s, ceiling, q, pc),
            },
        ),
        FunctionExercise(
            name="best_alpha",
            title="The α search",
            hints=(
                "Write $R(\\alpha)$ as a small function, and plot it from $\\alpha_{\\rm low}$ "
                "to 1. It has one maximum, which may be at the left end.",
                "Keep a bracket that starts as $[\\alpha_{\\rm low}, 1]$. If $R$ rises at its "
                "middle, keep the right half; if not, the left. The middle is never an end, so "
                "you never divide by zero.",
            ),
            cases=_search_cases,
            reference=lambda *case: _Receiver(*case).top(),
            judge=_judge_alpha,
            atol=0.02,  # for naming a mistake that was made with a coarse search
            mistakes={
                AS_PRINTED: _printed_search,
                "That is always α_low. The maximum can lie to its right.": (
                    lambda *case: _Receiver(*case).low()
                ),
                GIVES_BETA: lambda *case: 1 - _Receiver(*case).top(),
                "That is the best rate. Return the α that reaches it.": (
                    lambda *case: _Receiver(*case).rate(_Receiver(*case).top())
                ),
            },
        ),
        FunctionExercise(
            name="solve_block",
            title="Your own solver",
            hints=(
                "Choose $\\alpha$ first. At the largest target, how much power is left for the "
                "decoder? If the decoder consumes nothing, is there any reason to turn it off?",
                "Test for an infeasible target, then for $P_c = 0$, and then for the largest "
                "target. Otherwise call `best_alpha`. Find $E$, $D$ and $U$ at your $\\alpha$, "
                "and use Theorem 1 with $\\zeta h = S/P$. Do not divide by a share that is 0.",
            ),
            cases=_solver_cases,
            reference=_solved,
            judge=_judge_solver,
            rtol=0.02,  # These two are for naming a mistake that was made with a coarse search.
            atol=0.02,
            mistakes={
                SWAPPED: _changed(lambda alpha, rho, *powers: (alpha, 1 - rho, *powers)),
                BLOCK_MEANS: _changed(lambda a, rho, eh, sent: (a, rho, a * eh, (1 - a) * sent)),
                GIVES_BETA: _changed(lambda alpha, *rest: (1 - alpha, *rest)),
            },
        ),
        NumberExercise(
            name="audit",
            title="Audit the printed theorem",
            hints=(
                "At $\\alpha = 0$ the whole block decodes, and $P_{\\rm EH} = 0$. Find $\\rho$ and "
                "$P_{\\rm ID}$, and forget what they were meant to achieve.",
                "The SNR gives the rate. For the energy, pass $\\rho h P_{\\rm ID}$ through one "
                "saturating circuit, and then pay for the decoder.",
            ),
            reference=_audit,
            rtol=1e-3,  # for some receivers, ρ1 in place of ρ2 moves the rate by little more
            mistakes={
                "That energy is the target. Find what the schedule really delivers.": (
                    lambda given: (_audit(given)[0], given.energy)
                ),
                NO_DECODER: lambda given: (_audit(given)[0], given.saturation),
                ALWAYS_RHO1: lambda given: (
                    _receiver(given)._replace(ceiling=math.inf).rate(0.0),
                    _audit(given)[1],
                ),
                "That takes P_ID = P. Use the theorem's P_ID, which leaves some power unspent.": (
                    _audit_at_full_power
                ),
                "That is the natural logarithm. Bits need base 2.": (
                    lambda given: (_audit(given)[0] * math.log(2), _audit(given)[1])
                ),
                "The energy has the right digits, but it should be in joules.": (
                    lambda given: (_audit(given)[0], _audit(given)[1] * 1e3)
                ),
            },
        ),
        NumberExercise(
            name="switching_alpha",
            title="A claim about time switching",
            hints=(
                "With $\\rho = 0$ nothing is harvested while decoding. How much can the first "
                "phase harvest alone?",
                "The first phase gives at most $\\alpha L$, and it must cover "
                "$q + (1-\\alpha)P_c$. Solve that for $\\alpha$.",
            ),
            reference=_switching_alpha,
            mistakes={
                "That is Theorem 1's α_low, which counts on harvesting while decoding.": (
                    lambda given: _receiver(given).low()
                ),
                NO_DECODER: lambda given: given.energy / given.saturation,
                "The decoder consumes power only for the share 1 − α.": (
                    lambda given: (given.energy + given.decoder_power) / given.saturation
                ),
                "That is the linear harvester's α. One circuit gives at most L, not S.": (
                    lambda given: (
                        (given.energy + given.decoder_power)
                        / (given.gain * POWER + given.decoder_power)
                    )
                ),
                GIVES_BETA: lambda given: 1 - _switching_alpha(given),
            },
        ),
        DesignExercise(
            name="schedule",
            title="The most energy at a given rate",
            hints=(
                "Theorem 1 turns an energy into the best rate, and that rate falls as the energy "
                "rises. You need the same curve, read the other way.",
                "Halve a bracket on $q$, from 0 to $\\min(S, L)$: raise $q$ while the best rate is "
                "still high enough. Then take the closed form at that $q$ and its best $\\alpha$.",
            ),
            judge=_judge_schedule,
            form="four numbers: (alpha, rho, p_eh, p_id)",
        ),
    ],
)
