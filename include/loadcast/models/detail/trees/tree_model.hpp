#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/detail/trees/packed_trees.hpp>
#include <numeric>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A model whose prediction is `base + scale × the sum of its trees`.
template <class Model, Real T, class Options>
class TreeModel : public ModelBase<Model, T, Options> {
 public:
  using ModelBase<Model, T, Options>::ModelBase;

  /// The number of trees that the model holds.
  std::size_t trees() const noexcept { return trees_.size(); }

 protected:
  PackedTrees<T>& packed() noexcept { return trees_; }
  TreeView<T> view() const noexcept { return trees_.view(); }
  void set_output(T base, T scale) noexcept {
    base_ = base;
    scale_ = scale;
  }

  T evaluate(const T* row) const noexcept {
    const bool missing = Model::accepts_missing && !all_finite<T>({row, this->inputs()});
    return base_ + (scale_ * sum_trees(view(), row, missing));
  }

  void archive_state(Archive& archive) noexcept {
    archive(base_, scale_);
    archive.check(is_finite(base_) && is_finite(scale_));
    trees_.archive(archive, this->inputs());
  }

 private:
  PackedTrees<T> trees_;
  T base_ = 0;
  T scale_ = 1;
};

/// Scales gains to shares that sum to `total`, unless all are 0.
inline void normalise(std::span<double> gains, double total = 1) noexcept {
  const double sum = std::accumulate(gains.begin(), gains.end(), 0.0);
  for (double& gain : gains) {
    gain = sum > 0 ? total * (gain / sum) : gain;
  }
}

/// A TreeModel that grew its own trees, and so knows what each input's splits gained.
template <class Model, Real T, class Options>
class GrownTreeModel : public TreeModel<Model, T, Options> {
 public:
  using TreeModel<Model, T, Options>::TreeModel;

  /// Each input's share of the fall in squared error over all splits. All are 0 where no tree has a split.
  Status importances(std::span<T> out) const noexcept {
    LOADCAST_TRY(check_width(this->inputs(), out.size()));
    std::copy(importances_.begin(), importances_.end(), out.begin());
    return {};
  }

 protected:
  static std::size_t kept_bytes(std::size_t trees, std::size_t nodes, std::size_t inputs) noexcept {
    return PackedTrees<T>::memory_needed(trees, trees * nodes, inputs) + bytes_for<T>(inputs);
  }

  /// Keeps the first `trees` slots, and the gains of the inputs.
  Status keep(const TreeSlots<T>& slots, std::size_t trees, std::span<const double> gains) noexcept {
    const double sum = std::accumulate(gains.begin(), gains.end(), 0.0);
    LOADCAST_TRY(finite_result(sum));
    LOADCAST_TRY(this->packed().assign(this->memory(), slots, trees, gains.size()));
    LOADCAST_TRY(importances_.allocate(this->memory(), gains.size()));
    for (std::size_t input = 0; input < gains.size() && sum > 0; ++input) {
      importances_[input] = static_cast<T>(gains[input] / sum);
    }
    return {};
  }

  void archive_state(Archive& archive) noexcept {
    TreeModel<Model, T, Options>::archive_state(archive);
    archive(importances_);
    archive.check(importances_.size() == this->inputs() && all_finite<T>(importances_.span()));
  }

 private:
  Array<T> importances_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
