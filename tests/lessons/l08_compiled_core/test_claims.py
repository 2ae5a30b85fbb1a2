"""Lesson 08's general claims, away from its example."""

import heapq
import math
import sys
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from numba import njit

import swipt_edu as sw
from swipt_edu._base.roots import golden_section
from swipt_edu.core.alpha_search import best_beta
from swipt_edu.core.theorem1 import beta_limit, joint_profile
from swipt_edu.lessons.l08_compiled_core.warm_start import _climb
from swipt_edu.splitting.problems import to_problem
from tests.support.prose import Prose
from tests.support.reference import convex_rate
from tests.support.settings import OTHER_SETTINGS

PROSE = Prose("08")
every_setting = pytest.mark.parametrize(("link", "efficiency", "ceiling"), OTHER_SETTINGS)
every_link = pytest.mark.parametrize(("link", "efficiency"), [s[:2] for s in OTHER_SETTINGS])


def boxed(link, efficiency, ceiling, target):
    """The box's R(β), and its limit on β."""
    supply = efficiency * link.gain * link.power

    def rate(beta):
        needed = target + beta * link.decoder_power
        left, shared = supply - needed, min(needed, beta * ceiling)
        noise = link.antenna_noise / (shared + left) + link.conversion_noise / left
        return beta * mpmath.log(1 + 1 / (beta * efficiency * noise), 2)

    return rate, min(1, (min(supply, ceiling) - target) / link.decoder_power)


def target_for(link, efficiency, limit):
    """With a linear harvester, this target puts the limit on β here, and the maximum inside."""
    return efficiency * link.gain * link.power - limit * link.decoder_power


def hill(link, efficiency):
    """A smooth R(β), its limit, and the β of its maximum."""
    target = target_for(link, efficiency, 0.5)
    best = sw.solve(link, sw.Linear(efficiency), target * link.duration)
    return *boxed(link, efficiency, math.inf, target), 1 - best.alpha


def newton_step(rate, beta):
    return beta - mpmath.diff(rate, beta) / mpmath.diff(rate, beta, 2)


@every_setting
def test_the_boxed_rate_has_the_optimum_as_its_maximum(link, efficiency, ceiling):
    PROSE.says(r"The best \beta maximises")
    target = 0.9 * min(efficiency * link.gain * link.power, ceiling)
    rate, limit = boxed(link, efficiency, ceiling, target)
    top = golden_section(lambda beta: float(rate(beta)), limit, 40)[1]
    assert top == pytest.approx(
        convex_rate(link, efficiency, ceiling, target * link.duration), 1e-4
    )


@every_link
def test_golden_section_gains_digits_steadily_until_rounding(link, efficiency):
    PROSE.says("gains digits steadily, until rounding hides the difference between two rates")
    rate, limit, best = hill(link, efficiency)

    def error(evaluations):
        return abs(golden_section(lambda beta: float(rate(beta)), limit, evaluations)[0] - best)

    assert all(error(count) < limit * 0.6181**count for count in (5, 10, 15, 20, 25))
    assert error(70) > 1e-11 > limit * 0.6181**70


@every_link
def test_newton_doubles_the_digits_near_a_stationary_point(link, efficiency):
    PROSE.says("Near a stationary point, each step of Newton's method doubles the correct digits")
    rate, _, best = hill(link, efficiency)
    with mpmath.workdps(40):
        before, after = (abs(newton_step(rate, best * (1 + e)) - best) for e in (1e-3, 1e-4))
    assert before / after == pytest.approx(100, rel=0.05)


def test_newton_needs_a_bracket_and_a_test_of_the_limit():
    PROSE.says("it needs a bracket and a test of the limit and the kink")
    rate, limit = boxed(sw.Link(1e-3, 2, 1e-9, 1e-9, 1e-3), 1, math.inf, 1.5e-3)
    assert newton_step(rate, 0.5 * limit) > limit
    link, efficiency, ceiling = OTHER_SETTINGS[1]
    rate, limit = boxed(link, efficiency, ceiling, 0.9 * ceiling)
    best = sw.solve(link, sw.Saturating(efficiency, ceiling), 0.9 * ceiling * link.duration)
    assert 1 - best.alpha == pytest.approx(limit)
    assert mpmath.diff(rate, limit) > 1


