"""The three kinds of exercise: write a function, find a number, meet a brief."""

import contextlib
import copy
import traceback
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

import numpy as np

from swipt_edu import catalogue
from swipt_edu.checks.compare import as_typed, close, error_text
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.checks.own_work import kit_name_in, watching_kit_calls
from swipt_edu.checks.verdict import CORRECT, NOT_ATTEMPTED, Cause, Verdict

FORMAT_VERSION = 3  # the newest that any lab has
NEAR = 0.03  # relative: a miss this small is probably rounding
Case = dict[str, Any]  # arguments by name, in the order in which they are passed


class Described(dict[str, Any]):
    """A case, with words for what it tests. They are shown if it fails."""

    def __init__(self, words: str, arguments: Case) -> None:
        super().__init__(arguments)
        self.words = words


def _wrong_container(got: Any, expected: Any) -> str:
    """What to say if the answer is not even the right kind of thing."""
    if isinstance(got, Mapping | set) and not isinstance(expected, type(got)):
        wanted = "a tuple, in the order that the exercise gives"
        wanted = "one number" if np.isscalar(expected) else wanted
        return f"That is a {type(got).__name__}. It should be {wanted}."
    with contextlib.suppress(ValueError):  # ragged
        if (size := np.size(expected)) != np.size(got) and not isinstance(got, Mapping):
            return f"It should be {'one number' if size == 1 else f'{size} numbers'}."
    return ""


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """A warning is no reason to lose marks, and nbgrader fails a test that prints one."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


@dataclass(frozen=True, kw_only=True)
class Exercise(ABC):
    name: str  # of the student's variable or function
    title: str
    hints: Sequence[str]  # Markdown: a nudge, then most of the way
    worked: str = ""  # Markdown, for a task in a lesson. A lab's is read from its master.

    def check(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict:
        if answer is ... or answer is None:
            return NOT_ATTEMPTED
        with _quietly():
            return self._judge(answer, given, rng)

    def right_value(self, given: Given) -> str:
        """For the feedback page alone. It is empty unless there is just one."""
        return ""

    @abstractmethod
    def _judge(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict: ...


@dataclass(frozen=True, kw_only=True)
class FunctionExercise(Exercise):
    """The student's function is called on each case, with positional arguments.

    It must return what `reference` does. Where many results are right, `judge(got, **case)`
    decides in its place, and returns what is wrong or None. `mistakes` maps the explanation of each
    known mistake to a function that makes it.
    """

    cases: Callable[[np.random.Generator], Iterable[Case]]
    reference: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    judge: Callable[..., str | None] | None = None
    rtol: float = 1e-6
    atol: float = 0.0  # only for results of order 1 that can be exactly 0, such as α
    may_use: Sequence[str] = ()  # the kit's functions; "harvester" allows calling a circuit
    compiled: bool = False  # must be an @njit function

    def _judge(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict:
        if not callable(answer):
            return Verdict(
                "not yet", f"`{self.name}` should be a function, but is {as_typed(answer)}."
            )
        cases = list(self.cases(rng))
        is_compiled = hasattr(answer, "py_func")
        borrowed = kit_name_in(answer, self.may_use)
        if not borrowed and not is_compiled:
            with watching_kit_calls(self.may_use) as called:
                _outcome(answer, cases[0])
            borrowed = called[0] if called else None
        if borrowed:
            slip = "It calls the kit, and the exercise is to write this yourself."
            return Verdict("not yet", f"Do without `{borrowed}` here.", slip)

        for case in cases:
            got = _outcome(answer, case)
            if isinstance(got, NotImplementedError):
                return _unfinished(got, answer)
            if problem := self._problem(got, case):
                arguments = ", ".join(f"{name}={as_typed(value)}" for name, value in case.items())
                detail = f"{self.name}({arguments})\n{problem}"
                if isinstance(case, Described):
                    detail += f"\nThis case: {case.words.rstrip('.')}."
                return Verdict("not yet", detail, self._known_mistake(answer, cases), Cause.of(got))
        if self.compiled and not is_compiled:
            return Verdict(
                "not yet", "Put `@njit` above it.", "It is right, but it is not compiled."
            )
        return CORRECT

    def _expected(self, case: Case) -> Any:
        return self.reference(*case.values())

    def _problem(self, got: Any, case: Case) -> str | None:
        if isinstance(got, Exception):
            message = f"raised {error_text(got)[:400]}"
            if "truth value of an array" in message:
                message += "\n`if`, `min` and `max` take one number. Try np.where or np.minimum."
            return message
        if got is None:
            return "returned nothing. Is the `return` missing?"
        if isinstance(got, np.ndarray) and got.size == 1 and np.isscalar(self._expected(case)):
            got = got.item()
        if self.judge is not None:
            try:
                problem = self.judge(got, **case)
            except (TypeError, ValueError, LookupError, ArithmeticError):
                problem = f"A right answer has this form: {as_typed(self._expected(case))}"
            return problem and f"gave {as_typed(got)}\n{problem}"
        expected = self._expected(case)
        if close(got, expected, self.rtol, self.atol):
            return None
        near = close(got, expected, NEAR, self.atol)
        hint = "Look for a small missing term, or a search that is too coarse."
        advice = f"\nThat is close, but must be within {100 * self.rtol:g}%. {hint}" if near else ""
        if wrong := _wrong_container(got, expected):
            advice = f"\n{wrong}"
        return f"gave     {as_typed(got)}\nexpected {as_typed(expected)}{advice}"

    def _known_mistake(self, answer: Any, cases: list[Case]) -> str:
        """The mistake that explains every wrong result, if one does."""
        outcomes = ((case, _outcome(answer, case)) for case in cases)
        wrong = [
            (case, got)
            for case, got in outcomes
            if not isinstance(got, Exception) and self._problem(got, case)
        ]
        rtol = max(self.rtol, 1e-4)

        def explains(mistaken: Callable[..., Any], case: Case, got: Any) -> bool:
            slip = _outcome(mistaken, case)
            # Where a mistake happens to be harmless, it explains no near miss.
            return close(got, slip, rtol, self.atol) and bool(self._problem(slip, case))

        for explanation, mistaken in self.mistakes.items():
            if wrong and all(explains(mistaken, case, got) for case, got in wrong):
                return explanation
        return ""


def _unfinished(error: BaseException, answer: Any) -> Verdict:
    """A stub is not attempted. An answer that calls one is."""
    raised_in = traceback.extract_tb(error.__traceback__)[-1].name
    if raised_in in (getattr(answer, "__name__", raised_in), "_outcome") or raised_in[0] == "<":
        return NOT_ATTEMPTED
    slip = f"It calls `{raised_in}`, which is not written yet."
    return Verdict("not yet", "", slip, other_name=raised_in)


def _outcome(function: Callable[..., Any], case: Case) -> Any:
    """The result, or the exception. The function gets copies, which it is free to change."""
    try:
        return function(*copy.deepcopy(list(case.values())))
    except Exception as error:
        return error
    except SystemExit:
        return RuntimeError("it called exit()")


@dataclass(frozen=True, kw_only=True)
class NumberExercise(Exercise):
    """One number, or a few, that follow from the lab's given numbers. The check never shows it."""

    reference: Callable[[Given], Any]
    mistakes: Mapping[str, Callable[[Given], Any]] = field(default_factory=dict)
    rtol: float = 5e-3  # three significant figures

    def _judge(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict:
        expected = self.reference(given)
        if close(answer, expected, self.rtol):
            return CORRECT
        return self._explain(answer, expected, given)

    def right_value(self, given: Given) -> str:
        return as_typed(self.reference(given))

    def _explain(self, answer: Any, expected: Any, given: Given) -> Verdict:
        detail = f"Your `{self.name}` is {as_typed(answer)}."
        likely = [
            why for why, slip in self.mistakes.items() if close(answer, slip(given), self.rtol)
        ]
        if len(likely) == 1:
            return Verdict("not yet", detail, likely[0])
        if likely:
            return Verdict(
                "not yet", "\n".join([f"{detail} Any of these would give that:", *likely])
            )
        if any(close(answer, np.multiply(expected, 1e3**k), self.rtol) for k in (-2, -1, 1, 2)):
            return Verdict("not yet", detail, "The digits are right, but check the unit.")
        if close(answer, expected, NEAR):
            detail += " That is close. Check for a small missing term, and for early rounding."
        elif wrong := _wrong_container(answer, expected):
            detail += f" {wrong}"
        else:
            detail += f" It must be within {100 * self.rtol:g}% of what your given numbers lead to."
        return Verdict("not yet", detail)


@dataclass(frozen=True, kw_only=True)
class DesignExercise(Exercise):
    """Any answer that meets a brief. `judge(answer, given)` returns a Verdict."""

    judge: Callable[[Any, Given], Verdict]
    form: str  # what an answer looks like, for one that the judge cannot read

    def _judge(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict:
        try:
            return self.judge(answer, given)
        except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError) as error:
            detail = (
                f"Your `{self.name}` is {as_typed(answer)}. It should be {self.form}.\n({error})"
            )
            if isinstance(answer, Mapping) and "dict" not in self.form:
                detail = f"Your `{self.name}` is a dict. It should be {self.form}."
            return Verdict("not yet", detail)


@dataclass(frozen=True, kw_only=True)
class OwnExercise(Exercise):
    """An instructor's function of the answer. The message of an assertion names a mistake."""

    test: Callable[[Any], object]

    def _judge(self, answer: Any, given: Given, rng: np.random.Generator) -> Verdict:
        calls: list[str] = []

        def noting(*arguments: Any, **named: Any) -> Any:
            typed = [*map(as_typed, arguments), *(f"{k}={as_typed(v)}" for k, v in named.items())]
            calls[:] = [f"{self.name}({', '.join(typed)})"]
            result = answer(*arguments, **named)
            calls.append(f"gave {as_typed(result)}")
            return result

        try:
            self.test(noting if isinstance(answer, FunctionType) else answer)
        except NotImplementedError as error:
            return _unfinished(error, answer)
        except Exception as error:
            detail = "\n".join(calls) or f"Your `{self.name}` is {as_typed(answer)}."
            if isinstance(error, AssertionError):
                return Verdict("not yet", detail, str(error))
            return Verdict("not yet", f"{detail}\nraised {error_text(error)}", "", Cause.of(error))
        return CORRECT


@dataclass(frozen=True)
class LabChecks:
    """What a lesson's checks.py, and its practice.py, define as LAB."""

    exercises: Sequence[Exercise]
    parameters: Sequence[Parameter] = ()
    # A released exercise never changes its meaning. One that a later format drops is kept here,
    # and `former` gives the names that each earlier format sets, in order.
    retired: Sequence[Exercise] = ()
    former: Mapping[int, Sequence[str]] = field(default_factory=dict)

    def in_format(self, version: int) -> "LabChecks":
        if version not in self.former:
            return self
        every = {each.name: each for each in (*self.exercises, *self.retired)}
        return LabChecks([every[name] for name in self.former[version]], self.parameters)


def load_checks(
    number: str, format_version: int = FORMAT_VERSION, module: str = "checks"
) -> LabChecks:
    if not isinstance(number, str) or number not in catalogue.BY_NUMBER:
        raise ValueError(f"There is no lab {number!r}. Its number has two digits, such as '05'.")
    if module == "checks" and not catalogue.BY_NUMBER[number].has_lab:
        raise ValueError(
            f"Lesson {number} has no lab. If this is an older copy of that lesson, rename this "
            "notebook and start the course again: the new version will appear beside it."
        )
    checks: LabChecks = catalogue.BY_NUMBER[number].module(module).LAB
    return checks.in_format(format_version)
