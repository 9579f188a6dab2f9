#pragma once

#include <cstddef>
#include <cstdint>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/detail/array.hpp>
#include <new>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// An Arena that lives in its own buffer, so that its user can be moved. It knows who that user is.
struct BufferHeader {
  explicit BufferHeader(std::span<std::byte> rest) noexcept : arena(rest) {}

  /// Whatever lived in `buffer` has lost it.
  static Result<BufferHeader*> build_in(std::span<std::byte> buffer) noexcept {
    static_assert(sizeof(BufferHeader) <= Memory::alignment);
    void* const place = Arena(buffer).allocate(sizeof(BufferHeader));
    if (place == nullptr) {
      return out_of_memory;
    }
    const auto used = static_cast<std::size_t>(static_cast<std::byte*>(place) - buffer.data()) + Memory::alignment;
    return new (place) BufferHeader(buffer.subspan(used));
  }

  Arena arena;
  std::uintptr_t owner = 0;  ///< The address of its BufferOwner, which is only ever compared.
};

/// An object's claim on a BufferHeader. Once another is built in the buffer, the object's blocks are no longer its own.
class BufferOwner {
 public:
  BufferOwner() = default;
  BufferOwner(BufferOwner&& other) noexcept : header_(other.header_) {
    if (header_ != nullptr && !other.lost()) {
      header_->owner = address();
    }
    other.header_ = nullptr;
  }
  BufferOwner& operator=(BufferOwner&&) = delete;
  ~BufferOwner() {
    if (header_ != nullptr && !lost()) {
      header_->owner = 0;
    }
  }

  void take(BufferHeader& header) noexcept {
    header_ = &header;
    header.owner = address();
  }

  bool lost() const noexcept { return header_ != nullptr && header_->owner != address(); }

 private:
  std::uintptr_t address() const noexcept { return reinterpret_cast<std::uintptr_t>(this); }

  BufferHeader* header_ = nullptr;
};

/// Leaves each part empty, without running its destructor.
template <class... Parts>
void abandon(Parts&... parts) noexcept {
  (new (&parts) Parts(), ...);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
