"""The loop that fits the network to a stream of episodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import jax
import jax.numpy as jnp
import network
import numpy as np
import optax
from features import Batch, Features
from fleet import Series
from network import Weights

BATCH = 80  # Origins.
EPISODES = 200  # Described at a time, and shuffled: 400 MB.
PASSES = 3  # Over those, since describing an origin costs half as much as learning from it.
WARM_UP = 200  # Steps.
COOL_DOWN = 0.6  # The share of the steps over which the rate falls to 0.
WEIGHT_DECAY = 0.02


def batches(
    features: Features, draw: Callable[[], Series], dice: np.random.Generator, episodes: int = EPISODES
) -> Iterator[Batch]:
    store = None
    while True:
        store = features.describe([draw() for _ in range(episodes)], dice, store)
        for _ in range(PASSES):
            yield from map(store.rows, dice.permutation(len(store.load)).reshape(-1, BATCH))


def rate_at(step: int, steps: int) -> float:
    return min((step + 1) / WARM_UP, 1, (steps - step) / (COOL_DOWN * steps))


def orthogonal(matrix: jax.Array) -> jax.Array:
    """Muon's step (Jordan et al. 2024): Newton-Schulz brings all singular values near 1. Sized as Adam's is."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = (matrix.T if tall else matrix) / (jnp.linalg.norm(matrix) + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = 3.4445 * x + (-4.775 * gram + 2.0315 * gram @ gram) @ x
    step: jax.Array = (x.T if tall else x) * (0.2 * float(np.sqrt(max(matrix.shape))))
    return step


def optimiser(weights: Weights) -> Any:
    """Muon for the inner matrices, and Adam for the rest."""
    muon = optax.chain(
        optax.trace(0.95, nesterov=True), optax.stateless(lambda slopes, _: jax.tree.map(orthogonal, slopes))
    )
    kinds = {
        name: "muon" if values.ndim == 2 and name not in ("attend", "out") else "adam"
        for name, values in weights.items()
    }
    return optax.chain(
        optax.clip_by_global_norm(1),
        optax.partition({"muon": muon, "adam": optax.scale_by_adam(b2=0.99)}, kinds),
        optax.add_decayed_weights(WEIGHT_DECAY, {name: values.ndim == 2 for name, values in weights.items()}),
    )


def fit(weights: Weights, stream: Iterator[Batch], steps: int, rate: float) -> Iterator[tuple[Weights, float]]:
    """The weights and the batch's loss after each step."""
    rule = optimiser(weights)

    def advance(weights: Weights, state: Any, batch: Batch, rate: float) -> tuple[Weights, Any, jax.Array]:
        value, slopes = jax.value_and_grad(network.loss)(weights, batch)
        moves, state = rule.update(
            jax.tree.map(lambda slope: jnp.where(jnp.isfinite(slope), slope, 0), slopes), state, weights
        )
        return jax.tree.map(lambda old, move: old - rate * move, weights, moves), state, value

    compiled, state = jax.jit(advance), rule.init(weights)
    for step in range(steps):
        weights, state, value = compiled(weights, state, next(stream), rate * rate_at(step, steps))
        yield weights, float(value)


_errors = jax.jit(network.errors)


def score(weights: Weights, examples: Batch) -> float:
    """The mean absolute error over that of the better naive forecast."""
    stored = network.rounded(weights)
    parts = [
        _errors(stored, examples.rows(slice(first, first + BATCH)))[:, 1]
        for first in range(0, len(examples.load), BATCH)
    ]
    return float(np.concatenate(parts).sum() / (examples.weight > 0).mean(1).sum())