def test_numpy_and_numba_run_no_python_for_each_point():
    PROSE.says("NumPy and numba both avoid the interpreter")

    def loop(points):
        total = 0.0
        for point in points:
            total += math.log2(1 + point)
        return total

    def lines_run(function, count):
        events, previous = [], sys.gettrace()

        def note(*_):
            events.append(None)
            return note

        points = np.ones(count)
        function(points)
        sys.settrace(note)
        try:
            function(points)
        finally:
            sys.settrace(previous)
        return len(events)

    for function in (njit(loop), lambda points: np.log2(1 + points).sum()):
        assert lines_run(function, 1000) == lines_run(function, 10)
    assert lines_run(loop, 1000) > 1000


@every_link
def test_a_warm_start_and_a_folded_step_save_evaluations(link, efficiency):
    PROSE.says("If each problem is close to the last, a warm start and a folded step save")
    problem = to_problem(link, sw.Linear(efficiency), 0.0, 1)
    targets = target_for(link, efficiency, np.linspace(0.5, 0.3, 300))
    rate, limit = boxed(link, efficiency, math.inf, targets[-1])
    costs = []
    for is_warm, fold in ((False, False), (True, False), (True, True)):
        best, cost = 0.25, 0
        for target in targets.tolist():
            p = problem._replace(target=target)
            best, top, count = _climb(p, best if is_warm else beta_limit(p) / 2, 1e-12, fold)
            cost += count
        assert top == pytest.approx(golden_section(lambda b: float(rate(b)), limit, 45)[1], 1e-10)
        costs.append(cost)
    assert costs[0] > costs[1] > costs[2]


@every_link
def test_beta_follows_the_spare_supply_only_if_the_ceiling_is_above_the_supply(link, efficiency):
    PROSE.says("when, as in our example, the ceiling is above the supply and the decoder cannot")
    supply = efficiency * link.gain * link.power
    for ceiling, follows in ((1.5 * supply, True), (0.7 * supply, False)):
        targets = min(supply, ceiling) - link.decoder_power * np.array([0.3, 0.2])
        old, new = (
            1 - sw.solve(link, sw.Saturating(efficiency, ceiling), targets * link.duration).alpha
        )
        guess = old * (supply - targets[1]) / (supply - targets[0])
        assert (guess == pytest.approx(new, rel=0.05)) == follows


@pytest.mark.parametrize("threads", [1, 3, 16])
def test_no_sharing_of_tasks_beats_amdahls_law(threads):
    PROSE.says("equal threads it takes at least")
    tasks, finished = np.random.default_rng(0).exponential(1, 500), [0.0] * threads
    for task in tasks:
        heapq.heapreplace(finished, finished[0] + task)
    assert 1 - 1e-12 <= max(finished) / (tasks.sum() / threads) < 1.2


@every_setting
def test_the_savings_leave_the_answers_alone(link, efficiency, ceiling):
    PROSE.says("None of these savings should change the answers")
    circuit, fractions = sw.Saturating(efficiency, ceiling), np.linspace(0, 1, 21)
    fading = replace(link, gain=sw.rician_gains(200, link.gain, k_factor=0, rng=0))
    plain = sw.solve(fading, circuit, fractions[:, None] * sw.max_energy(fading, circuit)).rate
    tuned = sw.average_curve(fading, circuit, fractions, circuits=1).rate
    assert tuned == pytest.approx(plain.mean(axis=1), abs=1e-10)


@pytest.mark.parametrize(
    ("metres", "is_at_the_limit"), [(3, True), (5, True), (7, False), (9, False)]
)
def test_one_evaluation_solves_the_sensors_problem_near_the_reader(metres, is_at_the_limit):
    PROSE.says("One evaluation solves that problem", "a search finds the maximum a little below it")
    sensor = sw.BridgeSensor(metres)
    link, efficiency = replace(sensor.link, peak_power=np.inf), sensor.harvested / sensor.received
    problem, probes = (
        to_problem(link, sw.Linear(efficiency), sensor.needed, 1),
        np.full(400, np.nan),
    )
    beta = best_beta(joint_profile(problem, beta_limit(problem)), problem, probes)
    assert (np.isfinite(probes).sum() == 1) == is_at_the_limit
    rate, limit = boxed(link, efficiency, math.inf, sensor.needed)
    assert beta == pytest.approx(golden_section(lambda b: float(rate(b)), limit, 40)[0], rel=1e-5)
    assert beta > 0.85 * limit
