#pragma once

#include <concepts>
#include <loadcast/core/config.hpp>
#include <span>
#include <type_traits>

// A view of a temporary is sound as the argument of a call, and dangles as a variable. No overload can tell the two
// apart, and programs for 1.0 may have the first. So they get warnings, which are errors only where the fault is sure.

// It lets the compiler report a result that outlives this argument.
#if __has_cpp_attribute(clang::lifetimebound)
#define LOADCAST_LIFETIME_BOUND [[clang::lifetimebound]]
#else
#define LOADCAST_LIFETIME_BOUND
#endif

namespace loadcast::inline LOADCAST_ABI::detail {

/// An rvalue that takes its values with it when it is destroyed.
template <class Values, class T>
concept TemporaryContainer = std::convertible_to<Values, std::span<const T>> && std::ranges::contiguous_range<Values> &&
                             !std::ranges::borrowed_range<Values>;

template <class Owner>
[[deprecated("the result borrows a temporary, and dangles after this statement: keep the values in a variable")]]
constexpr void borrows_temporary() noexcept {}

#if defined(__GNUC__)
#pragma GCC diagnostic push
#pragma GCC diagnostic warning "-Wdeprecated-declarations"  // Also under -Werror.
#endif
template <class Owner>
constexpr void warn_of_temporary() noexcept {
  borrows_temporary<Owner>();
}
#if defined(__GNUC__)
#pragma GCC diagnostic pop
#endif

/// The span of a temporary, with that warning.
template <class T, class Values>
constexpr std::span<const T> span_of_temporary(Values& values) noexcept {
  warn_of_temporary<Values>();
  return values;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
