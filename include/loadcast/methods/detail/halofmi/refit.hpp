#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/model_file.hpp>
#include <loadcast/methods/detail/halofmi/selection.hpp>
#include <loadcast/methods/detail/load_range.hpp>
#include <loadcast/models/mlp_trainer.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
struct HalofmiModels {
  using Scalar = T;

  DailyLags lags;
  std::size_t window_days = 0;
  MlpOptions network;
  std::array<Mlp<T>, 3> networks;  ///< By kind of day, or the first for all.

  bool fitted() const noexcept { return std::ranges::any_of(networks, &Mlp<T>::fitted); }

  void archive(Archive& archive) noexcept {
    archive(lags, window_days, network, networks);
    archive.check(window_days <= 3660 && network.validate() && network.max_epochs <= 100000);
  }
};

/// Chooses lags, window and network and trains from scratch, or trains the networks that serve a little further.
/// Each choice is one step; training comes in slices.
template <Real T>
class HalofmiRefit {
 public:
  static std::size_t memory_needed(const HalofmiOptions& options, std::size_t workers) noexcept {
    MlpOptions widest = options.network;
    widest.hidden = options.search_grid ? decltype(widest.hidden){30, 20, 5} : widest.hidden;
    const std::size_t networks = (options.day_types ? 3 : 1) * Mlp<T>::memory_needed(widest, 1, DailyLags::capacity);
    return (4 * networks) + ((3 + workers) * halofmi_trial_bytes<T>(options));
  }

  HalofmiRefit(Timeline<T> snapshot, const HalofmiOptions& options, Resources resources) noexcept
      : timeline_(std::move(snapshot)), options_(options), resources_(resources) {}

  /// Skips the choices. The job takes a copy, since `serving` goes on forecasting.
  Status continue_from(const HalofmiModels<T>& serving) noexcept {
    Array<std::byte> file;
    LOADCAST_TRY(file.allocate(resources_.memory(), saved_size(serving).value_or(0)));
    LOADCAST_TRY(save(serving, file.span()));
    LOADCAST_TRY(unwrap(load<HalofmiModels<T>>(file, resources_), models_));
    stage_ = Stage::networks;
    selects_ = false;
    return {};
  }

  Status step() noexcept {
    if (stage_ == Stage::networks) {
      return trainer_ ? train() : start_network();
    }
    return done() ? Status{} : choose();
  }

  Slot started() const noexcept { return timeline_.end(); }
  bool selects() const noexcept { return selects_; }
  bool done() const noexcept { return stage_ == Stage::done; }

  /// Empty where the history had too few rows.
  std::optional<HalofmiModels<T>> take() noexcept {
    return trained_ && models_.fitted() ? std::optional(std::move(models_)) : std::nullopt;
  }

 private:
  enum class Stage : std::uint8_t { filter, eliminate, window, grid, networks, done };
  static constexpr std::size_t min_rows = 8;          // Fewer leave too little to split into training and test rows.
  static constexpr std::size_t slice_rows = 16384;    // A few epochs a step, after which the host can pause.
  static constexpr double warm_rate_divisor = 4;      // A daily refit should adjust the network, not unsettle it.
  static constexpr std::size_t max_epoch_factor = 8;  // Few rows get more epochs, but not so many as to learn noise.

  std::size_t span_days() const noexcept {
    return models_.window_days > 0 ? models_.window_days : options_.history_days;
  }

  Status draw_rows(std::optional<DayShape> kind = {}) noexcept {
    LOADCAST_TRY(rows_.allocate(resources_.memory(), options_.max_rows, models_.lags.size()));
    Random random(options_.network.seed, static_cast<std::uint64_t>(timeline_.end()));
    DayKinds kinds(timeline_.site().holidays);
    const auto wanted = [&](Slot slot) {
      return is_finite(timeline_.load(slot)) && (!kind || kinds(timeline_.grid().moment(slot).date) == *kind);
    };
    rows_.sample(last_days(timeline_, span_days()), timeline_.end(), random, wanted, [&](Slot slot, std::span<T> row) {
      models_.lags.write(timeline_, kinds, slot, row);
      return timeline_.load(slot);
    });
    return {};
  }

  Status choose() noexcept {
    if (stage_ == Stage::filter) {
      models_.lags = DailyLags::all(options_.day_types);
      models_.window_days = options_.search_window ? 0 : options_.window_days;
      models_.network = options_.network;
    }
    LOADCAST_TRY(draw_rows());
    if (rows_.rows() < min_rows) {
      stage_ = Stage::done;
      return {};
    }
    if (stage_ == Stage::filter) {
      models_.lags = correlated_lags(models_.lags, rows_, options_.min_correlation);
    } else if (stage_ == Stage::eliminate) {
      LOADCAST_TRY(unwrap(eliminated_lags(models_.lags, rows_, options_, resources_), models_.lags));
    } else if (stage_ == Stage::window && options_.search_window) {
      const auto days = static_cast<std::size_t>(timeline_.end() - last_days(timeline_, span_days())) /
                        timeline_.site().steps_per_day();
      LOADCAST_TRY(unwrap(searched_window(rows_, days, options_.network, resources_), models_.window_days));
    } else if (stage_ == Stage::grid && options_.search_grid) {
      LOADCAST_TRY(unwrap(searched_network(rows_, options_, resources_), models_.network));
    }
    stage_ = static_cast<Stage>(static_cast<int>(stage_) + 1);
    return {};
  }

  Status start_network() noexcept {
    LOADCAST_TRY(draw_rows(options_.day_types ? std::optional(static_cast<DayShape>(kind_)) : std::nullopt));
    if (rows_.rows() < min_rows) {
      next_network();
      return {};
    }
    const Mlp<T>& warm = models_.networks[kind_];
    MlpOptions network = models_.network;
    network.seed += static_cast<std::uint64_t>(timeline_.end());
    if (warm.fitted()) {
      network.max_epochs = options_.refit_epochs;
      network.learning_rate /= warm_rate_divisor;
    } else {
      network.max_epochs *= std::min(options_.max_rows / rows_.rows(), max_epoch_factor);
    }
    return unwrap(Mlp<T>::Trainer::start(network, rows_.x(), rows_.y(), resources_, &warm), trainer_);
  }

  Status train() noexcept {
    LOADCAST_TRY(trainer_->step(slice_rows));
    if (trainer_->done()) {
      Result<Mlp<T>> network = trainer_->finish();
      trainer_.reset();
      LOADCAST_TRY(network);
      models_.networks[kind_] = std::move(*network);
      trained_ = true;
      next_network();
    }
    return {};
  }

  void next_network() noexcept {
    stage_ = options_.day_types && ++kind_ < models_.networks.size() ? Stage::networks : Stage::done;
  }

  Timeline<T> timeline_;
  HalofmiOptions options_;
  Resources resources_;
  Stage stage_ = Stage::filter;
  std::size_t kind_ = 0;
  bool selects_ = true;
  bool trained_ = false;
  TrainingRows<T> rows_;
  HalofmiModels<T> models_;
  std::optional<typename Mlp<T>::Trainer> trainer_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
