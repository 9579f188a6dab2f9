#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/eigen_calls.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/models/detail/kept_fit.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

template <class Model>
inline constexpr auto frozen_name = [] {
  constexpr std::string_view prefix = "frozen-";
  std::array<char, prefix.size() + Model::name.size()> letters{};
  std::copy(Model::name.begin(), Model::name.end(), std::copy(prefix.begin(), prefix.end(), letters.begin()));
  return letters;
}();

}  // namespace detail

/// A fitted model that `fit` leaves as it is, so that an ensemble weighs it and does not train it anew.
/// It may scale its inputs first, as the pipeline did in which the model was trained.
template <Regressor Model>
class Frozen : public detail::EigenCalls<Frozen<Model>, typename Model::Scalar> {
  using Calls = detail::EigenCalls<Frozen, typename Model::Scalar>;
  friend Calls;
  using T = typename Model::Scalar;
  static_assert(!requires(Model& model) { model.skip(); }, "a model that follows its series cannot be frozen");

 public:
  using Scalar = T;
  static constexpr std::string_view name{detail::frozen_name<Model>.data(), detail::frozen_name<Model>.size()};
  static constexpr bool accepts_missing = requires { requires Model::accepts_missing; };

  /// Holds no fitted model: one to load into.
  Frozen() = default;
  explicit Frozen(Model model) noexcept : model_(std::move(model)) {}

  /// The model is given (input - offset) * factor, with one of each for each of its inputs.
  static Result<Frozen> from_parts(Model model, std::span<const T> offsets, std::span<const T> factors,
                                   Resources resources = {}) noexcept {
    if (!model.fitted()) {
      return detail::not_fitted;
    }
    if (offsets.size() != model.inputs() || factors.size() != model.inputs()) {
      return Error{ErrorCode::size_mismatch, "the parts disagree: give one offset and one factor for each input"};
    }
    if (model.inputs() > most_scaled || !detail::all_finite(offsets) || !detail::all_finite(factors)) {
      return Error{ErrorCode::invalid_input, "give finite offsets and factors, for at most 1024 inputs"};
    }
    Frozen frozen(std::move(model));
    LOADCAST_TRY(frozen.scales_.offsets.assign(resources.memory(), offsets));
    LOADCAST_TRY(frozen.scales_.factors.assign(resources.memory(), factors));
    return frozen;
  }

  using Calls::fit, Calls::predict;  // For Eigen's arguments.

  /// Checks that the rows suit the model, and changes nothing.
  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    return detail::kept_fit(inputs(), x, y);
  }

  Result<T> predict(std::span<const T> row) const noexcept {
    if (scales_.size() == 0) {
      return model_.predict(row);
    }
    T value = 0;
    LOADCAST_TRY(predict({row.data(), 1, row.size()}, {&value, 1}));
    return value;
  }

  Status predict(MatrixView<const T> x, std::span<T> out) const noexcept {
    return scales_.size() == 0 ? model_.predict(x, out) : predict_scaled(x, out);
  }

  bool fitted() const noexcept { return model_.fitted(); }
  std::size_t inputs() const noexcept { return model_.inputs(); }

  /// It takes scaled inputs, where there are scales.
  const Model& model() const noexcept { return model_; }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive(scales_, model_);
    archive.check(scales_.size() == 0 || (scales_.size() == inputs() && inputs() <= most_scaled));
  }

 private:
  static constexpr std::size_t most_scaled = 1024;  // Scaled rows wait on the stack.

  static Memory& memory() noexcept { return heap(); }  // It is given no resources.

  LOADCAST_NOINLINE Status predict_scaled(MatrixView<const T> x, std::span<T> out) const noexcept {
    LOADCAST_TRY(detail::check_batch(inputs(), x, out.size()));
    std::array<T, most_scaled> scaled;
    const std::size_t chunk = scaled.size() / x.cols();
    for (std::size_t first = 0; first < x.rows(); first += chunk) {
      const std::size_t rows = std::min(chunk, x.rows() - first);
      for (std::size_t row = 0; row < rows; ++row) {
        scales_.apply(x.row(first + row).data(), &scaled[row * x.cols()]);
      }
      LOADCAST_TRY(model_.predict(MatrixView<const T>(scaled.data(), rows, x.cols()), out.subspan(first, rows)));
    }
    return {};
  }

  Model model_;
  detail::Scales<T> scales_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
