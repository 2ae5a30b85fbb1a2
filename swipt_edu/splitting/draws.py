"""Channel draws. The last axis of `link.gain` is averaged over. Every other axis is a sweep."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats, Indices, Real
from swipt_edu.channels.link import Link
from swipt_edu.core.algorithm1 import paper_max_circuits
from swipt_edu.core.problem import Problem, circuits_to_carry
from swipt_edu.core.sweeps import EXTRA
from swipt_edu.harvesters.interface import Harvester
from swipt_edu.harvesters.switched import Switched
from swipt_edu.splitting import limits
from swipt_edu.splitting.problems import Table, to_problem
from swipt_edu.splitting.system import System


class Sweep:
    """`shape` is what is left when the draws are averaged away."""

    def __init__(self, link: Link, harvester: Harvester, circuits: Any, peak_power: Any) -> None:
        self.by_algorithm1, self.harvester = is_algorithm1(circuits), harvester
        count = 1 if self.by_algorithm1 else circuits
        self._system = System.checked(link, harvester, count, peak_power)
        if not np.size(link.gain):
            raise ValueError("link.gain is empty: a mean needs at least one draw.")
        own, whole = np.shape(link.gain), self._system.shape()
        if own == whole and own[1:] == (1,):  # One draw is no mean, so a column holds the draws.
            own = whole = own[:1]
            self._system = self._system.changed(np.ravel)
        self._whole = whole
        # An axis along which the gain is only repeated is another field's.
        self.draws_shape = own[-1:] if own[-1:] == whole[-1:] else ()
        self.shape = whole[:-1] if self.draws_shape else whole
        self.draws, self.size = math.prod(self.draws_shape), math.prod(self.shape)

    def __iter__(self) -> Iterator[tuple[tuple[int, ...], System]]:
        """Each point of the sweep, and its system, in which every array runs over the draws."""
        for index in np.ndindex(self.shape):
            yield index, self._system.changed(lambda array, i=index: self._over_draws(array, i))  # type: ignore[misc]

    def _over_draws(self, array: Floats, index: tuple[int, ...]) -> Real:
        draws = np.broadcast_to(array, self._whole)[index]
        return draws if any(draws.strides) and draws.size > 1 else float(draws.flat[0])

    def by_circuit(self, system: System) -> Iterator[tuple[Indices, System]]:
        """The draws of one point of the sweep, in flat groups that have one circuit."""
        flat = system.flat((self.draws,))
        return counted(flat) if self.by_algorithm1 else flat.by_circuit()


def is_algorithm1(circuits: object) -> bool:
    if isinstance(circuits, str) and circuits != "algorithm1":
        raise ValueError(f"circuits is {circuits!r}: pass a whole number, or 'algorithm1'.")
    return isinstance(circuits, str)


def with_paper_counts(system: System) -> System:
    """With M* = ⌈ζhP/P_s⌉, for one of the paper's circuits."""
    efficiency, saturation = system.harvester._slope_and_ceiling() or (0.0, math.inf)
    supply = efficiency * system.link.gain * system.link.power
    return system._replace(circuits=circuits_to_carry(supply, saturation))


def counted(flat: System) -> Iterator[tuple[Indices, System]]:
    """As `by_circuit`, with M* circuits. ζ is the best efficiency, and P_s the largest output."""
    for places, group in flat.by_circuit():
        if group.harvester._slope_and_ceiling():
            yield places, with_paper_counts(group)
            continue
        inputs, outputs = table = group.harvester.table()
        supply = np.max(outputs[1:] / inputs[1:]) * group.link.gain * group.link.power
        counts = circuits_to_carry(supply, outputs.max() or math.inf)
        limits.at_most("different counts of circuits", np.unique(counts).size, 1000)
        for count in np.unique(counts):
            own = np.flatnonzero(counts == count)
            circuit = Switched(table, count) if count > 1 else group.harvester
            yield places[own], group.part(own)._replace(harvester=circuit)


class Draws(Table):
    """Theorem 1's problem for each draw. The spare row is 1/T.

    Algorithm 1's counts are made chunk by chunk, so that threads share the work.
    """

    def __init__(self, system: System, by_algorithm1: bool) -> None:
        self._by_algorithm1 = by_algorithm1
        problem = to_problem(system.link, system.harvester, 0.0, system.circuits)
        super().__init__(problem, 1.0 / system.link.duration)

    def chunk(self, start: int, stop: int) -> Floats:
        table = super().chunk(start, stop)
        if self._by_algorithm1:
            rows = Problem(*table[:EXTRA])
            table[Problem._fields.index("ceiling")] *= paper_max_circuits(rows)
        return table


def total_max_energy(chunk: Floats) -> float:
    p = Problem(*chunk[:EXTRA])
    return float(np.sum(np.minimum(p.supply, p.ceiling) / chunk[EXTRA]))
