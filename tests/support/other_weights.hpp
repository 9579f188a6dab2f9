#pragma once

#include <algorithm>
#include <loadcast/methods/detail/tiny/layers.hpp>
#include <loadcast/methods/detail/tiny/weights.hpp>
#include <vector>

namespace support {

/// The built-in weights with the last layer's biases at 0.
inline std::vector<std::byte> other_weights() {
  namespace detail = loadcast::detail;
  namespace layers = detail::tiny::layers;
  const std::span<const std::byte> built_in = detail::tiny::built_in_weights();
  std::vector<std::byte> file(built_in.begin(), built_in.end());
  std::ranges::fill(std::span(file).subspan(layers::out.biases()), std::byte{});
  const std::uint32_t id = detail::crc32(0, std::span(file).subspan(layers::site.offset));
  for (std::size_t at = 0; at < 4; ++at) {
    file[12 + at] = static_cast<std::byte>(id >> (8 * at));
  }
  return file;
}

}  // namespace support
