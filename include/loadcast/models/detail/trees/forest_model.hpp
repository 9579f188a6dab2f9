#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/trees/sorted_splitter.hpp>
#include <loadcast/models/detail/trees/tree_model.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The mean of independent trees.
template <class Model, Real T, class Options, bool RandomThresholds = false>
class ForestModel : public GrownTreeModel<Model, T, Options> {
 public:
  using GrownTreeModel<Model, T, Options>::GrownTreeModel;

  static std::size_t memory_needed(const Options& options, std::size_t rows, std::size_t inputs,
                                   std::size_t workers = 1) noexcept {
    const ForestPlan plan = ForestPlan::of(options);
    const std::size_t nodes = plan.limits(rows).nodes();
    workers = std::min(std::max<std::size_t>(workers, 1), plan.trees);
    return SortedTable<T>::memory_needed(rows, inputs) + bytes_for<SortedSplitter<T>>(workers) +
           (workers * SortedSplitter<T>::memory_needed(plan, rows, inputs)) +
           TreeSlots<T>::memory_needed(plan.trees, nodes) + bytes_for<double>(plan.trees * inputs) +
           ForestModel::kept_bytes(plan.trees, nodes, inputs);
  }

 protected:
  friend ModelBase<Model, T, Options>;

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(check_tree_table(x.rows(), x.cols()));
    ForestPlan plan = ForestPlan::of(this->options());
    plan.random_thresholds = RandomThresholds;
    TreeSlots<T> slots;
    Array<double> gains;
    LOADCAST_TRY(slots.allocate(this->memory(), plan.trees, plan.limits(x.rows()).nodes()));
    LOADCAST_TRY(gains.allocate(this->memory(), plan.trees * x.cols()));
    LOADCAST_TRY(grow(plan, {.x = x, .y = y}, slots, gains.matrix(plan.trees, x.cols())));
    for (std::size_t index = x.cols(); index < gains.size(); ++index) {
      gains[index % x.cols()] += gains[index];
    }
    LOADCAST_TRY(this->keep(slots, plan.trees, gains.row(0, x.cols())));
    this->set_output(0, 1 / static_cast<T>(plan.trees));
    return FitSummary{.iterations = plan.trees};
  }

 private:
  /// Each tree has its own random stream, slot and row of gains, so it does not matter which worker grows it.
  Status grow(const ForestPlan& plan, SortedTable<T> table, TreeSlots<T>& slots,
              MatrixView<double> gains) const noexcept {
    LOADCAST_TRY(table.sort(this->memory()));
    Array<SortedSplitter<T>> splitters;
    LOADCAST_TRY(splitters.allocate(this->memory(), std::min(this->resources().workers(), plan.trees)));
    for (SortedSplitter<T>& splitter : splitters) {
      LOADCAST_TRY(splitter.allocate(this->memory(), table, plan));
    }
    const std::size_t rows = table.x.rows();
    const bool bootstrap = plan.bootstrap_fraction > 0;
    const std::size_t draws = bootstrap ? share_of(rows, plan.bootstrap_fraction) : rows;
    this->resources().run(splitters.size(), [&](std::size_t worker) {
      for (std::size_t tree = worker; tree < plan.trees; tree += splitters.size()) {
        Random random(plan.seed, tree);
        const auto draw = [&](std::size_t index) { return bootstrap ? random.below(rows) : index; };
        slots.put(tree, splitters[worker].grow(draws, draw, random, gains.row(tree)));
        normalise(gains.row(tree));
      }
    });
    return {};
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
