"""`anderson`: the solver's main loop, with argument checks, stopping rules and a safeguard."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as require
from .._least_squares import Solve
from .accelerator import Accelerator
from .map import Map
from .messages import Ending
from .run import History, Run
from .safeguard import Safeguard
from .stopping import Stopping
from .window import NO_BETA


def anderson(
    q: Callable[[np.ndarray], ArrayLike],
    x0: ArrayLike,
    m: int | None = 1,
    *,
    max_iter: int = 100,
    rtol: float = 1e-10,
    atol: float = 0.0,
    damping: float = 1.0,
    restart: bool = False,
    safeguard: bool = False,
    objective: Callable[[np.ndarray], ArrayLike] | None = None,
    solve: Solve | None = None,
    extra_guesses: Iterable[ArrayLike] = (),
    keep_history: bool = True,
) -> Run:
    """Solve x = q(x) by Anderson acceleration.

    Each step is x_{k+1} = q(x_k) + Σ β_i (q(x_k) - q(x_{k-i})), where β makes ‖r_k + R_k β‖
    smallest, r_k = x_k - q(x_k) and R_k = [r_k - r_{k-1}, …, r_k - r_{k-m}].
    It works in doubles. `Accelerator` takes the same steps in Fractions or in more digits.

    Args:
        q: The map. It gets a NumPy array shaped like x0, which it may overwrite.
        x0: The initial guess: a number or an array of any shape, real or complex.
        m: The window size. 0 is the plain iteration and None is AA(∞).
        max_iter: The largest number of steps.
        rtol: Stop at the first k with ‖r_k‖ ≤ atol + rtol ‖r_0‖. If ‖r_0‖ is over 1000 times
            the size of x, that size is used in place of ‖r_0‖. A residual at the rounding level
            of q also ends the run as converged, unless rtol is 0 (or below 1e-30).
        atol: The absolute tolerance; see rtol.
        damping: The relaxation parameter. The next iterate is damping times the combination of
            the q(x_i), plus 1 - damping times the same combination of the x_i.
        restart: Discard the earlier iterates after each step that used m of them.
        safeguard: Reject an accelerated point at which q is not finite, turns complex, or raises
            an ArithmeticError or a ValueError, such as LinAlgError. Take the plain step from the
            last iterate instead, and empty the window. An error at a plain step is still raised.
        objective: A function of x that decreases at plain steps, such as minus the log-likelihood
            for EM. It turns the safeguard on, which then also rejects an accelerated point where
            the objective fails, or exceeds its last value by more than rounding error.
        solve: ``solve(R, r)`` returns β. The default is the minimum-norm solution by QR and SVD,
            in which differences at the rounding level of the iterates count as zero.
        extra_guesses: Up to m further initial guesses x_1, x_2, …, used as the first iterates.
        keep_history: If false, keep only the last window and the residual norms.

    Raises:
        ValueError: For a wrong argument, or if q changes the shape or the order of pandas labels.
            NaN and overflow along the way are not errors: they give the status ``"diverged"``.
    """
    start = require.finite_array("x0", x0)
    m, max_iter = require.window_size(m), require.count("max_iter", max_iter)
    rtol, atol = require.non_negative("rtol", rtol), require.non_negative("atol", atol)
    damping, keep_history = require.damping(damping), require.flag("keep_history", keep_history)
    require.function("q", q)
    for name, optional in (("solve", solve), ("objective", objective)):
        if optional is not None:
            require.function(name, optional)
    if callable(safeguard):
        raise ValueError("safeguard must be True or False: pass a function as objective")
    safeguard = require.flag("safeguard", safeguard) or objective is not None
    problem = Map(q, x0, start.shape)
    guesses = deque(_flat_guesses(extra_guesses, problem, m))
    extra_count = len(guesses)
    guard = Safeguard(problem, objective) if safeguard else None
    accelerator = Accelerator(m, damping=damping, restart=restart)
    accelerator._solve = solve

    with np.errstate(all="ignore"):  # the status reports overflow and NaN
        first = last = point = problem.at(start.ravel())
        stopping = Stopping(problem, first, max_iter, rtol, atol)
        history = History(first, None if keep_history else m)
        beta = NO_BETA
        while not stopping.stops_at(point):
            accelerator._add(last)
            x = guesses.popleft() if guesses else accelerator._next()
            beta = accelerator._beta
            if guard is None or not len(beta):
                point = problem.at(x, len(beta) > 0)
            elif accepted := guard.attempt(x, last):
                point = accepted
            else:  # take the plain step from `last`, and begin a new window after it
                accelerator.reset()
                accelerator._add(last)
                point, beta = problem.at(accelerator._next()), NO_BETA
                accelerator.reset()
                history.reject()
            if point.r_norm < math.inf:
                last = point
                history.add(point, beta)

        accelerator.reset()  # frees the window, before the history is copied
        ending = Ending(
            reason=stopping.reason,
            first=first,
            last=last,
            accelerated=len(beta) > 0,
            shape=start.shape,
            eps=problem.eps,
            lost_digits=problem.lost_digits,
            m=m,
            rtol=rtol,
            goal=stopping.goal(last),
            has_objective=objective is not None,
        )
        return history.finish(ending, problem.evaluations, damping, extra_count)


def _flat_guesses(extra_guesses: Iterable[ArrayLike], q: Map, m: int | None) -> list[np.ndarray]:
    if not isinstance(extra_guesses, Iterable):
        raise ValueError("extra_guesses must be a sequence of guesses, such as (x1,)")
    guesses = []
    for given in extra_guesses:
        guess = require.finite_array("extra_guesses", given)
        if guess.shape != q.shape:
            raise ValueError(
                f"each of extra_guesses must have the shape of x0, {q.shape}, not {guess.shape}"
            )
        q.require_same_order("one of extra_guesses", given)
        guesses.append(guess.ravel())
    if m is not None and len(guesses) > m:
        raise ValueError(f"extra_guesses holds {len(guesses)} guesses, but m = {m} uses only {m}")
    return guesses
