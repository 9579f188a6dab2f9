#pragma once

#include <loadcast/core/detail/array.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// One value in a Memory. It keeps large state off the stack, and its owner cheap to move.
template <class T>
class Box {
 public:
  template <class... Args>
  Status allocate(Memory& memory, const Args&... args) noexcept {
    return value_.allocate(memory, 1, args...);
  }

  T& operator*() noexcept { return value_[0]; }
  const T& operator*() const noexcept { return value_[0]; }
  T* operator->() noexcept { return &value_[0]; }
  const T* operator->() const noexcept { return &value_[0]; }

 private:
  Array<T> value_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
