#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/models/detail/trees/sorted_splitter.hpp>
#include <loadcast/models/detail/trees/tree_model.hpp>
#include <loadcast/models/detail/trees/tree_options.hpp>
#include <numeric>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// A row's loss, from its error `e` as a share of the largest: e, e² or 1 - exp(-e).
enum class AdaBoostLoss : std::uint8_t { linear, squared, exponential };

struct AdaBoostOptions {
  static constexpr std::size_t max_trees = 512;  ///< Their outputs are held on the stack to find the median.

  std::size_t trees = 50;
  std::size_t max_depth = 6;  ///< 0 sets no limit.
  std::size_t min_leaf_rows = 1;
  double learning_rate = 1;  ///< How fast weight moves to the rows with large errors.
  AdaBoostLoss loss = AdaBoostLoss::linear;
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    LOADCAST_TRY(detail::require_option(trees >= 1 && trees <= max_trees, "trees must be from 1 to 512"));
    LOADCAST_TRY(detail::require_option(loss <= AdaBoostLoss::exponential, "loss must be an AdaBoostLoss"));
    return detail::validate_tree_options(*this);
  }
  void archive(Archive& archive) noexcept { archive(trees, max_depth, min_leaf_rows, learning_rate, loss, seed); }
};

namespace detail {

/// The least value that, with those below it, has half the votes. Each trial narrows the values left to try.
template <Real T>
T weighted_median(std::span<const T> values, const T* votes) noexcept {
  const T* below = nullptr;
  const T* median = nullptr;
  for (const T& trial : values) {
    if ((below != nullptr && trial <= *below) || (median != nullptr && trial >= *median)) {
      continue;
    }
    T margin = 0;
    for (std::size_t index = 0; index < values.size(); ++index) {
      margin += values[index] <= trial ? votes[index] : -votes[index];
    }
    (margin >= 0 ? median : below) = &trial;
  }
  return median != nullptr ? *median : missing<T>();
}

}  // namespace detail

/// AdaBoost.R2: the weighted median of trees, each grown on a sample that favours the rows its forerunners got wrong
/// (Drucker, 1997). It stops early at a perfect tree, or at one whose mean loss reaches a half.
template <Real T>
class AdaBoost : public detail::GrownTreeModel<AdaBoost<T>, T, AdaBoostOptions> {
  using Base = detail::GrownTreeModel<AdaBoost, T, AdaBoostOptions>;

 public:
  static constexpr std::string_view name = "ada-boost";
  using Base::Base;

  static std::size_t memory_needed(const AdaBoostOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    const detail::ForestPlan plan = detail::ForestPlan::of(options);
    const std::size_t nodes = plan.limits(rows).nodes();
    return detail::SortedTable<T>::memory_needed(rows, inputs) +
           detail::SortedSplitter<T>::memory_needed(plan, rows, inputs) +
           detail::TreeSlots<T>::memory_needed(options.trees, nodes) + detail::bytes_for<double>(2 * (rows + inputs)) +
           detail::bytes_for<T>(options.trees) + Base::kept_bytes(options.trees, nodes, inputs);
  }

 private:
  friend detail::ModelBase<AdaBoost, T, AdaBoostOptions>;

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(detail::check_tree_table(x.rows(), x.cols()));
    const AdaBoostOptions& options = this->options();
    detail::SortedTable<T> table{.x = x, .y = y};
    detail::SortedSplitter<T> splitter;
    detail::TreeSlots<T> slots;
    detail::Array<double> scratch;
    LOADCAST_TRY(table.sort(this->memory()));
    LOADCAST_TRY(splitter.allocate(this->memory(), table, detail::ForestPlan::of(options)));
    LOADCAST_TRY(
        slots.allocate(this->memory(), options.trees, detail::ForestPlan::of(options).limits(x.rows()).nodes()));
    LOADCAST_TRY(scratch.allocate(this->memory(), 2 * (x.rows() + x.cols())));
    LOADCAST_TRY(votes_.allocate(this->memory(), options.trees));
    const std::span<double> weights = scratch.row(0, x.rows());
    const std::span<double> work = scratch.row(1, x.rows());
    const std::span<double> gains = scratch.span().subspan(2 * x.rows(), x.cols());
    const std::span<double> tree_gains = scratch.span().last(x.cols());
    std::fill(weights.begin(), weights.end(), 1.0);

    detail::Random random(options.seed);
    const auto draw = [&](std::size_t /*index*/) {
      const auto found = std::upper_bound(work.begin(), work.end() - 1, random.uniform());
      return static_cast<std::size_t>(found - work.begin());
    };
    std::size_t kept = 0;
    for (bool more = true; more && kept < options.trees;) {
      detail::normalise(weights);
      std::partial_sum(weights.begin(), weights.end(), work.begin());
      std::fill(tree_gains.begin(), tree_gains.end(), 0.0);
      const std::span<const TreeNode<T>> tree = splitter.grow(x.rows(), draw, random, tree_gains);
      measure_losses(tree, table, work);
      const double loss = std::inner_product(work.begin(), work.end(), weights.begin(), 0.0);
      LOADCAST_TRY(detail::finite_result(loss));
      if (loss >= 0.5 && kept > 0) {
        break;
      }
      more = loss > 0 && loss < 0.5;
      const double vote = more ? options.learning_rate * (std::log1p(-loss) - std::log(loss)) : 1;
      for (std::size_t row = 0; row < x.rows(); ++row) {
        weights[row] *= std::exp(vote * (work[row] - 1));
      }
      detail::normalise(tree_gains, vote);
      std::transform(gains.begin(), gains.end(), tree_gains.begin(), gains.begin(), std::plus{});
      votes_[kept] = static_cast<T>(vote);
      slots.put(kept++, tree);
    }
    LOADCAST_TRY(this->keep(slots, kept, gains));
    return FitSummary{.stop = kept < options.trees ? StopReason::converged : StopReason::completed, .iterations = kept};
  }

  void measure_losses(std::span<const TreeNode<T>> tree, const detail::SortedTable<T>& table,
                      std::span<double> losses) const noexcept {
    double largest = std::numeric_limits<double>::min();
    for (std::size_t row = 0; row < losses.size(); ++row) {
      const TreeNode<T>* node = tree.data();
      while (node->left >= 0) {
        node = tree.data() + node->left + (table.x(row, static_cast<std::size_t>(node->input)) > node->value ? 1 : 0);
      }
      losses[row] = std::abs(double{node->value} - double{table.y[row]});
      largest = std::max(largest, losses[row]);
    }
    for (double& loss : losses) {
      loss /= largest;
      if (this->options().loss == AdaBoostLoss::squared) {
        loss *= loss;
      } else if (this->options().loss == AdaBoostLoss::exponential) {
        loss = -std::expm1(-loss);
      }
    }
  }

  T evaluate(const T* row) const noexcept {
    std::array<T, AdaBoostOptions::max_trees> outputs;
    detail::walk_trees(this->view(), row, false, [&](std::size_t first, std::size_t count, const auto& leaf) {
      for (std::size_t tree = 0; tree < count; ++tree) {
        outputs[first + tree] = leaf(tree);
      }
    });
    return detail::weighted_median<T>({outputs.data(), this->trees()}, votes_.data());
  }

  void archive_state(Archive& archive) noexcept {
    Base::archive_state(archive);
    archive(votes_);
    archive.check(this->trees() <= votes_.size() && votes_.size() == this->options().trees &&
                  detail::all_finite<T>(votes_.span()));
  }

  detail::Array<T> votes_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
