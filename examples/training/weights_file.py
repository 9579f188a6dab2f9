"""Weights as bytes, laid out as include/loadcast/methods/detail/tiny/layers.hpp reads them, and as a C++ header."""

from __future__ import annotations

import re
import struct
import zlib

import jax.numpy as jnp
import network
import numpy as np
from features import Sizes
from fleet import InputError
from network import Weights

FRAME = struct.Struct("<8sII")  # The magic, the layout's version, and the CRC-32 of the layers.
MAGIC, LAYOUT_VERSION = b"LCWEIGHT", 1
BYTES_A_LINE = 28

HEADER = """#pragma once

#include <cstddef>
#include <loadcast/core/config.hpp>
#include <span>
#include <string_view>

// Written by examples/training/run: do not edit. Weights {id:08x}, from {steps} steps with seed {seed}.
//
// Trained on synthetic loads and on these data sets, which were resampled, scaled and mixed with synthetic parts:
// - Hourly demand of US regions: US Energy Information Administration, cleaned by Ruggles, Farnham, Tong et al.,
//   Scientific Data 7, 155 (2020). CC BY 4.0.
// - Cambridge University Estates building energy archive: Langtry and Choudhary (2024), doi:10.5281/zenodo.10955332.
//   MIT licence. Its weather is from the Met Office's MIDAS Open, whose licence is unconfirmed.
// - Smart Grid Smart City customer trial: Australian Government. CC BY 3.0 AU, as stated second-hand.
// - Load profiles of 50 industrial plants: Braeuer (2020), doi:10.5281/zenodo.3899018. CC BY 4.0, as stated
//   second-hand.
namespace loadcast::inline LOADCAST_ABI::detail::tiny {{

inline std::span<const std::byte> built_in_weights() noexcept {{
  // clang-format off
  static constexpr std::string_view bytes{{
{lines},
    {size}}};
  // clang-format on
  return std::as_bytes(std::span(bytes));
}}

}}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
"""


def to_bytes(weights: Weights, sizes: Sizes) -> bytes:
    layers = b""
    for name in network.shapes(sizes):
        steps = np.asarray(network.steps_of(weights[name]))
        layers += np.round(np.asarray(weights[name]) / steps).astype(np.int8).tobytes()
        layers += np.concatenate([steps, weights[f"{name}_bias"]]).astype("<f4").tobytes()
    return FRAME.pack(MAGIC, LAYOUT_VERSION, zlib.crc32(layers)) + layers


def from_bytes(file: bytes, sizes: Sizes) -> Weights:
    if file[: FRAME.size] != FRAME.pack(MAGIC, LAYOUT_VERSION, zlib.crc32(file[FRAME.size :])):
        raise InputError("the weights to start from are damaged, or for another release's network")
    weights, at = {}, FRAME.size
    for name, (inputs, outputs) in network.shapes(sizes).items():
        digits = np.frombuffer(file, np.int8, inputs * outputs, at).reshape(inputs, outputs)
        steps, biases = np.frombuffer(file, "<f4", 2 * outputs, at + digits.size).reshape(2, outputs)
        weights[name], weights[f"{name}_bias"] = jnp.asarray(digits * steps), jnp.asarray(biases)
        at += digits.size + steps.nbytes + biases.nbytes
    return weights


def id_of(file: bytes) -> int:
    return int(FRAME.unpack_from(file)[2])


def to_header(file: bytes, steps: int, seed: int) -> str:
    lines = (
        "\\x" + file[at : at + BYTES_A_LINE].hex(" ").replace(" ", "\\x") for at in range(0, len(file), BYTES_A_LINE)
    )
    text = "\n".join(f'    "{line}"' for line in lines)
    return HEADER.format(id=id_of(file), steps=steps, seed=seed, lines=text, size=len(file))


def from_header(text: str) -> bytes:
    return bytes.fromhex("".join(re.findall(r"\\x(\w\w)", text)))
