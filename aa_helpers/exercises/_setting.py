"""`code_exercise` and `slider_exercise`, which define the course's and a teacher's exercises."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any

import numpy as np

from .._arguments import as_floats
from .._figures.feedback import Feedback
from .._figures.state import Task
from ._catalogue import CODE, SLIDERS, is_own, make_room_for
from ._code import CodeExercise, Equals, Inputs

Judge = Callable[..., Feedback]
_RANDOM_CASES = 6


def code_exercise(
    name: str,
    solution: Callable[..., Any],
    inputs: list[tuple] | Callable[..., tuple],
    returns: str = "a number or an array",
    *,
    unique: bool = True,
) -> CodeExercise:
    """Define an exercise in which the student writes a function.

    Args:
        name: The exercise's name, with a prefix of your own, such as ``"week3/newton-step"``.
        solution: A correct function. The student's results must agree with it to five digits of
            the largest entry.
        inputs: A list, with a tuple of arguments for each test. Or a function ``inputs(rng, case)``
            that makes the tuple for the cases 0 to 5, from a seeded NumPy generator. The first
            input that fails is shown, so begin with a small one.
        returns: What the function should return, in words, for the hints.
        unique: False if several results are correct. ``solution(result, *arguments)`` then says
            whether a result is one of them.
    """
    cases = partial(_cases, inputs)
    if is_own(name):  # the course's are tested, and must not slow its import
        _try_out(name, solution, cases(), unique)
    make_room_for(name)
    CODE[name] = CodeExercise(Equals(solution) if unique else solution, cases, returns)
    return CODE[name]


def _cases(inputs: Sequence[Inputs] | Callable[..., Inputs]) -> list[Inputs]:
    if callable(inputs):
        return [inputs(np.random.default_rng(case), case) for case in range(_RANDOM_CASES)]
    return list(inputs)


def _try_out(name: str, solution: Callable[..., Any], cases: list[Inputs], unique: bool) -> None:
    """A mistake in the exercise must reach the teacher, and not count against the students."""
    if not cases or not all(isinstance(inputs, tuple) for inputs in cases):
        raise TypeError(f"{name} needs a tuple of arguments for each test, as in [(1,), (2,)]")
    if not callable(solution):
        raise TypeError(f"the solution of {name} must be a function, not {solution!r:.60}")
    for inputs in cases if unique else ():
        result = as_floats(f"the result of {name}", Equals(solution).expected(inputs))
        if not result.size or not np.isfinite(result).all():
            raise ValueError(f"the solution of {name} gives {result} for {inputs!r:.200}")


def slider_exercise(name: str, figure: str) -> Callable[[Judge], Judge]:
    """Define an exercise in which the student moves the controls of a figure.

    `name` has a prefix of your own, such as ``"week3/cycle"``. `figure` is the name of the
    explorer's function, such as ``"staircase"``. Use this to decorate a function that takes some
    of the figure's controls by name, and returns `right` or `wrong`.
    """
    if not isinstance(figure, str):
        raise TypeError(f"give the figure of {name} by its name in quotes, such as 'staircase'")

    def declare(judge: Judge) -> Judge:
        named = inspect.signature(judge).parameters

        @wraps(judge)
        def judged(**values: Any) -> Feedback:
            if unknown := named.keys() - values.keys():
                known = ", ".join(values)
                raise TypeError(f"{name} asks for {min(unknown)!r}, but {figure} has only {known}")
            reply = judge(**{key: values[key] for key in named})
            if not isinstance(reply, Feedback):
                raise TypeError(f"{name} must return right(…) or wrong(…), not {reply!r:.60}")
            return reply

        make_room_for(name)
        SLIDERS[name] = Task(name, figure, judged)
        return judge

    return declare
