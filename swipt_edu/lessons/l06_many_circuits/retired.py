"""The exercises that only earlier formats of lab 06 set."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import swipt_edu as sw
from swipt_edu.checks.exercises import Case, Described, FunctionExercise
from swipt_edu.harvesters.saturating import Saturating
from swipt_edu.lessons.l06_many_circuits.receivers import (
    NO_DECODER,
    ROUNDS_DOWN,
    circuits_for,
    four_figures,
    linear_beta,
    linear_output,
    other_receivers,
    problem_case,
)


def _real_load(
    p_eh: float, p_id: float, rho: float, gain: float, efficiency: float, circuits: int
) -> float:
    return efficiency * gain * max(p_eh, rho * p_id) / circuits


def _load_cases(rng: np.random.Generator) -> Iterator[Case]:
    for first_phase in (0.0, 0.2, 3.0, 0.3, 2.5):
        p_id, rho = rng.uniform(2, 6), rng.uniform(0.6, 0.9)
        values = {
            "p_eh": first_phase * rho * p_id,
            "p_id": p_id,
            "rho": rho,
            "gain": 10 ** rng.uniform(-3.5, -2.5),
            "efficiency": rng.uniform(0.4, 0.9),
        }
        case: Case = {name: four_figures(value) for name, value in values.items()}
        phase = "first" if first_phase > 1 else "decoding"
        yield Described(
            f"the load is highest in the {phase} phase",
            case | {"circuits": int(rng.integers(2, 9))},
        )


def _linear_cases(rng: np.random.Generator) -> Iterator[Case]:
    link, harvester = sw.paper_setting()
    for words, energy in (
        ("one circuit can carry the target and the decoder", 0.3e-3),
        ("one circuit can carry the target, but not the decoder too", 0.7e-3),
        ("the linear optimum decodes for the whole block", 1.5e-3),
        ("the linear optimum decodes in a short burst", 1.9e-3),
    ):
        yield problem_case(words, link, harvester, energy)
    yield from other_receivers(rng)
    # These two tell a forgotten P_c from rounding down: elsewhere both lose one circuit.
    free = replace(link, decoder_power=0.0)
    yield problem_case(
        "the decoder alone needs several circuits", link, Saturating(1.0, 7e-5), 0.5e-3
    )
    yield problem_case(
        "the harvest needs a small part of a second circuit", free, harvester, 0.9e-3
    )


RETIRED = [
    FunctionExercise(
        name="real_load",
        title="The load on one circuit",
        hints=(
            "Follow the power in each phase: through the channel, through the splitter, and "
            "then into one of $M$ equal branches.",
            "The harvester's input is $hP_{\\rm EH}$ in the first phase and "
            "$\\rho hP_{\\rm ID}$ in the second. Take the larger, and multiply by $\\zeta/M$.",
        ),
        cases=_load_cases,
        reference=_real_load,
        rtol=1e-5,  # six figures
        mistakes={
            "The split is left out. While decoding, only ρ reaches the circuits.": (
                lambda eh, sent, rho, h, zeta, m: _real_load(eh, sent, 1, h, zeta, m)
            ),
            "ρ and 1 − ρ are swapped. ρ is the harvester's share.": (
                lambda eh, sent, rho, h, zeta, m: _real_load(eh, sent, 1 - rho, h, zeta, m)
            ),
            "The first phase is not split: all of it reaches the circuits.": (
                lambda eh, sent, rho, h, zeta, m: _real_load(rho * eh, sent, rho, h, zeta, m)
            ),
            "That is the whole bank's load. Share it among the circuits.": (
                lambda eh, sent, rho, h, zeta, m: _real_load(eh, sent, rho, h, zeta, 1)
            ),
            "That is the circuit's input. Multiply by ζ.": (
                lambda eh, sent, rho, h, zeta, m: _real_load(eh, sent, rho, h, 1, m)
            ),
        },
    ),
    FunctionExercise(
        name="least_linear",
        title="The least count that matches a linear harvester",
        hints=(
            "Solve the problem once, with `sw.Linear(harvester.efficiency)`. What must the "
            "circuits give while that schedule is decoding?",
            "They give $q/(1 - \\alpha_{\\rm lin}) + P_c$, where $q = Q/T$. Divide by $P_s$ "
            "and round up.",
        ),
        cases=_linear_cases,
        reference=lambda link, harvester, energy: sw.circuits_needed(
            link, harvester, energy, "linear"
        ),
        may_use=("solve",),
        mistakes={
            NO_DECODER: lambda link, circuit, energy: circuits_for(
                linear_output(link, circuit, energy) - link.decoder_power, circuit.saturation
            ),
            "The circuits work only while decoding, so divide q by that share.": (
                lambda link, circuit, energy: circuits_for(
                    energy / link.duration + link.decoder_power, circuit.saturation
                )
            ),
            "Q is an energy. Divide it by the block length T.": (
                lambda link, circuit, energy: circuits_for(
                    energy / linear_beta(link, circuit, energy) + link.decoder_power,
                    circuit.saturation,
                )
            ),
            ROUNDS_DOWN: lambda link, circuit, energy: math.floor(
                linear_output(link, circuit, energy) / circuit.saturation
            ),
            "That is the paper's M_max, which does not depend on the target.": (
                lambda link, circuit, energy: sw.algorithm1(link, circuit, energy)
            ),
        },
    ),
]
