"""A code exercise: running a student's function on several inputs, and recognising mistakes."""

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

Inputs = tuple[Any, ...]
# Whether an answer has some property: called with the answer, then the inputs.
Property = Callable[..., bool]

NOT_A_FUNCTION = wrong("Pass the function itself to check, with no brackets after its name.")


@dataclass(frozen=True)
class Equals:
    """The property of matching a reference, for exercises that have only one right value."""

    reference: Callable[..., Any]

    def expected(self, inputs: Inputs) -> np.ndarray:
        return np.asarray(self.reference(*copy.deepcopy(inputs))).squeeze()

    def __call__(self, answer: np.ndarray, *inputs: Any) -> bool:
        expected = self.expected(inputs)
        if answer.shape != expected.shape or not np.isfinite(expected).all():
            return False
        return bool(np.abs(answer - expected).max() <= 1e-5 * np.abs(expected).max() + 1e-12)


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


class CodeExercise:
    """What `code_exercise` returns. Add a hint to it for each mistake that you expect."""

    def __init__(self, wanted: Property, cases: Callable[[], list[Inputs]], returns: str) -> None:
        self._wanted, self._cases, self._returns = wanted, cases, returns
        self._mistakes: dict[str, Property] = {}  # a hint, and how to recognise when it is due

    def mistake(
        self, hint: str, function: Callable[..., Any] | None = None, /, **changes: Any
    ) -> None:
        """Give this hint when the student's result equals that of `function`, a wrong solution.

        `changes` are passed to it as keyword arguments. With no function, the solution gets them.
        """
        if function is None:
            if not isinstance(self._wanted, Equals) or not changes:
                raise TypeError("mistake takes a hint, and a function that makes the mistake")
            function = self._wanted.reference
        self._mistakes[hint] = Equals(partial(function, **changes))

    def symptom(self, hint: str, test: Callable[..., bool]) -> None:
        """Give this hint for a wrong result if ``test(result, *inputs)`` is true."""
        self._mistakes[hint] = test

    def _mark(self, function: Any) -> Feedback:
        if not callable(function):
            return NOT_A_FUNCTION
        cases = self._cases()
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
                return wrong(f"Your function should return {self._returns}. Is a return missing?")
            trials = zip(answers, cases, strict=True)
            failed = [(a, inputs) for a, inputs in trials if not self._wanted(a, *inputs)]
            if failed:
                return _failure(self._explain(failed, len(cases)), function, failed[0][1])
        return right(f"It passed on all {len(cases)} inputs.")

    def _explain(self, failed: list[tuple[np.ndarray, Inputs]], count: int) -> str:
        (answer, inputs), hint = failed[0], self._hint(failed)
        outcome = f"It passed on {count - len(failed)} of {count} inputs. "
        outcome += f"It gave {_written(answer)}"
        if not isinstance(self._wanted, Equals):
            return f"{hint or f'It should return {self._returns}.'}\n{outcome}"
        expected = self._wanted.expected(inputs)
        hint = hint or self._general_hint(answer, expected)
        return f"{hint}\n{outcome} where {_written(expected)} is right"

    def _hint(self, failed: list[tuple[np.ndarray, Inputs]]) -> str | None:
        """A mistake that explains the first failure. An exact match beats a mere symptom."""

        def evidence(hint: str) -> int:
            shows = self._mistakes[hint]
            return isinstance(shows, Equals) and sum(shows(a, *i) for a, i in failed)

        answer, inputs = failed[0]
        due = [hint for hint, shows in self._mistakes.items() if shows(answer, *inputs)]
        return max(due, key=evidence, default=None)

    def _general_hint(self, answer: np.ndarray, expected: np.ndarray) -> str:
        if answer.shape != expected.shape:
            return f"Your result has the shape {answer.shape}. It should be {self._returns}."
        if not np.isfinite(answer).all():
            return "Look for a division by zero, or the square root of a negative number."
        relatives = {
            "That is the right answer with the opposite sign.": -expected,
            "That is the square of the right answer.": expected**2,
            "That is the square root of the right answer.": np.sqrt(np.abs(expected)),
            "That is one over the right answer.": 1 / expected,
            "Those are the right numbers, in reverse order.": np.flip(expected),
        }
        found = (hint for hint, value in relatives.items() if Equals(np.asarray)(answer, value))
        return next(found, "Follow your code by hand on the input below.")
