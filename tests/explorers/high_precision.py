"""Textbook AA(m) and the explorers' problems. It shares no code with the package's solver.

The numbers are Decimals, or long doubles where many unknowns or data make those too slow.
"""

import decimal
import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

from aa_helpers.problems import with_spectrum

CONTEXT = decimal.Context(prec=200, traps=[], Emin=-(10**9), Emax=10**9)
LONG, NAN = np.longdouble, decimal.Decimal("nan")


@np.vectorize(otypes=[object])
def exact(number):
    """What the reader means by a double: 0.1 is a tenth, and 0.333… a third."""
    near = Fraction(number).limit_denominator(10_000)
    meant = near if math.isclose(near, number, rel_tol=1e-15) else Fraction(number)
    return decimal.Decimal(int(meant.numerator)) / int(meant.denominator)


def size(v):
    """log₁₀ ‖v‖. Whatever a double cannot hold is ∞."""
    square = v @ v
    power = square.adjusted() if v.dtype == object else 0
    log = (power + np.log10(float(square.scaleb(-power)) if v.dtype == object else square)) / 2
    return float(log) if log < 308 else np.inf


def orthogonal(vectors, floor=0):
    """Gram–Schmidt, twice over, without the vectors that depend on earlier ones."""
    basis, tiny = [], decimal.Decimal("1e-300") if vectors.dtype == object else 1e-34
    for v in vectors:
        least = tiny * max(v @ v, floor)
        for u in basis * 2:
            v = v - u * (u @ v / (u @ u))
        if v @ v > least:
            basis.append(v)
    return basis


def shortest_beta(columns, r):
    """The shortest β among those that minimise ‖r + Rβ‖, one triangular row at a time."""
    beta, basis = 0 * columns[:, 0], orthogonal(columns, r @ r)
    rows = np.array([columns @ u for u in basis])
    for u, row, way in zip(basis, rows, orthogonal(rows), strict=False):
        beta = beta - way * ((u @ r + row @ beta) / (row @ way))
    return beta


def run(q, x0, m, steps, rtol=0, atol=0, damping=1, restart=False, nudge=None, **more):
    """It ends at the tolerance, on NaN or overflow, or when a step gains 100 digits."""
    guard, f = more.get("guard", "none"), more.get("objective")
    damping = exact(damping).item() if x0.dtype == object else damping
    xs, rs = [x0], [x0 - q(x0)]
    logs, kept = [size(rs[0])], 0
    goal = np.log10(atol + rtol * 10 ** logs[0])
    while len(xs) <= steps and goal < logs[-1] < np.inf and logs[-1] > logs[-2:][0] - 100:
        kept = 1 if restart and kept == m + 1 else min(kept + 1, m + 1)
        x = plain = xs[-1] - damping * rs[-1]
        if len(xs) == 1 and "x1" in more:
            x = more["x1"]
        elif kept > 1:
            X, R = xs[-1] - np.array(xs[-kept:-1]), rs[-1] - np.array(rs[-kept:-1])
            x = plain + shortest_beta(R, rs[-1]) @ (X - damping * R)
            if (guard != "none" and size(q(x)) == np.inf) or (
                guard == "objective" and not f(x) <= f(xs[-1]) + abs(f(xs[-1])) / 10**15
            ):
                x, kept = plain, 0
        xs.append(x)
        rs.append(x - (nudge(q(x)) if nudge else q(x)))
        logs.append(size(rs[-1]))
    done = logs[-1] <= max(goal, logs[-2:][0] - 100) and logs[-1] < np.inf
    return SimpleNamespace(xs=xs, x=xs[-1], logs=np.array(logs), steps=len(xs) - 1, done=done)


def direction(angle):
    """Folded into ±90°, so that the axes and the diagonals are exact."""
    return exact(np.sin(np.radians(90 - abs((angle + np.array([180, 90])) % 360 - 180))))


def linear(M, x0, **more):
    return {"M": M, "q": M.dot, "x0": x0} | more


