#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/kernel/fuzzy_means.hpp>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/detail/moments.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct RbfNetworkOptions {
  std::size_t fuzzy_sets = 10;    ///< Into how many each input's range is cut. More give more centres.
  std::size_t max_centres = 500;  ///< Fewer sets are used where these would not cover the rows.
  std::size_t neighbours = 2;     ///< A centre's spacing is its RMS distance to this many of the nearest.
  double width = 2;               ///< A Gaussian's standard deviation, in spacings.
  double l2 = 1e-3;               ///< Minimises the sum of squared errors + l2 |w|^2.

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(require_option(fuzzy_sets >= 2 && fuzzy_sets <= 100, "fuzzy_sets must be from 2 to 100"));
    LOADCAST_TRY(require_option(max_centres >= 1 && max_centres <= 8192, "max_centres must be from 1 to 8192"));
    LOADCAST_TRY(require_option(neighbours > 0, "neighbours must be at least 1"));
    LOADCAST_TRY(require_option(within(width, 1e-3, 1e3), "width must be from 0.001 to 1000"));
    return require_option(within(l2, 0, 1e30), "l2 must be finite and at least 0");
  }
  void archive(Archive& archive) noexcept { archive(fuzzy_sets, max_centres, neighbours, width, l2); }
};

/// A sum of Gaussians: centres by fuzzy means, widths from the nearest centres, and weights by least squares.
template <Real T>
class RbfNetwork : public detail::ModelBase<RbfNetwork<T>, T, RbfNetworkOptions> {
  using Base = detail::ModelBase<RbfNetwork, T, RbfNetworkOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "rbf-network";
  using Base::Base;

  static std::size_t memory_needed(const RbfNetworkOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    const std::size_t most = std::min(options.max_centres, rows);
    return detail::Expansion<T>::memory_needed(most, inputs) + detail::FuzzyMeans<T>::memory_needed(most, inputs) +
           detail::Moments<T>::memory_needed(most) + (2 * detail::bytes_for<T>(detail::Panels<T>::padded(most))) +
           detail::bytes_for<T>(inputs) + detail::bytes_for<double>(most);
  }

  /// Copies a network that predicts `bias` + the sum of weight * exp(-|row - centre|^2 / (2 width^2)).
  static Result<RbfNetwork> from_parts(MatrixView<const T> centres, std::span<const T> widths,
                                       std::span<const T> weights, T bias, Resources resources = {}) noexcept {
    if (widths.size() != centres.rows()) {
      return Error{ErrorCode::size_mismatch, "the parts disagree: give one width for each centre"};
    }
    RbfNetwork model({}, resources);
    LOADCAST_TRY(model.expansion_.assign(resources.memory(), centres, weights, bias));
    LOADCAST_TRY(model.precisions_.allocate(resources.memory(), detail::Panels<T>::padded(widths.size())));
    for (std::size_t centre = 0; centre < widths.size(); ++centre) {
      if (!detail::within(widths[centre], 1e-18, 1e18)) {
        return Error{ErrorCode::invalid_input, "a width is not from 1e-18 to 1e18: export the model again"};
      }
      model.precisions_[centre] = 1 / detail::square(widths[centre]);
    }
    LOADCAST_TRY(model.expansion_.measure_norms(resources.memory(), model.profile()));
    model.set_inputs(centres.cols());
    return model;
  }

  std::size_t centres() const noexcept { return this->fitted() ? expansion_.points.size() : 0; }

  /// The number that the fit used, or 0 for a network made from parts.
  std::size_t fuzzy_sets() const noexcept { return fuzzy_sets_; }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(expansion_.scales.fit(this->memory(), x, Scaling::range));
    LOADCAST_TRY(place_centres(x));
    detail::Array<T> scaled;
    detail::Array<T> outputs;
    detail::Array<double> weights;
    detail::Moments<T> moments;
    LOADCAST_TRY(scaled.allocate(this->memory(), x.cols()));
    LOADCAST_TRY(outputs.allocate(this->memory(), precisions_.size()));
    LOADCAST_TRY(weights.allocate(this->memory(), centres()));
    const auto respond = [&](std::size_t row) {
      expansion_.scales.apply(x.row(row).data(), scaled.data());
      detail::profile_row<T>(expansion_.points.panels(), scaled.data(), profile(), outputs.data());
      return outputs.data();
    };
    LOADCAST_TRY(moments.measure(this->memory(), respond, centres(), y));
    LOADCAST_TRY(moments.solve_ridge(this->options().l2 / static_cast<double>(y.size()), weights.data()));
    double bias = moments.mean(centres());
    for (std::size_t centre = 0; centre < centres(); ++centre) {
      expansion_.points.weights()[centre] = static_cast<T>(weights[centre]);
      bias -= moments.mean(centre) * double{expansion_.points.weights()[centre]};
    }
    expansion_.bias = static_cast<T>(bias);
    return FitSummary{};
  }

  Status place_centres(MatrixView<const T> x) noexcept {
    const RbfNetworkOptions& options = this->options();
    detail::FuzzyMeans<T> means;
    LOADCAST_TRY(means.choose(this->memory(), x, expansion_.scales, options.fuzzy_sets,
                              std::min(options.max_centres, x.rows())));
    LOADCAST_TRY(expansion_.points.allocate(this->memory(), means.size(), x.cols()));
    LOADCAST_TRY(precisions_.allocate(this->memory(), detail::Panels<T>::padded(means.size())));
    for (std::size_t centre = 0; centre < means.size(); ++centre) {
      expansion_.points.add(means.centre(centre));
      precisions_[centre] =
          1 / (static_cast<T>(detail::square(options.width)) * means.squared_spacing(centre, options.neighbours));
    }
    fuzzy_sets_ = means.sets();
    return expansion_.measure_norms(this->memory(), profile());
  }

  detail::GaussianProfile<T, true> profile() const noexcept { return {T(0.5), precisions_.data()}; }

  void evaluate_batch(MatrixView<const T> x, T* out) const noexcept { expansion_.predict(profile(), x, out); }

  void archive_state(Archive& archive) noexcept {
    expansion_.archive(archive, this->inputs());
    if (archive.loading() && archive.ok()) {
      archive.adopt(precisions_.allocate(this->memory(), detail::Panels<T>::padded(centres())));
    }
    if (archive.ok()) {
      archive(fuzzy_sets_, precisions_.span().first(centres()));
      archive.check(std::all_of(precisions_.begin(), precisions_.end(), [](T at) { return is_finite(at) && at >= 0; }));
    }
    if (archive.loading() && archive.ok()) {
      archive.adopt(expansion_.measure_norms(this->memory(), profile()));
    }
  }

  detail::Expansion<T> expansion_;
  detail::Array<T> precisions_;  // 1 / width^2
  std::size_t fuzzy_sets_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
