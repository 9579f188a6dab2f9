"""The network and its loss. include/loadcast/methods/detail/tiny/network.hpp computes the same."""

from __future__ import annotations

import jax
import jax.numpy as jnp
import numpy as np
from features import Batch, Sizes

Weights = dict[str, jax.Array]
DAY, WIDTH, QUERY, HEADS, HEAD, HIDDEN = 48, 32, 64, 4, 96, 64
LEVELS = (0.1, 0.5, 0.9)
OUTPUTS = 32  # Whole vectors on any processor. The last are unused.


def shapes(n: Sizes) -> dict[str, tuple[int, int]]:
    """The inputs and outputs of each layer, in the order of the weights file."""
    picked = n.terms + n.gaps + 1
    return {
        "site": (n.site, DAY),
        "day": (n.day, DAY),
        "code": (DAY, WIDTH),
        "summary": (DAY + n.site, WIDTH),
        "query": (n.common + WIDTH, QUERY),
        "steer": (QUERY, WIDTH),
        "token": (n.token, WIDTH),
        "context": (WIDTH, WIDTH),
        "mix": (WIDTH, WIDTH),
        "attend": (WIDTH, HEADS),
        "head": (HEADS * (WIDTH + picked) + QUERY, HEAD),
        "hidden": (HEAD, HIDDEN),
        "out": (HIDDEN, OUTPUTS),
    }


def initial(n: Sizes, dice: np.random.Generator) -> Weights:
    weights = {}
    for name, (inputs, outputs) in shapes(n).items():
        size = {"out": 0.02, "attend": 0.3}.get(name, 0.8) / np.sqrt(inputs)
        weights[name] = jnp.asarray(dice.normal(0, size, (inputs, outputs)), jnp.float32)
        weights[f"{name}_bias"] = jnp.zeros(outputs, jnp.float32)
    return weights


def steps_of(matrix: jax.Array) -> jax.Array:
    """For each output, the value of one step of its 8-bit weights."""
    return jnp.maximum(jnp.abs(matrix).max(0), 1e-12) / 127


def rounded(weights: Weights) -> Weights:
    """The weights as they are stored. Gradients pass as if they were not rounded."""

    def one(matrix: jax.Array) -> jax.Array:
        step = steps_of(matrix)
        return matrix + jax.lax.stop_gradient(jnp.round(matrix / step) * step - matrix)

    return {name: one(values) if values.ndim == 2 else values for name, values in weights.items()}


def softsign(x: jax.Array) -> jax.Array:
    return 4 * x / (2 + jnp.abs(x))


def forecast(weights: Weights, batch: Batch) -> jax.Array:
    """The quantiles at LEVELS, for each origin and target."""

    def product(name: str, x: jax.Array | np.typing.ArrayLike) -> jax.Array:
        x = jnp.asarray(x)
        return (x.reshape(-1, x.shape[-1]) @ weights[name]).reshape(*x.shape[:-1], -1)

    def layer(name: str, x: jax.Array | np.typing.ArrayLike) -> jax.Array:
        return product(name, x) + weights[f"{name}_bias"]

    relu = jax.nn.relu
    origins, targets, _ = batch.prior.shape
    centre, unit, last, scale = jnp.moveaxis(batch.frame, -1, 0)

    # Layers whose outputs are added share one bias, and the other's stays 0.
    day = relu(product("day", batch.day) + layer("site", batch.site)[:, None])
    known = batch.day[..., :1]
    summary = relu(
        layer("summary", jnp.concatenate([(known * day).sum(1) / jnp.maximum(known.sum(1), 1), batch.site], -1))
    )
    query = relu(layer("query", jnp.concatenate([batch.common, jnp.repeat(summary[:, None], targets, 1)], -1)))
    token = relu(product("token", batch.token) + product("code", day)[:, None] + layer("steer", query)[:, :, None])
    context = layer("context", jnp.einsum("otd,otdw->otw", batch.prior, token))
    token = relu(product("mix", token) + context[:, :, None])

    scores = jnp.swapaxes(product("attend", token), -1, -2)
    attention = jax.nn.softmax(jnp.where(batch.prior[:, :, None] > 0, 2 * scores, -1e9))
    terms = attention @ batch.terms
    gaps = (attention.reshape(origins, targets * HEADS, -1) @ batch.gaps).reshape(origins, targets, HEADS, -1)
    picked = jnp.concatenate([terms, gaps / unit[..., None, None]], -1)
    spread = (attention * jnp.abs(batch.terms[:, :, None, :, 0] - terms[..., :1])).sum(-1)
    seen = jnp.concatenate([attention @ token, softsign(picked), softsign(spread[..., None])], -1)
    head = relu(layer("head", jnp.concatenate([seen.reshape(origins, targets, -1), query], -1)))
    out = layer("out", relu(layer("hidden", head)))

    # Loads enter the result linearly, so it follows a site to any level.
    count = picked.shape[-1]
    shares, gains, rest = (
        jax.nn.softmax(out[..., :HEADS]),
        out[..., HEADS : HEADS + count - 1],
        out[..., HEADS + count - 1 :],
    )
    mixed = (shares[..., None] * picked).sum(-2)
    pulls = jax.nn.softmax(jnp.stack([jnp.zeros_like(unit), 2 * rest[..., 0] - 1, 2 * rest[..., 1] - 2], -1))
    level = pulls[..., 0] * (mixed[..., 0] + (gains * mixed[..., 1:]).sum(-1)) + pulls[..., 2] * (last - centre) / unit
    sizes = jnp.exp(jnp.clip(rest[..., 2:6], -12, 6))
    spread, floor = (shares * spread).sum(-1), scale / unit
    median = level + rest[..., 6] * (spread + floor) / 4
    lower, upper = (sizes[..., at] * spread + sizes[..., at + 1] * floor / 2 for at in (0, 2))
    quantiles: jax.Array = centre[..., None] + unit[..., None] * jnp.stack([median - lower, median, median + upper], -1)
    return quantiles


def errors(weights: Weights, batch: Batch) -> jax.Array:
    """For each origin and level, twice the mean pinball loss over the naive error. At 0.5 that is the MAE's ratio."""
    miss = (batch.load[..., None] - forecast(weights, batch)) * batch.weight[..., None]
    levels = jnp.array(LEVELS)
    pinball: jax.Array = 2 * jnp.maximum(levels * miss, (levels - 1) * miss)
    return pinball.mean(1)


def loss(weights: Weights, batch: Batch) -> jax.Array:
    """The median counts most. The logarithm keeps an origin just before a huge change from drowning the others."""
    knee = 4
    return (knee * jnp.log1p(errors(rounded(weights), batch) @ jnp.array([0.25, 1, 0.25]) / knee)).mean()