def plane(M, angle=37.0, **_):
    return linear(exact(M), direction(angle))


def spectrum(largest, smallest=0, height=0, **_):
    problem = with_spectrum(50, smallest=smallest, largest=largest, height=height)
    return linear(LONG(problem.M), LONG(problem.x0), steps=150, rtol=1e-8)


def eigenvector_start(M, which, offset):
    (a, b), (c, d) = M = exact(M)
    v, gap = exact(np.eye(2)[which]), round((a - d) ** 2 + 4 * b * c, 100)
    if gap >= 0 and (b or c or a != d):
        lam = (a + d + (1 - 2 * which) * gap.sqrt()) / 2
        v = max(np.array([[b, lam - a], [lam - d, c]]), key=size)
    return linear(M, direction(offset) @ [v, [-v[1], v[0]]])


def problem_3(first, second):
    def q(x):
        return np.array([x[0] + x[0] ** 2 + x[1] ** 2, x[1] + x[0] ** 2]) / 2

    return {"q": q, "x0": exact([first, second]), "steps": 200, "rtol": 0, "atol": 1e-12}


def h_equation(c, **_):
    mu = (np.arange(512, dtype=LONG) + 0.5) / 512
    K, limits = c / 1024 * mu[:, None] / np.add.outer(mu, mu), {"rtol": 1e-8, "atol": 1e-8}
    return {"q": lambda h: 1 / (1 - K.dot(h)), "x0": mu**0, "steps": 599} | limits


def split(A, role):
    """The iteration matrix I − P⁻¹A, and P⁻¹ by forward substitution."""
    one, widest = np.eye(len(A), dtype=int).astype(A.dtype), abs(A).sum(axis=1).max()
    P = {"jacobi": A * one, "gauss-seidel": np.tril(A), "scaled-richardson": widest * one}
    P, inverse = P.get(role, one + 0 * A), 0 * A
    for i in range(len(A)):
        inverse[i] = (one[i] - P[i] @ inverse) / P[i, i]
    return A if role == "M" else one - inverse @ A, inverse


def poisson(side, splitting, **_):
    one, t = np.eye(side, dtype=LONG), np.arange(1, side + 1) / LONG(side + 1)
    line = (2 * one - np.eye(side, k=1) - np.eye(side, k=-1)) * (side + 1) ** 2
    M, inverse = split(np.kron(one, line) + np.kron(line, one), splitting)
    bumps = ((60, 0.3, 0.35), (-40, 0.75, 0.7))
    f = sum(h * np.exp(-60 * ((t - a) ** 2 + (t[:, None] - b) ** 2)) for h, a, b in bumps)
    b = inverse @ f.ravel()
    return {"q": lambda u: M @ u + b, "x0": 0 * b, "steps": 299}


