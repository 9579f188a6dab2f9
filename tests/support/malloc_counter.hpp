#pragma once

#include <cstddef>

namespace support {

/// How often this thread has asked the C library for memory, by any route.
std::size_t malloc_calls() noexcept;

template <class Work>
std::size_t mallocs_during(const Work& work) {
  const std::size_t before = malloc_calls();
  work();
  return malloc_calls() - before;
}

}  // namespace support
