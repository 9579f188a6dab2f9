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
struct Home {
  explicit Home(std::span<std::byte> rest) noexcept : arena(rest) {}

  /// Whatever lived in `buffer` has lost it.
  static Result<Home*> build_in(std::span<std::byte> buffer) noexcept {
    static_assert(sizeof(Home) <= Memory::alignment);
    void* const place = Arena(buffer).allocate(sizeof(Home));
    if (place == nullptr) {
      return out_of_memory;
    }
    const auto used = static_cast<std::size_t>(static_cast<std::byte*>(place) - buffer.data()) + Memory::alignment;
    return new (place) Home(buffer.subspan(used));
  }

  Arena arena;
  std::uintptr_t tenant = 0;  ///< The address of its Lease, which is only ever compared.
};

/// An object's claim on a Home. Once another is built in the buffer, the object's blocks are no longer its own.
class Lease {
 public:
  Lease() = default;
  Lease(Lease&& other) noexcept : home_(other.home_) {
    if (home_ != nullptr && !other.lost()) {
      home_->tenant = address();
    }
    other.home_ = nullptr;
  }
  Lease& operator=(Lease&&) = delete;
  ~Lease() {
    if (home_ != nullptr && !lost()) {
      home_->tenant = 0;
    }
  }

  void take(Home& home) noexcept {
    home_ = &home;
    home.tenant = address();
  }

  bool lost() const noexcept { return home_ != nullptr && home_->tenant != address(); }

 private:
  std::uintptr_t address() const noexcept { return reinterpret_cast<std::uintptr_t>(this); }

  Home* home_ = nullptr;
};

/// Leaves each part empty, without running its destructor.
template <class... Parts>
void abandon(Parts&... parts) noexcept {
  (new (&parts) Parts(), ...);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
