#pragma once

#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/core/view.hpp>
#include <span>

// The checks that every Regressor makes of its arguments, so that all answer alike.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr Error not_fitted{ErrorCode::not_fitted, "the model is not fitted: call fit() or load one first"};
inline constexpr Error input_not_finite{ErrorCode::invalid_input,
                                        "an input is NaN or infinite: drop the row or fill the value"};
inline constexpr Error target_not_finite{ErrorCode::invalid_input, "a target is NaN or infinite: drop the row"};
inline constexpr Error result_not_finite{ErrorCode::numerical_failure,
                                         "the result overflowed: scale the inputs and targets down, or use double"};

template <Real T>
Result<T> finite_result(const T& value) noexcept {
  return is_finite(value) ? Result<T>(value) : result_not_finite;
}

template <Real T>
Status check_finite_rows(MatrixView<const T> x) noexcept {
  if (x.stride() == x.cols()) {  // One long loop is faster than many short ones.
    x = {x.data(), 1, x.rows() * x.cols()};
  }
  for (std::size_t row = 0; row < x.rows(); ++row) {
    if (!all_finite(x.row(row))) {
      return input_not_finite;
    }
  }
  return {};
}

template <Real T>
Status check_training_data(MatrixView<const T> x, std::span<const T> y, bool accepts_missing = false) noexcept {
  if (x.rows() != y.size()) {
    return Error{ErrorCode::size_mismatch, "x and y differ in length: give one target for each row"};
  }
  if (x.empty()) {
    return Error{ErrorCode::not_enough_data, "x has no rows or no columns: give at least one of each"};
  }
  if (!all_finite(y)) {
    return target_not_finite;
  }
  return accepts_missing ? Status{} : check_finite_rows(x);
}

/// `inputs` is 0 for a model that is not fitted.
inline Status check_width(std::size_t inputs, std::size_t width) noexcept {
  if (inputs == 0) {
    return not_fitted;
  }
  if (width != inputs) {
    return Error{ErrorCode::size_mismatch,
                 "the row's length differs from the model's: give the columns it was fitted on"};
  }
  return {};
}

inline Status check_output(std::size_t rows, std::size_t outputs) noexcept {
  if (rows != outputs) {
    return Error{ErrorCode::size_mismatch, "x and out differ in length: give room for one prediction a row"};
  }
  return {};
}

template <Real T>
Status check_batch(std::size_t inputs, MatrixView<const T> x, std::size_t outputs) noexcept {
  LOADCAST_TRY(check_width(inputs, x.cols()));
  return check_output(x.rows(), outputs);
}

template <Real T>
Status check_target(const T& target) noexcept {
  return is_finite(target) ? Status{} : target_not_finite;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
