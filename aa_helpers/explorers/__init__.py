"""The course's interactive figures.

Each function opens one `Explorer`. Its keyword arguments are the starting values of its controls:
``playground(angle=100, m=1, M=[[0.5, 0.2], [0, 0.9]])``. Three more arguments select which parts
are shown: ``playground(panels=[2, 3], controls=["angle"], presets=["Jordan block"])``.
`own_function`, `own_matrix` and `workbench` do not take these three.
"""

from .._figures.explorer import Explorer
from .._figures.projector import large_type, slides
from ._00_start import leap, playground, window_size
from ._01_idea import nearest_point, root_averaged_error, slow_iteration
from ._02_krylov import place_roots, polynomial_on_spectrum, polynomials, residual_recurrence
from ._03_memory import memory_split, staircase
from ._04_gmres import gmres_race, speed_limit, stagnation, walker_ni
from ._05_projection import orthogonality, project_then_multiply
from ._06_recurrence import beta_floor, beta_free, rank_two, stall
from ._07_bounds import gain_map, orbit, scaled_rotation, slow_mode, step_bounds
from ._08_initial_guess import eigenvector_start, factor_plane, monte_carlo, scaling
from ._09_guesses import guess_histograms, second_guess, several_guesses
from ._10_floating_point import backward_error, normal_equations, regularisation
from ._11_nonlinear import (
    basins,
    h_equation,
    nonlinear_monte_carlo,
    nonlinear_plane,
    towards_newton,
)
from ._12_applications import bratu, mixture, pagerank, poisson
from ._12_own_function import own_function
from ._12_own_matrix import own_matrix
from ._13_atlas import atlas, lining_up, long_runs, restarted
from ._14_death_notices import death_notices, map_of_starts
from ._14_failures import cycle, noise_floor, square_root
from ._15_factor import factor_formula, ordinary_starts, patch_of_starts
from ._15_reflection import remembered, two_angles
from ._16_other_names import learned_inverse, momentum, secant
from ._17_gain import many_unknowns, no_guarantee, speed_up, spiral
from ._workbench import workbench

__all__ = sorted(name for name in dir() if not name.startswith("_"))
