"""Restates another library's splits as `input <= threshold`, on unscaled inputs of the model's dtype."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._forests import Forest
from ._values import Array

SIGN = np.uint64(1 << 63)


def _rank(value: float) -> np.uint64:
    """Numbers the doubles in their order."""
    bits = np.float64(value).view(np.uint64)
    return ~bits if value < 0 else bits | SIGN


def _ranked(ranks: NDArray[np.uint64]) -> Array:
    return np.where(ranks & SIGN, ranks ^ SIGN, ~ranks).view(np.float64)


def boundaries(thresholds: Array, forest: Forest, scaled: Callable[[Array], Array]) -> Array:
    """For each split, the largest double that goes left. Bisection finds it whatever the source rounds on the way."""
    largest = float(np.finfo(np.float64).max)
    low, high = (np.full(len(thresholds), _rank(end)) for end in (-largest, largest))
    with np.errstate(over="ignore"):
        for _ in range(64):
            middle = high - ((high - low) >> np.uint64(1))
            seen = scaled(_ranked(middle))
            if forest.rounds:
                seen = seen.astype(np.float32).astype(np.float64)
            left = seen < thresholds if forest.strict else seen <= thresholds
            low, high = np.where(left, middle, low), np.where(left, high, np.maximum(low, middle - np.uint64(1)))
    return _ranked(low)


def narrowed(bounds: Array, forest: Forest, *, scaled: bool) -> Array:
    """The same in float32. The float nearest to a boundary stands for doubles on both sides of it, so it goes where
    its likeliest double does: a short decimal such as 12.3, or the training value that the threshold was taken from.
    """
    limits = np.finfo(np.float32)
    bounds, places = np.unique(np.clip(bounds, float(limits.min), float(limits.max)), return_inverse=True)
    nearest = bounds.astype(np.float32)
    left = nearest <= bounds

    bits = bounds.view(np.uint64) + np.uint64(1)
    if scaled:  # A round scale gives few bits by chance, so only a boundary halfway between two floats is beyond doubt.
        doubtful = (bits + np.uint64(1 << 28)) % np.uint64(1 << 29) > 2
    else:  # A boundary of few bits comes from inputs that were floats, and those stand for themselves.
        doubtful = bits % np.uint64(1 << 20) > 2
    bound, near = bounds[doubtful], nearest[doubtful]
    decimal = np.array([float(f"{value:.{limits.precision}g}") for value in near.tolist()])
    is_decimal = decimal.astype(np.float32) == near
    if forest.on_data:
        is_decimal &= np.isclose(decimal, bound, rtol=1e-12, atol=0)
    left[doubtful] = np.where(is_decimal, decimal <= bound, not forest.strict if forest.on_data else near <= bound)

    result = np.where(left, nearest, np.nextafter(nearest, limits.min)).astype(np.float64)
    result[(result < 0) & (result > -limits.tiny)] = -limits.tiny  # A device may count denormals as 0.
    return result[places]
