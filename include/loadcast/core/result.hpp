#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cassert>
#include <concepts>
#include <cstdint>
#include <cstdlib>
#include <loadcast/core/config.hpp>
#include <optional>
#include <type_traits>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// The kind of a failure. Later releases may add kinds.
enum class ErrorCode : std::uint8_t {
  invalid_option,       ///< A setting is impossible.
  invalid_input,        ///< A value is NaN, infinite or out of range.
  size_mismatch,        ///< Two sizes that must agree do not.
  not_enough_data,      ///< Too few rows, or too little history.
  not_fitted,           ///< The model has not been fitted or loaded.
  out_of_memory,        ///< The memory resource refused a request.
  numerical_failure,    ///< The result would not be finite.
  undefined,            ///< The quantity has no value on this data, as MAPE at zero load.
  cancelled,            ///< The host asked to stop.
  corrupt_file,         ///< A model file is truncated, damaged or inconsistent.
  unsupported_version,  ///< A model file comes from a later release.
  wrong_model,          ///< A model file holds another model or scalar type.
  io_failure,           ///< A sink, source or file failed.
  not_found,            ///< There is no such file to read.
};

/// A failure. `message` is a string literal that names the cause and the remedy.
struct Error {
  ErrorCode code{};
  const char* message = "";
};

namespace detail {

template <class Optional>
constexpr Optional& present(Optional& value) noexcept {
  if (!value) {
    std::abort();
  }
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is always a member
}

}  // namespace detail

/// A value, or the error that prevented it. Read `*result` only after testing the result.
template <class T, class E = Error>
class [[nodiscard]] Result {
 public:
  using Value = T;

  constexpr Result(const T& value) : value_(value) {}
  constexpr Result(T&& value) : value_(std::move(value)) {}
  constexpr Result(E error) : error_(std::move(error)) {}

  constexpr bool has_value() const noexcept { return value_.has_value(); }
  constexpr explicit operator bool() const noexcept { return has_value(); }

  constexpr T& operator*() & noexcept { return *operator->(); }
  constexpr const T& operator*() const& noexcept { return *operator->(); }
  constexpr T operator*() && noexcept { return std::move(*operator->()); }
  constexpr T* operator->() noexcept {
    assert(has_value());
    return &*value_;
  }
  constexpr const T* operator->() const noexcept {
    assert(has_value());
    return &*value_;
  }
  /// As `*`, but without a value it aborts the program, also where assertions are off.
  constexpr T& value() & noexcept { return *detail::present(value_); }
  constexpr const T& value() const& noexcept { return *detail::present(value_); }
  constexpr T value() && noexcept { return std::move(value()); }

  constexpr T value_or(T fallback) const { return has_value() ? *value_ : std::move(fallback); }

  /// Meaningful only where there is no value.
  constexpr const E& error() const noexcept { return error_; }

 private:
  std::optional<T> value_;
  E error_{};
};

template <class E>
class [[nodiscard]] Result<void, E> {
 public:
  using Value = void;

  constexpr Result() = default;
  constexpr Result(E error) : error_(std::move(error)), failed_(true) {}

  constexpr bool has_value() const noexcept { return !failed_; }
  constexpr explicit operator bool() const noexcept { return has_value(); }
  constexpr const E& error() const noexcept { return error_; }

 private:
  E error_{};
  bool failed_ = false;
};

/// Success (`return {};`) or an error.
using Status = Result<void>;

namespace detail {

/// An `invalid_option` error unless `holds`.
constexpr Status require_option(bool holds, const char* message) noexcept {
  return holds ? Status{} : Status{Error{ErrorCode::invalid_option, message}};
}

/// Moves the value of `result` to `place`, which a failure leaves as it was.
template <class T, class Place>
Status unwrap(Result<T>&& result, Place& place) noexcept {
  if (!result) {
    return result.error();
  }
  place = std::move(*result);
  return {};
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

/// Returns the error of a failed Result from the enclosing function.
#define LOADCAST_TRY(...)                                              \
  do {                                                                 \
    if (const auto& loadcast_tried = (__VA_ARGS__); !loadcast_tried) { \
      return (loadcast_tried.error)();                                 \
    }                                                                  \
  } while (false)

#include <loadcast/core/detail/restore_macros.inc>
