#pragma once

#include <cstddef>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/regressor.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The `fit` of a model that was trained elsewhere and stays as it is. `inputs` is 0 where it holds nothing.
/// Such a model must not be copyable, nor constructible from its options: an ensemble would fit that blank instead.
template <Real T>
Result<FitSummary> kept_fit(std::size_t inputs, MatrixView<const T> x, std::span<const T> y) noexcept {
  if (inputs == 0) {
    return Error{ErrorCode::not_fitted, "this model is trained elsewhere, and not by fit(): load it or use from_parts"};
  }
  LOADCAST_TRY(check_training_data(x, y, true));
  LOADCAST_TRY(check_width(inputs, x.cols()));
  return FitSummary{};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
