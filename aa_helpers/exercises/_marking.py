"""Setting an exercise, running a student's function on several inputs, and recognising mistakes."""

import copy
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from .._arguments import as_floats
from .._figures.feedback import Feedback, right, wrong
from .._figures.state import Task

Inputs = tuple[Any, ...]
# Whether an answer has some property: called with the answer, then the inputs.
Property = Callable[..., bool]

Part = Callable[..., Any]  # of a reference, which a slip may replace
Map = Callable[[np.ndarray], np.ndarray]

_CASES = 6
ROUNDING = 1e-9  # a modulus that is 1.2 on paper may be computed a little under it


@dataclass(frozen=True)
class Equals:
    """The property of matching a reference, for exercises that have only one right value."""

    reference: Callable[..., Any]

    def __call__(self, answer: np.ndarray, *inputs: Any) -> bool:
        expected = np.asarray(self.reference(*inputs))
        if answer.shape != expected.shape or not np.isfinite(expected).all():
            return False
        return bool(np.abs(answer - expected).max() <= 1e-5 * np.abs(expected).max() + 1e-12)


@dataclass(frozen=True)
class Formula:
    """A map that is handed to a student's function, with the code that shows it to them."""

    function: Callable[[np.ndarray], np.ndarray]
    code: str

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.function(x)

    def __repr__(self) -> str:
        return self.code


def as_code(value: Any) -> str:
    """Python that gives an input exactly."""
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()})"
    if not isinstance(value, list):
        return repr(value)
    runs = [(code, len(list(run))) for code, run in groupby(map(as_code, value))]
    if len(value) > 10 * len(runs):
        terms = (f"[{code}] * {count}" if count > 1 else f"[{code}]" for code, count in runs)
        return " + ".join(terms)
    return f"[{', '.join(map(as_code, value))}]"


def _written(values: Any) -> str:
    return np.array2string(np.asarray(values), precision=7, threshold=20, max_line_width=200)


def _failure(words: str, function: Callable[..., Any], inputs: Inputs) -> Feedback:
    """The words, and then the inputs as code, under the student's own names for them."""
    try:
        names = list(inspect.signature(function).parameters)
    except (TypeError, ValueError):  # a built-in may have no signature
        names = []
    if len(names) < len(inputs):
        names = [f"argument_{i}" for i in range(1, len(inputs) + 1)]
    lines = (f"    {name} = {as_code(value)}" for name, value in zip(names, inputs, strict=False))
    return wrong("\n".join([f"{words}, for", *lines]))


@dataclass(frozen=True)
class CodeExercise:
    # From a seed and a case number. The first cases are small and round, since a failure is shown.
    inputs: Callable[[np.random.Generator, int], Inputs]
    wanted: Property
    returns: str  # what the function should give back, in words
    mistakes: dict[str, Property]  # a hint, and how to recognise when it is due

    def slip(self, hint: str, function: Callable[..., Any] | None = None, **changes: Any) -> None:
        """A usual mistake gives what this function does, or the reference with keywords changed."""
        assert isinstance(self.wanted, Equals)
        self.mistakes[hint] = Equals(partial(function or self.wanted.reference, **changes))

    def symptom(self, hint: str, shows: Property) -> None:
        self.mistakes[hint] = shows

    def mark(self, function: Any) -> Feedback:
        if not callable(function):
            return wrong("Pass the function itself to check, with no brackets after its name.")
        cases = [self.inputs(np.random.default_rng(case), case) for case in range(_CASES)]
        results = []
        with np.errstate(all="ignore"):
            for inputs in cases:
                try:
                    results.append(function(*copy.deepcopy(inputs)))
                except Exception as error:  # noqa: BLE001 - the student's: report it, and go on
                    raised = f"Your function raised {type(error).__name__}: {error}"
                    return _failure(f"{raised}\nIt gave no result", function, inputs)
            if all(result is ... for result in results):
                return Feedback("untouched", "Replace the ... with your code, and run this cell.")
            try:
                answers = [as_floats("the answer", result).squeeze() for result in results]
            except ValueError:
                return wrong(f"Your function should return {self.returns}. Is a return missing?")
            trials = zip(answers, cases, strict=True)
            failed = [(a, inputs) for a, inputs in trials if not self.wanted(a, *inputs)]
            if failed:
                return _failure(self._explain(failed), function, failed[0][1])
        return right(f"It passed on all {_CASES} inputs.")

    def _explain(self, failed: list[tuple[np.ndarray, Inputs]]) -> str:
        (answer, inputs), hint = failed[0], self._hint(failed)
        outcome = f"It passed on {_CASES - len(failed)} of {_CASES} inputs. "
        outcome += f"It gave {_written(answer)}"
        if not isinstance(self.wanted, Equals):
            return f"{hint or f'It should return {self.returns}.'}\n{outcome}"
        expected = np.asarray(self.wanted.reference(*inputs))
        hint = hint or self._general_hint(answer, expected)
        return f"{hint}\n{outcome} where {_written(expected)} is right"

    def _hint(self, failed: list[tuple[np.ndarray, Inputs]]) -> str | None:
        """A mistake that explains the first failure. An exact match beats a mere symptom."""

        def evidence(hint: str) -> int:
            shows = self.mistakes[hint]
            return isinstance(shows, Equals) and sum(shows(a, *i) for a, i in failed)

        answer, inputs = failed[0]
        due = [hint for hint, shows in self.mistakes.items() if shows(answer, *inputs)]
        return max(due, key=evidence, default=None)

    def _general_hint(self, answer: np.ndarray, expected: np.ndarray) -> str:
        if answer.shape != expected.shape:
            return f"Your result has the shape {answer.shape}. It should be {self.returns}."
        if not np.isfinite(answer).all():
            return "Look for a division by zero, or the root of a negative number."
        relatives = {
            "That is the right answer with the opposite sign.": -expected,
            "That is the square of the right answer.": expected**2,
            "That is the square root of the right answer.": np.sqrt(np.abs(expected)),
            "That is one over the right answer.": 1 / expected,
            "Those are the right numbers, in reverse order.": np.flip(expected),
        }
        found = (hint for hint, value in relatives.items() if Equals(np.asarray)(answer, value))
        return next(found, "Follow your code by hand on the input below.")


def numbers(rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Random numbers that are short to print, and neither 0 nor ±1, which would hide mistakes."""
    return rng.choice([-1, 1], shape) * rng.integers(11, 96, shape) / 100


def matrix_and_two_vectors(rng: np.random.Generator, case: int) -> Inputs:
    return numbers(rng, 2 + case, 2 + case), numbers(rng, 2 + case), numbers(rng, 2 + case)


CODE: dict[str, CodeExercise] = {}
SLIDERS: dict[str, Task] = {}


def in_code(name: str, right: Any, inputs: Any, returns: str, unique: bool = True) -> CodeExercise:
    """`right` computes the answer, or if that is not `unique`, says whether one will do."""
    CODE[name] = CodeExercise(inputs, Equals(right) if unique else right, returns, {})
    return CODE[name]


def with_sliders(name: str, explorer: str) -> Callable[[Callable[..., Feedback]], Task]:
    """For a judge that works out the asked-for property from the values of the controls."""
    return lambda judge: SLIDERS.setdefault(name, Task(name, explorer, judge))
