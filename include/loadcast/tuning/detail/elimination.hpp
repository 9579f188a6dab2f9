#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/tuning/cross_validation.hpp>
#include <numeric>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A copy of some rows from which columns are dropped, the least important first.
template <Real T>
class ShrinkingColumns {
 public:
  Status assign(MatrixView<const T> x, Memory& memory) noexcept {
    LOADCAST_TRY(values_.allocate(memory, x.rows() * x.cols()));
    LOADCAST_TRY(allocate_each(memory, x.cols(), order_, importances_));
    view_ = values_.matrix(x.rows(), x.cols());
    for (std::size_t row = 0; row < x.rows(); ++row) {
      std::ranges::copy(x.row(row), view_.row(row).begin());
    }
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    return {};
  }

  MatrixView<const T> view() const noexcept { return view_; }

  /// The columns that remain, ascending, then the others from the last dropped to the first.
  std::span<const std::size_t> order() const noexcept { return order_; }

  /// `model` was fitted on the columns that remain.
  template <RankingRegressor Model>
  Status shrink_to(std::size_t count, const Model& model) noexcept {
    LOADCAST_TRY(model.importances(importances_.span().first(view_.cols())));
    while (view_.cols() > count) {
      const std::span<T> shares = importances_.span().first(view_.cols());
      const auto weakest = std::ranges::min_element(shares) - shares.begin();
      const auto to_end = [&](auto values) {
        std::rotate(values.begin() + weakest, values.begin() + weakest + 1, values.end());
      };
      for (std::size_t row = 0; row < view_.rows(); ++row) {
        to_end(view_.row(row));
      }
      to_end(order_.span().first(view_.cols()));
      to_end(shares);
      view_ = view_.columns(0, view_.cols() - 1);
    }
    return {};
  }

 private:
  Array<T> values_;
  Array<std::size_t> order_;
  Array<T> importances_;
  MatrixView<T> view_;
};

/// How many features each round of an elimination has.
struct EliminationRounds {
  std::size_t features;
  std::size_t least;
  std::size_t step;

  std::size_t size() const noexcept { return 1 + ((features - least + step - 1) / step); }
  std::size_t operator[](std::size_t round) const noexcept {
    return features - std::min(round * step, features - least);
  }
};

/// Eliminates within one fold, and notes the test loss of each round.
template <LossPolicy Loss, class Make>
Status eliminate_in_fold(const Make& make, RowsFor<Make> x, TargetsFor<Make> y, const Fold& fold,
                         const EliminationRounds& rounds, std::span<double> losses, Resources resources) noexcept {
  using Model = MadeBy<Make, Resources>;
  ShrinkingColumns<typename Model::Scalar> columns;
  LOADCAST_TRY(columns.assign(x.slice(0, fold.test_first + fold.test_rows), resources.memory()));
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    Result<Model> model = make(resources);
    LOADCAST_TRY(model);
    LOADCAST_TRY(unwrap(fold_loss<Loss>(*model, columns.view(), y, fold, resources.memory()), losses[round]));
    LOADCAST_TRY(columns.shrink_to(rounds[round + 1], *model));
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
