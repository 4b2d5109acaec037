"""Directions in the plane, in degrees."""

from typing import Any

import numpy as np


def direction(angle: float | np.ndarray) -> np.ndarray:
    """Unit vectors at angles in degrees, along the last axis. 90° gives exactly (0, 1)."""
    quarters, rest = np.divmod(angle, 90)
    turn = np.array([1, 1j, -1, -1j])[np.asarray(quarters, dtype=int) % 4]
    z = turn * np.where(rest == 45, (1 + 1j) * np.sqrt(0.5), np.exp(1j * np.radians(rest)))
    return np.stack([z.real, z.imag], axis=-1)


def angle_of(v: Any) -> float:
    return float(np.degrees(np.arctan2(v[1], v[0])) % 360)
