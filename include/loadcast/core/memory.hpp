#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/config.hpp>
#include <new>

namespace loadcast::inline LOADCAST_ABI {

/// Where the library takes its memory from. It must outlive everything that was given it.
class Memory {
 public:
  /// Every block starts on a cache line, whatever the instruction set.
  static constexpr std::size_t alignment = 64;

  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;

  /// A block aligned to `alignment`, or null where there is none. `bytes` is never 0.
  virtual void* allocate(std::size_t bytes) noexcept = 0;
  virtual void deallocate(void* block, std::size_t bytes) noexcept = 0;

 protected:
  constexpr Memory() = default;
  ~Memory() = default;  // Not virtual: that would link operator delete into firmware.
};

namespace detail {

class Heap final : public Memory {
 public:
  void* allocate(std::size_t bytes) noexcept override {
    return ::operator new(bytes, std::align_val_t{alignment}, std::nothrow);
  }
  void deallocate(void* block, std::size_t /*bytes*/) noexcept override {
    ::operator delete(block, std::align_val_t{alignment});
  }
};

}  // namespace detail

/// The system's heap, and the default resource. It has no state and is safe from many threads.
inline Memory& heap() noexcept {
  static constinit detail::Heap instance;
  return instance;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
