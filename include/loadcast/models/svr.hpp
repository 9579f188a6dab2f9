#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <loadcast/models/detail/kernel/smo.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/svr_options.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// Epsilon-insensitive support vector regression.
template <Real T>
class Svr : public detail::ModelBase<Svr<T>, T, SvrOptions> {
  using Base = detail::ModelBase<Svr, T, SvrOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "svr";
  using Base::Base;

  static std::size_t memory_needed(const SvrOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return detail::Expansion<T>::memory_needed(rows, inputs) + detail::Smo<T>::memory_needed(options, rows, inputs);
  }

  /// Copies a model that predicts `bias` + the sum of weight * kernel(row, support vector), on rows as they are given.
  /// From libsvm the weights are `sv_coef` and the bias is `-rho`; from scikit-learn, `dual_coef_` and `intercept_`.
  static Result<Svr> from_parts(SvrOptions options, MatrixView<const T> support_vectors, std::span<const T> weights,
                                T bias, Resources resources = {}) noexcept {
    options.standardise = false;
    LOADCAST_TRY(options.validate());
    Svr model(options, resources);
    LOADCAST_TRY(model.expansion_.assign(resources.memory(), support_vectors, weights, bias));
    model.set_inputs(support_vectors.cols());
    LOADCAST_TRY(model.measure_norms());
    return model;
  }

  std::size_t support_vectors() const noexcept { return this->fitted() ? expansion_.points.size() : 0; }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    const Scaling scaling = detail::standard_if(this->options().standardise);
    const Result<detail::Scale<T>> target = detail::Scale<T>::of(y, scaling);
    LOADCAST_TRY(target);
    LOADCAST_TRY(expansion_.scales.fit(this->memory(), x, scaling));
    detail::Smo<T> smo(this->options(), x, y, expansion_.scales, *target);
    const Result<FitSummary> summary = smo.solve(this->memory());
    LOADCAST_TRY(summary);
    LOADCAST_TRY(smo.export_to(this->memory(), expansion_));
    LOADCAST_TRY(measure_norms());
    return summary;
  }

  Status measure_norms() noexcept {
    const detail::SvrProfile<T> kernel(this->options(), this->inputs());
    return this->options().kernel == SvrKernel::gaussian ? expansion_.measure_norms(this->memory(), kernel.gaussian())
                                                         : Status{};
  }

  void evaluate_batch(MatrixView<const T> x, T* out) const noexcept {
    const detail::SvrProfile<T> kernel(this->options(), this->inputs());
    kernel.visit([&](const auto& profile) { expansion_.predict(profile, x, out); });
  }

  void archive_state(Archive& archive) noexcept {
    expansion_.archive(archive, this->inputs());
    if (archive.loading() && archive.ok()) {
      archive.adopt(measure_norms());
    }
  }

  detail::Expansion<T> expansion_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
