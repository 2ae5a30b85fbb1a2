"""The brief of lab 10's project, in each of its formats, and the judging of a design."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from swipt_edu.checks.given import Given
from swipt_edu.checks.verdict import CORRECT, Verdict
from swipt_edu.lessons.l10_design_project.sensor import (
    Design,
    Specification,
)

LOAD_SHARE, AREA = 0.24, 110.0  # of format 1's project
LEAKY_LOAD_SHARE, LEAK = 0.2, 0.02  # The leak is a share of the store's size, in each block.
# Room for a simulation's sampling error, and elsewhere for rounding.
SLACKS = {"outage": 0.05, "rate": 0.005}
ROUNDING = 1e-3
FORM = "a dict with the keys " + ", ".join(Design._fields)


def specification(given: Given) -> Specification:
    spec = Specification(loss_db=given.loss_db, load=given.load, rate=given.rate, area=AREA)
    return replace(spec, mean_power=given.load / (LOAD_SHARE * spec.mean_gain))


def _leaky_specification(given: Given, storage: float) -> Specification:
    spec = specification(given)
    mean_power = given.load / (LEAKY_LOAD_SHARE * spec.mean_gain)
    return replace(spec, load=given.load + LEAK * storage, mean_power=mean_power, area=math.inf)


def judge_design(answer: Any, given: Given, leaky: bool = False) -> Verdict:
    circuits, *rest = (float(answer[name]) for name in Design._fields)
    if not np.isfinite([circuits, *rest]).all():
        raise ValueError("every entry must be a finite number")
    design = Design(round(circuits), *rest)
    for holds, rule in (
        (circuits >= 1 and circuits.is_integer(), "`circuits` is a whole number, from 1 up."),
        (design.peak_power > 0, "`peak_power` is in watts, and above 0."),
        (0 < design.duty <= 1, "`duty` is a share of the block, above 0 and at most 1."),
        (0 <= design.split <= 1, "`split` is a share, from 0 to 1."),
        (0 <= design.storage < 1, "`storage` is in joules, so 300 µJ is `300e-6`."),
    ):
        if not holds:
            return Verdict("not yet", "", rule)
    lines, missed = [], []
    spec = _leaky_specification(given, design.storage) if leaky else specification(given)
    for key, each in spec.requirements(design).items():
        if math.isinf(each.limit):
            continue
        met = each.is_met(SLACKS.get(key, ROUNDING))
        if not met:
            missed.append(each.name)
        limit = f"at {'least' if each.is_floor else 'most'} {each.limit:.4g}"
        figures = f"{each.name} is {each.value:.4g} {each.unit} ({limit})"
        lines.append(f"{'met:   ' if met else 'MISSED:'} {figures}")
    if not missed:
        return CORRECT
    return Verdict("not yet", "\n".join(lines), f"It misses the brief on {' and '.join(missed)}.")
