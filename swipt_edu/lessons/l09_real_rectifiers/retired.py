"""Exercises of lab 09's earlier formats, which issued labs still need."""

from collections.abc import Iterator

import numpy as np

from swipt_edu._base.arrays import Real
from swipt_edu.checks.exercises import (
    Case,
    Described,
    FunctionExercise,
)
from swipt_edu.lessons.l09_real_rectifiers.lab_models import (
    SIX_FIGURES,
    bank_output,
    dual_bound,
    random_menu,
)


def _one_fee(received: Real, circuits: int, zeta: float, most: float, on: float) -> Real:
    return bank_output(received, 1, zeta, circuits * most, on)


def _one_ceiling(received: Real, circuits: int, zeta: float, most: float, on: float) -> Real:
    return bank_output(received, 1, zeta, most, circuits * on)


def _no_floor(received: Real, circuits: int, zeta: float, most: float, on: float) -> Real:
    return circuits * np.minimum(zeta * (received / circuits - on), most)


def _bank_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, circuits in {
        "one circuit": 1,
        "three circuits": 3,
        "a larger bank": int(rng.integers(4, 9)),
    }.items():
        turn_on = rng.uniform(2e-5, 1e-4)
        levels = np.array([0.5, 3, 8, 200]) * rng.uniform(0.9, 1.1, 4)
        yield Described(
            f"{words}, with the first input below turn-on and the last one at the ceiling",
            {
                "received": circuits * turn_on * levels,
                "circuits": circuits,
                "efficiency": rng.uniform(0.5, 0.8),
                "saturation": rng.uniform(1e-3, 2e-3),
                "turn_on": turn_on,
            },
        )


def _bound_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, mu, nu in (
        ("a burst has the highest profit", rng.uniform(1, 1.5), rng.uniform(1.5, 2.5)),
        ("a weak mode has the highest profit", rng.uniform(0.3, 0.5), rng.uniform(4, 6)),
        ("power is so costly that silence has the highest profit", rng.uniform(0.3, 1), 15.0),
        ("the price of energy is 0", 0.0, rng.uniform(1.5, 6)),
    ):
        menu = random_menu(rng, rng.uniform(5.5, 7), rng.uniform(1.9, 2.2))
        yield Described(words, menu | {"mu": mu, "nu": nu})


RETIRED = [
    FunctionExercise(
        name="bank",
        title="A bank of threshold circuits",
        hints=(
            "Follow one circuit. What does it receive, and how much of that is above turn-on?",
            "One circuit gives $\\zeta(P_{\\rm in}/M - P_{\\rm on})$, held between 0 and "
            "$P_s$. `np.clip` does that for a whole array. Then multiply by $M$.",
        ),
        cases=_bank_cases,
        reference=bank_output,
        rtol=SIX_FIGURES,
        mistakes={
            "The bank pays the turn-on power only once here. Every circuit pays it.": _one_fee,
            "The ceiling is applied before the input is shared. Each circuit has its own.": (
                _one_ceiling
            ),
            "Below turn-on a circuit gives nothing, and not a negative power.": _no_floor,
            "That is one circuit's output. Add up all of them.": (
                lambda p, m, *circuit: bank_output(p, m, *circuit) / m
            ),
        },
    ),
    FunctionExercise(
        name="dual_bound",
        title="A bound from prices",
        hints=(
            "Work out every mode's profit. No mix of modes can average more than the best one.",
            "The profit is $r_j + \\mu e_j - \\nu P_j$. To the largest, add $\\nu P$, and "
            "subtract $\\mu q$.",
        ),
        cases=_bound_cases,
        reference=dual_bound,
        rtol=SIX_FIGURES,
        mistakes={
            "That is only the best profit. The bound also has terms in q and P.": (
                lambda r, e, p, q, budget, mu, nu: dual_bound(r, e, p, 0, 0, mu, nu)
            ),
            "The target and the budget have the wrong signs. A target lowers the bound.": (
                lambda r, e, p, q, budget, mu, nu: dual_bound(r, e, p, -q, -budget, mu, nu)
            ),
            "The prices are swapped. μ is for energy, and ν for transmit power.": (
                lambda r, e, p, q, budget, mu, nu: dual_bound(r, e, p, q, budget, nu, mu)
            ),
        },
    ),
]
