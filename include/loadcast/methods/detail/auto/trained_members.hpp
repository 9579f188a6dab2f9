#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/version_1.hpp>
#include <loadcast/methods/auto_options.hpp>
#include <loadcast/methods/detail/auto/example_store.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/mlp_trainer.hpp>
#include <optional>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Boosted trees and a network that forecast the online members' error, for one range of leads.
template <Real T>
struct TrainedMembers {
  GradientBoosting<T> trees;
  Mlp<T> network;

  // Small, slow and robust, since what the base leaves is mostly noise. Other settings scored alike.
  static GradientBoostingOptions tree_options(const AutoOptions& options) noexcept {
    return {.trees = options.trees,
            .learning_rate = 0.04,
            .max_depth = 6,
            .min_leaf_rows = 60,
            .l2 = 10,
            .row_fraction = 0.6,
            .column_fraction = 0.35,
            .bins = 63,
            .loss = BoostingLoss::huber,
            .huber_quantile = 0.5,
            .seed = options.seed};
  }

  static MlpOptions network_options(const AutoOptions& options) noexcept {
    return {.hidden = {48, 16},
            .loss = MlpLoss::huber,
            .huber_delta = 0.3,
            .l2 = 5e-3,
            .max_epochs = options.epochs,
            .validation_fraction = 0,
            .patience = 0,
            .learning_rate = 2e-3,
            .final_rate_ratio = 0.02,
            .incremental = false,
            .seed = options.seed};
  }

  /// Missing where there is no member yet. Those of an older file read the row's first columns.
  std::pair<T, T> predict(std::span<const T> row) const noexcept {
    const auto ask = [&](const auto& model) {
      return model.predict(row.first(std::min(model.inputs(), row.size()))).value_or(missing<T>());
    };
    return {ask(trees), ask(network)};
  }

  void archive(Archive& archive) noexcept {
    required_section(archive, "trees", 1, trees);
    required_section(archive, "network", 1, network);
  }
};

/// Trains one range's members in slices, and tests them on the newest days, which they have not seen.
template <Real T>
class MemberTraining {
 public:
  static std::size_t memory_needed(const AutoOptions& options, std::size_t width) noexcept {
    const std::size_t rows = options.examples;
    return GradientBoosting<T>::memory_needed(Members::tree_options(options), rows, width) +
           Mlp<T>::memory_needed(Members::network_options(options), rows, width) + bytes_for<T>(rows * width) +
           bytes_for<T>(rows);
  }

  Status prepare(const ExampleStore<T>& store, T held_out_from, std::size_t width, const AutoOptions& options,
                 Resources resources) noexcept {
    options_ = options;
    resources_ = resources;
    width_ = width;
    LOADCAST_TRY(store.copy(held_out_from, width, data_, resources.memory()));
    stage_ = data_.training_rows >= least_rows ? Stage::trees : Stage::done;
    return {};
  }

  bool done() const noexcept { return stage_ == Stage::done; }

  Status step() noexcept {
    switch (stage_) {
      case Stage::trees:
        return step_trees();
      case Stage::network:
        return step_network();
      case Stage::test:
        return step_test();
      case Stage::done:
        break;
    }
    return {};
  }

  /// Whether there are new members, and they are not clearly worse than what served. A few days are a noisy test.
  bool passed() const noexcept { return done() && members_.network.fitted() && loss_ <= tolerance * data_.served_loss; }

  TrainedMembers<T> take() noexcept { return std::move(members_); }

  static constexpr std::size_t least_rows = 200;  ///< A few leaves' worth.

 private:
  using Members = TrainedMembers<T>;
  static constexpr T tolerance = T{1.1F};
  static constexpr std::size_t rows_a_step = 256;  // About as long as a tree takes.
  enum class Stage : std::uint8_t { trees, network, test, done };

  MatrixView<const T> x() const noexcept { return data_.x.matrix(data_.training_rows, width_); }
  std::span<const T> y() const noexcept { return data_.y.span().first(data_.training_rows); }

  Status step_trees() noexcept {
    if (!tree_trainer_) {
      auto trainer = GradientBoosting<T>::Trainer::start(Members::tree_options(options_), x(), y(), resources_);
      LOADCAST_TRY(trainer);
      tree_trainer_.emplace(std::move(*trainer));
      return {};
    }
    if (!tree_trainer_->done()) {
      return tree_trainer_->step();
    }
    auto trees = tree_trainer_->finish();
    LOADCAST_TRY(trees);
    members_.trees = std::move(*trees);
    tree_trainer_.reset();
    stage_ = Stage::network;
    return {};
  }

  Status step_network() noexcept {
    if (!network_trainer_) {
      auto trainer = Mlp<T>::Trainer::start(Members::network_options(options_), x(), y(), resources_);
      LOADCAST_TRY(trainer);
      network_trainer_.emplace(std::move(*trainer));
      return {};
    }
    LOADCAST_TRY(network_trainer_->step());
    if (network_trainer_->done()) {
      auto network = network_trainer_->finish();
      LOADCAST_TRY(network);
      members_.network = std::move(*network);
      network_trainer_.reset();
      tested_ = data_.training_rows;
      stage_ = Stage::test;
    }
    return {};
  }

  Status step_test() noexcept {
    for (const std::size_t end = std::min(tested_ + rows_a_step, data_.y.size()); tested_ < end; ++tested_) {
      const Result<T> trees = members_.trees.predict(data_.x.row(tested_, width_));
      const Result<T> network = members_.network.predict(data_.x.row(tested_, width_));
      LOADCAST_TRY(trees);
      LOADCAST_TRY(network);
      loss_ += std::abs(data_.y[tested_] - ((*trees + *network) / 2));
    }
    stage_ = tested_ == data_.y.size() ? Stage::done : Stage::test;
    return {};
  }

  AutoOptions options_;
  Resources resources_;
  std::size_t width_ = 0;
  TrainingSet<T> data_;
  Stage stage_ = Stage::done;
  std::optional<typename GradientBoosting<T>::Trainer> tree_trainer_;
  std::optional<typename Mlp<T>::Trainer> network_trainer_;
  Members members_;
  std::size_t tested_ = 0;
  T loss_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
