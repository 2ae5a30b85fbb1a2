"""The exercise that only earlier formats of lab 05 set."""

import math
from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise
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


def _form_cases(rng: np.random.Generator) -> Iterator[Case]:
    def at(words: str, alpha: float, problem: Case, power: float = POWER) -> Case:
        return Described(words, four_figures(alpha=alpha, **problem, power=power))

    yield at("the circuits are full while decoding", 0.75, paper(1, 0.7e-3))
    yield at("all of E fits in the decoding phase, so the first is silent", 0.1, paper(3, 1.65e-3))
    for problem in random_problems(rng):
        low = alpha_low(**problem)
        alpha = low + (1 - low) * rng.uniform(0.05, 0.8)
        yield at("ζh is S/P, and not the paper's value", alpha, problem, rng.uniform(1, 4))
    yield at("the first phase has no length", 0.0, paper(1, 0.5e-3))
    yield at("the decoding phase has no length", 1.0, paper(1, 0.5e-3))


def _swapped_split(*case: float) -> tuple[float, float, float]:
    rho, p_eh, p_id = closed_form(*case)
    return 1 - rho, p_eh, p_id


def _always_rho1(
    alpha: float, supply: float, _: float, target: float, decoder_power: float, power: float
) -> tuple[float, float, float]:
    if alpha == 1:
        return 0.0, 0.0, 0.0
    return closed_form(alpha, supply, math.inf, target, decoder_power, power)


def _block_means(alpha: float, *case: float) -> tuple[float, float, float]:
    rho, p_eh, p_id = closed_form(alpha, *case)
    return rho, alpha * p_eh, (1 - alpha) * p_id


RETIRED = [
    FunctionExercise(
        name="closed_form",
        title="The schedule at one α",
        hints=(
            "Work out $E$, $D$ and $U$ first. The decoding phase receives $U + D$, and the "
            "first phase receives the rest of $E$.",
            "$U = \\min(E, \\beta L)$ and $\\rho = U/(U + D)$. A phase's transmit power is "
            "what it receives, divided by its share of the block and by $\\zeta h = S/P$.",
        ),
        cases=_form_cases,
        reference=closed_form,
        rtol=1e-5,  # six figures
        atol=1e-6,
        mistakes={
            NO_DECODER: lambda a, s, ceiling, q, _, p: closed_form(a, s, ceiling, q, 0, p),
            SWAPPED: _swapped_split,
            ALWAYS_RHO1: _always_rho1,
            BLOCK_MEANS: _block_means,
        },
    ),
]
