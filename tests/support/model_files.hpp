#pragma once

#include <doctest/doctest.h>

#include <cstddef>
#include <loadcast/core/model_file.hpp>
#include <vector>

namespace support {

template <class Model>
std::vector<std::byte> saved(const Model& model) {
  std::vector<std::byte> file(loadcast::saved_size(model).value_or(0));
  REQUIRE(loadcast::save(model, std::span(file)).has_value());
  return file;
}

/// Makes the checksum right again, so that damage reaches the code behind it.
inline void reseal(std::span<std::byte> file) {
  const std::size_t end = file.size() - loadcast::detail::checksum_bytes;
  const std::uint32_t crc = loadcast::detail::crc32(0, file.first(end));
  for (std::size_t index = 0; index < loadcast::detail::checksum_bytes; ++index) {
    file[end + index] = static_cast<std::byte>(crc >> (8 * index));
  }
}

}  // namespace support
