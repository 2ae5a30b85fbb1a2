"""Lab 02: the exercises that only its earlier formats set."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described, FunctionExercise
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

Scheme = Callable[..., Pair]
INFEASIBLE = (math.nan, math.nan)
ATOL = 1e-5  # for a search that ends just short of a rate of 0


def _harvest_cases(rng: np.random.Generator) -> Iterator[Case]:
    typical = {"input_power": 2e-3, "efficiency": 0.6, "duration": 0.5}
    yield Described("the block is shorter than a second", typical)
    for words, power in (
        ("nothing arrives", 0.0),
        ("the input is very strong, and the linear model has no ceiling", 50.0),
        *(
            ("the input is weak, and the same share is kept", p)
            for p in 10 ** rng.uniform(-7, -1, 4)
        ),
    ):
        circuit = {"efficiency": rng.uniform(0.2, 0.9), "duration": rng.uniform(0.1, 5)}
        yield Described(words, {"input_power": float(power)} | circuit)


def _scheme_cases(rng: np.random.Generator) -> Iterator[Case]:
    typical = {"received": 2e-3, "efficiency": 0.6, "decoder_power": 2e-4, "duration": 2.0}
    typical |= {"antenna_noise": 1e-5, "conversion_noise": 3e-5}
    moderate = "the target is feasible, and neither ζ nor T is 1"
    yield Described(moderate, {"energy": 0.8e-3} | typical)
    # Each target is a share of the most energy.
    for words, share, changes in (
        *((moderate, share, {}) for share in rng.uniform(0.1, 0.6, 3)),
        ("the decoder needs no power", rng.uniform(0.1, 0.6), {"decoder_power": 0.0}),
        ("the target is 0, but the decoder still needs its power", 0.0, {}),
        ("Q/T is between S − P_c and S, where only time switching is feasible", 0.9, {}),
        ("the target is more than the whole supply", 1.2, {}),
    ):
        case = hardware(rng) | changes
        most = case["efficiency"] * case["received"] * case["duration"]
        noises = {
            name: case["received"] * 10 ** rng.uniform(-3, -1.5)
            for name in ("antenna_noise", "conversion_noise")
        }
        yield Described(words, {"energy": float(share * most)} | case | noises)
    # These differ only by powers of two, so no order of the arithmetic rounds them past the edge.
    edge = typical | {"efficiency": 0.5, "decoder_power": 5e-4}
    yield Described("Q/T = S, the most that time switching can deliver", {"energy": 2e-3} | edge)
    yield Described("Q/T = S − P_c, the most that splitting can deliver", {"energy": 1e-3} | edge)


def _switching(
    energy: float, received: float, zeta: float, bill: float, time: float, *noises: float
) -> Pair:
    alpha = (energy / time + bill) / (zeta * received + bill)
    return (alpha, block_rate(alpha, 0, received, *noises)) if alpha <= 1 else INFEASIBLE


def _splitting(
    energy: float, received: float, zeta: float, bill: float, time: float, *noises: float
) -> Pair:
    rho = (energy / time + bill) / (zeta * received)
    return (rho, block_rate(0, rho, received, *noises)) if rho <= 1 else INFEASIBLE


def _with_rate(scheme: Scheme, rate: Callable[..., float]) -> Scheme:
    """The right α or ρ, and then `rate(that share, received, antenna, conversion)`."""

    def mistaken(*case: float) -> Pair:
        share, _ = scheme(*case)
        return INFEASIBLE if math.isnan(share) else (share, rate(share, case[1], *case[5:]))

    return mistaken


def _slips_of_either(scheme: Scheme) -> dict[str, Scheme]:
    return {
        NO_BILL: lambda q, y, zeta, _, *rest: scheme(q, y, zeta, 0.0, *rest),
        NO_EFFICIENCY: lambda q, y, _, *rest: scheme(q, y, 1.0, *rest),
        NO_DURATION: lambda q, y, zeta, bill, _, *rest: scheme(q, y, zeta, bill, 1.0, *rest),
        ZETA_IN_SNR: (lambda q, y, zeta, *rest: scheme(q, zeta * y, 1.0, *rest)),
        "That is the natural logarithm. Bits need base 2.": (
            lambda *case: (scheme(*case)[0], scheme(*case)[1] * math.log(2))
        ),
        "The pair is in the wrong order. The rate comes second.": lambda *case: scheme(*case)[::-1],
    }


RETIRED = [
    FunctionExercise(
        name="harvest",
        title="The linear harvester",
        hints=(
            "Find the power that comes out first. How does a power become an energy?",
            r"The linear model (1) is $Q_{\rm L} = \zeta P_{\rm in} T$, with no ceiling.",
        ),
        cases=_harvest_cases,
        reference=lambda power, zeta, time: zeta * power * time,
        rtol=RTOL,
        mistakes={
            NO_DURATION: lambda power, zeta, _: zeta * power,
            NO_EFFICIENCY: lambda power, _, time: power * time,
            "That is in millijoules. Return joules.": lambda p, zeta, t: 1e3 * zeta * p * t,
        },
    ),
    FunctionExercise(
        name="switching",
        title="Time switching",
        hints=(
            "Put ρ = 0 in the net energy, set it equal to the target, and solve for α.",
            r"$\alpha = (Q/T + P_c)/(\zeta hP + P_c)$, which must not pass 1. The rate is "
            r"$1 - \alpha$ times $\mathbb{R}(P, 0)$.",
        ),
        cases=_scheme_cases,
        reference=_switching,
        atol=ATOL,
        rtol=RTOL,
        mistakes=_slips_of_either(_switching)
        | {
            "The decoder listens for only 1 − α of the block. Scale the rate by that.": (
                _with_rate(_switching, lambda _, *link: block_rate(0, 0, *link))
            ),
            "P_c is counted for the whole block, but the decoder is off in the first phase.": (
                lambda q, y, zeta, bill, t, *noises: _switching(
                    q + bill * t, y, zeta, 0, t, *noises
                )
            ),
        },
    ),
    FunctionExercise(
        name="splitting",
        title="Static splitting",
        hints=(
            "Put α = 0 in the net energy, set it equal to the target, and solve for ρ.",
            r"$\rho = (Q/T + P_c)/(\zeta hP)$, which must not pass 1. Test that before you put "
            "it into the rate formula (4).",
        ),
        cases=_scheme_cases,
        reference=_splitting,
        atol=ATOL,
        rtol=RTOL,
        mistakes=_slips_of_either(_splitting)
        | {
            SWAPPED: _with_rate(_splitting, lambda rho, *link: block_rate(0, 1 - rho, *link)),
            NOISE_NOT_SPLIT: (
                _with_rate(_splitting, lambda rho, y, a, c: block_rate(0, rho, y, 0, a + c))
            ),
        },
    ),
]
