#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <concepts>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/eigen_calls.hpp>
#include <loadcast/ensembles/detail/regressor_ref.hpp>
#include <new>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

template <Real T>
class AnyRegressor;

namespace detail {
template <Real T>
inline constexpr bool is_wrapper<AnyRegressor<T>> = true;
}

/// Owns a Regressor whose type is chosen at run time. It saves as the model inside does, and loads into a wrapper
/// that holds an unfitted model of that type.
template <Real T>
class AnyRegressor : public detail::EigenCalls<AnyRegressor<T>, T> {
  using Calls = detail::EigenCalls<AnyRegressor, T>;
  friend Calls;

 public:
  using Scalar = T;

  /// Holds nothing: every call gives an error.
  AnyRegressor() = default;

  /// Moves `model` into a block of the resources' memory.
  template <Regressor Model>
    requires std::same_as<typename Model::Scalar, T>
  static Result<AnyRegressor> create(Model model, Resources resources = {}) noexcept {
    static_assert(alignof(Model) <= Memory::alignment, "the model is aligned more strictly than Memory's blocks");
    Memory& memory = resources.memory();
    void* const block = memory.allocate(sizeof(Model));
    if (block == nullptr) {
      return detail::out_of_memory;
    }
    return AnyRegressor({&detail::regressor_table<Model>, new (block) Model(std::move(model))}, memory);
  }

  AnyRegressor(AnyRegressor&& other) noexcept : held_(std::exchange(other.held_, {})), memory_(other.memory_) {}
  AnyRegressor& operator=(AnyRegressor&& other) noexcept {
    AnyRegressor taken(std::move(other));
    std::swap(held_, taken.held_);
    std::swap(memory_, taken.memory_);
    return *this;
  }
  ~AnyRegressor() {
    if (has_value()) {
      held_.table->destroy(held_.model);
      memory_->deallocate(held_.model, held_.table->bytes);
    }
  }

  bool has_value() const noexcept { return held_.model != nullptr; }

  /// The model's `name`, or "custom" where it has none.
  std::string_view model_name() const noexcept { return has_value() ? held_.table->name(held_.model) : ""; }

  /// Enough in an Arena for one fit, the model's block and that of a `blank`. A model without a `memory_needed` of its
  /// own counts for the blocks.
  std::size_t fit_memory_needed(std::size_t rows, std::size_t inputs, std::size_t workers = 1) const noexcept {
    return has_value() ? (2 * detail::bytes_for<std::byte>(held_.table->bytes)) +
                             held_.table->memory_needed(held_.model, rows, inputs, workers)
                       : 0;
  }

  /// The model inside, or null where it is of another type.
  template <Regressor Model>
  const Model* get() const noexcept {
    const bool same = static_cast<const void*>(held_.table) == &detail::regressor_table<Model>;
    return same ? static_cast<const Model*>(held_.model) : nullptr;
  }

  using Calls::fit, Calls::predict, Calls::issue, Calls::update;  // For Eigen's arguments.

  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    return has_value() ? held_.table->fit(held_.model, x, y) : empty;
  }
  Result<T> predict(std::span<const T> row) const noexcept { return predict_for(row, 1); }
  Status predict(MatrixView<const T> x, std::span<T> out) const noexcept { return predict_for(x, out, 1); }

  /// Whether the model learns from `update`. One that does not ignores the call.
  bool online() const noexcept { return has_value() && held_.table->online(held_.model); }
  Status update(std::span<const T> row, T target) noexcept {
    return has_value() ? held_.table->update(held_.model, row, target) : empty;
  }

  /// As in `Ensemble`. For other models, `issue` is `predict` and `skip` does nothing.
  Result<T> issue(std::span<const T> row) noexcept { return issue_for(row, 1); }
  void skip() noexcept {
    if (has_value()) {
      held_.table->skip(held_.model);
    }
  }

  /// Fails as `undefined` unless the model is a RankingRegressor.
  Status importances(std::span<T> out) const noexcept {
    return has_value() ? held_.table->importances(held_.model, out) : empty;
  }

  /// A model of the same type and options, to fit or load into. Fails as `undefined` where it can only be moved.
  Result<AnyRegressor> blank(Resources resources = {}) const noexcept {
    if (!has_value()) {
      return AnyRegressor{};
    }
    Memory& memory = resources.memory();
    void* const block = memory.allocate(held_.table->bytes);
    if (block == nullptr) {
      return detail::out_of_memory;
    }
    if (const Status made = held_.table->construct_blank(held_.model, block, resources); !made) {
      memory.deallocate(block, held_.table->bytes);
      return made.error();
    }
    return AnyRegressor({held_.table, block}, memory);
  }

  /// Fails where the model has no `archive` member.
  void archive(Archive& archive) noexcept {
    if (has_value()) {
      held_.table->archive(held_.model, archive);
    } else {
      archive.adopt(empty);
    }
  }

 private:
  template <Regressor>
  friend struct detail::Erased;  // An ensemble passes its lead through.

  static constexpr Error empty{ErrorCode::not_fitted, "the AnyRegressor holds no model: make it with create()"};

  AnyRegressor(detail::RegressorRef<T> held, Memory& memory) noexcept : held_(held), memory_(&memory) {}

  Memory& memory() const noexcept { return memory_ != nullptr ? *memory_ : heap(); }

  Result<T> predict_for(std::span<const T> row, std::size_t lead) const noexcept {
    return has_value() ? held_.table->predict(held_.model, row, lead) : empty;
  }
  Status predict_for(MatrixView<const T> x, std::span<T> out, std::size_t lead) const noexcept {
    return has_value() ? held_.table->predict_batch(held_.model, x, out, lead) : empty;
  }
  Result<T> issue_for(std::span<const T> row, std::size_t lead) noexcept {
    return has_value() ? held_.table->issue(held_.model, row, lead) : empty;
  }

  detail::RegressorRef<T> held_;
  Memory* memory_ = nullptr;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