def pagerank(alpha, **_):
    rng, source = np.random.default_rng(0), np.repeat(np.arange(400), 5)
    group = np.where(rng.random(2000) < 0.04, rng.integers(20, size=2000), source // 20)
    target = 20 * group + (20 * rng.random(2000) ** 2).astype(int)

    def q(x):
        ranks = np.full(400, (1 - LONG(alpha)) / 400)
        np.add.at(ranks, target, alpha * x[source] / 5)
        return ranks

    return {"q": q, "x0": np.ones(400, LONG) / 400, "steps": 299}


def mixture(separation, **_):
    draws = np.random.default_rng(0).standard_normal(1000)
    data = LONG(np.where(np.arange(1000) < 350, -0.5, 0.5) * separation + draws)

    def parts(x):
        return np.exp(-((data - x[1:, None]) ** 2) / 2) / (1 + np.exp([[-x[0]], [x[0]]]))

    def q(x):
        shares = (each := parts(x)) / each.sum(axis=0)
        totals = shares.sum(axis=1)
        return np.r_[np.log(totals[0] / totals[1]), shares @ data / totals]

    problem = {"q": q, "x0": LONG([0, -1, 1]), "steps": 299}
    return problem | {"objective": lambda x: -np.log(parts(x).sum(axis=0)).sum()}


def bratu(strength, height, **_):
    t = np.arange(1, 101) / LONG(101)
    G = strength * np.minimum.outer(t, t) * (1 - np.maximum.outer(t, t)) / 101
    return {"q": lambda u: G.dot(np.exp(u)), "x0": 4 * height * t * (1 - t), "steps": 299}


def cycle(start, **_):
    def q(x):
        return 0 * x if abs(x[0]) < 1 else x - (x + 249 * np.sign(x)) / 250

    def f(x):
        return 250 * x[0] ** 2 if abs(x[0]) < 1 else x[0] ** 2 + 498 * abs(x[0]) - 249

    return {"q": q, "x0": exact([start]), "steps": 60, "objective": f}


def noise_floor(noise, **_):
    draws, problem = np.random.default_rng(0).standard_normal((121, 50)), spectrum(0.9)
    errors = iter(noise * draws / np.linalg.norm(draws, axis=1, keepdims=True))
    return problem | {"q": lambda x: problem["M"] @ x + next(errors), "steps": 120, "rtol": 0}


def death_notices(first, second, share=0.5, **_):
    days = np.array([162, 267, 271, 185, 111, 61, 27, 8, 3, 1], object)

    def parts(x):  # without the factorials, which cancel
        weights = [x[0], 1 - x[0]] if 0 < x[0] < 1 and min(x[1:]) > 0 else [NAN, NAN]
        return np.array([weights * np.exp(-x[1:]) * x[1:] ** deaths for deaths in range(10)]).T

    def q(x):
        shares = days * (each := parts(x)) / each.sum(axis=0)
        return np.r_[shares[0].sum() / days.sum(), shares @ range(10) / shares.sum(axis=1)]

    problem = {"q": q, "x0": exact([share, first, second]), "rtol": 0, "atol": 1e-8}
    return problem | {"objective": lambda x: -np.prod(parts(x).sum(axis=0) ** days)}


def own_matrix(matrix, role, **_):
    x0 = np.random.default_rng(0).standard_normal(len(matrix))
    return linear(split(exact(matrix), role)[0], exact(x0))


def scaled_rotation(condition, turn, angle):
    cos, sin = direction(turn).astype(float)
    return plane(0.95 * np.array([[cos, -sin], [sin, cos]]) / [1, condition], angle)


PROBLEM_1 = [[2 / 3, 1 / 4], [0, 1 / 3]]
# From an explorer's values to the arguments of `run`. One that is not here has a 2 × 2 M.
PROBLEMS = {
    **{f.__name__: f for f in (bratu, cycle, death_notices, eigenvector_start, h_equation)},
    **{f.__name__: f for f in (mixture, noise_floor, own_matrix, pagerank, poisson)},
    **dict.fromkeys(["window_size", "polynomial_on_spectrum", "gmres_race"], spectrum),
    "basins": problem_3,
    "beta_floor": lambda size, ratio, angle: plane(np.diag([size, size * ratio]), angle),
    "factor_formula": lambda angle, first, second: plane(np.diag([first, second]), angle),
    "leap": lambda angle, k: linear(
        exact(np.diag([0.98, 0.95])), direction(angle) - exact([0.7, 0])
    ),
    "map_of_starts": death_notices,
    "nearest_point": lambda angle, **_: plane(PROBLEM_1, angle),
    "nonlinear_monte_carlo": lambda x0=(0, 0), **_: problem_3(*x0),
    "own_function": lambda q, x0, **_: {"q": q, "x0": exact(x0)},
    "scaled_rotation": scaled_rotation,
    "second_guess": lambda angle, second, alpha: (
        plane(PROBLEM_1, angle) | {"x1": exact(alpha) * direction(second)}
    ),
    "slow_iteration": lambda slow, angle: plane([[slow, 1 / 4], [0, 1 / 3]], angle),
    "square_root": lambda start, **_: {"q": np.sqrt, "x0": exact([start])},
}
