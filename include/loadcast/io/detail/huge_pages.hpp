#pragma once

#include <cstddef>
#include <cstdint>
#include <loadcast/core/config.hpp>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Reserves room that is about to be filled. Linux is asked for huge pages, since a fault on each small one would take
/// a third of the time that a long file does.
template <class Container>
void reserve_to_fill(Container& container, std::size_t size) {
  container.reserve(size);
#if defined(__linux__) && defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  char* const first = reinterpret_cast<char*>(container.data());
  const std::size_t bytes = size * sizeof(*container.data());
  const std::size_t skipped = (huge_page - (reinterpret_cast<std::uintptr_t>(first) % huge_page)) % huge_page;
  if (bytes >= skipped + huge_page) {
    ::madvise(first + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);  // A refusal does no harm.
  }
#endif
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
