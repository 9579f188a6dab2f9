#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/kernels/panels.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Rows of the kernel matrix of the active variables, in one block. As those become fewer, more rows fit.
/// The row to go is chosen by the clock algorithm, and is never the one that was asked for last.
template <Real T>
class KernelCache {
 public:
  static constexpr std::size_t memory_needed(std::size_t variables, std::size_t bytes) noexcept {
    return bytes_for<T>(pool_size(variables, bytes)) + bytes_for<std::uint32_t>(variables) + bytes_for<Slot>(variables);
  }

  Status allocate(Memory& memory, std::size_t variables, std::size_t bytes) noexcept {
    LOADCAST_TRY(pool_.allocate(memory, pool_size(variables, bytes)));
    return allocate_each(memory, variables, slot_of_, slots_);
  }

  void reset(std::size_t variables) noexcept {
    slot_of_.fill(none);
    resize(variables, 0);
  }

  /// The row of `variable`, which `fill(row)` writes unless it is at hand.
  template <class Fill>
  const T* row(std::size_t variable, const Fill& fill) noexcept {
    const bool absent = slot_of_[variable] == none;
    latest_ = absent ? vacate() : slot_of_[variable];
    slot_of_[variable] = static_cast<std::uint32_t>(latest_);
    slots_[latest_] = {.owner = static_cast<std::uint32_t>(variable), .reused = !absent};
    T* const values = &pool_[latest_ * stride_];
    if (absent) {
      fill(values);
    }
    return values;
  }

  /// Keeps the rows and columns of these variables, which ascend, and numbers them afresh.
  void keep(std::span<const std::uint32_t> kept) noexcept {
    std::size_t used = 0;
    slot_of_.fill(none);
    for (std::size_t slot = 0; slot < used_; ++slot) {
      const auto found = std::lower_bound(kept.begin(), kept.end(), slots_[slot].owner);
      if (found != kept.end() && *found == slots_[slot].owner) {
        const T* const from = &pool_[slot * stride_];
        T* to = &pool_[used * Panels<T>::padded(kept.size())];
        for (const std::uint32_t column : kept) {
          *to++ = from[column];
        }
        slots_[used].owner = static_cast<std::uint32_t>(found - kept.begin());
        slot_of_[slots_[used].owner] = static_cast<std::uint32_t>(used);
        ++used;
      }
    }
    resize(kept.size(), used);
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Slot {
    std::uint32_t owner = 0;
    bool reused = false;
  };

  static constexpr std::size_t pool_size(std::size_t variables, std::size_t bytes) noexcept {
    const std::size_t stride = Panels<T>::padded(std::max<std::size_t>(variables, 1));
    return stride * std::max<std::size_t>(std::min(bytes / sizeof(T) / stride, variables), 2);
  }

  void resize(std::size_t variables, std::size_t used) noexcept {
    stride_ = Panels<T>::padded(variables);
    capacity_ = pool_.size() / stride_;
    used_ = used;
    hand_ = 0;
  }

  std::size_t vacate() noexcept {
    if (used_ < capacity_) {
      return used_++;
    }
    do {
      hand_ = (hand_ + 1) % capacity_;
    } while (hand_ == latest_ || std::exchange(slots_[hand_].reused, false));
    slot_of_[slots_[hand_].owner] = none;
    return hand_;
  }

  Array<T> pool_;
  Array<std::uint32_t> slot_of_;
  Array<Slot> slots_;
  std::size_t stride_ = 0;
  std::size_t capacity_ = 0;
  std::size_t used_ = 0;
  std::size_t hand_ = 0;
  std::size_t latest_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
