#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/memory.hpp>
#include <loadcast/core/numbers.hpp>
#include <new>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Memory inside the caller's buffer: first fit, and freed neighbours merge. For one thread at a time.
/// A buffer that is not aligned to `Memory::alignment` loses its first bytes.
class Arena final : public Memory {
 public:
  explicit Arena(std::span<std::byte> buffer) noexcept {
    const auto address = reinterpret_cast<std::uintptr_t>(buffer.data());
    const std::size_t skip = (alignment - (address % alignment)) % alignment;
    if (buffer.size() >= skip + alignment) {
      free_ = new (buffer.data() + skip) Gap{.bytes = (buffer.size() - skip) / alignment * alignment, .next = nullptr};
    }
  }

  void* allocate(std::size_t bytes) noexcept override {
    const std::size_t needed = detail::round_up(bytes, alignment);
    if (needed < bytes) {
      return nullptr;
    }
    for (Gap** link = &free_; *link != nullptr; link = &(*link)->next) {
      Gap* const gap = *link;
      if (gap->bytes < needed) {
        continue;
      }
      *link = gap->bytes == needed ? gap->next
                                   : new (start(gap) + needed) Gap{.bytes = gap->bytes - needed, .next = gap->next};
      used_ += needed;
      peak_ = std::max(peak_, used_);
      return gap;
    }
    return nullptr;
  }

  void deallocate(void* block, std::size_t bytes) noexcept override {
    Gap* before = nullptr;
    Gap* after = free_;
    while (after != nullptr && start(after) < static_cast<std::byte*>(block)) {
      before = after;
      after = after->next;
    }
    Gap* const gap = new (block) Gap{.bytes = detail::round_up(bytes, alignment), .next = after};
    used_ -= gap->bytes;
    merge_with_next(*gap);
    if (before == nullptr) {
      free_ = gap;
    } else {
      before->next = gap;
      merge_with_next(*before);
    }
  }

  /// Bytes in use now, and the most that ever were.
  std::size_t used() const noexcept { return used_; }
  std::size_t peak() const noexcept { return peak_; }

 private:
  /// Free space keeps its own list, in address order, so blocks carry no header.
  struct Gap {
    std::size_t bytes;
    Gap* next;
  };

  static std::byte* start(Gap* gap) noexcept { return reinterpret_cast<std::byte*>(gap); }

  static void merge_with_next(Gap& gap) noexcept {
    if (gap.next != nullptr && start(&gap) + gap.bytes == start(gap.next)) {
      gap = {.bytes = gap.bytes + gap.next->bytes, .next = gap.next->next};
    }
  }

  Gap* free_ = nullptr;
  std::size_t used_ = 0;
  std::size_t peak_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
