#pragma once

// These files use the whole interface as release 1.0 has it. They are compiled, never run, and may only be added to.
#include <loadcast/loadcast.hpp>
#include <type_traits>

namespace api {

using namespace loadcast;
using namespace std::chrono_literals;

using Row = std::span<const float>;
using Rows = MatrixView<const float>;
using Out = std::span<float>;
using Bytes = std::span<const std::byte>;
using Size = std::size_t;

/// Compiles only where each value has the type `Expected`.
template <class Expected, class... Values>
void is(const Values&... /*values*/) {
  static_assert((std::is_same_v<Expected, std::remove_cv_t<Values>> && ...));
}

template <class... Values>
void use(const Values&... /*values*/) {}

/// Enumerators are saved by number, so each keeps its place.
template <class Enum, class... Rest>
constexpr bool in_order(Enum first, Rest... rest) {
  int place = 0;
  return static_cast<int>(first) == 0 && ((static_cast<int>(rest) == ++place) && ...);
}

template <class Options>
void validates(const Options& options) {
  is<Status>(options.validate());
}

}  // namespace api
