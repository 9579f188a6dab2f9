#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/resources.hpp>

namespace support {

/// The heap, watched: it refuses requests once `allowance` is spent.
class WatchedMemory final : public loadcast::Memory {
 public:
  std::size_t allowance = SIZE_MAX;
  std::size_t requests = 0;
  std::size_t live_bytes = 0;
  std::size_t largest_request = 0;

  void* allocate(std::size_t bytes) noexcept override {
    ++requests;
    largest_request = std::max(largest_request, bytes);
    if (allowance == 0) {
      return nullptr;
    }
    --allowance;
    live_bytes += bytes;
    return loadcast::heap().allocate(bytes);
  }

  void deallocate(void* block, std::size_t bytes) noexcept override {
    live_bytes -= bytes;
    loadcast::heap().deallocate(block, bytes);
  }
};

}  // namespace support
